"""What the Flex reader makes of actions, overrides and broken files."""

import io

import pytest

import lrgen

GRAMMAR = """%define api.token.prefix {TOK_}
%token A B NAME K_if K_else BAD_TOKEN STOP 0
%%
s : %empty | s t ;
t : A | B | NAME | K_if | K_else | '+' | '-' ;
"""


@pytest.fixture
def load(tmp_path):
    def load(lexer, overrides=None):
        (tmp_path / "g.y").write_text(GRAMMAR)
        (tmp_path / "g.l").write_text(lexer, "utf-8", newline="")
        if overrides is not None:
            (tmp_path / "g.overrides").write_text(overrides)
        return lrgen.load_grammar(tmp_path / "g.y", lexer=tmp_path / "g.l")

    return load


def tokens(grammar, text, backend=None):
    found = lrgen.Parser(grammar, backend=backend).tokenize(text)
    return " ".join(f"{token.symbol}:{token.text}" for token in found)


def guessed_lines(grammar):
    return sorted(note.span.line for note in grammar.notes if note.code == "guessed-action")


MACROS = "%{\n#define GIVE(t) do { count(); return TOK_##t; } while (0)\n#define SAME A\n%}\n"


@pytest.mark.parametrize(
    ("action", "is_guess"),
    [
        ("return(A);", False),
        ("return TOK_A;", False),
        ("GIVE(A);", False),
        ("return SAME;", False),
        ("return yy::parser::make_A(B, loc);", False),
        ("return static_cast<int>(token::TOK_A);", False),
        ("return (int) A;", False),
        ('{ puts("} return B;"); /* return B; */\n return A; }', False),
        ("%{ return A; %}", False),
        ("{ if (x) y = 1; else y = 2; return A; }", False),
        ("{ if (x) return BAD_TOKEN; else return A; }", True),
        ("{ if (x) return B; return A; }", True),
        ("return x ? A : B;", True),
        ("{ switch (x) { case 1: return BAD_TOKEN; default: return A; } }", True),
        ("{\n#ifdef X\nreturn A;\n#else\nreturn B;\n#endif\n}", True),
        ("{ int t = A; return t; }", True),
        ("return OTHER_A;", True),
        ("FROM_A_HEADER(A);", True),
        ("{ unput('x'); yyless(1); return A; }", True),
        ("{ while (input() != 10); return A; }", True),
    ],
)
def test_an_action_is_read(load, action, is_guess):
    grammar = load(f"{MACROS}%%\na  {action}\n")
    assert tokens(grammar, "a") == "A:a"
    assert guessed_lines(grammar) == [6] * is_guess


def test_overrides_replace_rules_add_rules_and_give_keywords(load):
    lexer = '%%\n[a-z]+  return lookup(yytext);\n[0-9]  return x ? A : B;\n" "\n'
    assert guessed_lines(load(lexer)) == [2, 3]
    side = (
        "%keywords-caseless NAME K_* also=A\n%%\n[a-z]+ return NAME;\n[0-9] return B;\n7 return A;"
    )
    grammar = load(lexer, side)
    assert guessed_lines(grammar) == []
    assert tokens(grammar, "if iffy also 1 7") == "K_if:if NAME:iffy A:also B:1 A:7"


def test_a_string_that_is_built_piece_by_piece_has_all_its_text(load):
    lexer = "%x s\n%%\n' BEGIN s;\n<s>[^'] add(yytext);\n<s>' { BEGIN 0; return A; }\n"
    assert tokens(load(lexer), " 'x y'") == "A:'x y'"


def test_a_saved_condition_is_returned_to(load):
    lexer = "%x c d\n%%\na BEGIN d;\n<d>b return B;\n"
    lexer += "<*># { old = YY_START; BEGIN c; }\n<c>! BEGIN(old);"
    assert tokens(load(lexer), "#b!a#b!b") == "B:b"


