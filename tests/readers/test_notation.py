"""What each format's notation says to write is what its reader reads."""

import pytest

from lrgen import Grammar
from lrgen.base.diagnostics import Source
from lrgen.readers import SYNTAXES
from lrgen.readers.notation import NOTATIONS, notation_of


def test_every_format_has_a_notation():
    assert set(NOTATIONS) == set(SYNTAXES)


@pytest.mark.parametrize(
    ("syntax", "text"),
    [
        ("lrg", 'start : a ;\na : "x" ;\n'),
        ("yacc", "%{\n/*\n%%\n*/\n%}\n%%\nstart : a ;\na : 'x' ;\n%%\nint n;\n"),
        ("nltk", "start -> a\na -> 'x'\n"),
        ("fcfg", "start -> a[N=1]\na -> 'x'\n"),
        ("lark", 'start: a\na: "x"\n'),
    ],
)
def test_a_comment_and_a_new_alternative_load_at_the_end_of_the_rules(syntax, text):
    grammar = Grammar.from_string(text, syntax)
    notation = notation_of(grammar)
    at = notation.end_of_rules(grammar, Source(grammar.name, text))
    added = f"{notation.comment} new\n{notation.extension.format('start', 'a a')}\n"
    extended = Grammar.from_string(text[:at] + added + text[at:], syntax)
    assert len(extended.rules) == len(grammar.rules) + 1
    assert "start → a a" in map(extended.rule_text, range(len(extended.rules)))
