"""A grammar's nullable nonterminals and its FIRST and FOLLOW sets."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from lrgen.grammar.analysis import Analysis
from lrgen.grammar.model import Grammar
from lrgen.lr.book_order import TerminalNames
from lrgen.render.document.blocks import Block, Paragraph, Section, Sheet
from lrgen.render.text import Json

HEAD = ("nonterminal", "nullable", "FIRST", "FOLLOW")


class SymbolSets(NamedTuple):
    name: str
    is_nullable: bool
    first: list[str]
    follow: list[str]


def symbol_sets(grammar: Grammar) -> Iterator[SymbolSets]:
    """A nonterminal that the start symbol does not lead to has a FIRST, but an empty FOLLOW."""
    names, used = TerminalNames(grammar), Analysis(grammar)
    first = Analysis(grammar, grammar.nonterminals).first
    for symbol in grammar.nonterminals:
        sets = names.of(first[symbol]), names.of(used.follow[symbol])
        yield SymbolSets(grammar.names[symbol], symbol in used.nullable, *sets)


def sets_sheet(grammar: Grammar) -> Sheet:
    """As in the textbooks, the FIRST of a nullable nonterminal has ε."""
    rows = [
        (name, "yes" if empty else "no", _braced(first + ["ε"] * empty), _braced(follow))
        for name, empty, first, follow in symbol_sets(grammar)
    ]
    return Sheet(rows, HEAD)


def sets_section(grammar: Grammar) -> Section:
    blocks: list[Block] = [sets_sheet(grammar)]
    if len(Analysis(grammar).useful_rules) < len(grammar.rules):
        text = "A rule that derives no sentence adds to no set, and one that is never reached "
        blocks.append(Paragraph(text + "adds to no FOLLOW set.", "Useless rules"))
    return Section("Sets", blocks)


def sets_as_json(grammar: Grammar) -> Json:
    found = list(symbol_sets(grammar))
    return {
        "nullable": [sets.name for sets in found if sets.is_nullable],
        "first": {sets.name: sets.first for sets in found},
        "follow": {sets.name: sets.follow for sets in found},
    }


def _braced(names: list[str]) -> str:
    return f"{{ {', '.join(names)} }}" if names else "{ }"
