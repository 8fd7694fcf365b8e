"""The Python interface: input, positions, errors, and what importing it costs."""

import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.grammars import count, lrg

import lrgen


@pytest.fixture
def calc(backend, strategy):
    return lrgen.Parser(lrgen.load_grammar("calc"), strategy, backend)


def value(tree):
    match tree.children:
        case [lrgen.Token("NUMBER", text)]:
            return float(text)
        case [lrgen.Token(_, "-"), operand]:
            return -value(operand)
        case [lrgen.Token(_, "("), inner, _]:
            return value(inner)
    left, sign, right = tree.children
    a, b = value(left), value(right)
    return a**b if sign.text == "^" else {"+": a + b, "-": a - b, "*": a * b, "/": a / b}[sign.text]


@pytest.mark.parametrize(
    ("text", "expected"),
    [("1 + 2 * 3", 1 + 2 * 3), ("-2 ^ 2 ^ 3", -(2**2**3)), ("(1.5-4) / 2 - 1 - 7", -9.25)],
)
def test_calc_groups_as_arithmetic_does(calc, text, expected):
    assert value(calc.parse(text)) == expected


def test_a_list_of_words_gives_the_tree_of_the_text(calc):
    assert calc.parse(["1", "+", "2"]) == calc.parse("1+2") != calc.parse("1+3")
    assert calc.parse("1+2").sexpr() == "(expr (expr (NUMBER 1)) + (expr (NUMBER 2)))"


@pytest.mark.parametrize(
    ("text", "place", "expected"),
    [
        ("1 +\n  * 2", (2, 3), {'"-"', '"("', "NUMBER"}),
        ("1 +\r\n@ 2", (2, 1), {'"-"', '"("', "NUMBER"}),
        ("(1 ) ) @", (1, 6), {'"+"', '"-"', '"*"', '"/"', '"^"', "$"}),
        ("", (1, 1), {'"-"', '"("', "NUMBER"}),
    ],
)
def test_a_rejected_input_gets_its_line_column_and_expected_tokens(calc, text, place, expected):
    with pytest.raises(lrgen.ParseError) as caught:
        calc.parse(text)
    error = pickle.loads(pickle.dumps(caught.value))
    assert ((error.line, error.column), set(error.expected)) == (place, expected)


def test_positions_count_code_points(backend, strategy):
    parser = lrgen.Parser(lrg("s : W | s W ; W = /\\S+/ ;"), strategy, backend)
    tokens = parser.parse("é ж\r\n😀 z").tokens()
    places = [(token.start, token.line, token.column) for token in tokens]
    assert places == [(0, 1, 1), (2, 1, 3), (5, 2, 1), (7, 2, 3)]


def test_an_empty_phrase_lies_within_its_parent(backend, strategy):
    grammar = lrg('s : "a" t ; t : e "b" e ; e : ;')
    tree = lrgen.Parser(grammar, strategy, backend).parse(" a  b ").children[1]
    assert [(n.start, n.end) for n in tree.walk()] == [(4, 5), (4, 4), (4, 5), (5, 5)]


def test_the_longest_match_wins_and_a_literal_beats_a_pattern(backend):
    grammar = lrg('s : "let" WORD | PATH ; WORD = /[a-z][a-z0-9]*/ ; PATH = /[a-z]+\\/[a-z]+/ ;')
    parser = lrgen.Parser(grammar, backend=backend)
    assert [count(parser, text) for text in ("let x", "letx", "usr/bin")] == [1, 0, 1]


def test_auto_loses_no_reading_when_two_patterns_match_the_same_text(backend):
    parser = lrgen.Parser(lrg("s : A | B ; A = /[ab]/ ; B = /[bc]/ ;"), backend=backend)
    assert parser.strategy == "lr"
    assert [count(parser, text) for text in "abc"] == [1, 2, 1]


def test_tagged_words_are_split_at_the_last_slash(backend):
    parser = lrgen.Parser(lrgen.load_grammar("pp-attachment"), backend=backend, tagged=True)
    assert (
        str(parser.parse("TCP/IP/n won/v 1/2/n")) == "(S (NP (n TCP/IP)) (VP (v won) (NP (n 1/2))))"
    )
    assert "word/TERMINAL" in str(parser.run("it/n won/verb").error)


def test_precedence_can_be_ignored_even_in_a_built_table(backend):
    table = lrgen.build_table(lrgen.load_grammar("calc"), backend=backend)
    assert count(lrgen.Parser(table, backend=backend, ignore_precedence=True), "1+2*3-4") == 5


def test_a_forest_holds_only_its_own_trees(backend):
    grammar, text = lrgen.load_grammar("calc"), "1+2*3"
    every = lrgen.Parser(grammar, backend=backend, ignore_precedence=True).forest(text)
    one = lrgen.Parser(grammar, "glr", backend).forest(text)
    assert [tree in one for tree in every] == [True, False]
    assert every.best() not in lrgen.Parser(grammar, backend=backend).forest("1+2*4")
    assert (every.ambiguous, one.ambiguous) == (True, False)
    assert list(pickle.loads(pickle.dumps(every))) == list(every)


def test_threads_can_share_a_parser(calc):
    texts = [" + ".join(["1"] * n) for n in range(1, 60)]
    with ThreadPoolExecutor(4) as pool:
        assert list(map(value, pool.map(calc.parse, texts))) == list(range(1, 60))


@pytest.mark.parametrize(
    "call",
    [
        lambda g: lrgen.Parser(g, "lalr"),
        lambda g: lrgen.Parser(g, backend="rust"),
        lambda g: lrgen.Parser(g, "glr", resolver="low"),
        lambda g: lrgen.Parser(g, resolver="middle"),
        lambda g: lrgen.Parser("calc", backend="python"),
        lambda g: lrgen.Parser(g, backend="python").parse(5),
        lambda g: lrgen.Parser(g, backend="python").parse(None),
        lambda g: lrgen.build_table(g, "ll1"),
        lambda g: lrgen.Grammar.from_string("s : ;", syntax="peg"),
    ],
)
def test_a_bad_argument_is_a_usage_error(call):
    with pytest.raises(lrgen.UsageError):
        call(lrgen.load_grammar("calc"))


def test_parsing_loads_no_third_party_library():
    script = (
        "import sys; before = set(sys.modules); import lrgen;"
        "lrgen.Parser(lrgen.load_grammar('json')).parse('[1]');"
        "print(*{m.split('.')[0] for m in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["lrgen"]


def test_a_native_parse_loads_no_slow_module_that_it_does_not_need(engine):
    script = "import sys, lrgen; lrgen.Parser(lrgen.load_grammar('json')).parse('[1]');"
    loaded = subprocess.check_output([sys.executable, "-c", f"{script} print(*sys.modules)"])
    assert not {b"hashlib", b"lrgen.runtime.glr", b"lrgen.runtime.steps"} & set(loaded.split())


@pytest.mark.parametrize("strategy", ["auto", "lr", "glr", "shift-first", "chart", "earley"])
def test_an_unknown_table_method_is_refused_by_every_strategy(strategy):
    with pytest.raises(lrgen.UsageError, match="bogus"):
        lrgen.Parser(lrgen.load_grammar("calc"), strategy, method="bogus")
