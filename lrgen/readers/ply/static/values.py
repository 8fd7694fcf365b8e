"""The values that the evaluator knows, beside Python's own constants and containers."""

from __future__ import annotations

import ast
import warnings
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from lrgen.base.diagnostics import LINE_BREAK, Source, Span
from lrgen.base.errors import GrammarError


class PyFile:
    """A module's text and syntax tree."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self._starts = [0, *(found.end() for found in LINE_BREAK.finditer(source.text))]
        try:
            with warnings.catch_warnings(action="ignore"):  # of "\d" in a plain string
                self.tree = ast.parse(source.text)
        except SyntaxError as error:
            line = min(max(error.lineno or 1, 1), len(self._starts))
            at = min(self._starts[line - 1] + max(error.offset or 1, 1) - 1, len(source.text))
            hint = "a PLY or SLY module must be Python 3 that compiles"
            message = f"this is not valid Python: {error.msg}"
            raise GrammarError.of("bad-python", message, Span(source, at, at + 1), hint) from None
        except (ValueError, RecursionError, MemoryError) as error:
            reason = error if isinstance(error, ValueError) else "it nests too deeply"
            message = f"Python cannot compile {source.name}: {reason}"
            raise GrammarError.of("bad-python", message) from None

    def span(self, node: Any) -> Span:
        start = self._offset(node.lineno, node.col_offset)
        return Span(self.source, start, self._offset(node.end_lineno, node.end_col_offset))

    def _offset(self, line: int, column: int) -> int:
        """`ast` counts columns in bytes of UTF-8."""
        start = self._starts[line - 1]
        return start + len(self.source.text[start : start + column].encode()[:column].decode())


class PlacedText(str):
    """A string that knows where it is written. One that is computed has its first part's place."""

    span: Span


def placed(text: str, span: Span | None) -> str:
    if span is None:
        return text
    result = PlacedText(text)
    result.span = span
    return result


def place_of(value: object) -> Span | None:
    return value.span if isinstance(value, PlacedText | Opaque) else None


@dataclass(frozen=True, eq=False)
class Opaque:
    """A value that only running the module would tell."""

    span: Span | None = None
    name: str = ""
    """The dotted name of something in a module that is not read, such as `ply.lex.TOKEN`."""


OTHER_TEXT = Opaque()
"""A token's text that equals no constant of the module."""


@dataclass(eq=False)
class PyScope:
    """A module, a class, an instance, or the variables of a call."""

    kind: str
    file: PyFile
    name: str = ""
    outer: PyScope | None = None
    bases: list[PyScope] = field(default_factory=list)
    """For a class or an instance, the other classes in which to look for an attribute, in order."""
    names: dict[Any, Any] = field(default_factory=dict)
    sly: str = ""
    """`Lexer` or `Parser`, for a class that derives from that class of SLY."""
    history: list[tuple[Any, Any]] = field(default_factory=list)
    """Each binding in a SLY class, where a name may be bound again. None deletes it."""

    def members(self) -> dict[Any, Any]:
        return {k: v for scope in (*self.bases[::-1], self) for k, v in scope.names.items()}

    def get(self, name: str, default: Any = None) -> Any:
        return next((s.names[name] for s in (self, *self.bases) if name in s.names), default)


@dataclass(eq=False)
class PyFunction:
    node: ast.FunctionDef
    scope: PyScope
    names: dict[Any, Any]
    """Its attributes, such as `__doc__`."""

    @property
    def line(self) -> int:
        """Its `co_firstlineno`, by which PLY sorts."""
        return min([self.node.lineno, *(each.lineno for each in self.node.decorator_list)])

    @property
    def span(self) -> Span:
        whole = self.scope.file.span(self.node)
        at = max(whole.source.text.find(self.node.name, whole.start + 3, whole.end), whole.start)
        return Span(whole.source, at, at + len(self.node.name))


@dataclass(frozen=True, eq=False)
class PyMethod:
    """A function of the module, or the name of a built-in method, with its first argument."""

    function: PyFunction | str
    owner: Any


@dataclass(frozen=True, eq=False)
class PyImport:
    """A name whose module is read only when the name is used."""

    file: PyFile
    level: int
    module: str
    name: str = ""


class BeforeToken(NamedTuple):
    """SLY's `before(TOKEN, pattern)`."""

    token: Any
    pattern: Any
