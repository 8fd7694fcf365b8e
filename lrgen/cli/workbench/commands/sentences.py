"""The commands that parse: parse, run, rerun, next, prev, `*` and `**`."""

from __future__ import annotations

from lrgen.base.diagnostics import Source, plural
from lrgen.base.errors import UsageError
from lrgen.base.io.text import read_source
from lrgen.cli.console import REJECTED
from lrgen.cli.workbench.commands.arguments import paths_in
from lrgen.cli.workbench.regression import read_cases
from lrgen.cli.workbench.session import Session
from lrgen.cli.workbench.verdicts import judge
from lrgen.render.text import trees_in_words


def parse(session: Session, text: str) -> None:
    session.sentence, session.case = Source("<sentence>", text), None
    _report_result(session)


def run(session: Session, arguments: str) -> None:
    path, *nth = paths_in(arguments)
    cases = read_cases(read_source(path, session.load_options.encoding))
    if nth and not 1 <= int(nth[0]) <= len(cases):
        message = f"there is no sentence {nth[0]}: {path} has {plural(len(cases), 'sentence')}"
        raise UsageError.of("bad-argument", message)
    session.cases = cases
    if nth:
        _go_to(session, int(nth[0]) - 1)
        return
    failed = parsed = 0
    for case_index in range(len(cases)):
        failed += not _go_to(session, case_index)
        parsed += session.analysis.result.forest is not None
    summary = f"{plural(len(cases), 'sentence')}, {parsed:,} with trees"
    session.screen.print(summary + f", {failed:,} not as expected" * bool(failed))


def rerun(session: Session, _: str) -> None:
    session.screen.print(session.analysis.source.text)
    _report_result(session)


def next_(session: Session, _: str) -> None:
    _step(session, 1)


def prev(session: Session, _: str) -> None:
    _step(session, -1)


def echo(session: Session, _: str) -> None:
    session.screen.print(session.analysis.source.text)


def positions(session: Session, _: str) -> None:
    words = session.analysis.words()
    session.screen.print("".join(f"{n} {word} " for n, word in enumerate(words)) + str(len(words)))


def _step(session: Session, step: int) -> None:
    if not session.cases:
        raise UsageError.of("no-sentence", "no file has been run", hint="type: run FILE 1")
    if not 0 <= session.case_index + step < len(session.cases):
        end = "last" if step > 0 else "first"
        name = session.cases[0].sentence.name
        raise UsageError.of("no-sentence", f"that was the {end} sentence of {name}")
    _go_to(session, session.case_index + step)


def _go_to(session: Session, case_index: int) -> bool:
    case = session.cases[case_index]
    session.case_index, session.case, session.sentence = case_index, case, case.sentence
    session.screen.print(f"[{case_index + 1}] {case.sentence.text}")
    return _report_result(session)


def _report_result(session: Session) -> bool:
    """Say how many trees the sentence has. False if a file expects something else."""
    result = session.analysis.result
    session.screen.report(*(warning for warning in result.warnings if warning.span))
    if result.forest:
        session.screen.print(trees_in_words(result.forest.count()))
    else:
        session.screen.print(f"0 trees: {result.errors[0].diagnostics[0].message}")
    verdict = session.case and judge(session.case, result)
    if verdict and verdict.status == "failed":
        session.screen.print_all(verdict.differences())
        session.status = max(session.status, REJECTED)
        return False
    return True
