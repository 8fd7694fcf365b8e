"""On random overlapping tokens: LR against a slow lexer, and the strategies against each other."""

import pickle
import re
from itertools import islice

import pytest
from support.slow_lexer import EOF, MORE, SKIP, Verdict, slow_parse
from support.token_sets import FEATURES, random_languages, random_text

from lrgen import Parser, Tree
from lrgen.lexing import feed
from lrgen.parsing.tracing import trace_of

pytestmark = pytest.mark.filterwarnings("ignore::lrgen.ConflictWarning")

MOST_TREES = 40
LR_FEATURES = [feature for feature in FEATURES if feature != "forks"]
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


def observed(result):
    errors = [(str(error), error.offset, error.expected) for error in result.errors]
    if (forest := result.forest) is None:
        return errors, result.stats
    trees = [forest.best(), *islice(forest, 3)]
    return errors, result.stats, result.strategy, forest.count(), [*map(described, trees)]


@pytest.mark.parametrize("features", [(), *zip(LR_FEATURES), LR_FEATURES], ids="+".join)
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
            expected = slow_parse(language, text, grammar.ids)
            if language.noskip and None not in (found.error, expected.error):
                # A lookahead set can allow a gap that the rules do not. The error is then after it.
                assert found.error >= expected.error, f"{source}{text!r}"
                expected = found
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


def skips_by_context(language, tree, text):
    """Whether a token matches in a gap, or skipped text at a token. Context chose between them,
    and `every_tokenisation` takes the better match regardless."""
    taken = {at for token in tree.tokens() for at in range(token.start, token.end)}
    gaps, starts = set(range(len(text))) - taken, {token.start for token in tree.tokens()}
    return any(
        re.compile(re.escape(entry.text) if entry.is_literal else entry.text).match(text, at)
        for mode in language.modes.values()
        for entry in mode
        for at in (starts if entry.name in (SKIP, MORE) else gaps)
    )


def check_strategies(language, grammar, texts, backend):
    """Gives the number of texts on which the stacks of GLR read different tokens."""
    lr, glr = (Parser(grammar, name, backend) for name in ("lr", "glr"))
    others = [Parser(grammar, name, backend) for name in ("auto", "shift-first", "chart", "earley")]
    every = [Parser(grammar, name, backend, every_tokenisation=True) for name in ("glr", "earley")]
    forks = 0
    for text in texts:
        first, general = lr.run(text), glr.run(text)
        wide, charted = (parser.run(text).forest for parser in every)
        if EOF not in grammar.ids:  # a chart supplies it only once
            assert (wide and wide.count()) == (charted and charted.count()), text
        if (forest := general.forest) is None:
            assert first.error, text
            assert general.error.offset >= first.error.offset, text
            for parser in others:
                error = parser.run(text).error
                assert error is None or error.offset >= general.error.offset, text
            continue
        assert first.error or first.forest.best() in forest, text
        assert all(parser.run(text).forest for parser in others), text
        trees = list(islice(forest, MOST_TREES))
        assert len(set(map(described, trees))) == min(forest.count(), MOST_TREES), text
        assert all(tree in forest for tree in trees), text
        plain = [tree for tree in trees if not skips_by_context(language, tree, text)]
        assert all(wide and tree in wide for tree in plain), text
        if plain and wide.count() <= MOST_TREES:
            assert {*map(described, plain)} <= {*map(described, wide)}, text
        forks += len({tuple(leaf[1:] for leaf in leaves(tree)) for tree in trees}) > 1
    return forks


@pytest.mark.parametrize("features", [None, ["forks"], ["forks", "modes"]], ids=str)
def test_each_strategy_finds_what_the_narrower_ones_do(backend, features):
    forks = 0
    for language, source, grammar, rng in random_languages("strategies", 60, features):
        print(source)
        forks += check_strategies(language, grammar, texts_of(rng, language, 8), backend)
    assert forks or not features


class Leaves:
    """Actions that list the tokens."""

    def s(self, *children):
        lists = (c if isinstance(c, list) else [(c.symbol, c.start, c.end)] for c in children)
        return [leaf for part in lists for leaf in part]

    x = y = s


def check_forest(parser, keeper, text):
    result, trace = parser.run(text), trace_of(parser, text)
    if (forest := result.forest) is None:
        assert trace.error is None or trace.error.offset >= result.error.offset, text
        return
    trees, best = list(islice(forest, MOST_TREES)), forest.best()
    assert described(parser.parse(text)) == described(best), text
    assert parser.parse(text, actions=Leaves()) == leaves(best), text
    assert best in trace.forest, text
    copy = pickle.loads(pickle.dumps(forest))
    assert [*map(described, islice(copy, MOST_TREES))] == [*map(described, trees)], text
    for same in copy.best(), pickle.loads(pickle.dumps(best)):
        assert described(same) == described(best), text
    for node in (node for tree in trees for node in tree.walk() if isinstance(node, Tree)):
        if own := leaves(node):
            assert (node.start, node.end) == (own[0][1], own[-1][2]), text
    kept = keeper.forest(text)
    assert kept.count() == forest.count(), text
    for tree in islice(kept, MOST_TREES):
        assert "".join(token.text for token in tree.tokens()) == text

    def has_its_words(reading):
        for child in reading.children:
            pattern = ".*".join(map(re.escape, child.words))
            assert re.fullmatch(pattern, text[child.start : child.end]), text
        return True

    filtered = forest.filter(has_its_words)
    assert (filtered.count(), leaves(filtered.best())) == (forest.count(), leaves(best)), text


@pytest.mark.parametrize("features", [["forks"], ["forks", "modes", "eof"]], ids=str)
def test_a_forest_of_several_tokenisations_serves_as_any_other(backend, features):
    for language, source, grammar, rng in random_languages("forests", 50, features):
        print(source)
        parser, keeper = (Parser(grammar, "glr", backend, keep_skipped=k) for k in (False, True))
        for text in texts_of(rng, language, 5):
            check_forest(parser, keeper, text)