def test_bytes_of_utf_8_match_whole_characters(load):
    lexer = (
        "U [\\x80-\\xbf]\n%%\n\\xe2\\x80(\\x98|\\x99) return A;\n[\\xf0-\\xf4]{U}{3} return B;\n"
    )
    grammar = load(lexer + "[a-z\\200-\\377] return NAME;")
    assert tokens(grammar, "\u2019\u201a😀é") == "A:\u2019 NAME:\u201a B:😀 NAME:é"


@pytest.mark.parametrize(
    "rule",
    ["%option nodefault\n%%", "%%\n. throw 1;", "%%\n. return yytext[0];", "%%\n. yyless(0);"],
)
def test_text_that_is_an_error_is_refused_at_its_place(load, backend, rule):
    grammar = load(rule.replace("%%", "%%\na return A;"))
    assert lrgen.Parser(grammar, backend=backend).run("aa?a").error.column == 3


def test_the_end_of_input_can_give_tokens_and_can_come_early(load, backend):
    lexer = "%x x\n%%\n! return STOP;\na return A;\n"
    lexer += "<x><<EOF>> return A;\n<<EOF>> { BEGIN x; return B; }"
    assert tokens(load(lexer), "a", backend) == "A:a B: A:"
    assert tokens(load(lexer), "a!a", backend) == "A:a"


class ByteByByte(io.BytesIO):
    def read1(self, size=-1):
        return super().read(1)

    read = read1


def test_a_stream_does_not_take_a_pause_for_the_end_of_input(load, backend):
    lexer = "%%\n^a+/b*c return A;\n[a-c] return B;\n<<EOF>> return NAME;"
    items = lrgen.Parser(load(lexer), backend=backend).stream(ByteByByte(b"aabc\n a"), "t")
    assert [item.children[0].symbol for item in items] == ["A", "B", "B", "B", "NAME"]


def test_windows_line_ends_read_alike(load):
    lexer = f"{MACROS}%x c\nD [0-9]\n\n%%\n\na |\n{{D}}$ GIVE(A);\n<c>{{\nb\n}}\n%%\n"
    assert load(lexer.replace("\n", "\r\n")) == load(lexer)


@pytest.mark.parametrize(
    ("lexer", "line", "words"),
    [
        ("a return A;", 1, "no %%"),
        ("%{\nint x;\n%%\n", 1, "never closed"),
        ("%optoin x\n%%", 1, "unexpected"),
        ("D {D}\n%%\n{D} ;", 1, "by itself"),
        ("D [z-a]\n%%\n{D} ;", 1, "backwards"),
        ("%%\n\n{DIGIT} ;", 3, "not defined"),
        ("%%\n<c>a ;", 2, "no start condition"),
        ("%%\na {\nb ;\n%%\n}", 2, "never closed"),
        ("%%\n(a ;", 2, "never closed"),
        ('%%\n"a ;', 2, "never closed"),
        ("%%\n*a ;", 2, "nothing to repeat"),
        ("%%\na/b/c ;", 2, "only one"),
        ("%%\na{3,1} ;", 2, "smaller"),
        ("%%\na |\n", 2, "rule after"),
        ("%%\n<*>{\na ;", 2, "never closed"),
    ],
)
def test_a_malformed_lexer_is_refused_at_its_line(load, lexer, line, words):
    with pytest.raises(lrgen.GrammarError, match=words) as caught:
        load(lexer)
    assert caught.value.diagnostics[0].span.line == line


def test_definitions_and_code_that_grow_without_bound_are_stopped(load):
    doubling = "D0 a\n" + "".join(f"D{n + 1} {{D{n}}}{{D{n}}}\n" for n in range(30))
    with pytest.raises(lrgen.LimitError):
        load(doubling + "%%\n{D30} ;")
    macros = "".join(f" #define M{n + 1} M{n} M{n}\n" for n in range(40))
    nested = "{" * 2000 + "M40; return A;" + "}" * 2000
    assert tokens(load(f"{macros}%%\na {nested}"), "a") == "A:a"
