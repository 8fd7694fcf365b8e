"""Regular expressions over bytes, which is what Flex matches. A set of bytes is a bit mask."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import reduce
from operator import or_
from typing import Literal

from lrgen.base.recursion import Call, each

ALL_BYTES = (1 << 256) - 1


@dataclass(frozen=True, slots=True, eq=False)
class ByteRegex:
    kind: Literal["set", "sequence", "choice", "repeat"]
    parts: tuple[ByteRegex, ...]
    first: int
    """The bytes that it can begin with. For a set, its members."""
    used: int
    """The bytes that it can hold anywhere."""
    nullable: bool
    least: int = 1
    most: int | None = 1


def byte_range(low: int, high: int) -> int:
    return (1 << high + 1) - (1 << low)


def one_of(mask: int) -> ByteRegex:
    return ByteRegex("set", (), mask, mask, False)


def sequence(parts: Iterable[ByteRegex]) -> ByteRegex:
    flat = tuple(p for part in parts for p in (part.parts if part.kind == "sequence" else [part]))
    if len(flat) == 1:
        return flat[0]
    first, nullable = 0, True
    for part in flat:
        first |= part.first if nullable else 0
        nullable &= part.nullable
    return ByteRegex("sequence", flat, first, _union(p.used for p in flat), nullable)


def choice(options: Iterable[ByteRegex]) -> ByteRegex:
    parts = tuple(options)
    first = _union(part.first for part in parts)
    if all(part.kind == "set" for part in parts):
        return one_of(first)
    used, nullable = _union(part.used for part in parts), any(part.nullable for part in parts)
    return parts[0] if len(parts) == 1 else ByteRegex("choice", parts, first, used, nullable)


def repeat(part: ByteRegex, least: int, most: int | None) -> ByteRegex:
    if most == 0:
        return sequence(())
    least = 0 if part.nullable else least
    return ByteRegex("repeat", (part,), part.first, part.used, not least, least, most)


def derivative(regex: ByteRegex, byte: int) -> Call[ByteRegex]:
    """What can follow a first byte (Brzozowski, "Derivatives of regular expressions")."""
    parts = regex.parts
    if not regex.first >> byte & 1:
        return one_of(0)
    if regex.kind == "set":
        return sequence(())
    if regex.kind == "choice":
        return choice((yield from each(derivative(p, byte) for p in parts if p.first >> byte & 1)))
    if regex.kind == "repeat":
        rest = repeat(parts[0], max(regex.least - 1, 0), regex.most and regex.most - 1)
        return sequence(((yield derivative(parts[0], byte)), rest))
    options = []
    for index, part in enumerate(parts):
        if part.first >> byte & 1:
            options.append(sequence(((yield derivative(part, byte)), *parts[index + 1 :])))
        if not part.nullable:
            break
    return choice(options)


def _union(masks: Iterable[int]) -> int:
    return reduce(or_, masks, 0)
