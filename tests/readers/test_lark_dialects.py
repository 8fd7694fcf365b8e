"""Lark grammars that lean on its escapes, its order of terminals, `regex` or an `Indenter`."""

import random
from itertools import product

import lark
import pytest
from lark.indenter import Indenter

import lrgen
import lrgen.lark
from lrgen.grammar.regex.dialect import portable
from lrgen.grammar.regex.patterns import NEEDS_REGEX


def leaves(tree):
    if not hasattr(tree, "children") or isinstance(tree, lrgen.Token):
        return [str(getattr(tree, "text", tree))]
    return [leaf for child in tree.children for leaf in leaves(child)]


def agree(grammar, texts, **options):
    """Both refuse each text, or cut it alike. Gives how many they take."""
    theirs = lark.Lark(grammar, parser="lalr", **options)
    facade = lrgen.lark.Lark(grammar, parser="lalr", **options)
    ours, taken = lrgen.Parser(lrgen.Grammar.from_string(grammar, "lark")), 0
    for text in texts:
        try:
            expected = leaves(theirs.parse(text))
        except lark.UnexpectedInput:
            with pytest.raises(lrgen.ParseError):
                ours.parse(text)
            with pytest.raises(lark.UnexpectedInput):
                facade.parse(text)
        else:
            assert leaves(ours.parse(text)) == leaves(facade.parse(text)) == expected, (
                grammar,
                text,
            )
            taken += 1
    return taken


def texts_of(letters, most):
    return ["".join(text) for size in range(most + 1) for text in product(letters, repeat=size)]


@pytest.mark.parametrize("body", [r'a\\"', r"a\"", r"a\\\"", r'a\\\\"', r'[^\\"]+', r'\\"a\\'])
def test_backslashes_before_a_quote(body):
    assert agree(f"start: /{body}/", texts_of('a\\"', 4))


def test_two_catch_alls_that_both_overlap_ignored_text():
    grammar = 'start: "<" P ">" | "(" Q ")"\nP: /[^>]+/\nQ: /[^)]+/\n%ignore " "'
    assert agree(grammar, ["<a b>", "< a >", " ( > )", "<a> ", "<a)", "()"]) == 4


def test_ignored_text_at_any_place_in_the_order_of_terminals():
    chance, texts, taken = random.Random(19), texts_of("abc", 4), 0
    for _ in range(15):
        bodies = chance.sample(["a+", "ab?", "[ab]c", "b+c?", "[bc]", "ca*", "[ac]b*", "abc?"], 5)
        grammar = "start: (T0 | T1 | T2)+\n%ignore T3\n%ignore T4\n" + "".join(
            f"T{n}.{chance.randrange(3)}: /{body}/\n" for n, body in enumerate(bodies)
        )
        taken += agree(grammar, texts)
    assert taken > 300


@pytest.mark.parametrize(
    ("body", "needs_package"),
    [
        (r"\p{L}+", False),
        (r"(?<=^|\s)a", False),
        (r"(?<!a|\(\()(?<n>a)", False),
        (r"(?<p>\((?&p)*\))", True),
        (r"(?<=\(+ *)a", True),
    ],
)
def test_patterns_of_the_regex_package(body, needs_package):
    grammar = f'!start: (T | "(" | ")" ")")+\nT: /{body}/\n%ignore " "'
    assert agree(grammar, texts_of("a( )", 4), regex=True)
    assert (NEEDS_REGEX in portable(body)) == needs_package


@pytest.mark.parametrize("names", [("NL", "INDENT", "DEDENT"), ("_EOL", "_INDENT_", "_UNINDENT")])
def test_an_indenter_with_other_names(names):
    newline, indent, dedent = names
    grammar = f"""start: item+
item: (NAME | OPEN NAME CLOSE) {newline} ({indent} item+ {dedent})?
NAME: /[a-z]/
OPEN: "("
CLOSE: ")"
{newline}: /\\n */
%declare {indent} {dedent}
"""

    class Blocks(Indenter):
        NL_type, INDENT_type, DEDENT_type = names
        OPEN_PAREN_types, CLOSE_PAREN_types, tab_len = ("OPEN",), ("CLOSE",), 8

    def outline(tree):
        return [outline(c) for c in tree.children if not isinstance(c, str | lrgen.Token)]

    text = "a\n  b\n    (\nc)\n  d\ne\n"
    expected = lark.Lark(grammar, parser="lalr", postlex=Blocks()).parse(text)
    assert lrgen.lark.Lark(grammar, parser="lalr", postlex=Blocks()).parse(text) == expected
    tree = lrgen.Parser(lrgen.Grammar.from_string(grammar, "lark")).parse(text)
    assert outline(tree) == outline(expected) == [[[[]], []], []]
