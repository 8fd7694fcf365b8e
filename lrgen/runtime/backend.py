"""A lexer and a table joined to the Python runtimes. `engine.py` joins them to the native ones."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

from lrgen.base.diagnostics import Source
from lrgen.lexing.lexer import Lexer
from lrgen.lr.table import Table
from lrgen.runtime.lr import parse_lr
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.recogniser import Recogniser, Resumable
from lrgen.runtime.shift_first.decisions import Ranker
from lrgen.trees.tokens import TokenList

Prepared: TypeAlias = TokenList | Source
"""An input: its tokens, or a text to scan while it is parsed."""


@dataclass(frozen=True)
class Runtimes:
    """`lr` and `glr` give the tokens as the parser took them, and what became of them."""

    lexer: Lexer
    get_table: Callable[[], Table]
    """A chart builds no table until something asks for one."""
    tally: bool = False
    """Whether GLR and shift-first must count the conflicts that they meet. In Python they do."""

    def lr(self, given: Prepared) -> tuple[TokenList, Outcome]:
        outcome = parse_lr(self.get_table(), tokens := self.lexer.open(given))
        return self.lexer.close(tokens, given), outcome

    def glr(self, given: Prepared) -> tuple[TokenList, Outcome]:
        from lrgen.runtime.glr import parse_glr

        outcome = parse_glr(self.get_table(), tokens := self.lexer.open(given))
        return self.lexer.close(tokens, given), outcome

    def shift_first(self, tokens: TokenList, rank: Ranker) -> Outcome:
        from lrgen.runtime.shift_first.parser import parse_shift_first

        return parse_shift_first(self.get_table(), tokens, rank)

    def best_matches(self, given: Prepared) -> TokenList:
        """The tokens without regard to context."""
        return self.lexer.close(self.lexer.open(given), given)

    def recogniser(self, general: bool) -> Resumable[Any]:
        return Recogniser(self.get_table(), general)

    def tokens_in_context(self, given: Prepared) -> TokenList:
        """All the tokens, for a strategy that must see them before it starts.

        Where the context can matter, LR directs the lexer, or GLR if LR's defaults lead nowhere.
        """
        if not self.lexer.needs_context(given):
            return self.best_matches(given)
        tokens, outcome = self.lr(given)
        return self.glr(given)[0] if outcome.conflicts and not outcome.accepted else tokens
