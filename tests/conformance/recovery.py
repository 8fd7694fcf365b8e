"""Recovery gives the same errors and tree by every route as on the Python backend."""

import json
from collections.abc import Callable
from functools import cache
from zlib import crc32

import lrgen
from conformance.cases import FEATURE_FORMATS, Accepted, Case
from conformance.outcomes import Recovered, observe_recovery, of_tree
from conformance.random_cases import IS_LONG_RUN
from conformance.routes import Run, command

MOST_TEXTS = 3
"""Of a case. The reference can take a while over a text that is nothing like a sentence."""


def rejected_texts(case: Case) -> list[str]:
    if case.syntax in FEATURE_FORMATS:
        return []
    texts = [given.text for given in case.inputs if not isinstance(given, Accepted)]
    return texts[:: len(texts) // MOST_TEXTS or 1][:MOST_TEXTS]


def is_for_generated(case: Case) -> bool:
    """A quick run tries a generated parser's recovery on about one case in three."""
    is_chosen = IS_LONG_RUN or crc32(case.name.encode()) % 3 == 0
    return is_chosen and bool(rejected_texts(case))


@cache
def reference(case: Case, strategy: str) -> list[Recovered]:
    if not (texts := rejected_texts(case)):
        return []
    parser = lrgen.Parser(case.grammar, strategy, "python", recover=True, **case.options)
    return [observe_recovery(parser, text, lrgen.ParseError) for text in texts]


def by_engine(run: Run) -> None:
    parser = run.parser(recover=True)
    found = [observe_recovery(parser, text, lrgen.ParseError) for text in rejected_texts(run.case)]
    assert found == reference(run.case, run.strategy)


def by_run(run: Run) -> None:
    parser = run.parser(recover=True)
    for text, wanted in zip(rejected_texts(run.case), reference(*run[:2]), strict=True):
        result = parser.run(text)
        assert [error.offset for error in result.errors] == [e[0] for e in wanted.errors], text
        assert (result.forest and of_tree(result.forest.best()).tree) == wanted.tree, text


def by_command_line(run: Run) -> None:
    flags = [f"--text={text}" for text in rejected_texts(run.case)]
    result = command("parse", *run[:2], run.folder, "--recover", "--format=json", *flags)
    reports = map(json.loads, result.stdout.split("\n")[:-1])
    for report, wanted in zip(reports, reference(*run[:2]), strict=True):
        assert [error["offset"] for error in report["errors"]] == [e[0] for e in wanted.errors]


RECOVERY_ROUTES: dict[str, Callable[[Run], None]] = {
    "parse": by_engine,
    "best": by_run,
    "command-line": by_command_line,
}
"""Each is named as the route whose cases it takes."""
