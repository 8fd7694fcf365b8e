"""The tokens of an input: flat arrays for the runtimes, and `Token` objects for users."""

from __future__ import annotations

from array import array
from dataclasses import dataclass, field

from lrgen.diagnostics import Source, Span, printable
from lrgen.grammar.model import END, SymbolId


@dataclass(slots=True, unsafe_hash=True)
class Token:
    """A leaf of a tree. Tokens are equal when their symbols and texts are."""

    symbol: str
    text: str
    start: int = field(compare=False)
    end: int = field(compare=False)
    _source: Source = field(compare=False, repr=False)
    anonymous: bool = field(default=False, compare=False, repr=False)
    """Whether the rule has this token as a literal."""

    __match_args__ = ("symbol", "text")

    @property
    def line(self) -> int:
        return self._source.locate(self.start)[0]

    @property
    def column(self) -> int:
        return self._source.locate(self.start)[1]

    @property
    def head(self) -> Token:
        """A word is its own head."""
        return self

    def sexpr(self) -> str:
        text = printable(self.text)
        if not text:
            return f"({self.symbol})"
        return text if self.anonymous else f"({self.symbol} {text})"


class TokenList:
    """An input cut into tokens, the end of input last. A token's index is its *position*."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.starts = array("q")
        self.ends = array("q")
        self.kinds = array("i")
        """For each token its terminal, or `~i` if its terminals are `category_sets[i]`."""
        self.category_sets: list[tuple[SymbolId, ...]] = []
        """The sets that are not of one terminal. That of text that matches nothing is empty."""
        self._kind_of_set: dict[tuple[SymbolId, ...], int] = {}

    def add(self, start: int, end: int, categories: tuple[SymbolId, ...]) -> None:
        self.starts.append(start)
        self.ends.append(end)
        self.kinds.append(categories[0] if len(categories) == 1 else self._intern(categories))

    def finish(self) -> TokenList:
        """Add the end of input, just after the last token."""
        end = self.ends[-1] if self.ends else 0
        self.add(end, end, (END,))
        return self

    def ending_with(self, kept: int, terminals: list[SymbolId]) -> TokenList:
        """A copy of the first `kept` tokens, followed by terminals that have no text."""
        copy, end = TokenList(self.source), self.ends[-1]
        copy.starts, copy.ends, copy.kinds = self.starts[:kept], self.ends[:kept], self.kinds[:kept]
        copy.category_sets, copy._kind_of_set = self.category_sets, self._kind_of_set
        for terminal in terminals:
            copy.add(end, end, (terminal,))
        return copy.finish()

    def categories(self, position: int) -> tuple[SymbolId, ...]:
        """The terminals that a token can be, in the grammar's order."""
        kind = self.kinds[position]
        return (kind,) if kind >= 0 else self.category_sets[~kind]

    def text(self, position: int) -> str:
        return self.source.text[self.starts[position] : self.ends[position]]

    def span(self, position: int) -> Span:
        return Span(self.source, self.starts[position], self.ends[position])

    def __len__(self) -> int:
        """The number of tokens, without the end of input."""
        return len(self.kinds) - 1

    def _intern(self, categories: tuple[SymbolId, ...]) -> int:
        if categories not in self._kind_of_set:
            self._kind_of_set[categories] = ~len(self.category_sets)
            self.category_sets.append(categories)
        return self._kind_of_set[categories]
