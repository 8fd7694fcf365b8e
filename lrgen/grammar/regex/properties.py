"""The Unicode properties that a pattern can name with `\\p{...}`.

General categories and the XID properties are Python's own, so they agree with `\\w` and with
`str.isidentifier`. The others are in `properties.txt`. Names are matched loosely, by rule LM3 of
Unicode Standard Annex #44.
"""

from __future__ import annotations

import os
import re
import sys
import unicodedata
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import cache, lru_cache, partial
from itertools import accumulate, compress
from operator import ne
from typing import TypeAlias, TypeVar

from lrgen.base.diagnostics import did_you_mean

_Sampled = TypeVar("_Sampled")
Edges: TypeAlias = tuple[int, ...]
"""A set of characters, as the code points at which membership flips."""

_CODE_POINTS = sys.maxunicode + 1
_GENERAL_CATEGORIES = """
    L,Letter LC,Cased_Letter,L& Lu,Uppercase_Letter Ll,Lowercase_Letter Lt,Titlecase_Letter
    Lm,Modifier_Letter Lo,Other_Letter M,Mark,Combining_Mark Mn,Nonspacing_Mark Mc,Spacing_Mark
    Me,Enclosing_Mark N,Number Nd,Decimal_Number,Digit Nl,Letter_Number No,Other_Number
    P,Punctuation,Punct Pc,Connector_Punctuation Pd,Dash_Punctuation Ps,Open_Punctuation
    Pe,Close_Punctuation Pi,Initial_Punctuation Pf,Final_Punctuation Po,Other_Punctuation
    S,Symbol Sm,Math_Symbol Sc,Currency_Symbol Sk,Modifier_Symbol So,Other_Symbol Z,Separator
    Zs,Space_Separator Zl,Line_Separator Zp,Paragraph_Separator C,Other Cc,Control,Cntrl Cf,Format
    Cs,Surrogate Co,Private_Use Cn,Unassigned
"""
_PROPERTY_KINDS = {
    **dict.fromkeys(("gc", "generalcategory"), "category"),
    **dict.fromkeys(("sc", "script"), "script"),
    **dict.fromkeys(("blk", "block"), "block"),
    **dict.fromkeys(("gcb", "graphemeclusterbreak"), "break"),
}
_TRUTHS = {
    **dict.fromkeys(("y", "yes", "t", "true"), True),
    **dict.fromkeys(("n", "no", "f", "false"), False),
}


class UnknownProperty(LookupError):
    """Its argument is a hint."""


@lru_cache(maxsize=256)
def property_edges(name: str) -> Edges:
    """The characters of `Lu`, `Greek`, `Script=Greek`, `InBasic_Latin` or `Alphabetic=No`."""
    key, *values = re.split("[=:]", name, maxsplit=1)
    if not values and name[:2].lower() == "in":
        with suppress(UnknownProperty):
            return _property_among(name[2:], "block")
    if not values:
        return _property_among(name, "category", "binary", "script")
    if kind := _PROPERTY_KINDS.get(_loose_name(key)):
        return _property_among(values[0], kind)
    if (truth := _TRUTHS.get(_loose_name(values[0]))) is None:
        raise UnknownProperty("before '=' write gc, Script, Block or GCB, or after it Yes or No")
    edges = _property_among(key, "binary")
    return edges if truth else complement_of(edges)


def complement_of(edges: Edges) -> Edges:
    return tuple(sorted({0, _CODE_POINTS}.symmetric_difference(edges)))


def _loose_name(name: str) -> str:
    return re.sub(r"[\s_-]", "", name).lower()


def _property_among(name: str, *kinds: str) -> Edges:
    known = {alias: get for kind in kinds for alias, get in _properties_by_kind()[kind].items()}
    wanted = _loose_name(name)
    for alias, get in known.items():
        if _loose_name(alias) in (wanted, wanted.removeprefix("is")):
            return get()
    hint = "lrgen has general categories, scripts and the common binary properties"
    raise UnknownProperty(did_you_mean(name, known) or hint)


@cache
def _properties_by_kind() -> dict[str, dict[str, Callable[[], Edges]]]:
    kinds: dict[str, dict[str, Callable[[], Edges]]] = {k: {} for k in _PROPERTY_KINDS.values()}
    for aliases in (entry.split(",") for entry in _GENERAL_CATEGORIES.split()):
        kinds["category"] |= dict.fromkeys(aliases, partial(_category_edges, aliases[0]))
    kinds["binary"] = {
        "Any": lambda: (0, _CODE_POINTS),
        "ASCII": lambda: (0, 128),
        "Assigned": lambda: complement_of(_category_edges("Cn")),
        **dict.fromkeys(("XID_Start", "XIDS"), partial(_identifier_edges, "")),
        **dict.fromkeys(("XID_Continue", "XIDC"), partial(_identifier_edges, "a")),
    }
    with open(os.path.join(os.path.dirname(__file__), "properties.txt"), encoding="ascii") as file:
        for kind, names, *steps in (line.split(None, 2) for line in file if line[0] != "#"):
            kinds[kind] |= dict.fromkeys(names.split(","), partial(_stored_edges, "".join(steps)))
    return kinds


def _stored_edges(steps: str) -> Edges:
    return tuple(accumulate(int(step, 16) for step in steps.split()))


def _category_edges(name: str) -> Edges:
    prefixes = ("Lu", "Ll", "Lt") if name == "LC" else name
    return _edges_where(
        (code, category.startswith(prefixes)) for code, category in _category_runs()
    )


@cache
def _category_runs() -> list[tuple[int, str]]:
    return _runs_of(unicodedata.category)


@cache
def _identifier_edges(before: str) -> Edges:
    """Python lets `_` start a name, but Unicode does not."""
    return _edges_where(_runs_of(lambda c: before + c != "_" and (before + c).isidentifier()))


def _runs_of(value_of: Callable[[str], _Sampled]) -> list[tuple[int, _Sampled]]:
    """Each code point at which the value changes, with the new value.

    Planes 4 to 13 and the end of 14 are unassigned, and 15 and 16 are for private use, so one
    sample stands for each of those stretches.
    """
    codes = [*range(0x40001), *range(0xE0000, 0xE1001), 0xF0000, 0xFFFFE, 0x100000, 0x10FFFE]
    values = list(map(value_of, map(chr, codes)))
    return list(compress(zip(codes, values, strict=True), map(ne, values, [None, *values])))


def _edges_where(runs: Iterable[tuple[int, bool]]) -> Edges:
    edges: list[int] = []
    for code, is_member in (*runs, (_CODE_POINTS, False)):
        if is_member != len(edges) % 2:
            edges.append(code)
    return tuple(edges)
