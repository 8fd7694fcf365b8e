"""Writing the results of `lrgen parse` as they come, in the order of the inputs."""

from __future__ import annotations

import sys
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from itertools import chain

from lrgen.base.errors import Error, UsageError
from lrgen.base.limits import in_force
from lrgen.cli.console import note, report, say
from lrgen.cli.formatting import GAP, CaptionedPicture, Message, Piece, ResultFormatter
from lrgen.cli.inputs import InputItem, without_blocking
from lrgen.cli.job import Job
from lrgen.cli.output import Output
from lrgen.cli.selection import TreeSelection
from lrgen.grammar.features.gramme import Gramme
from lrgen.grammar.model import Grammar
from lrgen.parsing.parallel.progress import Progress


class ResultWriter:
    def __init__(self, job: Job, wanted: TreeSelection, output: Output) -> None:
        self.job, self.wanted, self.output = job, wanted, output
        self.parser = job.parser()
        self.formatter = ResultFormatter(self.parser, job, wanted, output, in_force())
        self.status = 0

    def write(self) -> int:
        """Parse every input and write the results. Returns the exit status."""
        wanted, strategy = self.wanted, self.parser.strategy
        several = wanted.count or wanted.is_numbered or wanted.probability
        if several and strategy in ("lr", "shift-first") and self.parser.table.has_conflicts:
            note("one-tree", f"{strategy} finds one tree at most; --strategy glr finds them all")
        if not wanted.count:
            _check_heads(self.parser.grammar, self.output.view or self.output.format)
        with closing(self._products()) as products:
            if self.output.is_picture:
                from lrgen.render.tree.dot import trees_dot

                drawings = (p for p in products if isinstance(p, CaptionedPicture))
                if source := trees_dot(drawings, self.output.view):
                    self.output.write([source])
            else:
                chunks = (product for product in products if isinstance(product, str))
                first = next(chunks, "")
                if first or not self.status:  # if nothing parses, keep the old file
                    self.output.write(chain([first], chunks))
        return self.status

    def _products(self) -> Generator[str | CaptionedPicture, None, None]:
        """Yield the text and the pictures for the output, and report messages as they come."""
        inputs, gap = self.job.inputs, ""
        is_awaited, is_on_terminal = inputs.may_block, sys.stdout.isatty() and not self.output.path
        is_typed = "ask" in self.job.resolvers or inputs.are_typed
        with (
            Progress(inputs.total(), not is_typed) as progress,
            closing(self._answers()) as answers,
        ):
            for item, pieces in answers:
                for piece in pieces:
                    if is_on_terminal or isinstance(piece, Message):
                        progress.clear()
                    if piece is GAP:
                        yield from gap
                        gap = "\n"
                    elif isinstance(piece, Message):
                        self._report(piece)
                    elif isinstance(piece, Error):
                        raise piece
                    elif piece:
                        yield piece
                if is_awaited:
                    sys.stdout.flush()
                progress.advance(inputs.size_of(item))

    def _report(self, message: Message) -> None:
        self.status = max(self.status, message.status)
        if isinstance(message.content, str):
            say(message.content)
        else:
            report(*message.content)

    def _answers(self) -> Generator[tuple[InputItem, Iterable[Piece]], None, None]:
        """Each input with its pieces. A picture combines all inputs, so it uses no workers."""
        formatter, items = self.formatter, self.job.inputs.items()
        if self.output.is_picture or not self.job.workers.are_others:
            yield from ((item, formatter.pieces(item)) for item in items)
            return
        from lrgen.parsing.parallel.mapping import NOT_YET
        from lrgen.parsing.parallel.transport import WorkSpec

        sent: deque[InputItem] = deque()

        def sending() -> Iterator[InputItem]:
            for item in without_blocking(items, NOT_YET) if self.job.inputs.may_block else items:
                if item is not NOT_YET:
                    sent.append(item)
                yield item

        work = WorkSpec(formatter.gathered, formatter.failure, self.parser.grammar)
        with self.job.workers.doing(work, sending()) as answers:
            for pieces in answers:
                item = sent.popleft()
                yield item, formatter.pieces(item) if pieces is None else pieces


def _check_heads(grammar: Grammar, form: str) -> None:
    """Warn or refuse if dependencies are asked for and the grammar declares none."""
    if form not in ("dependency", "conllu"):
        return
    features = grammar.features
    if isinstance(features, Gramme) and features.links:
        return
    if features and form == "dependency":
        message = "--format dependency shows the links of DLINK, and this grammar declares none"
        hint = "--format phrase shows the phrases, and --format conllu hangs each word on a head"
        raise UsageError.of("no-links", message, hint=hint)
    message = "the grammar has no DLINK, so every link is dep or punct"
    if not isinstance(features, Gramme) and not any(rule.head for rule in grammar.rules):
        message += ", and each phrase is headed by its first daughter"
    note("no-links", message)
