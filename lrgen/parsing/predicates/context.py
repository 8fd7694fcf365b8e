"""What a user's predicate may look at."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any, overload

from lrgen.base.errors import UsageError
from lrgen.grammar.model import END, Grammar
from lrgen.trees.tokens import SKIPPED, Token, TokenList


class TokenSequence(Sequence[Token]):
    """The tokens of one input, without its end. Each is made when it is asked for."""

    def __init__(
        self,
        grammar: Grammar,
        listed: TokenList,
        skipped: Callable[[], Sequence[tuple[int, int, str]]],
        states: Sequence[Any],
    ) -> None:
        """`states` has the state of the hooks before each token, if there are any."""
        self._grammar, self._listed, self._get_skipped = grammar, listed, skipped
        self._states, self._last = states, (END, grammar.lexer.end_token)

    def __len__(self) -> int:
        kinds, count = self._listed.kinds, len(self._listed.kinds)
        while count and kinds[count - 1] in self._last:
            count -= 1
        return count

    @overload
    def __getitem__(self, index: int) -> Token: ...
    @overload
    def __getitem__(self, index: slice) -> list[Token]: ...
    def __getitem__(self, index: int | slice) -> Token | list[Token]:
        chosen = range(len(self))[index]
        return self._at(chosen) if isinstance(chosen, int) else list(map(self._at, chosen))

    def _at(self, index: int) -> Token:
        """Before the first token and after the last, it is `$`."""
        listed, source = self._listed, self._listed.source
        if not 0 <= index < len(listed.kinds) or listed.kinds[index] in self._last:
            at = 0 if index < 0 else len(source.text)
            return Token(self._grammar.names[END], "", at, at, source)
        start, end, categories = listed.starts[index], listed.ends[index], listed.categories(index)
        if not categories:  # the parser will report it
            return Token(SKIPPED, source.text[start:end], start, end, source)
        symbol = self._grammar.symbols[categories[0]]
        return Token(symbol.name, source.text[start:end], start, end, source, symbol.anonymous)

    @cached_property
    def _skipped(self) -> Sequence[tuple[int, int, str]]:
        return self._get_skipped()

    def _hidden_between(self, low: int, high: int) -> list[Token]:
        skipped, source = self._skipped, self._listed.source
        within = skipped[bisect_left(skipped, (low,)) : bisect_left(skipped, (high,))]
        return [Token(name, source.text[a:b], a, b, source) for a, b, name in within]


class PredicateContext:
    """What a function of `Parser(predicates=...)` is told about its position.

    In a parser rule, that is between two tokens. In a lexer rule, it is inside a token.

    Attributes:
        tokens: All the tokens that are not hidden; in the lexer, those made so far. It is one
            object throughout a parse, so it can key a cache.
        index: How many of them come before this position, as ANTLR's `_input.index()`.
    """

    __slots__ = ("_match", "index", "tokens")

    def __init__(
        self, tokens: TokenSequence, index: int, match: tuple[int, int, Any] | None = None
    ) -> None:
        """In the lexer, `match` is where the match starts, how far it is, and the hooks' state."""
        self.tokens = tokens
        self.index = index
        self._match = match

    def next(self, count: int = 1) -> Token:
        """The token `count` ahead, as ANTLR's `LT(count)`.

        Past the end, its symbol is `$`. A lexer rule cannot ask for it.
        """
        if self._match:
            message = "a predicate of the lexer cannot see the tokens ahead"
            hint = "the text ahead of it is text[offset:]"
            raise UsageError.of("bad-argument", message, hint=hint)
        return self.tokens._at(self.index + _positive(count) - 1)

    def previous(self, count: int = 1) -> Token:
        """The token `count` back, as ANTLR's `LT(-count)`. Before the start, its symbol is `$`."""
        return self.tokens._at(self.index - _positive(count))

    def hidden(self, distance: int = 0) -> list[Token]:
        """The tokens on other channels in this gap, or in the gap `distance` tokens away.

        In the lexer, they are those since the previous token.
        """
        index, tokens = self.index + distance, self.tokens
        is_here = self._match and index == self.index
        high = self.start if is_here else tokens._at(index).start
        return tokens._hidden_between(tokens._at(index - 1).end, high)

    @property
    def text(self) -> str:
        """The whole input."""
        return self.tokens._listed.source.text

    @property
    def start(self) -> int:
        """The offset of the next token; in the lexer, of the one being matched."""
        return self._match[0] if self._match else self.next().start

    @property
    def offset(self) -> int:
        """How far the lexer's match has come; in the parser, the same as `start`.

        ANTLR's `_input.LA(1)` is `text[offset]`.
        """
        return self._match[1] if self._match else self.start

    @property
    def state(self) -> Any:
        """The state of the lexer's `Hooks` after the previous token."""
        if self._match:
            return self._match[2]
        states = self.tokens._states
        return states[min(self.index, len(states) - 1)] if states else None

    def __repr__(self) -> str:
        line, column = self.tokens._listed.source.locate(self.offset)
        return f"<PredicateContext at {line}:{column}>"


def _positive(count: int) -> int:
    if count < 1:
        raise UsageError.of("bad-argument", f"tokens are counted from 1, not from {count}")
    return count
