"""The exceptions and warnings of lrgen. Each carries the diagnostics that it prints."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Any, Protocol, Self, cast

from lrgen.base.diagnostics import Diagnostic, Source, Span, did_you_mean, listing


class Error(Exception):
    """The base of every exception that lrgen raises."""

    def __init__(self, *diagnostics: Diagnostic) -> None:
        super().__init__(*diagnostics)
        self.diagnostics = diagnostics

    @classmethod
    def of(cls, code: str, message: str, span: Span | None = None, hint: str = "") -> Self:
        """The error with one diagnostic."""
        return cls(Diagnostic("error", code, message, span, hint))

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))

    def __reduce__(self) -> tuple[object, ...]:
        """Without a call of `__init__`, whose arguments a subclass is free to change."""
        return _restored, (type(self), self.args), vars(self)


def _restored(kind: type[Error], args: tuple[object, ...]) -> Error:
    return kind.__new__(kind, *args)


class GrammarError(Error):
    """A grammar or a saved table cannot be used. `diagnostics` holds every problem found."""


class FileError(Error):
    """A file cannot be read or written."""


class UsageError(Error, ValueError):
    """An argument has a value that lrgen does not take."""


class LimitError(Error):
    """The work would pass a stated limit."""


class _Placed(Protocol):
    @property
    def start(self) -> int: ...
    @property
    def end(self) -> int: ...


class ParseError(Error):
    """The input is rejected at `offset`, where one of the `expected` terminals could stand.

    An action raises one with a message. It is `at` a span, token or tree, or else at the action's
    own node.
    """

    def __init__(
        self,
        diagnostic: Diagnostic | str,
        expected: tuple[str, ...] | _Placed = (),
        *,
        at: _Placed | None = None,
        hint: str = "",
    ) -> None:
        if not isinstance(diagnostic, Diagnostic):
            diagnostic = Diagnostic("error", "syntax", str(diagnostic), None, hint)
        if hasattr(expected, "start"):
            at, expected = cast("_Placed", expected), ()
        super().__init__(diagnostic)
        self.expected = cast("tuple[str, ...]", expected)
        if at is not None and not hasattr(at, "end"):
            message = f"an error is at a Span, Token or Tree, not at {type(at).__name__}"
            raise UsageError.of("bad-argument", message, hint="ask for them with lrgen.located")
        self._range = None if at is None else (at.start, at.end)
        span = diagnostic.span
        self.offset = span.start if span else 0
        self.line, self.column = span.source.locate(span.start) if span else (1, 1)
        if at is not None and (source := _source_of(at)):
            self._place(Span(source, at.start, at.end))

    def _place(self, span: Span) -> None:
        """Give the error a place, unless it has one. If it has only offsets, they are kept."""
        if self.diagnostics[0].span is None:
            if self._range and self._range[1]:
                span = Span(span.source, *self._range)
            self.args = self.diagnostics = (replace(self.diagnostics[0], span=span),)
            self.offset, self.line, self.column = span.start, span.line, span.column


def _source_of(at: Any) -> Source | None:
    """The text of a span, a token or a tree. One that a program made has none."""
    if arena := getattr(at, "_arena", None):
        at = arena.tokens
    for part in at.walk() if hasattr(at, "walk") else (at,):
        source = getattr(part, "_source", None) or getattr(part, "source", None)
        if isinstance(source, Source) and source.text:
            return source
    return None


class ConflictWarning(Error, UserWarning):
    """The LR parser took a default at a conflict, so it may have missed a reading."""


class BackendWarning(Error, UserWarning):
    """The native engine is missing, so the slower Python backend runs."""


def check_choice(what: str, value: object, choices: Collection[str]) -> None:
    """Raise `UsageError` unless the value is one of the choices."""
    if not (isinstance(value, str) and value in choices):
        message = f"{value!r} is not a {what}: choose {listing(choices, 'or')}"
        raise UsageError.of("bad-argument", message, hint=did_you_mean(str(value), choices))


def left_out(work: str, has_full: bool = True) -> UsageError:
    """The error of a generated parser that is asked for a part that it does not hold."""
    hint = "generate it with --full" if has_full else "use lrgen itself"
    return UsageError.of("left-out", f"this generated parser cannot {work}", hint=hint)
