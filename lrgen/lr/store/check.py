"""The proof that a loaded automaton is one of its grammar's.

The runtimes trust that a reduction finds its right side on the stack and a goto under it. That
holds if each state has just the transitions and reductions that the closure of its kernel calls
for, but for the shifts that precedence took. Closures are too slow to list, so the proof counts:
each item in a successor's kernel comes from the closure, and there are as many as it has.

Lookaheads are not checked. Wrong ones change what is accepted, and may make reductions go round,
but so may a cyclic grammar, and every runtime watches for that.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from functools import cache, reduce
from operator import or_

from lrgen.base.io.json_file import Value
from lrgen.grammar.digraph import digraph, mask_of, members_of
from lrgen.lr.automaton import Automaton
from lrgen.lr.items import COMPLETE, Item
from lrgen.lr.precedence import Ruling
from lrgen.lr.rows import int_array


def check_automaton(automaton: Automaton, rulings: Iterable[Ruling], states: Value) -> None:
    """Raise `Damaged`, naming one of the `states`, unless the automaton is sound."""
    items = automaton.items
    useful = {rule.number for rule in items.analysis.useful_rules}
    states.require(len(automaton), "have no start")
    begun, continued = [], []
    for entry, kernel in zip(states, automaton.kernels, strict=True):
        entry.require(useful.issuperset(items.rule[i] for i in kernel), "has a useless rule")
        begun.append(mask_of(items.lhs(i) for i in kernel if items.rule[i] and items.dot(i) == 1))
        continued.append({i - 1 for i in kernel if items.rule[i] == 0 or items.dot(i) > 1})
    continuing = {state for state, earlier in enumerate(continued) if earlier}
    sizes = list(map(len, automaton.kernels))
    predicts = _predictions(automaton)
    empty = [[items.rule[i] for i in row if items.after[i] == COMPLETE] for row in items.starting]
    solid = [len(row) - len(others) for row, others in zip(items.starting, empty, strict=True)]
    unshifted = defaultdict[int, set[int]](set)
    for ruling in rulings:
        if ruling.winner != "shift":
            unshifted[ruling.state].add(ruling.terminal)

    @cache
    def survey(row: bytes) -> tuple[int, list[Item], int]:
        """The predictions and the kernel items that a row of targets needs, and its items."""
        targets = int_array(row)
        return (
            reduce(or_, filter(None, map(begun.__getitem__, targets)), 0),
            [item for target in continuing.intersection(targets) for item in continued[target]],
            sum(map(sizes.__getitem__, targets)),
        )

    @cache
    def rules_predicted(predicted: int) -> tuple[list[int], int]:
        """The empty rules of these nonterminals, and the number of their other rules."""
        symbols = list(members_of(predicted))
        return [r for s in symbols for r in empty[s]], sum(map(solid.__getitem__, symbols))

    for state, entry in enumerate(states):
        kernel, shifts = automaton.kernels[state], automaton.shift_targets(state)
        wanted = [items.after[item] for item in kernel if items.after[item] != COMPLETE]
        predicted = reduce(or_, map(predicts.__getitem__, set(wanted)), 0)
        empty_rules, missing = rules_predicted(predicted)
        missing += len(wanted)
        sound = True
        for row in shifts, automaton.successors[state][len(shifts) :]:
            needed, earlier, count = survey(row.tobytes())
            sound &= not needed & ~predicted and set(kernel).issuperset(earlier)
            missing -= count
        if removed := unshifted.get(state):
            sound &= removed.isdisjoint(automaton.access[target] for target in shifts)
            missing -= sum(items.after[item] in removed for item in items.closure(kernel))
        complete = [items.rule[item] for item in kernel if items.after[item] == COMPLETE]
        reductions = sorted(rule for rule in complete + empty_rules if rule)
        sound &= not missing and list(automaton.reductions[state]) == reductions
        entry.require(sound, "has actions that do not follow from its kernel")
    _check_reached(automaton, states)


def _predictions(automaton: Automaton) -> list[int]:
    """For each symbol, the mask of the nonterminals that an item before it predicts."""
    items, terminals = automaton.items, automaton.items.grammar.terminal_count
    firsts = [{items.after[item] for item in row} - {COMPLETE} for row in items.starting]
    return digraph(firsts, ((symbol >= terminals) << symbol for symbol in range(len(firsts))))


def _check_reached(automaton: Automaton, states: Value) -> None:
    reached, todo = {0}, [0]
    while todo and len(reached) < len(automaton):
        todo += (new := set(automaton.successors[todo.pop()]) - reached)
        reached |= new
    for state, entry in enumerate(states if len(reached) < len(automaton) else ()):
        entry.require(state in reached, "cannot be reached from the start")
