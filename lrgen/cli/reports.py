"""What the commands that report on conflicts share: the search, the inputs and the output."""

from __future__ import annotations

import click

from lrgen.base.errors import UsageError
from lrgen.cli.job import Job
from lrgen.cli.options import Command, count_option
from lrgen.cli.output import Output
from lrgen.compare.reports.base import Report
from lrgen.render.document.blocks import Document
from lrgen.render.document.text import WIDTH
from lrgen.render.formats import laid_out, renderers_of


def search_options(command: Command) -> Command:
    from lrgen.conflicts.explain import DEFAULT_BUDGET, DEFAULT_LIMIT

    limit = count_option("--limit", DEFAULT_LIMIT, "Explain at most N conflicts.")
    about = "The most steps that the search for examples may take."
    budget = count_option("--budget", DEFAULT_BUDGET, about)
    every = click.option(
        "--all",
        "every",
        is_flag=True,
        help="Show an example for every conflict, not only for each group.",
    )
    return every(budget(limit(command)))


def has_inputs(job: Job, work: str, others: dict[str, object] | None = None) -> bool:
    """Standard input is read only for `-`. `others` are further flags that need input."""
    if job.files or job.texts:
        return True
    for flag, given in ({"--lines": job.lines, "--tagged": job.tagged} | (others or {})).items():
        if given:
            hint = "give files, --text, or - for standard input"
            raise UsageError.of("bad-argument", f"{flag} needs input to {work}", hint=hint)
    return False


def write_report(output: Output, report: Report) -> None:
    """Only text depends on where it goes."""
    content = renderers_of(report)[output.format](report)
    if output.format == "text" and isinstance(content, Document):
        from lrgen.render.document.terminal import document_lines

        output.write_styled(document_lines(content, output.display.width or WIDTH))
    else:
        output.write(laid_out(content, output.format))
