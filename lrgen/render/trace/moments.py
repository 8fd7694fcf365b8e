"""The moment between two steps: the stack as it stands, and the table cell that it leads to.

This is one line of the textbooks' tables of moves. The step page draws its table, items, automaton
and handle from one `Moment`, so they cannot disagree.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

from lrgen.grammar.model import RuleId, SymbolId
from lrgen.lr.automaton import StateId
from lrgen.render.trace.narration import Narrator
from lrgen.runtime.stacks import Frame, GssNode
from lrgen.runtime.steps import Step

LONGEST_PATH = 24


@dataclass(slots=True)
class Moment:
    path: list[StateId]
    """The top of the stack that acts next, from the lowest state shown."""
    position: int
    vertices: list[GssNode]
    """Under GLR, the GSS nodes of `path`."""
    terminals: tuple[SymbolId, ...] = ()
    """The lookahead, or its categories while they are open."""
    accepts: bool = False
    rule: RuleId | None = None
    """The reduction that is next, or that a decision is about to choose."""
    handle: tuple[int, int] | None = None
    """The slice of `path` that `rule` pops. It is empty for an empty rule."""
    move: tuple[StateId, SymbolId, StateId | None] | None = None
    """The transition that the next step takes, or looks for in vain."""


def moment_after(narrator: Narrator, number: int) -> Moment:
    """Step 0 is the start. Accepting and failing change nothing, so they keep their moment."""
    done = narrator.step(number) if number else None
    coming = narrator.step(number + 1) if number + 1 in narrator.trace.numbers else None
    if done and done.action in ("accept", "error"):
        coming = done
    if narrator.trace.strategy == "glr":
        return _graph_moment(narrator, number, done, coming)
    return _plain_moment(narrator, done, coming)


def _plain_moment(narrator: Narrator, done: Step | None, step: Step | None) -> Moment:
    top = (done and done.stack) or Frame()
    if step and step.action == "back-up":
        step = done  # it acts on an earlier stack, so until then the dead end's cell stands
    elif step and step.action == "hand-over" and step.cause:
        step = None  # it drops this stack, and consults no cell
    rule, depth = _reduction(step, top) if step else (None, 0)
    length = 0 if rule is None else len(narrator.grammar.rules[rule].rhs)
    frames = islice(top.downwards(), max(LONGEST_PATH, depth + length + 1))
    moment = Moment([frame.state for frame in frames][::-1], top.end, [])
    if step:
        _consult(moment, step)
    if rule is not None:
        end = len(moment.path) - depth
        moment.rule, moment.handle = rule, (end - length, end)
    if step and step.action == "split" and done and done.front:
        moment.move = (top.state, done.front.symbol, None)
    return _with_move(moment, narrator, step)


def _reduction(step: Step, top: Frame) -> tuple[RuleId | None, int]:
    """The rule that a step reduces by or chooses, and the number of cells above its handle."""
    if step.action == "decide" and step.options and step.kind != "shift/shift":
        return step.options[0].rule, step.options[0].depth
    if step.action == "send-back":
        return step.rule, next(n for n, frame in enumerate(top.downwards()) if frame is step.stack)
    return step.rule, 0


def _graph_moment(
    narrator: Narrator, number: int, done: Step | None, coming: Step | None
) -> Moment:
    # GLR's error comes when all stacks have died, so the last one's cell stands.
    step = coming
    if coming and coming.action == "error":
        last = number - (coming is done)
        step = narrator.step(last) if last else None
    if step and step.origin:
        top = step.origin
    else:
        tops = narrator.tops(number) if number else []
        top, step = next(iter(tops), done and done.origin) or GssNode(0, 0, 0), None
    vertices = _crossed(narrator, step, dict(done.heads if done else ())) if step else [top]
    length = len(narrator.grammar.rules[step.rule].rhs) if step and step.rule is not None else 0
    while vertices[-1].edges and len(vertices) < max(LONGEST_PATH, length + 1):
        vertices.append(vertices[-1].edges[0].below)
    vertices.reverse()
    moment = Moment([vertex.state for vertex in vertices], top.level, vertices)
    if step:
        _consult(moment, step)
        if step.rule is not None:
            moment.rule, moment.handle = step.rule, (len(vertices) - length, len(vertices))
    return _with_move(moment, narrator, step)


def _crossed(narrator: Narrator, step: Step, existing: dict[GssNode, int]) -> list[GssNode]:
    """The GSS nodes from the top that acts down to the last one that its reduction reached."""
    assert step.origin is not None
    if step.crossed is None or step.rule is None:
        return [step.origin]
    above, below, left = step.crossed
    if not (length := len(narrator.grammar.rules[step.rule].rhs)):
        return [step.origin]
    paths = {step.origin: [step.origin]}
    for _ in range(length - left - 1):
        paths = {
            edge.below: [*path, edge.below]
            for vertex, path in paths.items()
            for edge in vertex.edges[: existing.get(vertex)]
            if edge.below.level >= above.level
        }
    return [*paths[above], below]


def _consult(moment: Moment, step: Step) -> None:
    moment.accepts = step.action == "accept"
    if step.kind == "shift/shift":
        moment.terminals = tuple(option.terminal for option in step.options)
    elif step.terminal is not None and step.terminal >= 0:
        moment.terminals = (step.terminal,)


def _with_move(moment: Moment, narrator: Narrator, step: Step | None) -> Moment:
    if step and step.target is not None:
        source = moment.path[moment.handle[0] - 1 if moment.handle else -1]
        moment.move = (source, narrator.trace.table.automaton.access[step.target], step.target)
    return moment
