"""Filters and scores, against the same done to each listed tree."""

import math
import pickle
import random
import re
from itertools import islice

import pytest

import lrgen
from lrgen.base.io.text import read_source
from lrgen.resolvers.attachment import AttachmentModel, read_cases
from lrgen.trees.forest import rewriting
from tests.support.grammars import catalan, lrg, random_grammars, sentences

SUM = lrg('e : e "+" e | "n" ;')


def forest_of(grammar, text, **options):
    return lrgen.Parser(grammar, strategy="glr", **options).forest(text)


def phrases(tree):
    return [node for node in tree.walk() if isinstance(node, lrgen.Tree)]


def key(tree):
    return tuple((node.rule, len(list(node.tokens()))) for node in phrases(tree))


def last_head(child):
    if isinstance(child, lrgen.Tree):
        return child.children[-1].head if child.children else None
    return None if isinstance(child, lrgen.Token) else child.last_head


def arbitrary(seed, heads):
    """A number from 0 to 7 for a reading or a tree. What it asks depends on earlier answers."""

    def number(reading):
        spans = [(c.symbol, c.start < c.end and (c.start, c.end)) for c in reading.children]
        rng = random.Random(repr((seed, reading.rule, reading.symbol, spans)))
        for child in reading.children if heads else ():
            for ask in rng.sample([lambda c: c.head, last_head], rng.randint(0, 2)):
                word = ask(child)
                rng.seed(repr((rng.random(), word and (word.symbol, word.start))))
        return rng.randrange(8)

    return number


def marked(rng, match):
    symbols = match[0].split()
    if symbols != ["%empty"]:
        at = rng.randrange(len(symbols))
        symbols[at] = "^" + symbols[at]
    return " ".join(["", *symbols, rng.choice(["", "%dprec 1", "%dprec 2"]), ""])


def random_forests(seed):
    rng = random.Random(seed)
    for text, _ in random_grammars(rng, 60, lexicon=seed == 0, precedence=seed == 1):
        text = re.sub(r"(?<=[:|]) [^|;\n=]*(?=[|;].*\n)", lambda m: marked(rng, m), text)
        parser = lrgen.Parser(grammar := lrg(text), strategy="glr")
        for sentence in sentences(rng, grammar, 5):
            if (forest := parser.run(sentence).forest) and forest.ambiguous:
                yield forest


@pytest.mark.parametrize("heads", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_filters_and_scores_agree_with_the_listed_trees(seed, heads):
    finite = [forest for forest in random_forests(seed) if forest.count() <= 60]
    assert len(finite) > 10
    for index, forest in enumerate(finite):
        first, second = arbitrary(index, heads), arbitrary(-1, heads)
        trees = list(forest)
        best = forest.best(score=first)
        assert best in forest
        assert sum(map(first, phrases(best))) == max(sum(map(first, phrases(t))) for t in trees)
        for keep in (first, second):
            wanted = [tree for tree in trees if all(map(keep, phrases(tree)))]
            forest = forest.filter(keep)
            assert sorted(map(key, forest or ())) == sorted(map(key, wanted))
            if not wanted:
                assert forest is None
                break
            assert (forest.count(), forest.ambiguous) == (len(wanted), len(wanted) > 1)
            assert [tree for tree in trees if tree in forest] == [t for t in trees if t in wanted]
            trees = wanted


@pytest.mark.parametrize("seed", range(3))
def test_ties_go_to_the_default_preferences_however_phrases_are_split(seed):
    number = arbitrary(seed, heads=True)
    for forest in islice(random_forests(seed), 50):
        assert key(forest.best(score=lambda r: 0 * number(r))) == key(forest.best())
        assert key(forest.filter(lambda r: number(r) + 1).best()) == key(forest.best())


def test_a_filtered_cyclic_forest_has_the_trees_that_pass():
    number = arbitrary(0, heads=True)
    cyclic = [forest for forest in random_forests(2) if forest.count() == math.inf][:30]
    assert len(cyclic) > 10
    for forest in cyclic:
        kept = forest.filter(number)
        trees = list(islice(kept or (), 10))
        assert len(set(map(key, trees))) == len(trees)
        assert all(tree in forest and all(map(number, phrases(tree))) for tree in trees)
        assert all(t in kept for t in islice(forest, 10) if all(map(number, phrases(t))))


def test_only_a_cycle_that_gains_has_no_best_tree():
    forest = forest_of(lrg('s : t | "a" ; t : s ;'), "a")
    assert forest.best(score=lambda r: {1: 0.1, 2: 5, 3: -0.1}[r.rule]).sexpr() == "(s a)"
    assert forest.filter(lambda r: r.rule != 3).count() == 1
    assert forest.filter(lambda r: r.rule != 2) is None
    with pytest.raises(lrgen.UsageError, match="cycle gains score"):
        forest.best(score=lambda r: 1)


def test_a_huge_forest_is_filtered_without_listing_it(backend):
    forest = forest_of(SUM, "+".join("n" * 31), backend=backend)
    assert forest.filter(lambda r: r.head).count() == catalan(30)
    left = forest.filter(lambda r: r.children[-1].words == ["n"])
    assert pickle.loads(pickle.dumps(left))[0] == forest.best(score=lambda r: -r.start)
    assert left.count() == 1


def test_a_deep_tree_needs_no_recursion():
    forest = forest_of(lrg('s : s "a" | "a" ;'), "a " * 5000)
    assert forest.filter(lambda r: r.head).best(score=lambda r: r.head.end) == forest.best()


@pytest.mark.parametrize("method", ["filter", "best"])
@pytest.mark.parametrize("error", [KeyError("mine"), StopIteration("mine")])
def test_an_exception_in_a_callback_reaches_the_caller(method, error):
    def callback(reading):
        raise error

    with pytest.raises(type(error)) as caught:
        getattr(forest_of(SUM, "n+n"), method)(callback)
    assert caught.value is error


@pytest.mark.parametrize("value", [None, "1", math.nan, -math.inf])
def test_a_score_must_be_a_finite_number(value):
    with pytest.raises(lrgen.UsageError, match="finite number"):
        forest_of(SUM, "n+n").best(score=lambda r: value)


def test_too_many_readings_are_an_error(monkeypatch):
    monkeypatch.setattr(rewriting, "MOST_STEPS", 100)
    with pytest.raises(lrgen.LimitError):
        forest_of(SUM, "+".join("n" * 20)).filter(bool)


def test_the_attachment_model_gives_glr_the_trees_of_shift_first(corpus):
    training, devset = (
        read_cases(read_source(corpus / "ppattach" / name)) for name in ("training", "devset")
    )
    model, grammar = AttachmentModel.train(training), lrgen.load_grammar("pp-attachment")
    glr = lrgen.Parser(grammar, strategy="glr", tagged=True)
    shift_first = lrgen.Parser(grammar, resolver=model, tagged=True)
    right = 0
    for verb, noun, preposition, object_, to_noun in devset:
        text = f"I/n {verb}/v {noun}/n {preposition}/prep {object_}/n"
        tree = glr.forest(text).best(score=model.score)
        assert tree == shift_first.parse(text)
        right += (tree.children[0].symbol == "NP") == to_noun
    assert right / len(devset) >= 0.835
