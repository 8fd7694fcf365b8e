"""Every table method and runtime against the oracles, on seeded random grammars."""

import itertools
import math
import random

import pytest
from support import oracles
from support.grammars import count, random_grammars, sentences

import lrgen
from lrgen.parsing.tracing import trace_of

SEEDS = range(4)


def cases(seed, grammars, **options):
    rng = random.Random(seed)
    for text, grammar in random_grammars(rng, grammars, lexicon=seed % 2, **options):
        yield text, grammar, rng.choice(["lr0", "slr", "lalr", "lalr"]), sentences(rng, grammar, 10)


@pytest.mark.parametrize("seed", SEEDS)
def test_glr_counts_what_brute_force_counts(backend, seed):
    seen = set()
    for text, grammar, method, inputs in cases(seed, 60):
        parser = lrgen.Parser(grammar, "glr", backend, method=method)
        for words in inputs:
            expected = oracles.count_trees(grammar, words)
            assert count(parser, words) == expected, (text, method, words)
            seen.add(expected)
    assert seen > {0, 1, 2, math.inf}


@pytest.mark.parametrize("seed", SEEDS)
def test_with_precedence_glr_counts_the_runs_of_the_table(backend, seed):
    narrowed = 0
    for text, grammar, method, inputs in cases(seed, 80, precedence=True):
        parser = lrgen.Parser(grammar, "glr", backend, method=method)
        for words in inputs if parser.table.rulings else ():
            if (expected := oracles.count_runs(parser.table, words, 2000)) is not None:
                assert count(parser, words) == expected, (text, method, words)
                narrowed += expected < oracles.count_trees(grammar, words)
    assert narrowed > 10


@pytest.mark.parametrize("seed", SEEDS)
def test_forests_list_each_tree_once_and_infinite_ones_by_size(backend, seed):
    for text, grammar, method, inputs in cases(seed, 30):
        parser = lrgen.Parser(grammar, "glr", backend, method=method)
        for words in inputs:
            if (forest := parser.run(words).forest) is None:
                continue
            listed = [(len(list(t.walk())), t.sexpr()) for t in itertools.islice(forest, 12)]
            whole = len(listed) == forest.count()
            assert len(set(listed)) == len(listed) == min(12, forest.count())
            assert listed[0][0] == min(listed)[0]
            if whole or forest.count() == math.inf:
                size = min(max(listed)[0] - (not whole), 14)
                expected = oracles.trees_up_to(grammar, words, size)
                assert sorted(t for t in listed if t[0] <= size) == expected, (text, words)


@pytest.mark.parametrize("precedence", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_shift_first_accepts_what_glr_does_with_a_tree_of_its_forest(backend, seed, precedence):
    for text, grammar, method, inputs in cases(seed, 30, precedence=precedence):
        glr = lrgen.Parser(grammar, "glr", backend, method=method)
        for resolver, words in itertools.product(("low", "high"), inputs):
            found = lrgen.Parser(glr.table, backend=backend, resolver=resolver).run(words)
            expected = glr.run(words)
            if expected.forest:
                assert found.forest.best() in expected.forest, (text, method, words)
            else:
                assert str(found.error) == str(expected.error), (text, method, words)


@pytest.mark.parametrize("seed", SEEDS)
def test_lr_gives_a_tree_of_the_forest_and_rejects_no_sentence_without_warning(backend, seed):
    for text, grammar, method, inputs in cases(seed, 60, precedence=seed > 1):
        glr = lrgen.Parser(grammar, "glr", backend, method=method)
        for words in inputs:
            found, expected = lrgen.Parser(glr.table, "lr", backend).run(words), glr.run(words)
            if found.forest:
                assert found.forest.best() in expected.forest, (text, words)
            if not found.warnings:
                assert bool(found.forest) == (count(glr, words) == 1), (text, words)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_expected_tokens_are_exactly_those_that_take_the_parse_further(backend, strategy, seed):
    for text, grammar, method, inputs in cases(2 * seed, 15, precedence=seed > 1):
        parser = lrgen.Parser(grammar, strategy, backend, method=method)
        for words in inputs[:8]:
            error = parser.run([*words, "?"]).error
            prefix = words[: error.offset // 2]
            further = {
                name
                for name in grammar.names[1 : grammar.terminal_count]
                if parser.run([*prefix, name[1], "?"]).error.offset > error.offset
            }
            at_end = {"$"} if parser.run(prefix).forest else set()
            assert set(error.expected) == further | at_end, (text, method, words)


def observed(result):
    trees = itertools.islice(result.forest or (), 3)
    places = [[(n.symbol, n.start, n.end) for n in tree.walk()] for tree in trees]
    return places, str(result.error), result.warnings, result.stats


@pytest.mark.parametrize("seed", SEEDS)
def test_the_backends_agree_on_tables_trees_errors_and_statistics(engine, seed):
    setups = [("lr", None), ("glr", None), ("shift-first", "low"), ("shift-first", "high")]
    for text, grammar, method, inputs in cases(seed, 15, precedence=seed > 1):
        one, other = (lrgen.build_table(grammar, method, backend=b) for b in ("native", "python"))
        assert one.automaton.successors == other.automaton.successors
        assert (one.lookaheads, one.rulings) == (other.lookaheads, other.rulings)
        for strategy, resolver in setups:
            ours = lrgen.Parser(one, strategy, "native", resolver=resolver)
            reference = lrgen.Parser(other, strategy, "python", resolver=resolver)
            for words in inputs:
                assert observed(ours.run(words)) == observed(reference.run(words)), (text, words)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_traced_run_ends_as_an_untraced_one(backend, strategy, seed):
    for text, grammar, method, inputs in cases(seed, 8, precedence=seed > 1):
        parser = lrgen.Parser(grammar, strategy, backend, method=method)
        for words in inputs:
            trace = trace_of(parser, words)
            assert trace.steps[-1].action == ("error" if trace.error else "accept")
            assert str(trace.error) == str(parser.run(words).error), (text, words)
            assert (trace.forest.count() if trace.forest else 0) == count(parser, words)


@pytest.mark.parametrize("seed", SEEDS)
def test_lalr_lookaheads_are_those_of_canonical_lr1_merged_by_core(backend, seed):
    for text, grammar in random_grammars(random.Random(seed), 50):
        merged = {}
        for state in oracles.canonical_lr1(grammar)[0]:
            core = frozenset((rule, dot) for rule, dot, _ in state if dot or not rule)
            ends = {(r, t) for r, dot, t in state if r and dot == len(grammar.rules[r].rhs)}
            merged.setdefault(core, set()).update(ends)
        table = lrgen.build_table(grammar, backend=backend)
        items = table.automaton.items
        ours = {
            frozenset((items.rule[i], items.dot(i)) for i in table.automaton.kernels[state]): {
                (rule, t) for t in grammar.terminals for rule in table.options(state, t)[1]
            }
            for state in table.states
        }
        assert ours == merged, text
