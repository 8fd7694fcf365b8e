"""From right sides with options, groups and repetitions to plain rules.

Options and groups are multiplied out, because a helper rule would make the parser commit early and
cause conflicts. A repetition is a left-recursive helper rule, shared by all that write it alike.
Where multiplying out would make too many rules, options and groups get helper rules too.
A helper is named as the user wrote it, comes after the user's rules, and never shows in a tree.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, product
from typing import TypeAlias

from lrgen.diagnostics import Span
from lrgen.grammar.model import Shape
from lrgen.readers.builder import Builder, Draft, Mention


@dataclass(frozen=True, slots=True)
class Atom:
    """A symbol in a right side."""

    name: str
    span: Span = field(compare=False)
    dropped: bool = False
    role: str = ""
    """The name of the child."""
    head: bool = False


@dataclass(frozen=True, slots=True)
class Group:
    """Alternatives, each a row of parts. An option is a group with an empty alternative."""

    alternatives: tuple[tuple[Part, ...], ...]
    span: Span = field(compare=False)


@dataclass(frozen=True, slots=True)
class Repeat:
    """One or more of a part, with a separator between them if there is one."""

    part: Part
    span: Span = field(compare=False)
    separator: Part | None = None


@dataclass(frozen=True, slots=True)
class Blank:
    """A None among a tree's children, as Lark puts where `[...]` is absent."""


Part: TypeAlias = Atom | Group | Repeat | Blank
_Row: TypeAlias = tuple[Atom | Blank, ...]


def optional(part: Part, span: Span, blanks: int = 0) -> Group:
    return Group(((part,), (Blank(),) * blanks), span)


def spelling(part: Part) -> str:
    match part:
        case Atom():
            return part.name
        case Repeat(inner, _, separator):
            return (
                f"{spelling(inner)}+"
                if separator is None
                else f"({spelling(inner)} % {spelling(separator)})+"
            )
        case Group(alternatives):
            rows = [" ".join(filter(None, map(spelling, row))) for row in alternatives]
            text, mark = " | ".join(filter(None, rows)), "" if all(rows) else "?"
            single = len(list(filter(None, rows))) == 1 and len(alternatives[0]) == 1
            return f"{text}{mark}" if single else f"({text}){mark}"
    return ""


class Expander:
    """Adds rules to a builder. `finish` must follow the last, to add the helpers' rules."""

    def __init__(self, builder: Builder, most_rules: int = 64) -> None:
        self._builder, self._most_rules = builder, most_rules
        self._helpers: dict[Part, Atom] = {}
        self._names: set[str] = set()
        self._waiting: list[tuple[Draft, Sequence[Part]]] = []
        self.repeated: list[Atom] = []
        """The helpers of repetitions without a separator."""

    def add(self, draft: Draft, parts: Sequence[Part]) -> None:
        """Add the rules that a right side stands for. The draft gives all but their symbols."""
        rules: dict[tuple[str, ...], Draft] = {}
        for row in self._rows(parts):
            rule = _filled(draft, row)
            rules.setdefault(tuple(mention.name for mention in rule.rhs), rule)
        for rule in rules.values():
            self._builder.rule(rule)

    def finish(self) -> None:
        for draft, parts in self._waiting:  # which grows meanwhile
            self.add(draft, parts)

    def _rows(self, parts: Sequence[Part]) -> list[_Row]:
        choices = [self._choices(part) for part in parts]
        if math.prod(map(len, choices)) > self._most_rules and len(parts) > 1:
            choices = [
                rows if len(rows) == 1 else [(self._helper(part),)]
                for part, rows in zip(parts, choices, strict=True)
            ]
        return [tuple(chain.from_iterable(rows)) for rows in product(*choices)]

    def _choices(self, part: Part) -> list[_Row]:
        if isinstance(part, Group):
            return [row for parts in part.alternatives for row in self._rows(parts)]
        return [(self._helper(part) if isinstance(part, Repeat) else part,)]

    def _helper(self, part: Part) -> Atom:
        assert isinstance(part, Group | Repeat)
        if part not in self._helpers:
            name = spelling(part)
            while name in self._names:  # the same symbols, shaped differently
                name += "'"
            self._names.add(name)
            helper = self._helpers[part] = Atom(name, part.span)
            sides: list[tuple[Part, ...]] = [(part,)]
            if isinstance(part, Repeat):
                between = () if part.separator is None else (part.separator,)
                sides = [(part.part,), (helper, *between, part.part)]
                self.repeated += [] if between else [helper]
            draft = Draft(Mention(name, part.span), (), part.span, shape=Shape(inline=True))
            self._waiting += [(draft, side) for side in sides]
        return self._helpers[part]


def _filled(draft: Draft, row: _Row) -> Draft:
    atoms: list[Atom] = []
    blanks = []
    for part in row:
        if isinstance(part, Atom):
            atoms.append(part)
        else:
            blanks.append(len(atoms))
    shape = replace(
        draft.shape,
        dropped=tuple(index for index, atom in enumerate(atoms) if atom.dropped),
        blanks=tuple(blanks),
        roles=tuple(atom.role for atom in atoms) if any(atom.role for atom in atoms) else (),
    )
    head = next((index for index, atom in enumerate(atoms) if atom.head), 0)
    return draft._replace(rhs=[Mention(a.name, a.span) for a in atoms], shape=shape, head=head)
