"""GLR parsing on a graph-structured stack, after Tomita, "Efficient Parsing for Natural Language".

A reduction goes down the stack one edge at a time, and reductions that meet at a vertex with the
same part of a rule left go on as one. That makes the forest binary and the worst case cubic.

A reduction that passes a vertex of the current level also waits there, and crosses each edge that
the vertex gains later. That is what makes empty rules, hidden left recursion and cycles come out
right. Right-nulled tables would do so too, but they step over cells that precedence has settled.

Phrases with the same symbol and extent are one forest node. Once precedence has removed actions,
the readings that are allowed depend on the state, so nodes are then shared by vertex instead.

While there is one stack and no conflict, the deterministic loop takes over.
`native/engine/runtime/glr.hpp` is the twin.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from itertools import count
from typing import Any, NamedTuple

from lrgen.grammar.model import END, Rule, RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.lr.table import ACCEPT, Table
from lrgen.runtime.deterministic_loop import (
    BOTTOM,
    OUT_OF_REACH,
    DeterministicLoop,
    StackEntry,
    Stop,
)
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.quota import Quota
from lrgen.runtime.stacks import GssEdge, GssNode
from lrgen.runtime.steps import Listener, Step, StepKind
from lrgen.trees.arena import (
    NO_NODE,
    RULE,
    Node,
    add_alternative,
    add_packed_node,
    alternatives_of,
    children_of,
    end_of,
    start_of,
)
from lrgen.trees.tokens import TokenList


class Shift(NamedTuple):
    source: GssNode
    terminal: SymbolId
    target: StateId
    leaf: Node


class Reduction(NamedTuple):
    """A reduction under way. It has reached `vertex`, with `dot` symbols still to cross."""

    vertex: GssNode
    rule: Rule
    dot: int
    suffix: Node
    """The node for the symbols crossed so far."""
    origin: GssNode


def parse_glr(table: Table, tokens: TokenList, listener: Listener | None = None) -> Outcome:
    return GlrRun(table, tokens, listener).parse()


class GlrRun:
    def __init__(self, table: Table, tokens: TokenList, listener: Listener | None) -> None:
        self.table, self.tokens, self.listener = table, tokens, listener
        self.records: list[int] = []
        self.outcome = Outcome(self.records)
        self.quota = Quota()
        self.numbers = count(1)
        self.bottom = GssNode(0, 0, 0)
        self.by_vertex = bool(table.rulings)
        self.loop = DeterministicLoop(table, self.records, self.outcome, takes_defaults=False)
        self.vertices: dict[int, GssNode] = {id(BOTTOM): self.bottom}  # by their entries
        self.bottom.entry = BOTTOM
        self.has_died = False
        """Whether a reduction has led to a state that lacks an action on the token."""

    def parse(self) -> Outcome:
        level: tuple[list[Shift], int] | None = [], 0
        while level and not self.outcome.accepted:
            before, position = level
            if len(before) <= 1 and self.is_alone():
                before, position = self.run_deterministic(before, position), self.loop.position
            if not self.outcome.accepted:
                level = self.level(before, position)
        return self.outcome

    def is_alone(self) -> bool:
        """Whether a single stack may run on without anyone looking."""
        return self.listener is None

    def level(self, before: list[Shift], position: int) -> tuple[list[Shift], int] | None:
        """Take one token. Give the shifts into the next level and its position, if there is one."""
        while not (shifts := [*self.advance(before, position, self.tokens.categories(position))]):
            if not self.tokens.retry(position, 0):
                self.reject(before, position)
                return None
        if shifts[0].target != ACCEPT:
            return shifts, position + 1
        source = shifts[0].source
        self.outcome.root = source.edges[0].node
        if self.listener:
            details: dict[str, Any] = {"heads": ((source, 1),), "records": len(self.records)}
            self.listener(Step("accept", source.level, source.state, END, origin=source, **details))
        return None

    def run_deterministic(self, before: list[Shift], position: int) -> list[Shift]:
        """Go on as LR would while there is no choice. The last token is again a shift to come."""
        loop = self.loop
        for source, _, target, leaf in before:
            loop.stack = (target, leaf, position, self.entry_of(source))
        if self.run_loop() == "accept":
            self.outcome.stats.count(len(before), 0)
            self.outcome.root = loop.reduced[1]
        if self.outcome.accepted or loop.position == position:
            return before
        self.outcome.stats.count(len(before) - 1, 0)
        target, leaf, _, below = loop.stack
        return [Shift(self.vertex_of(below), self.tokens.kinds[~leaf], target, leaf)]

    def run_loop(self) -> Stop:
        return self.loop.run(self.tokens)

    def allows(self, rule: RuleId, position: int) -> bool:
        """Whether an empty rule may be reduced here."""
        return True

    def entry_of(self, top: GssNode) -> StackEntry:
        """A plain stack that reaches down as far as the graph has no fork and no cycle."""
        path = [top]
        while path[-1].entry is None and len(path[-1].edges) == 1:
            path.append(path[-1].edges[0].below)
        entry: Any = OUT_OF_REACH
        forked_at = -1
        for vertex in reversed(path):
            if vertex.entry is None:
                is_plain = len(vertex.edges) == 1 and vertex.level != forked_at
                below = entry if is_plain else OUT_OF_REACH
                vertex.entry = (vertex.state, vertex.edges[0].node, vertex.level, below)
                self.vertices[id(vertex.entry)] = vertex
            entry = vertex.entry
            forked_at = vertex.level if entry[3] is OUT_OF_REACH else -1
        return top.entry or entry

    def vertex_of(self, top: StackEntry) -> GssNode:
        """Make a vertex for each entry that the deterministic loop left on the stack."""
        entries = []
        while id(top) not in self.vertices:
            entries.append(top)
            top = top[3]
        vertex = self.vertices[id(top)]
        for entry in reversed(entries):
            state, node, level, _ = entry
            vertex = GssNode(next(self.numbers), state, level, [GssEdge(vertex, node)], entry)
            self.vertices[id(entry)] = vertex
        return vertex

    def advance(
        self, before: list[Shift], position: int, terminals: Sequence[SymbolId]
    ) -> Iterator[Shift]:
        """Make the shifts into a level and all its reductions, and give the shifts out of it.

        Precedence can allow a reduction before one category of a word and not before another, so
        then each category gets vertices of its own.
        """
        self.outcome.packed = True
        apart = self.by_vertex and len(terminals) > 1
        for group in [[terminal] for terminal in terminals] if apart else [terminals]:
            yield from _Level(self, position, group).complete(before)

    def reject(self, before: list[Shift], position: int) -> None:
        probe = copy(self)
        probe.outcome, probe.records, probe.listener = Outcome(), [], None
        shifts = probe.advance(before, position, self.table.grammar.terminals)
        self.outcome.position = position
        self.outcome.expected = sorted({shift.terminal for shift in shifts})
        if self.listener:
            state = before[0].target if before else 0
            self.listener(Step("error", position, state, records=len(self.records)))

    def joined(self, roots: list[Node]) -> Node:
        """One node for the trees of several roots."""
        if len(roots) == 1:
            return roots[0]
        records, joined = self.records, NO_NODE
        for record in [r for root in roots for r in alternatives_of(records, root)]:
            extent = start_of(records, record), end_of(records, record)
            copy = add_packed_node(
                records, records[record + RULE], *extent, children_of(records, record)
            )
            if joined == NO_NODE:
                joined = copy
            else:
                add_alternative(records, joined, copy)
        return joined

    def goto(self, below: GssNode, rule: Rule) -> StateId:
        state = self.table.goto(below.state, rule.lhs)
        assert state is not None
        return state


class _Level:
    """The vertices at one position, for one group of lookahead terminals."""

    def __init__(self, run: GlrRun, position: int, terminals: Sequence[SymbolId]) -> None:
        self.run, self.position, self.terminals = run, position, terminals
        self.stats = run.outcome.stats
        self.frontier: dict[StateId, GssNode] = {}
        self.waiting: dict[GssNode, list[Reduction]] = {}
        self.todo: list[tuple[Reduction, GssEdge | None]] = []  # None: all the vertex's edges
        self.shifts: list[Shift] = []
        self.dead: list[GssNode] = []
        self.unshifted: Sequence[Shift] = ()
        self.is_reducing = False
        # A slot is a nonterminal, or for an intermediate node a rule with a dot.
        self.nodes: dict[tuple[object, int], Node] = {}  # by slot and context
        self.readings: set[tuple[int, int, int, int]] = set()
        self.reached: set[tuple[object, GssNode]] = set()

    def complete(self, before: list[Shift]) -> list[Shift]:
        if not before:
            self.open(self.run.bottom)
        for done, (source, terminal, target, leaf) in enumerate(before, 1):
            self.stats.shifts += 1
            edge = GssEdge(source, leaf)
            merged = self.link(target, edge)
            if self.run.listener:
                self.unshifted = before[done:]
                self.report("shift", source, terminal, target=target, edge=edge, merged=merged)
        self.is_reducing = True
        for reduction, new_edge in self.todo:  # which grows meanwhile
            if new_edge:
                self.cross(reduction, new_edge)
            else:
                self.follow(reduction)
        for vertex in self.dead if self.run.listener else ():
            self.report("die", vertex, self.terminals[0] if self.terminals else None)
            del self.frontier[vertex.state]
        return self.shifts

    def link(self, state: StateId, edge: GssEdge) -> bool:
        """Add an edge to the vertex of a state, and say whether that vertex was there."""
        merged = state in self.frontier
        if not merged:
            self.stats.nodes += 1
            self.open(GssNode(next(self.run.numbers), state, self.position))
        vertex = self.frontier[state]
        vertex.edges.append(edge)
        self.todo += [(reduction, edge) for reduction in reversed(self.waiting[vertex])]
        return merged

    def open(self, vertex: GssNode) -> None:
        """Put a new vertex on the frontier, and queue what its cells call for."""
        self.frontier[vertex.state] = vertex
        self.waiting[vertex] = []
        numbers: set[int] = set()
        usable = []
        for terminal in self.terminals:
            target, rules = self.run.table.options(vertex.state, terminal)
            numbers.update(rules)
            if target is not None:
                self.shifts.append(Shift(vertex, terminal, target, ~self.position))
            if target is not None or rules:
                usable.append(terminal)
            if len(rules) + (target is not None) > 1:
                self.run.outcome.meet(vertex.state, terminal, self.position)
        self.run.has_died |= self.is_reducing and len(usable) < len(self.terminals)
        if len(usable) > 1:
            self.run.outcome.meet(vertex.state, ~usable[0], self.position)
        elif not usable:
            self.dead.append(vertex)
        for number in sorted(numbers):
            rule = self.run.table.grammar.rules[number]
            self.todo.append((Reduction(vertex, rule, len(rule.rhs), NO_NODE, vertex), None))

    def follow(self, reduction: Reduction) -> None:
        """Cross the edges that a reduction's vertex has, and wait for those to come."""
        if reduction.dot == 0:
            if self.run.allows(reduction.rule.number, self.position):
                self.arrive(reduction, reduction.vertex, ())
            return
        if reduction.vertex in self.waiting:
            self.waiting[reduction.vertex].append(reduction)
        for edge in reduction.vertex.edges[::-1]:
            self.cross(reduction, edge)

    def cross(self, reduction: Reduction, edge: GssEdge) -> None:
        """Take a reduction down one edge, and add that reading to the forest."""
        vertex, rule, dot, suffix, origin = reduction
        if suffix == NO_NODE and dot > 1:
            self.todo.append((Reduction(edge.below, rule, dot - 1, edge.node, origin), None))
        else:
            children = (edge.node,) if suffix == NO_NODE else (edge.node, suffix)
            self.arrive(Reduction(edge.below, rule, dot - 1, NO_NODE, origin), vertex, children)

    def arrive(self, reduction: Reduction, above: GssNode, children: Sequence[Node]) -> None:
        """Record a reading. The reduction goes on unless another got to this vertex first."""
        below, rule, dot, _, origin = reduction
        records = self.run.records
        slot = (rule.number, dot) if dot else rule.lhs
        context, split = (
            (below.number, above.number) if self.run.by_vertex else (below.level, above.level)
        )
        node = self.nodes.get((slot, context), NO_NODE)
        packed = False
        if (rule.number, dot, context, split) not in self.readings:
            self.run.quota.node()
            self.readings.add((rule.number, dot, context, split))
            number = ~rule.number if dot else rule.number
            record = add_packed_node(records, number, below.level, self.position, children)
            if packed := node != NO_NODE:
                add_alternative(records, node, record)
            else:
                node = self.nodes[slot, context] = record
        first = (slot, below) not in self.reached
        self.reached.add((slot, below))
        if first and dot:
            self.todo.append((Reduction(below, rule, dot, node, origin), None))
        elif first or packed:
            self.stats.reductions += 1
            edge = GssEdge(below, node)
            merged = first and self.link(self.run.goto(below, rule), edge)
            if self.run.listener:
                crossed = above, below, dot
                self.report_reduction(
                    reduction, edge, crossed=crossed, merged=merged, packed=packed
                )

    def report_reduction(self, reduction: Reduction, edge: GssEdge, **details: Any) -> None:
        _, rule, dot, _, origin = reduction
        options = self.run.table.options
        terminal = next(t for t in self.terminals if rule.number in options(origin.state, t)[1])
        if not dot:
            details.update(target=self.run.goto(edge.below, rule), edge=edge)
        self.report("reduce", origin, terminal, rule=rule.number, **details)

    def report(
        self, action: StepKind, origin: GssNode, terminal: int | None, **details: Any
    ) -> None:
        assert self.run.listener is not None
        target, rules = (
            self.run.table.options(origin.state, terminal) if terminal is not None else (None, ())
        )
        heads = dict.fromkeys([*self.frontier.values(), *(s.source for s in self.unshifted)])
        details.update(
            passed_over=tuple(rule for rule in rules if rule != details.get("rule")),
            records=len(self.run.records),
            heads=tuple((head, len(head.edges)) for head in heads),
            vertex=self.frontier.get(details.get("target", -1)),
            forked=len(rules) + (target is not None) > 1,
        )
        self.run.listener(
            Step(action, origin.level, origin.state, terminal, origin=origin, **details)
        )
