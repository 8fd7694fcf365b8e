"""Patterns of which `re` warns keep their meaning, and the user sees no warning."""

import random
import re
import warnings

import pytest

import lrgen
from lrgen.grammar.regex.patterns import RE_PARSER, parse_pattern

PIECES = [
    *"[[[]]]---&&~~||^aZ!()#\n\\",
    *("--", "||", "(?x:", "(?-x:", "(?#", r"\x41", r"\101", r"\u0041", r"\N{HYPHEN-MINUS}", r"\d"),
]


def syntax_tree(parse, pattern):
    try:
        return repr(parse(pattern))
    except re.error:
        return None


def test_random_patterns_parse_as_re_parses_them():
    rng, warned = random.Random(1), 0
    for _ in range(20_000):
        pattern = "".join(rng.choices(PIECES, k=rng.randint(1, 6)))
        pattern = rng.choice(["{}", "[{}]", "[{}]", "(?x){0}\n[{0}]"]).format(pattern)
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            expected = syntax_tree(RE_PARSER.parse, pattern)
        warned += bool(caught and expected)
        assert syntax_tree(parse_pattern, pattern) == expected, pattern
    assert warned > 1000


@pytest.mark.parametrize(
    ("pattern", "text"),
    [("[[a]+", "[a"), ("[a||b&&~~]+?c", "|&~c"), ("[+--]+", "+,-"), ("(a)?(?(+1)b|c)", "ab")],
)
@pytest.mark.parametrize(
    ("syntax", "rule"), [("lrg", "s : /{}/ ;"), ("lark", 'start: /{}/ | "a" "a" | "+" "+"')]
)
def test_no_reader_or_lexer_warns(backend, syntax, rule, pattern, text):
    re.purge()  # `re` warns only when it compiles
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        grammar = lrgen.Grammar.from_string(rule.format(pattern), syntax)
        assert lrgen.Parser(grammar, backend=backend).parse(text).children[0].text == text


def test_an_error_after_such_a_set_is_placed_in_the_pattern_as_written():
    text = "s : /[[a||b](?P<1>c)/ ;"
    with pytest.raises(lrgen.GrammarError) as caught:
        lrgen.Grammar.from_string(text)
    assert caught.value.diagnostics[0].span.start == text.index("1")
