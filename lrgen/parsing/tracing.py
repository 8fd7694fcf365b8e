"""A parse step by step. It runs the Python runtimes, which report their steps."""

from __future__ import annotations

from collections.abc import Callable

from lrgen.base.diagnostics import Source
from lrgen.base.errors import ParseError
from lrgen.parsing.driver import Driver, Run
from lrgen.resolvers.chain import ranker_for
from lrgen.runtime.glr import parse_glr
from lrgen.runtime.lr import parse_lr
from lrgen.runtime.outcome import Outcome
from lrgen.runtime.shift_first.parser import parse_shift_first
from lrgen.runtime.trace import Recorder, Trace, Window
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import TokenList
from lrgen.trees.tree import Arena

Ending = tuple[Forest | None, ParseError | None]


def record(
    driver: Driver, given: TokenList | Source, window: Window, ending_of: Callable[[Run], Ending]
) -> Trace:
    """Parse the whole input, and keep the steps in the window."""
    strategy, tokens = driver.tokenised(given)
    recorder = Recorder(window)
    forest, error = None, None
    try:
        outcome = _run_in_python(driver, strategy, tokens, recorder)
    except ParseError as refusal:
        recorder.interrupt()
        outcome, error = Outcome(recorder.records), refusal
    else:
        forest, error = ending_of(Run(strategy, tokens, outcome))
    arena = Arena(driver.grammar, tokens, outcome.records)
    kept = recorder.excerpt(failed=error is not None)
    return Trace(strategy, driver.table, arena, kept, recorder.total, outcome.stats, forest, error)


def _run_in_python(driver: Driver, strategy: str, tokens: TokenList, recorder: Recorder) -> Outcome:
    if strategy == "shift-first":
        rank = recorder.watching(ranker_for(driver.resolvers, driver.grammar, tokens))
        return parse_shift_first(driver.table, tokens, rank, recorder)
    return (parse_lr if strategy == "lr" else parse_glr)(driver.table, tokens, recorder)
