"""Reading a user's pattern with `re`, without its notes on what `[[` may mean one day."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeVar

_T = TypeVar("_T")

RE_PARSER: Any = import_module("re._parser")


def compile_pattern(pattern: str) -> re.Pattern[str]:
    return _quietly(re.compile, pattern)


def parse_pattern(pattern: str) -> Any:
    """The syntax tree that `re` would compile."""
    return _quietly(RE_PARSER.parse, pattern)


def _quietly(read: Callable[[str], _T], pattern: str) -> _T:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return read(pattern)
