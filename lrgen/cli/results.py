"""What `lrgen parse` writes for each input: which trees, in which form, with which notes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from lrgen.cli.console import BAD_CALL, REJECTED, note, report, say
from lrgen.cli.job import Job
from lrgen.cli.output import Output
from lrgen.diagnostics import Source, printable
from lrgen.errors import Error, FileError, LimitError, UsageError
from lrgen.grammar.gramme import Gramme
from lrgen.grammar.model import Grammar
from lrgen.lexing.word_lattice import read_lattice
from lrgen.parser import CHART_STRATEGIES, Result
from lrgen.render.conllu import conllu_lines
from lrgen.render.feature_text import dependency_lines, long_lines, phrase_lines
from lrgen.render.probability import probability_as_json, probability_text
from lrgen.render.text import count_in_words, error_as_json, exact_count, shorten, to_json
from lrgen.render.tree_text import tree_as_json, tree_lines
from lrgen.trees.forest import Forest
from lrgen.trees.tree import Tree

ENDLESS_SAMPLE = 10
"""How many of infinitely many trees `--all` prints."""
FARTHEST_ENDLESS = 1000
"""The largest `--nth` on an infinite forest, where finding a tree takes time for all before it."""
MOST_IN_A_FILE = 100_000
"""A file is written whole, so `--all` cannot stream into one."""

_LINES: dict[str, Callable[[Tree], Iterator[str]]] = {
    "text": tree_lines,
    "phrase": phrase_lines,
    "long": long_lines,
    "dependency": dependency_lines,
}


@dataclass(frozen=True)
class Wanted:
    count: bool
    every: bool
    limit: int | None
    nth: int | None
    stats: bool
    k_best: int | None
    probability: bool


class Results:
    def __init__(self, job: Job, wanted: Wanted, output: Output) -> None:
        self.job, self.wanted, self.output = job, wanted, output
        self.parser, self.inputs = job.parser_and_inputs()
        self.status = 0

    def write(self) -> int:
        """Parse every input and write the results. Returns the exit status."""
        wanted, strategy = self.wanted, self.parser.strategy
        several = (
            wanted.count
            or wanted.every
            or wanted.limit
            or wanted.nth
            or wanted.k_best
            or wanted.probability
        )
        if several and strategy in ("lr", "shift-first") and self.parser.table.has_conflicts:
            note("one-tree", f"{strategy} finds one tree at most; --strategy glr finds them all")
        if not wanted.count:
            _check_heads(self.parser.grammar, self.output.view or self.output.format)
        if self.output.is_picture:
            from lrgen.render.tree_dot import trees_dot

            if source := trees_dot(self.drawings(), self.output.view):
                self.output.write([source])
        else:
            writers = {"json": self.as_json, "conllu": self.as_conllu}
            chunks = writers.get(self.output.format, self.as_text)()
            if self.output.path:  # when nothing parses, the old file stays
                text = "".join(chunks)
                if text or not self.status:
                    self.output.write([text])
            else:
                self.output.write(chunks)
        return self.status

    def results(self) -> Iterator[tuple[Source, Result]]:
        for source in self.inputs:
            try:
                result = self.parser.run(read_lattice(source) if self.job.lattice else source)
            except FileError as problem:  # a bad lattice does not stop the others
                self.complain(problem)
                continue
            report(*result.warnings)
            for error in result.errors:
                report(*error.diagnostics)
                self.status = max(self.status, REJECTED)
            yield source, result
            if self.wanted.stats and self.output.format != "json":
                figures = (f"{key}={value}" for key, value in self.stats(result).items())
                say(f"{self.job.name_of(source)}: strategy={result.strategy} {' '.join(figures)}")

    def complain(self, error: Error) -> None:
        report(*error.diagnostics)
        self.status = BAD_CALL

    def inside(self, result: Result) -> float | None:
        """The logarithm, if it is asked for. Best-first search has not seen the other trees."""
        if not self.wanted.probability or self.job.best_first:
            return None
        try:
            return result.forest.log_inside() if result.forest and not result.errors else -math.inf
        except UsageError as error:
            self.complain(error)
            return None

    def stats(self, result: Result) -> dict[str, object]:
        work = result.stats.figures(chart=result.strategy in CHART_STRATEGIES)
        return {"backend": self.parser.backend, "tokens": result.tokens, **work}

    def trees(self, source: Source, forest: Forest) -> Iterator[tuple[int, Tree]]:
        """The trees asked for, lazily, each with its number."""
        if self.wanted.k_best:
            yield from enumerate(forest.k_best(self.wanted.k_best), 1)
            return
        wanted, total = self.wanted, forest.count()
        has = f"{self.job.name_of(source)} has {_trees(forest)}"
        try:
            numbers = self.numbers(total, has)
        except Error as error:
            self.complain(error)
            return
        for number in numbers:
            yield number, forest[number - 1]
        if wanted.nth or numbers[-1] == total or self.output.format == "json":
            return
        if wanted.every or wanted.limit:
            note("ambiguous", f"{has}; stopped after {numbers[-1]:,} (see --limit)")
        elif self.parser.grammar.log_weights or self.job.lattice:
            note("ambiguous", f"{has}; this is the most probable (see --k-best and --count)")
        else:
            note("ambiguous", f"{has}; this is the preferred one (see --all, --nth and --count)")

    def numbers(self, total: int | float, has: str) -> range:
        wanted = self.wanted
        if wanted.nth:
            if wanted.nth > total:
                raise UsageError.of("no-such-tree", f"{has}, so there is no tree {wanted.nth}")
            if total == math.inf and wanted.nth > FARTHEST_ENDLESS:
                message = f"{has}, of which --nth reaches the first {FARTHEST_ENDLESS:,}"
                raise LimitError.of("tree-limit", message)
            return range(wanted.nth, wanted.nth + 1)
        if wanted.limit or not wanted.every:
            return range(1, int(min(total, wanted.limit or 1)) + 1)
        last = total if isinstance(total, int) else ENDLESS_SAMPLE
        if self.output.path and last > MOST_IN_A_FILE:
            message = f"{has}, which passes the limit of {MOST_IN_A_FILE:,} for a file"
            raise LimitError.of("tree-limit", message, hint="use --limit, or standard output")
        return range(1, last + 1)

    def caption(
        self, name: str, number: int, forest: Forest, tree: Tree, inside: float | None
    ) -> str:
        parts = [name] * (len(self.inputs) > 1)
        wanted = self.wanted
        if (wanted.every or wanted.limit or wanted.nth or wanted.k_best) and forest.count() > 1:
            parts.append(f"tree {number} of {count_in_words(forest.count())}")
        if figures := self.figures(tree, inside):
            parts.append("probability " + ", inside ".join(figures))
        return ": ".join(parts)

    def figures(self, tree: Tree, inside: float | None) -> list[str]:
        logs = (tree.log_probability, inside) if self.wanted.probability else ()
        return [probability_text(log) for log in logs if log is not None]

    def as_text(self) -> Iterator[str]:
        gap = ""
        for source, result in self.results():
            if self.wanted.count:
                yield _count(result) + "\n"
            elif result.forest:
                inside = self.inside(result)
                for number, tree in self.trees(source, result.forest):
                    if self.output.format == "sexpr":
                        yield "\t".join([*self.figures(tree, inside), tree.sexpr()]) + "\n"
                        continue
                    caption = self.caption(
                        self.job.name_of(source), number, result.forest, tree, inside
                    )
                    if self.output.format == "latex":
                        yield gap + f"% {printable(caption)}\n" * bool(caption)
                        yield tree.latex() + "\n"
                    else:
                        yield f"{gap}# {caption}\n" * bool(caption)
                        yield from (line + "\n" for line in _LINES[self.output.format](tree))
                    gap = "\n"

    def as_conllu(self) -> Iterator[str]:
        """A sentence's id is the number of its input, and of its tree if several are asked for."""
        wanted, gramme, lemma = self.wanted, self.parser.grammar.features, "BASE"
        if isinstance(gramme, Gramme) and gramme.search_key is not None:
            lemma = gramme.valued[gramme.search_key]
        is_numbered = wanted.every or wanted.limit or wanted.nth or wanted.k_best
        places = {id(source): place for place, source in enumerate(self.inputs, 1)}
        for source, result in self.results():
            inside = self.inside(result)
            for number, tree in self.trees(source, result.forest) if result.forest else ():
                name = str(places[id(source)]) + f"-{number}" * bool(is_numbered)
                lines = list(conllu_lines(tree, name, lemma))
                if not lines:
                    note("no-words", f"{self.job.name_of(source)} has no word, so it is left out")
                    continue
                figures = zip(("probability", "inside"), self.figures(tree, inside), strict=False)
                lines[2:2] = (f"# {key} = {figure}" for key, figure in figures)
                yield from (line + "\n" for line in lines)

    def as_json(self) -> Iterator[str]:
        """An object on a line for each input."""
        for source, result in self.results():
            head: dict[str, object] = {
                "input": source.name,
                "line": source.first_line,
                "strategy": result.strategy,
                "accepted": result.error is None,
            }
            if result.error:
                head["error"] = error_as_json(result.error)
            if self.job.recover:
                head["errors"] = list(map(error_as_json, result.errors))
            if self.wanted.stats:
                head["stats"] = self.stats(result)
            if self.wanted.probability:
                head |= probability_as_json("inside", self.inside(result))
            total = _count(result)
            line = f'{to_json(head)[:-1]}, "count": {to_json(total) if total == "inf" else total}'
            if self.wanted.count:
                yield line + "}\n"
                continue
            yield line + ', "trees": ['
            trees = self.trees(source, result.forest) if result.forest else ()
            for index, (_, tree) in enumerate(trees):
                written = tree_as_json(tree)
                if self.wanted.probability or self.wanted.k_best:
                    figures = to_json(probability_as_json("probability", tree.log_probability))
                    written = f"{figures[:-1]}, {written[1:]}"
                yield ", " * (index > 0) + written
            yield "]}\n"

    def drawings(self) -> Iterator[tuple[str, Tree | Forest]]:
        for source, result in self.results():
            name, forest = shorten(self.job.name_of(source), 40), result.forest
            if forest and self.wanted.every and not (self.wanted.limit or self.output.view):
                yield f"{name}: " * (len(self.inputs) > 1) + _trees(forest), forest
            elif forest:
                inside = self.inside(result)
                for number, tree in self.trees(source, forest):
                    yield self.caption(name, number, forest, tree, inside), tree


def _check_heads(grammar: Grammar, form: str) -> None:
    """Say so where dependencies would look as if the grammar had stated them."""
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


def _count(result: Result) -> str:
    """A mended tree is no reading of the input."""
    return exact_count(result.forest.count() if result.forest and not result.errors else 0)


def _trees(forest: Forest) -> str:
    return "1 tree" if forest.count() == 1 else f"{count_in_words(forest.count())} trees"
