"""Whether a regression sentence has the trees that it should, and how to record those it has."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, starmap

from lrgen.base.diagnostics import printable
from lrgen.base.errors import ParseError
from lrgen.base.io.edits import Edit, edited
from lrgen.cli.workbench.regression import Case, ExpectedTree, tree_key
from lrgen.parsing.result import Result
from lrgen.readers.textfile import TextFile
from lrgen.render.text import count_as_json, error_as_json, exact_count

MOST_COMPARED = 1000
"""How many trees beyond the expected number are compared."""
MOST_SHOWN = 10
MOST_RECORDED = 100

_Change = tuple[int, int, str]


@dataclass(frozen=True)
class Verdict:
    case: Case
    found: str
    """The number of trees, in digits or as `inf`."""
    error: ParseError | None
    missing: Sequence[ExpectedTree] = ()
    unexpected: Sequence[str] = ()
    compared_all: bool = True
    """False if there were too many trees to tell which are missing."""

    @property
    def expected(self) -> str | None:
        return self.case.count or (str(len(self.case.trees)) if self.case.trees else None)

    @property
    def status(self) -> str:
        if self.case.is_bare:
            return "unchecked"
        differs = self.missing or self.unexpected or self.expected != self.found
        return "failed" if differs else "passed"

    def lines(self) -> Iterator[str]:
        yield printable(f"{self.case.location}: {self.case.sentence.text}")
        yield from self.differences()
        if self.error:
            yield from (f"  {line}" for line in str(self.error).split("\n"))

    def differences(self) -> Iterator[str]:
        found = f"found {self.found}"
        if self.expected is None:
            yield f"  no expectation yet, {found}"
        else:
            yield f"  expected {self.expected} tree{'s' * (self.expected != '1')}, {found}"
        yield from _listed("missing", [tree.text for tree in self.missing])
        yield from _listed("unexpected", self.unexpected)
        if not self.compared_all:
            yield "  there are too many trees to compare them all"

    def as_json(self) -> dict[str, object]:
        sentence = self.case.sentence
        return {
            "file": sentence.name,
            "line": sentence.first_line,
            "sentence": sentence.text,
            "status": self.status,
            "expected": self.expected and count_as_json(self.expected),
            "found": count_as_json(self.found),
            "missing": [tree.text for tree in self.missing],
            "unexpected": self.unexpected,
            "error": self.error and error_as_json(self.error),
        }


def judge(case: Case, result: Result) -> Verdict:
    count = result.forest.count() if result.forest else 0
    verdict = Verdict(case, exact_count(count), result.error)
    if not case.trees:
        return verdict
    most = len(case.trees) + (MOST_SHOWN if count == math.inf else MOST_COMPARED)
    found = [tree.sexpr() for tree in islice(result.forest or (), most)]
    unmatched = Counter(tree_key(tree.text) for tree in case.trees)
    unexpected = [text for text in found if not _take(unmatched, text)]
    missing = [tree for tree in reversed(case.trees) if _take(unmatched, tree.text)][::-1]
    if count > most:
        return replace(verdict, unexpected=unexpected, compared_all=False)
    return replace(verdict, missing=missing, unexpected=unexpected)


def updated(file: TextFile, verdicts: Sequence[Verdict]) -> TextFile:
    """The file with what was found in place of each expectation that differs."""
    colon = next((v.case.colon for v in verdicts if v.case.colon), ": ")
    changes = (c for v in verdicts if v.status != "passed" for c in _changes(file, v, colon))
    text = edited(file.text, starmap(Edit, sorted(changes)))
    return replace(file, text=text if file.text.endswith(("\r", "\n")) else text.rstrip("\r\n"))


def _changes(file: TextFile, verdict: Verdict, colon: str) -> Iterator[_Change]:
    case = verdict.case
    few = verdict.compared_all and len(verdict.unexpected) <= MOST_RECORDED
    as_trees = case.trees and few and verdict.found != "0"
    if case.count != verdict.found and (case.count or not as_trees):
        yield *case.mark, verdict.found + ("" if case.colon else colon)
    for tree in verdict.missing if as_trees else case.trees:
        yield from ((start, end, "") for start, end in tree.lines)
    if as_trees and verdict.unexpected:
        last = case.trees[-1]
        end = last.lines[-1][1]
        is_open = file.text[end - 1] not in "\r\n" and last not in verdict.missing
        lines = (last.indent + text + file.newline for text in verdict.unexpected)
        yield end, end, file.newline * is_open + "".join(lines)


def _take(unmatched: Counter[tuple[str, ...]], sexpr: str) -> bool:
    """Match one expected tree. A count is needed, as trees that differ in features print alike."""
    key = tree_key(sexpr)
    unmatched[key] -= 1
    return unmatched[key] >= 0


def _listed(kind: str, trees: Sequence[str]) -> Iterator[str]:
    yield from (printable(f"  {kind}: {tree}") for tree in trees[:MOST_SHOWN])
    if len(trees) > MOST_SHOWN:
        yield f"  and {len(trees) - MOST_SHOWN:,} more {kind}"
