"""What the commands that print a `Report` share: its optional inputs, and its output."""

from __future__ import annotations

from lrgen.base.errors import UsageError
from lrgen.cli.job import Job
from lrgen.cli.output import Output
from lrgen.cli.reports import write_document
from lrgen.compare.reports.base import Report
from lrgen.render.document.blocks import Document
from lrgen.render.formats import laid_out, renderers_of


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
        write_document(output, content)
    else:
        output.write(laid_out(content, output.format))
