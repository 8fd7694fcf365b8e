"""Shift-first parsing: Lee and Hwang, "Shift-first Strategy for Resolving Conflicts in the LR
Parsing".

At a shift/reduce conflict the parser shifts, and tags the new cell with the reductions that it
passed over (a *δ-shift*). A reduction's result inherits the tag of its leftmost symbol. A
reduction with a tag on any other symbol is *impure*: it competes with the postponed reductions, and
now that the phrase to the right is complete, a resolver can choose. If a postponed reduction wins,
the cells above it go back to the input as finished subtrees, and are *pseudo-parsed* from there.

Beyond the paper: a chosen reduction is remembered on the input, so that a further decision can
interrupt it, and a dead end backs up to the latest untried option. `handover.py` says what happens
when that stops paying. `native/engine/runtime/shift_first/parser.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lrgen.grammar.model import END, NO_SYMBOL, RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import ACCEPT, Table
from lrgen.runtime.lr import usable_categories
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.shift_first.decisions import Kind, Option, Ranker
from lrgen.runtime.shift_first.guide import NOT_VIABLE
from lrgen.runtime.shift_first.pilot import Pilot
from lrgen.runtime.shift_first.replay import table_allows
from lrgen.runtime.stacks import Frame, Piece, Tag
from lrgen.runtime.steps import Listener, Step, StepKind
from lrgen.trees.arena import NO_NODE, RULE, Node, add_tree_node, children_of, end_of, start_of
from lrgen.trees.tokens import TokenList

STEPS_PER_TOKEN = 100
SPARE_STEPS = 2000
SPARE_BACKUPS = 24


class SearchBudget(NamedTuple):
    steps: int
    backups: int
    fruitless_backups: int
    """In a row, without getting further into the input."""


def search_budget(tokens: TokenList) -> SearchBudget:
    """GLR can take cubic time, so a search that makes progress may back up more on a long input."""
    length = len(tokens)
    steps = SPARE_STEPS + STEPS_PER_TOKEN * length
    return SearchBudget(steps, SPARE_BACKUPS + length**2 // 8, SPARE_BACKUPS + 4 * length)


class ChoicePoint(NamedTuple):
    """A configuration to back up to, and the options still untried there."""

    stack: Frame
    front: Piece
    kind: Kind
    options: Sequence[Option]
    tag: Tag | None = None
    """If the choice is a δ-shift's, its tag."""


