"""Grammars for Lark's Earley parser give its trees, positions and errors."""

import copy
import random
from itertools import product

import lark
import pytest

import lrgen
from lrgen.base.diagnostics import Source
from lrgen.lark import Lark
from lrgen.lexing.lexer import Lexer
from lrgen.runtime.backend import Runtimes

LEXERS = ("basic", "dynamic", "dynamic_complete")
PLACE = ("start_pos", "line", "column", "end_pos", "end_line", "end_column")


def described(node):
    if isinstance(node, lark.Tree):
        place = [getattr(node.meta, name, None) for name in PLACE]
        return str(node.data), place, [described(child) for child in node.children]
    return node and (node.type, node.value, [getattr(node, name) for name in PLACE])


def result(parser, text, **options):
    try:
        return described(parser.parse(text, **options))
    except lark.UnexpectedInput as error:
        expected = getattr(error, "allowed", None) or getattr(error, "expected", ())
        return type(error), error.line, error.column, set(expected)


def agree(grammar, texts, **options):
    """Gives the results."""
    theirs, ours = (
        kind(grammar, propagate_positions=True, **options) for kind in (lark.Lark, Lark)
    )
    expected = [result(theirs, text) for text in texts]
    for text, wanted in zip(texts, expected, strict=True):
        assert result(ours, text) == wanted, (grammar, text, options)
    return expected


def taken(results):
    return sum(not isinstance(found, tuple) or not isinstance(found[0], type) for found in results)


def random_grammar(chance):
    def rank():
        return chance.choice(["", "", "", ".1", ".2", ".-1"])

    def row():
        size = chance.choice([0, 1, 1, 1, 2, 2, 2, 2, 3, 3])
        symbols = ["x", "x", "y", "_z", "A", "A", "B", "C", '"b"']
        return " ".join(
            chance.choice(symbols) + chance.choice([""] * 9 + ["+"]) for _ in range(size)
        )

    rules = [
        f"{name}{rank()}: " + " | ".join(dict.fromkeys([row(), row(), chance.choice("ABC")]))
        for name in ("start", "x", chance.choice(["y", "?y"]), "_z")
    ]
    last = chance.choice(["/a+/", "/[ab]/", '"ab"', "/ab?/", "/a|ab/", "/b+a?/"])
    return "\n".join([*rules, f'A{rank()}: "a"', 'B: "b"', f"C{rank()}: {last}", '%ignore " "'])


@pytest.mark.parametrize("lexer", LEXERS)
@pytest.mark.parametrize("ambiguity", ["resolve", "explicit"])
def test_random_ambiguous_grammars(lexer, ambiguity):
    chance, count = random.Random(f"{lexer} {ambiguity}"), 0
    for _ in range(12):
        grammar, priority = random_grammar(chance), chance.choice(["normal", "invert", None])
        most = 6 if ambiguity == "resolve" else 3
        texts = ["".join(chance.choices("aaabb ", k=chance.randint(0, most))) for _ in range(8)]
        try:
            lark.Lark(grammar)
        except lark.GrammarError:  # it has a rule twice
            continue
        count += taken(agree(grammar, texts, lexer=lexer, ambiguity=ambiguity, priority=priority))
    assert count > 15


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ('start: K N | N "=" N\nK: /\\bconst\\b/\nN: /\\b[a-z]+\\b/\n%ignore " "', "const x"),
        ('start: (INT | FLOAT) "."\n%import common (INT, FLOAT)', "5."),
    ],
)
def test_no_match_beats_another(grammar, text):
    assert taken(agree(grammar, [text, text[:-1]])) == 1
    plain = lrgen.Parser(lrgen.Grammar.from_string(grammar, "lark"), every_tokenisation=True)
    assert plain.parse(text).children[0].text == text[: text.index(text[-1])].strip()


