"""Grammars in an undeclared encoding, and with characters that cannot be seen."""

import pytest

import lrgen
from lrgen.base.diagnostics import Source, display_width
from lrgen.base.io.text import read_source

GRAMMARS = {
    "g.lrg": '# NOTE\ns : "WORD" ;\n',
    "g.y": '/* NOTE */\n%token A "WORD"\n%%\ns : A { f("NOTE"); } ;\n',
    "g.lark": '// NOTE\nstart: "WORD"\n',
    "g.g4": "grammar g; // NOTE\ns : 'WORD' ;\n",
    "g.py": '# NOTE\ntokens = ["A"]\nt_A = "WORD"\ndef p_s(p):\n    "s : A"\n',
    "g.bnf": '# NOTE\nS -> "WORD"\n',
    "g.cfg": "# NOTE\nS -> 'WORD'\n",
    "g.pcfg": "# NOTE\nS -> 'WORD' [1.0]\n",
    "g.fcfg": "# NOTE\nS[n=sg] -> 'WORD'\n",
    "g.gramme": "// NOTE\n* NODE N\n* PHRASE S\n* VFEATURE BASE\n<S1> N() -> S(*N)\n"
    '* LEXICON MORPH\n"WORD" : N(BASE="b")\n',
}
THANKS = "Thanks to Hélène and Tomás"


def saved(path, text, encoding="latin-1"):
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("name", GRAMMARS)
@pytest.mark.parametrize(("note", "encoding"), [(THANKS, "latin-1"), ("表示 の 説明", "cp932")])
def test_an_encoding_is_needed_only_where_it_matters(tmp_path, name, note, encoding):
    text, path = GRAMMARS[name].replace("NOTE", note), tmp_path / name
    expected = lrgen.load_grammar(saved(path, text, "utf-8"))
    with pytest.raises(lrgen.FileError, match="bad-encoding"):
        read_source(saved(path, text, encoding))
    assert lrgen.load_grammar(path) == expected
    with pytest.raises(lrgen.FileError, match="bad-encoding"):
        lrgen.load_grammar(path, encoding="utf-8")
    with pytest.raises(lrgen.FileError, match="bad-encoding"):
        lrgen.load_grammar(saved(path, text.replace("WORD", note.split()[-1]), encoding))


def test_imports_and_lexers_need_no_encoding_either(tmp_path):
    saved(tmp_path / "w.lrg", f'# {THANKS}\nw = "a" ;\n')
    main = saved(tmp_path / "g.lrg", '%import "w.lrg"\ns : w "é" ;\n', "utf-8")
    assert lrgen.Parser(lrgen.load_grammar(main)).parse("aé")
    lexer = saved(tmp_path / "g.l", f"/* {THANKS} */\r%%\ra return A;\rb return B;\r")
    grammar = lrgen.load_grammar(saved(tmp_path / "g.y", "%token A B\n%%\ns: A B;"), lexer=lexer)
    assert lrgen.Parser(grammar).parse("ab").sexpr() == "(s (A a) (B b))"


def test_an_error_that_every_encoding_gives_is_reported(tmp_path):
    with pytest.raises(lrgen.GrammarError, match="undefined-symbol"):
        lrgen.load_grammar(saved(tmp_path / "g.lrg", f"# {THANKS}\ns : t ;\n"))


def test_a_python_module_may_declare_its_encoding(tmp_path):
    text = GRAMMARS["g.py"].replace("NOTE", "-*- coding: cp1251 -*-").replace("WORD", "да")
    assert lrgen.Parser(lrgen.load_grammar(saved(tmp_path / "g.py", text, "cp1251"))).parse("да")


def diagnostics_of(path):
    try:
        grammar = lrgen.load_grammar(path)
    except lrgen.GrammarError as error:
        return str(error)
    return "\n".join(map(str, grammar.notes))


@pytest.mark.parametrize("name", GRAMMARS)
@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ("{0}WORD{0}", "\u200b{0}WORD{0}", "U+200B ZERO WIDTH SPACE"),
        ("{0}WORD{0}", "\u202e{0}WORD{0}", "U+202E RIGHT-TO-LEFT OVERRIDE"),
        ("{0}WORD{0}", "‘WORD’", "U+2018 LEFT SINGLE QUOTATION MARK"),
    ],
)
def test_an_odd_character_is_named(tmp_path, name, old, new, named):
    quote = "'" if "'WORD'" in GRAMMARS[name] else '"'
    text = GRAMMARS[name].replace(old.format(quote), new.format(quote))
    said = diagnostics_of(saved(tmp_path / name, text, "utf-8"))
    if name == "g.bnf" and "\u202e" not in new:  # text that is copied from a book has these
        assert not said
    else:
        assert named in said
        assert f"{named}) (" not in said
        assert not {"\u200b", "\u202e"} & set(said)
        assert "needs quotes" not in said


def test_an_invisible_character_in_a_word_is_warned_of_unless_it_is_an_escape():
    (note,) = lrgen.Grammar.from_string("S -> 'sle\u200bpt'", "nltk").notes
    assert (note.code, note.span.column) == ("invisible-character", 10)
    assert not lrgen.Grammar.from_string(r's : "sle\u200bpt" ;').notes


@pytest.mark.parametrize(
    ("text", "columns"),
    [("\u1112\u1161\u11ab\u1100\u116e\u11a8\u110b\u1165", 6), ("e\u0301", 1), ("ที่", 1), ("→ ε", 3)],
)
def test_a_caret_stands_under_its_character(text, columns):
    assert display_width(text) == columns
    span = lrgen.Span(Source("t", f"{text}!"), len(text), len(text) + 1)
    assert str(lrgen.Diagnostic("error", "x", "x", span)).endswith("| " + " " * columns + "^")
