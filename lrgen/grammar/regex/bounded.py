"""What matches a pattern that the automaton cannot: `re` where that is safe, or our own matcher."""

from __future__ import annotations

import re
import warnings
from functools import lru_cache
from typing import cast

from lrgen.base.diagnostics import Diagnostic
from lrgen.grammar.regex.dfa import ASCII, UNICODE
from lrgen.grammar.regex.patterns import NEEDS_REGEX, compile_pattern, with_spare_stack


@lru_cache(maxsize=256)
def bounded_pattern(pattern: str, alphabet: int = UNICODE) -> re.Pattern[str]:
    """Compiled so that `match` cannot run for ever, unless it needs the regex package."""
    from lrgen.grammar.regex.backtracking import can_backtrack

    compiled = compile_pattern(pattern)
    if NEEDS_REGEX in pattern or not can_backtrack(pattern, alphabet):
        return compiled
    from lrgen.grammar.regex.memoised import MemoisedPattern

    return cast("re.Pattern[str]", with_spare_stack(MemoisedPattern, compiled.pattern))


def bounded_match(pattern: str, text: str) -> re.Match[str] | None:
    return bounded_pattern(pattern, ASCII if text.isascii() else UNICODE).match(text)


def warn_if_unbounded(pattern: str) -> None:
    """No limit reaches into the regex package, so a pattern that may explode there is warned of."""
    if NEEDS_REGEX not in pattern:
        return
    from lrgen.grammar.regex.backtracking import can_explode

    if can_explode(pattern):
        shown = pattern.replace(NEEDS_REGEX, "")
        message = f"/{shown}/ runs through regex, and can backtrack for exponential time"
        hint = "one of its repeats may read the same text in two ways: leave it only one"
        warnings.warn(str(Diagnostic("warning", "slow-pattern", message, hint=hint)), stacklevel=2)
