"""The keywords of `Parser` other than `actions`, for the overloads that type checkers read."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Literal, TypedDict

from lrgen.base.io.files import StrPath
from lrgen.base.limits import Limits
from lrgen.lexing.hooks import Hooks
from lrgen.resolvers.chain import ResolverSpec


class ParserKeywords(TypedDict, total=False):
    method: str | None
    resolver: ResolverSpec | None
    tagged: bool
    ignore_precedence: bool
    every_tokenisation: bool
    filter: str | None
    best_first: bool
    start: str | None
    recover: bool
    keep_skipped: bool | Literal["named"]
    cache: StrPath | bool
    morphology: Callable[[str], str | None] | None
    analysed: bool
    encoding: str | None
    limits: Limits | None
    hooks: Hooks | None
    predicates: Mapping[str, Callable[..., object] | bool] | None
