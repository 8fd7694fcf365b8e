"""The commands that show the parser: conflicts, state and trace."""

from __future__ import annotations

from lrgen.base.diagnostics import Source
from lrgen.base.errors import UsageError
from lrgen.cli.console import standard_display
from lrgen.cli.workbench.session import Session
from lrgen.lr.table import Table
from lrgen.parsing.options import TABLE_STRATEGIES
from lrgen.parsing.parallel.progress import Progress
from lrgen.parsing.parser import Parser
from lrgen.render.table.report import state_text
from lrgen.render.table.text import check_state


def conflicts(session: Session, arguments: str) -> None:
    from lrgen.conflicts.explain import explain_conflicts
    from lrgen.render.document.terminal import document_lines
    from lrgen.render.document.text import WIDTH
    from lrgen.render.reports.conflicts import conflicts_document

    table = _table(session)
    with Progress(title="Explaining conflicts") as bar:
        found = explain_conflicts(table, progress=bar.reach)
    every, settled = arguments == "all", arguments == "settled"
    document = conflicts_document(found, every=every, settled=settled, page=False)
    session.screen.print_styled(document_lines(document, standard_display().width or WIDTH))


def state(session: Session, arguments: str) -> None:
    from lrgen.render.table.terminal import table_lines

    table = _table(session)
    check_state(table, int(arguments))
    lines = state_text(table, int(arguments), session.sentence_options.backend)
    session.screen.print_styled(table_lines(lines, standard_display().width))


def trace(session: Session, arguments: str) -> None:
    """A text becomes the last sentence."""
    from lrgen.parsing.tracing import trace_of
    from lrgen.render.trace.text import trace_lines

    if session.workspace.grammar.features is not None:
        message = "a trace would ignore this grammar's features"
        raise UsageError.of("features-ignored", message, hint="use print and why")
    strategy, text = [*arguments.split(None, 1), "", ""][:2]
    if strategy not in TABLE_STRATEGIES:
        strategy, text = "auto", arguments
    if text:
        session.sentence, session.case = Source("<sentence>", text), None
    source, options = session.analysis.source, session.sentence_options
    parser = Parser(_table(session), strategy, options.backend, tagged=options.tagged)
    run = trace_of(parser, source)
    session.screen.print_all(trace_lines(run, run.numbers))
    if len(run.steps) < run.total:
        shown = f"showing steps {run.numbers[0]:,} to {run.numbers[-1]:,} of {run.total:,}"
        session.screen.remark("note", "trace-window", shown, "lrgen trace has --from and --to")
    if run.error:
        session.screen.print(f"rejected: {run.error.diagnostics[0].message}")


def _table(session: Session) -> Table:
    table, screen = session.engine.table, session.screen
    if table.grammar.features is not None:
        message = "a table is of the grammar's backbone, without its features"
        screen.remark("note", "features-ignored", message)
    if session.workspace.disabled:
        screen.remark("note", "renumbered", "the table numbers only the rules that are enabled")
    return table
