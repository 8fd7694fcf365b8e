"""On random overlapping tokens: LR against a slow lexer, and the strategies against each other."""

import pickle
from itertools import islice

import pytest
from support.slow_lexer import Verdict, slow_parse
from support.token_sets import FEATURES, random_languages, random_text

from lrgen import Parser, Tree
from lrgen.lexing import feed
from lrgen.parsing.tracing import trace_of

pytestmark = pytest.mark.filterwarnings("ignore::lrgen.ConflictWarning")

MOST_TREES = 40
SETUPS = [
    *({"strategy": name} for name in ("auto", "lr", "glr", "shift-first", "chart", "earley")),
    {"every_tokenisation": True},
    {"strategy": "earley", "every_tokenisation": True},
    {"strategy": "lr", "recover": True},
    {"strategy": "glr", "recover": True},
    {"strategy": "glr", "keep_skipped": True},
]


def texts_of(rng, language, number=12, most=6):
    return sorted({random_text(rng, language, most) for _ in range(number)})


def leaves(tree):
    return [(token.symbol, token.start, token.end) for token in tree.tokens()]


def described(tree):
    nodes = [(node.start, node.end) for node in tree.walk()]
    return tree.sexpr(), tuple(leaves(tree)), tuple(nodes)


def shape(tree):
    return tree.sexpr(), tuple(leaves(tree))


def observed(result):
    errors = [(str(error), error.offset, error.expected) for error in result.errors]
    if (forest := result.forest) is None:
        return errors, result.stats
    trees = [forest.best(), *islice(forest, 3)]
    return errors, result.stats, result.strategy, forest.count(), [*map(described, trees)]


@pytest.mark.parametrize("features", [(), *zip(FEATURES), FEATURES], ids="+".join)
def test_lr_agrees_with_the_slow_lexer(backend, features):
    verdicts = []
    for language, source, grammar, rng in random_languages("lr", 120, features):
        parser = Parser(grammar, "lr", backend)
        for text in () if parser.table.has_conflicts else texts_of(rng, language):
            result = parser.run(text)
            if result.error:
                found = Verdict(None, result.error.offset)
            else:
                found = Verdict(leaves(result.forest.best()))
            expected = slow_parse(language, text, lambda name: grammar.ids.get(name, -1))  # noqa: B023
            assert found == expected, f"{source}{text!r}"
            verdicts.append(result.error is None)
    assert min(verdicts.count(True), verdicts.count(False)) > 50


def check_backends(grammar, texts, setup):
    parsers = [Parser(grammar, backend=backend, **setup) for backend in ("python", "native")]
    for text in texts:
        python, native = (observed(parser.run(text)) for parser in parsers)
        assert python == native, (text, setup)


@pytest.mark.parametrize("setup", SETUPS, ids=lambda setup: "-".join(map(str, setup.items())))
@pytest.mark.parametrize("characters_per_state", [0, feed.CHARACTERS_PER_STATE])
def test_the_backends_agree(engine, setup, characters_per_state, monkeypatch):
    monkeypatch.setattr(feed, "CHARACTERS_PER_STATE", characters_per_state)
    for language, source, grammar, rng in random_languages(f"{setup}{characters_per_state}", 25):
        print(source)
        check_backends(grammar, texts_of(rng, language, 6), setup)


def check_strategies(grammar, texts, backend):
    """Gives the number of texts on which the stacks of GLR read different tokens."""
    lr, glr = (Parser(grammar, name, backend) for name in ("lr", "glr"))
    others = [Parser(grammar, name, backend) for name in ("auto", "shift-first", "chart", "earley")]
    every = [Parser(grammar, name, backend, every_tokenisation=True) for name in ("glr", "earley")]
    forks = 0
    for text in texts:
        first, general = lr.run(text), glr.run(text)
        wide, charted = (parser.run(text).forest for parser in every)
        assert (wide and wide.count()) == (charted and charted.count()), ("every", text)
        if (forest := general.forest) is None:
            assert first.error, ("only LR accepts", text)
            assert general.error.offset >= first.error.offset, ("offset", text)
            assert all(parser.run(text).error for parser in others), ("GLR refuses", text)
            continue
        assert first.error or first.forest.best() in forest, ("LR's tree", text)
        for parser in others:
            assert parser.run(text).forest, (parser.strategy, text)
        trees = list(islice(forest, MOST_TREES))
        assert len(set(map(shape, trees))) == min(forest.count(), MOST_TREES), ("distinct", text)
        assert wide, ("not among every", text)
        assert all(tree in forest and tree in wide for tree in trees), ("in", text)
        if wide.count() <= MOST_TREES:
            assert {*map(described, trees)} <= {*map(described, wide)}, ("among every", text)
            assert sorted(map(shape, wide)) == sorted(map(shape, charted)), ("charted", text)
        forks += len({tuple(leaf[1:] for leaf in leaves(tree)) for tree in trees}) > 1
    return forks


def test_each_strategy_finds_what_the_narrower_ones_do(backend):
    forks = 0
    for language, source, grammar, rng in random_languages("strategies", 150):
        print(source)
        forks += check_strategies(grammar, texts_of(rng, language, 8), backend)
    assert forks > 5


def check_forest(grammar, text, backend):
    parser = Parser(grammar, "glr", backend)
    if (forest := parser.run(text).forest) is None:
        assert trace_of(parser, text).error.offset == parser.run(text).error.offset, ("trace", text)
        return
    trees = list(islice(forest, MOST_TREES))
    best = forest.best()
    assert described(parser.parse(text)) == described(best), ("parse", text)
    assert [(t.start, t.end) for t in parser.tokenize(text)] is not None
    copy = pickle.loads(pickle.dumps(forest))
    assert [*map(described, islice(copy, MOST_TREES))] == [*map(described, trees)], ("pickle", text)
    assert described(copy.best()) == described(best), ("pickled best", text)
    assert described(pickle.loads(pickle.dumps(best))) == described(best), ("pickled tree", text)
    assert shape(trace_of(parser, text).forest.best()) == shape(best), ("trace", text)
    for tree in trees:
        for node in tree.walk():
            own = [leaf for leaf in node.tokens()] if isinstance(node, Tree) else []
            assert not own or (node.start, node.end) == (own[0].start, own[-1].end), ("span", text)
    kept = Parser(grammar, "glr", backend, keep_skipped=True).forest(text)
    assert kept.count() == forest.count(), ("kept count", text)
    for tree in islice(kept, MOST_TREES):
        assert "".join(token.text for token in tree.tokens()) == text, ("kept", text)

    def has_its_words(reading):
        for child in reading.children:
            joined = "".join(child.words)
            assert text[child.start : child.end].startswith(joined[:1]), ("words", text)
            assert text[child.start : child.end].endswith(joined[-1:]), ("words", text)
        return True

    same = forest.filter(has_its_words)
    assert same.count() == forest.count(), ("filter", text)
    assert leaves(same.best()) == leaves(best), ("filter best", text)

    class Rebuild:
        s = x = y = staticmethod(lambda *children: [leaf for c in children for leaf in listed(c)])

    def listed(child):
        return child if isinstance(child, list) else [(child.symbol, child.start, child.end)]

    assert parser.parse(text, actions=Rebuild()) == leaves(best), ("actions", text)
