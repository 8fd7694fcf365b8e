"""The arguments of a `Parser`, and the one table of what goes with what."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from lrgen.base import parts
from lrgen.base.errors import UsageError, check_choice, left_out
from lrgen.base.io.files import StrPath
from lrgen.base.limits import Limits
from lrgen.grammar.model import Grammar
from lrgen.lexing.hooks import Hooks
from lrgen.lr.table import METHODS, Table
from lrgen.native import Backend

if TYPE_CHECKING:
    from lrgen.resolvers.protocol import Resolver

TABLE_STRATEGIES = ("auto", "lr", "glr", "shift-first")
CHART_STRATEGIES = ("chart", "earley", "three-phase", "two-phase")
STRATEGIES = (*TABLE_STRATEGIES, *CHART_STRATEGIES)
MOST_WEIGHTED_RULES = 200
"""Of a grammar for which `auto` builds a table."""


class Fit(NamedTuple):
    strategies: tuple[str, ...] = ()
    """Those that it goes with, if not all. It turns `auto` into the first."""
    reason: str = ""
    not_with: tuple[str, ...] = ()


_FEATURES = "a feature grammar"
FITS = {
    _FEATURES: Fit(("chart",)),
    "a resolver": Fit(("shift-first",), "a resolver guides shift-first", (_FEATURES,)),
    "a filter": Fit(("chart",), "a filter is for chart parsing"),
    "best-first search": Fit(("earley",), "best-first search is for earley", (_FEATURES,)),
    "every tokenisation": Fit(
        ("glr", *CHART_STRATEGIES), "every tokenisation needs a forest", (_FEATURES,)
    ),
    "a table method": Fit(not_with=(_FEATURES,)),
    "recover": Fit(not_with=(_FEATURES,)),
    "keep_skipped": Fit(not_with=(_FEATURES,)),
    "a lexer with hooks": Fit(not_with=(_FEATURES, "tags", "a grammar of words")),
    "analysed input": Fit(not_with=("tags", "a morphology")),
    # These are asked for by a call or an input, after the parser is made.
    "push": Fit(not_with=(_FEATURES, "recover", "keep_skipped")),
    "parse_prefix": Fit(not_with=(_FEATURES, "recover", "every tokenisation")),
    "tokenize": Fit(not_with=(_FEATURES, "every tokenisation")),
    "stream": Fit(not_with=(_FEATURES, "every tokenisation")),
    "a lattice": Fit(not_with=("recover", "keep_skipped")),
}
if parts.BUILDER:
    FITS["predicates"] = Fit(("glr",), "predicates need GLR", ("every tokenisation",))
    FITS["parse_prefix"] = Fit(not_with=(*FITS["parse_prefix"].not_with, "predicates"))
    FITS["trace"] = Fit(not_with=("predicates",))
    FITS["stream"] = Fit(not_with=(*FITS["stream"].not_with, "predicates"))


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ParserOptions:
    """With its resolvers read, this is all that it takes to make the parser again."""

    source: Grammar | Table
    strategy: str
    backend: Backend
    method: str | None
    resolvers: tuple[Resolver, ...] | None
    tagged: bool
    ignore_precedence: bool
    every_tokenisation: bool
    filter: str | None
    best_first: bool
    start: str | None
    actions: object
    recover: bool
    keep_skipped: bool | Literal["named"]
    hooks: Hooks | None
    predicates: Mapping[str, Any] | None
    encoding: str | None
    cache: StrPath | bool
    morphology: Callable[[str], str | None] | None
    analysed: bool
    limits: Limits

    def strategy_name(self) -> str:
        """Refuse a bad mix of options. The name is `auto` only if the table must decide."""
        name = self.strategy
        check_choice("strategy", name, STRATEGIES)
        if self.method is not None:
            check_choice("table method", self.method, METHODS)
        if not parts.HOOKS and self.hooks is not None:
            raise left_out("call a lexer's hooks")
        if not parts.BUILDER and self.predicates:
            raise left_out("call predicates", has_full=False)
        if parts.HOOKS and self.hooks is not None and not isinstance(self.hooks, Hooks):
            message = f"hooks is an lrgen.Hooks, not {type(self.hooks).__name__}"
            raise UsageError.of("bad-argument", message)
        if isinstance(self.keep_skipped, str) and self.keep_skipped != "named":
            message = f"keep_skipped is True, False or 'named', not {self.keep_skipped!r}"
            raise UsageError.of("bad-argument", message)
        for choice in filter(FITS.__contains__, self._choices()):
            self.check(choice)
            suitable, reason, _ = FITS[choice]
            if suitable and name == "auto":
                name = suitable[0]
            elif suitable and name not in suitable and choice == _FEATURES:
                message = f"{name} would ignore this grammar's features"
                raise UsageError.of("features-ignored", message, hint="use auto or chart")
            elif suitable and name not in suitable:
                raise UsageError.of("bad-argument", f"{reason}, but the strategy is {name}")
        return name

    def check(self, choice: str) -> None:
        """Raise `UsageError` unless this key of `FITS` goes with the options."""
        for other in filter(FITS[choice].not_with.__contains__, self._choices()):
            code = "features-ignored" if other == _FEATURES else "bad-argument"
            message = f"{choice} does not go with {other}"
            raise UsageError.of(code, message)

    @property
    def is_chart_better(self) -> bool:
        """Whether this is like a treebank's grammar, whose table is huge and all conflicts."""
        grammar = self.source
        if not isinstance(grammar, Grammar) or grammar.precedences or grammar.method or self.method:
            return False
        return len(grammar.rules) - 1 > MOST_WEIGHTED_RULES and bool(grammar.log_weights)

    if parts.BUILDER:

        @property
        def has_code(self) -> bool:
            """Whether the user's code may have to take the place of a grammar's."""
            is_ordered = grammar_of(self.source).policy.ordered
            return self.predicates is not None or (is_ordered and self.hooks is not None)

    def _choices(self) -> list[str]:
        made = {
            _FEATURES: grammar_of(self.source).features is not None,
            "a resolver": self.resolvers is not None,
            "a filter": self.filter is not None,
            "best-first search": self.best_first,
            "every tokenisation": self.every_tokenisation,
            "a table method": self.method is not None,
            "recover": self.recover,
            "keep_skipped": self.keep_skipped,
            "analysed input": self.analysed,
            "a lexer with hooks": self.hooks is not None,
            "a grammar of words": grammar_of(self.source).lexer.splits_words,
            "tags": self.tagged,
            "a morphology": self.morphology is not None,
        }
        if parts.BUILDER:
            made["predicates"] = bool(self.predicates)
        return [choice for choice, is_made in made.items() if is_made]


def grammar_of(source: Grammar | Table, start: str | None = None) -> Grammar:
    grammar = source.grammar if isinstance(source, Table) else source
    if not isinstance(grammar, Grammar):
        hint = "get one from lrgen.load_grammar or lrgen.Grammar.from_string"
        message = f"a parser is made from a Grammar or a Table, not from {type(grammar).__name__}"
        raise UsageError.of("bad-argument", message, hint=hint)
    return grammar if start is None else grammar.with_start(start)
