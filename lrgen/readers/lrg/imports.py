"""An `.lrg` file and all that it imports, as one list of statements.

Statements are identified by their spans, so one imported through two files is included once.
"""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from lrgen.base.diagnostics import Source, did_you_mean, listing
from lrgen.base.errors import FileError
from lrgen.base.io.text import read_source
from lrgen.base.recursion import Call
from lrgen.grammar.model import Symbol
from lrgen.readers import SUFFIXES
from lrgen.readers.bounds import check_nesting
from lrgen.readers.builder import Builder
from lrgen.readers.bundled import bundled_grammars
from lrgen.readers.ebnf import SymbolRef, atoms_of
from lrgen.readers.lexemes import Lexeme
from lrgen.readers.lrg.casing import caseless_key
from lrgen.readers.lrg.extensions import with_changes
from lrgen.readers.lrg.rules import is_literal
from lrgen.readers.lrg.statements import (
    Definition,
    Directive,
    Import,
    Statement,
    arguments_in,
    directives_in,
    entries_in,
    renamed,
    with_atoms,
)
from lrgen.readers.lrg.syntax import read_statements

_NEVER_IMPORTED = ("%start", "%expect", "%expect-rr", "%drop", "%drop-punctuation")
_OF_WHOLE_FILES = ("%skip", "%mode", "%ignorecase")


