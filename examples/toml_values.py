"""TOML to the values that `tomllib` gives, by the bundled grammar and actions.

`python toml_values.py FILE` prints a file's values, or its first error.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path
from pprint import pprint
from typing import Any, cast

import lrgen
from lrgen import ParseError, Span, located, named, values

Table = dict[str, Any]

ESCAPES: dict[str, str | int] = dict(zip('btnfr"\\', '\b\t\n\f\r"\\', strict=True), u=4, U=8)
LINE_JOIN = re.compile(r"(\\\\)|\\[ \t]*\n[ \t\n]*")
unescape = values.unquoted(quotes=0, escapes=ESCAPES)


@dataclass(slots=True)
class Pair:
    span: Span
    key: list[str]
    value: Any


@dataclass(slots=True)
class Section:
    """A header with the pairs under it."""

    span: Span
    key: list[str]
    pairs: list[Pair]


class ArraySection(Section):
    """The same with a header in double brackets."""

    __slots__ = ()


def multiline_literal(text: str) -> str:
    return text[3:-3].replace("\r\n", "\n").removeprefix("\n")


def multiline_basic(text: str) -> str:
    return unescape(LINE_JOIN.sub(r"\1", multiline_literal(text)))


def moment(convert: Callable[[str], object]) -> Callable[[str], object]:
    def action(text: str) -> object:
        try:
            return convert(text.upper())
        except ValueError as error:  # a leap second, or the year 0
            raise ParseError(str(error)) from None

    return action


def given_twice(entry: Pair | Section, length: int) -> ParseError:
    return ParseError(f"'{'.'.join(entry.key[:length])}' is defined twice", at=entry.span)


class Tables:
    """Puts tables together. What may still be added to is known by its `id`."""

    def __init__(self) -> None:
        self.extensible: set[int] = set()
        """The tables and arrays that were not written as a value."""
        self.implied: set[int] = set()
        """The tables that have only been on the way to a header."""

    def new(self, container: Any) -> Any:
        self.extensible.add(id(container))
        return container

    def fill(self, table: Table, pairs: Iterable[Pair]) -> Table:
        dotted: set[int] = set()
        for pair in pairs:
            key = pair.key
            inner = table if len(key) == 1 else self.follow_dots(table, pair, dotted)
            if key[-1] in inner:
                raise given_twice(pair, len(key))
            inner[key[-1]] = pair.value
        return table

    def follow_dots(self, table: Table, pair: Pair, dotted: set[int]) -> Table:
        """A dotted key may add to the tables that dotted keys under the same header have made."""
        for length, name in enumerate(pair.key[:-1], 1):
            if name not in table:
                table[name] = self.new({})
            elif id(table[name]) not in dotted and id(table[name]) not in self.implied:
                raise given_twice(pair, length)
            table = table[name]
            dotted.add(id(table))
            self.implied.discard(id(table))
        return table

    def open(self, table: Table, section: Section) -> Table:
        """The table that a header names."""
        *path, last = section.key
        for length, name in enumerate(path, 1):
            if name not in table:
                table[name] = self.new({})
                self.implied.add(id(table[name]))
            if id(inner := table[name]) not in self.extensible:
                raise given_twice(section, length)
            table = inner[-1] if isinstance(inner, list) else inner
        is_array, is_new = isinstance(section, ArraySection), last not in table
        if is_new:
            table[last] = self.new([] if is_array else {})
        found = table[last]
        if is_array and isinstance(found, list) and id(found) in self.extensible:
            found.append({})
            return cast("Table", found[-1])
        if is_array or not isinstance(found, dict) or not (is_new or id(found) in self.implied):
            raise given_twice(section, len(section.key))
        self.implied.discard(id(found))
        return found


def document(pairs: list[Pair], tables: list[Section]) -> Table:
    builder = Tables()
    root = builder.fill({}, pairs)
    for section in tables:
        builder.fill(builder.open(root, section), section.pairs)
    return root


ACTIONS = {
    "document": named(document),
    "table": named(located(Section)),
    "array_table": named(located(ArraySection)),
    "pair": located(Pair),
    "inline_table": lambda *pairs: Tables().fill({}, pairs),
    "key": values.list,
    "array": values.list,
    "integer": values.int,
    "float": values.float,
    **dict.fromkeys(("string", "boolean", "date_time", "date", "time"), values.child(0)),
    "BARE_KEY": values.text,
    "BASIC_STRING": values.unquoted(escapes=ESCAPES),
    "LITERAL_STRING": values.unquoted(escapes={}),
    "MULTILINE_BASIC_STRING": multiline_basic,
    "MULTILINE_LITERAL_STRING": multiline_literal,
    "BOOLEAN": "true".__eq__,
    "OFFSET_DATE_TIME": moment(datetime.fromisoformat),
    "LOCAL_DATE_TIME": moment(datetime.fromisoformat),
    "LOCAL_DATE": moment(date.fromisoformat),
    "LOCAL_TIME": moment(time.fromisoformat),
}
loads = lrgen.Parser(lrgen.load_grammar("toml"), actions=ACTIONS).parse

if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        pprint(loads(Path(sys.argv[1]).read_bytes().decode(), name=sys.argv[1]), sort_dicts=False)
    except (lrgen.Error, OSError, UnicodeDecodeError) as error:
        sys.exit(str(error))
