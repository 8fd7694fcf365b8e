"""The immutable grammar that every reader yields and every algorithm takes.

Symbols and rules are numbers. Symbol 0 is the end of input, the other terminals follow it, then
the nonterminals, and last `$accept`. Rule 0 is `$accept → start`; the user's rules count from 1
in file order. A reader may give `$accept` another name, such as a book's `S'`.
"""

from __future__ import annotations

import math
from array import array
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

from lrgen.base import parts
from lrgen.base.diagnostics import Diagnostic, Span, did_you_mean
from lrgen.base.errors import UsageError, left_out
from lrgen.base.limits import Limits, use_limits
from lrgen.grammar.lexer_spec import LexerSpec
from lrgen.grammar.origin import RuleOrigin, decision_of

if TYPE_CHECKING:
    import networkx

    from lrgen.grammar.features.gramme import Gramme, GrammeRule
    from lrgen.grammar.features.terms import Frozen, Unification

    RuleFeatures: TypeAlias = GrammeRule | Frozen
    GrammarFeatures: TypeAlias = Gramme | Unification

SymbolId: TypeAlias = int
RuleId: TypeAlias = int
Associativity = Literal["left", "right", "nonassoc", "precedence"]

NO_SYMBOL: SymbolId = -1
END: SymbolId = 0


def log_of(weight: float) -> float:
    return math.log(weight) if weight else -math.inf


@dataclass(frozen=True, slots=True)
class Precedence:
    """The place of one name in the precedence declarations. A higher level binds tighter."""

    name: str
    level: int
    associativity: Associativity
    span: Span | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True, slots=True)
class Symbol:
    """A terminal or a nonterminal."""

    name: str
    """Unique in the grammar. An anonymous terminal is named as it is written: `"+"` or `+`."""
    literals: tuple[str, ...] = ()
    patterns: tuple[str, ...] = ()
    anonymous: bool = False
    """Whether this terminal was written in the rules as a literal."""
    precedence: Precedence | None = None
    strong: bool = False
    """Whether shift-first must keep a finished phrase of this nonterminal whole."""
    span: Span | None = field(default=None, compare=False, repr=False)
    caseless: tuple[str, ...] = ()
    """Those of the literals that match in any letter case."""
    priority: int = 0
    """A token of higher priority beats even a longer match."""
    helper: bool = False
    """Whether this nonterminal stands for a piece of EBNF, which is its name, or for a level."""
    display: str = ""
    """What syntax errors call it, such as "an expression"."""


@dataclass(frozen=True, slots=True)
class ConflictPolicy:
    """What becomes of the conflicts that precedence leaves."""

    lr_defaults: bool = False
    """Whether the preferred tree is the one that LR finds: shift, or else the earliest rule."""
    parser: Literal["lr", "glr"] | None = None
    """The kind of parser that the grammar is written for, if its format says. Only checks ask."""
    ranks_all_tokens: bool = False
    """Whether, as in PLY, a token without a precedence loses to every rule that has one."""
    if parts.ORDER:
        ordered: bool = False
        """Whether, as in ANTLR, the preferred tree takes the earliest alternatives in preorder."""


@dataclass(frozen=True, slots=True)
class Shape:
    """How a rule's phrases show in trees."""

    label: str = ""
    """The tree's symbol, if it is not the rule's left side."""
    inline: bool = False
    """Whether the children take the phrase's place in its parent."""
    collapse: bool = False
    """Whether an only child takes the phrase's place."""
    dropped: tuple[int, ...] = ()
    """The indices in the right side of the symbols to leave out."""
    blanks: tuple[int, ...] = ()
    """For each None among the children, the index of the symbol that it stands before."""
    roles: tuple[str, ...] = ()
    """The name of each symbol's child, or ""; empty if none has a name."""


PLAIN = Shape()
NAMELESS = "-"
"""The role of a child that does not take the name of the inline phrase around it."""


@dataclass(frozen=True, slots=True)
class Rule:
    """One alternative of a nonterminal."""

    number: RuleId
    lhs: SymbolId
    rhs: tuple[SymbolId, ...]
    precedence: Precedence | None = None
    """That of `%prec`, or else of the last terminal."""
    span: Span | None = field(default=None, compare=False, repr=False)
    dprec: int = 0
    """The number of `%dprec`, or 0."""
    head: int = 0
    """The index in `rhs` of the symbol that gives the phrase its head word."""
    shape: Shape = PLAIN
    weight: float | None = None
    """From 0 to 1. A rule without one counts as 1."""
    features: RuleFeatures | None = field(default=None, repr=False)
    """GrammE's constraints and actions, or NLTK's categories: the left side's, then the others."""
    unspaced: bool = False
    """Whether the lexer skips nothing between the symbols of the right side."""
    expect: tuple[int | None, int | None] = (None, None)
    """The numbers of `%expect` and `%expect-rr` inside the rule."""
    if parts.ORDER:
        origin: RuleOrigin | None = field(default=None, repr=False)
        """What it was made from, if the policy is `ordered`."""


