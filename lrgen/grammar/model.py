"""The immutable grammar that every reader yields and every algorithm takes.

Symbols and rules are numbers. Symbol 0 is the end of input, the other terminals follow it, then
the nonterminals, and last `$accept`. Rule 0 is `$accept → start`; the user's rules count from 1
in file order.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypeAlias

from lrgen.diagnostics import Diagnostic, Span

if TYPE_CHECKING:
    import networkx

SymbolId: TypeAlias = int
RuleId: TypeAlias = int
Associativity = Literal["left", "right", "nonassoc", "precedence"]

END: SymbolId = 0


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
    """Unique in the grammar. The name of an anonymous terminal includes its quotes."""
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


@dataclass(frozen=True, slots=True)
class Indentation:
    """The terminals that make a language sensitive to indentation."""

    newline: SymbolId
    indent: SymbolId
    dedent: SymbolId
    openers: tuple[SymbolId, ...] = ()
    """The brackets inside which line breaks do not count."""
    closers: tuple[SymbolId, ...] = ()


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


@dataclass(frozen=True, repr=False)
class Grammar:
    """A context-free grammar with its tokens and precedence."""

    symbols: tuple[Symbol, ...]
    terminal_count: int
    rules: tuple[Rule, ...]
    precedences: tuple[Precedence, ...] = ()
    skips: tuple[str, ...] = ()
    """Patterns of the text between tokens."""
    splits_words: bool = False
    """Whether input is split at white space instead of being matched against the tokens."""
    name: str = field(default="<grammar>", compare=False)
    notes: tuple[Diagnostic, ...] = field(default=(), compare=False)
    """The reader's warnings."""
    expect: tuple[int | None, int | None] = (None, None)
    """The numbers of `%expect` and `%expect-rr`."""
    method: str | None = None
    """The table method that the grammar asks for."""
    syntax: str = field(default="lrg", compare=False)
    """The format that the grammar was read from."""
    end_token: SymbolId | None = None
    """Yacc's token number 0. Rules may shift it, so it is a terminal apart from `END`."""
    indentation: Indentation | None = None

    @staticmethod
    def from_string(text: str, syntax: str = "lrg") -> Grammar:
        """Read a grammar from text. Raises `GrammarError` with all of its errors."""
        from lrgen.readers import read_string

        return read_string(text, syntax)

    @property
    def start(self) -> SymbolId:
        return self.rules[0].rhs[0]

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
        """`A → b C`, or with a dot the item `A → b • C`."""
        words = [self.names[symbol] for symbol in self.rules[rule].rhs]
        if dot is not None:
            words.insert(dot, "•")
        return f"{self.names[self.rules[rule].lhs]} → {' '.join(words) or 'ε'}"

    def to_networkx(self) -> networkx.DiGraph[str]:
        """Symbols as nodes, and an edge with its `rules` from a left side to each right symbol."""
        from lrgen.grammar.graph import symbol_graph

        return symbol_graph(self)

    def __repr__(self) -> str:
        return f"<Grammar {self.name}: {len(self.rules) - 1} rules>"
