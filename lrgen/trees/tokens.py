"""The tokens of an input: flat arrays for the runtimes, and `Token` objects for users."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from lrgen.base import parts
from lrgen.base.diagnostics import Source, Span, printable
from lrgen.grammar.model import END, SymbolId
from lrgen.trees.features import NO_FEATURES, Features

SKIPPED = "$skip"
"""The symbol of skipped text, in the trees that keep it."""
MOST_END_TOKENS = 64
"""Rules could ask for the end token for ever, so no more than these are supplied."""
UNCLOSED, UNWANTED_GAP = 1, 2
"""The faults of a token without a category: a mode is never left, or text may not be skipped."""
_BATCH = 1024
NOWHERE = Source("<input>", "")


class Positioned:
    """Lines and columns for a token or a typed node, which keeps only its offsets."""

    __slots__ = ()
    start: int
    end: int
    _source: Source

    @property
    def line(self) -> int:
        """The line on which it starts, from 1."""
        return self._source.locate(self.start)[0]

    @property
    def column(self) -> int:
        """The column at which it starts, from 1."""
        return self._source.locate(self.start)[1]

    @property
    def end_line(self) -> int:
        """The line on which it ends."""
        return self._source.locate(self.end)[0]

    @property
    def end_column(self) -> int:
        """The column just after its last character."""
        return self._source.locate(self.end)[1]


@dataclass(slots=True, unsafe_hash=True)
class Token(Positioned):
    """A leaf of a tree. Tokens are equal when their symbols and texts are.

    Make one with `Token(symbol, text)`.

    Attributes:
        symbol: The terminal's name. A literal's name includes its quotes.
        text: What it matched.
        start, end: Its offsets in the input, in code points from 0.
    """

    symbol: str
    text: str
    start: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)
    _source: Source = field(default=NOWHERE, compare=False, repr=False)
    anonymous: bool = field(default=False, compare=False, repr=False)
    """Whether the rule has this token as a literal."""

    __match_args__ = ("symbol", "text")

    def __init__(
        self,
        symbol: str,
        text: str,
        start: int = 0,
        end: int = 0,
        _source: Source = NOWHERE,
        anonymous: bool = False,
    ) -> None:
        self._raw_symbol, self._raw_text = symbol, text  # type: ignore[misc]
        self.start, self.end = start, end
        self._source, self.anonymous = _source, anonymous

    @property
    def head(self) -> Token:
        """The token itself, since a word is its own head."""
        return self

    @property
    def features(self) -> Features:
        """Its feature structure, which is empty unless the grammar has features."""
        return NO_FEATURES

    def _span(self) -> Span:
        return Span(self._source, self.start, self.end)

    def sexpr(self) -> str:
        """The token as `Tree.sexpr` writes it."""
        text = printable(self.text)
        if not text:
            return f"({self.symbol})"
        return text if self.anonymous else f"({self.symbol} {text})"

    if parts.EXCERPTS:

        def __getstate__(self) -> object:
            """A pickle or a copy keeps only the part of a long input that lies around the token."""
            from lrgen.base.io.cutting import cut_source

            state: Any = object.__getstate__(self)
            state[1]["_source"] = cut_source(self._source, self.start, self.end)
            return state


class TokenList:
    """An input cut into tokens, the end of input last. A token's index is its *position*."""

    log_weights: Sequence[float] = ()
    """For each token of a weighted lattice, the logarithm of its weight."""
    is_word_lattice = False
    """Whether the user gave these tokens as a lattice."""
    overlaps = False
    """Whether several tokenisations are listed, as `Lattice` describes."""
    detours: Sequence[int] = ()
    """The tokens that one stack of GLR read while another took a better match."""
    skipped: Sequence[tuple[int, int, str]] = ()
    """On request: the start, end and name of skipped text that has a name, in order."""
    length: int | None = None
    """The number of tokens on one way through the text, if they overlap."""
    extent: tuple[int, int] | None = None
    """The offsets between which they lie, if that is not the whole text."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.starts = array("i")
        self.ends = array("i")
        self.kinds = array("i")
        """For each token its terminal, or `~i` if its terminals are `category_sets[i]`."""
        self.category_sets: list[tuple[SymbolId, ...]] = []
        """The sets that are not of one terminal. That of text that matches nothing is empty."""
        self.faults: dict[int, int] = {}
        """By offset."""
        self._kind_of_set: dict[tuple[SymbolId, ...], int] = {}

    def add(self, start: int, end: int, categories: tuple[SymbolId, ...]) -> None:
        self.starts.append(start)
        self.ends.append(end)
        self.kinds.append(self.kind_of(categories))

    def finish(self) -> TokenList:
        """Add the end of input, just after the last token."""
        end = self.ends[-1] if self.ends else 0
        self.add(end, end, (END,))
        return self

    def pull(self, position: int, states: Iterable[int]) -> int:
        """The kind of the next token for a parser in these states, or of an earlier one."""
        if position == len(self.kinds):
            self.read(states)
        return self.kinds[position]

    def ready(self, position: int, state: int) -> Sequence[int]:
        """The kinds of one or more tokens from a position on."""
        return self.kinds[position : position + _BATCH]

    def read(self, states: Iterable[int] = ()) -> None:
        """Add a token. A `TokenFeed` does that from its text."""
        self.finish()

    def retry(self, position: int, state: int) -> bool:
        """Replace a token that the parser refused by the next best, if there is one."""
        return False

    def truncate(self, count: int) -> None:
        del self.kinds[count:], self.starts[count:], self.ends[count:]

    def exhaust(self) -> TokenList:
        while not self.kinds or self.kinds[-1] != END:
            self.read()
        return self

    def places(self) -> TokenList:
        """The offsets alone, which is all that a tree needs: its rules tell the terminals."""
        if self.overlaps or self.skipped or self.extent:
            return self
        places = TokenList(self.source)
        places.starts, places.ends = self.starts, self.ends
        return places

    def copy_to(self, copy: TokenList) -> TokenList:
        """Fill an empty list with these tokens."""
        copy.starts.frombytes(self.starts.tobytes())
        copy.ends.frombytes(self.ends.tobytes())
        copy.kinds.frombytes(self.kinds.tobytes())
        copy.category_sets, copy._kind_of_set = list(self.category_sets), dict(self._kind_of_set)
        copy.faults, copy.skipped = self.faults, self.skipped
        return copy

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
        return len(self.starts) - 1

    def __getstate__(self) -> dict[str, object]:
        """The engine's scanner leaves views of its arrays, which do not pickle."""
        return {
            name: array("i", value.tobytes()) if isinstance(value, memoryview) else value
            for name, value in vars(self).items()
        }

    def kind_of(self, categories: tuple[SymbolId, ...]) -> int:
        if len(categories) == 1:
            return categories[0]
        if categories not in self._kind_of_set:
            self._kind_of_set[categories] = ~len(self.category_sets)
            self.category_sets.append(categories)
        return self._kind_of_set[categories]


class Lattice(TokenList):
    """Overlapping tokens. Those that start at one place are listed together, and the index of the
    first is the position of the place. The entry before them is no token: it only tells where the
    tokens that arrive there end. So trees and forests find their offsets as in any list."""

    overlaps = True

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.targets: dict[int, list[int]] = {}
        """For each place, in order, the place that each of its tokens leads to."""
