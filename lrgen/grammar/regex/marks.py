"""Where a predicate stands in a pattern. It is a comment, so it holds unless a user supplies it."""

from __future__ import annotations

import re
from collections.abc import Callable

_MARK = re.compile(r"\(\?#\{([^()]*)\}\?\)")


def mark_of(predicate: str) -> str:
    escaped = re.sub(r"[%()\\]", lambda found: f"%{ord(found[0]):02x}", predicate)
    return f"(?#{{{escaped}}}?)"


def predicates_in(pattern: str) -> list[str]:
    return list(map(_unescaped, _MARK.findall(pattern)))


def with_marks_replaced(pattern: str, replacement: Callable[[str], str]) -> str:
    return _MARK.sub(lambda found: replacement(_unescaped(found[1])), pattern)


def _unescaped(text: str) -> str:
    return re.sub("%([0-9a-f]{2})", lambda found: chr(int(found[1], 16)), text)
