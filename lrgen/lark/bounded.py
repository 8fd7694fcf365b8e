"""What the engine asks in place of `re`, if a terminal could take exponential time there."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from lark.common import LexerConf
from lark.lexer import TerminalDef

from lrgen.grammar.regex.backtracking import can_backtrack
from lrgen.grammar.regex.bounded import warn_if_unbounded
from lrgen.grammar.regex.dfa import UNICODE
from lrgen.grammar.regex.memoised import MemoisedPattern
from lrgen.grammar.regex.patterns import NEEDS_REGEX
from lrgen.lark.matching import readable_pattern


class _TerminalMatch(NamedTuple):
    lastgroup: str
    stop: int

    def end(self) -> int:
        return self.stop


class TerminalsInOrder:
    """Stands for the compiled choice of these terminals."""

    def __init__(self, terminals: Sequence[TerminalDef], conf: LexerConf) -> None:
        self._patterns: list[tuple[str, Any]] = []
        for terminal in terminals:
            text = terminal.pattern.to_regexp()
            source: Any = text.encode("latin-1") if conf.use_bytes else text
            kind: Any = MemoisedPattern if _explodes(terminal, conf) else re.compile
            self._patterns.append((terminal.name, kind(source, conf.g_regex_flags)))

    def match(self, text: str | bytes, start: int, stop: int) -> _TerminalMatch | None:
        for name, pattern in self._patterns:
            if found := pattern.match(text, start, stop):
                return _TerminalMatch(name, found.end())
        return None


def bounded_choice(terminals: Sequence[TerminalDef], conf: LexerConf) -> TerminalsInOrder | None:
    """None if the usual compiled pattern will do, or if it belongs to the regex package."""
    if conf.re_module is not re:
        for terminal in terminals:
            warn_if_unbounded(NEEDS_REGEX + terminal.pattern.to_regexp())
    elif any(_explodes(terminal, conf) for terminal in terminals):
        return TerminalsInOrder(terminals, conf)
    return None


def _explodes(terminal: TerminalDef, conf: LexerConf) -> bool:
    pattern = terminal.pattern.type == "re" and readable_pattern(
        terminal, conf.g_regex_flags, False
    )
    return bool(pattern and can_backtrack(pattern, UNICODE, in_loops_only=True))
