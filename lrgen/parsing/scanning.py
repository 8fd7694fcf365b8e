"""The tokens behind `Parser.tokenize` and `Parser.parse_prefix`."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import replace

from lrgen.base.diagnostics import Source
from lrgen.base.errors import UsageError
from lrgen.grammar.model import END
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.parsing.strategies.by_table import Lr
from lrgen.runtime.backend import Prepared
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Arena


def token_objects(strategy: Strategy, given: Prepared, keep_skipped: bool) -> list[Token]:
    """The lexer is directed as far as the text is a prefix of a sentence."""
    tokens = strategy.runtimes.tokens_in_context(_listed(given))
    arena, found, reached = Arena(strategy.grammar, tokens, ()), [], 0
    for position in range(len(tokens)):
        if not (categories := tokens.categories(position)):
            error = strategy.error(Run(strategy.name, tokens, Outcome(position=position)))
            raise type(error)(replace(error.diagnostics[0], hint=""))
        token = arena.token(position, categories[0])
        found += [*arena.skipped(reached, token.start), token] if keep_skipped else [token]
        reached = max(reached, token.end)
    return found + arena.skipped(reached, len(tokens.source.text)) if keep_skipped else found


def longest_prefix(strategy: Strategy, given: Prepared, start: int) -> TokenList:
    """The tokens of the longest sentence from an offset on. Without one, all up to the error."""
    source = given if isinstance(given, Source) else given.source
    if type(start) is not int or not 0 <= start <= len(source.text):
        message = f"start is an offset from 0 to {len(source.text)}, not {start!r}"
        raise UsageError.of("bad-argument", message)
    if isinstance(given := _listed(given), TokenList):
        first = min(bisect_left(given.starts, start), len(given))
        given = given.copy_to(TokenList(source))
        del given.kinds[:first], given.starts[:first], given.ends[:first]
    runtimes = replace(strategy.runtimes, prefix=start)
    read = replace(strategy, runtimes=runtimes).tokens(given)
    count = runtimes.longest_sentence(read, general=not isinstance(strategy, Lr))
    tokens = read.copy_to(TokenList(source))
    if count >= 0:
        tokens.truncate(count)
    end = tokens.ends[-1] if tokens.ends else start
    if not tokens.kinds or tokens.kinds[-1] != END:
        tokens.add(end, end, (END,))
    tokens.extent = start, end
    return tokens


def _listed(given: Prepared) -> Prepared:
    if isinstance(given, TokenList) and given.is_word_lattice:
        raise UsageError.of("bad-argument", "a lattice has no one list of tokens")
    return given
