"""From right sides with options, groups and repetitions to plain rules.

Options and groups are multiplied out, because a helper rule would make the parser commit early and
cause conflicts. A repetition is a left-recursive helper rule, shared by all that write it alike.
Where multiplying out would make too many rules, options and groups get helper rules too.
A helper is named as the user wrote it, comes after the user's rules, and never shows in a tree.

A rule with an origin has ordered alternatives. Its expansions come in the order of their decisions,
and each is told where it forks from the one before (`grammar/origin.py`).
"""

from __future__ import annotations

import math
from _blake2 import blake2b  # hashlib would load OpenSSL, a twentieth of the start-up time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, product
from typing import TypeAlias, TypeVar

from lrgen.base.diagnostics import Span
from lrgen.base.recursion import Call, each, run
from lrgen.grammar.model import NAMELESS, Shape, Symbol
from lrgen.grammar.origin import RuleOrigin
from lrgen.readers.builder import Builder, Mention, RuleDraft


@dataclass(frozen=True, slots=True, repr=False)
class SymbolRef:
    """A symbol in a right side."""

    name: str
    span: Span = field(compare=False)
    dropped: bool = False
    role: str = ""
    """The name of the child."""
    head: bool = False


@dataclass(frozen=True, slots=True, repr=False)
class Alternation:
    """Alternatives, each a row of parts. An option is a group with an empty alternative."""

    alternatives: tuple[tuple[Part, ...], ...] = field(compare=False)
    span: Span = field(compare=False)
    digest: bytes = field(init=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "digest", _digest("group", *self.alternatives))


@dataclass(frozen=True, slots=True, repr=False)
class Repeat:
    """One or more of a part, with a separator between them if there is one."""

    part: Part = field(compare=False)
    span: Span = field(compare=False)
    separator: Part | None = field(default=None, compare=False)
    lazy: bool = False
    digest: bytes = field(init=False)

    def __post_init__(self) -> None:
        kind = "lazy" if self.lazy else "repeat"
        object.__setattr__(self, "digest", _digest(kind, (self.part, self.separator)))


@dataclass(frozen=True, slots=True)
class Blank:
    """A None among a tree's children, as Lark puts where `[...]` is absent."""


Part: TypeAlias = SymbolRef | Alternation | Repeat | Blank
_T = TypeVar("_T")
_Row: TypeAlias = tuple[SymbolRef | Blank | int, ...]
"""A number marks a decision among ordered alternatives: it is the index of the one taken."""


def _digest(kind: str, *rows: Sequence[Part | None]) -> bytes:
    """Groups and repeats are compared by this digest, since `==` would recurse on their depth."""

    def key(part: Part | None) -> object:
        if isinstance(part, SymbolRef):
            return part.name, part.dropped, part.role, part.head
        return part.digest if isinstance(part, Alternation | Repeat) else part

    keys = [kind, *(list(map(key, row)) for row in rows)]
    return blake2b(ascii(keys).encode(), digest_size=16).digest()


def optional(part: Part, span: Span, blanks: int = 0) -> Alternation:
    return Alternation(((part,), (Blank(),) * blanks), span)


def atoms_of(*parts: Part) -> Iterator[SymbolRef]:
    """From left to right."""
    todo = list(reversed(parts))
    while todo:
        match todo.pop():
            case SymbolRef() as atom:
                yield atom
            case Repeat(inner, _, separator):
                todo += [inner] if separator is None else [separator, inner]
            case Alternation(alternatives):
                todo += reversed(list(chain.from_iterable(alternatives)))


def heads_in(*parts: Part) -> bool:
    return any(atom.head for atom in atoms_of(*parts))


def mapped(part: Part, change: Callable[[SymbolRef], SymbolRef]) -> Call[Part]:
    match part:
        case SymbolRef():
            return change(part)
        case Repeat(inner, span, separator):
            inner = yield mapped(inner, change)
            return Repeat(inner, span, separator and (yield mapped(separator, change)))
        case Alternation(alternatives, span):
            return Alternation(
                (yield from each_in_rows(alternatives, lambda p: mapped(p, change))), span
            )
    return part


def each_in_rows(
    rows: Sequence[Sequence[Part]], function: Callable[[Part], Call[_T]]
) -> Call[tuple[tuple[_T, ...], ...]]:
    return each(each(map(function, row)) for row in rows)


def spelling(part: Part) -> Call[str]:
    match part:
        case SymbolRef():
            return part.name
        case Repeat(inner, _, separator):
            text = yield spelling(inner)
            if separator is not None:
                return f"({text} % {(yield spelling(separator))})+"
            sign = "+?" if part.lazy else "+"
            return f"({text}){sign}" if text.endswith(("?", "*", "+")) else f"{text}{sign}"
        case Alternation(alternatives):
            spelt = yield from each_in_rows(alternatives, spelling)
            rows = [" ".join(filter(None, row)) for row in spelt]
            text, mark = " | ".join(filter(None, rows)), "" if all(rows) else "?"
            if len(alternatives) == 2 and not alternatives[0] and text.endswith("+?"):
                return f"{text[:-2]}*?"
            single = len(list(filter(None, rows))) == 1 and len(alternatives[0]) == 1
            if single and mark and isinstance(alternatives[0][0], Repeat):
                return f"{text[:-1]}*"
            return f"{text}{mark}" if single else f"({text}){mark}"
    return ""


