"""Yacc's token number 0, which a lexer returns at the end of input as often as it is asked.

The runtimes never shift the end of input, so that token is an ordinary terminal to them.
`native/engine/lexing/end_token.hpp` is the twin.
"""

from __future__ import annotations

from lrgen.grammar.model import END, SymbolId
from lrgen.trees.tokens import MOST_END_TOKENS, TokenList


class WithEndToken(TokenList):
    """Offers the end token for a refused end of input, and the other way round."""

    def __init__(self, tokens: TokenList, end_token: SymbolId) -> None:
        super().__init__(tokens.source)
        tokens.copy_to(self)
        self._end_token, self._most = end_token, len(tokens) + MOST_END_TOKENS
        self._swapped_at = -1

    def retry(self, position: int, state: int) -> bool:
        rest = self.kinds[position:-1]
        if position >= self._most or rest.count(self._end_token) < len(rest):
            return False
        is_first, self._swapped_at = self._swapped_at != position, position
        start, end = self.starts[position], self.ends[position]
        self.truncate(position)
        if not rest:
            self.add(start, end, (self._end_token,))
        self.add(start if rest else end, end, (END,))
        return is_first  # a second swap only restores the token for the error message
