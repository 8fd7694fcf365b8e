"""Shift-first parsing: Lee and Hwang, "Shift-first Strategy for Resolving Conflicts in the LR
Parsing".

At a shift/reduce conflict the parser shifts, and tags the new cell with the reductions that it
passed over (a *δ-shift*). A reduction's result inherits the tag of its leftmost symbol. A
reduction with a tag on any other symbol is *impure*: it competes with the postponed reductions, and
now that the phrase to the right is complete, a resolver can choose. If a postponed reduction wins,
the cells above it go back to the input as finished subtrees, and are *pseudo-parsed* from there.

Beyond the paper: a chosen reduction is remembered on the input, so that a further decision can
interrupt it; a dead end backs up to the latest untried option; and past a budget of steps GLR takes
over. `docs/strategies.md` gives the reasons. `native/engine/runtime/shift_first/parser.hpp` is the
twin.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from lrgen.base.errors import LimitError
from lrgen.grammar.model import END, NO_SYMBOL, RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import ACCEPT, Table
from lrgen.runtime.glr import parse_glr
from lrgen.runtime.lr import parse_lr, usable_categories
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.shift_first.decisions import Kind, Option, Ranker
from lrgen.runtime.shift_first.replay import table_allows
from lrgen.runtime.stacks import Frame, Piece, Tag
from lrgen.runtime.steps import Listener, Step, StepKind
from lrgen.trees.arena import RULE, Node, add_tree_node, children_of, end_of, start_of
from lrgen.trees.forest.preference import append_preferred_tree
from lrgen.trees.tokens import TokenList

STEPS_PER_TOKEN = 100
SPARE_STEPS = 2000


def step_budget(tokens: TokenList) -> int:
    return SPARE_STEPS + STEPS_PER_TOKEN * len(tokens)


class ChoicePoint(NamedTuple):
    """A configuration to back up to, and the options still untried there."""

    stack: Frame
    front: Piece
    kind: Kind
    options: Sequence[Option]
    tag: Tag | None = None
    """If the choice is a δ-shift's, its tag."""


def parse_shift_first(
    table: Table, tokens: TokenList, rank: Ranker, listener: Listener | None = None
) -> Outcome:
    return ShiftFirstRun(table, tokens, rank, listener).parse()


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

    def parse(self) -> Outcome:
        outcome, budget = self.outcome, step_budget(self.tokens)
        while not outcome.accepted:
            if self.stats.steps > budget:
                return self.hand_over(gave_up=True)
            if not self.step() and not self.back_up():
                return self.hand_over(gave_up=False)
        # Precedence can forbid in one state what it allowed in the state that built a subtree.
        in_doubt = self.table.rulings and self.stats.pseudo_shifts
        if in_doubt and not table_allows(self.table, self.records, outcome.root, self.terminals):
            return self.hand_over(gave_up=True)
        self.report("accept", self.stack, terminal=END)
        return outcome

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
            tag.offered = True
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
        self.stats.decisions += 1
        terminal = NO_SYMBOL if kind == "shift/shift" else self.terminals[self.stack.end]
        ranked = self.rank(kind, options, self.stack, terminal, self.records)
        self.try_first("decide", kind, ranked)
        return bool(ranked)

    def back_up(self) -> bool:
        """Go back to the latest untried option, if there is one."""
        self.furthest = max(self.furthest, self.stack.end)
        while self.choices and (tag := self.choices[-1].tag) and tag.offered:
            self.choices.pop()  # a decision took these options over
        if not self.choices:
            return False
        self.report("dead-end", self.stack)
        self.stats.backups += 1
        self.stack, self.front, kind, options, _ = self.choices.pop()
        self.try_first("back-up", kind, options)
        return True

    def try_first(self, action: StepKind, kind: Kind, options: Sequence[Option]) -> None:
        if len(options) > 1:
            self.choices.append(ChoicePoint(self.stack, self.front, kind, options[1:]))
        if self.listener:
            self.report(action, self.stack, kind=kind, options=tuple(options))
        if options:
            self.take(kind, options[0])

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

    def hand_over(self, gave_up: bool) -> Outcome:
        """Let GLR find the tree, or the exact place and the expected tokens of the error."""
        outcome, glr = self.outcome, self.second_opinion()
        outcome.unsure = glr.unsure
        if gave_up or glr.accepted:
            self.stats.handovers = 1
            self.report("hand-over", self.stack)
        outcome.root, outcome.position, outcome.expected = glr.root, glr.position, glr.expected
        if glr.accepted:
            dprecs = self.table.grammar.dprecs
            outcome.root = append_preferred_tree(self.records, glr.records, glr.root, dprecs)
            state, end = self.table.automaton.accept_state, len(self.tokens)
            self.stack = Frame(state, self.table.grammar.start, outcome.root, end, Frame())
            self.front = self.read(end)
        self.report("accept" if glr.accepted else "error", self.stack)
        return outcome

    def second_opinion(self) -> Outcome:
        """Where GLR passes its limit, LR's error stands in, unless this run got beyond that."""
        try:
            return parse_glr(self.table, self.tokens)
        except LimitError:
            lr = parse_lr(self.table, self.tokens)
            if lr.accepted or lr.endless or lr.position != self.furthest:
                raise
            lr.unsure = True
            return lr

    def report(self, action: StepKind, top: Frame, **details: Any) -> None:
        if self.listener:
            open_category = self.front.symbol == NO_SYMBOL and self.stack.end == top.end
            details.setdefault("terminal", None if open_category else self.terminals[top.end])
            details.update(stack=self.stack, front=self.front, records=len(self.records))
            self.listener(Step(action, top.end, top.state, **details))
