"""Common actions. `native/binding/actions/` does the same work with no Python call.

The engine leaves every unusual case and every error to the code here.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, TypeAlias, TypeVar

from lrgen.base.diagnostics import Span, printable, text_at
from lrgen.base.errors import ParseError, UsageError
from lrgen.trees.tokens import Token

Escapes: TypeAlias = Mapping[str, str | int]
"""For the character after a backslash: its meaning, or how many hexadecimal digits follow it."""

_Function = TypeVar("_Function", bound=Callable[..., Any])

_ESCAPES: Escapes = {
    **dict(zip("\"'\\/bfnrt", "\"'\\/\b\f\n\r\t", strict=True)),
    "x": 2,
    "u": 4,
    "U": 8,
}
_INTEGER = re.compile(r"\s*[+-]?(0[xXoObB]\w+|[\d_]+)\s*")
_HEXADECIMAL = re.compile("[0-9A-Fa-f]+")


class CommonAction:
    """An action that the engine knows."""


@dataclass(frozen=True)
class Collect(CommonAction):
    """A container of the children. Subscript it to pick some: `[1:-1:2]`, or `[0, 2]`."""

    kind: Literal["list", "dict", "pair"]
    pick: tuple[int, ...] | slice | None = field(default=None, hash=False)

    __iter__ = None

    def __getitem__(self, pick: int | tuple[int, ...] | slice) -> Collect:
        if self.pick is not None:
            raise _bad_argument(f"this values.{self.kind} has picked its children already")
        pick = (pick,) if isinstance(pick, int) else pick
        if isinstance(pick, slice):
            bounds = pick.start, pick.stop, pick.step
            is_valid = pick.step != 0 and all(isinstance(n, int | None) for n in bounds)
        else:
            is_valid = isinstance(pick, tuple) and all(isinstance(n, int) for n in pick)
        if not is_valid:
            raise _bad_argument(f"children are picked by a slice or by indices, not by {pick!r}")
        return replace(self, pick=pick)

    def __call__(self, *children: Any) -> Any:
        if isinstance(self.pick, slice):
            children = children[self.pick]
        elif self.pick is not None:
            children = tuple(_child_at(children, index) for index in self.pick)
        if self.kind == "list":
            return list(children)
        if self.kind == "pair":
            if len(children) != 2:
                message = f"values.pair needs 2 children, but got {len(children)}"
                raise UsageError.of("bad-action", message, hint="pick two: values.pair[0, 2]")
            return children
        for child in children:
            if not (isinstance(child, tuple | list) and len(child) == 2):
                message = f"values.dict needs pairs, but a child is a {type(child).__name__}"
                raise UsageError.of("bad-action", message, hint="pick some: values.dict[1:-1:2]")
        return dict(children)


@dataclass(frozen=True)
class NthChild(CommonAction):
    index: int

    def __call__(self, *children: Any) -> Any:
        return _child_at(children, self.index)


@dataclass(frozen=True)
class ConstantAction(CommonAction):
    value: Any

    def __call__(self, *_: Any) -> Any:
        return self.value


@dataclass(frozen=True)
class FromText(CommonAction):
    """The text of a token or of a whole rule, as it is or as a number."""

    kind: Literal["text", "int", "float", "number"]

    _lrgen_located = True

    def __call__(self, node: Token | Span | str, *_: Any) -> Any:
        text = _text_of(node)
        if self.kind == "text":
            return text
        integer = _INTEGER.fullmatch(text)
        try:
            if self.kind == "float" or (self.kind == "number" and not integer):
                return float(text)
            return int(text, 0 if integer and integer[1][1:2].isalpha() else 10)
        except ValueError as error:
            shown = printable(text if len(text) <= 40 else f"{text[:37]}...")
            problem = "is not an integer" if self.kind == "int" else "is not a number"
            problem = "has too many digits" if str(error).startswith("Exceeds") else problem
            raise _error_in(node, 0, len(text), f"'{shown}' {problem}") from None


@dataclass(frozen=True)
class Unquoted(CommonAction):
    quotes: int
    escapes: dict[str, str | int] = field(hash=False)

    _lrgen_located = True

    def __call__(self, node: Token | Span | str, *_: Any) -> str:
        text = _text_of(node)
        at, stop, pieces = self.quotes, max(len(text) - self.quotes, 0), []
        while self.escapes and (backslash := text.find("\\", at, stop)) >= 0:
            pieces.append(text[at:backslash])
            meaning, at = self._escape(text, backslash, stop)
            if meaning is None:
                message = f"bad escape '{printable(text[backslash:at])}' in a string"
                raise _error_in(node, backslash, at, message)
            if self._is_surrogate(text, backslash, meaning, 0xD800) and text[at : at + 1] == "\\":
                low, after = self._escape(text, at, stop)
                if low and at < stop and self._is_surrogate(text, at, low, 0xDC00):
                    code = 0x10000 + (ord(meaning) - 0xD800 << 10) + ord(low) - 0xDC00
                    meaning, at = chr(code), after
            pieces.append(meaning)
        return "".join([*pieces, text[at:stop]])

    def _escape(self, text: str, at: int, stop: int) -> tuple[str | None, int]:
        """What the escape at an offset means, or None if it is bad; and where it ends."""
        end = min(at + 2, stop)
        meaning = self.escapes.get(text[at + 1 : end])
        if not isinstance(meaning, int):
            return meaning, end
        digits = text[end : min(end + meaning, stop)]
        is_valid = len(digits) == meaning and _HEXADECIMAL.fullmatch(digits)
        code = int(digits, 16) if is_valid else -1
        return chr(code) if 0 <= code <= 0x10FFFF else None, end + len(digits)

    def _is_surrogate(self, text: str, at: int, meaning: str, first: int) -> bool:
        return isinstance(self.escapes[text[at + 1]], int) and 0 <= ord(meaning) - first < 0x400


def _factory(function: _Function) -> _Function:
    """Mark what makes an action, and is easily mistaken for one."""
    vars(function)["_lrgen_factory"] = True
    return function


class values:
    """Common actions, which the native engine runs with no Python call.

    `list`, `dict` and `pair` take a slice or indices that pick children: `values.list[1:-1:2]`,
    `values.pair[0, 2]`. A bad number or escape is a `ParseError` at its position.

    Attributes:
        list: A list of the children.
        dict: A dict of children that are pairs. Of equal keys, the last wins.
        pair: A tuple of two children.
        text: The text of the token or the rule.
        int: That text as an integer: decimal, or with the prefix `0x`, `0o` or `0b`.
        float: That text as a float.
        number: An int if the text is an integer, and otherwise a float.
    """

    list = Collect("list")
    dict = Collect("dict")
    pair = Collect("pair")
    text = FromText("text")
    int = FromText("int")
    float = FromText("float")
    number = FromText("number")

    @staticmethod
    @_factory
    def child(index: _Int) -> NthChild:
        """The action that gives the child at an index. A negative one counts from the end."""
        if not isinstance(index, int):
            raise _bad_argument(f"a child's index is an int, not {type(index).__name__}")
        return NthChild(index)

    @staticmethod
    @_factory
    def constant(value: Any) -> ConstantAction:
        """The action that always gives this very object."""
        return ConstantAction(value)

    @staticmethod
    @_factory
    def unquoted(quotes: _Int = 1, escapes: Escapes | None = None) -> Unquoted:
        r"""The action that cuts `quotes` characters off each end, and decodes escapes.

        The default escapes are JSON's, with `\'`, `\xHH` and `\UHHHHHHHH`. Escaped surrogate pairs
        are joined. `escapes` maps the character after a backslash to its meaning, or to a number of
        hex digits: `{"n": "\n", "u": 4}`. If it is empty, a backslash is an ordinary character.
        """
        if not isinstance(quotes, int) or quotes < 0:
            raise _bad_argument(f"quotes is a number of characters, not {quotes!r}")
        if not isinstance(escapes, Mapping | None):
            raise _bad_argument(f"escapes is a mapping, not {type(escapes).__name__}")
        table = dict(_ESCAPES if escapes is None else escapes)
        for key, meaning in table.items():
            is_meaning = isinstance(meaning, str) or (type(meaning) is int and 1 <= meaning <= 8)
            if not (isinstance(key, str) and len(key) == 1 and is_meaning):
                message = "an escape maps one character to a string, or to 1 to 8 digits"
                raise _bad_argument(f"{message}, not {key!r} to {meaning!r}")
        return Unquoted(quotes, table)


_Int: TypeAlias = int
"""Inside `values`, `int` is the action."""


def _bad_argument(message: str) -> UsageError:
    return UsageError.of("bad-argument", message)


def _child_at(children: Sequence[Any], index: int) -> Any:
    if not -len(children) <= index < len(children):
        raise UsageError.of("bad-action", f"there is no child {index} among {len(children)}")
    return children[index]


def _text_of(node: Token | Span | str) -> str:
    if isinstance(node, Span):
        return text_at(node)
    return node if isinstance(node, str) else node.text


def _error_in(node: Token | Span | str, start: int, end: int, message: str) -> ParseError:
    """The offsets count from the start of the node."""
    if isinstance(node, str):
        return ParseError(message)
    source = node.source if isinstance(node, Span) else node._source
    return ParseError(message, at=Span(source, node.start + start, node.start + end))
