"""The limits on forests and on the lexer's automaton."""

from math import comb

import pytest

import lrgen
from lrgen import Grammar, LimitError, Limits, Parser

PAIRS = Grammar.from_string('e : e e | "a" ;')
SUM = Grammar.from_string('e : e "+" e | "n" ;')
WAYS = [
    {"strategy": "glr"},
    {"strategy": "chart"},
    {"strategy": "earley"},
    {"strategy": "three-phase"},
    {"strategy": "two-phase"},
    {"best_first": True},
    {"every_tokenisation": True},
    {"strategy": "earley", "every_tokenisation": True},
]


def fits(nodes, backend, text, grammar=PAIRS, **way):
    try:
        Parser(grammar, backend=backend, limits=Limits(forest_nodes=nodes), **way).run(text)
    except LimitError as error:
        assert "--max-forest-nodes" in str(error)
        return False
    return True


def least_limit(*arguments, **way):
    low, high = 0, 2**13
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if fits(middle, *arguments, **way) else (middle, high)
    return high


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("text", ["a" * 12, "a" * 12 + "?"])
def test_both_backends_refuse_at_the_same_size(engine, way, text):
    least = least_limit("native", text, **way)
    assert 12 < least < 2**13
    assert fits(least, "python", text, **way)
    assert not fits(least - 1, "python", text, **way)


def test_a_forest_counts_one_node_for_each_reading(backend):
    assert least_limit(backend, "a" * 20, strategy="chart") == comb(21, 3) + 20


@pytest.mark.parametrize("way", WAYS)
def test_a_long_ambiguous_input_is_refused(backend, way):
    assert not fits(10_000, backend, "a" * 3000, **way)


def test_a_deterministic_parse_counts_nothing(backend, strategy):
    grammar = Grammar.from_string('list : list "a" | "a" ;')
    assert fits(1, backend, "a" * 1000, grammar, strategy=strategy)


def test_shift_first_words_an_error_without_the_whole_forest(backend):
    parser = Parser(SUM, "shift-first", backend, limits=Limits(forest_nodes=5000))
    error = parser.run("n+" * 300 + "+n").error
    assert (error.offset, error.expected) == (600, ('"n"',))
    assert "not every reading was tried" in str(error)
    assert "not every reading" not in str(parser.run("n++n").error)


def test_shift_first_does_not_blame_an_input_for_the_defaults_of_lr(backend):
    grammar = Grammar.from_string(
        's : a "x" "y" | b "x" e ; a : "w" ; b : "w" ; e : e "+" e | "n" ;'
    )
    assert not fits(5000, backend, "wx" + "n+" * 300 + "+n", grammar, strategy="shift-first")


def test_recovery_is_bounded(backend):
    assert not fits(5000, backend, "+" + "n+" * 300 + "n", SUM, strategy="glr", recover=True)


def test_a_feature_chart_counts_its_steps(backend):
    grammar = Grammar.from_string("S[N=?n] -> S[N=?n] S[N=?n]\nS[N=sg] -> 'a'", "fcfg")
    assert fits(5000, backend, "a " * 5, grammar)
    assert not fits(5000, backend, "a " * 60, grammar)


def test_the_steps_of_a_filter_grow_with_the_limit(monkeypatch):
    monkeypatch.setattr("lrgen.trees.forest.rewriting.MOST_STEPS", 10)
    text, raised = "n+n+n+n+n", Limits(forest_nodes=1000 * Limits().forest_nodes)
    with pytest.raises(LimitError, match="--max-forest-nodes"):
        Parser(SUM).forest(text).filter(bool)
    assert Parser(SUM, limits=raised).forest(text).filter(bool).count() == 14


@pytest.mark.parametrize(
    "line", ["BAD = /(a|b)*a(a|b){12}/ ;", "%skip /(a|b)*a(a|b){12}/", "BAD = /(a{99}){99}/ ;"]
)
def test_an_exploding_pattern_is_shown(backend, line):
    text = f'WORD = /[a-z]+/ ;\n{line}\nNUMBER = /[0-9]+/ ;\ns : WORD | NUMBER | "if" ;'
    grammar = Grammar.from_string(text)
    with pytest.raises(LimitError, match="--max-dfa-states") as caught:
        Parser(grammar, backend=backend, limits=Limits(dfa_states=1000)).parse("7")
    span = caught.value.diagnostics[0].span
    assert span.source.locate(span.start)[0] == 2
    assert Parser(grammar, backend=backend).parse("7").symbol == "s"


def test_no_list_of_words_passes_the_limit():
    words = " | ".join(f'"w{number}"' for number in range(500))
    parser = Parser(Grammar.from_string(f"s : {words} ;"), limits=Limits(dfa_states=1))
    assert parser.parse("w499").children[0].text == "w499"


def test_the_error_token_is_never_expected(backend, strategy):
    grammar = Grammar.from_string("%token N\n%%\ns : N ';' | error ';' ;", "yacc")
    with pytest.raises(lrgen.ParseError) as caught:
        Parser(grammar, strategy, backend).parse(";")
    assert caught.value.expected == ("N",)
