"""`lrgen.lark` with `parser="lalr"`. Lark is the oracle, down to positions and expected sets."""

import gc
import random
import re
import sys
import weakref

import lark
import pytest
from lark.indenter import Indenter

import lrgen.lark
from benchmarks.rows.lark_projects import flattened
from lrgen.lark import Lark

pytestmark = pytest.mark.usefixtures("engine")

STATEMENTS = r"""
    start: _statement*
    _statement: assign | "if" sum block
    block: "{" _statement* "}"
    assign: NAME [":" NAME] "=" sum ";"
    ?sum: atom | sum "+" atom -> add
    ?atom: NAME | INT | STRING | "(" sum ")" | list
    !list: "[" [sum ("," sum)*] "]"
    NAME: /[^\W\d]\w*/
    COMMENT: /#.*/
    %import common (INT, WS)
    %import common.ESCAPED_STRING -> STRING
    %ignore WS
    %ignore COMMENT
"""
TEXT = 'a: t = (1 + (b));  # one\nif (x) { é = ["\\"", []]; }\niffy = 2;'


def result(run, *arguments):
    try:
        return flattened(run(*arguments))
    except lark.UnexpectedToken as e:
        history = [flattened(token) for token in e.token_history or ()]
        return flattened(e.token), e.expected, e.interactive_parser and e.accepts, history
    except lark.UnexpectedCharacters as e:
        return e.line, e.column, e.pos_in_stream, e.allowed, e.token_history
    except lark.LarkError as e:
        return type(e), str(e)


def both(grammar, **options):
    return [kind(grammar, parser="lalr", **options) for kind in (lark.Lark, Lark)]


def assert_agree(grammar, texts, **options):
    theirs, ours = both(grammar, **options)
    for text in texts:
        assert result(ours.parse, text) == result(theirs.parse, text), (grammar, options, text)


def damaged(text):
    return [text, *(text[:at] + text[at + 1 :] for at in range(len(text))), text + "?", ""]


class OwnTree(lark.Tree):
    pass


@lark.v_args(inline=True)
class Sums(lark.Transformer):
    INT = int

    def add(self, left, right):
        return lark.Tree("sum", [right, left])

    def _statement(self, *children):
        return lark.Tree("kept", [*children, 0])


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"lexer": "basic"},
        {"maybe_placeholders": False},
        {"keep_all_tokens": True},
        {"propagate_positions": False},
        {"propagate_positions": lambda child: not isinstance(child, str) or child.isalnum()},
        {"tree_class": OwnTree},
        {"transformer": Sums()},
        {"g_regex_flags": re.IGNORECASE | re.ASCII},
        {"regex": True},
        {"lexer_callbacks": {"INT": lambda t: t.update(value="0"), "NAME": lambda t: t.update()}},
        {"edit_terminals": lambda t: setattr(t, "priority", t.name == "IF")},
        {"start": "sum"},
    ],
    ids=lambda options: " ".join(options),
)
def test_each_option_gives_larks_trees_and_errors(options):
    texts = [*damaged(TEXT), "IF a {}", "(1 + 2)"]
    assert_agree(STATEMENTS, texts, **{"propagate_positions": True} | options)


def test_bytes_and_slices_are_texts_too():
    assert_agree(STATEMENTS, [t.encode() for t in damaged(TEXT.replace("é", "e"))], use_bytes=True)
    slices = [lark.TextSlice(TEXT, 25, end) for end in range(25, len(TEXT))]
    assert_agree(STATEMENTS, slices, propagate_positions=True)
    with pytest.raises(TypeError):
        Lark(STATEMENTS, parser="lalr").parse(b"a = 1;")


PATTERNS = r"""
    "a" "b" "ab" "abc" "A"i "ab"i "\n" "é" /a+/ /[a-c]+/ /a|ab/ /(ab|a)(c|bc)?/ /\w+/ /[^a]/ /a.*?c/
    /\bb\b/ /b(?!c)/ /(?<=a)b/ /(?<!b)c+/ /^a/ /c$/ /c$/m /([ab])c?/i /(?P<q>[ab])(?P=q)/ /\s+/ /./s
    /(a*)*b/ /a{2,3}/ /b\W/ /a++b/ /(?>ab|a)c/ /[b-é]+/
""".split()  # noqa: SIM905


