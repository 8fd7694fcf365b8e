"""A recorded run of a parser."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from lrgen.errors import LimitError, ParseError
from lrgen.grammar.model import SymbolId
from lrgen.lr.table import Table
from lrgen.runtime.decisions import Kind, Option, Ranker, StackCell
from lrgen.runtime.outcome import Stats
from lrgen.runtime.stacks import Frame
from lrgen.runtime.steps import Step
from lrgen.trees.arena import Records
from lrgen.trees.forest import Forest
from lrgen.trees.tree import Arena

MOST_STEPS = 200_000


@dataclass(frozen=True, eq=False, repr=False)
class Trace:
    """The steps of one parse, and how it ended: with a forest or with an error."""

    strategy: str
    table: Table
    arena: Arena
    """The tokens, and the records that the nodes in the steps refer to."""
    steps: list[Step]
    stats: Stats
    forest: Forest | None
    error: ParseError | None


class Recorder:
    """A listener that keeps the steps, up to `MOST_STEPS`."""

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self.records: Records = ()
        """As a watched ranker last saw them. A run that it interrupts returns none."""

    def __call__(self, step: Step) -> None:
        if len(self.steps) == MOST_STEPS:
            message = f"the trace is longer than the limit of {MOST_STEPS:,} steps"
            raise LimitError.of("trace-limit", message, hint="trace a shorter input")
        self.steps.append(step)

    def watching(self, rank: Ranker) -> Ranker:
        def watched(
            kind: Kind, options: list[Option], top: StackCell, terminal: SymbolId, records: Records
        ) -> Sequence[Option]:
            self.records = records
            return rank(kind, options, top, terminal, records)

        return watched

    def interrupt(self) -> None:
        """End with an error where the run stood when its ranker raised one."""
        last = self.steps[-1] if self.steps else None
        top, front = (last.stack or Frame(), last.front) if last else (Frame(), None)
        self(Step("error", top.end, top.state, stack=top, front=front, records=len(self.records)))
