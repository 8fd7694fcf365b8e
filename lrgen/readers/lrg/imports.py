"""An `.lrg` file and all that it imports, as one list of statements.

Statements are identified by their spans, so one imported through two files is included once.
"""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import replace

from lrgen.base.diagnostics import Source, did_you_mean, listing
from lrgen.base.errors import FileError
from lrgen.base.io.text import read_source
from lrgen.base.recursion import Call, each, run
from lrgen.grammar.model import Symbol
from lrgen.readers import SUFFIXES
from lrgen.readers.bounds import check_nesting
from lrgen.readers.builder import Builder, Mention
from lrgen.readers.bundled import bundled_grammars
from lrgen.readers.ebnf import SymbolRef, atoms_of, mapped
from lrgen.readers.lexemes import Lexeme
from lrgen.readers.lrg.rules import Alternative, is_literal
from lrgen.readers.lrg.syntax import Definition, Directive, Import, Statement, read_statements

_NEVER_IMPORTED = ("%start", "%expect", "%expect-rr", "%drop", "%drop-punctuation")


class Importer:
    """Reads each file once. Problems and the files' paths go to the builder."""

    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self.unnamed: dict[str, Symbol] = {}
        """The terminal of each literal and pattern."""
        self.incomplete = False
        """Whether an import failed, so that unknown names are to be expected."""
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
        return self._with_drops(list(merged.values()))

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
        known |= {m.name for s in found for m in _arguments(s, "%token", "%indent")}
        for (name, span), _ in statement.chosen:
            if name not in known:
                message = f"{statement.target.value} has no rule or token called '{name}'"
                self._builder.error("undefined-symbol", message, span, did_you_mean(name, known))
                self.incomplete = True
        names = {old.name: new.name for old, new in statement.chosen}
        return [_renamed(s, names) for s in _needed(found, names)]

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
        names = {mention.name for s in statements for mention in _arguments(s, "%drop")}
        signs = any(isinstance(s, Directive) and s.kind == "%drop-punctuation" for s in statements)

        def is_punctuation(atom: SymbolRef) -> bool:
            return is_literal(atom) and not any(
                map(str.isalnum, self.unnamed[atom.name].literals[0])
            )

        def drop(atom: SymbolRef) -> SymbolRef:
            listed = atom.name in names or (signs and is_punctuation(atom))
            return replace(atom, dropped=True) if listed and not (atom.role or atom.head) else atom

        return [_with_atoms(s, drop) for s in statements] if names or signs else statements


def _arguments(statement: Statement, *kinds: str) -> list[Mention]:
    return (
        statement.arguments if isinstance(statement, Directive) and statement.kind in kinds else []
    )


def _with_atoms(statement: Statement, change: Callable[[SymbolRef], SymbolRef]) -> Statement:
    if isinstance(statement, Directive):
        return statement
    alternatives = [
        Alternative(draft, run(each(mapped(part, change) for part in parts)))
        for draft, parts in statement.alternatives
    ]
    return statement._replace(alternatives=alternatives)


def _needed(statements: list[Statement], chosen: Iterable[str]) -> list[Statement]:
    """The chosen definitions, all that they use, and the directives that mention any of them."""
    uses: defaultdict[str, set[str]] = defaultdict(set)
    for statement in statements:
        if isinstance(statement, Definition):
            for draft, parts in statement.alternatives:
                uses[draft.lhs.name].update(atom.name for atom in atoms_of(*parts))
                uses[draft.lhs.name].update([draft.prec.name] if draft.prec else [])
        for mark in (arguments := _arguments(statement, "%indent"))[1:3]:
            uses[mark.name].update(mention.name for mention in arguments)
    todo = list(chosen)
    needed = set(todo)
    while todo:
        todo += (new := uses[todo.pop()] - needed)
        needed |= new
    kept: list[Statement] = []
    for statement in statements:
        if isinstance(statement, Definition):
            kept += [statement] * (statement.name.name in needed)
        elif statement.kind == "%indent":
            kept += [statement] * all(mention.name in needed for mention in statement.arguments)
        elif statement.kind != "%skip":  # an empty level is kept, since a later import may fill it
            arguments = [mention for mention in statement.arguments if mention.name in needed]
            kept.append(statement._replace(arguments=arguments))
    return kept


def _renamed(statement: Statement, names: dict[str, str]) -> Statement:
    def new(mention: Mention) -> Mention:
        return mention._replace(name=names.get(mention.name, mention.name))

    statement = _with_atoms(statement, lambda a: replace(a, name=names.get(a.name, a.name)))
    if isinstance(statement, Directive):
        return statement._replace(arguments=list(map(new, statement.arguments)))
    name = new(statement.name)
    alternatives = [
        Alternative(draft._replace(lhs=name, prec=draft.prec and new(draft.prec)), parts)
        for draft, parts in statement.alternatives
    ]
    token = statement.token and replace(statement.token, name=name.name)
    return Definition(name, token, alternatives)
