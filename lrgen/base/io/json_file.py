"""The versioned JSON files that lrgen stores. Reading trusts nothing in them."""

from __future__ import annotations

import re
from array import array
from collections.abc import Callable, Collection, Iterator
from itertools import accumulate
from typing import Any, TypeVar

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import Error
from lrgen.base.limits import in_force, passed

_Json = TypeVar("_Json")
_TYPE_NAMES = {
    dict: "an object",
    list: "a list",
    str: "a string",
    int: "a whole number",
    bool: "true or false",
}
_REQUIRED: Any = object()
_OWN_DEPTH = 8
"""Nesting this deep is always allowed, because lrgen's own formats need it."""
_JSON_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?')
_DEPTH_CHANGES = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[{]}"))


class Damaged(Exception):
    """The content of a file is not as its format says."""


class Value:
    """A JSON value that knows its path, so that an error can say where it is."""

    __slots__ = ("_key", "_parent", "raw")

    def __init__(self, raw: object, parent: Value | None = None, key: str | int = "") -> None:
        self.raw, self._parent, self._key = raw, parent, key

    @property
    def path(self) -> str:
        above = self._parent.path if self._parent else ""
        if isinstance(self._key, int):
            return f"{above}[{self._key}]"
        return f"{above}.{self._key}".lstrip(".")

    def require(self, condition: object, complaint: str) -> None:
        if not condition:
            raise Damaged(f"{self.path} {complaint}")

    def of(self, kind: type[_Json]) -> _Json:
        if not isinstance(self.raw, kind) or type(self.raw) is not kind:
            raise Damaged(f"{self.path} is not {_TYPE_NAMES[kind]}")
        return self.raw

    def get(self, key: str, default: object = _REQUIRED) -> Value:
        member = Value(self.of(dict).get(key, default), self, key)
        member.require(member.raw is not _REQUIRED, "is missing")
        return member

    def __iter__(self) -> Iterator[Value]:
        return (Value(raw, self, index) for index, raw in enumerate(self.of(list)))

    def entries(self, count: int) -> list[Value]:
        self.require(len(self.of(list)) == count, f"does not have {count} entries")
        return list(self)

    def among(self, choices: Collection[_Json]) -> _Json:
        found: Any = self.raw
        self.require(type(found) in (str, int) and found in choices, "has a value out of range")
        return found  # type: ignore[no-any-return]

    def integers(self, allowed: range) -> list[int]:
        found: list[int] = self.of(list)
        self.require(set(map(type, found)) <= {int}, "is not a list of whole numbers")
        in_range = not found or (min(found) in allowed and max(found) in allowed)
        self.require(in_range, "has a number out of range")
        return found

    def fraction(self) -> float:
        found: Any = self.raw
        self.require(type(found) in (int, float) and 0 <= found <= 1, "is not a number from 0 to 1")
        return float(found)

    def strings(self) -> tuple[str, ...]:
        return tuple(entry.of(str) for entry in self)


def read_json_file(
    source: Source,
    format_name: str,
    version: int,
    error: type[Error],
    read: Callable[[Value], _Json],
    hint: str = "make the file again with lrgen",
) -> _Json:
    """Check a file's format and version, and hand its content to `read`."""
    what = format_name.removeprefix("lrgen-").replace("-", " ")
    code = f"bad-{what.split()[-1]}"
    import json  # which a parse does not need

    if _json_depth(source.text) > max(in_force().nesting, _OWN_DEPTH):
        raise passed("nesting", source.name)
    try:
        raw = json.loads(source.text)
    except ValueError as problem:
        at = getattr(problem, "pos", 0)
        reason = _slip(source.text, at) or getattr(problem, "msg", "a number is too long")
        message = f"{source.name} is not valid JSON: {reason}"
        raise error.of(code, message, Span(source, at, at), hint) from None
    if not isinstance(raw, dict) or raw.get("format") != format_name:
        message = f'{source.name} is not an lrgen {what}: it lacks "format": "{format_name}"'
        raise error.of(code, message)
    try:
        found = Value(raw).get("version")
        if found.of(int) > version:
            message = (
                f"{source.name} has format version {found.raw}; this lrgen reads up to {version}"
            )
            raise error.of(code, message, hint=f"upgrade lrgen, or {hint}")
        found.among(range(1, version + 1))
        return read(Value(raw))
    except Damaged as problem:
        raise error.of(code, f"{source.name} is damaged: {problem}", hint=hint) from None


def _slip(text: str, at: int) -> str:
    """What is wrong at an offset, if it is a usual slip of editing by hand."""
    if not text.strip():
        return "it is empty"
    if text.startswith(("//", "/*", "#"), at):
        return "JSON has no comments"
    if text.startswith("```", at):
        return "it has a Markdown code fence"
    if text.startswith(("]", "}"), at) and text[:at].rstrip().endswith(","):
        return "a comma follows the last entry"
    return ""


def _json_depth(text: str) -> int:
    outside_strings = _JSON_STRING.sub(b"", text.encode("ascii", "replace"))
    return max(
        accumulate(array("b", outside_strings.translate(_DEPTH_CHANGES, _NOT_BRACKETS))), default=0
    )


def an_entry_a_line(document: dict[str, Any]) -> str:
    """Compact JSON, with each entry of a top-level list on a line, so that files diff well."""
    import json

    encode = json.JSONEncoder(
        ensure_ascii=False, check_circular=False, separators=(",", ":")
    ).encode
    members = [
        f'"{key}":[\n' + ",\n".join(map(encode, value)) + "\n]"
        if isinstance(value, list) and value
        else f'"{key}":{encode(value)}'
        for key, value in document.items()
    ]
    return "{\n" + ",\n".join(members) + "\n}\n"
