"""A folder of built tables, so that a large grammar is not built on every run.

An entry is named by a digest of all that the table depends on: the numbered rules and precedence
(so imports count, and comments do not), the options, and lrgen's version. It holds the table's
arrays and their checksum. Entries are written atomically, so concurrent writers cannot mix, and any
that fails its checksum is built again. A folder that cannot be used is silently ignored.
"""

from __future__ import annotations

import hashlib
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate, chain, pairwise
from typing import TypeVar, get_args

from lrgen.base.errors import FileError, LimitError
from lrgen.base.io.files import StrPath, read_bytes, write_atomically
from lrgen.base.version import VERSION
from lrgen.grammar.model import Grammar
from lrgen.lr.automaton import Automaton
from lrgen.lr.items import Items
from lrgen.lr.precedence import Ruling, Winner
from lrgen.lr.rows import Rows, int_array, masks_from_native, masks_to_native
from lrgen.lr.table import Table

MOST_BYTES = 512 * 2**20
"""Past this, the entries that were used longest ago are removed."""

_LAYOUT = 1
_Built = TypeVar("_Built")
_SUFFIXES = {"table": ".lrgen-table", "lexer": ".lrgen-lexer", "grammar": ".lrgen-grammar"}
_PARTS = 9
_WINNERS: tuple[Winner, ...] = get_args(Winner)


def default_folder() -> str:
    if folder := os.environ.get("LRGEN_CACHE"):
        return folder
    from platformdirs import user_cache_dir

    return user_cache_dir("lrgen", appauthor=False)


def cached_table(
    folder: StrPath, grammar: Grammar, method: str, options: object, build: Callable[[], Table]
) -> Table:
    facts = _facts(grammar, (method, options))
    return cached(folder, facts, build, _packed, lambda data: _unpacked(data, grammar, method))


def cached(
    folder: StrPath,
    facts: tuple[object, ...],
    build: Callable[[], _Built],
    pack: Callable[[_Built], bytes],
    unpack: Callable[[bytes], _Built],
    kind: str = "table",
) -> _Built:
    """`facts` are all that the result depends on."""
    key = hashlib.sha256(repr((VERSION, _LAYOUT, sys.byteorder, *facts)).encode()).digest()
    path = os.path.join(folder, key.hex() + _SUFFIXES[kind])
    with suppress(FileError, LimitError):
        data = read_bytes(path)
        if data[:32] == hashlib.sha256(key + data[32:]).digest():
            with suppress(OSError):
                os.utime(path)
            return unpack(data[32:])
    built = build()
    with suppress(OSError, ValueError, FileError):
        os.makedirs(folder, mode=0o700, exist_ok=True)
        data = pack(built)
        write_atomically(path, hashlib.sha256(key + data).digest() + data)
        _trim(folder)
    return built


def _facts(grammar: Grammar, options: object) -> tuple[object, ...]:
    owned = [s.precedence for s in grammar.symbols] + [r.precedence for r in grammar.rules]
    ranks = [rank and (rank.level, rank.associativity) for rank in owned]
    rules = [(rule.lhs, rule.rhs) for rule in grammar.rules]
    terminals = grammar.terminal_count, grammar.lexer.end_token
    return options, terminals, rules, ranks


def _packed(table: Table) -> bytes:
    automaton = table.automaton
    indices, sets = masks_to_native(table.lookaheads, table.grammar.terminal_count)
    rulings = int_array(
        chain.from_iterable((*r[:3], _WINNERS.index(r.winner)) for r in table.rulings)
    )
    rows = (automaton.kernels, automaton.successors, automaton.reductions)
    arrays = (*chain.from_iterable(row.to_native() for row in rows), indices, rulings)
    parts = [*map(bytes, arrays), b"".join(sets)]
    return b"".join([bytes(int_array(map(len, parts))), *parts])


def _unpacked(data: bytes, grammar: Grammar, method: str) -> Table:
    bounds = accumulate(int_array(data[: 4 * _PARTS]), initial=4 * _PARTS)
    *arrays, indices, rulings, sets = (data[start:end] for start, end in pairwise(bounds))
    rows = (Rows.from_native((arrays[at], arrays[at + 1])) for at in (0, 2, 4))
    width = (grammar.terminal_count + 7) // 8
    masks = masks_from_native(indices, [sets[at : at + width] for at in range(0, len(sets), width)])
    numbers = [iter(int_array(rulings))] * 4
    settled = [Ruling(s, t, r, _WINNERS[winner]) for s, t, r, winner in zip(*numbers, strict=True)]
    return Table(method, Automaton(Items(grammar), *rows), masks, settled)


def _trim(folder: StrPath) -> None:
    with os.scandir(folder) as listing:
        entries = [(e.stat(), e.path) for e in listing if e.name.endswith((*_SUFFIXES.values(),))]
    entries.sort(key=lambda entry: -entry[0].st_mtime)
    for (_, path), total in zip(entries, accumulate(s.st_size for s, _ in entries), strict=True):
        if total > MOST_BYTES:
            os.unlink(path)
