"""The base class of the parsers of typed modules."""

from __future__ import annotations

import base64
import zlib
from collections.abc import Callable, Iterator
from functools import cached_property
from typing import Any, ClassVar, Generic, TypeVar

from lrgen.base import parts
from lrgen.base.diagnostics import Source
from lrgen.base.errors import ParseError, UsageError
from lrgen.base.limits import use_limits
from lrgen.lr.table import Table
from lrgen.parsing.parser import Input, Parser

_Root = TypeVar("_Root")

_NOT_FOR_TYPED_TREES = {
    "actions": "the node classes are its actions; use a Visitor on the tree",
    "keep_skipped": "its nodes have no field for skipped text; their offsets tell where it is",
    "start": "generate another module with --start",
}


def packed_table(packed: str) -> Table:
    """A saved table, compressed, in Base64."""
    from lrgen.lr.store.reader import read_table

    return read_table(Source("<module>", zlib.decompress(base64.b64decode(packed)).decode()))


class TypedParser(Generic[_Root]):
    """A parser whose actions are the node classes, which the engine fills in without a call."""

    _table: ClassVar[Table]
    _defaults: ClassVar[tuple[str, str | None, bool]]
    """The strategy, the resolver, and whether the input is tagged."""
    _classes: ClassVar[dict[str, tuple[Any, dict[str, str]]]]
    """For each label or rule, its class, and those fields that are not called as their children."""

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        for kind, renamed in cls._classes.values():
            roles = {field: role for role, field in renamed.items()}
            kind._lrgen_fields = {roles.get(field, field): field for field in kind.__match_args__}

    def __init__(self, strategy: str | None = None, **options: Any) -> None:
        for name, hint in _NOT_FOR_TYPED_TREES.items():
            if options.get(name):
                message = f"a parser of typed trees does not take '{name}'"
                raise UsageError.of("bad-argument", message, hint=hint)
        if strategy is None and "resolver" not in options:
            strategy, options["resolver"] = self._defaults[:2]
        options.setdefault("tagged", self._defaults[2])
        options["actions"] = {name: kind for name, (kind, _) in self._classes.items()}
        self._options: dict[str, Any] = {"strategy": strategy or "auto", **options}
        self._parser = Parser(self._table, **self._options)

    def parse(
        self,
        text: Input,
        *,
        name: str | None = None,
        recover: bool = False,
        on_error: Callable[[ParseError], object] | None = None,
    ) -> _Root:
        """The typed tree of an input; of several, the preferred one.

        Messages call the text by its `name`. With `recover`, here or for the whole parser, syntax
        errors are repaired, and `on_error` is called with each.
        """
        parser = self._recovering if recover else self._parser
        root: Any = parser.parse(text, name=name, on_error=on_error)
        return root  # type: ignore[no-any-return]

    def parse_all(self, text: Input, *, name: str | None = None) -> Iterator[_Root]:
        """Every typed tree of an input, the preferred one first. It repairs no error."""
        result = self._parser.run(text, name=name)
        if result.forest is None or result.errors:
            raise result.errors[0]
        return map(self._typed, result.forest)

    def parse_prefix(self, text: Input, start: int = 0) -> tuple[_Root, int]:
        """The typed tree of the longest sentence from an offset on, and where that ends."""
        found: tuple[Any, int] = self._parser.parse_prefix(text, start)
        return found

    if parts.STREAMING:

        def stream(
            self, text: Input, item: str | None = None, *, name: str | None = None
        ) -> Iterator[Any]:
            """The nodes of a top-level list, each as soon as it is read, in constant memory."""
            return self._parser.stream(text, item, name=name)

    @cached_property
    def _recovering(self) -> Parser:
        options: dict[str, Any] = self._options | {"recover": True}
        return Parser(self._table, **options)

    def _typed(self, tree: Any) -> Any:
        parser, arena = self._parser, tree._arena
        assert parser._evaluator is not None
        root = arena._wholes.get(tree._node, tree._node)
        with use_limits(parser._options.limits):
            runtimes = parser._strategy.runtimes
            return parser._evaluator._on_tree(runtimes, arena.tokens, arena.records, root)
