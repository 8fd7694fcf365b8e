"""Canonical LR(1) against Knuth's construction, and IELR(1) against canonical LR(1)."""

import collections
import random

import pytest
from support import oracles
from support.grammars import count, lrg, random_grammars, sentences

import lrgen


def contextual_text(rng, precedence):
    """Phrases that look alike, used in several contexts: this is what LALR merges wrongly."""

    def some(symbols, *lengths):
        return " ".join(rng.choices(symbols, k=rng.choice(lengths))) or "%empty"

    a, b, c, d = terminals = [f'"{t}"' for t in "abcd"]
    ranked = rng.sample(terminals, rng.randint(2, 4)) if precedence else []
    kinds = ["left", "left", "right", "nonassoc", "precedence"]
    lines = [f"%{rng.choice(kinds)} {terminal}" for terminal in ranked]
    contexts = (
        f"{rng.choice([a, b, d])} {rng.choice('ABC')} {rng.choice([a, b, c, '', 'D', f'D {a}'])}"
        for _ in range(rng.randint(3, 7))
    )
    lines.append(f"S : {' | '.join(dict.fromkeys(' '.join(x.split()) for x in contexts))} ;")
    stem = some([a, c, "D"], 1, 1, 2)
    for name in "ABC":
        sides = [stem if rng.random() < 0.7 else f"{stem} {some([a, b, *'ABCD'], 1)}"]
        sides += (f"{stem} {some([a, b, c, *'ABCD'], 1, 2)}" for _ in range(rng.randint(0, 1)))
        sides += (some([a, c, *"ABCDS"], 0, 1, 2) for _ in range(rng.random() < 0.3))
        marked = (
            f"{side} %prec {rng.choice(ranked)}" if ranked and rng.random() < 0.6 else side
            for side in dict.fromkeys(sides)
        )
        lines.append(f"{name} : {' | '.join(marked)} ;")
    lines.append(f"D : {' | '.join(dict.fromkeys(some([a, b, c], 0, 1) for _ in range(2)))} ;")
    return "\n".join(lines) + "\n"


def grammars(seed, number, precedence):
    rng = random.Random(seed)
    yield from random_grammars(rng, number // 3, precedence=precedence)
    while number:
        text = contextual_text(rng, precedence)
        try:
            grammar = lrg(text)
        except lrgen.GrammarError:  # its start symbol derives nothing
            continue
        number -= 1
        yield text, grammar


def in_step(ours, theirs):
    """The pairs of states that the same symbols lead to. `theirs` gives a state's transitions."""
    pairs = [(0, 0)]
    for state, other in pairs:
        targets = theirs(other)
        for symbol, target in ours.automaton.transitions(state).items():
            if symbol in targets and (target, targets[symbol]) not in pairs:
                pairs.append((target, targets[symbol]))
    return pairs


def actions(table, state, terminal):
    """What stands in a cell, the action that an LR parser takes first."""
    target, rules = table.options(state, terminal)
    return ["shift"] * (target is not None) + list(rules)


def faults(table, canonical):
    """The ways in which a table's decisions differ from those of the canonical one."""
    found, real = set(), collections.defaultdict(set)
    for state, other in in_step(table, canonical.automaton.transitions):
        for terminal in table.grammar.terminals:
            ours, theirs = actions(table, state, terminal), actions(canonical, other, terminal)
            real[state, terminal].update((theirs[0], rival) for rival in theirs[1:])
            proposed = canonical.cell(other, terminal).actions if ours != theirs else ()
            lost = {action.number for action in proposed if action.kind == "reduce"} - set(theirs)
            if proposed and ours[:1] != theirs[:1]:
                merged = "mutated" if len(proposed) > 1 else "mysterious"
                found.add(merged if ours[1:] else "invasive")
            if set(theirs) - set(ours) or lost & set(ours):
                found.add("other trees")
    for (state, terminal), pairs in real.items():
        ours = actions(table, state, terminal)
        if any((ours[0], rival) not in pairs for rival in ours[1:]):
            found.add("false conflict")
    return found


@pytest.mark.parametrize("precedence", [False, True])
def test_lr1_is_knuths_automaton(backend, precedence):
    for text, grammar in grammars(1, 90, precedence):
        table = lrgen.build_table(grammar, "lr1", backend=backend, ignore_precedence=True)
        states, transitions = oracles.canonical_lr1(grammar)
        pairs = in_step(table, transitions.__getitem__)
        assert len(pairs) == len(states) == len(table.states), text
        for state, other in pairs:
            assert table.automaton.transitions(state).keys() == transitions[other].keys(), text
            complete = {(r, t) for r, d, t in states[other] if r and d == len(grammar.rules[r].rhs)}
            assert complete == {
                (r, t) for t in grammar.terminals for r in table.options(state, t)[1]
            }, text


@pytest.mark.parametrize("precedence", ["none", "applied", "ignored"])
def test_ielr_decides_as_lr1_does_where_lalr_does_not(precedence):
    options = {"ignore_precedence": precedence == "ignored"}
    of_lalr = collections.Counter()
    for text, grammar in grammars(2, 400, precedence != "none"):
        lalr, ielr, lr1 = (
            lrgen.build_table(grammar, m, **options) for m in ("lalr", "ielr", "lr1")
        )
        assert not faults(ielr, lr1), text
        assert len(ielr.states) <= len(lr1.states), text
        of_lalr.update(wrong := faults(lalr, lr1))
        if precedence != "applied":
            assert bool(wrong) == (len(ielr.states) > len(lalr.states)), text
    kinds = {"mysterious", "mutated"} | ({"invasive"} if precedence == "applied" else set())
    assert all(of_lalr[kind] >= 2 for kind in kinds), of_lalr


def test_with_precedence_glr_finds_the_same_trees_by_ielr_as_by_lr1():
    rng, lalr_differs = random.Random(3), 0
    for text, grammar in grammars(3, 200, True):
        parsers = [lrgen.Parser(grammar, "glr", method=m) for m in ("lalr", "ielr", "lr1")]
        for words in sentences(rng, grammar, 20):
            lalr, ielr, lr1 = (count(parser, words) for parser in parsers)
            assert ielr == lr1, (text, words)
            lalr_differs += lalr != lr1
            if 0 < lr1 < 20:
                ours, theirs = ({tree.sexpr() for tree in p.forest(words)} for p in parsers[1:])
                assert ours == theirs, (text, words)
    assert lalr_differs > 10


@pytest.mark.parametrize("method", ["ielr", "lr1"])
def test_both_backends_number_the_states_alike(engine, method):
    for text, grammar in grammars(4, 400, True):
        ours, twin = (lrgen.build_table(grammar, method, backend=b) for b in ("python", "native"))
        assert ours.automaton.kernels == twin.automaton.kernels, text
        assert ours.automaton.successors == twin.automaton.successors, text
        assert (ours.lookaheads, ours.rulings) == (twin.lookaheads, twin.rulings), text
