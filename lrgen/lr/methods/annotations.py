"""The annotations of IELR(1): how each state's lookaheads bear on the conflicts of LALR(1).

An annotation starts in the state of a conflict and is carried back through its predecessors, for
as long as their lookaheads can change the outcome. `native/engine/lr/methods/annotations.hpp` is
the twin.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.automaton import Automaton, StateId
from lrgen.lr.items import Item
from lrgen.lr.methods.budget import Budget
from lrgen.lr.methods.isocores import Slot, Sources
from lrgen.lr.methods.lalr import Follows
from lrgen.lr.precedence import Winner, judge, token_precedence

ALWAYS: Slot = -1
"""In place of a slot: the reduction has the terminal whatever the kernel's lookaheads."""

Dominant: TypeAlias = int
NO_ACTION, SHIFT, ERROR, REDUCE = range(4)


class Inadequacy(NamedTuple):
    """A cell of the LALR(1) table with several actions, before precedence."""

    terminal: SymbolId
    shifts: bool
    rules: tuple[RuleId, ...]
    winners: tuple[Winner | None, ...]
    """For each rule, what precedence says between it and the shift."""

    def dominant(self, present: Iterable[int]) -> Dominant:
        """The action that wins if only some of the rules are present. Their indices ascend.

        This is the paper's dominant contribution, refined for GLR, which takes every action left.
        Once a rule has beaten the shift, later rules that would have lost to it stay. So the
        outcome also tells how many such rules come before the one that beats the shift.
        If two sets of rules have the same outcome, so does their union. That lets states merge.
        """
        shifts, first, beaten = self.shifts, None, 0
        for index in present:
            winner = self.winners[index] if shifts else None
            if winner == "error":
                return ERROR
            if winner == "reduce":
                shifts, beaten = False, self.winners[:index].count("shift")
            if winner != "shift" and first is None:
                first = index
        if shifts:
            return SHIFT
        return NO_ACTION if first is None else REDUCE + first + beaten * len(self.rules)

    def always_shifts(self) -> bool:
        return self.shifts and "reduce" not in self.winners and "error" not in self.winners


class Annotation(NamedTuple):
    inadequacy: Inadequacy
    contributions: tuple[tuple[int, Slot], ...]
    """Sorted pairs of a rule's index and a slot whose lookaheads pass the terminal to it."""

    def dominant(self, masks: tuple[int, ...]) -> Dominant:
        terminal = self.inadequacy.terminal
        return self.inadequacy.dominant(
            i for i, slot in self.contributions if slot == ALWAYS or masks[slot] >> terminal & 1
        )

    def is_split_stable(self) -> bool:
        """Whether the outcome is the same whatever the lookaheads."""
        always = {index for index, slot in self.contributions if slot == ALWAYS}
        dominant = self.inadequacy.dominant(sorted(always))
        return all(
            self.inadequacy.dominant(sorted(always | {index})) == dominant
            for index in {index for index, _ in self.contributions} - always
        )


def inadequacies(
    lr0: Automaton, follows: Follows, state: StateId, by_precedence: bool
) -> Iterator[Inadequacy]:
    grammar = lr0.items.grammar
    masks = {rule: follows.of_item(state, lr0.items.last(rule)) for rule in lr0.reductions[state]}
    shifts = lr0.shifts(state) if masks else 0
    seen, twice = shifts, 0
    for mask in masks.values():
        twice |= seen & mask
        seen |= mask
    for terminal in members_of(twice):
        rules = tuple(rule for rule, mask in masks.items() if mask >> terminal & 1)
        token = token_precedence(grammar, terminal) if by_precedence else None
        winners = tuple(judge(grammar.rules[rule].precedence, token) for rule in rules)
        yield Inadequacy(terminal, bool(shifts >> terminal & 1), rules, winners)


def annotate(
    lr0: Automaton, follows: Follows, sources: Sources, by_precedence: bool, budget: Budget
) -> list[list[Annotation]]:
    """For each LR(0) state, its annotations."""
    leaders = follows.graph.leaders
    predecessors: list[list[StateId]] = [[] for _ in range(len(lr0))]
    for state, row in enumerate(lr0.successors):
        for target in row:
            predecessors[target].append(state)
    found: list[dict[Annotation, None]] = [{} for _ in range(len(lr0))]
    todo: list[tuple[StateId, Annotation]] = []

    def add(state: StateId, inadequacy: Inadequacy, items: list[tuple[int, Item]]) -> None:
        """Annotate a state, given for each rule's index the items that pass it lookaheads."""
        terminal = inadequacy.terminal
        pairs: set[tuple[int, Slot]] = set()
        for index, item in items:
            if item == ALWAYS or (source := sources.of_item(state, item))[0] >> terminal & 1:
                pairs.add((index, ALWAYS))
                continue
            for slot in source[1]:
                if follows.of_item(state, leaders[state][slot]) >> terminal & 1:
                    pairs.add((index, slot))
        budget.spend(len(items) + len(pairs))
        needed = (p for p in pairs if p[1] == ALWAYS or (p[0], ALWAYS) not in pairs)
        annotation = Annotation(inadequacy, tuple(sorted(needed)))
        if annotation not in found[state] and not annotation.is_split_stable():
            found[state][annotation] = None
            todo.append((state, annotation))

    for state in range(len(lr0)):
        for inadequacy in inadequacies(lr0, follows, state, by_precedence):
            if not inadequacy.always_shifts():
                add(state, inadequacy, list(enumerate(map(lr0.items.last, inadequacy.rules))))
    for state, (inadequacy, contributions) in todo:
        items = [(i, ALWAYS if s == ALWAYS else leaders[state][s] - 1) for i, s in contributions]
        for predecessor in predecessors[state]:
            add(predecessor, inadequacy, items)
    return [list(annotations) for annotations in found]
