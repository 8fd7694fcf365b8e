"""Weighted grammars and lattices, against closed forms, enumeration and NLTK."""

import math
import pickle
import random
import re
from itertools import islice

import pytest
from support.paths import SAMPLES

import lrgen
from benchmarks.rows.treebank import plain_pcfg, tags_of, treebank
from lrgen import Grammar, Parser

SAMPLE = SAMPLES / "lattice-v1.json"
WAYS = [{"strategy": "glr"}, {"strategy": "chart"}, {"strategy": "earley"}]


def pcfg(text):
    return Grammar.from_string(text, "pcfg")


def close(value):
    return pytest.approx(value, rel=1e-9, abs=0)


def product(grammar, tree):
    phrases = (node for node in tree.walk() if isinstance(node, lrgen.Tree))
    return math.prod(grammar.rules[node.rule].weight for node in phrases)


def random_pcfg(rng):
    """The weights of a symbol sum to less than 1, and often tie."""
    symbols = ["S", "A", "B", "'a'", "'b'"]
    while True:
        rules = (
            f"{lhs} -> {' '.join(rng.choices(symbols, k=rng.randrange(4)))}"
            f" [{rng.choice([0.1, 0.3, 0.3])}]"
            for lhs in "SSSAAABB"
        )
        try:
            return pcfg("\n".join(rules))
        except lrgen.GrammarError:
            pass


@pytest.mark.parametrize("way", [{}, *WAYS, {"best_first": True}])
def test_pitfall_29_an_empty_rule_has_its_probability(way, backend):
    grammar = pcfg("Top -> 'k' End [1.0]\nEnd -> 'z' [0.75] | [0.25]")
    forest = Parser(grammar, backend=backend, **way).forest("k")
    assert (forest.count(), forest.best().probability, forest.inside()) == (1, 0.25, 0.25)


def test_pitfall_27_a_written_grammar_loads_unchanged():
    quotes = pcfg(r"""W -> 'o\'clock' [0.5] | 'a\\' '"\'' W [0.5] | [1e-30]""")
    assert Parser(quotes).parse("o'clock").probability == 0.5
    assert pcfg(quotes.to_text()) == quotes
    ebnf = Grammar.from_string('s : ("a" | t)+ t* ; t : "b" t_ ; t_ : "c" ;')
    once = Grammar.from_string(ebnf.to_text(), "nltk")
    assert (len(once.symbols), len(once.rules)) == (len(ebnf.symbols), len(ebnf.rules))
    assert Grammar.from_string(once.to_text(), "nltk") == once
    assert Parser(once).forest("a b c b c").count() == 3


@pytest.mark.parametrize("weight", ["[-0.1]", "[1.5]", "[0.3.4]", "[1e999]"])
def test_a_bad_weight_is_placed(weight):
    for text, syntax in ((f"S -> 'a' {weight}", "pcfg"), (f"S :  'a' {weight};", "lrg")):
        with pytest.raises(lrgen.GrammarError) as caught:
            Grammar.from_string(text, syntax)
        assert [(d.code, d.span.column) for d in caught.value.diagnostics] == [("bad-weight", 10)]


def test_sums_and_duplicates_are_warned_of():
    grammar = pcfg("S -> 'a' [0.2] | 'a' [0.5]")
    assert [note.code for note in grammar.notes] == ["duplicate-rule", "weight-sum"]
    assert Parser(grammar).parse("a").probability == 0.5


def test_weights_survive_ebnf_table_files_and_pickling(tmp_path, backend):
    text = '%collapse s\ns : a [0.5] | b [0.25]; a : "x"+ "y"? [0.1]; b : "x" "x" [0.8] -> two;'
    lrgen.build_table(Grammar.from_string(text)).save(tmp_path / "t.json")
    forest = Parser(lrgen.load_table(tmp_path / "t.json"), backend=backend).forest("xx")
    assert [(t.symbol, t.probability) for t in forest.k_best()] == [
        ("two", close(0.2)),
        ("a", close(0.05)),
    ]
    assert pickle.loads(pickle.dumps(forest.best())).probability == close(0.2)
    assert forest.filter(lambda reading: reading.symbol != "two").inside() == close(0.05)


