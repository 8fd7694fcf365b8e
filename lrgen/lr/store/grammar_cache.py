"""A grammar that is slow to read, in the folder of built tables, with its spans and warnings.

An entry is JSON: a list of the distinct scalars, and one of the distinct tuples and records. Each
of those is its kind and the numbers of its parts, which come before it.
"""

from __future__ import annotations

import json
import os
from collections.abc import Callable
from dataclasses import fields
from functools import cache
from typing import Any

from lrgen.base.diagnostics import Diagnostic, Source, Span
from lrgen.base.errors import FileError
from lrgen.base.io.files import StrPath
from lrgen.base.io.text import read_source
from lrgen.base.limits import in_force
from lrgen.grammar.lexer_spec import LexerSpec, LexMode, LexRule
from lrgen.grammar.model import ConflictPolicy, Grammar, Rule, Shape, Symbol
from lrgen.grammar.origin import RuleOrigin
from lrgen.lr.store.cache import cached, default_folder

_OF_RULES = (Grammar, Symbol, Rule, Shape, RuleOrigin, ConflictPolicy)
_RECORDS = (*_OF_RULES, LexerSpec, LexMode, LexRule, Diagnostic, Span, Source)
_KINDS = {kind: number for number, kind in enumerate((tuple, *_RECORDS))}


def cached_grammar(
    folder: StrPath | bool, source: Source, options: object, read: Callable[[], Grammar]
) -> Grammar:
    """The entry holds the text of each other file that was read, and is dropped if one differs."""
    layout = list(map(_field_names, _RECORDS))
    facts = os.path.abspath(source.name), source.name, source.text, options, in_force(), layout
    folder = default_folder() if isinstance(folder, bool) else folder
    return cached(folder, facts, read, _packed, _unpacked, "grammar")


@cache
def _field_names(kind: Any) -> list[str]:
    return [field.name for field in fields(kind)]


def _packed(grammar: Grammar) -> bytes:
    """Raises `ValueError` for a grammar with parts of other kinds, which is then not cached."""
    scalars: dict[tuple[type, object], int] = {}
    rows: dict[tuple[int, ...], int] = {}
    known: dict[int, int] = {}
    texts = {path: read_source(path).text for path in grammar.files}

    def number_of(value: Any) -> int:
        """A scalar's is negative. The recursion is only as deep as the classes nest."""
        kind: Any = type(value)
        if value is None or kind in (int, str, bool, float):
            return scalars.setdefault((kind, value), ~len(scalars))
        if id(value) not in known:
            if kind not in _KINDS:
                raise ValueError(kind)
            if kind is Source and value.name in texts:
                texts[value.name] = value.text  # as it was read, should it have changed since
            parts = value if kind is tuple else [getattr(value, f) for f in _field_names(kind)]
            known[id(value)] = rows.setdefault((_KINDS[kind], *map(number_of, parts)), len(rows))
        return known[id(value)]

    number_of(grammar)
    return json.dumps([texts, [value for _, value in scalars], list(rows)]).encode()


def _unpacked(data: bytes) -> Grammar:
    texts, scalars, rows = json.loads(data)
    for path, text in texts.items():
        if read_source(path).text != text:
            raise FileError.of("changed-on-disk", f"{path} has changed")  # so it is read again
    values: list[Any] = [None] * len(rows) + scalars[::-1]
    part = values.__getitem__
    for number, (kind, *parts) in enumerate(rows):
        values[number] = _RECORDS[kind - 1](*map(part, parts)) if kind else tuple(map(part, parts))
    grammar: Grammar = values[len(rows) - 1]
    return grammar
