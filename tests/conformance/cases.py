"""What a case is: a grammar, its options, and inputs with the results that they must have."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from functools import cached_property
from typing import Any

import lrgen
from conformance.outcomes import Outcome, terminals_text

TABLE_STRATEGIES = ("auto", "lr", "glr", "shift-first")
STRATEGIES = (*TABLE_STRATEGIES, "chart", "earley")
FEATURE_FORMATS = ("fcfg", "gramme")
NO_CHARTS = dict.fromkeys(("chart", "earley"), "a chart does not obey precedence")

_FEATURES = dict.fromkeys(
    ("lr", "glr", "shift-first", "earley", "push", "saved-table", "generated-python"),
    "it would ignore the features",
)
_NOT_FOR_SYNTAX = {
    "fcfg": {**_FEATURES, "generated-cpp": "it would ignore the features"},
    "gramme": {**_FEATURES, **dict.fromkeys(("tokens", "pairs"), "GrammE takes only words")},
}


def applies_to_syntax(name: str, syntax: str) -> bool:
    """Whether a format has a route or a strategy at all."""
    return name not in _NOT_FOR_SYNTAX.get(syntax, ())


@dataclass(frozen=True)
class Input:
    text: str
    _: KW_ONLY
    terminals: str | None = None
    """The terminal of each blank-separated word, for the routes that are given tokens."""

    def tokens(self) -> list[lrgen.Token] | None:
        if self.terminals is None:
            return None
        words = zip(self.terminals.split(), re.finditer(r"\S+", self.text), strict=True)
        return [lrgen.Token(name, word[0], *word.span()) for name, word in words]

    def mismatch(self, outcome: Outcome, strategy: str) -> str | None:
        """What the outcome should have been, if it is wrong."""
        raise NotImplementedError


@dataclass(frozen=True)
class Accepted(Input):
    """An input with a known tree. Without `spans`, the routes need only agree on those."""

    tree: str
    spans: str | None = None
    _: KW_ONLY
    shift_first: str | None = None
    """The tree of shift-first, if it is another."""

    def mismatch(self, outcome: Outcome, strategy: str) -> str | None:
        tree = (self.shift_first if strategy == "shift-first" else None) or self.tree
        if outcome.tree != tree:
            return tree
        if None not in (self.spans, outcome.spans) and outcome.spans != self.spans:
            return f"leaves at [{self.spans}]"
        return None


@dataclass(frozen=True)
class Derived(Input):
    """An input for which the oracle allows a choice of trees."""

    preferred: Collection[Outcome]
    for_shift_first: Collection[Outcome]
    ambiguous: bool

    def mismatch(self, outcome: Outcome, strategy: str) -> str | None:
        allowed = self.for_shift_first if strategy == "shift-first" else self.preferred
        if outcome in allowed:
            return None
        others = f", or one of {len(allowed) - 1} more" if len(allowed) > 1 else ""
        return f"{min(allowed)}{others}"


@dataclass(frozen=True)
class Refused(Input):
    """An input with an error. What is left out, the routes need only agree on."""

    offset: int | None = None
    expected: str | tuple[str, ...] | None = None
    """Terminals in any order: between blanks, or a tuple if a name has a blank in it."""

    def mismatch(self, outcome: Outcome, strategy: str) -> str | None:
        if outcome.tree is not None:
            return "an error"
        if self.offset is not None:
            lines = self.text[: self.offset].split("\n")
            place = f"{len(lines)}:{len(lines[-1]) + 1}"
            if outcome.offset != self.offset or outcome.line_and_column not in (None, place):
                return f"an error at {self.offset} ({place})"
        if self.expected is not None:
            names = self.expected.split() if isinstance(self.expected, str) else self.expected
            if outcome.expected != terminals_text(names):
                return f"an error expecting [{terminals_text(names)}]"
        return None


@dataclass(frozen=True, eq=False)
class Case:
    name: str
    source: str
    inputs: Sequence[Input]
    _: KW_ONLY
    syntax: str = "lrg"
    options: Mapping[str, Any] = field(default_factory=dict)
    """Arguments of `Parser`. The command line gets the flags of the same names."""
    without: Mapping[str, str] = field(default_factory=dict)
    """The routes and strategies that do not apply, each with the reason."""
    lr_despite_conflicts: bool = False
    """Whether LR's defaults at conflicts must give these results too."""
    compiled: Sequence[str] = ("auto",)
    """The strategies for which a quick run compiles C++, at about two seconds each."""

    @cached_property
    def grammar(self) -> lrgen.Grammar:
        return lrgen.Grammar.from_string(self.source, self.syntax)

    @cached_property
    def table(self) -> lrgen.Table:
        return lrgen.Parser(self.grammar, "auto", "python", **self.options).table

    @cached_property
    def strategies(self) -> list[str]:
        names = [name for name in STRATEGIES if self.allows(name)]
        if "lr" in names and self.table.has_conflicts and not self.lr_despite_conflicts:
            names.remove("lr")
        return names

    def allows(self, name: str) -> bool:
        """Whether a route or a strategy applies."""
        return name not in self.without and applies_to_syntax(name, self.syntax)