class Expander:
    """Adds rules to a builder. `finish` must follow the last, to add the helpers' rules."""

    def __init__(self, builder: Builder, most_rules: int = 64) -> None:
        self._builder, self._most_rules = builder, most_rules
        self._helpers: dict[tuple[Part, bool], SymbolRef] = {}
        self._unspaced = False  # of the rule being added; its helpers are unspaced with it
        self._origin: RuleOrigin | None = None  # of that rule too
        self._names: set[str] = set()
        self._made: dict[object, bool] = {}  # whether the rule is one of several expansions
        self._waiting: list[tuple[RuleDraft, Sequence[Part]]] = []

    def add(self, draft: RuleDraft, parts: Sequence[Part]) -> None:
        """Add the rules that a right side stands for. The draft gives their other fields."""
        rules: dict[tuple[str, ...], RuleDraft] = {}
        self._unspaced, self._origin = draft.unspaced, draft.origin
        if draft.origin:
            self._builder.nonterminal(draft.lhs)
            self._builder.drafts += _in_order(draft, draft.origin, run(self._rows(parts)))
            return
        for row in run(self._rows(parts)):
            rule = _filled(draft, row)
            rules.setdefault(tuple(mention.name for mention in rule.rhs), rule)
        for names, rule in rules.items():
            marks = rule.shape, rule.prec and rule.prec.name, rule.dprec, rule.weight
            key = (rule.lhs.name, names, marks)
            if key not in self._made or not (self._made[key] or len(rules) > 1):
                self._builder.rule(rule)  # `a? | b?` has one empty rule, not two
            self._made.setdefault(key, len(rules) > 1)

    def finish(self) -> None:
        for draft, parts in self._waiting:  # which grows meanwhile
            name, span = draft.lhs
            self._builder.nonterminals[name] = Symbol(name, span=span, helper=True)
            self.add(draft, parts)

    def _rows(self, parts: Sequence[Part]) -> Call[Sequence[_Row]]:
        choices: Sequence[Sequence[_Row]] = yield from each(map(self._choices, parts))
        if math.prod(map(len, choices)) > self._most_rules and len(parts) > 1:
            choices = [
                rows if len(rows) == 1 or heads_in(part) else [(self._helper(part),)]
                for part, rows in zip(parts, choices, strict=True)
            ]
        return [tuple(chain.from_iterable(rows)) for rows in product(*choices)]

    def _choices(self, part: Part) -> Call[Sequence[_Row]]:
        if isinstance(part, Alternation):
            groups = yield from each(map(self._rows, part.alternatives))
            if self._origin:
                return [(index, *row) for index, rows in enumerate(groups) for row in rows]
            return list(chain.from_iterable(groups))
        if not isinstance(part, Repeat):
            return [(part,)]
        if not isinstance(item := part.part, SymbolRef):
            return [(self._helper(part),)]
        # The marks go on the helper, so that `x=a+` and `y=a+` share it and do not conflict.
        whole = item.dropped and part.separator is None
        helper = self._helper(
            replace(part, part=SymbolRef(item.name, item.span, item.dropped != whole))
        )
        return [(replace(helper, dropped=whole, role=item.role, head=item.head or helper.head),)]

    def _helper(self, part: Part) -> SymbolRef:
        assert isinstance(part, Alternation | Repeat)
        if (key := (part, self._unspaced)) not in self._helpers:
            name = run(spelling(part))
            while name in self._names:  # the same symbols, shaped differently
                name += "'"
            self._names.add(name)
            helper = self._helpers[key] = SymbolRef(name, part.span, head=heads_in(part))
            sides: list[tuple[Part, ...]] = [(part,)]
            if isinstance(part, Repeat):
                between = (
                    () if part.separator is None else (run(mapped(part.separator, _nameless)),)
                )
                sides = [(part.part,), (helper, *between, part.part)]
            draft = RuleDraft(Mention(name, part.span), (), part.span, shape=Shape(inline=True))
            origin = self._origin and replace(
                self._origin, lazy=isinstance(part, Repeat) and part.lazy
            )
            draft = draft._replace(unspaced=self._unspaced, origin=origin)
            self._waiting += [(draft, side) for side in sides]
        return self._helpers[key]


def _nameless(atom: SymbolRef) -> SymbolRef:
    """A separator does not take the name of its list."""
    return replace(atom, role=atom.role or NAMELESS)


def _in_order(draft: RuleDraft, origin: RuleOrigin, rows: Sequence[_Row]) -> Iterator[RuleDraft]:
    """Of rows with the same symbols, only the first can ever be chosen."""
    seen: set[tuple[str, ...]] = set()
    before: _Row = ()
    for row in rows:
        names = tuple([part.name for part in row if isinstance(part, SymbolRef)])
        if names in seen:
            continue
        seen.add(names)
        fork = 0
        for own, other in zip(row, before, strict=False):
            if not isinstance(own, int):
                fork += 1
            elif own != other:
                break
        before, rule = row, _filled(draft, row)
        yield rule._replace(origin=replace(origin, fork=fork)) if fork else rule


def _filled(draft: RuleDraft, row: _Row) -> RuleDraft:
    atoms: list[SymbolRef] = []
    blanks = []
    for part in row:
        if isinstance(part, SymbolRef):
            atoms.append(part)
        elif isinstance(part, Blank):
            blanks.append(len(atoms))
    shape = replace(
        draft.shape,
        dropped=tuple(index for index, atom in enumerate(atoms) if atom.dropped),
        blanks=tuple(blanks),
        roles=tuple(atom.role for atom in atoms) if any(atom.role for atom in atoms) else (),
    )
    head = next((index for index, atom in enumerate(atoms) if atom.head), 0)
    return draft._replace(rhs=[Mention(a.name, a.span) for a in atoms], shape=shape, head=head)
