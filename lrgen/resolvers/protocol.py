"""What a resolver is shown, and what it may answer. Subtrees are made only when it looks."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, Protocol, TypeAlias

from lrgen.base.diagnostics import Diagnostic, Span
from lrgen.base.errors import ParseError
from lrgen.grammar.model import END, SymbolId
from lrgen.resolvers.repetitions import Phrases, Repetitions
from lrgen.runtime.shift_first.decisions import Kind, Option, StackCell
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree


class Decision:
    """A conflict that a resolver is asked about, once the phrases on both sides are complete.

    Attributes:
        kind: `shift/reduce`, `reduce/reduce`, or `shift/shift` for a word of several terminals.
        candidates: Each `Candidate` in the default order, without those that an earlier resolver
            has vetoed.
        position: The number of tokens before the lookahead.
        memo: A dict for the resolver's own notes. It lasts for one parse.
    """

    def __init__(
        self,
        repetitions: Repetitions,
        kind: Kind,
        options: Sequence[Option],
        top: StackCell,
        terminal: SymbolId,
        memo: dict[Any, Any],
    ) -> None:
        self._repetitions, self._arena = repetitions, repetitions.arena
        self._top, self._terminal = top, terminal
        self.kind = kind
        self.candidates = tuple(Candidate(self, option) for option in options)
        self.position = top.end
        self.memo = memo

    @property
    def lookahead(self) -> Token | None:
        """The next token, or None at the end. In a shift/shift decision, the word in question."""
        terminal = self.candidates[0]._option.terminal if self._terminal < 0 else self._terminal
        return None if terminal == END else self._arena.token(self.position, terminal)

    def word(self, position: int) -> str:
        """The text of any token of the input, or "" outside it."""
        return self._arena.tokens.text(position) if 0 <= position < len(self._arena.tokens) else ""

    def stack(self) -> Iterator[Tree | Token]:
        """The finished phrases before the lookahead, the nearest first."""
        return self._written(self._phrases(0))

    def error(self, message: str, at: Tree | Token | None = None, hint: str = "") -> ParseError:
        """A `ParseError` to raise, for an input that no candidate suits.

        `at` is the tree or the token at fault, and `hint` says what to do.
        """
        tokens = self._arena.tokens
        span = Span(tokens.source, at.start, at.end) if at else tokens.span(self.position)
        return ParseError(Diagnostic("error", "resolver", message, span, hint))

    def _written(self, phrases: Iterable[Tree | Token]) -> Iterator[Tree | Token]:
        """Phrases from right to left, each of EBNF's helpers replaced by what it holds."""
        for phrase in phrases:
            yield from reversed(self._repetitions.written(phrase))

    def _row(self, phrases: Iterable[Tree | Token]) -> Phrases:
        """The same from left to right. Joining tuples is quick, however long one of them is."""
        return sum(map(self._repetitions.written, phrases), ())

    def _phrases(self, skipped: int) -> Iterator[Tree | Token]:
        cell = self._top
        while (below := cell.below) is not None:
            if (skipped := skipped - 1) < 0:
                yield self._arena.phrase(cell.node, cell.symbol)
            cell = below


class Candidate:
    """A reduction to make, or in a shift/shift decision a terminal to give the word.

    Attributes:
        rule: The rule's number, or None for a terminal.
        symbol: The rule's left side, or the terminal.
        postponed: Whether a δ-shift postponed this reduction. If not, it is the current one.
    """

    def __init__(self, decision: Decision, option: Option) -> None:
        self._decision, self._option = decision, option
        grammar = decision._arena.grammar
        self._rule = grammar.rules[option.rule] if option.rule else None
        self.rule = option.rule or None
        self.symbol = grammar.names[self._rule.lhs if self._rule else option.terminal]
        self.postponed = option.depth > 0

    @cached_property
    def children(self) -> tuple[Tree | Token, ...]:
        """The finished subtrees that it would join; for a category, the word."""
        return self._decision._row(self._symbols)

    @cached_property
    def _symbols(self) -> tuple[Tree | Token, ...]:
        """A phrase for each symbol of the rule."""
        decision = self._decision
        if self._rule is None:
            return (decision._arena.token(decision.position, self._option.terminal),)
        return tuple(islice(decision._phrases(self._option.depth), len(self._rule.rhs)))[::-1]

    @cached_property
    def following(self) -> tuple[Tree | Token, ...]:
        """The finished subtrees that it would send back to the input."""
        phrases = islice(self._decision._phrases(0), self._option.depth)
        return self._decision._row(reversed([*phrases]))

    @property
    def head(self) -> Token | None:
        """The head word of what it would make."""
        return self._symbols[self._rule.head if self._rule else 0].head if self._symbols else None

    def left(self) -> Iterator[Tree | Token]:
        """The finished phrases to the left of its children, the nearest first."""
        length = len(self._rule.rhs) if self._rule else 0
        return self._decision._written(self._decision._phrases(self._option.depth + length))

    def __str__(self) -> str:
        grammar = self._decision._arena.grammar
        return grammar.rule_text(self.rule) if self.rule else self.symbol

    def __repr__(self) -> str:
        return f"<Candidate {'postponed' if self.postponed else 'current'} {self}>"


class Veto:
    """Strikes candidates out, and leaves the choice among the rest to the next resolver.

    If the parser finds no tree without a vetoed choice, it makes that choice after all, and warns
    `veto-overruled`. The other vetoes still hold.
    """

    def __init__(self, *candidates: Candidate) -> None:
        self.candidates = candidates


Verdict: TypeAlias = Candidate | Sequence[Candidate] | Veto | None


class Resolver(Protocol):
    """Answers with its choice, with its favourites in order, with a `Veto`, or with None.

    The first of its choices that can be completed is taken. It may be asked about readings that
    come to nothing, and about one conflict more than once, so it should answer alike each time.
    """

    def __call__(self, decision: Decision, /) -> Verdict: ...
