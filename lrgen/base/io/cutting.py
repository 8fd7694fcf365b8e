"""What a pickle or a copy of a token, a tree or an error keeps of a long input.

That is its own text, with as much around it as a message would show. Offsets, lines and columns
stay those of the whole input.
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, cast

from lrgen.base.diagnostics import Diagnostic, Source, Span
from lrgen.base.io.excerpt import ShiftedText, SourceExcerpt

_MARGIN = 61  # a message shows 60 characters on each side, and whether there are more
_SHORTEST_CUT = 256


def cut_source(source: Source, start: int, end: int) -> Source:
    """The source itself, if it is short or if half of it would be kept."""
    base = _base_of(source)
    size = len(source.text) - base
    if size < _SHORTEST_CUT or type(source) not in (Source, SourceExcerpt):
        return source
    low = min(max(base, start - _MARGIN), len(source.text))
    high = max(low, end + _MARGIN)
    if 2 * (min(high, len(source.text)) - low) >= size:
        return source
    return _excerpt_at(source, low, source.text[low:high])


def cut_sources(places: Iterable[tuple[Source, int, int]]) -> dict[int, Source]:
    """By the identity of each source, one excerpt that holds all of its places."""
    reach: dict[int, tuple[Source, int, int]] = {}
    for source, start, end in places:
        _, low, high = reach.get(id(source), (source, start, end))
        reach[id(source)] = source, min(low, start), max(high, end)
    return {key: cut_source(*place) for key, place in reach.items()}


def cut_error(args: tuple[Any, ...], state: dict[str, Any]) -> tuple[Any, dict[str, Any]]:
    """An exception's arguments and attributes, with an excerpt in each diagnostic."""
    made: dict[int, Diagnostic] = {}

    def cut(value: object) -> object:
        if not (isinstance(value, Diagnostic) and (span := value.span)):
            return value
        if id(value) not in made:
            source = cut_source(span.source, span.start, span.end)
            made[id(value)] = replace(value, span=replace(span, source=source))
        return made[id(value)]

    own = {"diagnostics": tuple(map(cut, state["diagnostics"]))} if "diagnostics" in state else {}
    return tuple(map(cut, args)), state | own


def covering(span: Span, parts: Iterable[Span]) -> Span:
    """The span in a source that holds all of it, for a tree that was built of copies.

    If none of its parts has one, their excerpts are joined. Text that none of them kept is blank.
    """
    if _holds(span.source, span):
        return span
    known = (part.source for part in parts if part.source.text)
    sources = {id(source): source for source in known if source.name == span.source.name}
    if whole := next((source for source in sources.values() if _holds(source, span)), None):
        return replace(span, source=whole)
    first, *others = sorted([span.source, *sources.values()], key=_base_of)
    pieces, at = [first.text[_base_of(first) :]], len(first.text)
    line = first.locate(at)[0]
    for source in others:
        if len(source.text) <= at:
            continue
        if (base := _base_of(source)) > at:
            next_line, column = source.locate(base)
            last_line = "\n" * (next_line - line) + " " * (column - 1) * (next_line > line)
            pieces.append(last_line.rjust(base - at)[at - base :])
        pieces.append(source.text[max(at, base) :])
        line = source.locate(at := len(source.text))[0]
    return replace(span, source=_excerpt_at(first, _base_of(first), "".join(pieces)))


def _base_of(source: Source) -> int:
    return getattr(source.text, "base", 0)


def _holds(source: Source, span: Span) -> bool:
    """A text that was never cut is taken at its word."""
    is_cut = isinstance(source, SourceExcerpt)
    return not is_cut or (_base_of(source) <= span.start and span.end <= len(source.text))


def _excerpt_at(source: Source, base: int, chars: str) -> Source:
    return SourceExcerpt(source.name, cast("str", ShiftedText(chars, base)), *source.locate(base))
