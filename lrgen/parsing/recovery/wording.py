"""An error that was recovered from, with what was done about it in its hint."""

from __future__ import annotations

from dataclasses import dataclass, field
from itertools import groupby

from lrgen.base.diagnostics import Source, plural
from lrgen.base.errors import ParseError
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.grammar.wording import wording_of
from lrgen.parsing.recovery.search import RepairEdit
from lrgen.parsing.recovery.streams import StreamToken
from lrgen.runtime.messages import parse_error
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.trail import ReadTokens
from lrgen.trees.tokens import TokenList

_MOST_TOKENS = 6
_MOST_CHANGES = 4
_MOST_QUOTED = 24


@dataclass
class Incident:
    token: StreamToken
    expected: list[SymbolId]
    position: int
    """How many of the repaired tokens come before it."""
    edits: list[RepairEdit] = field(default_factory=list)
    by_rule: bool = False
    """Whether one of the grammar's `error` rules took it."""
    searched: bool = True
    """Whether the least-cost search alone repaired it."""

    def error(self, read: ReadTokens, count: int) -> ParseError:
        """The parser had taken the first `count` tokens of `read`."""
        lexer, source = read.runtimes.lexer, read.tokens.source
        grammar, tokens = lexer.grammar, TokenList(source)
        tokens.add(*self.token[:3])
        tokens.faults[self.token.start] = self.token.fault
        changes = []
        for shifts, group in groupby(self.edits, lambda edit: edit.kind == "shift"):
            if not shifts:
                changes.append(_change(grammar, source, list(group)))
        if len(changes) > _MOST_CHANGES:
            changes[_MOST_CHANGES:] = [
                f"made {plural(len(changes) - _MOST_CHANGES, 'more change')}"
            ]
        repair = ", then ".join(["took an error rule"] * self.by_rule + changes)
        outcome, note = Outcome(expected=self.expected), f"; {repair or 'found no repair'}"
        return parse_error(grammar, tokens, outcome, lexer.tagged, read, count, note)


def _change(grammar: Grammar, source: Source, edits: list[RepairEdit]) -> str:
    old, new = (
        _shown(grammar, source, [edit.token for edit in edits if edit.kind == kind])
        for kind in ("delete", "insert")
    )
    if old and new:
        return f"replaced {old} with {new}"
    return f"deleted {old}" if old else f"inserted {new}"


def _shown(grammar: Grammar, source: Source, words: list[StreamToken]) -> str:
    names = []
    for start, end, categories, *_ in words[:_MOST_TOKENS]:
        if start == end:
            names.append(
                wording_of(grammar).shown[categories[0]] if categories else "the indentation"
            )
        else:
            cut = min(end, start + _MOST_QUOTED)
            names.append(f"'{source.text[start:cut]}{'...' * (cut < end)}'")
    if len(words) > _MOST_TOKENS:
        names.append(f"and {plural(len(words) - _MOST_TOKENS, 'more token')}")
    return " ".join(names)
