"""Reading all of a text before it is parsed, so that predicates can look at its tokens."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, cast

from lrgen.base.diagnostics import Source
from lrgen.grammar.model import END, Grammar
from lrgen.grammar.regex.marks import predicates_in, with_marks_replaced
from lrgen.grammar.regex.ordered import pushdown_of, tests_end
from lrgen.grammar.regex.pushdown import Pushdown
from lrgen.lexing.building import spelt_matchers
from lrgen.lexing.feed import TokenFeed
from lrgen.lexing.hooks import WithHooks
from lrgen.lexing.lexer import Lexer
from lrgen.parsing.predicates.binding import Test
from lrgen.parsing.predicates.context import PredicateContext, TokenSequence
from lrgen.trees.tokens import TokenList


class TokensWithStates(TokenList):
    """With what the lexer knew while it made them."""

    hidden: Sequence[tuple[int, int, str]] = ()
    states: Sequence[Any] = ()
    """That of the hooks before each token."""


def lexer_predicates(grammar: Grammar) -> list[str]:
    rules = (rule for mode in grammar.lexer.modes for rule in mode.rules)
    return [text for rule in rules for text in predicates_in(rule.pattern)]


class PredicateReader:
    """The lexer's automaton takes every predicate for true. Where it finds a match of a rule that
    has a supplied one, that rule is matched again by itself, and the predicate is asked."""

    def __init__(self, lexer: Lexer, tests: Mapping[str, Test]) -> None:
        """The lexer must have hooks, if only empty ones."""
        self._lexer, self._tests = lexer, list(tests.values())
        numbers = {text: f"(?={number})" for number, text in enumerate(tests)}
        self._patterns: dict[int, Pushdown] = {}
        for matcher, (_, spelling) in enumerate(spelt_matchers(lexer.grammar) if tests else ()):
            if not spelling.is_literal and any(map(numbers.get, predicates_in(spelling.text))):
                pattern = with_marks_replaced(spelling.text, lambda text: numbers.get(text, ""))
                self._patterns[matcher] = pushdown_of(pattern, spelling.span)
                if tests_end(spelling.text):
                    self._patterns[matcher + 1] = pushdown_of(rf"(?:{pattern})\Z", spelling.span)

    def read(self, source: Source, names_skips: bool) -> TokensWithStates:
        def holds(number: int, offset: int) -> bool:
            start, state = scanner.matched_from
            at = PredicateContext(so_far, len(feed.kinds), (start, offset, state))
            return bool(self._tests[number](at))

        shared = self._lexer.lexicon(source.text)
        asking = {number: (p._replace(holds=holds),) for number, p in self._patterns.items()}
        lexicon = replace(shared, irregular={**shared.irregular, **asking})
        vars(lexicon)["steps"] = shared.steps
        scanner = cast(WithHooks, self._lexer.scanner(source, True, lexicon))
        feed, states = TokenFeed(source, scanner, None, None), list[Any]()
        so_far = TokenSequence(self._lexer.grammar, feed, partial(getattr, feed, "skipped"), states)
        while not feed.kinds or feed.kinds[-1] != END:
            states.append(scanner.stacks[feed.cursor.modes].value)
            feed.read()
        feed.copy_to(tokens := TokensWithStates(source))
        tokens.hidden, tokens.states = feed.skipped, states
        tokens.skipped = feed.skipped if names_skips else ()
        return tokens
