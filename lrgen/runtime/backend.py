"""A lexer and a table joined to the Python runtimes. `engine.py` joins them to the native ones."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, Any, TypeAlias

from lrgen.base import parts
from lrgen.base.diagnostics import Source
from lrgen.lexing.feed import TokenFeed
from lrgen.lexing.lexer import Lexer
from lrgen.lr.table import Table
from lrgen.runtime.lr import parse_lr
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.recogniser import Recogniser, Resumable
from lrgen.runtime.shift_first.decisions import Ranker
from lrgen.trees.arena import end_of, positions_under
from lrgen.trees.forest.weights import best_tree
from lrgen.trees.tokens import TokenList

if TYPE_CHECKING:
    from lrgen.runtime.glr_ordered import OrderedOptions

Prepared: TypeAlias = TokenList | Source
"""An input: its tokens, or a text to scan while it is parsed."""


@dataclass(frozen=True, eq=False, repr=False)
class Runtimes:
    """`lr` and `glr` give the tokens as the parser took them, and what became of them."""

    lexer: Lexer
    get_table: Callable[[], Table]
    """A chart builds no table until something asks for one."""
    tally: bool = False
    """Whether GLR and shift-first must count the conflicts that they meet. In Python they do."""
    names_skips: bool = False
    """Whether the tokens are to list the skipped text that has a name."""
    prefix: int | None = None
    """An offset, if only the text from there to the first error is to be read."""

    def lr(self, given: Prepared) -> tuple[TokenList, Outcome]:
        outcome = parse_lr(table := self.get_table(), tokens := self.open(given, table))
        return self.close(tokens, given), outcome

    def glr(
        self, given: Prepared, every: bool = False, dynamic: bool = False
    ) -> tuple[TokenList, Outcome]:
        """With `every`, on every tokenisation. `ScanningGlrRun` explains `dynamic`."""
        from lrgen.runtime.glr import parse_glr
        from lrgen.runtime.glr_scanning import ScanningGlrRun

        tokens = self.open(given, table := self.get_table())
        if isinstance(tokens, TokenFeed):
            outcome = ScanningGlrRun(table, tokens, every, dynamic).parse()
        else:
            outcome = parse_glr(table, tokens)
        return self.close(tokens, given), outcome

    if parts.ORDER:

        def with_end_tokens(self, listed: TokenList) -> TokenList:
            """With as many end tokens as the first tree of an ordered grammar has."""
            from lrgen.runtime.glr_ordered import OrderedOptions

            if self.prefix is not None:
                return listed
            tokens, outcome = self.glr_in_order(listed, OrderedOptions(True, False, None))
            tokens, count = tokens.copy_to(TokenList(tokens.source)), len(tokens)
            if outcome.accepted and (used := end_of(outcome.records, outcome.root)) < count:
                tokens.truncate(used)
                tokens.finish()
            tokens.skipped, tokens.faults, tokens.extent = (
                listed.skipped,
                listed.faults,
                listed.extent,
            )
            return tokens

        def glr_in_order(
            self, listed: TokenList, options: OrderedOptions
        ) -> tuple[TokenList, Outcome]:
            from lrgen.runtime.glr_ordered import OrderedGlrRun

            tokens = self.open(listed, table := self.get_table())
            outcome = OrderedGlrRun(table, tokens, options).parse()
            return self.close(tokens, listed), outcome

    def shift_first(self, tokens: TokenList, rank: Ranker) -> Outcome:
        from lrgen.runtime.shift_first.handover import parse_shift_first

        return parse_shift_first(self.get_table(), tokens, rank)

    def best_matches(self, given: Prepared) -> TokenList:
        """The tokens without regard to context."""
        return self.close(self.open(given, None), given)

    def recogniser(self, general: bool) -> Resumable[Any]:
        return Recogniser(self.get_table(), general)

    def longest_sentence(self, tokens: TokenList, general: bool) -> int:
        """How many tokens the longest prefix that is a sentence has; -1 if none is."""
        return Recogniser(self.get_table(), general).longest_sentence(tokens)

    def tokens_in_context(self, given: Prepared) -> TokenList:
        """All the tokens, for a strategy that must see them before it starts.

        Where the context can matter, LR directs the lexer. GLR does so instead if LR's defaults
        lead nowhere, or away from the best matches.
        """
        if parts.ORDER and self.lexer.grammar.policy.ordered and self.prefix is None:
            return self.best_matches(given)
        if not self.lexer.needs_context(given) and self.prefix is None:
            return self.best_matches(given)
        tokens, outcome = self.lr(given)
        if not parts.AMBIGUITY:
            return tokens
        is_settled = outcome.accepted and self.lexer.grammar.policy.lr_defaults
        best = self.best_matches(given) if self.may_ignore_context else None
        is_astray = not outcome.accepted or (best is not None and not _lies_within(tokens, best))
        if outcome.conflicts and is_astray and not is_settled:
            tokens = self.of_best_tree(*self.glr(given))
        return best if best is not None and _lies_within(tokens, best) else tokens

    @property
    def may_ignore_context(self) -> bool:
        """Whether the best matches, if they are a sentence, are also the tokens in context."""
        has_end_token = self.lexer.grammar.lexer.end_token is not None
        return self.lexer.has_no_state and not has_end_token and self.prefix is None

    def of_best_tree(self, tokens: TokenList, outcome: Outcome) -> TokenList:
        """Of tokens that overlap, those of the preferred tree."""
        if not tokens.overlaps:
            return tokens
        records, root = best_tree(self.lexer.grammar, tokens, outcome.records, outcome.root)
        path = TokenList(tokens.source)
        for position in positions_under(records, root):
            path.add(tokens.starts[position], tokens.ends[position], tokens.categories(position))
        path.skipped = tokens.skipped
        return path.finish()

    def open(self, given: Prepared, table: Table | None) -> TokenList:
        return self.lexer.open(given, table, self.names_skips, self.prefix or 0)

    def close(self, feed: TokenList, given: Prepared) -> TokenList:
        """The tokens after an error are read too, unless a prefix is wanted."""
        if feed is given:
            return feed
        if self.prefix is None and not feed.overlaps:
            feed.exhaust()
        tokens = feed.copy_to(TokenList(feed.source))
        tokens.overlaps, tokens.detours, tokens.length = feed.overlaps, feed.detours, feed.length
        return tokens


def _lies_within(tokens: TokenList, best: TokenList) -> bool:
    """Whether context has at most taken categories from the best matches."""
    if tokens.starts != best.starts or tokens.ends != best.ends:
        return False
    if tokens.kinds == best.kinds and not any(tokens.category_sets):
        return True
    places = dict(zip(zip(tokens.kinds, best.kinds, strict=True), count()))
    return all(set(tokens.categories(at)) <= set(best.categories(at)) for at in places.values())
