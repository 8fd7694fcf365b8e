"""What the charts make and count, and how they go with the parser's other features."""

import random
from collections import Counter

import pytest
from support.grammars import random_grammars, sentences

import lrgen
from lrgen.chart.chart import EARLEY, FILTERS, Chart, words_of
from lrgen.chart.filters import default_filter
from lrgen.chart.index import ChartIndex
from lrgen.lexing.lexer import Lexer
from lrgen.lr.items import COMPLETE
from lrgen.parsing.tracing import trace_of

STRATEGIES = ["chart", "earley"]


def lrg(rules):
    """Unlike the shared one, it leaves line breaks to the grammar."""
    return lrgen.Grammar.from_string("%skip / +/\n" + rules)


def arcs_of(grammar, mode, words):
    index, made = ChartIndex(grammar), []
    tokens = Lexer(grammar, False).prepare(words)
    chart = Chart(index, mode, *words_of(tokens), lambda *arc: made.append(arc))
    assert chart.arcs == sum(index.items.after[item] != COMPLETE for item, _, _ in made)
    return Counter(made)


def test_no_arc_is_made_twice_and_a_filter_makes_none_of_its_own():
    rng = random.Random(4)
    for text, grammar in random_grammars(rng, 25):
        for words in sentences(rng, grammar, 5)[-6:]:
            every = arcs_of(grammar, FILTERS["none"], words)
            for mode in (*FILTERS.values(), EARLEY):
                made = arcs_of(grammar, mode, words)
                assert set(made.values()) <= {1}, (text, words)
                assert mode == EARLEY or made <= every, (text, words)


@pytest.mark.parametrize("name", FILTERS)
def test_two_arcs_that_wait_for_one_symbol_open_its_rule_once(backend, name):
    """The case of Shim's step 4'. The arcs are the two of S after "a", and C → x • y."""
    grammar = lrg('S : "a" C | "a" C "b" ; C : "x" "y" ;')
    stats = lrgen.Parser(grammar, backend=backend, filter=name).run("a x y b").stats
    assert stats.arcs == 3 + 1  # and S → a C • b


def test_the_default_filter_is_linear_on_a_list_and_drops_lc_where_that_saves_nothing(backend):
    parser = lrgen.Parser(lrg('S : S "x" | "x" ;'), "chart", backend)
    assert parser.run("x " * 300).stats.arcs == 299
    grammar = lrg('S : S S | "x" ;')
    la, both = (lrgen.Parser(grammar, backend=backend, filter=name) for name in ("la", "lc-la"))
    assert default_filter(grammar) == "la"
    assert la.run("x " * 9).stats == both.run("x " * 9).stats


def test_memory_counts_entries_and_lists_alike_on_both_backends(engine):
    # Three phrases are each in two lists, and one arc is in a third kind.
    assert lrgen.Parser(lrg('S : "a" "b" ;'), "chart").run("a b").stats.memory == 7 * (12 + 16)
    rng = random.Random(5)
    for _, grammar in random_grammars(rng, 10, lexicon=True):
        inputs = sentences(rng, grammar, 5)[-5:]
        for strategy, name in [*(("chart", name) for name in FILTERS), ("earley", None)]:
            native, python = (
                list(map(lrgen.Parser(grammar, strategy, backend, filter=name).run, inputs))
                for backend in ("native", "python")
            )
            assert [result.stats for result in native] == [result.stats for result in python]


@pytest.mark.parametrize("strategy", STRATEGIES)
@pytest.mark.parametrize("symbol", ['"x"', "X"])
def test_a_rule_of_5000_symbols_is_packed(backend, strategy, symbol):
    grammar = lrg(f'S : "a" {f"{symbol} " * 4999}; X : "x" ;')
    forest = lrgen.Parser(grammar, strategy, backend).forest("a" + " x" * 4999)
    assert (forest.count(), len(forest.best().children)) == (1, 5000)


@pytest.mark.parametrize("strategy", STRATEGIES)
class TestAsUnderGlr:
    def same(self, grammar, strategy, backend, *inputs, **options):
        ours, glr = (lrgen.Parser(grammar, s, backend, **options) for s in (strategy, "glr"))
        results = [(ours.run(text), glr.run(text)) for text in inputs]
        for found, expected in results:
            assert list(map(str, found.errors)) == list(map(str, expected.errors))
            assert list(found.forest or ()) == list(expected.forest or ())
        return [not found.errors for found, _ in results]

    def test_the_scanner_offers_its_next_match(self, strategy, backend):
        grammar = lrg('S : "if" T | T ">>" N ; T : N | N "<" T ">" ; N = /[a-z]+/ ;')
        inputs = ("if a<b<c>>", "if if", "a<if> >> b", "if a<b>>", "if a<b<if>> ?")
        assert self.same(grammar, strategy, backend, *inputs) == [True] * 3 + [False] * 2

    def test_every_tokenisation_stops_at_text_that_matches_nothing(self, strategy, backend):
        grammar, inputs = lrg("S : N N ; N = /[a-z]+/ ;"), ("abc", "abc?", "ab ? c", "?")
        accepted = self.same(grammar, strategy, backend, *inputs, every_tokenisation=True)
        assert accepted == [True, False, False, False]

    def test_yaccs_token_0(self, strategy, backend):
        text = "%token EOF 0\n%token A\n%%\ns : A EOF | A A ;"
        grammar = lrgen.Grammar.from_string(text, syntax="yacc")
        inputs = ("A", "A EOF", "A A EOF", "EOF")
        assert self.same(grammar, strategy, backend, *inputs) == [True, True, True, False]

    def test_indentation(self, strategy, backend):
        grammar = lrg(
            "%indent NEWLINE INDENT DEDENT\n"
            'S : L+ ; L : N NEWLINE | "if" N ":" NEWLINE INDENT S DEDENT ;'
            "N = /[a-z]+/ ; NEWLINE = /\\n/ ;"
        )
        inputs = ("if a:\n  b\n  if if:\n    c\nd", "if a:\n   b\n c", "if a:\nb")
        assert self.same(grammar, strategy, backend, *inputs) == [True, False, False]

    def test_recovery(self, strategy, backend):
        grammar = lrgen.load_grammar("json")
        assert self.same(grammar, strategy, backend, "[1 2, [3,]", recover=True) == [False]

    def test_a_saved_table_and_skipped_text(self, strategy, backend):
        table = lrgen.build_table(lrgen.load_grammar("json"))
        tree = lrgen.Parser(table, strategy, backend, keep_skipped=True).parse(" [1 , 2] ")
        assert "".join(token.text for token in tree.tokens()) == " [1 , 2] "

    def test_actions_and_push(self, strategy, backend):
        grammar = lrg('S : S "x" -> more | "x" -> one ;')
        actions = {"more": lambda count, *_: count + 1, "one": lambda *_: 1}
        parser = lrgen.Parser(grammar, strategy, backend, actions=actions)
        pushed = parser.push()
        pushed.feed("x")
        pushed.feed("x")
        assert (parser.parse("x x x"), pushed.finish()) == (3, 2)


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_the_parser_does_not_trace_glr_instead(strategy):
    with pytest.raises(lrgen.Error, match=strategy):
        trace_of(lrgen.Parser(lrgen.load_grammar("json"), strategy, "python"), "1")
