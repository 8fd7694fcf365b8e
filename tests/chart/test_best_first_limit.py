"""Best-first search is refused after fewer attempts on a long input, where each costs more."""

import pytest

import lrgen
from lrgen.chart.best_first import _BestFirst

PAIRS = lrgen.Grammar.from_string("S -> S S [0.4] | 'a' [0.6]", "pcfg")


def parser_of(nodes, backend, grammar=PAIRS):
    return lrgen.Parser(
        grammar, backend=backend, best_first=True, limits=lrgen.Limits(forest_nodes=nodes)
    )


def test_on_thousands_of_words_an_attempt_counts_as_a_node(monkeypatch):
    attempts, offer = [], _BestFirst._offer
    monkeypatch.setattr(_BestFirst, "_offer", lambda *given: attempts.append(offer(*given)))
    with pytest.raises(lrgen.LimitError, match="too-many-forest-nodes"):
        parser_of(150_000, "python").parse(["a"] * 2000)
    assert 20_000 < len(attempts) <= 150_000


@pytest.mark.parametrize(("words", "steps"), [(100, 17), (2000, 47)])
def test_both_backends_count_the_same(backend, words, steps):
    """One rule of n words makes n words, n - 1 arcs and a phrase."""
    grammar = lrgen.Grammar.from_string(
        f"S -> {' '.join(f'{chr(34)}w{n}{chr(34)}' for n in range(words))}", "nltk"
    )
    text, nodes = [f"w{n}" for n in range(words)], -(-2 * words * steps // 16)
    assert parser_of(nodes, backend, grammar).parse(text).symbol == "S"
    with pytest.raises(lrgen.LimitError):
        parser_of(nodes - 1, backend, grammar).parse(text)
