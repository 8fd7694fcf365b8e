"""Applying fixes to a grammar's file, or making a patch of them.

The new text is read and its table built before anything is written. So the counts are real, and a
safe fix is checked on the whole table, for every start symbol.
"""

from __future__ import annotations

import os
import re
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from lrgen.base.diagnostics import Source, listing
from lrgen.base.errors import FileError, UsageError
from lrgen.base.io.edits import Edit, LinedText, edited, edits_between, merged
from lrgen.conflicts.explain import explain_conflicts
from lrgen.conflicts.fixes.fixer import Fixer
from lrgen.conflicts.fixes.judging import takes_same_actions
from lrgen.conflicts.fixes.proposal import WrittenGrammar
from lrgen.conflicts.model import ConflictReport, Fix
from lrgen.grammar.model import Grammar
from lrgen.lr.build import build_table
from lrgen.lr.table import Table
from lrgen.readers import reread
from lrgen.readers.layout import NotEditable
from lrgen.readers.textfile import TextFile

_MOST_ROUNDS = 20


@dataclass(frozen=True)
class Mended:
    """A grammar's text with fixes applied."""

    source: Source
    """As it was."""
    text: str
    table: Table
    chosen: Fix | None = None
    """The one fix, if one was chosen."""

    @cached_property
    def edits(self) -> tuple[Edit, ...]:
        return edits_between(self.source.text, self.text)

    def patch(self) -> bytes:
        """A unified diff for `git apply` or `patch -p1`, in the bytes of the file itself."""
        if not (edits := self.edits):
            return b""
        path, old = self.source.name, self.source.text.encode("utf-8", "surrogatepass")
        file = TextFile(path, self.source.text, self.source.text, old, "utf-8", "")
        file = self._file() if os.path.isfile(path) else file
        if "\n".encode(file.codec) != b"\n":
            message = f"a patch cannot hold {file.codec.upper()} text"
            raise UsageError.of("bad-argument", message, hint="use --fix, or save it as UTF-8")
        hunks = LinedText(file.stored_bytes.decode("latin-1")).hunks(file.byte_edits(edits), 3)
        name = os.fsencode(_patch_name(path))
        return b"--- a/%s\n+++ b/%s\n" % (name, name) + "".join(hunks).encode("latin-1")

    def write(self) -> None:
        if edits := self.edits:
            self._file().write_edits(edits)

    def _file(self) -> TextFile:
        if not os.path.isfile(path := self.source.name):
            hint = "a bundled grammar or a pipe must be copied to a file first"
            raise FileError.of("cannot-write", f"cannot fix {path}: it is not a file", hint=hint)
        if (file := TextFile.of_grammar(path)).text != self.source.text:
            message = f"cannot fix {path}: it has changed since it was read"
            raise FileError.of("cannot-write", message, hint="explain its conflicts again")
        return file


def check_mendable(grammar: Grammar) -> Source:
    written = WrittenGrammar(grammar)
    if written.notation.layout is None:
        message = (
            f"cannot fix {grammar.name}: only Yacc, PLY, .lrg and .bnf files have fixes to apply"
        )
        raise UsageError.of("bad-argument", message)
    if written.source is None:
        message = f"cannot fix {grammar.name}: the text of its rules is not there"
        raise UsageError.of("bad-argument", message, hint="give the grammar's own file")
    return written.source


def mend(report: ConflictReport, only: str | None = None) -> Mended:
    """With all the safe fixes, or with the one fix that has this id."""
    table, source = report.table, check_mendable(report.table.grammar)
    if only is not None:
        fix = _chosen(report, only)
        text = edited(source.text, fix.edits)
        mended = _checked(table, source, text, fix.safe, keeps_method=fix.kind != "method")
        return replace(mended, chosen=fix)
    text = source.text
    for _ in range(_MOST_ROUNDS):  # a fix can make room for another
        if not (edits := _safe_edits(report)):
            break
        text = edited(text, edits)
        report = explain_conflicts(_table_of(table, source, text), budget=report.budget)
    return (
        Mended(source, text, table) if text == source.text else _checked(table, source, text, True)
    )


def _safe_edits(report: ConflictReport) -> tuple[Edit, ...]:
    """The fixes that keep a shift are planned as one, since they share tokens and levels."""
    safe = [fix for fix in report.fixes.values() if fix.safe and fix.edits]
    fixer = Fixer(report.table)
    parts = [fix.kept_shifts for fix in safe if fix.kept_shifts]
    if len(parts) > 1 and (joint := fixer.preferences(report.groups).safe_shifts(parts)):
        try:
            return fixer.edits(joint.proposal, joint.trial.removes)
        except NotEditable:
            pass
    return safe[0].edits if safe else ()


def _chosen(report: ConflictReport, only: object) -> Fix:
    fixes = report.fixes
    wanted = str(only).strip().lower()
    fix = fixes.get(wanted) or fixes.get(f"{wanted}a")
    if fix is None:
        hint = f"the fixes are {listing(fixes, most=20)}" if fixes else "this report has none"
        raise UsageError.of("bad-argument", f"there is no fix '{only}'", hint=hint)
    if not fix.edits:
        hint = fix.note or f"use {' '.join(fix.lines)}"
        raise UsageError.of("bad-argument", f"fix {only} is no edit to the file", hint=hint)
    return fix


def _table_of(old: Table, source: Source, text: str, keeps_method: bool = True) -> Table:
    grammar = reread(old.grammar, Source(source.name, text))
    start = old.grammar.names[old.grammar.start]
    grammar = grammar if grammar.names[grammar.start] == start else grammar.with_start(start)
    return build_table(grammar, old.method if keeps_method else None)


def _checked(
    old: Table, source: Source, text: str, is_safe: bool, keeps_method: bool = True
) -> Mended:
    table = _table_of(old, source, text, keeps_method)
    before = reread(old.grammar, source)
    others = {before.start, *before.starts} - {old.grammar.start}
    for start in map(before.names.__getitem__, sorted(others) if is_safe else ()):
        tables = (build_table(g.with_start(start), old.method) for g in (before, table.grammar))
        if not takes_same_actions(*tables):
            raise _not_safe(source, f"from the start symbol {start}")
    if is_safe and not takes_same_actions(old, table):
        raise _not_safe(source, "once its table is built again")
    counts = merged(WrittenGrammar(table.grammar).expectation_edits(table))  # those inside rules
    return Mended(source, edited(text, counts), table)


def _not_safe(source: Source, when: str) -> UsageError:
    message = f"cannot fix {source.name}: the parser would act differently {when}"
    return UsageError.of("unsafe-fix", message, hint="nothing was changed; make the edits by hand")


def _patch_name(path: str) -> str:
    """Relative to the working directory, or else to the file's own folder."""
    file, here = Path(os.path.abspath(path)), Path.cwd()
    name = file.relative_to(here).as_posix() if file.is_relative_to(here) else file.name
    return name + "\t" * bool(re.search(r"\s", name))
