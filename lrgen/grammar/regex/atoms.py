"""The sets of characters on which an automaton moves."""

from __future__ import annotations

import re
import sys
from array import array
from functools import cache, lru_cache
from typing import Any, NamedTuple

ATOM_OPERATORS = ("LITERAL", "NOT_LITERAL", "ANY", "IN")
_CATEGORIES = {
    f"CATEGORY_{negated}{name}": f"\\{letter.upper() if negated else letter}"
    for name, letter in (("DIGIT", "d"), ("SPACE", "s"), ("WORD", "w"))
    for negated in ("", "NOT_")
}


class Atom(NamedTuple):
    """A set of characters."""

    ranges: tuple[tuple[int, int], ...]
    """Inclusive."""
    negated: bool = False
    categories: str = ""
    """Such as `\\w\\s`."""
    flags: int = 0
    """`re.IGNORECASE` and `re.ASCII`."""


def atom_of(operator: str, argument: Any, flags: int) -> Atom:
    if operator == "ANY":
        return Atom(() if flags & re.DOTALL else ((10, 10),), negated=True)
    members = argument if operator == "IN" else [("LITERAL", argument)]
    ranges, categories, negated = [], "", operator == "NOT_LITERAL"
    for kind, value in members:
        if str(kind) == "NEGATE":
            negated = True
        elif str(kind) == "CATEGORY":
            categories += _CATEGORIES[str(value)]
        else:
            ranges.append(value if str(kind) == "RANGE" else (value, value))
    return Atom(tuple(ranges), negated, categories, flags & (re.IGNORECASE | re.ASCII))


def as_set(atom: Atom) -> str:
    """The atom as a pattern, to be compiled with its flags."""
    members = "".join(
        f"\\U{low:08x}-\\U{high:08x}" if low < high else f"\\U{low:08x}"
        for low, high in atom.ranges
    )
    members += atom.categories
    return f"[{'^' * atom.negated}{members}]" if members else "(?s:.)"


@lru_cache(maxsize=1024)
def edges_of(atom: Atom, alphabet: int) -> list[int]:
    """The code points at which membership flips. `re` is asked about all but plain ranges."""
    if atom.categories or atom.flags & re.IGNORECASE:
        runs = re.finditer(f"{as_set(atom)}+", _every_character(alphabet), atom.flags)
        return [edge for run in runs for edge in run.span()]
    edges, covered = [0] * atom.negated, 0
    for low, high in sorted(atom.ranges):
        if high >= covered:
            edges += max(low, covered), high + 1
            covered = high + 1
    return edges


@cache
def _every_character(alphabet: int) -> str:
    codes = array("I", range(alphabet)).tobytes()
    return codes.decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")
