"""A report as blocks of plain text, so that it is worded once for every format."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias, TypeVar

from lrgen.render.document.plot import Plot
from lrgen.render.tree.layout import LayoutNode

_Entry = TypeVar("_Entry")


@dataclass(frozen=True)
class Paragraph:
    text: str
    label: str = ""


@dataclass(frozen=True)
class MarkedSentence:
    """Symbols of the grammar, with None where the parser stands."""

    words: Sequence[str | None]
    label: str = ""

    @property
    def text(self) -> str:
        return " ".join("•" if word is None else word for word in self.words)


@dataclass(frozen=True)
class Code:
    lines: Sequence[str]
    language: str = ""

    def role_of(self, line: str) -> str:
        """In the language `diff`: `added`, `removed` or `hunk`. Any other line has none."""
        roles = {"+": "added", "-": "removed", "@": "hunk"} if self.language == "diff" else {}
        return roles.get(line[:1], "")


@dataclass(frozen=True)
class Grid:
    rows: Sequence[Sequence[str]]
    head: Sequence[str] = ()
    """A grid without a head is a listing of code."""
    numeric: bool = False
    """Whether all the columns but the first hold figures."""


@dataclass(frozen=True)
class Sheet:
    """A table of symbols, in a font of fixed width. Without a head, it has no rules."""

    rows: Sequence[Sequence[str]]
    head: Sequence[str] = ()
    groups: Sequence[tuple[str, int]] = ()
    """Titles above the head, each with its number of columns. They end at the last column."""
    marked: Collection[tuple[int, int]] = ()
    """The row and the column of each cell that stands out."""

    @property
    def keys(self) -> int:
        """The number of columns before the groups. They name the rows."""
        return len(self.head) - sum(size for _, size in self.groups) if self.groups else 0

    @property
    def spans(self) -> list[tuple[str, range]]:
        """Each group's title and columns."""
        spans, start = [], self.keys
        for title, size in self.groups:
            spans.append((title, range(start, start + size)))
            start += size
        return spans


@dataclass(frozen=True)
class Figure:
    caption: str
    tree: LayoutNode
    sentence: MarkedSentence | None = None


@dataclass(frozen=True)
class Figures:
    """Trees to be compared."""

    figures: Sequence[Figure]


@dataclass(frozen=True)
class Plots:
    """Shown in HTML only."""

    plots: Sequence[Plot]


@dataclass(frozen=True)
class Section:
    title: str
    blocks: Sequence[Block]
    tag: str = ""
    """One word that classifies the section, such as a cause."""
    note: str = ""

    @property
    def heading(self) -> str:
        remarks = "; ".join(filter(None, (self.tag, self.note)))
        return f"{self.title} ({remarks})" if remarks else self.title


Block: TypeAlias = Paragraph | MarkedSentence | Code | Grid | Sheet | Figures | Plots | Section


@dataclass(frozen=True)
class Document:
    title: str
    summary: str
    blocks: Sequence[Block]


def first_entries(
    entries: Sequence[_Entry], most: int | None, describe: Callable[[_Entry], Iterable[Block]]
) -> list[Block]:
    """The blocks of the first entries, and a line that counts the others."""
    blocks = [block for entry in entries[:most] for block in describe(entry)]
    if most is not None and len(entries) > most:
        blocks.append(Paragraph(f"... and {len(entries) - most:,} more (see --all)"))
    return blocks
