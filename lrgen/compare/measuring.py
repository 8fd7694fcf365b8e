"""What a parse met and how long it took, for comparisons."""

from __future__ import annotations

import time
from dataclasses import dataclass, replace

from lrgen.base.errors import ParseError
from lrgen.parsing.parser import Input, Parser, Result
from lrgen.resolvers.asking import ask
from lrgen.runtime.outcome import Encounter
from lrgen.trees.tokens import TokenList
from lrgen.trees.tree import Tree


@dataclass(frozen=True, slots=True)
class Measurement:
    result: Result
    tokens: TokenList
    tree: Tree | None
    conflicts: tuple[Encounter, ...]
    seconds: float
    """From ready tokens to the preferred tree, without the wording of errors and warnings."""


def measure(parser: Parser, text: Input) -> Measurement:
    """Parse once to count the conflicts met, which also warms the table, and once for the time."""
    driver = parser._driver
    given = driver.tokenised(parser._lexer.prepare(text))[1]
    start = time.perf_counter()
    try:
        _, tokens, outcome = run = replace(driver, tally=True).run(given)
        if ask not in driver.resolvers:  # nobody wants to answer twice
            start = time.perf_counter()
            driver.run(given)
    except ParseError as error:
        seconds = time.perf_counter() - start
        return Measurement(parser._refusal(given, error), given, None, (), seconds)
    seconds = time.perf_counter() - start
    result = parser._result(run)
    start = time.perf_counter()
    tree = result.forest.best() if result.forest else None
    seconds += time.perf_counter() - start
    return Measurement(result, tokens, tree, tuple(outcome.conflicts.values()), seconds)
