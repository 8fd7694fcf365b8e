"""The views of the input: its tokens, its tree or forest, and the steps of its parse."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import islice

from lrgen.base.diagnostics import plural, printable
from lrgen.base.errors import LimitError, ParseError
from lrgen.compare.reports.trace import tracer_of
from lrgen.play.stages import Stages
from lrgen.play.views.base import PlayView, counter
from lrgen.render.scene.svg import scene_svg
from lrgen.render.text import Json, shorten
from lrgen.render.trace.formats import MOST_PAGE_STEPS, TRACE_FORMATS
from lrgen.render.tree.dot import SceneBuilder, trees_dot
from lrgen.render.tree.text import tree_as_json, tree_lines
from lrgen.runtime.trace import Trace, Window
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

MOST_ROWS = 3000
MOST_CHOSEN_TREES = 10**9
_SHARE_FOR_TREES = 0.3
"""Of the limits of a picture in a file. A larger one is too slow to draw at every key."""
_SHARE_FOR_PLAIN_FORESTS = 0.06
"""A forest with more edges is hard to read, so it is drawn only on request."""
_LONGEST_ROW = 200
_TRACE_EXPORTS = {".md": "markdown", ".tex": "latex", ".txt": "text", ".json": "json"}


def count_words(forest: Forest) -> str:
    count = forest.count()
    if isinstance(count, float):
        return "infinitely many trees"
    return plural(count, "tree") if count < 10**15 else "more than 10¹⁵ trees"


def tree_view(stages: Stages) -> PlayView:
    """A crowded forest gives way to its preferred tree, and a large tree to its outline."""
    forest, tree, shown = _chosen_tree(stages)
    drawing: Tree | Forest = forest
    svg = None
    if forest.ambiguous and not stages.query.number:
        is_settled = stages.grammar.policy.ordered  # the first tree is the answer
        svg = None if is_settled else _drawn(forest, _SHARE_FOR_PLAIN_FORESTS)
        shown["crowded"] = svg is None
        if svg is None and stages.query.forest and not (svg := _drawn(forest, 1)):
            shown["note"] = "The forest is too large to draw."
        if svg:
            shown["counter"] = _tree_counter(forest, "forest")
    if svg is None:
        drawing, svg = tree, _drawn(tree, _SHARE_FOR_TREES)
    if svg is None:
        outline = outline_view(stages)
        note = f"The tree is too large to draw. {outline.shown.get('note', 'This is its outline.')}"
        return PlayView(outline.shown | {"note": note}, outline.exports)
    exports = {".svg": partial(str, svg), ".dot": partial(trees_dot, [("", drawing)])}
    shown |= {"svg": svg, "tokens": _token_offsets(drawing)}
    return PlayView(shown, {**exports, **_tree_exports(tree)})


def outline_view(stages: Stages) -> PlayView:
    _, tree, shown = _chosen_tree(stages)
    rows, locate = list[Json](), stages.input.locate
    for node, line in islice(zip(tree.walk(), tree_lines(tree), strict=True), MOST_ROWS + 1):
        cells = ["{}:{}".format(*locate(node.start)), shorten(line, _LONGEST_ROW)]
        rule = {"rule": node.rule} if isinstance(node, Tree) else {}
        rows.append({"cells": cells, "start": node.start, "end": node.end, **rule})
    return PlayView(shown | _rows(rows, "nodes"), _tree_exports(tree))


def tokens_view(stages: Stages) -> PlayView:
    """Those before any text that is no token. A feature grammar's words are its tree's."""
    query, tokens = stages.query, list[Token]()
    if stages.grammar.features is not None:
        tokens += islice(_chosen_tree(stages)[1].tokens(), MOST_ROWS + 1)
    else:
        parser = stages.parser(query.strategy, query.resolver, query.recover)
        with suppress(ParseError):  # the input's editor shows it
            tokens.extend(islice(parser._each_token(stages.input), MOST_ROWS + 1))
    rows = [
        {"cells": _token_cells(token), "start": token.start, "end": token.end} for token in tokens
    ]
    return PlayView({"head": ["Place", "Terminal", "Text"]} | _rows(rows, "tokens"), {})


def steps_view(stages: Stages) -> PlayView:
    query = stages.query
    parsers = [stages.parser(query.strategy, query.resolver)]
    if query.versus and query.versus != parsers[0].strategy:
        parsers.append(stages.parser(query.versus))
    window = Window(query.number or None, None, MOST_PAGE_STEPS)
    runs = [tracer_of(parser)(stages.input, window) for parser in parsers]
    if not runs[0].steps:  # the input has become shorter than the chosen step
        runs = [tracer_of(p)(stages.input, Window(most=MOST_PAGE_STEPS)) for p in parsers]

    def rendered(format: str) -> str:
        return "".join(TRACE_FORMATS[format]([("input", runs)]))

    is_drawn = all(isinstance(run, Trace) for run in runs)
    page = "html" if is_drawn else "html-table"
    shown: Json = {"frame" if is_drawn else "html": rendered(page)}
    if runs[0].total > MOST_PAGE_STEPS:
        shown["counter"] = counter("From step", 1, runs[0].total, "1")
    formats = {".html": page, **_TRACE_EXPORTS}
    return PlayView(shown, {suffix: partial(rendered, name) for suffix, name in formats.items()})


def _chosen_tree(stages: Stages) -> tuple[Forest, Tree, Json]:
    """The tree that the query numbers, or the preferred one; and the field that chooses it."""
    result, number = stages.result(), stages.query.number
    if (forest := result.forest) is None:
        raise result.errors[0]
    if not forest.ambiguous:
        return forest, forest.best(), {}
    tree = forest[int(min(number, forest.count())) - 1] if number else forest.best()
    return forest, tree, {"counter": _tree_counter(forest, "preferred")}


def _tree_counter(forest: Forest, blank: str) -> Json:
    field = counter("Tree", 1, int(min(forest.count(), MOST_CHOSEN_TREES)), blank)
    return field | {"total": f"of {count_words(forest).removesuffix(' trees')}"}


def _drawn(drawing: Tree | Forest, share: float) -> str | None:
    try:
        return scene_svg(SceneBuilder(share).scene(drawing))
    except LimitError:
        return None


def _tree_exports(tree: Tree) -> dict[str, Callable[[], str]]:
    return {
        ".tex": lambda: tree.latex() + "\n",
        ".txt": lambda: "".join(f"{line}\n" for line in tree_lines(tree)),
        ".sexpr": lambda: tree.sexpr() + "\n",
        ".json": lambda: tree_as_json(tree) + "\n",
    }


def _token_offsets(drawing: Tree | Forest) -> list[tuple[int, int]]:
    """The start and end of each token, by the index that a picture's nodes have for it."""
    if isinstance(drawing, Tree) and drawing._arena is None:
        return [(token.start, token.end) for token in drawing.tokens()]
    assert drawing._arena is not None
    return list(zip(drawing._arena.tokens.starts, drawing._arena.tokens.ends, strict=True))


def _token_cells(token: Token) -> list[str]:
    text = shorten(repr(token.text), _LONGEST_ROW)
    return [f"{token.line}:{token.column}", printable(token.symbol), text]


def _rows(rows: list[Json], noun: str) -> Json:
    note = {"note": f"These are the first {MOST_ROWS:,} {noun}."} if rows[MOST_ROWS:] else {}
    return {"rows": rows[:MOST_ROWS], **note}
