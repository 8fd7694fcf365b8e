"""How trees, forests, tables and reports display themselves in Jupyter, without Graphviz."""

from __future__ import annotations

import html

from lrgen.base.diagnostics import plural
from lrgen.base.errors import LimitError
from lrgen.lr.table import Table
from lrgen.render import style
from lrgen.render.scene.svg import scene_svg
from lrgen.render.table.grid import grid_row, grid_symbols
from lrgen.render.table.text import summary_line
from lrgen.render.text import shorten
from lrgen.render.tree.dot import SceneBuilder
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tree import Tree

SHARE_OF_LIMITS = 0.1
"""A notebook shrinks a picture to its own width, so it gets smaller ones than a file does."""
MOST_STATES = 60
MOST_SYMBOLS = 40
MOST_LINES = 1000
FRAME_HEIGHT = 720  # pixels

_CELL = "border:1px solid #8888;padding:2px 8px;text-align:center;white-space:pre"
_CONFLICT = (
    f"{_CELL};font-weight:bold;color:black;background:{style.tint(style.VERMILION)};"
    f"border:2px solid {style.VERMILION}"
)


def picture(drawing: Tree | Forest) -> str | None:
    """The SVG, or None if it would be too big. The notebook then shows the `repr`."""
    try:
        return scene_svg(SceneBuilder(SHARE_OF_LIMITS).scene(drawing))
    except LimitError:
        return None


def table_html(table: Table) -> str:
    """The table as HTML. Only conflicts are coloured; the rest follows the notebook's theme."""
    rows = {state: grid_row(table, state) for state in table.states[:MOST_STATES]}
    every = symbols = grid_symbols(table.grammar)
    if len(every) > MOST_SYMBOLS:
        symbols = [s for s in every if any(s in row for row in rows.values())][:MOST_SYMBOLS]
    lines = ["".join(_cell("th", n) for n in ["state", *(table.grammar.names[s] for s in symbols)])]
    actions = sum(map(table.grammar.is_terminal, symbols))
    groups = (("", 1), ("ACTION", actions), ("GOTO", len(symbols) - actions))
    spans = (
        f'<th colspan="{count}" style="{_CELL}">{name}</th>' for name, count in groups if count
    )
    lines.insert(0, "".join(spans))
    for state, row in rows.items():
        mask = table.conflict_mask(state)
        cells = (
            _cell("td", row.get(s, ""), _CONFLICT if mask >> s & 1 else _CELL) for s in symbols
        )
        lines.append(_cell("th", str(state)) + "".join(cells))
    caption = summary_line(table)
    if len(rows) < len(table.states) or len(symbols) < len(every):
        caption += f". Abridged to {plural(len(rows), 'state')}"
        caption += f" and {len(symbols)} of {len(every):,} symbols"
    body = "".join(f"<tr>{line}</tr>" for line in lines)
    return (  # the classes keep MathJax from reading a `$` as mathematics
        '<div class="tex2jax_ignore mathjax_ignore" style="overflow-x:auto">'
        f"<p>{html.escape(caption)}</p>"
        f'<table style="border-collapse:collapse;color:inherit">{body}</table></div>'
    )


def framed(page: str, title: str, has_scripts: bool = False) -> str:
    """A whole page in a frame, which keeps its styles, keys and scripts apart from the notebook's.

    A page without scripts may be measured, so its frame shrinks to fit where handlers run.
    """
    page = page.replace("<head>", '<head><base href="about:srcdoc">', 1)  # for links within it
    fit = (
        "const height = this.contentDocument.documentElement.offsetHeight;"
        f"if (height) this.style.height = Math.min(height + 4, {FRAME_HEIGHT}) + 'px'"
    )
    rights = (
        'sandbox="allow-scripts"' if has_scripts else f'sandbox="allow-same-origin" onload="{fit}"'
    )
    look = f"width:100%;height:{FRAME_HEIGHT}px;box-sizing:border-box;border:1px solid #8888"
    return (
        f'<iframe title="{html.escape(title)}" {rights} style="{look}" '
        f'srcdoc="{html.escape(page)}"></iframe>'
    )


def preformatted(text: str) -> str:
    lines = text.split("\n")
    if len(lines) > MOST_LINES + 1:
        lines[MOST_LINES:] = [f"... and {len(lines) - MOST_LINES:,} more lines"]
    shown = html.escape("\n".join(lines))
    return f'<pre style="max-height:{FRAME_HEIGHT}px;overflow:auto">{shown}</pre>'


def _cell(tag: str, text: str, look: str = _CELL) -> str:
    return f'<{tag} style="{look}">{html.escape(shorten(text, 60))}</{tag}>'
