"""The tokens behind `Parser.tokenize` and `Parser.parse_prefix`."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import replace

from lrgen.base import parts
from lrgen.base.diagnostics import Source
from lrgen.base.errors import UsageError
from lrgen.grammar.model import END
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.parsing.strategies.by_table import Lr
from lrgen.runtime.backend import Prepared
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Arena

_FIRST_WINDOW = 64  # characters


def token_objects(strategy: Strategy, tokens: TokenList, keep_skipped: bool) -> Iterator[Token]:
    """Text that is no token raises its error after all that stands before it."""
    arena, reached = Arena(strategy.grammar, tokens, ()), 0
    for position in range(len(tokens)):
        yield from arena.skipped(reached, tokens.starts[position]) if keep_skipped else ()
        if not (categories := tokens.categories(position)):
            error = strategy.error(Run(strategy.name, tokens, Outcome(position=position)))
            raise type(error)(replace(error.diagnostics[0], hint=""))
        yield arena.token(position, categories[0])
        reached = max(reached, tokens.ends[position])
    yield from arena.skipped(reached, len(tokens.source.text)) if keep_skipped else ()


def longest_prefix(strategy: Strategy, given: Prepared, start: int) -> TokenList:
    """The tokens of the longest sentence from an offset on. Without one, all up to the error.

    Little is read past the first error, so that a text taken piece by piece takes linear time.
    """
    lexer, source = strategy.runtimes.lexer, given if isinstance(given, Source) else given.source
    if type(start) is not int or not 0 <= start <= len(source.text):
        message = f"start is an offset from 0 to {len(source.text)}, not {start!r}"
        raise UsageError.of("bad-argument", message)
    if isinstance(given, TokenList):
        first = min(bisect_left(given.starts, start), len(given))
        given = given.copy_to(TokenList(source))
        del given.kinds[:first], given.starts[:first], given.ends[:first]
    elif not lexer.scans:
        given = _words_to_error(strategy, source, start)
    strategy = strategy.for_input(given)
    # A lexer that names skipped text does not read ahead, which could run to the end of the text.
    runtimes = replace(strategy.runtimes, prefix=start, names_skips=True)
    read = replace(strategy, runtimes=runtimes).tokens(given)
    count = runtimes.longest_sentence(read, general=not isinstance(strategy, Lr))
    tokens = read.copy_to(TokenList(source))
    tokens.truncate(count if count >= 0 else len(read.kinds) - (read.kinds[-1] == END))
    end = tokens.ends[-1] if tokens.ends else start
    tokens.add(end, end, (END,))
    if lexer.tagged and end > start:
        end = _end_of_word(source.text, end)
    tokens.extent = start, end
    tokens.skipped = read.skipped if strategy.runtimes.names_skips else ()
    return tokens


def _words_to_error(strategy: Strategy, source: Source, start: int) -> TokenList:
    """The words of a window that grows until it holds an error."""
    runtimes, size = strategy.runtimes, _FIRST_WINDOW
    while True:
        stop = _end_of_word(source.text, start + size)
        words = runtimes.lexer.words.of_text(source, start, stop)
        if stop == len(source.text):
            return words
        if parts.AMBIGUITY and not isinstance(strategy.for_input(words), Lr):
            outcome = runtimes.glr(words)[1]
        else:
            outcome = runtimes.lr(words)[1]
        if not outcome.accepted and outcome.position < len(words):
            return words
        size *= 2


def _end_of_word(text: str, at: int) -> int:
    blank = re.compile(r"\s").search(text, at)
    return blank.start() if blank else len(text)
