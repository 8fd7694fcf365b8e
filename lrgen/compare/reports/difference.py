"""`lrgen.diff_conflicts`."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from lrgen.base.diagnostics import plural
from lrgen.base.errors import check_choice
from lrgen.base.limits import Limits, use_limits
from lrgen.compare import diff
from lrgen.compare.diff import Difference
from lrgen.compare.reports.arguments import (
    GrammarSpec,
    check_counts,
    loaded,
    read_samples,
    refuse_features,
)
from lrgen.compare.reports.explanation import ReportWithGroups
from lrgen.compare.trees import TREE_STRATEGIES, InputChanges, diff_trees
from lrgen.conflicts.explain import DEFAULT_BUDGET, DEFAULT_LIMIT
from lrgen.conflicts.model import ConflictGroup
from lrgen.lr.build import table_for
from lrgen.native import choose_backend
from lrgen.parsing.parallel.progress import Progress
from lrgen.parsing.parser import Input


@dataclass(frozen=True, eq=False, repr=False)
class GrammarDiff(ReportWithGroups):
    """What an edit did to a grammar's conflicts and trees. `diff_conflicts` makes it.

    Attributes:
        inputs: None without inputs. Otherwise it has `count`, `changed`, `rejected` and `changes`.
            A change has `kind`, `strategies` and a `span`, and either an `error` or `old` and
            `new`, the smallest trees that differ.
    """

    _found: Difference
    inputs: InputChanges | None
    _every: bool

    @property
    def added(self) -> int:
        """The number of conflicts that only the new grammar has."""
        return self._found.added.count

    @property
    def removed(self) -> int:
        """The number of conflicts that only the old grammar has."""
        return self._found.removed.count

    @property
    def unchanged(self) -> int:
        """The number of conflicts that both have."""
        return self._found.kept

    @property
    def groups(self) -> tuple[ConflictGroup, ...]:
        """The added conflicts, as in `ConflictExplanation.groups`."""
        return self._found.report.groups

    def _gist(self) -> str:
        old, new = (side.table.grammar.name for side in (self._found.removed, self._found.added))
        gist = f"{old} → {new}: {plural(self.added, 'conflict')} added, {self.removed:,} removed"
        return gist + (f", {plural(self.inputs.changed, 'input')} changed" if self.inputs else "")


def diff_conflicts(
    old: GrammarSpec,
    new: GrammarSpec,
    *,
    method: str | None = None,
    inputs: Iterable[Input] | None = None,
    lines: bool = False,
    tagged: bool = False,
    strategy: str | None = None,
    budget: int = DEFAULT_BUDGET,
    limit: int = DEFAULT_LIMIT,
    all: bool = False,
    ignore_precedence: bool = False,
    backend: str | None = None,
    limits: Limits | None = None,
    progress: bool = False,
) -> GrammarDiff:
    """Find the conflicts and the trees that an edit changed, as `lrgen diff` does.

    Args:
        old, new: Each is a `Grammar`, a `Table`, a path or a bundled name.
        inputs: Inputs whose trees to compare.
        strategy: `lr` compares the trees of LR with its defaults, and `auto` those of
            `Parser.parse`. The default is both.
        lines, all, limit, budget, progress: As for `explain_conflicts`.
        method, tagged, ignore_precedence, backend, limits: As for `Parser`.
    """
    check_counts(budget=budget, limit=limit)
    if strategy is not None:
        check_choice("strategy to compare trees by", strategy, TREE_STRATEGIES)
    backend = choose_backend(backend)
    with use_limits(limits):
        sources = loaded(old, "old"), loaded(new, "new")
        samples = read_samples(inputs, lines, tagged=tagged, strategy=strategy)
        before, after = (
            table_for(source, method, ignore_precedence=ignore_precedence, backend=backend)
            for source in sources
        )
        changes = None
        if samples is not None:
            for table in before, after:
                refuse_features(table.grammar, "a comparison of trees")
            with Progress(wanted=progress, title="Parsing") as bar:
                changes = diff_trees(
                    before,
                    after,
                    samples,
                    strategies=(strategy,) if strategy else TREE_STRATEGIES,
                    backend=backend,
                    tagged=tagged,
                    progress=bar.reach,
                )
        with Progress(wanted=progress, title="Explaining conflicts") as bar:
            found = diff.diff_conflicts(
                before, after, budget=budget, limit=limit, progress=bar.reach
            )
    return GrammarDiff(found, changes, bool(all))
