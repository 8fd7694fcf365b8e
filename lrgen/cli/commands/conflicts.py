"""`lrgen conflicts`.

With inputs, `--limit` takes first the conflicts that they meet. A patch cannot hold UTF-16, so use
`--fix` for such a file. SARIF is version 2.1.0, with paths relative to the working directory, and
has the keys about inputs in its `properties`. An `error` is as in `lrgen parse`.

JSON keys:
    grammar, summary: The name; the keys of `lrgen table --summary`, with `cells`, and `causes`,
        which counts the cells by cause.
    conflicts: One for each cell, with `state`, `bison_state` (or null), `token`, `kind`, `cause`,
        `actions`, `rules`, `example`, and `group`, an index into `groups`.
    groups: Each has `title`, `cause`, `explanation`, `conflicts` (indices, the best example first),
        `fixes` and `why_no_fix`. With inputs, `met` has `times`, `inputs` and an `example`: null,
        or `input`, `line`, `column`, `token` and the line's `text`.
    shared_words: The shift/shift conflicts, each with `word`, `terminals` and `states`.
    settled: With `--settled`: `rule`, `winner` (`shift`, `reduce` or `error`), `tokens`, `states`.
    omitted, steps, budget: The number of cells past `--limit`; the steps used and allowed.

In a conflict:
    actions: Each has `kind`, `rule` (null unless it reduces), `items` and `default`.
    rules: Each has `number`, `text`, `line` and `source`. The last two are null for a saved table.
    example: It has `ambiguous`, `sentence` (terminal names), `position` (how many precede the dot)
        and `readings`, each with `action`, `sentence`, `position` and `derivation`.
    derivation: Nodes in preorder. Each has `symbol`, `parent` (an index, or null), and one of
        `rule`, `words` (the terminals that stand for a leaf) and `mark`.

In a fix:
    id, kind: Such as `2a`; `precedence`, `rewrite` or `method`.
    advice, note, safe: What to do; what else to know, or null; whether the fix is safe.
    lines: The new declarations, and each changed rule without its actions.
    edits: Each has `start` and `end`, in characters of the file, and the new `text`. There are none
        if the fix must be made by hand.
    removes: The numbers `shift_reduce` and `reduce_reduce`.
    change: Null, or `sentence`, `parser` (`lr` or `glr`), and the derivations `before` and `after`,
        each null if the sentence is rejected.

With inputs, under the key `inputs`:
    count, ambiguous, too_large: The numbers of all inputs, of those with several trees, and of
        those whose forest exceeds its limit.
    rejected, lost: The rejected inputs, and those that only LR's defaults reject. Each has `input`,
        `line` and `error`.
    unexplained: The number of cells that are met but lie past `--limit`.
    ambiguities: Each has `rule`, `times`, `inputs`, an `example` (`input`, `line`, `column`,
        `text`), and the derivations `taken` and `other`.
    taken, other: Each has `alternative` (from 1, for ANTLR), `line`, `source`, and `children`, each
        with `symbol` (null for a token), `start` and `end`.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import click

from lrgen.base.diagnostics import Diagnostic, plural, printable
from lrgen.base.errors import UsageError
from lrgen.base.io.text import use_encoding
from lrgen.cli import reports
from lrgen.cli.console import REJECTED, report, say
from lrgen.cli.help import CommandWithSections
from lrgen.cli.job import Job
from lrgen.cli.options import grammar_options, output_options, text_options
from lrgen.cli.output import Output
from lrgen.compare.reports.explanation import ConflictExplanation, explain_conflicts
from lrgen.conflicts.by_rule import conflicts_by_rule
from lrgen.conflicts.mending import Mended, check_mendable, mend
from lrgen.lr.expectations import unexpected_conflicts
from lrgen.lr.never_reduced import never_reduced_warnings
from lrgen.lr.table import Table
from lrgen.render.reports.fixes import change_words
from lrgen.render.reports.formats import CONFLICT_FORMATS
from lrgen.render.table.text import conflict_counts, rule_conflict_words

FORMATS = tuple(CONFLICT_FORMATS)


@click.command(cls=CommandWithSections)
@grammar_options
@text_options("Parse")
@click.option("--fix", is_flag=True, help="Apply the safe fixes to the grammar's file.")
@click.option(
    "--only",
    metavar="ID",
    help="With --fix or --format patch: take only this fix, such as 1a, safe or not.",
)
@click.option("--check", is_flag=True, help="Exit with 1 if the counts differ from %expect.")
@reports.search_options
@click.option("--settled", is_flag=True, help="List the decisions that precedence made, too.")
@click.option("--each", is_flag=True, help="Take FILES as further grammars, not as inputs.")
@output_options(FORMATS)
def conflicts(
    every: bool,
    budget: int,
    limit: int,
    settled: bool,
    check: bool,
    fix: bool,
    only: str | None,
    each: bool,
    asked_format: str | None,
    path: str | None,
    **options: Any,
) -> None:
    """Explain a grammar's conflicts: their causes, examples and fixes.

    Conflicts with one cause form a group. In its example, the dot is where the parser has to
    choose. A fix is safe if the parser then takes the same actions as before. --fix applies the
    safe fixes and reports what is left; --format patch prints them as a unified diff.

    Given FILES or --text, the groups are ranked by how often those inputs meet them, and the
    report shows where the inputs are ambiguous. Standard input is read only for the file '-'.

    \b
    Examples:
      lrgen conflicts pp-attachment
      lrgen conflicts pp-attachment --text "I saw a man in the park"
      lrgen conflicts pp-attachment --format patch --only 1a
      lrgen conflicts calc --settled --check
      lrgen conflicts calc --ignore-precedence -o conflicts.html
    """
    job = Job(**options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    if only is not None and not fix and output.format != "patch":
        hint = "add --fix to apply that fix, or --format patch to print it"
        raise UsageError.of("bad-argument", "--only chooses a fix to apply or print", hint=hint)
    if each and (output.path or only or output.format not in ("text", "markdown", "patch")):
        message = "--each prints text, Markdown or patches, and goes with neither -o nor --only"
        raise UsageError.of("bad-argument", message)
    explain = partial(explain_conflicts, budget=budget, limit=limit, all=every, settled=settled)
    task, is_rejected = _Task(explain, output, fix, only), False
    jobs = [replace(job, grammar=name, files=()) for name in (job.grammar, *job.files)]
    for one in jobs if each else [job]:
        table = task.run(one)
        report(*(surprises := _surprises(table) if check else []))
        is_rejected |= bool(surprises)
    if is_rejected:
        sys.exit(REJECTED)


def _surprises(table: Table) -> list[Diagnostic]:
    if not table.grammar.policy.ordered:
        return list(unexpected_conflicts(table))
    message = f"there are {rule_conflict_words(table)}"
    return [Diagnostic("error", "conflicts", message)] * bool(conflicts_by_rule(table).rules)


@dataclass(frozen=True)
class _Task:
    explain: Callable[..., ConflictExplanation]
    output: Output
    fix: bool
    only: str | None

    def run(self, job: Job) -> Table:
        """It gives the table of the grammar as it is left."""
        inputs = job.inputs.whole() if reports.has_inputs(job, "rank by") else None
        table, is_patch = job.table(), self.output.format == "patch"
        explain = partial(self.explain, inputs=inputs, tagged=job.tagged, backend=job.backend)
        if self.fix or is_patch:
            check_mendable(table.grammar)
        found = explain(table, progress=True)
        if self.fix or is_patch:
            with use_encoding(job.encoding):
                mended = mend(found._found, self.only)
                if is_patch:
                    self.output.write_bytes(mended.patch())
                if self.fix:
                    mended.write()
            self._tell(found, mended)
            table = mended.table if self.fix else table
        if not is_patch:
            found = found if table is found.table else explain(table, progress=True)
            reports.write_report(self.output, replace(found, _path=job.grammar))
            report(*(w for w in never_reduced_warnings(table) if w.severity == "warning"))
        return table

    def _tell(self, found: ConflictExplanation, mended: Mended) -> None:
        name, old, new = mended.source.name, found.table.summary, mended.table.summary
        if not mended.edits:
            why = "no safe fix to apply" if found.table.has_conflicts else "no conflicts to fix"
            say(printable(f"{name}: {why}"))
            return
        gone = old.shift_reduce + old.reduce_reduce - new.shift_reduce - new.reduce_reduce
        verb = "removed" if self.fix else "the patch removes"
        say(printable(f"{name}: {verb} {plural(gone, 'conflict')}, leaving {conflict_counts(new)}"))
        if mended.chosen and not mended.chosen.safe:
            change = mended.chosen.change
            what = change and f"{change_words(change)} {' '.join(change.sentence)}"
            say(printable(f"That fix is not safe. {what or mended.chosen.note}".rstrip()))
