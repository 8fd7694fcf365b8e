"""A parse that is fed one token at a time.

Feeding only advances a recogniser. Trees and values are made by `finish`, so a copy shares nothing
that an action could change.
"""

from __future__ import annotations

from collections.abc import Callable
from itertools import chain
from typing import Any, TypeAlias

from lrgen.base.errors import UsageError
from lrgen.grammar.model import END, SymbolId
from lrgen.parsing.actions.evaluation import Evaluator
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.parsing.strategies.by_table import Lr
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.recogniser import end_tokens_needed
from lrgen.trees.tokens import Token

FedToken: TypeAlias = Token | tuple[str, str]
_Inherited: TypeAlias = "tuple[list[FedToken], int, _Inherited] | None"
"""The list of the parser that was copied, its length then, and what that parser inherited."""


class PushParser:
    """Made by `Parser.push`. Every strategy but LR accepts what GLR does."""

    def __init__(
        self,
        strategy: Strategy,
        parse: Callable[[list[FedToken], Evaluator | None], Any],
        evaluator: Evaluator | None,
    ) -> None:
        self._strategy, self._parse, self._evaluator = strategy, parse, evaluator
        self._grammar = strategy.grammar
        self._terminals = strategy.runtimes.lexer.words.terminals_by_name
        self._recogniser = strategy.runtimes.recogniser(general=not isinstance(strategy, Lr))
        self._heads = self._recogniser.start
        self._fed: list[FedToken] = []
        self._inherited: _Inherited = None

    @property
    def expected(self) -> tuple[str, ...]:
        """The terminals that `feed` would take, and last "$" if the input may end here."""
        grammar, terminals = self._grammar, self._expected()
        names = [grammar.names[t] for t in terminals if t not in (END, grammar.error_token)]
        return (*names, grammar.names[END]) if self._may_end() else tuple(names)

    def feed(self, terminal: str | Token, text: str | None = None) -> None:
        """Take a token, or raise `ParseError` and stay as before. A literal needs no text."""
        entry, number = self._entry(terminal, text)
        if not (number and (heads := self._recogniser.feed(self._heads, number))):
            raise self._refusal(entry)
        self._heads = heads
        self._fed.append(entry)

    def finish(self) -> Any:
        """The tree or the value of what was fed. More can be fed afterwards."""
        return self._parse(self._entries(), self._evaluator if self._may_end() else None)

    def copy(self) -> PushParser:
        """A parser that goes on from here by itself. This takes constant time."""
        other = object.__new__(PushParser)
        vars(other).update(vars(self), _fed=[])
        if self._fed:
            other._inherited = self._fed, len(self._fed), self._inherited
        return other

    def __copy__(self) -> PushParser:
        return self.copy()

    def __deepcopy__(self, _: object) -> PushParser:
        return self.copy()

    def _entry(self, terminal: str | Token, text: str | None) -> tuple[FedToken, SymbolId | None]:
        entry: FedToken
        if isinstance(terminal, str) and isinstance(text, str):
            entry, number = (terminal, text), self._terminals.get(terminal)
        elif isinstance(terminal, str) and text is None:
            number = self._terminals.get(terminal)
            entry = terminal, (self._grammar.symbols[number or END].literals or ("",))[0]
        elif isinstance(terminal, Token) and text is None:
            entry, number = terminal, self._terminals.get(terminal.symbol)
        else:
            message = "feed takes a Token, or a terminal's name and a text, both as str"
            raise UsageError.of("bad-argument", message)
        return entry, number

    def _expected(self) -> list[SymbolId]:
        return self._recogniser.expected(self._heads)

    def _may_end(self) -> bool:
        end_token = self._grammar.lexer.end_token
        return end_tokens_needed(self._recogniser, self._heads, end_token) is not None

    def _entries(self) -> list[FedToken]:
        lists, inherited = [self._fed], self._inherited
        while inherited:
            fed, count, inherited = inherited
            lists.append(fed[:count])
        return list(chain.from_iterable(reversed(lists)))

    def _check_not_end(self, entry: FedToken) -> None:
        name = entry.symbol if isinstance(entry, Token) else entry[0]
        if name == self._grammar.names[END] and name not in self._terminals:
            message = f"'{name}' is the end of input, which is not fed"
            raise UsageError.of("bad-argument", message, hint="call finish()")

    def _refusal(self, entry: FedToken) -> Exception:
        self._check_not_end(entry)
        tokens = self._strategy.runtimes.lexer.of_tokens([*self._entries(), entry])  # or it raises
        refused = Outcome(position=len(tokens) - 1, expected=self._expected())
        return self._strategy.error(Run(self._strategy.name, tokens, refused))
