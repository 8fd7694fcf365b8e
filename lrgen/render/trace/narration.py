"""A trace's steps as plain data, each with one sentence on what happened and why.

Text, JSON and pictures all draw from a `Narrator`. It shows only the top of a stack and the front
of the input, so a step's description is small however long the input is.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from lrgen.base.diagnostics import listing
from lrgen.grammar.model import END, RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.render.text import ELLIPSIS, shorten
from lrgen.runtime.shift_first.decisions import Option
from lrgen.runtime.stacks import Frame, GssEdge, GssNode
from lrgen.runtime.steps import Step
from lrgen.runtime.trace import Trace
from lrgen.trees.arena import Node, end_of, start_of

MOST_CELLS = 8
MOST_STACKS = 4
MOST_AHEAD = 7
LONGEST_WORD = 24

_HAND_OVERS = {
    None: "hand over to GLR: shift-first found no tree of its own",
    "forest": "hand over to GLR, and start again with its forest to rule out dead ends",
    "veto": "start again: a veto left no way on, so avoid that reading earlier, or else allow it",
}


class StackCellView(NamedTuple):
    state: StateId
    symbol: str
    """Empty at the bottom."""
    words: str
    tag: tuple[RuleId, ...] = ()


class StackView(NamedTuple):
    cells: list[StackCellView]
    """From the lowest one shown to the top."""
    cut: bool
    """Whether there are more cells below."""


class UnreadSymbol(NamedTuple):
    """An unread token, or if it has a symbol, a subtree that was sent back to the input."""

    words: str
    symbol: str = ""


@dataclass(frozen=True, slots=True)
class ConfigurationView:
    stacks: list[StackView]
    """One stack, or under GLR the paths down from the tops that have yet to act."""
    more_stacks: bool
    ahead: list[UnreadSymbol]
    more_ahead: bool


class Narrator:
    """Describes the steps of a trace, which count from 1."""

    def __init__(self, trace: Trace) -> None:
        self.trace, self.grammar, self.tokens = trace, trace.table.grammar, trace.arena.tokens
        self._last_act = {self.step(number).origin: number for number in trace.numbers}
        self._last_act.update(dict.fromkeys(trace.excerpt.acting_later, trace.total + 1))

    def step(self, number: int) -> Step:
        """One of the steps that were kept, or the one before them."""
        excerpt = self.trace.excerpt
        if number == excerpt.first - 1 and excerpt.before:
            return excerpt.before
        return excerpt.steps[number - excerpt.first]

    def before(self, number: int) -> ConfigurationView:
        return self._configuration(number - 1, self.step(number).position)

    def after(self, number: int) -> ConfigurationView:
        return self._configuration(number, self.position_after(number))

    def position_after(self, number: int) -> int:
        step = self.step(number)
        return step.stack.end if step.stack else step.position + (step.action == "shift")

    def tops(self, number: int) -> list[GssNode]:
        """The GSS tops after a step, without those that will not act again."""
        step = self.step(number)
        return [
            head
            for head, _ in step.heads
            if self._last_act.get(head, 0) > number or step.action == "accept"
        ]

    def symbol_into(self, state: StateId) -> str:
        return self.grammar.names[self.trace.table.automaton.access[state]] if state else ""

    def words(self, node: Node) -> str:
        """The words that a node covers. If there are many, only the first and the last."""
        records = self.trace.arena.records
        span = range(start_of(records, node), end_of(records, node))
        if len(span) > 4:
            return f"{self.word(span[0])} {ELLIPSIS} {self.word(span[-1])}"
        return " ".join(map(self.word, span)) or "ε"

    def sentence(self, number: int) -> str:
        return _StepDescriber(self, number).text()

    def candidates(self, number: int) -> list[str]:
        """The options of a decision or a back-up, the one taken first."""
        return list(map(_StepDescriber(self, number).option, self.step(number).options))

    def word(self, position: int) -> str:
        if position == len(self.tokens):
            return self.grammar.names[END]
        return shorten(self.tokens.text(position), LONGEST_WORD)

    def _configuration(self, done: int, position: int) -> ConfigurationView:
        step = self.step(done) if done else None
        if step is None or step.stack:
            stacks = [self._plain_stack(step.stack if step and step.stack else Frame())]
        else:
            stacks = list(islice(self._paths(done), MOST_STACKS + 1))
        ahead = list(islice(self._ahead(step, position), MOST_AHEAD + 1))
        return ConfigurationView(
            stacks[:MOST_STACKS],
            len(stacks) > MOST_STACKS,
            ahead[:MOST_AHEAD],
            len(ahead) > MOST_AHEAD,
        )

    def _cell(self, state: StateId, node: Node, tag: tuple[RuleId, ...] = ()) -> StackCellView:
        return StackCellView(state, self.symbol_into(state), self.words(node) if state else "", tag)

    def _plain_stack(self, top: Frame) -> StackView:
        frames = list(islice(top.downwards(), MOST_CELLS))
        cells = [self._cell(f.state, f.node, f.tag.rules if f.tag else ()) for f in frames]
        return StackView(cells[::-1], frames[-1].below is not None)

    def _paths(self, number: int) -> Iterator[StackView]:
        existing = dict(self.step(number).heads)
        todo: list[tuple[GssNode, list[StackCellView]]] = [(v, []) for v in self.tops(number)[::-1]]
        while todo:
            vertex, above = todo.pop()
            if len(above) == MOST_CELLS:
                yield StackView(above, cut=True)
            elif not vertex.state:
                yield StackView([StackCellView(0, "", ""), *above], cut=False)
            else:
                for below, node in reversed(edges_at_step(vertex, existing, MOST_STACKS + 1)):
                    todo.append((below, [self._cell(vertex.state, node), *above]))

    def _ahead(self, step: Step | None, position: int) -> Iterator[UnreadSymbol]:
        for piece in step.front.onwards() if step and step.front else ():
            symbol = self.grammar.names[piece.symbol] if piece.node >= 0 else ""
            yield UnreadSymbol(self.words(piece.node), symbol)
            position = piece.end
        for later in range(position, len(self.tokens) + 1):
            yield UnreadSymbol(self.word(later))


def edges_at_step(vertex: GssNode, existing: dict[GssNode, int], most: int) -> list[GssEdge]:
    """The newest edges that a vertex had at a step, given that step's heads."""
    count = existing.get(vertex, len(vertex.edges))
    return vertex.edges[max(0, count - most) : count]