def random_grammar(rng):
    terminals = [f"{'_' * (rng.random() < 0.2)}T{n}" for n in range(rng.randint(2, 5))]
    rules = ["start", "one", "_two", "three"]

    def part():
        name = rng.choice(terminals * 2 + rules[1:])
        return rng.choice(["{}"] * 3 + ["{}+", "{}*", "[{}]", "{}?"]).format(name)

    def row():
        return " ".join([rng.choice(terminals), *(part() for _ in range(rng.randint(0, 2)))])

    def priority():
        return rng.choice(["", "", "", ".1", ".2"])

    lines = [f"start{priority()}: (one | _two | three)+"]
    for name in rules[1:]:
        rows = {row() for _ in range(rng.randint(1, 2))}
        marks = rng.choice(["", "!"] if name[0] == "_" else ["", "?", "?", "!"])
        lines.append(f"{marks}{name}{priority()}: {' | '.join(sorted(rows))}")
    patterns = rng.sample(PATTERNS, len(terminals))
    lines += [f"{t}{priority()}: {p}" for t, p in zip(terminals, patterns, strict=True)]
    return "\n".join([*lines, rng.choice(["", '%ignore " "', r"%ignore /\s/", "%ignore /c ?/"])])


def check_random_grammar(seed):
    rng = random.Random(seed)
    grammar = random_grammar(rng)
    options = {"lexer": rng.choice(["basic", "contextual", "contextual"])}
    options |= {"regex": rng.random() < 0.2, "priority": rng.choice(["normal", "invert", None])}
    try:
        lark.Lark(grammar, parser="lalr", **options)
    except lark.GrammarError:
        with pytest.raises(lark.GrammarError):
            Lark(grammar, parser="lalr", **options)
        return False
    texts = ["".join(rng.choices("aaabbbccA \né", k=rng.randint(0, 7))) for _ in range(40)]
    assert_agree(grammar, texts, propagate_positions=True, **options)
    return True


def test_random_grammars_agree():
    assert sum(map(check_random_grammar, range(60))) >= 10


@pytest.mark.parametrize(
    "pattern",
    [r"\p{XID_Start}[\p{Nd}_]*", r"[^\p{L} ]+", "[[:alpha:]]+", r"(?<p>\((?&p)*\))", r"\P{Ll}"],
)
@pytest.mark.filterwarnings("ignore:Possible nested set")
def test_patterns_of_the_regex_package_keep_their_meaning(pattern):
    texts = ["a1_ é٣", "(()) ()", "[:] :", "A b", "1 -"]
    assert_agree(f'start: T+\nT: /{pattern}/\n%ignore " "', texts, regex=True)


def test_a_pattern_too_large_for_an_automaton_is_left_to_re():
    grammar = 'start: (T | "b" | "ab")+\nT: /[ab]*a[ab]{30}c/'
    with lrgen.base.limits.use_limits(lrgen.Limits(dfa_states=50)):
        assert_agree(grammar, ["a" * 33 + "cab", "abb", "ac"])


@pytest.mark.parametrize(
    ("grammar", "options"),
    [
        ('start: a | b\na: "x"\nb: "x"', {}),
        ('start: "x" | start start', {"strict": True}),
        ('other: "x"', {}),
        ("start: /a*/", {}),
        ("start: missing", {}),
        ('start: "x"', {"lexer": "dynamic"}),
        ('start: "x"', {"colour": 1}),
    ],
)
def test_what_lark_refuses_to_build_is_refused(grammar, options):
    with pytest.raises(lark.LarkError) as theirs:
        lark.Lark(grammar, parser="lalr", **options)
    with pytest.raises(theirs.type, match=re.escape(str(theirs.value)[:20])):
        Lark(grammar, parser="lalr", **options)


def test_a_rule_without_a_sentence_is_read_into():
    assert_agree('start: "a" | "b" loop\nloop: "c" loop', ["a", "b", "bcc", "bca"])
    assert_agree('start: "a" start', ["aa", ""])


def test_start_symbols_share_one_table():
    theirs, ours = both(STATEMENTS, start=["start", "sum", "block"])
    for start in ("start", "sum", "block", "atom", None):
        for text in ("a", "a = 1;", "{}", "a }"):
            assert result(ours.parse, text, start) == result(theirs.parse, text, start)


class Blocks(Indenter):
    NL_type, INDENT_type, DEDENT_type, tab_len = "NL", "IN", "OUT", 4
    OPEN_PAREN_types, CLOSE_PAREN_types = ("LPAR",), ("RPAR",)


def test_an_indenter_is_a_post_lexer():
    grammar = r"""
        start: line+
        line: ("a" | "(" "a"* ")") NL [IN line+ OUT]
        NL: /(\n[ \t]*)+/
        %ignore " "
        %declare IN OUT
    """
    texts = damaged("a\n  (a\na a)\n  a\n\ta\na\n")
    assert_agree(
        grammar, [t for t in texts if "(" in t], postlex=Blocks(), propagate_positions=True
    )


