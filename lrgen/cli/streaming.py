"""Writing the items of `lrgen parse --stream` as they come."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from itertools import chain, count
from pathlib import Path

from lrgen.base.diagnostics import Diagnostic, Source
from lrgen.base.errors import FileError, LimitError, ParseError
from lrgen.base.io.files import STDIN
from lrgen.cli.console import BAD_CALL, REJECTED, report
from lrgen.cli.formatting import ONE_LINE, TREE_LINES
from lrgen.cli.job import Job
from lrgen.cli.output import Output
from lrgen.parsing.streaming import open_stream
from lrgen.render.nlp.conllu import conllu_lines
from lrgen.render.text import error_as_json, to_json
from lrgen.render.tree.latex import latex_lines
from lrgen.render.tree.text import tree_as_json
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree


class StreamWriter:
    def __init__(self, job: Job, item: str | None, output: Output) -> None:
        self.job, self.item, self.output = job, item, output
        self.parser = job.parser()
        self.status = 0
        self._numbers = count(1)

    def write(self) -> int:
        """Returns the exit status."""
        chunks = chain.from_iterable(self._chunks(*given) for given in self._inputs())
        first = next(chunks, "")
        if first or not self.status:  # if nothing parses, keep the old file
            self.output.write(chain([first], chunks))
        return self.status

    def _inputs(self) -> Iterator[tuple[object, str]]:
        texts = self.job.inputs.texts
        for number, text in enumerate(texts, 1):
            source = Source(f"<text {number}>" if len(texts) > 1 else "<text>", text)
            yield source, source.name
        for name in self.job.inputs.files:
            if name == "-" and sys.stdin is None:
                raise FileError.of("cannot-read", "cannot read standard input: it is closed")
            yield (sys.stdin.buffer, STDIN) if name == "-" else (Path(name), name)

    def _chunks(self, given: object, name: str) -> Iterator[str]:
        parser = self.parser
        stream = open_stream(parser._strategy, parser._options, None, given, self.item, name)
        stream.report, stream.before_read = self._report, sys.stdout.flush
        stream.on_error = lambda error: self._report(*error.diagnostics)
        try:
            yield from map(self._written, stream.items())
        except ParseError as error:
            self._report(*error.diagnostics)
            if self.output.format == "json":
                yield to_json({"input": name, "error": error_as_json(error)}) + "\n"
        except (FileError, LimitError) as error:
            self._report(*error.diagnostics)
            self.status = BAD_CALL

    def _report(self, *diagnostics: Diagnostic) -> None:
        sys.stdout.flush()
        report(*diagnostics)
        if diagnostics[0].severity == "error":
            self.status = max(self.status, REJECTED)

    def _written(self, item: Tree | Token) -> str:
        form, number = self.output.format, next(self._numbers)
        if form in ONE_LINE:
            return ONE_LINE[form](item) + "\n"
        if isinstance(item, Token):
            if form == "text":
                return item.sexpr() + "\n"
            item = Tree("item", [item], start=item.start, end=item.end)
        if form == "json":
            return tree_as_json(item) + "\n"
        if form == "dot":
            from lrgen.render.tree.dot import trees_dot

            return trees_dot([("", item)], self.output.view)
        if form == "conllu":
            lines = conllu_lines(item, str(number), "BASE")
        else:
            lines = latex_lines(item) if form == "latex" else TREE_LINES[form](item)
        return "".join(line + "\n" for line in lines)
