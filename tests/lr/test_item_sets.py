"""The lookaheads of every item, and what LALR merged, against Knuth's construction."""

import random

import pytest
from support import oracles
from support.grammars import lrg, random_grammars

import lrgen
from lrgen.base.limits import use_limits
from lrgen.grammar.digraph import members_of
from lrgen.lr.item_sets import ItemSets


def triples(sets, state):
    items = sets.table.automaton.items
    return {
        (items.rule[item], items.dot(item), terminal)
        for item, _, mask in sets.of(state)
        for terminal in members_of(mask)
    }


def in_step(table, transitions):
    """The pairs of the table's state and Knuth's that the same symbols lead to."""
    pairs = [(0, 0)]
    for state, other in pairs:
        for symbol, target in table.automaton.transitions(state).items():
            if (pair := (target, transitions[other][symbol])) not in pairs:
                pairs.append(pair)
    return pairs


def core(state):
    return {(rule, dot) for rule, dot, _ in state}


@pytest.mark.parametrize("precedence", [False, True])
def test_lookaheads_are_knuths_or_their_union(precedence):
    for text, grammar in random_grammars(random.Random(17), 40, precedence=precedence):
        knuth, transitions = oracles.canonical_lr1(grammar)
        lr1, lalr = (ItemSets(lrgen.build_table(grammar, method)) for method in ("lr1", "lalr"))
        originals = dict(in_step(lr1.table, transitions))
        for state, other in originals.items():
            assert triples(lr1, state) == knuth[other], text
        for state, other in in_step(lalr.table, transitions):
            copies = [n for n, copy in enumerate(knuth) if core(copy) == core(knuth[other])]
            assert triples(lalr, state) == set().union(*(knuth[n] for n in copies)), text
            assert lalr.merged[state] == sorted(s for s in originals if originals[s] in copies)


@pytest.mark.parametrize("method", ["lalr", "ielr", "lr1"])
def test_complete_items_have_the_tables_lookaheads_and_those_that_precedence_took(method):
    for text, grammar in random_grammars(random.Random(4), 60, precedence=True):
        table = lrgen.build_table(grammar, method)
        sets, automaton = ItemSets(table), table.automaton
        for state in table.states:
            for index in automaton.reductions.indices(state):
                rule, mask = automaton.reductions.values[index], table.lookaheads[index]
                for ruling in table.rulings_of(state):
                    mask |= (ruling.rule == rule) << ruling.terminal
                assert sets.lookaheads(state, automaton.items.last(rule)) == mask, text


def test_merged_states_are_unknown_past_the_limit():
    table = lrgen.build_table(lrg('s : c c ; c : "c" c | "d" ;'))
    for states, is_known in (9, False), (10, True):
        with use_limits(lrgen.Limits(states=states)):
            assert (ItemSets(table).merged is not None) == is_known
