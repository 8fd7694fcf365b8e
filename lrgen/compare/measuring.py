"""What a parse met and how long it took, for comparisons."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

from lrgen.base.diagnostics import Source
from lrgen.base.errors import ParseError
from lrgen.parsing.parser import Input, Parser
from lrgen.parsing.result import Result, result_of
from lrgen.parsing.tracing import one_tokenisation
from lrgen.resolvers.asking import ask
from lrgen.runtime.outcome import Encounter, Stats
from lrgen.trees.tokens import TokenList
from lrgen.trees.tree import Tree

Sample: TypeAlias = Source | list[Any]
"""An input that can be parsed again and again: a text, or a list of words or tokens."""


@dataclass(frozen=True, slots=True)
class Measurement:
    result: Result
    tokens: TokenList
    tree: Tree | None
    conflicts: tuple[Encounter, ...]
    seconds: float
    """From ready tokens to the preferred tree, without the wording of errors and warnings."""


def measure(parser: Parser, text: Input, timed: bool = True) -> Measurement:
    """Parse once to count the conflicts met, which warms the table, and if `timed` once more."""
    strategy, given = one_tokenisation(parser, text)
    tokens = strategy.tokens(given)
    counting = replace(strategy, runtimes=replace(strategy.runtimes, tally=True))
    start = time.perf_counter()
    try:
        outcome = (run := counting.run(tokens)).outcome
        if timed and ask not in (parser._options.resolvers or ()):  # do not ask the user twice
            start = time.perf_counter()
            strategy.run(tokens)
    except ParseError as error:
        refusal = Result(parser.strategy, None, (error,), (), Stats(), len(tokens))
        return Measurement(refusal, tokens, None, (), time.perf_counter() - start)
    seconds = time.perf_counter() - start
    result = result_of(strategy, tokens, bool(parser._options.keep_skipped), run)
    start = time.perf_counter()
    tree = result.forest.best() if result.forest else None
    seconds += time.perf_counter() - start
    return Measurement(result, tokens, tree, tuple(outcome.conflicts.values()), seconds)


def source_of_sample(sample: Sample, measured: Measurement, number: int) -> Source:
    """A list of words or tokens has the text that the lexer made of it."""
    if isinstance(sample, Source):
        return sample
    return Source(f"<input {number}>", measured.tokens.source.text)
