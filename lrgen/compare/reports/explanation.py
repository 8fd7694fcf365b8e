"""`lrgen.explain_conflicts`."""

from __future__ import annotations

import os
from abc import abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import Any

from lrgen.base.diagnostics import plural
from lrgen.base.io.files import StrPath, write_atomically
from lrgen.base.io.text import use_encoding
from lrgen.base.limits import Limits, use_limits
from lrgen.compare.encounters import Encounters, InputTally
from lrgen.compare.reports.arguments import (
    GrammarSpec,
    check_counts,
    loaded,
    read_samples,
    refuse_features,
)
from lrgen.compare.reports.base import Report
from lrgen.compare.reports.pickling import innermost_first
from lrgen.conflicts import explain
from lrgen.conflicts.explain import DEFAULT_BUDGET, DEFAULT_LIMIT
from lrgen.conflicts.explain_rules import explain_by_rule
from lrgen.conflicts.mending import mend
from lrgen.conflicts.model import MARK, ConflictGroup, ConflictReport, Fix, PartialDerivation
from lrgen.conflicts.sites import CellId, conflict_cells, count_conflict_cells
from lrgen.lr.build import table_for
from lrgen.lr.table import Table
from lrgen.native import choose_backend
from lrgen.parsing.parallel.progress import Progress
from lrgen.parsing.parser import Input

_Pickled = tuple[list[PartialDerivation], PartialDerivation, dict[str, Any]]


class ReportWithGroups(Report):
    @property
    @abstractmethod
    def groups(self) -> tuple[ConflictGroup, ...]: ...

    def __getstate__(self) -> _Pickled:
        """A derivation can be as deep as the grammar is long."""
        parses = (p for group in self.groups for c in group.conflicts for p in c.example.parses)
        changes = [fix.change for group in self.groups for fix in group.fixes if fix.change]
        trees = (tree for change in changes for tree in (change.before, change.after) if tree)
        roots = chain((parse.derivation for parse in parses), trees)
        nodes = innermost_first(roots, lambda node: node.children)
        return nodes, MARK, vars(self)

    def __setstate__(self, state: _Pickled) -> None:
        """`MARK` is known by its identity, which a copy lacks."""
        nodes, copy, members = state
        for node in nodes:
            if copy in node.children:
                children = tuple(MARK if child is copy else child for child in node.children)
                object.__setattr__(node, "children", children)
        vars(self).update(members)


@dataclass(frozen=True, eq=False, repr=False)
class ConflictExplanation(ReportWithGroups):
    """A grammar's conflicts, in groups that share a cause. `explain_conflicts` makes it.

    Attributes:
        inputs: None without inputs. Otherwise it has `count`, `rejected`, `lost`, `unexplained` and
            `ambiguities`, as in the JSON of `lrgen conflicts`, and `met`, which gives each group's
            `times`, `inputs` and `example`, a `Span` or None. A rejected input has `name`, `line`
            and `error`.
    """

    _found: ConflictReport
    inputs: InputTally | None
    _path: str
    """The grammar's file, for the formats that name it."""
    _every: bool
    _settled: bool

    @property
    def table(self) -> Table:
        """The `Table` whose conflicts these are."""
        return self._found.table

    @property
    def groups(self) -> tuple[ConflictGroup, ...]:
        """The groups, largest first; with inputs, the most often met first.

        Each has `title`, `cause`, `explanation`, `fixes`, `why_no_fix`, and `conflicts`, each of
        which has its `cell` and `cause`.
        """
        return self._found.groups

    @property
    def fixes(self) -> dict[str, Fix]:
        """The fixes by id: `2a` is the first fix of the second group.

        Each has `kind`, `advice`, `safe`, `lines`, `edits`, `removes`, `change` and `note`, as in
        the JSON of `lrgen conflicts`.
        """
        return self._found.fixes

    def fixed_text(self, only: str | None = None) -> str:
        """The grammar's text with all the safe fixes, or with the fix whose id is `only`."""
        return mend(self._found, only).text

    def apply(self, only: str | None = None, *, encoding: str | None = None) -> Table:
        """Write `fixed_text` to the grammar's file, atomically, and return the new `Table`.

        `only` is as in `fixed_text`. `encoding` is the file's, if it cannot be detected.
        """
        with use_encoding(encoding):
            (mended := mend(self._found, only)).write()
        return mended.table

    def save(self, path: StrPath) -> None:
        """Write the report atomically, in the format that the path's suffix names."""
        if isinstance(path, str | os.PathLike) and os.fsdecode(path).endswith((".patch", ".diff")):
            write_atomically(path, mend(self._found).patch())  # in the grammar's own encoding
        else:
            super().save(path)

    def _gist(self) -> str:
        summary = self.table.summary
        conflicts = plural(summary.shift_reduce + summary.reduce_reduce, "conflict")
        return f"of {self.table.grammar.name}: {conflicts}, {plural(len(self.groups), 'group')}"


