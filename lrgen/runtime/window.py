"""Reading the part of a stream that has arrived, as far as its tokens are certain.

The recogniser directs the lexer, and no tree is built. `native/engine/runtime/window.hpp` is the
twin.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce
from typing import Any, NamedTuple

from lrgen.grammar.model import END, SymbolId
from lrgen.lexing.feed import TokenFeed
from lrgen.lexing.scanner import Cursor, Scanner
from lrgen.runtime.recogniser import Heads, Recogniser, StackNode
from lrgen.trees.tokens import TokenList


class WindowProgress(NamedTuple):
    taken: int
    """The number of new tokens that are certain, and continue a sentence."""
    solid: int
    """How many of them come before `lexer_state`. The others are empty."""
    is_waiting: bool
    """Whether the token after those depends on text to come. If not, it is refused or the end."""
    boundary: int
    """The most tokens, the kept ones too, that leave one stack and that a trailer completes."""
    trailer: int
    expected: list[SymbolId]
    """At the boundary, which is -1 if there is none."""
    lexer_state: Any
    """After the last token that was taken; or None, if there is no such token or no scanner."""
    offset: int


class LexerState(NamedTuple):
    scanner: Scanner
    cursor: Cursor


def resume(feed: TokenFeed, state: LexerState) -> None:
    """Give a new feed the modes, the indentation and the hooks' state that another had."""
    stacks, modes = [state.scanner.stacks[state.cursor.modes]], 0
    while stacks[-1].depth > 1:
        stacks.append(state.scanner.stacks[stacks[-1].below])
    for stack in reversed(stacks):
        modes = feed.scanner.number_of(stack._replace(below=modes))
    feed.cursor = feed.cursor._replace(modes=modes, layout=state.cursor.layout)


def skip_to(feed: TokenFeed, state: LexerState | None, end: int) -> tuple[LexerState, int]:
    """The state and the offset before the token after `end`. Context plays no part."""
    if state:
        resume(feed, state)
    position = 0
    while feed.pull(position, ()) != END and feed.ends[position] <= end:
        position += 1
    cursor = feed.token_at(position)[0]
    return LexerState(feed.scanner, cursor), cursor.offset


def read_window(
    recogniser: Recogniser,
    kept: TokenList,
    tokens: TokenList,
    trailers: Sequence[Sequence[SymbolId]],
    size: int,
    state: LexerState | None,
) -> WindowProgress:
    """A token that ends after `size` is not certain."""
    feed = tokens if isinstance(tokens, TokenFeed) else None
    if feed is not None and state:
        resume(feed, state)
    trail = [recogniser.start]
    for position in range(len(kept.kinds)):
        trail.append(recogniser.feed_any(trail[-1], kept.categories(position)))
    position, solid, cursor = 0, 0, None
    while heads := _take(recogniser, trail[-1], tokens, position):
        if tokens.ends[position] > size:  # a hook's token
            break
        trail.append(heads)
        position += 1
        if feed is not None and tokens.starts[position - 1] < tokens.ends[position - 1]:
            if not (after := feed.token_at(position - 1)[1].after).waiting:
                solid, cursor = position, after
        elif feed is not None and solid < position and _ends_filtering(feed):
            solid, cursor = position, feed.cursor
    is_waiting = feed is not None and _meets_sentinel(feed, position, size)
    if is_waiting:  # an indent or a dedent may rest on a line that is not all there
        del trail[len(kept.kinds) + solid + 1 :]
        position = solid
    state = LexerState(feed.scanner, cursor) if feed is not None and cursor else None
    boundary, trailer = _last_boundary(recogniser, trail, trailers)
    expected = recogniser.expected(trail[boundary]) if boundary >= 0 else []
    offset = cursor.offset if cursor else -1
    solid = position if feed is None else solid
    return WindowProgress(position, solid, is_waiting, boundary, trailer, expected, state, offset)


def _take(recogniser: Recogniser, heads: Heads, tokens: TokenList, position: int) -> Heads:
    states = [head.state for head in heads]
    if len(states) > 1 and isinstance(tokens, TokenFeed):
        tokens.corrects(position, states)
    while True:
        is_end = tokens.pull(position, states) == END
        if is_end and recogniser.can_shift(heads, END):
            return ()
        if not is_end and (after := recogniser.feed_any(heads, tokens.categories(position))):
            return after
        if len(states) > 1 or not tokens.retry(position, states[0]):
            return ()


def _ends_filtering(feed: TokenFeed) -> bool:
    """Whether the last token is the last of those that a filter gave for one with text."""
    return bool(feed.before.waiting) and not feed.cursor.waiting


def _meets_sentinel(tokens: TokenList, position: int, size: int) -> bool:
    """Whether the first token with text from this position on is not certain."""
    while tokens.pull(position, ()) != END and tokens.starts[position] == tokens.ends[position]:
        position += 1
    return tokens.ends[position] > size


def _last_boundary(
    recogniser: Recogniser, trail: list[Heads], trailers: Sequence[Sequence[SymbolId]]
) -> tuple[int, int]:
    tried = set()
    for position in reversed(range(len(trail))):
        if (heads := trail[position]) not in tried:
            tried.add(heads)
            for number, trailer in enumerate(trailers):
                if recogniser.can_shift(reduce(recogniser.feed, trailer, heads), END):
                    if _is_one_stack(heads):
                        return position, number
                    break
    return -1, 0


def _is_one_stack(heads: Heads) -> bool:
    """Several stacks may differ on where the items end."""
    nodes: Sequence[StackNode] = heads
    while len(nodes) == 1:
        nodes = nodes[0].below
    return not nodes
