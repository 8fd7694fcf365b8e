"""`Parser.stream`: the items of a top-level list, one at a time, in constant memory."""

from __future__ import annotations

from collections.abc import Callable, Generator
from typing import TYPE_CHECKING, Any

from lrgen.base.errors import ParseError, UsageError
from lrgen.base.io.arriving import ArrivingText
from lrgen.base.limits import use_limits
from lrgen.parsing.options import ParserOptions
from lrgen.parsing.strategies.base import Strategy
from lrgen.parsing.streaming.stream import ItemStream

if TYPE_CHECKING:
    from lrgen.parsing.actions.evaluation import Evaluator


def stream_items(
    strategy: Strategy,
    options: ParserOptions,
    evaluator: Evaluator | None,
    text: object,
    item: str | None,
    name: str | None,
    on_error: Callable[[ParseError], object] | None = None,
) -> Generator[Any, None, None]:
    """A bad argument is refused at once, and nothing is read before the first item is wanted."""
    if on_error is not None and not (options.recover and callable(on_error)):
        raise UsageError.of("bad-argument", "on_error is a function, and needs recover=True")
    stream = open_stream(strategy, options, evaluator, text, item, name)
    stream.on_error = on_error or stream.on_error
    return stream.items()


def open_stream(
    strategy: Strategy,
    options: ParserOptions,
    evaluator: Evaluator | None,
    text: object,
    item: str | None,
    name: str | None,
) -> ItemStream:
    options.check("stream")
    kind = ItemStream
    if options.recover:
        from lrgen.parsing.streaming.recovering import RecoveringStream

        kind = RecoveringStream
    with use_limits(options.limits):
        arriving = ArrivingText(text, options.encoding, name)
        return kind(strategy, options, evaluator, arriving, item)
