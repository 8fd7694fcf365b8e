"""`lrgen diff`.

An input whose forest exceeds `--max-forest-nodes` is compared under `lr` alone. In JSON, an `error`
is as in `lrgen parse`.

JSON keys:
    old, new: Each has `grammar`, and the keys of `lrgen table --summary`.
    summary: The numbers `added`, `removed` and `unchanged`.
    added, removed: Conflicts, each with `kind`, `rules` and `tokens`.
    added_words, removed_words: As `shared_words` in `lrgen conflicts`.
    conflicts, groups, omitted, steps, budget: As in `lrgen conflicts`, for the added conflicts.
    inputs: With inputs: `count`, `changed` (a number of inputs), `strategies`, `changes`,
        `rejected` (by both grammars), and `too_large` (each with `input` and `line`).

In a change:
    kind: `rejected`, `accepted`, `regrouped` (some text is a node in one tree only) or
        `relabelled`.
    strategies, input, line, column, text: Under which strategies it changed, and where.
    old, new, error: The two S-expressions, or else the error. The others are null.
"""

from __future__ import annotations

import sys
from collections.abc import Iterator
from typing import Any

import click

from lrgen.base.diagnostics import Diagnostic, plural
from lrgen.cli.console import REJECTED, report
from lrgen.cli.help import CommandWithSections
from lrgen.cli.job import Job
from lrgen.cli.options import building_options, output_options, text_options
from lrgen.cli.output import Output
from lrgen.cli.reports import has_inputs, search_options, write_report
from lrgen.compare.reports.difference import GrammarDiff, diff_conflicts
from lrgen.compare.trees import TREE_STRATEGIES
from lrgen.render.reports.formats import DIFF_FORMATS

FORMATS = tuple(DIFF_FORMATS)


@click.command(cls=CommandWithSections)
@click.argument("old")
@click.argument("new")
@building_options()
@text_options("Parse")
@click.option(
    "--strategy",
    type=click.Choice(TREE_STRATEGIES),
    help="Compare only the trees of LR with its defaults, as Yacc builds them, or only those of "
    "lrgen parse.  [default: both]",
)
@search_options
@click.option(
    "--check", is_flag=True, help="Exit with 1 if a conflict was added, or an input lost its tree."
)
@output_options(FORMATS)
def diff(
    old: str,
    new: str,
    strategy: str | None,
    every: bool,
    budget: int,
    limit: int,
    check: bool,
    asked_format: str | None,
    path: str | None,
    **options: Any,
) -> None:
    """Show the conflicts and the trees that an edit changed.

    OLD and NEW are the grammar before and after. Conflicts are matched by their items, so moving
    rules about changes nothing. The trees are those of FILES or --text. Standard input is read
    only for the file '-'.

    \b
    Examples:
      lrgen diff calc pp-attachment
      lrgen diff pp-attachment calc --check --format markdown
    """
    job = Job(new, **options)
    output = Output.choose(FORMATS, asked_format, path, (old, *job.reads))
    compares_trees = has_inputs(job, "compare on", {"--strategy": strategy})
    found = diff_conflicts(
        Job(old, **options).table(),
        job.table(),
        inputs=job.inputs.whole() if compares_trees else None,
        tagged=job.tagged,
        strategy=strategy,
        budget=budget,
        limit=limit,
        all=every,
        backend=job.backend,
        progress=True,
    )
    write_report(output, found)
    if check and (failures := list(_failures(found))):
        report(*failures)
        sys.exit(REJECTED)


def _failures(found: GrammarDiff) -> Iterator[Diagnostic]:
    if found.added:
        message = f"the edit adds {plural(found.added, 'conflict')}"
        yield Diagnostic("error", "new-conflicts", message)
    changes = found.inputs.changes if found.inputs else ()
    if inputs := {id(change.span.source) for change in changes if change.kind != "accepted"}:
        message = f"the edit changes or removes the tree of {plural(len(inputs), 'input')}"
        yield Diagnostic("error", "changed-trees", message)
