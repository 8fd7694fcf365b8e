"""Yacc's token number 0, which a lexer returns at the end of input as often as it is asked.

The runtimes never shift the end of input, so that token is an ordinary terminal to them. An input
that is rejected for the want of it, or for ending with it, is mended and parsed again.
"""

from __future__ import annotations

from collections.abc import Callable

from lrgen.grammar.model import SymbolId
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import TokenList

MOST_SUPPLIED = 64
"""Rules can ask for the token for ever."""


def with_mended_end(
    tokens: TokenList, end_token: SymbolId, rejected: Outcome, run: Callable[[TokenList], Outcome]
) -> TokenList | None:
    """The tokens with as many end tokens as the rules take, if any number makes a sentence."""
    kept, outcome = len(tokens), rejected
    if outcome.position < kept:
        kept = outcome.position
        if set(tokens.kinds[kept:-1]) != {end_token}:
            return None
        outcome = run(mended := tokens.ending_with(kept, []))
        return mended if outcome.accepted else None
    for count in range(1, MOST_SUPPLIED + 1):
        if end_token not in outcome.expected:
            break
        outcome = run(mended := tokens.ending_with(kept, [end_token] * count))
        if outcome.accepted:
            return mended
    return None
