"""A parse that is fed one token at a time.

Feeding only advances a stack of the Python runtimes, which is never changed in place. Trees and
values are made by `finish`, so a copy shares nothing that an action could change.
"""

from __future__ import annotations

import warnings
from copy import copy
from typing import Any, NamedTuple, TypeAlias

from lrgen.base.errors import ConflictWarning, ParseError, UsageError
from lrgen.grammar.model import END, SymbolId
from lrgen.lr.table import Table
from lrgen.parsing.actions.evaluation import Evaluator, chosen_tree
from lrgen.parsing.driver import Driver
from lrgen.runtime.ending import MOST_SUPPLIED
from lrgen.runtime.glr import GlrRun, Shift
from lrgen.runtime.lr import shifted
from lrgen.runtime.messages import parse_error, passed_over_conflict
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.stacks import Frame
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Arena

_Entry: TypeAlias = Token | tuple[str, str]
_Fed: TypeAlias = "tuple[_Entry, _Fed] | None"  # the last token first


class _LrStack(NamedTuple):
    table: Table
    top: Frame

    def after(self, terminal: SymbolId) -> _LrStack | None:
        top = shifted(self.table, self.top, terminal)
        return None if top is None else _LrStack(self.table, top)

    def acceptable(self) -> list[SymbolId]:
        return [t for t in self.table.grammar.terminals if shifted(self.table, self.top, t)]


class _GlrStack(NamedTuple):
    first: GlrRun
    shifts: list[Shift]
    position: int

    def after(self, terminal: SymbolId) -> _GlrStack | None:
        run = self._run()
        shifts = run.plain_steps(self.shifts, self.position, terminal) if self._is_single else []
        shifts = shifts or list(run.advance(self.shifts, self.position, (terminal,)))
        return _GlrStack(self.first, shifts, self.position + 1) if shifts else None

    def acceptable(self) -> list[SymbolId]:
        run = self._run()
        run.reject(self.shifts, self.position)
        return run.outcome.expected

    @property
    def _is_single(self) -> bool:
        return len(self.shifts) <= 1

    def _run(self) -> GlrRun:
        """A run on the same stack, whose forest is thrown away."""
        run = GlrRun(self.first.table, self.first.tokens, None)
        run.numbers, run.bottom = self.first.numbers, self.first.bottom
        return run


class PushParser:
    """Made by `Parser.push`. Shift-first accepts what GLR does, so it is followed by GLR."""

    def __init__(self, driver: Driver, actions: object = None) -> None:
        self._driver, self._grammar = driver, driver.grammar
        self._evaluator = None if actions is None else Evaluator(driver, actions)
        self._terminals: dict[str, SymbolId] = {}  # by the spellings met so far
        self._fed: _Fed = None
        self._stack: _LrStack | _GlrStack
        if driver.strategy == "lr":
            self._stack = _LrStack(driver.table, Frame())
        else:
            self._stack = _GlrStack(GlrRun(driver.table, self._listed([]), None), [], 0)

    @property
    def expected(self) -> tuple[str, ...]:
        """The terminals that `feed` would take, and last "$" if the input may end here."""
        unwritten = END, self._grammar.error_token
        names = [self._grammar.names[t] for t in self._stack.acceptable() if t not in unwritten]
        return (*names, self._grammar.names[END]) if self._may_end() else tuple(names)

    def feed(self, terminal: str | Token, text: str | None = None) -> None:
        """Take a token, or raise `ParseError` and stay as before. A literal needs no text."""
        if isinstance(terminal, Token) and text is None:
            entry: _Entry = terminal
            number = self._terminal(terminal.symbol)
        elif isinstance(terminal, str) and isinstance(text, str | None):
            number = self._terminal(terminal)
            literals = self._grammar.symbols[number].literals
            entry = terminal, next(iter(literals), "") if text is None else text
        else:
            message = "feed takes a Token, or a terminal's name and a text, both as str"
            raise UsageError.of("bad-argument", message)
        stack = self._stack.after(number)
        if stack is None:
            tokens = self._tokens((entry, self._fed))
            refused = Outcome(position=len(tokens) - 1, expected=self._stack.acceptable())
            raise self._error(tokens, refused)
        self._stack, self._fed = stack, (entry, self._fed)

    def finish(self) -> Any:
        """The tree or the value of what was fed. More can be fed afterwards."""
        driver, value, given = self._driver, None, self._tokens(self._fed)
        if self._evaluator is not None and self._may_end():
            value, run = self._evaluator.evaluate(given)
        else:
            run = driver.run(given)
        strategy, tokens, outcome = run
        if strategy == "lr" and outcome.conflicts:
            note = passed_over_conflict(driver.table, tokens, outcome)
            warnings.warn(ConflictWarning(note), stacklevel=2)
        if not outcome.accepted:
            raise self._error(tokens, outcome)
        if self._evaluator is not None:
            return value
        records, root = chosen_tree(driver, tokens, outcome)
        return Arena(self._grammar, tokens, records).root(root)

    def copy(self) -> PushParser:
        """A parser that goes on from here by itself. This takes constant time."""
        return copy(self)

    def _may_end(self) -> bool:
        """Yacc's token number 0 is supplied as often as the rules ask for it."""
        stack: _LrStack | _GlrStack | None = self._stack
        for _ in range(MOST_SUPPLIED + 1):
            if stack is None:
                break
            if stack.after(END) is not None:
                return True
            end_token = self._grammar.end_token
            stack = None if end_token is None else stack.after(end_token)
        return False

    def _terminal(self, name: str) -> SymbolId:
        if name == self._grammar.names[END]:
            message = f"'{name}' is the end of input, which is not fed"
            raise UsageError.of("bad-argument", message, hint="call finish()")
        if name not in self._terminals:
            self._terminals[name] = self._listed([(name, "")]).kinds[0]
        return self._terminals[name]

    def _tokens(self, fed: _Fed) -> TokenList:
        entries = []
        while fed is not None:
            entry, fed = fed
            entries.append(entry)
        return self._listed(entries[::-1])

    def _listed(self, entries: list[_Entry]) -> TokenList:
        tokens = self._driver.lexer.prepare(entries)
        assert isinstance(tokens, TokenList)
        return tokens

    def _error(self, tokens: TokenList, outcome: Outcome) -> ParseError:
        return parse_error(self._grammar, tokens, outcome, self._driver.lexer.tagged)
