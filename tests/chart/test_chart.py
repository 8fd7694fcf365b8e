"""The four chart modes and Earley's parser."""

import random

import pytest
from support import oracles
from support.grammars import count, random_grammars, sentences

import lrgen

MODES = [("chart", name) for name in ("none", "lc", "la", "lc-la")] + [("earley", None)]


@pytest.mark.parametrize("seed", range(2))
def test_every_mode_gives_the_oracles_count_and_glrs_tree_and_error(backend, seed):
    rng = random.Random(seed)
    for text, grammar in random_grammars(rng, 30, lexicon=seed):
        glr = lrgen.Parser(grammar, "glr", backend)
        parsers = [lrgen.Parser(grammar, s, backend, filter=name) for s, name in MODES]
        for words in sentences(rng, grammar, 8):
            trees, expected = oracles.count_trees(grammar, words), glr.run(words)
            for parser in parsers:
                assert count(parser, words) == trees, (text, words)
                result = parser.run(words)
                assert str(result.error) == str(expected.error), (text, words)
                assert not trees or result.forest.best() == expected.forest.best(), (text, words)


def test_the_backends_make_the_same_arcs_and_the_filters_only_save_some(engine):
    rng = random.Random(9)
    for _, grammar in random_grammars(rng, 20):
        for words in sentences(rng, grammar, 5)[-5:]:
            native, python = (
                [
                    lrgen.Parser(grammar, s, b, filter=name).run(words).stats.arcs
                    for s, name in MODES
                ]
                for b in ("native", "python")
            )
            none, lc, la, both, _ = native
            assert native == python
            assert both <= min(lc, la) <= max(lc, la) <= none


@pytest.mark.parametrize("name", ["atis", "commandtalk"])
def test_every_mode_gives_the_published_counts(corpus, engine, name):
    grammar = lrgen.load_grammar(corpus / "nltk" / f"{name}.cfg")
    lines = (corpus / "nltk" / f"{name}_sentences.txt").read_text("latin-1").splitlines()
    pairs = [line.split(":", 1) for line in lines if line[:1].isdigit()]
    for strategy, mode in MODES:
        parser = lrgen.Parser(grammar, strategy, filter=mode)
        assert [count(parser, text) for _, text in pairs] == [int(trees) for trees, _ in pairs]


def test_a_long_left_recursive_list_gives_the_tree_of_lr(backend):
    grammar, text = (
        lrgen.load_grammar("json"),
        str(list(range(20_000 if backend == "native" else 3000))),
    )
    expected = lrgen.Parser(grammar, "lr", backend).parse(text)
    assert lrgen.Parser(grammar, "chart", backend).parse(text) == expected