@pytest.mark.parametrize("seed", range(40))
def test_random_grammars_agree_with_enumeration(seed, backend):
    rng = random.Random(seed)
    grammar = random_pcfg(rng)
    parsers = [Parser(grammar, backend=backend, **way) for way in WAYS]
    quickest = Parser(grammar, backend=backend, best_first=True)
    for words in (rng.choices("ab", k=length) for length in (0, 1, 1, 2, 2, 3, 3, 4, 5)):
        forests = [parser.run(words).forest for parser in parsers]
        if forests[0] is None:
            assert quickest.run(words).error.expected == parsers[2].run(words).error.expected
            continue
        listed = sorted((product(grammar, t) for t in islice(forests[0], 60)), reverse=True)
        assert quickest.parse(words) == forests[2].best()
        for forest in forests:
            trees = list(forest.k_best(60))
            found = [tree.probability for tree in trees]
            assert len(set(trees)) == len(listed)
            assert trees[0] == forest.best() == forest[0]
            assert found == close(sorted((product(grammar, t) for t in trees), reverse=True))
            assert forest.inside() == close(forests[0].inside())
            if forest.count() <= 60:
                assert (found, forest.inside()) == (close(listed), close(sum(listed)))
            else:
                assert all(a >= b * (1 - 1e-9) for a, b in zip(found, listed, strict=True))
                assert sum(found) * (1 - 1e-9) <= forest.inside() <= 1


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("text", "words", "inside"),
    [
        ("S -> A [0.9999] | 'k' [0.0001]\nA -> S [1]", "k", 1),
        ("S -> S S [0.6] | [0.4]", "", 2 / 3),
        ("S -> S S [0.5] | [0.5]", "", 1),
        ("S -> S S [0.25] | [0.5] | 'k' [0.25]", "k", 0.25 / math.sqrt(0.5)),
        ("S -> 'k' [0]", "k", 0),
    ],
)
def test_cyclic_sums_converge(text, words, inside, way, backend):
    assert Parser(pcfg(text), backend=backend, **way).forest(words).inside() == close(inside)


@pytest.mark.parametrize(
    ("text", "words"), [("S -> S [1] | 'k' [1]", "k"), ("S -> S S [0.6] | [0.6]", "")]
)
def test_a_sum_that_diverges_is_an_error(text, words, backend):
    with pytest.raises(lrgen.UsageError, match="infinite"):
        Parser(pcfg(text), backend=backend).forest(words).inside()


@pytest.mark.parametrize("way", [{}, {"best_first": True}])
@pytest.mark.parametrize("rule", ["S 'k'", "'k' S"])
def test_a_long_input_does_not_underflow(rule, way, backend):
    forest = Parser(pcfg(f"S -> {rule} [0.5] | 'k' [0.5]"), backend=backend, **way).forest(
        "k " * 3000
    )
    logs = [forest.log_inside(), *(tree.log_probability for tree in forest.k_best(2))]
    assert logs == close([3000 * math.log(0.5)] * 2)


@pytest.mark.parametrize("way", [{}, *WAYS[1:], {"best_first": True}])
def test_the_frozen_lattice_weighs_its_paths(way, backend):
    parser = Parser(lrgen.load_grammar("pp-attachment"), backend=backend, **way)
    forest = parser.forest(lrgen.load_lattice(SAMPLE))
    found = [
        (" ".join(t.text for t in tree.tokens()), tree.probability) for tree in forest.k_best()
    ]
    paths = {"I saw a man": 0.42, "I saw Amman": 0.28, "eye saw a man": 0.18, "eye saw Amman": 0.12}
    expected = list(paths.items())[: 1 if "best_first" in way else 4]
    assert found == [(words, close(weight)) for words, weight in expected]
    assert forest.inside() == close(sum(weight for _, weight in expected))


