"""A push parser that runs the actions as it is fed, and keeps only the stack."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NoReturn, cast

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import UsageError
from lrgen.base.io.excerpt import SourceExcerpt, placed_error
from lrgen.grammar.model import END, RuleId, SymbolId
from lrgen.lexing.words import gap_before, token_fields
from lrgen.parsing.actions.evaluation import Evaluator
from lrgen.parsing.actions.machine import Machine
from lrgen.parsing.actions.plan import Plan
from lrgen.parsing.push import PushParser
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.parsing.strategies.by_table import Lr
from lrgen.runtime.lr import EagerLrRun
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import MOST_END_TOKENS, Token, TokenList


class _StackMachine(Machine):
    """Each token has a source of its own, which lives only while the token is on the stack."""

    def __init__(self, plan: Plan) -> None:
        super().__init__(plan, TokenList(Source("<input>", "")))
        self.next = self._last = Span(self._tokens.source, 0, 0)
        self._firsts: list[Span | None] = []
        """The first token of each entry of the stack."""
        self._first: Span | None = None

    def shift(self, terminal: SymbolId, position: int) -> None:
        self._last = self.next
        self._firsts.append(self.next)
        self._show(at := len(self._firsts) - 1)
        super().shift(terminal, at)

    def reduce(self, rule: RuleId) -> None:
        base = len(self._firsts) - len(self._rules[rule].rhs)
        self._first = next(filter(None, self._firsts[base:]), None)
        super().reduce(rule)
        self._firsts[base:] = [self._first]

    def _evaluate_token(self, terminal: SymbolId, position: int) -> Any:
        self._show(position)
        return super()._evaluate_token(terminal, position)

    def _span(self, start: int) -> Span:
        source = (self._first or self._last).source
        return Span(source, self._end if start < 0 else start, self._end)

    def _show(self, at: int) -> None:
        span, tokens = cast("Span", self._firsts[at]), cast("Any", self._tokens)
        tokens.source, tokens.starts, tokens.ends = span.source, {at: span.start}, {at: span.end}


class _FedRun(EagerLrRun):
    terminal = END

    def choose_category(self) -> SymbolId:
        return self.terminal

    def take(self, terminal: SymbolId) -> str:
        self.terminal = terminal
        return self.advance()


class EagerPushParser(PushParser):
    """Made by `Parser.push(eager=True)`. An action cannot be taken back, so it is for LR alone."""

    def __init__(self, strategy: Strategy, evaluator: Evaluator) -> None:
        if not isinstance(strategy, Lr):
            message = f"an eager push needs lr, but the strategy is {strategy.name}"
            raise UsageError.of("bad-argument", message, hint="Parser.stream goes with any")
        self._strategy, self._grammar = strategy, strategy.grammar
        self._terminals = strategy.runtimes.lexer.words.terminals_by_name
        self._machine = _StackMachine(evaluator._plan)
        self._run = _FedRun(strategy.runtimes.get_table(), self._machine._tokens, self._machine)
        self._place = 0, 1, 1
        """The offset, line and column after the last token."""
        self._is_over = False

    def feed(self, terminal: str | Token, text: str | None = None) -> None:
        entry, number = self._entry(terminal, text)
        if not number:
            self._check_not_end(entry)
            self._strategy.runtimes.lexer.of_tokens([entry])  # raises if the name is unknown
        _, word, at_line, at_column = token_fields(entry) or ("", "", 0, 0)
        offset, line, column = self._place
        gap = gap_before(at_line, at_column, line, column, self._run.loop.position == 0)
        offset, line, column = _after(gap, offset, line, column)
        whole = SourceExcerpt.of(piece := Source("<input>", word, line), offset, column)
        self._machine.next = Span(whole, offset, offset + len(word))
        if not (number and self._take(number) == "done"):
            tokens = TokenList(piece)
            tokens.add(0, len(word), (number,) if number else ())
            self._refuse(tokens.finish(), whole)
        self._place = _after(word, offset, line, column)

    def finish(self) -> Any:
        """The value of what was fed. Nothing more can be fed afterwards."""
        offset, line, column = self._place
        whole = SourceExcerpt.of(piece := Source("<input>", "", line), offset, column)
        if not self._may_end():
            self._refuse(TokenList(piece).finish(), whole)
        self._machine.next = Span(whole, offset, offset)
        while self._take(END) != "accept":
            self._take(self._grammar.lexer.end_token or END)
        with self._acting():
            value = self._machine.result()
        self._is_over = True
        return value

    def copy(self) -> PushParser:
        message = "an eager push parser cannot be copied, since its actions have run"
        raise UsageError.of("bad-argument", message)

    def _expected(self) -> list[SymbolId]:
        self._run.outcome.expected = []
        return self._run.reject("stuck").expected

    def _may_end(self) -> bool:
        loop, end_token = self._run.loop, self._grammar.lexer.end_token
        probe = type(loop)(loop.table, [], Outcome(), takes_defaults=True)
        probe.stack = loop.stack
        for _ in range(MOST_END_TOKENS + 1):
            if probe.take((END,)) == "accept":
                return True
            if end_token is None or probe.take((end_token,)) != "done":
                break
        return False

    def _take(self, terminal: SymbolId) -> str:
        with self._acting():
            return self._run.take(terminal)

    @contextmanager
    def _acting(self) -> Iterator[None]:
        if self._is_over:
            message = "this eager push parser has finished, or one of its actions has failed"
            raise UsageError.of("bad-argument", message)
        self._is_over = True
        yield
        self._is_over = False

    def _refuse(self, tokens: TokenList, whole: Source) -> NoReturn:
        run = Run("lr", tokens, Outcome(expected=self._expected()))
        raise placed_error(self._strategy.error(run), tokens.source, whole)


def _after(text: str, offset: int, line: int, column: int) -> tuple[int, int, int]:
    breaks = text.count("\n")
    column = len(text) - text.rfind("\n") if breaks else column + len(text)
    return offset + len(text), line + breaks, column
