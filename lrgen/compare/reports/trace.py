"""`Parser.trace`."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, NamedTuple, TypeAlias

from lrgen.base.diagnostics import plural
from lrgen.base.errors import ParseError, UsageError, check_choice
from lrgen.base.limits import use_limits
from lrgen.chart.tracing import ArcTrace, ArcTracer
from lrgen.compare.measuring import measure
from lrgen.compare.reports.arguments import check_counts, refuse_features
from lrgen.compare.reports.base import Report
from lrgen.compare.reports.pickling import innermost_first
from lrgen.parsing.options import TABLE_STRATEGIES
from lrgen.parsing.parser import Input, Parser
from lrgen.parsing.tracing import trace_of
from lrgen.runtime.stacks import Frame, GssNode, Piece
from lrgen.runtime.trace import Trace, Window

ARC_STRATEGIES = ("chart", "earley")

Tracer: TypeAlias = Callable[[Input, Window], Trace | ArcTrace]


class TraceStep(NamedTuple):
    number: int
    action: str
    position: int
    """The index of the next token. For an arc, that of the token after its end."""
    state: int | None
    """None in a chart."""
    rule: int | None
    """The rule that is reduced by, or that of an arc."""
    explanation: str


@dataclass(frozen=True, eq=False, repr=False)
class ParseTrace(Report):
    """The steps of one parse. `Parser.trace` makes it.

    It saves in the formats of `lrgen trace`. A chart's steps are its arcs, which are not drawn.
    """

    _run: Trace | ArcTrace
    _name: str
    """What the input is called."""

    @property
    def strategy(self) -> str:
        """The name of the strategy that ran."""
        return self._run.strategy

    @property
    def error(self) -> ParseError | None:
        """The `ParseError`, or None if the input is accepted."""
        return self._run.error

    @property
    def total(self) -> int:
        """The number of steps taken, which may be more than `steps` holds."""
        return self._run.total

    @cached_property
    def steps(self) -> tuple[TraceStep, ...]:
        """The steps that were kept, at most 200,000.

        Each has `number`, `action`, `position` (the next token's index), `state` (None in a chart),
        `rule` and `explanation`.
        """
        from lrgen.render.trace.formats import steps_of

        return tuple(steps_of(self._run))

    def _gist(self) -> str:
        verdict = "rejected" if self.error else "accepted"
        return f"by {self.strategy}: {plural(self.total, 'step')}, {verdict}"

    def _repr_html_(self) -> str:
        from lrgen.render.notebook import framed, preformatted

        if isinstance(self._run, ArcTrace):
            return preformatted(str(self))
        return framed(self.render("html"), repr(self), has_scripts=True)

    def __getstate__(self) -> tuple[list[object], dict[str, Any]]:
        """The stacks are linked lists, as deep as the input can make them."""
        tops: list[object] = []
        if isinstance(self._run, Trace):
            tops += self._run.excerpt.acting_later
            for step in filter(None, (self._run.excerpt.before, *self._run.steps)):
                tops += (step.stack, step.front, step.origin, step.vertex)
                tops += (head for head, _ in step.heads)
        return innermost_first(tops, _below), {"_run": self._run, "_name": self._name}

    def __setstate__(self, state: tuple[list[object], dict[str, Any]]) -> None:
        vars(self).update(state[1])


def _below(node: object) -> Iterator[object]:
    if isinstance(node, GssNode):
        yield from (edge.below for edge in node.edges)
    elif isinstance(node, Frame | Piece):
        yield node.below if isinstance(node, Frame) else node.rest


def trace_parse(parser: Parser, text: Input, first: int | None, last: int | None) -> ParseTrace:
    check_counts(**{k: n for k, n in {"first": first, "last": last}.items() if n is not None})
    if first and last and last < first:
        raise UsageError.of("bad-argument", f"last={last} is before first={first}")
    run = tracer_of(parser)(text, Window(first, last))
    if not run.steps:
        raise UsageError.of("bad-argument", f"first={first} is past the last step, {run.total}")
    tokens = run.arena.tokens if isinstance(run, Trace) else run.tokens
    return ParseTrace(run, tokens.source.name)


def tracer_of(parser: Parser) -> Tracer:
    """It serves any number of inputs."""
    refuse_features(parser.grammar, "a trace")
    check_choice("strategy to trace", parser.strategy, (*TABLE_STRATEGIES[1:], *ARC_STRATEGIES))
    if parser._options.best_first:
        raise UsageError.of("bad-argument", "a trace does not go with best-first search")
    if parser.strategy not in ARC_STRATEGIES:
        return partial(trace_of, parser)
    tracer = ArcTracer(parser.grammar, parser.strategy, parser._options.filter)
    return partial(_trace_arcs, parser, tracer)


def _trace_arcs(parser: Parser, tracer: ArcTracer, text: Input, window: Window) -> ArcTrace:
    with use_limits(parser._options.limits):
        parsed = measure(parser, text, timed=False)
        return tracer.trace(parsed.tokens, parsed.result.error, window)
