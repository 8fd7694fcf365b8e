"""How often a user's inputs meet each group of conflicts, and where.

The count is that of LR with its defaults, so it is the number of times that a Yacc parser chooses.
If the defaults lose a sentence of the grammar, its conflicts are counted under GLR instead.
Where alternatives are ordered LR's defaults mean nothing, so only ambiguities are counted.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import LimitError, ParseError
from lrgen.compare.ambiguities import AmbiguityTally, InputAmbiguity
from lrgen.compare.measuring import Measurement, Sample, measure, source_of_sample
from lrgen.conflicts.model import ConflictGroup
from lrgen.conflicts.sites import CellId
from lrgen.lr.table import Table
from lrgen.parsing.parser import Parser


class RejectedInput(NamedTuple):
    name: str
    line: int
    """The line at which the input starts."""
    error: ParseError


class GroupUse(NamedTuple):
    times: int
    inputs: int
    example: Span | None
    """The token at which the shortest of those inputs first meets the group."""


class _Sighting(NamedTuple):
    """The first time that one input meets one cell. The one that sorts first is the example."""

    tokens: int
    number: int
    position: int
    times: int
    token: Span


@dataclass(frozen=True, slots=True)
class InputTally:
    count: int
    met: tuple[GroupUse, ...]
    """One for each group of the report, in its order."""
    rejected: tuple[RejectedInput, ...]
    """Those that are no sentence of the grammar. What they meet is not counted."""
    lost: tuple[RejectedInput, ...]
    """The sentences that LR's defaults reject."""
    unexplained: int
    """The cells that are met, but lie past the report's limit."""
    ambiguities: tuple[InputAmbiguity, ...] = ()
    ambiguous: int = 0
    """The number of inputs that have one."""
    too_large: int = 0
    """The number of inputs whose forest passes its limit, so that their ambiguities are unknown."""


class Encounters:
    """The conflicting cells of a table that some inputs meet."""

    def __init__(self, table: Table, backend: str | None, tagged: bool) -> None:
        self._table = table
        self._lr, self._glr = (Parser(table, s, backend, tagged=tagged) for s in ("lr", "glr"))
        self._count = self._too_large = 0
        self._ambiguities = AmbiguityTally(table.grammar)
        self._rejected: list[RejectedInput] = []
        self._lost: list[RejectedInput] = []
        self._sightings: dict[CellId, list[_Sighting]] = {}

    def read(self, samples: Sequence[Sample], progress: Callable[[int, int], None]) -> None:
        for done, sample in enumerate(samples):
            progress(done, len(samples))
            self._count += 1
            if self._table.grammar.policy.ordered:
                self._read_in_order(sample)
                continue
            measured = measure(self._lr, sample, timed=False)
            source = source_of_sample(sample, measured, self._count)
            by_glr = self._by_glr(sample, measured)
            if by_glr.result.forest:
                self._ambiguities.add(by_glr.result.forest, source)
            if error := measured.result.error:
                measured = by_glr
                listed = self._rejected if measured.result.error else self._lost
                error = measured.result.error or error
                listed.append(RejectedInput(source.name, source.first_line, error))
            tokens = measured.tokens
            for state, terminal, at, times in () if measured.result.error else measured.conflicts:
                if terminal >= 0:  # a word of several terminals belongs to no group
                    token = Span(source, tokens.starts[at], tokens.ends[at])
                    sighting = _Sighting(len(tokens), self._count, at, times, token)
                    self._sightings.setdefault((state, terminal), []).append(sighting)

    def cells(self) -> list[CellId]:
        """Those that were met, the most often met first."""
        times = Counter({c: sum(s.times for s in seen) for c, seen in self._sightings.items()})
        return [cell for cell, _ in times.most_common()]

    def rank(self, groups: Iterable[ConflictGroup]) -> tuple[tuple[ConflictGroup, ...], InputTally]:
        """The groups, the most often met first. Equals keep their order."""
        ids, unexplained = self._table.grammar.ids, set(self._sightings)
        uses = []
        for group in groups:
            cells = [(c.cell.state, ids[c.cell.terminal]) for c in group.conflicts]
            unexplained.difference_update(cells)
            seen = [sighting for cell in cells for sighting in self._sightings.get(cell, ())]
            example = min(seen, key=lambda sighting: sighting[:3]).token if seen else None
            inputs = len({sighting.number for sighting in seen})
            uses.append((group, GroupUse(sum(s.times for s in seen), inputs, example)))
        uses.sort(key=lambda pair: (-pair[1].times, -pair[1].inputs))
        met, rejected, lost = tuple(u for _, u in uses), tuple(self._rejected), tuple(self._lost)
        ambiguities = self._ambiguities.ranked(), self._ambiguities.inputs, self._too_large
        tally = InputTally(self._count, met, rejected, lost, len(unexplained), *ambiguities)
        return tuple(group for group, _ in uses), tally

    def _by_glr(self, sample: Sample, by_lr: Measurement) -> Measurement:
        """LR's verdict stands if it had no choice, or if the forest would be too large."""
        if by_lr.conflicts:
            with suppress(LimitError):
                return measure(self._glr, sample, timed=False)
            self._too_large += 1
        return by_lr

    def _read_in_order(self, sample: Sample) -> None:
        try:
            result = self._glr.run(sample)
        except LimitError:
            self._too_large += 1
            return
        source = sample if isinstance(sample, Source) else Source(f"<input {self._count}>", "")
        if result.error:
            self._rejected.append(RejectedInput(source.name, source.first_line, result.error))
        elif result.forest:
            text = result.forest._arena.tokens.source.text
            pruned = self._glr._run(sample, for_tree=True).forest  # far quicker to choose from
            self._ambiguities.add(result.forest, replace(source, text=text), pruned)