def test_lex_and_callbacks_see_ignored_text():
    def tokens(kind):
        seen = []
        parser = kind(STATEMENTS, parser="lalr", lexer_callbacks={"COMMENT": seen.append})
        parser.parse(TEXT)
        kept = kind(STATEMENTS, parser=None, lexer="basic").lex(TEXT, dont_ignore=True)
        return list(map(flattened, [*seen, *parser.lex(TEXT), *kept]))

    assert tokens(Lark) == tokens(lark.Lark)


def test_on_error_can_skip_feed_and_resume():
    def run(parser, text):
        def mend(error):
            log.append((type(error), error.line, error.column))
            if isinstance(error, lark.UnexpectedToken) and "SEMICOLON" in error.accepts:
                error.interactive_parser.feed_token(lark.Token("SEMICOLON", ";"))
            return len(log) < 9

        log = []
        return result(lambda: parser.parse(text, on_error=mend)), log

    theirs, ours = both(STATEMENTS, propagate_positions=True)
    for text in damaged(TEXT):
        assert run(ours, text) == run(theirs, text), text


def test_the_interactive_parser_shows_and_takes_the_same():
    def run(parser):
        session, log = parser.parse_interactive(TEXT), []
        for token in session.iter_parse():
            if token == "b":
                token.type = "INT"
            values = list(map(flattened, session.parser_state.value_stack))
            log.append((session.accepts(), set(session.choices()), values))
        fork = session.as_immutable().feed_token(lark.Token("NAME", "z"))
        return log, fork.accepts(), flattened(session.resume_parse())

    theirs, ours = both(STATEMENTS, propagate_positions=True)
    assert run(ours) == run(theirs)


@pytest.mark.parametrize("stack", ["state_stack", "value_stack"])
def test_stacks_that_a_user_broke_are_an_error(stack):
    session = Lark(STATEMENTS, parser="lalr").parse_interactive("a = 1;")
    session.exhaust_lexer()
    getattr(session.parser_state, stack)[:] = [10**6]
    with pytest.raises(ValueError, match="stacks"):
        session.feed_eof()


def test_an_error_finds_its_example_and_its_context():
    parser = Lark(STATEMENTS, parser="lalr")
    with pytest.raises(lark.UnexpectedToken) as caught:
        parser.parse("x = y + ;")
    examples = {"no value": ["a = ;"], "no operand": ["a = 1 + ;"]}
    assert caught.value.match_examples(parser.parse, examples) == "no operand"
    assert caught.value.get_context("x = y + ;") == "x = y + ;\n        ^\n"


def test_no_python_is_called_for_a_token_or_a_node():
    def calls(text):
        events = []
        sys.setprofile(lambda frame, event, _: events.append(event))
        try:
            parser.parse(text)
        finally:
            sys.setprofile(None)
        return len(events)

    parser = Lark(STATEMENTS, parser="lalr", propagate_positions=True)
    parser.parse(TEXT * 2)
    gc.collect()
    assert calls(TEXT * 3) == calls(TEXT)


def test_a_deep_tree_needs_no_recursion():
    tree = Lark('start: "(" start? ")"', parser="lalr").parse("(" * 50_000 + ")" * 50_000)
    assert sum(1 for _ in tree.iter_subtrees_topdown()) == 50_000


def test_a_parser_that_its_transformer_holds_is_freed_with_its_trees():
    transformer = Sums()
    transformer.parser = Lark(STATEMENTS, parser="lalr", transformer=transformer)
    tree = transformer.parser.parse(TEXT)
    tree.parent = tree
    references = weakref.ref(transformer), weakref.ref(tree)
    del transformer, tree
    gc.collect()
    assert [reference() for reference in references] == [None, None]


def test_larks_names_are_its_own():
    from lrgen.lark.exceptions import VisitError

    others = [name for name in lark.__all__ if name != "Lark"]
    assert [getattr(lrgen.lark, name) for name in others] == [getattr(lark, n) for n in others]
    assert VisitError is lrgen.lark.exceptions.VisitError is lark.exceptions.VisitError


@pytest.mark.parametrize(("name", "value"), [("parser", "cyk"), ("_plugins", {"LexerThread": 1})])
def test_an_unsupported_option_is_refused_by_name(name, value):
    with pytest.raises(lark.exceptions.ConfigurationError, match=name):
        Lark('start: "a"', **{name: value})


def test_without_lark_the_import_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "lark", None)
    monkeypatch.delitem(sys.modules, "lrgen.lark")
    with pytest.raises(ImportError, match=r"lrgen\[lark\]"):
        __import__("lrgen.lark")
