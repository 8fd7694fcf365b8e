"""The sets of characters on which an automaton moves."""

from __future__ import annotations

import re
import sys
from array import array
from bisect import bisect
from collections import Counter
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
    """The code points at which membership flips.

    `re` tries a set's ranges one by one, so it is asked only about categories and cased letters.
    """
    ranges = list(atom.ranges)
    if atom.categories:
        runs = re.finditer(f"[{atom.categories}]+", _every_character(alphabet), atom.flags)
        ranges += [(run.start(), run.end() - 1) for run in runs]
    edges, covered = [0] * atom.negated, 0
    for low, high in sorted(ranges):
        if high >= covered:
            edges += max(low, covered), high + 1
            covered = high + 1
    if atom.flags & re.IGNORECASE:
        cased = _cased(alphabet)
        found = set(map(ord, re.findall(as_set(atom), cased, atom.flags)))
        flipped = [code for code in map(ord, cased) if bisect(edges, code) % 2 != (code in found)]
        edges += flipped + [code + 1 for code in flipped]
    return sorted(edge for edge, count in Counter(edges).items() if count % 2)


@cache
def _cased(alphabet: int) -> str:
    """The characters that have another case."""
    every = _every_character(alphabet)
    blocks = (every[at : at + 256] for at in range(0, alphabet, 256))
    mixed = "".join(block for block in blocks if not block.lower() == block == block.upper())
    return "".join(char for char in mixed if not char.lower() == char == char.upper())


@cache
def _every_character(alphabet: int) -> str:
    codes = array("I", range(alphabet)).tobytes()
    return codes.decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")