def explain_conflicts(
    grammar: GrammarSpec,
    *,
    method: str | None = None,
    inputs: Iterable[Input] | None = None,
    lines: bool = False,
    tagged: bool = False,
    budget: int = DEFAULT_BUDGET,
    limit: int = DEFAULT_LIMIT,
    all: bool = False,
    settled: bool = False,
    ignore_precedence: bool = False,
    backend: str | None = None,
    limits: Limits | None = None,
    progress: bool = False,
) -> ConflictExplanation:
    """Explain a grammar's conflicts, as `lrgen conflicts` does.

    Examples:
        >>> report = lrgen.explain_conflicts("pp-attachment", inputs=["I saw a man in the park"])
        >>> report.groups[0].cause, report.inputs.met[0].example.column
        ('ambiguity', 13)
        >>> report.save("conflicts.html")

    Args:
        grammar: A `Grammar`, a `Table`, a path or a bundled name.
        inputs: Inputs by which to rank the groups, and in which to find ambiguity. A `str` is a
            text, so give a file as a `Path`. One without a file is called `<input N>`, from 1.
        lines: Take each non-blank line as an input.
        all: Show an example for every conflict, not only for each group.
        settled: List the decisions that precedence made, too.
        limit: The most conflicts to explain. Those that the inputs meet come first.
        budget: The most steps that the search for examples may take.
        progress: Draw a bar, if standard error is a terminal.
        method, tagged, ignore_precedence, backend, limits: As for `Parser`.
    """
    check_counts(budget=budget, limit=limit)
    backend = choose_backend(backend)
    with use_limits(limits):
        source, samples = loaded(grammar), read_samples(inputs, lines, tagged=tagged)
        table = table_for(source, method, ignore_precedence=ignore_precedence, backend=backend)
        encounters = tally = None
        if samples is not None:
            refuse_features(table.grammar, "a ranking by inputs")
            encounters = Encounters(table, backend, tagged)
            with Progress(wanted=progress, title="Parsing") as bar:
                encounters.read(samples, bar.reach)
        cells, left = _cells_to_explain(table, encounters.cells() if encounters else [], limit)
        with Progress(wanted=progress, title="Explaining conflicts") as bar:
            if table.grammar.policy.ordered:  # inputs show its ambiguities better than examples do
                found = explain_by_rule(table, budget, 0 if encounters else limit, all, bar.reach)
            else:
                found = explain.explain_conflicts(
                    table, budget=budget, limit=limit, cells=cells, progress=bar.reach
                )
    if encounters:
        groups, tally = encounters.rank(found.groups)
        found = replace(found, groups=groups, omitted=found.omitted + left)
    path = os.fspath(grammar) if isinstance(grammar, str | os.PathLike) else table.grammar.name
    return ConflictExplanation(found, tally, path, bool(all), bool(settled))


def _cells_to_explain(
    table: Table, met: list[CellId], limit: int
) -> tuple[list[CellId] | None, int]:
    """If the limit leaves some out, those that were met come first. With the number left out."""
    total = count_conflict_cells(table) if met else 0
    if total <= limit:
        return None, 0
    cells = dict.fromkeys(chain(met, islice(conflict_cells(table), limit)))
    return list(cells)[:limit], total - limit