@dataclass(frozen=True, repr=False)
class Grammar:
    """A context-free grammar with its tokens and precedence.

    Make one with `load_grammar` or `Grammar.from_string`.

    Attributes:
        name: The name of its file, as messages give it.
    """

    symbols: tuple[Symbol, ...]
    terminal_count: int
    rules: tuple[Rule, ...]
    precedences: tuple[Precedence, ...] = ()
    lexer: LexerSpec = field(default_factory=LexerSpec)
    policy: ConflictPolicy = field(default_factory=ConflictPolicy)
    name: str = field(default="<grammar>", compare=False)
    notes: tuple[Diagnostic, ...] = field(default=(), compare=False)
    """The reader's warnings."""
    expect: tuple[int | None, int | None] = (None, None)
    """The numbers of `%expect` and `%expect-rr`."""
    method: str | None = None
    """The table method that the grammar asks for."""
    syntax: str = field(default="lrg", compare=False)
    """The format that it was read from, for writing and editing its text. Parsing ignores it."""
    starts: tuple[SymbolId, ...] = ()
    """All the declared start symbols if there are several, or else nothing."""
    files: tuple[str, ...] = field(default=(), compare=False)
    """The path of every file that was read through imports."""
    features: GrammarFeatures | None = None
    """If there are any, the symbols and rules above are only the grammar's backbone."""
    expect_spans: tuple[tuple[RuleId, Span, Span], ...] = field(default=(), compare=False)
    """Each `%expect` and `%expect-rr`: its rule or 0, the directive, and the number."""
    bison_order: tuple[SymbolId, ...] = field(default=(), compare=False)
    """The symbols in the order in which Bison numbers them, or nothing."""

    @staticmethod
    def from_string(text: str, syntax: str = "lrg", *, limits: Limits | None = None) -> Grammar:
        """Read a grammar from text. A `GrammarError` lists all of its errors.

        `syntax` and `limits` are as in `load_grammar`.

        Examples:
            >>> grammar = lrgen.Grammar.from_string('list : list "a" | "a" ;')
            >>> grammar.rule_text(1, dot=1)
            'list → list • "a"'
        """
        from lrgen.readers import read_string

        with use_limits(limits):
            return read_string(text, syntax)

    def to_text(self, syntax: str | None = None) -> str:
        """The rules in NLTK's format, without patterns, precedence or tree shapes.

        `syntax` is `nltk` or `pcfg`. The default is `pcfg` if there are weights.
        """
        from lrgen.readers.nltk.writer import grammar_text

        return grammar_text(self, syntax)

    def with_start(self, name: str) -> Grammar:
        """The same grammar, with any of its nonterminals as the start symbol."""
        if not parts.ADVICE:
            raise left_out("change its grammar")
        rules = {self.names[s]: s for s in self.nonterminals if not self.symbols[s].helper}
        if not isinstance(name, str):
            message = f"a start symbol is a str, not {type(name).__name__}"
            raise UsageError.of("bad-argument", message)
        if name not in rules:
            is_token = self.ids.get(name) in self.terminals
            message = f"'{name}' is a token" if is_token else f"no rule is called '{name}'"
            hint = did_you_mean(name, rules) or "the start symbol must be a rule"
            raise UsageError.of("bad-start", message, hint=hint)
        from lrgen.grammar.analysis import Analysis

        if rules[name] == self.start:
            return self
        if rules[name] not in Analysis(self).productive:
            raise UsageError.of("bad-start", f"the start symbol '{name}' derives no sentence")
        return replace(self, rules=(replace(self.rules[0], rhs=(rules[name],)), *self.rules[1:]))

    @property
    def start(self) -> SymbolId:
        return self.rules[0].rhs[0]

    @cached_property
    def error_token(self) -> SymbolId | None:
        """Yacc's `error`, which no input holds."""
        error = self.ids.get("error", END)
        spelt = self.symbols[error].literals or self.symbols[error].patterns
        return error if error and self.is_terminal(error) and not spelt else None

    @property
    def terminals(self) -> range:
        return range(self.terminal_count)

    @property
    def nonterminals(self) -> range:
        """The user's nonterminals, without `$accept`."""
        return range(self.terminal_count, len(self.symbols) - 1)

    @cached_property
    def dprecs(self) -> tuple[int, ...]:
        """Each rule's `%dprec`, or nothing if no rule has one."""
        numbers = tuple(rule.dprec for rule in self.rules)
        return numbers if any(numbers) else ()

    if parts.ORDER:

        @cached_property
        def decisions(self) -> array[int]:
            """What the order of derivations needs to know of each rule."""
            return array("i", (decision_of(r.origin, r.rhs[:1] == (r.lhs,)) for r in self.rules))

    @cached_property
    def log_weights(self) -> tuple[float, ...]:
        """The natural logarithm of each rule's weight, or nothing if no rule has a weight."""
        if all(rule.weight is None for rule in self.rules):
            return ()
        return tuple(log_of(1.0 if rule.weight is None else rule.weight) for rule in self.rules)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(symbol.name for symbol in self.symbols)

    @cached_property
    def ids(self) -> dict[str, SymbolId]:
        return {name: symbol for symbol, name in enumerate(self.names)}

    @cached_property
    def is_shaped(self) -> bool:
        """Whether trees differ from derivations."""
        return any(rule.shape != PLAIN for rule in self.rules)

    def is_terminal(self, symbol: SymbolId) -> bool:
        return symbol < self.terminal_count

    def rule_text(self, rule: RuleId, dot: int | None = None) -> str:
        """The rule of this number, as `A → b C`. With `dot`, a `•` follows that many symbols."""
        words = [self.names[symbol] for symbol in self.rules[rule].rhs]
        if dot is not None:
            words.insert(dot, "•")
        return f"{self.names[self.rules[rule].lhs]} → {' '.join(words) or 'ε'}"

    def to_networkx(self) -> networkx.DiGraph[str]:
        """The symbols as a NetworkX `DiGraph`.

        A node is a symbol's name, with the flag `terminal`. An edge leads from a left side to each
        symbol on its right, and lists the numbers of those `rules`.
        """
        from lrgen.grammar.graph import symbol_graph

        return symbol_graph(self)

    def __repr__(self) -> str:
        return f"<Grammar {self.name}: {len(self.rules) - 1} rules>"
