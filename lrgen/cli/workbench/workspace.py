"""A grammar as the texts of its files, which are read again after each edit."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import UsageError
from lrgen.cli.workbench.edits import Edit
from lrgen.cli.workbench.rules import identities, without
from lrgen.cli.workbench.textfile import TextFile
from lrgen.grammar.model import Grammar, Rule
from lrgen.lr.table import Table
from lrgen.parsing.loading import load
from lrgen.readers import read_files
from lrgen.readers.bundled import bundled_grammars


class Reading(NamedTuple):
    """How files are to be read."""

    syntax: str | None = None
    encoding: str | None = None
    start: str | None = None


@dataclass(frozen=True)
class Workspace:
    """An edit gives a new workspace, or raises and leaves this one as it was."""

    reading: Reading
    roots: tuple[str, ...]
    """The paths that were loaded, without those that they include."""
    files: Mapping[str, TextFile]
    """By their real paths."""
    grammar: Grammar
    table: Table | None = None
    """A saved table, which has no files to edit."""
    disabled: frozenset[int] = field(default_factory=frozenset)

    @classmethod
    def load(cls, names: Sequence[str], reading: Reading) -> Workspace:
        paths = tuple(_path_of(name, reading) for name in names)
        first = TextFile.read(paths[0], reading.encoding)
        is_table = paths[0].lower().endswith(".json") or first.text.lstrip().startswith("{")
        if is_table and reading.syntax is None and len(paths) == 1:
            table = load(paths[0], None, reading.encoding)
            assert isinstance(table, Table)
            return cls(reading, paths, {}, _started(table.grammar, reading), table)
        return cls.of(paths, [first], reading)

    @classmethod
    def of(cls, roots: tuple[str, ...], held: Sequence[TextFile], reading: Reading) -> Workspace:
        """Read a grammar, from the disk only where a file is not among those held."""
        known = {os.path.realpath(file.path): file for file in held}
        files = {key: file for key, file in known.items() if file.is_edited}

        def open_source(path: str) -> Source:
            key = os.path.realpath(path)
            files[key] = known.get(key) or TextFile.read(path, reading.encoding)
            return files[key].source

        grammar = read_files(list(map(open_source, roots)), reading.syntax, open_source)
        return cls(reading, roots, files, _started(grammar, reading))

    @property
    def main(self) -> TextFile:
        self.check_editable()
        return self.files[os.path.realpath(self.roots[0])]

    @property
    def edited(self) -> list[TextFile]:
        return [file for file in self.files.values() if file.is_edited]

    @cached_property
    def active(self) -> tuple[Grammar, list[int]]:
        """The grammar without its disabled rules, and the user's number of each rule in it."""
        return without(self.grammar, self.disabled)

    def check_editable(self) -> None:
        if self.table:
            message = f"{self.roots[0]} is a saved table, which cannot be edited"
            raise UsageError.of("read-only", message, hint="load its grammar")

    def file_named(self, name: str) -> TextFile | None:
        by_base = (f for f in self.files.values() if os.path.basename(f.path) == name)
        return self.files.get(os.path.realpath(name)) or next(by_base, None)

    def place_of(self, rule: Rule) -> tuple[TextFile, Span]:
        self.check_editable()
        if rule.span is None:
            raise UsageError.of("read-only", f"rule {rule.number} is not written in any file")
        file = self.files.get(os.path.realpath(rule.span.source.name))
        if file is None:
            message = f"rule {rule.number} is imported from {rule.span.source.name}"
            raise UsageError.of("read-only", message, hint="load that file to edit it")
        return file, rule.span

    def with_edit(self, edit: Edit, replacing: Sequence[Rule] = ()) -> Workspace:
        """What takes the place of a disabled rule is disabled too."""
        new = self.moved(self.roots, [*self.files.values(), edit.file])
        if not any(rule.number in self.disabled for rule in replacing):
            return new
        inside = (
            rule.number
            for rule in new.grammar.rules
            if rule.span and rule.span.source.name == edit.file.path
            if edit.start <= rule.span.end <= edit.end
        )
        return replace(new, disabled=new.disabled.union(inside))

    def moved(self, roots: tuple[str, ...], files: Sequence[TextFile]) -> Workspace:
        """The grammar in other files, with the same rules disabled."""
        new = Workspace.of(roots, files, self.reading)
        if not self.disabled:
            return new
        off = {key for rule, key in identities(self.grammar) if rule.number in self.disabled}
        found = (rule.number for rule, key in identities(new.grammar) if key in off)
        return replace(new, disabled=frozenset(found))

    def with_saved(self, file: TextFile) -> Workspace:
        return replace(self, files={**self.files, os.path.realpath(file.path): file})


def _path_of(name: str, reading: Reading) -> str:
    bundled = bundled_grammars()
    if name in bundled:
        return bundled[name]
    if not os.path.exists(name):
        load(name, reading.syntax, reading.encoding)  # for its error, which has the hints
    return name


def _started(grammar: Grammar, reading: Reading) -> Grammar:
    return grammar if reading.start is None else grammar.with_start(reading.start)
