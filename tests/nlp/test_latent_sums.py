"""The arithmetic of latent grammars, against sums over every tree and every choice of states."""

import math
import random
from collections import Counter
from itertools import product

import numpy as np
import pytest
from support.paths import SAMPLES

from lrgen import native
from lrgen.nlp.finisher.latent import decoding, inside_outside
from lrgen.nlp.finisher.latent.binarising import BinaryTreebank
from lrgen.nlp.finisher.latent.split_merge import Smoothing, SplitMerge
from lrgen.nlp.finisher.viterbi import NAT, NO_CUT
from lrgen.nlp.treebank import read_treebanks

# Symbols 0 and 1 are tags, 2 is a phrase, and 3 is the goal.
LEAVES = [(0, -1, -1), (1, -1, -1)]
RULES = [*LEAVES, (2, 0, -1), (2, 2, 1), (2, 2, 2), (2, 1, 2), (3, 2, -1), (3, 2, 0)]


@pytest.fixture
def expectations(backend):
    return (native.engine if backend == "native" else inside_outside).expectations


def random_grammar(chance, states):
    """The weight of each rule, by its number and the states of its parent and children."""
    shapes = ([range([*states, 1][symbol]) for symbol in rule] for rule in RULES)
    keys = ((rule, *own) for rule, shape in enumerate(shapes) for own in product(*shape))
    return {key: chance.uniform(0.01, 1) ** 2 for key in keys}


def derivations(words, symbol, start, end):
    """Each tree as (rule, start, end, word or None, left tree or None, right tree or None)."""
    for rule, (parent, left, right) in enumerate(RULES):
        if parent != symbol:
            continue
        if left < 0:
            fits = (at for at, word in enumerate(words) if word[:3] == (start, end, rule))
            yield from ((rule, start, end, at, None, None) for at in fits)
        for middle in [] if left < 0 else [end] if right < 0 else range(start + 1, end):
            seconds = [None] if right < 0 else list(derivations(words, right, middle, end))
            for pair in product(derivations(words, left, start, middle), seconds):
                yield rule, start, end, None, *pair


def nodes(tree):
    """Parents first, and from right to left."""
    return [tree, *nodes(tree[5]), *nodes(tree[4])] if tree else []


def annotations(tree, states):
    """For each way to give the nodes states, the keys of the weights that it uses."""
    found = nodes(tree)
    for choice in product(*(range(states[RULES[node[0]][0]]) for node in found)):
        state = dict(zip(found, choice, strict=True)) | {None: 0}
        yield [(node[0], state[node], state[node[4]], state[node[5]]) for node in found]


def edge_of(node):
    return *node[:4], node[4] and node[4][2]


@pytest.mark.parametrize("seed", range(3))
def test_expected_counts_are_the_sums_over_all_annotated_trees(expectations, seed):
    chance, states = random.Random(seed), [1 + seed, 2, 3 - seed, 1]
    weights = random_grammar(chance, states)
    trees = list(derivations([(at, at + 1, tag) for at in range(3) for tag in (0, 1)], 3, 0, 3))

    def item(node):
        return node[2] - node[1], node[1], RULES[node[0]][0]

    every = [node for tree in trees for node in nodes(tree)]
    number = {key: at for at, key in enumerate(sorted(set(map(item, every))))}
    rows = {
        edge_of(n): [*(number[item(m)] if m else -1 for m in (n, *n[4:])), n[0], 0, -1]
        for n in every
    }
    for row in rows.values():
        row[4] = chance.randint(-200, 200)
    counts, total = Counter(), 0
    for tree in trees:
        factor = math.exp(-sum(rows[edge_of(node)][4] for node in nodes(tree)) / NAT)
        for keys in annotations(tree, states):
            total += (weight := factor * math.prod(map(weights.get, keys)))
            for key in keys:
                counts[key] += weight
    arrays = (np.array(rows, np.int32).ravel() for rows in (sorted(rows.values()), RULES, states))
    likelihood, found, _, _ = expectations(*arrays, np.array([*weights.values()]), False)
    assert likelihood == pytest.approx(math.log(total))
    assert np.frombuffer(found) == pytest.approx([counts[key] / total for key in weights])


@pytest.mark.parametrize("seed", range(12))
def test_the_tree_has_the_greatest_product_of_posteriors(backend, seed):
    chance, all_states = random.Random(seed), [[1] * 4, [2, 1, 1, 1], [1, 2, 1, 1], [1, 1, 2, 1]]
    grammars = [random_grammar(chance, states) for states in all_states]
    spans = [(0, 1), (1, 2), (2, 3), (1, 3)]
    words = [(*span, tag, chance.randint(0, 200)) for span in spans for tag in (0, 1)]
    begins, ends = ([chance.randint(-99, 99) for _ in range(16)] for _ in range(2))
    begins[4 * (1 + seed % 2) + 2] = NO_CUT

    def cost(rule, start, end, word, *_):
        own, symbol = 0 if word is None else words[word][3], RULES[rule][0]
        return own + begins[4 * start + symbol] + ends[4 * end + symbol]

    costs = {tree: sum(cost(*node) for node in nodes(tree)) for tree in derivations(words, 3, 0, 3)}
    scores = {tree: 0 for tree in costs if costs[tree] < NO_CUT // 2}
    for weights, states in zip(grammars[2:], all_states[2:], strict=True):
        masses, total = Counter(), 0
        for tree in scores:
            mass = sum(math.prod(map(weights.get, keys)) for keys in annotations(tree, states))
            total += (mass := mass * math.exp(-costs[tree] / NAT))
            masses.update({edge_of(node): mass for node in nodes(tree)})
        for tree in scores:
            scores[tree] += sum(math.log(masses[edge_of(node)] / total) for node in nodes(tree))
    make = (native.engine if backend == "native" else decoding).ProductParser
    arrays = [np.array([*weights.values()]) for weights in grammars]
    parser = make([n for rule in RULES for n in rule], [0, 1, 2, 3], all_states, arrays)
    path = parser.parse([n for word in words for n in word], begins, ends, 4, 3, (1e-30, 1e-30))
    paths = {tuple(n[0] if n[3] is None else ~n[3] for n in nodes(t)): t for t in scores}
    assert scores[paths[tuple(path)]] > max(scores.values()) - 5 / NAT  # edges are rounded


def test_em_never_lowers_the_likelihood_and_the_twins_agree(engine):
    trees = list(read_treebanks([SAMPLES / "stages.mrg"]))
    bank = BinaryTreebank(trees, lambda token: token.text, lambda phrase: True)
    histories = []
    for twin in native.engine, inside_outside:
        edges = np.array(bank.edges).reshape(-1, 6)
        learner = SplitMerge(edges, np.array(bank.rules), 0, twin.expectations)
        learner.smoothing = Smoothing(0, 0, 0, 0)
        histories.append(history := [])
        for step in range(16):
            if step in (1, 8):
                learner.split()
            learner.fit()
            history.append(learner.log_likelihood)
        assert min(np.diff(history[1:8])) > -1e-6 < min(np.diff(history[8:]))
        assert history[-1] > history[0] + 20
    assert histories[0] == pytest.approx(histories[1])
