"""The output and the messages of `lrgen parse` for one input, in each format.

Nothing is written here. The pieces are values, so a worker can make them and send them back.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import groupby
from typing import NamedTuple, TypeAlias

from lrgen.base.diagnostics import Diagnostic, printable
from lrgen.base.errors import Error, FileError, LimitError, UsageError
from lrgen.base.limits import Limits, use_limits
from lrgen.cli.console import BAD_CALL, REJECTED
from lrgen.cli.inputs import InputItem
from lrgen.cli.job import Job
from lrgen.cli.output import Output
from lrgen.cli.selection import TreeSelection
from lrgen.grammar.features.gramme import Gramme
from lrgen.lexing.word_lattice import read_lattice
from lrgen.parsing.options import CHART_STRATEGIES
from lrgen.parsing.parallel.memory import memory_spent, within_memory
from lrgen.parsing.parser import Parser
from lrgen.parsing.result import Result
from lrgen.render.nlp.conllu import conllu_lines
from lrgen.render.nlp.feature_text import dependency_lines, long_lines, phrase_lines
from lrgen.render.text import (
    count_as_json,
    count_in_words,
    diagnostic_as_json,
    error_as_json,
    exact_count,
    shorten,
    to_json,
    trees_in_words,
)
from lrgen.render.tree.antlr import tree_as_antlr
from lrgen.render.tree.latex import latex_lines
from lrgen.render.tree.probability import probability_as_json, probability_text
from lrgen.render.tree.text import tree_as_json, tree_lines
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

MOST_GATHERED = 2**22
"""The most characters of output that a worker sends back for one input."""

TREE_LINES: dict[str, Callable[[Tree], Iterator[str]]] = {
    "text": tree_lines,
    "phrase": phrase_lines,
    "long": long_lines,
    "dependency": dependency_lines,
}
ONE_LINE: dict[str, Callable[[Tree | Token], str]] = {
    "sexpr": lambda node: node.sexpr(),
    "antlr": tree_as_antlr,
}


class Message(NamedTuple):
    """For standard error: diagnostics, or a plain line."""

    content: tuple[Diagnostic, ...] | str
    status: int = 0


class CaptionedPicture(NamedTuple):
    caption: str
    subject: Tree | Forest


GAP = None
"""A blank line, unless it would come first."""

Piece: TypeAlias = str | Message | CaptionedPicture | Error | None
"""A `str` is output. An `Error` ends the command."""


@dataclass(frozen=True)
class ResultFormatter:
    parser: Parser
    job: Job
    wanted: TreeSelection
    output: Output
    limits: Limits

    @property
    def is_for_tree(self) -> bool:
        """Where alternatives are ordered, one tree is the answer and the forest may be huge."""
        wanted = self.wanted
        needs_forest = wanted.is_numbered or wanted.count or self.output.format == "json"
        return self.parser.grammar.policy.ordered and not needs_forest

    def pieces(self, item: InputItem) -> Iterator[Piece]:
        try:
            result = within_memory(self._run, item)
        except (FileError, LimitError) as error:
            yield from self.failure(item, error)
        except Error as error:  # the options are at fault, so every input would fail
            yield error
        else:
            yield from _ParsedInput(self, item, result).pieces()

    def _run(self, item: InputItem) -> Result:
        if item.problem:
            raise item.problem
        source = item.source
        given = read_lattice(source) if self.job.lattice else source
        result = self.parser._run(given, for_tree=self.is_for_tree)
        if self.is_for_tree:
            return result
        if result.forest and not self.wanted.k_best:
            result.forest.count()  # so that a failure comes before any output for this input
        return result

    def gathered(self, item: InputItem) -> list[Piece] | None:
        """All the pieces as a list, or None if they are so long that they must be streamed."""
        pieces, size = [], 0
        with use_limits(self.limits):
            for piece in self.pieces(item):
                pieces.append(piece)
                size += len(piece) if isinstance(piece, str) else 0
                if size > MOST_GATHERED:
                    return None
        runs = groupby(pieces, lambda piece: isinstance(piece, str))
        return [p for is_text, run in runs for p in (["".join(map(str, run))] if is_text else run)]

    def failure(self, item: InputItem, error: Error) -> list[Piece]:
        """The pieces for an input that could not be read, or whose parse exceeded a limit."""
        diagnostics = error.diagnostics
        if not item.problem and not diagnostics[0].span and self.job.inputs.are_several:
            name = self.job.name_of(item.source)
            diagnostics += (Diagnostic("note", "not-parsed", f"{name} is not parsed"),)
        message = Message(diagnostics, BAD_CALL)
        if self.output.format != "json":
            return [message, *["error\n"] * self.wanted.count]
        record = _head(item, self.parser.strategy, False)
        record["error"] = diagnostic_as_json(diagnostics[0])
        record |= {"errors": [record["error"]]} if self.job.recover else {}
        record["count"] = None
        record |= {} if self.wanted.count else {"trees": []}
        return [message, to_json(record) + "\n"]


class _ParsedInput:
    def __init__(self, formatter: ResultFormatter, item: InputItem, result: Result) -> None:
        self.parser, self.job, self.wanted = formatter.parser, formatter.job, formatter.wanted
        self.output, self.item, self.result = formatter.output, item, result
        self.name, self.is_for_tree = self.job.name_of(item.source), formatter.is_for_tree
        self.inside: float | None = None
        """The log of the input's inside probability, if it was asked for and is known."""
        self.stopped_by: Error | None = None

    def pieces(self) -> Iterator[Piece]:
        result, form = self.result, self.output.format
        if result.warnings:
            yield Message(result.warnings)
        yield from (Message(error.diagnostics, REJECTED) for error in result.errors)
        if (
            self.output.is_picture
            and self.wanted.every
            and not (self.wanted.limit or self.output.view)
        ):
            name = f"{shorten(self.name, 40)}: " * self.job.inputs.are_several
            if result.forest:
                yield CaptionedPicture(name + trees_in_words(result.forest.count()), result.forest)
        elif form == "json":
            yield from self.find_inside()
            yield from self.as_json()
        elif self.wanted.count:
            yield self.count() + "\n"
        else:
            yield from self.find_inside()
            writers = {"conllu": self.as_conllu, "latex": self.as_latex}
            writers |= dict.fromkeys(ONE_LINE, self.as_line)
            write = self.as_drawing if self.output.is_picture else writers.get(form, self.as_text)
            yield from self.each_tree(write)
        if self.wanted.stats and form != "json":
            figures = " ".join(f"{key}={value}" for key, value in self.stats().items())
            yield Message(f"{self.name}: strategy={result.strategy} {figures}")

    def find_inside(self) -> Iterator[Piece]:
        """Compute the inside probability, unless best-first search has found only one tree."""
        forest = None if self.result.errors else self.result.forest
        if self.wanted.probability and not self.job.best_first:
            try:
                self.inside = forest.log_inside() if forest else -math.inf
            except UsageError as error:
                yield Message(error.diagnostics, BAD_CALL)

    def each_tree(self, write: Callable[[int, Tree], Iterator[Piece]]) -> Iterator[Piece]:
        if (forest := self.result.forest) is None:
            return
        if self.is_for_tree:
            yield from write(1, forest.best())
            return
        number, is_spent = 0, False
        try:
            for number, tree in self.wanted.trees(self.name, forest):
                yield from write(number, tree)
        except Error as error:
            self.stopped_by = error
        except MemoryError:
            is_spent = True
        if is_spent or self.stopped_by:
            self.stopped_by = self.stopped_by or memory_spent()
            yield Message(self.stopped_by.diagnostics, BAD_CALL)
            return
        is_weighted = bool(self.parser.grammar.log_weights or self.job.lattice)
        remark = self.wanted.remark(self.name, forest, number, is_weighted)
        if remark and self.output.format != "json":
            yield _note("ambiguous", remark)

    def count(self) -> str:
        """The number of trees. A tree that error recovery repaired does not count."""
        forest = self.result.forest
        return exact_count(forest.count() if forest and not self.result.errors else 0)

    def stats(self) -> dict[str, object]:
        work = self.result.stats.figures(chart=self.result.strategy in CHART_STRATEGIES)
        return {"backend": self.parser.backend, "tokens": self.result.tokens, **work}

    def caption(self, name: str, number: int, tree: Tree) -> str:
        parts, forest = [name] * self.job.inputs.are_several, self.result.forest
        if self.wanted.is_numbered and forest and forest.count() > 1:
            parts.append(f"tree {number} of {count_in_words(forest.count())}")
        if figures := self.figures(tree):
            parts.append("probability " + ", inside ".join(figures))
        return ": ".join(parts)

    def figures(self, tree: Tree) -> list[str]:
        logs = (tree.log_probability, self.inside) if self.wanted.probability else ()
        return [probability_text(log) for log in logs if log is not None]

    def as_text(self, number: int, tree: Tree) -> Iterator[Piece]:
        if caption := self.caption(self.name, number, tree):
            yield from (GAP, f"# {caption}\n")
        yield from (line + "\n" for line in TREE_LINES[self.output.format](tree))

    def as_line(self, number: int, tree: Tree) -> Iterator[Piece]:
        yield "\t".join([*self.figures(tree), ONE_LINE[self.output.format](tree)]) + "\n"

    def as_latex(self, number: int, tree: Tree) -> Iterator[Piece]:
        caption = self.caption(self.name, number, tree)
        yield from (GAP, f"% {printable(caption)}\n" * bool(caption))
        yield from (line + "\n" for line in latex_lines(tree))

    def as_drawing(self, number: int, tree: Tree) -> Iterator[Piece]:
        yield CaptionedPicture(self.caption(shorten(self.name, 40), number, tree), tree)

    def as_conllu(self, number: int, tree: Tree) -> Iterator[Piece]:
        """The sentence id is the input's number, plus the tree's if several are asked for."""
        gramme, lemma = self.parser.grammar.features, "BASE"
        if isinstance(gramme, Gramme) and gramme.search_key is not None:
            lemma = gramme.valued[gramme.search_key]
        name = str(self.item.number) + f"-{number}" * self.wanted.is_numbered
        if not (lines := list(conllu_lines(tree, name, lemma))):
            yield _note("no-words", f"{self.name} has no word, so it is left out")
            return
        figures = zip(("probability", "inside"), self.figures(tree), strict=False)
        lines[2:2] = (f"# {key} = {figure}" for key, figure in figures)
        yield from (line + "\n" for line in lines)

    def as_json(self) -> Iterator[Piece]:
        """One JSON object on one line. Any message is held back until the line has ended."""
        result, total = self.result, self.count()
        head = _head(self.item, result.strategy, result.error is None)
        if result.error:
            head["error"] = error_as_json(result.error)
        if self.job.recover:
            head["errors"] = list(map(error_as_json, result.errors))
        if self.wanted.stats:
            head["stats"] = self.stats()
        if self.wanted.probability:
            head |= probability_as_json("inside", self.inside)
        line = to_json(head | {"count": count_as_json(total)})[:-1]
        if self.wanted.count:
            yield line + "}\n"
            return
        yield line + ', "trees": ['
        yield from (p for p in self.each_tree(self.tree_in_json) if isinstance(p, str))
        error, ending = self.stopped_by, "]"
        if isinstance(error, LimitError) and not result.error:
            ending += f', "error": {to_json(diagnostic_as_json(error.diagnostics[0]))}'
        yield ending + "}\n"
        if error:
            yield Message(error.diagnostics, BAD_CALL)

    def tree_in_json(self, number: int, tree: Tree) -> Iterator[Piece]:
        written = tree_as_json(tree)
        if self.wanted.probability or self.wanted.k_best:
            figures = to_json(probability_as_json("probability", tree.log_probability))
            written = f"{figures[:-1]}, {written[1:]}"
        yield ", " * (number > (self.wanted.nth or 1)) + written


def _head(item: InputItem, strategy: str, accepted: bool) -> dict[str, object]:
    return {"input": item.name, "line": item.line, "strategy": strategy, "accepted": accepted}


def _note(code: str, message: str) -> Message:
    return Message((Diagnostic("note", code, message),))
