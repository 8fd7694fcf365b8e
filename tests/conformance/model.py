"""The suite's own model of a grammar, so that the oracle depends on none of lrgen's readers.

A `Spec` is a grammar as it is written, with EBNF. `Bnf` multiplies that out, and has the members
that the functions of `support.oracles` and `support.grammars` ask of a grammar.
"""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field, replace
from typing import NamedTuple


class Symbol(NamedTuple):
    name: str
    """As the grammar spells it, and as errors name it."""
    literals: tuple[str, ...] = ()
    """The words of a terminal."""
    anonymous: bool = False


@dataclass(frozen=True)
class Use:
    """A symbol on a right side."""

    name: str
    dropped: bool = False
    feature: str = ""
    """The value of the one feature: "x", "y", the rule's variable "?v", or "" for any."""


@dataclass(frozen=True)
class Group:
    choices: tuple[tuple[Use, ...], ...]
    operator: str
    """One of "", "?", "*", "+", and "[]" for Lark's `[...]`."""


@dataclass
class Alternative:
    items: tuple[Use | Group, ...]
    label: str = ""
    prec: str = ""
    weight: float = 1.0
    feature: str = ""
    """That of the left side."""


@dataclass
class Spec:
    terminals: list[Symbol]
    rules: dict[str, list[Alternative]]
    """The start symbol comes first."""
    levels: list[tuple[str, str]] = field(default_factory=list)
    """An associativity and its terminal, loosest first."""
    inline: set[str] = field(default_factory=set)
    collapse: set[str] = field(default_factory=set)
    priorities: dict[str, int] = field(default_factory=dict)
    word_features: dict[str, str] = field(default_factory=dict)
    end_token: str = ""
    """Yacc's token number 0."""


class Rule(NamedTuple):
    number: int
    lhs: int
    rhs: tuple[int, ...]
    form: tuple[Use | None, ...]
    """The right side with a None wherever an absent `[...]` leaves one."""
    written: Alternative


class Bnf:
    """Symbol 0 is the end of input, and rule 0 leads to the start symbol."""

    def __init__(self, spec: Spec) -> None:
        self.spec, self.inline = spec, set(spec.inline)
        self.symbols = [Symbol("$"), *spec.terminals, Symbol("$accept"), *map(Symbol, spec.rules)]
        self.terminals = range(len(spec.terminals) + 1)
        self.ids = {symbol.name: number for number, symbol in enumerate(self.symbols)}
        self.start = self.ids["$accept"] + 1
        self.rules: list[Rule] = []
        self._add("$accept", Alternative((Use(self.symbols[self.start].name),)))
        for name, alternatives in spec.rules.items():
            for alternative in alternatives:
                self._add(name, alternative)

    def is_terminal(self, symbol: int) -> bool:
        return symbol in self.terminals

    def _add(self, name: str, written: Alternative) -> None:
        for pieces in itertools.product(*map(self._forms, written.items)):
            form = tuple(itertools.chain(*pieces))
            rhs = tuple(self.ids[use.name] for use in form if use)
            self.rules.append(Rule(len(self.rules), self.ids[name], rhs, form, written))

    def _forms(self, item: Use | Group) -> list[tuple[Use | None, ...]]:
        if isinstance(item, Use):
            return [(item,)]
        if item.operator in ("*", "+"):
            return [(self._repetition(item),), *[()] * (item.operator == "*")]
        if item.operator == "[]":
            shown = (
                [use for use in choice if not use.dropped and use.name not in self.inline]
                for choice in item.choices
            )
            return [*item.choices, (None,) * max(map(len, shown))]
        return [*item.choices, *[()] * (item.operator == "?")]

    def _repetition(self, group: Group) -> Use:
        """A left-recursive helper rule, shared by the groups that are written alike."""
        helper, once = Use(repr(group.choices)), replace(group, operator="")
        if helper.name not in self.ids:
            self.ids[helper.name] = len(self.symbols)
            self.symbols.append(Symbol(helper.name))
            self.inline.add(helper.name)
            self._add(helper.name, Alternative((once,)))
            self._add(helper.name, Alternative((helper, once)))
        return helper