class Importer:
    """Reads each file once. Problems and the files' paths go to the builder."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self.unnamed: dict[str, Symbol] = {}
        """The terminal of each literal and pattern."""
        self.incomplete = False
        """Whether an import failed, so that unknown names are to be expected."""
        self.case_blind: list[Lexeme] = []
        """Each file with `%ignorecase` from which only some names are imported."""
        self._open: dict[str, str] = {}
        self._read: dict[str, list[Statement]] = {}

    def statements(self, source: Source, path: str) -> Call[list[Statement]]:
        reporter = Builder(source)
        reporter.diagnostics = self._builder.diagnostics
        self._open[path] = source.name
        merged: dict[object, Statement] = {}
        for statement in read_statements(reporter, self.unnamed):
            found = (
                (yield self._import(statement, source))
                if isinstance(statement, Import)
                else [statement]
            )
            for new in found:
                old = merged.setdefault(new.name if isinstance(new, Definition) else new.span, new)
                if isinstance(old, Directive) and isinstance(new, Directive) and old is not new:
                    both = list(dict.fromkeys(old.arguments + new.arguments))
                    merged[old.span] = old._replace(arguments=both)
        del self._open[path]
        statements = list(merged.values())
        return self._with_drops(
            statements if self.incomplete else with_changes(statements, reporter)
        )

    def _import(self, statement: Import, importer: Source) -> Call[list[Statement]]:
        path = self._find(statement.target, importer)
        found = None if path is None else (yield from self._load(path, statement.target))
        if found is None:
            self.incomplete = True
            return []
        found = [s for s in found if isinstance(s, Definition) or s.kind not in _NEVER_IMPORTED]
        if not statement.chosen:
            return found
        known = {s.name.name for s in found if isinstance(s, Definition)}
        known |= {mention.name for mention in arguments_in(found, "%token", "%indent")}
        known |= {entry.token.name for entry in entries_in(found) if entry.token}
        for (name, span), _ in statement.chosen:
            if name not in known:
                message = f"{statement.target.value} has no rule or token called '{name}'"
                self._builder.error("undefined-symbol", message, span, did_you_mean(name, known))
                self.incomplete = True
        names = {old.name: new.name for old, new in statement.chosen}
        needed = _needed_names(found, names)
        self._check_modes(found, needed, statement.target)
        self.case_blind += [statement.target] * bool(directives_in(found, "%ignorecase"))
        return [renamed(s, names) for s in _statements_about(found, needed)]

    def _check_modes(self, found: list[Statement], needed: set[str], target: Lexeme) -> None:
        """Refuse a token that changes the mode or that `token(...)` makes, without its modes."""
        for entry in entries_in(found):
            changes_mode = not entry.outcome and (entry.pops or entry.push)
            if (entry.token or changes_mode) and (
                name := (entry.token or entry.item).name
            ) in needed:
                message = f"{name} depends on the modes of {target.value}"
                self._builder.error("bad-import", message, target.span, "import the whole file")
                self.incomplete = True
                return

    def _find(self, target: Lexeme, importer: Source) -> str | None:
        if target.kind == "name":
            bundled = {n: p for n, p in bundled_grammars().items() if p.endswith(".lrg")}
            if target.value in bundled:
                return bundled[target.value]
            message = f"there is no bundled grammar '{target.value}'"
            hint = f"a path goes in quotes; the bundled grammars are {listing(bundled)}"
        else:
            path = os.path.join(os.path.dirname(importer.name), target.value)
            if SUFFIXES.get(os.path.splitext(path)[1].lower(), "lrg") != "lrg":
                message, hint = f"{target.value} is not an .lrg file", "only those can be imported"
            elif os.path.isfile(path):
                return path
            else:
                message, hint = f"there is no file {path}", "a path starts from the importing file"
        self._builder.error("bad-import", message, target.span, hint)
        return None

    def _load(self, path: str, target: Lexeme) -> Call[list[Statement] | None]:
        real, builder = os.path.realpath(path), self._builder
        builder.files.append(os.path.abspath(path))
        if real in self._open:
            circle = [*self._open.values()][list(self._open).index(real) :]
            message = f"the imports go round in a circle: {' → '.join([*circle, circle[0]])}"
            builder.error("import-cycle", message, target.span, "move what they share to a file")
        elif real not in self._read:
            check_nesting(len(self._open), "this import", target.span)
            try:
                self._read[real] = yield self.statements(read_source(path), real)
            except FileError as error:
                for problem in error.diagnostics:
                    span = problem.span or target.span
                    builder.error(problem.code, problem.message, span, problem.hint)
        return self._read.get(real)

    def _with_drops(self, statements: list[Statement]) -> list[Statement]:
        """`%drop` holds for a file and what it imports, not for the files that import it."""
        names = {mention.name for mention in arguments_in(statements, "%drop")}
        signs = bool(directives_in(statements, "%drop-punctuation"))
        if names and directives_in(statements, "%ignorecase"):
            keys = {caseless_key(self.unnamed[name]) for name in names & self.unnamed.keys()}
            names |= {name for name, token in self.unnamed.items() if caseless_key(token) in keys}

        def is_punctuation(atom: SymbolRef) -> bool:
            return is_literal(atom) and not any(
                map(str.isalnum, self.unnamed[atom.name].literals[0])
            )

        def drop(atom: SymbolRef) -> SymbolRef:
            listed = atom.name in names or (signs and is_punctuation(atom))
            return replace(atom, dropped=True) if listed and not (atom.role or atom.head) else atom

        return [with_atoms(s, drop) for s in statements] if names or signs else statements


def _needed_names(statements: list[Statement], chosen: Iterable[str]) -> set[str]:
    """The chosen names and all that they use."""
    uses: defaultdict[str, set[str]] = defaultdict(set)
    for statement in statements:
        if isinstance(statement, Definition):
            named = (part.name for part in statement.parts() if part.name[0] not in '"/')
            uses[statement.name.name].update(named)
            for draft, parts in statement.alternatives:
                uses[draft.lhs.name].update(atom.name for atom in atoms_of(*parts))
                uses[draft.lhs.name].update([draft.prec.name] if draft.prec else [])
        for mark in (arguments := arguments_in([statement], "%indent"))[1:3]:
            uses[mark.name].update(mention.name for mention in arguments)
    todo = list(chosen)
    needed = set(todo)
    while todo:
        todo += (new := uses[todo.pop()] - needed)
        needed |= new
    return needed


def _statements_about(statements: list[Statement], needed: set[str]) -> list[Statement]:
    """The definitions of the needed names, and the directives that mention any of them."""
    definitions = (s for s in statements if isinstance(s, Definition) and s.name.name in needed)
    words = needed | {part.name for definition in definitions for part in definition.parts()}
    indentation = arguments_in(statements, "%indent")
    kept: list[Statement] = []
    for statement in statements:
        if isinstance(statement, Definition):
            kept += [statement] * (statement.name.name in needed)
        elif statement.kind in ("%indent", "%blocks_in_brackets"):
            mentions = statement.arguments or indentation
            kept += [statement] * all(mention.name in needed for mention in mentions)
        elif statement.kind in ("%reserved", "%soft"):
            arguments = [mention for mention in statement.arguments if mention.name in words]
            kept += [statement._replace(arguments=arguments)] * bool(arguments)
        elif statement.kind not in _OF_WHOLE_FILES:
            # An empty level is kept, since a later import may fill it.
            arguments = [mention for mention in statement.arguments if mention.name in needed]
            kept.append(statement._replace(arguments=arguments))
    return kept
