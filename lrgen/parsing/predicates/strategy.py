"""GLR in order, with a user's code. Python reads the text if it must, and the engine parses."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from lrgen.base.diagnostics import Source
from lrgen.base.errors import ParseError
from lrgen.grammar.model import RuleId
from lrgen.parsing.predicates.binding import Test
from lrgen.parsing.predicates.context import PredicateContext, TokenSequence
from lrgen.parsing.predicates.reading import PredicateReader, TokensWithStates
from lrgen.parsing.strategies.base import Run
from lrgen.parsing.strategies.in_order import GlrInOrder
from lrgen.runtime.backend import Prepared, Runtimes
from lrgen.trees.tokens import TokenList

_MOST_RETRIES = 50
"""Each is a parse of the whole input. After so many, every predicate counts as true."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class GlrWithCode(GlrInOrder):
    on_tokens: Runtimes
    """Those of the backend that was asked for. `runtimes` are Python's if there are hooks."""
    tests: Mapping[RuleId, Test] = field(default_factory=dict)
    reader: PredicateReader | None = None

    def prepare(self, text: Any) -> Prepared:
        given = super().prepare(text)
        if self.reader and isinstance(given, Source):
            return self.reader.read(given, self.runtimes.names_skips)
        return given

    def error(self, run: Run) -> ParseError:
        """A predicate is to blame if the parser would get further with it."""
        error, position = super().error(run), run.outcome.position
        blamed = self._to_blame(run.tokens, position) if self.tests else []
        if not blamed:
            return error
        rule = self.grammar.rules[blamed[0]]
        assert rule.origin and rule.origin.predicate is not None
        message = f"{error.diagnostics[0].message}: {{{' '.join(rule.origin.predicate.split())}}}?"
        hint = f"this predicate is in the rule '{rule.origin.rule}'"
        diagnostic = replace(
            error.diagnostics[0], code="failed-predicate", message=f"{message} is false", hint=hint
        )
        return ParseError(diagnostic, error.expected)

    def run_leniently(self, listed: TokenList) -> tuple[Run, list[ParseError]]:
        """Parse tokens that only predicates can reject, and give an error wherever they do.

        The predicates just before each such place count as true, and the others still decide.
        """
        holds, excused, errors = self._holds_in(listed), set[int](), list[ParseError]()
        position, width = -1, 0
        for _ in range(_MOST_RETRIES):
            run = self._parse(listed, lambda rule, at: at in excused or holds(rule, at), True)
            if run.outcome.accepted:
                return run, errors
            if run.outcome.position > position:
                position, width = run.outcome.position, 0
                errors.append(self.error(run._replace(tokens=listed)))
            width = 2 * width + 1
            excused.update(range(max(0, position - width), position + 1))
        return self._parse(listed, None, True), errors

    def _run(self, given: Prepared, first_only: bool) -> Run:
        listed = given if isinstance(given, TokenList) else self.tokens(given)
        run = self._parse(listed, self._holds_in(listed) if self.tests else None, first_only)
        if run.outcome.accepted or run.outcome.position > len(listed):
            return run
        return run._replace(tokens=listed)  # `error` asks the predicates again

    def _parse(
        self, listed: TokenList, holds: Callable[[RuleId, int], bool] | None, first_only: bool
    ) -> Run:
        asks = (lambda _: holds) if holds else None
        plain = GlrInOrder(self.name, self.on_tokens, None, self.stops_early, asks)
        return plain.run_for_tree(listed) if first_only else plain.run(listed)

    def _holds_in(self, listed: TokenList) -> Callable[[RuleId, int], bool]:
        states = listed.states if isinstance(listed, TokensWithStates) else ()
        tokens = TokenSequence(self.grammar, listed, partial(self._hidden_in, listed), states)
        tests = self.tests
        return lambda rule, at: rule not in tests or bool(tests[rule](PredicateContext(tokens, at)))

    def _hidden_in(self, listed: TokenList) -> Sequence[tuple[int, int, str]]:
        """Few predicates ask for them, so the text is read again for those that do."""
        if isinstance(listed, TokensWithStates):
            return listed.hidden
        if self.reader:
            return self.reader.read(listed.source, False).hidden
        return replace(self.runtimes, names_skips=True).best_matches(listed.source).skipped

    def _to_blame(self, listed: TokenList, position: int) -> list[RuleId]:
        holds, false = self._holds_in(listed), dict[RuleId, None]()

        def gets_further(excused: Callable[[RuleId], bool]) -> bool:
            def lenient(rule: RuleId, at: int) -> bool:
                if at > position:
                    return False
                if holds(rule, at):
                    return True
                if at == position:
                    false[rule] = None
                return at == position and excused(rule)

            outcome = self._parse(listed, lenient, True).outcome
            return outcome.accepted or outcome.position > position

        if not gets_further(lambda _: True):
            return []
        suspects = list(false)
        alone = (rule for rule in suspects if gets_further(rule.__eq__))
        return [next(alone, suspects[0])] if suspects else []