@pytest.mark.parametrize("lexer", LEXERS)
def test_positions_and_errors_over_several_lines(lexer):
    grammar = r"""start: (NAME "=" [sum] ";")*
?sum: sum "+" sum | NAME | TEXT
NAME: /[a-zé]+/
TEXT: /"[^"]*"/
%ignore /\s+/
%ignore /#.*/
"""
    texts = ['é = b+c+d; # e\nf = "g\n";\n h=;\n', "", "a =\n ?", "a = b\n\n", "a\n;?", "a=b;\n ="]
    assert taken(agree(grammar, texts, lexer=lexer)) == 2


@pytest.mark.parametrize(
    ("body", "texts", "options"),
    [
        (r"\p{L}+", ["éa", "1"], {"regex": True}),
        (r"\w+", ["வணக்கம்", "-"], {"regex": True}),
        (r"(?<=^|\s)a", ["a a", "aa"], {"regex": True}),
        (r"(?<p>\((?&p)*\))", ["(()()) ()", "(()"], {"regex": True}),
        (r"(?i)ab", ["Ab", "b"], {}),
        (r"(a|b)\1", ["aabb", "ab"], {}),
        (r"a.", ["A\n", "b"], {"g_regex_flags": 18}),
        (r"\w\xff", [b"a\xc3\xbf", b"\xe9\xc3\xbf"], {"use_bytes": True}),
    ],
)
def test_patterns_match_as_in_lark(body, texts, options):
    assert taken(agree(f'start: T+\nT: /{body}/\n%ignore " "', texts, **options)) == 1


def test_a_token_may_be_text_that_is_also_ignored():
    grammar = 'start: "a" WS "b" | "b" "a"\nWS: " "+\n%ignore WS'
    assert taken(agree(grammar, ["a b", "ab", " b  a ", "a  b "])) == 3


def test_starts_that_end_before_and_after_ignored_text_are_all_kept():
    parser = Lark('!start: "a." | "a" | "a.,"\n%ignore "."\n%ignore ","', ambiguity="explicit")
    assert [tree.children for tree in parser.parse("a.,").children] == [["a."], ["a"], ["a.,"]]


def test_placeholders_can_be_left_out():
    grammar = 'start: e\n?e: N ["+" N]\nN: /[0-9]/'
    for parser in ("earley", "lalr"):
        (tree,) = agree(grammar, ["1"], parser=parser, maybe_placeholders=False)
        assert tree[2][0][:2] == ("N", "1")


def test_a_lexer_of_ones_own_is_told_what_is_expected():
    class Obliging(lark.lexer.Lexer):
        __future_interface__ = True

        def __init__(self, conf):
            pass

        def lex(self, state, expects):
            for char in state.text.text:
                yield lark.Token(min(terminal.name for terminal in expects), char)

    assert taken(agree("start: B A C\n%declare A B C", ["xyz", "xy"], lexer=Obliging)) == 1


def test_several_starts_a_copy_and_a_deep_tree():
    parser = Lark('a: "(" a ")" | b\nb: "x"', start=["a", "b"])
    assert parser.parse("x", start="b") == lark.Tree("b", [])
    tree = copy.deepcopy(parser).parse("(" * 3000 + "x" + ")" * 3000, start="a")
    assert sum(1 for _ in tree.iter_subtrees()) == 3002


@pytest.mark.parametrize("every", [False, True])
def test_both_backends_read_dynamically_alike(every):
    grammar = 'start: (A | B | " " A)+ "b"\nA: /a+/\nB: /ab?|b b/\n%ignore " "\n%ignore "  a"'
    native = Lark(grammar).parser.parser._runtimes_for("start")
    python = Runtimes(Lexer(native.lexer.grammar), native.get_table, prefix=0)

    def run(runtimes, text):
        tokens, outcome = runtimes.glr(Source("<input>", text), every, True)
        records = list(outcome.records) if outcome.accepted else outcome.expected
        return list(tokens.kinds), list(tokens.starts), outcome.root, outcome.position, records

    for text in map("".join, product("ab ", repeat=4)):
        assert run(python, text) == run(native, text), text
