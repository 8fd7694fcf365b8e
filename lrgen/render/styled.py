"""Lines of styled text for a terminal, by `rich`.

A line is a `rich.text.Text`, which is never read as markup. Nothing here looks at the environment:
the caller gives the width, and chooses between `plain` and `ansi`.
"""

from __future__ import annotations

import io
from collections.abc import Iterable, Iterator
from functools import cache

from rich.cells import cell_len
from rich.color import ColorSystem
from rich.console import Console, RenderableType
from rich.text import Text
from rich.theme import Theme

from lrgen.base.diagnostics import printable
from lrgen.render.text import printable_lines

STYLES = {
    "heading": "bold",
    "label": "bold",
    "remark": "dim",
    "place": "cyan",
    "mark": "bold red",
    "focus": "yellow",
    "bracket": "dim",
    "added": "green",
    "removed": "red",
    "shift": "green",
    "reduce": "blue",
    "conflict": "bold red",
    "tag.ambiguity": "bold red",
    "tag.merging": "bold green",
    "tag.lookahead": "bold blue",
    "tag.precedence": "bold yellow",
    "tag": "bold magenta",
}
"""Only the terminal's own eight colours, which suit its background. None is the only signal."""

_NARROWEST = 10


def styled(text: str, style: str = "") -> Text:
    """The text on one line, with control characters spelt as escapes."""
    return Text.assemble((printable(text), style))


def wrap(text: Text, width: int, first: Text | str = "", rest: str = "") -> Iterator[Text]:
    """Wrap at spaces. `first` and `rest` are the lines' prefixes."""
    room = max(width - cell_len(str(first)), _NARROWEST)
    lines = [text]
    if text.cell_len > room:
        taken = len(text.wrap(_console(), room)[0].plain.rstrip())
        left = text[len(text) - len(text.plain[taken:].lstrip()) :]
        lines = [text[:taken], *left.wrap(_console(), max(width - len(rest), _NARROWEST))]
    for index, line in enumerate(lines):
        if line or not index:
            yield _trimmed(Text.assemble(rest if index else first, line))


def indented(lines: Iterable[Text]) -> Iterator[Text]:
    return (line and Text.assemble("  ", line) for line in lines)


def laid_out(renderable: RenderableType, width: int) -> Iterator[Text]:
    options = _console().options.update_width(width)
    for segments in _console().render_lines(renderable, options, pad=False):
        yield _trimmed(Text.assemble(*((text, style or "") for text, style, _ in segments)))


def plain(lines: Iterable[Text]) -> Iterator[str]:
    return (printable_lines(line.plain) for line in lines)


def ansi(line: Text) -> str:
    return "".join(
        style.render(text, color_system=ColorSystem.STANDARD) if style else text
        for raw, style, _ in line.render(_console())
        for text in [printable_lines(raw)]
    )


def _trimmed(line: Text) -> Text:
    line.rstrip()
    return line


@cache
def _console() -> Console:
    """It lays text out and knows the styles, but prints nothing."""
    return Console(
        file=io.StringIO(),
        width=80,
        height=25,
        theme=Theme(STYLES, inherit=False),
        color_system=None,
        force_terminal=False,
        force_jupyter=False,
        legacy_windows=False,
        markup=False,
        emoji=False,
        highlight=False,
    )
