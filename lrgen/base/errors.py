"""The exceptions and warnings of lrgen. Each carries the diagnostics that it prints."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from typing import Any, Self

from lrgen.base import parts
from lrgen.base.diagnostics import Diagnostic, Span, did_you_mean, listing


class Error(Exception):
    """The base of every exception that lrgen raises. It prints as the command line shows it.

    Attributes:
        diagnostics: A `Diagnostic` for each problem.
    """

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
        if parts.EXCERPTS:
            from lrgen.base.io.cutting import cut_error

            args, state = cut_error(self.args, vars(self))
            return _restored, (type(self), args), state
        return _restored, (type(self), self.args), vars(self)


def _restored(kind: type[Error], args: tuple[object, ...]) -> Error:
    return kind.__new__(kind, *args)


class GrammarError(Error):
    """A grammar or a saved table cannot be used. `diagnostics` holds every problem found."""


class FileError(Error):
    """A file cannot be read, decoded or written."""


class UsageError(Error, ValueError):
    """An argument has a value that lrgen does not take. It is also a `ValueError`."""


class LimitError(Error):
    """The work would exceed one of the `Limits`, or a fixed limit. The message names it."""


class ParseError(Error):
    """The input is rejected.

    An action can raise its own: `ParseError(message, at=token, hint="...")`. `at` is a span, a
    token or a tree, and may be the second argument. The default is the action's own node.

    Examples:
        >>> error = lrgen.Parser(lrgen.load_grammar("json")).run("[1 2]").error
        >>> error.line, error.column, sorted(error.expected)
        (1, 4, ['","', '"]"'])

    Attributes:
        offset: Where the input is rejected, in code points from 0.
        line, column: The same position, counted from 1.
        expected: The names of the terminals that could stand there.
    """

    def __init__(
        self, diagnostic: Diagnostic | str, expected: Any = (), *, at: Any = None, hint: str = ""
    ) -> None:
        if not isinstance(diagnostic, Diagnostic):
            diagnostic = Diagnostic("error", "syntax", str(diagnostic), None, hint)
        if hasattr(expected, "end"):
            at, expected = expected, ()
        super().__init__(diagnostic)
        self.expected: tuple[str, ...] = expected
        self.offset, self.line, self.column = 0, 1, 1
        if not (at is None or hasattr(at, "end")):
            message = f"an error is at a Span, Token or Tree, not at {type(at).__name__}"
            raise UsageError.of("bad-argument", message)
        self._range = () if at is None or not at.end else (at.start, at.end)
        span = at._span() if hasattr(at, "_span") else at
        if span := diagnostic.span or (isinstance(span, Span) and span.source.text and span):
            self._place(span)

    def _place(self, span: Span) -> None:
        """Give the error a place, unless it has one. If it has only offsets, they are kept."""
        if not (own := self.diagnostics[0].span):
            own = Span(span.source, *self._range or (span.start, span.end))
            self.args = self.diagnostics = (replace(self.diagnostics[0], span=own),)
        self.offset, self.line, self.column = own.start, own.line, own.column


class ConflictWarning(Error, UserWarning):
    """LR took a default action at a conflict, so it may have missed a tree."""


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
