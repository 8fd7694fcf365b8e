"""A grammar as the texts of its files, which are read again after each edit."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import UsageError
from lrgen.base.io.text import use_encoding
from lrgen.cli.workbench.edits import FileEdit
from lrgen.cli.workbench.rules import identities, without
from lrgen.grammar.model import Grammar, Rule
from lrgen.lr.table import Table
from lrgen.parsing.loading import is_saved_table, load
from lrgen.readers import read_files
from lrgen.readers.bundled import bundled_grammars
from lrgen.readers.lexer_files import NO_LEXER, LexerFiles
from lrgen.readers.textfile import TextFile
from lrgen.readers.undeclared import in_any_encoding


class LoadOptions(NamedTuple):
    """How files are to be read."""

    syntax: str | None = None
    encoding: str | None = None
    start: str | None = None
    lexer: LexerFiles = NO_LEXER


@dataclass(frozen=True)
class Workspace:
    """An edit gives a new workspace, or raises and leaves this one as it was."""

    load_options: LoadOptions
    roots: tuple[str, ...]
    """The paths that were loaded, without those that they include."""
    files: Mapping[str, TextFile]
    """Keyed by real path."""
    grammar: Grammar
    table: Table | None = None
    """A saved table, which has no files to edit."""
    disabled: frozenset[int] = field(default_factory=frozenset)

    @classmethod
    def load(cls, names: Sequence[str], load_options: LoadOptions) -> Workspace:
        paths = tuple(_path_of(name, load_options) for name in names)
        return _agreed(lambda: cls._load(paths, load_options), load_options)

    @classmethod
    def _load(cls, paths: tuple[str, ...], load_options: LoadOptions) -> Workspace:
        first = TextFile.read(paths[0], load_options.encoding)
        is_table = is_saved_table(paths[0], first.text)
        if is_table and load_options.syntax is None and len(paths) == 1:
            table = load(paths[0], None, load_options.encoding, load_options.lexer)
            assert isinstance(table, Table)
            return cls(load_options, paths, {}, _started(table.grammar, load_options), table)
        return cls.of(paths, [first], load_options)

    @classmethod
    def of(
        cls, roots: tuple[str, ...], held: Sequence[TextFile], load_options: LoadOptions
    ) -> Workspace:
        """Read a grammar. Files in `held` come from memory, and the others from the disk."""
        return _agreed(lambda: cls._of(roots, held, load_options), load_options)

    @classmethod
    def _of(
        cls, roots: tuple[str, ...], held: Sequence[TextFile], load_options: LoadOptions
    ) -> Workspace:
        known = {os.path.realpath(file.path): file for file in held}
        files = {key: file for key, file in known.items() if file.is_edited}

        def open_source(path: str) -> Source:
            key = os.path.realpath(path)
            files[key] = known.get(key) or TextFile.read(path, load_options.encoding)
            return files[key].source

        sources = list(map(open_source, roots))
        grammar = read_files(sources, load_options.syntax, open_source, load_options.lexer)
        return cls(load_options, roots, files, _started(grammar, load_options))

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

    def source_of(self, rule: Rule) -> tuple[TextFile, Span]:
        self.check_editable()
        if rule.span is None:
            raise UsageError.of("read-only", f"rule {rule.number} is not written in any file")
        file = self.files.get(os.path.realpath(rule.span.source.name))
        if file is None:
            message = f"rule {rule.number} is imported from {rule.span.source.name}"
            raise UsageError.of("read-only", message, hint="load that file to edit it")
        return file, rule.span

    def with_edit(self, edit: FileEdit, replacing: Sequence[Rule] = ()) -> Workspace:
        """The workspace after an edit. A disabled rule's replacement is disabled too."""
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
        new = Workspace.of(roots, files, self.load_options)
        if not self.disabled:
            return new
        off = {key for rule, key in identities(self.grammar) if rule.number in self.disabled}
        found = (rule.number for rule, key in identities(new.grammar) if key in off)
        return replace(new, disabled=frozenset(found))

    def with_saved(self, file: TextFile) -> Workspace:
        return replace(self, files={**self.files, os.path.realpath(file.path): file})


def _agreed(read: Callable[[], Workspace], load_options: LoadOptions) -> Workspace:
    with use_encoding(load_options.encoding):
        return in_any_encoding(read, lambda workspace: workspace.grammar)


def _path_of(name: str, load_options: LoadOptions) -> str:
    bundled = bundled_grammars()
    if name in bundled:
        return bundled[name]
    if not os.path.exists(name):
        load(name, load_options.syntax, load_options.encoding)  # for its error, which has the hints
    return name


def _started(grammar: Grammar, load_options: LoadOptions) -> Grammar:
    return grammar if load_options.start is None else grammar.with_start(load_options.start)