def test_a_filter_sees_the_words_of_one_path_through_a_lattice():
    forest = Parser(lrgen.load_grammar("pp-attachment")).forest(lrgen.load_lattice(SAMPLE))
    seen = set()
    forest.filter(lambda reading: seen.update(" ".join(c.words) for c in reading.children) or True)
    paths = ["I saw a man", "I saw Amman", "eye saw a man", "eye saw Amman"]
    assert {"I", "eye", "a", "man"} <= seen
    assert all(words and any(words in path for path in paths) for words in seen)


def lattice(*edges):
    return {"edges": [dict(zip(("from", "to", "word", "weight"), e, strict=False)) for e in edges]}


@pytest.mark.parametrize("seed", range(25))
def test_a_lattice_is_the_sum_of_its_paths(seed, backend):
    rng = random.Random(seed)
    grammar = random_pcfg(rng)
    pairs = [(0, 1), (1, 2), (2, 3), *(sorted(rng.sample(range(4), 2)) for _ in range(5))]
    edges = [(*pair, rng.choice("aabbz"), rng.random()) for pair in pairs]
    paths = [(0, [], 1)]
    for at, words, weight in paths:
        paths += [(to, [*words, w], weight * p) for start, to, w, p in edges if start == at]
    plain = Parser(grammar, "glr", backend)
    runs = [(plain.run(words).forest, weight) for at, words, weight in paths if at == 3]
    parsed = [(forest, weight) for forest, weight in runs if forest is not None]
    for way in (*WAYS[1:], {"best_first": True}):
        forest = Parser(grammar, backend=backend, **way).run(lattice(*edges)).forest
        assert (forest is not None) == bool(parsed)
        if parsed:
            assert forest.best().probability == close(
                max(f.best().probability * w for f, w in parsed)
            )
        if parsed and "strategy" in way:
            assert forest.inside() == close(sum(f.inside() * w for f, w in parsed))


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        (lattice((0, 1, "a"), (1, 2, "a"), (2, 1, "a")), "edges[2] closes a cycle: 1 → 2 → 1"),
        (lattice((0, 0, "a")), "edges[0] closes a cycle: 0 → 0"),
        (lattice((0, 1, "a"), (0, 2, "a")), "no edge leaves 1 (edges[0]) or 2 (edges[1])"),
        (lattice((0, 2, "a"), (1, 2, "a")), "no edge leads to 0 (edges[0]) or 1 (edges[1])"),
        *((lattice((0, 1, "a", w)), "edges[0].weight is not") for w in (-1, math.nan, "1", True)),
        (lattice((0, 1)), "edges[0].word is missing"),
        ({"edges": [{"from": 0, "to": 1, "word": "a", "terminal": "q"}]}, "edges[0].terminal"),
        ({"edges": [{"from": 0, "to": 1, "word": "a", "wieght": 1}]}, "'wieght'"),
    ],
)
def test_a_bad_lattice_is_placed(given, complaint):
    with pytest.raises(lrgen.UsageError, match=re.escape(complaint)):
        Parser(pcfg("S -> 'a' [1]")).parse(given)


def test_best_trees_of_a_treebank_grammar_are_as_probable_as_nltks(corpus, engine):
    nltk = pytest.importorskip("nltk")
    trees = treebank(corpus / "masc" / "train")
    text = plain_pcfg(trees)
    parser, peer = Parser(pcfg(text)), nltk.ViterbiParser(nltk.PCFG.fromstring(text), max_time=None)
    assert parser.strategy == "chart"
    sentences = list(map(tags_of, trees))
    for tags in [tags for tags in sentences if len(tags) == 5][:3]:
        assert parser.parse(tags).probability == close(next(peer.parse(tags)).prob())
    for tags in [tags for tags in sentences if len(tags) == 14][:30]:
        assert parser.parse(tags) == parser.forest(tags).best()
