"""What an `.lrg` file says, with its names not yet resolved."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from lrgen.base.diagnostics import Span
from lrgen.base.recursion import each, run
from lrgen.readers.builder import Mention
from lrgen.readers.ebnf import SymbolRef, mapped
from lrgen.readers.lexemes import Lexeme
from lrgen.readers.lrg.rules import LrgAlternative

TokenForm: TypeAlias = tuple[Mention | str, ...]
"""An alternative of a token: its parts, and the brackets, bars and repeats among them."""


class Definition(NamedTuple):
    """A token, or the alternatives of a rule."""

    name: Mention
    forms: list[TokenForm] | None
    """None for a rule."""
    alternatives: list[LrgAlternative]
    verb: str = ""
    """`%extend` or `%override`."""
    overrides: frozenset[Span] = frozenset()
    """Where the definitions that it replaces are named."""
    is_overridden: bool = False

    def parts(self) -> Iterator[Mention]:
        """The names, literals and patterns that a token is made of."""
        return (item for form in self.forms or () for item in form if isinstance(item, Mention))


class ModeEntry(NamedTuple):
    """One name, literal or pattern of a mode, with its commands."""

    item: Mention
    outcome: str = ""
    """`skip`, `more` or `token`."""
    token: Mention | None = None
    pops: int = 0
    push: Mention | None = None


class ModeBlock(NamedTuple):
    name: Mention
    entries: list[ModeEntry]


class Directive(NamedTuple):
    kind: str
    span: Span
    arguments: list[Mention]
    number: int = 0
    mode: ModeBlock | None = None
    number_span: Span | None = None
    text: str = ""


class Import(NamedTuple):
    target: Lexeme
    """A path as a literal, or the name of a bundled grammar."""
    chosen: list[tuple[Mention, Mention]]
    """Each imported name with its new name. Empty if the whole file is imported."""


Statement: TypeAlias = Definition | Directive


def directives_in(statements: Iterable[Statement], *kinds: str) -> list[Directive]:
    return [s for s in statements if isinstance(s, Directive) and s.kind in kinds]


def arguments_in(statements: Iterable[Statement], *kinds: str) -> list[Mention]:
    return [mention for found in directives_in(statements, *kinds) for mention in found.arguments]


def entries_in(statements: Iterable[Statement]) -> list[ModeEntry]:
    modes = (directive.mode for directive in directives_in(statements, "%mode"))
    return [entry for mode in modes if mode for entry in mode.entries]


def with_atoms(statement: Statement, change: Callable[[SymbolRef], SymbolRef]) -> Statement:
    if isinstance(statement, Directive):
        return statement
    alternatives = [
        LrgAlternative(draft, run(each(mapped(part, change) for part in parts)))
        for draft, parts in statement.alternatives
    ]
    return statement._replace(alternatives=alternatives)


def renamed(statement: Statement, names: Mapping[str, str]) -> Statement:
    def new(mention: Mention) -> Mention:
        return mention._replace(name=names.get(mention.name, mention.name))

    statement = with_atoms(statement, lambda a: replace(a, name=names.get(a.name, a.name)))
    if isinstance(statement, Directive):
        if mode := statement.mode:
            entries = [
                e._replace(item=new(e.item), token=e.token and new(e.token)) for e in mode.entries
            ]
            mode = mode._replace(entries=entries)
        return statement._replace(arguments=list(map(new, statement.arguments)), mode=mode)
    name = new(statement.name)
    alternatives = [
        LrgAlternative(draft._replace(lhs=name, prec=draft.prec and new(draft.prec)), parts)
        for draft, parts in statement.alternatives
    ]
    forms = statement.forms and [
        tuple(new(item) if isinstance(item, Mention) else item for item in form)
        for form in statement.forms
    ]
    return statement._replace(name=name, forms=forms, alternatives=alternatives)