class _StepDescriber:
    def __init__(self, narrator: Narrator, number: int) -> None:
        self.narrator, self.number, self.step = narrator, number, narrator.step(number)
        self.grammar, self.strategy = narrator.grammar, narrator.trace.strategy

    def text(self) -> str:
        step = self.step
        match step.action:
            case "shift" | "delta-shift" | "pseudo-shift":
                return self.shift()
            case "reduce":
                return self.reduce()
            case "decide":
                return f"decide {step.kind}: {self.choice()}"
            case "back-up":
                return f"back up to state {step.state}, and try {self.choice()}"
            case "send-back":
                return f"send {self.sent_back()} back to the input, to make way for {self.rule()}"
            case "split":
                symbol = self.narrator.before(self.number).ahead[0].symbol
                return f"split {symbol} into its children: state {step.state} has no goto on it"
            case "die":
                return f"a stack dies: state {step.state} has no action on {self.lookahead()}"
            case "dead-end":
                last = self.narrator.step(max(self.number - 1, 1))
                if last.action == "decide" and not last.options:
                    return "dead end: the decision left nothing to try"
                if step.cause:
                    return "dead end: no reading in the forest goes on from here"
                return f"dead end: state {step.state} cannot go on with {self.lookahead()}"
            case "hand-over":
                return _HAND_OVERS[step.cause]
            case "accept":
                return f"accept: the whole input is one {self.grammar.names[self.grammar.start]}"
            case "error":
                assert self.narrator.trace.error is not None
                problem = self.narrator.trace.error.diagnostics[0]
                return f"error: {problem.message}" + f"; {problem.hint}" * bool(problem.hint)

    def shift(self) -> str:
        step = self.step
        pushed = self.token(step.position, step.terminal)
        if step.stack and step.stack.node >= 0:
            pushed = f"the finished {self.grammar.names[step.stack.symbol]}"
        text = f"{step.action.replace('delta', 'δ')} {pushed}, to state {step.target}"
        if step.passed_over and step.action == "delta-shift":
            text += f"; its tag postpones {self.rules(step.passed_over)}"
        elif step.passed_over and self.strategy == "lr":
            text += f"; a conflict: LR passes over {self.rules(step.passed_over)}"
        return text + self.branching()

    def reduce(self) -> str:
        step = self.step
        text = f"reduce by {self.rule()}"
        if step.target is not None:
            text += f", to state {step.target}"
        if self.strategy == "shift-first":
            text += "; pure" if step.pure else "; impure: it won the decision"
            return text + (", as chosen before" if step.remembered else "")
        if self.strategy == "lr" and step.passed_over:
            text += f"; a conflict: LR passes over {self.rules(step.passed_over)}"
        return text + self.branching()

    def branching(self) -> str:
        """What a GLR step did to the shape of the stack and of the forest."""
        step, notes = self.step, ""
        if step.forked:
            notes += f"; a fork: state {step.state} has several actions"
        if step.merged:
            notes += "; merges with the top there"
        if step.packed:
            symbol = self.grammar.names[self.grammar.rules[step.rule or 0].lhs]
            notes += f"; packed as another reading of {symbol}"
        return notes

    def choice(self) -> str:
        step = self.step
        notes = []
        if step.options:
            taken, *others = map(self.option, step.options)
            taken += " in spite of its veto" * step.options[0].vetoed
            notes.append(f"{taken} over {listing(others, most=3)}" if others else taken)
        if step.ruled_out:
            notes.append(
                f"the forest rules out {listing(map(self.option, step.ruled_out), most=3)}"
            )
        return "; ".join(notes) or "the resolver vetoed every candidate"

    def option(self, option: Option) -> str:
        if self.step.kind == "shift/shift":
            return self.token(self.step.position, option.terminal)
        when = "postponed " if option.depth else "current " * (self.step.kind == "shift/reduce")
        return when + self.rules([option.rule])

    def sent_back(self) -> str:
        stack = self.narrator.step(self.number - 1).stack
        names = []
        for frame in stack.downwards() if stack else ():
            if frame is self.step.stack:
                break
            names.append(self.grammar.names[frame.symbol])
        return listing(names[::-1], most=MOST_CELLS)

    def lookahead(self) -> str:
        if self.step.position == len(self.narrator.tokens):
            return "the end of input"
        return self.token(self.step.position, None)

    def token(self, position: int, terminal: SymbolId | None) -> str:
        word = f"'{self.narrator.words(~position)}'"
        if terminal is None or self.grammar.symbols[terminal].anonymous:
            return word
        return f"{word} as {self.grammar.names[terminal]}"

    def rule(self) -> str:
        assert self.step.rule is not None
        return self.rules([self.step.rule])

    def rules(self, rules: Iterable[RuleId]) -> str:
        texts = (f"rule {rule} ({shorten(self.grammar.rule_text(rule), 80)})" for rule in rules)
        return listing(texts, most=3)