class ShiftFirstRun:
    def __init__(
        self, table: Table, tokens: TokenList, rank: Ranker, listener: Listener | None
    ) -> None:
        self.table, self.tokens, self.rank, self.listener = table, tokens, rank, listener
        self.rules = table.grammar.rules
        self.records: list[int] = []
        self.outcome = Outcome(self.records)
        self.stats = self.outcome.stats
        self.terminals = list(tokens.kinds)  # with each category filled in as it is chosen
        self.stack = Frame()
        self.front = self.read(0)
        self.choices: list[ChoicePoint] = []
        self.furthest = -1  # of the dead ends
        self.fruitful_backups = 0  # those made before that one was reached
        self.is_exhausted = False
        """Whether the search has tried every option."""
        self.pilot: Pilot | None = None

    def search(self, budget: SearchBudget) -> None:
        """Go on until there is a tree, no option is left, or a budget is spent."""
        outcome, stats = self.outcome, self.stats
        while not outcome.accepted:
            backups = min(budget.backups, self.fruitful_backups + budget.fruitless_backups)
            if self.is_exhausted or stats.steps > budget.steps or stats.backups > backups:
                return
            self.is_exhausted = not self.step() and not self.back_up()
        # Precedence can forbid in one state what it allowed in the state that built a subtree.
        in_doubt = self.table.rulings and stats.pseudo_shifts
        if in_doubt and not table_allows(self.table, self.records, outcome.root, self.terminals, 0):
            outcome.root = NO_NODE

    def follow(self, pilot: Pilot) -> bool:
        """Search again from the start, where the pilot allows. Say whether there is a tree."""
        top, cause = self.stack, "veto" if self.pilot else "forest"
        self.pilot, self.stack, self.front, self.choices = pilot, Frame(), self.read(0), []
        self.report("hand-over", top, cause=cause, terminal=None)
        while not self.outcome.accepted:
            is_pruned = not pilot.lets_on(self.stack, self.front)
            if is_pruned or not self.step():
                pilot.meet_dead_end()
                if pilot.gives_up or not self.back_up(is_pruned):
                    return False
        return True

    def read(self, position: int) -> Piece:
        return Piece(max(self.tokens.kinds[position], NO_SYMBOL), ~position, position + 1)

    def step(self) -> bool:
        """Take one action, or say that this is a dead end."""
        state, front = self.stack.state, self.front
        if front.symbol == NO_SYMBOL:
            return self.choose_category()
        terminal = self.terminals[self.stack.end]
        target, rules = self.table.options(state, terminal)
        if front.remembered in rules:
            assert front.remembered is not None
            return self.reduce(front.remembered)
        if target is not None and front.node >= 0:
            target = self.table.goto(state, front.symbol)
            if target is None and not self.table.grammar.symbols[front.symbol].strong:
                self.split()
                return True
        if len(rules) + (target is not None) > 1:
            self.outcome.meet(state, terminal, self.stack.end)
        if target == ACCEPT:
            if self.stack.guide_state == NOT_VIABLE:
                return False
            self.outcome.root = self.stack.node
        elif target is not None:
            self.shift(target, rules)
        elif len(rules) == 1:
            return self.reduce(rules[0])
        else:
            return bool(rules) and self.decide("reduce/reduce", self.options(rules))
        return True

    def choose_category(self) -> bool:
        state, position = self.stack.state, self.stack.end
        usable = usable_categories(self.table, state, self.tokens.categories(position))
        options = [Option(terminal=terminal) for terminal in usable]
        if len(options) > 1:
            self.outcome.meet(state, ~usable[0], position)
            return self.decide("shift/shift", options)
        if options:
            self.take("shift/shift", options[0])
        return bool(options)

    def shift(self, target: StateId, postponed: tuple[RuleId, ...]) -> None:
        """Shift a token or pseudo-shift a subtree. With reductions to postpone, it is a δ-shift."""
        top, front = self.stack, self.front
        tag = Tag(postponed) if postponed else None
        if tag:
            self.choices.append(
                ChoicePoint(top, front, "reduce/reduce", self.options(postponed), tag)
            )
        self.stack = Frame(target, front.symbol, front.node, front.end, top, tag)
        if self.pilot:
            self.pilot.mark_shift(self.stack, self.records)
        self.front = front.rest or self.read(front.end)
        self.stats.shifts += 1
        self.stats.nodes += 1
        self.stats.delta_shifts += tag is not None
        self.stats.pseudo_shifts += front.node >= 0
        if self.listener:
            action: StepKind = (
                "delta-shift" if tag else "pseudo-shift" if front.node >= 0 else "shift"
            )
            self.report(action, top, target=target, passed_over=postponed)

    def reduce(self, rule: RuleId) -> bool:
        """Make a pure reduction, or decide between an impure one and those that it would bury."""
        tags = self.tags_in_handle(rule)
        if not tags:
            self.make_reduction(rule, pure=True)
            return True
        options = [Option(rule)]
        for depth, tag in tags:
            options += self.options(tag.rules, depth)
        return self.decide("shift/reduce", options)

    def tags_in_handle(self, rule: RuleId) -> list[tuple[int, Tag]]:
        """The tags of all the handle's cells but the leftmost, each with its depth."""
        cells = zip(range(1, len(self.rules[rule].rhs)), self.stack.downwards(), strict=False)
        return [(depth, frame.tag) for depth, frame in cells if frame.tag]

    def make_reduction(self, rule: RuleId, pure: bool) -> None:
        top = self.stack
        below, handle = top.pop(len(self.rules[rule].rhs))
        node = add_tree_node(self.records, rule, below.end, top.end, [f.node for f in handle])
        self.stack = top.reduced(self.table, self.rules[rule], node)
        if self.pilot:
            self.pilot.mark_reduction(self.stack, top, rule)
        if remembered := self.front.remembered == rule:
            self.front = replace(self.front, remembered=None)
        self.stats.reductions += 1
        self.stats.nodes += 1
        if self.listener:
            target = self.stack.state
            self.report("reduce", top, rule=rule, target=target, pure=pure, remembered=remembered)

    def options(self, rules: Iterable[RuleId], depth: int = 0) -> list[Option]:
        """Reductions in Shieber's order: the longest first, then the earliest.

        Those with a `%dprec` then change places among themselves, the highest first.
        """
        if self.table.grammar.policy.lr_defaults:
            return [Option(rule, depth) for rule in rules]
        order = sorted((self.rules[rule] for rule in rules), key=lambda rule: -len(rule.rhs))
        ranked = iter(sorted((rule for rule in order if rule.dprec), key=lambda rule: -rule.dprec))
        return [Option((next(ranked) if rule.dprec else rule).number, depth) for rule in order]

    def decide(self, kind: Kind, options: list[Option]) -> bool:
        choice = ChoicePoint(self.stack, self.front, kind, self.ranked(self.stack, kind, options))
        return self.try_from("decide", choice, self.first_to_try(choice))

    def ranked(self, stack: Frame, kind: Kind, options: list[Option]) -> Sequence[Option]:
        """In the resolver's order, with what it vetoes last. A veto of a postponed reduction goes
        on its tag instead, for backing up there."""
        self.stats.decisions += 1
        terminal = NO_SYMBOL if kind == "shift/shift" else self.terminals[stack.end]
        ranked = self.rank(kind, options, stack, terminal, self.records)
        if len(ranked) == len(options):
            return ranked
        vetoed = [option for option in options if option not in ranked]
        for option in vetoed:
            if option.depth and (tag := stack.pop(option.depth - 1)[0].tag):
                tag.vetoed |= {option.rule}
        return [*ranked, *(option._replace(vetoed=True) for option in vetoed if not option.depth)]

    def back_up(self, is_pruned: bool = False) -> bool:
        """Go back to the latest untried option, if there is one."""
        if self.stack.end > self.furthest:
            self.furthest, self.fruitful_backups = self.stack.end, self.stats.backups
        while self.choices:
            choice = self.choices.pop()
            if choice.tag:
                choice = self.instead_of_shifting(choice, choice.tag)
            if (first := self.first_to_try(choice)) < len(choice.options):
                self.report("dead-end", self.stack, cause="forest" if is_pruned else None)
                self.stats.backups += 1
                self.stack, self.front = choice.stack, choice.front
                return self.try_from("back-up", choice, first)
        return False

    def instead_of_shifting(self, choice: ChoicePoint, tag: Tag) -> ChoicePoint:
        """A δ-shift has failed. If it postponed several reductions, the resolver decides."""
        options = [option for option in choice.options if option.rule not in tag.vetoed]
        vetoed = [o._replace(vetoed=True) for o in choice.options if o.rule in tag.vetoed]
        if len(options) > 1 and self.first_to_try(choice._replace(options=options)) < len(options):
            options = list(self.ranked(choice.stack, choice.kind, options))
        return choice._replace(options=options + vetoed)

    def first_to_try(self, choice: ChoicePoint) -> int:
        """The index of the first option that neither a veto nor the pilot rules out."""
        stack, front, kind, options, _ = choice
        for index, option in enumerate(options):
            if self.pilot.admits(stack, front, kind, option) if self.pilot else not option.vetoed:
                return index
        return len(options)

    def try_from(self, action: StepKind, choice: ChoicePoint, first: int) -> bool:
        kind, options = choice.kind, choice.options[first:]
        if len(options) > 1:
            self.choices.append(ChoicePoint(self.stack, self.front, kind, options[1:]))
        if self.listener:
            shown = (*options[:1], *(option for option in options[1:] if not option.vetoed))
            ruled_out = tuple(option for option in choice.options[:first] if not option.vetoed)
            self.report(action, self.stack, kind=kind, options=shown, ruled_out=ruled_out)
        if options:
            self.take(kind, options[0])
        return bool(options)

    def take(self, kind: Kind, option: Option) -> None:
        if kind == "shift/shift":
            self.terminals[self.stack.end] = option.terminal
            self.front = replace(self.front, symbol=option.terminal)
        elif option.depth:
            self.send_back(option)
        elif kind == "shift/reduce":
            self.make_reduction(option.rule, pure=False)
        else:
            self.front = replace(self.front, remembered=option.rule)

    def send_back(self, option: Option) -> None:
        """Begin pseudo-parsing: return the cells from the tagged one upwards to the input."""
        top = self.stack
        self.stack, cells = top.pop(option.depth)
        self.prepend([(cell.symbol, cell.node) for cell in cells], self.front, option.rule)
        self.report("send-back", top, rule=option.rule)

    def split(self) -> None:
        """Replace a subtree that the state has no goto for by its children."""
        front = self.front
        rhs = self.rules[self.records[front.node + RULE]].rhs
        children = list(zip(rhs, children_of(self.records, front.node), strict=True))
        self.prepend(children, front.rest, front.remembered)
        self.stats.splits += 1
        self.report("split", self.stack)

    def prepend(
        self, phrases: list[tuple[SymbolId, Node]], rest: Piece | None, remembered: RuleId | None
    ) -> None:
        """Put phrases in front of the input. Empty ones are dropped, to be built again."""
        for symbol, node in reversed(phrases):
            if start_of(self.records, node) < (end := end_of(self.records, node)):
                rest = Piece(symbol, node, end, rest)
        assert rest is not None
        self.front = replace(rest, remembered=remembered)

    def report_end(self) -> None:
        if self.outcome.accepted:
            self.report("accept", self.stack, terminal=END)
        else:
            self.report("error", self.stack)

    def report(self, action: StepKind, top: Frame, **details: Any) -> None:
        if self.listener:
            open_category = self.front.symbol == NO_SYMBOL and self.stack.end == top.end
            details.setdefault("terminal", None if open_category else self.terminals[top.end])
            details.update(stack=self.stack, front=self.front, records=len(self.records))
            self.listener(Step(action, top.end, top.state, **details))
