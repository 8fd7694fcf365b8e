"""What the page may ask for, and the check of a request against that."""

from __future__ import annotations

import json
import re
from dataclasses import dataclass, fields
from typing import TypeVar

from lrgen.base.errors import UsageError

MOST_REQUEST_BYTES = 8 * 2**20
LONGEST_TEXT = 1_000_000
"""In characters, for a grammar or an input."""
_LONGEST_NAME = 1000
_TEXTS = ("grammar", "input", "text")
_SURROGATE = re.compile("[\ud800-\udfff]")


@dataclass(frozen=True, kw_only=True)
class PlayQuery:
    """The two texts, the options, and the one view that is wanted. "" leaves an option unset."""

    example: str = ""
    """The example that the grammar was loaded from, or "" for the user's own file."""
    grammar: str = ""
    given_syntax: str = ""
    """As `--syntax` gives it."""
    start: str = ""
    method: str = ""
    ignore_precedence: bool = False
    input: str = ""
    strategy: str = "auto"
    resolver: str = ""
    tagged: bool = False
    recover: bool = False
    view: str = ""
    """With none, the grammar is only checked."""
    number: int = 0
    """The tree, the state or the first step to show, from 1. With 0, the view shows all."""
    forest: bool = False
    """Whether to draw a forest even if it is crowded."""
    versus: str = ""
    """A second strategy, whose steps are shown beside the first one's."""
    fix: str = ""
    """The id of a fix, or `safe`: the answer is the grammar's text with that fix."""
    export: str = ""
    """A format: the answer is the view as a file."""

    @property
    def grammar_key(self) -> tuple[object, ...]:
        """Queries with the same key share a grammar and a table."""
        building = (self.given_syntax, self.start, self.method, self.ignore_precedence)
        return (self.example, self.grammar, *building)


@dataclass(frozen=True, kw_only=True)
class SaveRequest:
    file: str = ""
    """`grammar` or `input`. The page never names a path."""
    text: str = ""
    version: str = ""
    """That of the file when the page read it."""
    overwrite: bool = False


_R = TypeVar("_R", PlayQuery, SaveRequest)


def read_request(kind: type[_R], body: bytes) -> _R:
    try:
        given = json.loads(body)
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict):
        raise _bad("a request is a JSON object")
    types = {each.name: type(each.default) for each in fields(kind)}
    for name, value in given.items():
        if name not in types:
            raise _bad(f"a request has no key {name[:40]!r}")
        if type(value) is not types[name]:
            raise _bad(f"{name} must be of type {types[name].__name__}")
        if isinstance(value, str):
            if len(value) > (most := LONGEST_TEXT if name in _TEXTS else _LONGEST_NAME):
                raise _bad(f"the {name} passes the playground's limit of {most:,} characters")
            if _SURROGATE.search(value):
                raise _bad(f"the {name} holds half of a surrogate pair")
        elif isinstance(value, int) and not 0 <= value < 2**53:
            raise _bad(f"{name} is out of range")
    return kind(**given)


def _bad(message: str) -> UsageError:
    return UsageError.of("bad-request", message)
