"""The stack step by step in one picture: a numbered frame for the stack after each step."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from itertools import product

from lrgen.render import style
from lrgen.render.scene.dot import (
    Graph,
    PictureBudget,
    cell,
    cluster,
    grid,
    in_rows,
    label,
    markup,
    new_graph,
)
from lrgen.render.text import ELLIPSIS
from lrgen.render.trace.narration import ConfigurationView, Narrator, StackCellView, edges_at_step
from lrgen.render.trace.text import tag_text
from lrgen.runtime.stacks import GssNode
from lrgen.runtime.steps import Step
from lrgen.runtime.trace import Trace

MOST_FRAMES = 100
MOST_VERTICES = 20
MOST_EDGES = 4
"""In a frame of the graph-structured stack, the edges drawn from one vertex."""
CAPTION_WIDTH = 52  # characters
FRAME_WIDTH = 340  # points

_FAILURES = ("error", "die", "dead-end")


def trace_dot(windows: Sequence[tuple[Trace, range]], laid_out: bool = True) -> str:
    """One picture of some steps of each trace."""
    frames = sum(len(numbers) for _, numbers in windows)
    hint = f"there are {frames:,} steps; choose some with --from and --to"
    PictureBudget(MOST_FRAMES, "frames", hint, laid_out).spend(frames)
    cards = [
        (narrator, number, f"{index}.{number}" if len(windows) > 1 else str(number))
        for index, (trace, numbers) in enumerate(windows, 1)
        for narrator in [Narrator(trace)]
        for number in numbers
    ]
    across = min(4, max(1, math.ceil(math.sqrt(frames / 3))))
    down = math.ceil(frames / across)
    # Graphviz can misplace a cluster of several nodes if it aligns the tops, so those are centred.
    rows = in_rows(down, "t" if any(trace.strategy == "glr" for trace, _ in windows) else "tr")
    graph = new_graph("trace", rankdir="LR", ranksep="0.25", nodesep="0.15", **rows)
    # Graphviz turns the graph after it has set the rows, so each becomes a column, bottom first.
    for column, row in product(range(across), reversed(range(down))):
        slot = row * across + column
        with cluster(graph, slot) as frame:
            if slot < frames:
                _frame(frame, f"f{slot}", *cards[slot])
            else:
                frame.attr(style="invis")
                frame.node(f"f{slot}", style="invis")
    return str(graph.source)


def _frame(frame: Graph, name: str, narrator: Narrator, number: int, title: str) -> None:
    step, now = narrator.step(number), narrator.after(number)
    colour = style.VERMILION if step.action in _FAILURES else ""
    lines = textwrap.wrap(f"{title}. {narrator.sentence(number)}", CAPTION_WIDTH)
    rows = [cell(markup(line, colour), align="left", width=FRAME_WIDTH) for line in lines]
    if step.stack:
        frame.node(name, f"<{_plain_stack(step, now)}>", shape="plain")
    else:
        words = [ahead.words for ahead in now.ahead] + [ELLIPSIS] * now.more_ahead
        rows.append(cell(markup(f"input: {' '.join(words)}", style.MUTED), align="left"))
        _graph_stack(frame, name, narrator, number)
    caption = f"<{grid(rows, cellpadding=1)}>"
    frame.attr(label=caption, labeljust="l")


def _plain_stack(step: Step, now: ConfigurationView) -> str:
    """The cells from left to right, then the input. A subtree in the input has a dashed box."""
    (stack,) = now.stacks
    boxes = [cell(markup(ELLIPSIS))] * stack.cut
    for entry in stack.cells:
        boxes.append(_stack_cell(entry, new=entry is stack.cells[-1] and step.target is not None))
    boxes.append(cell(markup("input:", style.MUTED, size=10), width=44, align="right"))
    for words, symbol in now.ahead:
        if symbol:
            text = f"{markup(symbol, bold=True)}<br/>{markup(words, size=10)}"
            look = {"color": style.BLUE, "bgcolor": style.tint(style.SKY), "style": "dashed"}
            boxes.append(cell(text, border=1, **look))
        else:
            boxes.append(cell(markup(words)))
    boxes += [cell(markup(ELLIPSIS))] * now.more_ahead
    return grid(["".join(boxes)], cellspacing=2, cellpadding=2)


def _stack_cell(entry: StackCellView, new: bool) -> str:
    lines = [markup(str(entry.state), style.MUTED, size=10)]
    if entry.symbol:
        lines += [markup(entry.symbol, bold=True), markup(entry.words, size=10)]
    if entry.tag:
        lines.append(markup(tag_text(entry.tag), bold=True))
    fill = style.tint(style.ORANGE if entry.tag else style.GREEN)
    return cell(
        grid([cell(line) for line in lines], cellpadding=0),
        border=2 if new else 1,
        color=style.GREEN if new else style.MUTED,
        bgcolor=fill if entry.tag or new else style.PANEL,
        width=24,
    )


def _graph_stack(frame: Graph, name: str, narrator: Narrator, number: int) -> None:
    """Draw the GSS nodes nearest to the stack tops, and dashed, those that the step popped."""
    step, tops = narrator.step(number), narrator.tops(number)
    existing = dict(step.heads)
    roots = [root for root in (step.vertex, step.edge and step.edge.below, *tops) if root]
    live = drawn = _nearest(roots, existing, {})
    if step.origin and len(live) < MOST_VERTICES:  # otherwise an undrawn node may be live
        drawn = live | _nearest([step.origin], existing, live)
    elif step.origin and step.action == "die":
        drawn = live | {step.origin: None}
    if not drawn:
        frame.node(name, label("no stack is left"), shape="plaintext")
    if len(live.keys() & tops) < len(tops):
        frame.node(name, label(f"of {len(tops):,} tops"), shape="plaintext")
    for vertex in sorted(drawn, key=lambda vertex: vertex.number):
        if vertex is step.origin and step.action == "die":
            look = style.DEAD
        elif vertex in tops:
            look = style.NEW_TOP if vertex is step.vertex else style.TOP
        else:
            look = style.VERTEX if vertex in live else style.POPPED
        here = f"{name}v{vertex.number}"
        lines = filter(None, (narrator.symbol_into(vertex.state), str(vertex.state)))
        frame.node(here, label(*lines), fontsize="11", **look)
        edges = edges_at_step(vertex, existing, MOST_EDGES + 1)
        shown = [edge for edge in edges[-MOST_EDGES:] if edge.below in drawn]
        for edge in shown:
            look = {} if vertex in live else style.POPPED_EDGE
            if vertex is step.vertex and edge == step.edge:
                look = style.NEW_EDGE
            frame.edge(f"{name}v{edge.below.number}", here, dir="back", **look)
        if len(shown) < len(edges):
            frame.node(f"{here}more", ELLIPSIS, shape="plaintext")
            frame.edge(f"{here}more", here, dir="back", style="dotted")


def _nearest(
    roots: list[GssNode], existing: dict[GssNode, int], known: dict[GssNode, None]
) -> dict[GssNode, None]:
    """The first vertices of a breadth-first walk down, which stops at those already known."""
    found: dict[GssNode, None] = {}
    todo = list(roots)
    for vertex in todo:  # the list grows during the loop
        if vertex not in found and vertex not in known and len(found) < MOST_VERTICES:
            found[vertex] = None
            todo += [edge.below for edge in edges_at_step(vertex, existing, MOST_EDGES)]
    return found
