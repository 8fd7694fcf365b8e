"""`lrgen parse`.

An input that cannot be read is reported in its place, and the rest go on. With `--lines`, each
indented tree is headed by `# FILE:LINE`. From depth 40, `[+20]` stands for 20 levels of
indentation.

`--count` prints `0` for a rejected input, `inf` for infinitely many trees, and `error` for an input
that cannot be read or exceeds a limit. With `--recover`, an input with errors still counts as 0,
and the exit status is 1. `--all` prints 10 of infinitely many trees. More trees than `--max-trees`
are an error for `--all`, but not for `--limit`.

Formats:
    text: An indented tree.
    sexpr, antlr: One line a tree, as an S-expression or as ANTLR prints it.
    json: One line for each input; with `--stream`, for each item.
    latex: Trees for LaTeX's `forest` package.
    dot: A picture in Graphviz's language.
    phrase, long, dependency: Heads, spans, features and links, in brackets or as a picture.
    conllu: Dependencies in CoNLL-U.

JSON keys:
    input, line: The input's name and first line.
    strategy, accepted: The strategy that ran, and whether the input parsed.
    count: The number of trees, `"inf"`, or null if the input cannot be read or exceeds a limit.
    trees: Absent with `--count`. A node has `symbol`, `rule`, `start`, `end` and `children`. A
        token has `symbol`, `text`, `start`, `end`, `line` and `column`.
    error: A diagnostic as in `lrgen check`. A syntax error also has `offset` and `expected`.
    errors: With `--recover`, the list of all syntax errors.
    stats: With `--stats`: `backend`, `tokens`, and the counts of `Result.stats`.
    inside, log_inside: With `--probability`, the sum over all trees, and its logarithm. Each tree
        gains `probability` and `log_probability`, as with `--k-best`. A figure that is not finite
        is null.

With a feature grammar, a node also has:
    features: An object. Tokens have it too.
    rule_id: The rule's id, or its number as a string.
    head: The index of the child with the head word, or null.
    links: For each child, its link or null.
"""

from __future__ import annotations

import sys
from typing import Any

import click

from lrgen.base.errors import UsageError
from lrgen.cli.help import CommandWithSections
from lrgen.cli.job import Job
from lrgen.cli.options import (
    analysed_option,
    grammar_options,
    input_options,
    output_options,
    worker_options,
)
from lrgen.cli.output import VIEWS, Output
from lrgen.cli.results import ResultWriter
from lrgen.cli.selection import TreeSelection

FORMATS = ("text", "sexpr", "antlr", *VIEWS, "conllu", "json", "latex", "dot")
_NO_NUMBERS = {"latex": "LaTeX", "conllu": "CoNLL-U"}


@click.command(cls=CommandWithSections)
@grammar_options
@input_options()
@click.option("--count", is_flag=True, help="Print the number of trees of each input.")
@click.option("--all", "every", is_flag=True, help="Print every tree; in a picture, the forest.")
@click.option("--limit", type=click.IntRange(1), metavar="N", help="Print the first N trees.")
@click.option("--nth", type=click.IntRange(1), metavar="N", help="Print the N-th tree, from 1.")
@click.option(
    "--forest",
    is_flag=True,
    help="Draw all the trees as one forest, with their common parts shared.",
)
@analysed_option()
@click.option(
    "--every-tokenisation",
    is_flag=True,
    help="Under GLR or a chart, try every way to cut the text into tokens.",
)
@click.option(
    "--recover", is_flag=True, help="Report every syntax error, and print a repaired tree."
)
@click.option(
    "--filter",
    type=click.Choice(["none", "lc", "la", "lc-la"]),
    help="Parse by chart, with left-corner (lc) or look-ahead (la) filters: "
    "none, lc, la or lc-la.  [default: by the grammar]",
    metavar="NAME",
)
@click.option("--best-first", is_flag=True, help="Search for the most probable tree alone.")
@click.option("--lattice", is_flag=True, help="Read each input as a word lattice in JSON.")
@click.option(
    "--k-best", type=click.IntRange(1), metavar="N", help="Print the N most probable trees."
)
@click.option("--probability", is_flag=True, help="Print the probabilities of trees and inputs.")
@click.option(
    "--stats", is_flag=True, help="Report the steps that each parse took, on standard error."
)
@click.option("--stream", is_flag=True, help="Print each item of a top-level list as it is read.")
@click.option("--item", metavar="RULE", help="The rule of the items, if --stream cannot tell.")
@worker_options()
@output_options(FORMATS)
def parse(
    count: bool,
    every: bool,
    limit: int | None,
    nth: int | None,
    forest: bool,
    stats: bool,
    k_best: int | None,
    probability: bool,
    stream: bool,
    item: str | None,
    asked_format: str | None,
    path: str | None,
    **options: Any,
) -> None:
    """Parse inputs, and print, count or draw their trees.

    Each of FILES and each --text is one input. With neither, standard input is read. If an input
    has several trees, the preferred one is printed: with weights, the most probable.

    \b
    Examples:
      lrgen parse calc --text "1 + 2 * 3"
      lrgen parse json --text "[1 2, [3,]" --recover
      lrgen parse json --text "[1, [2], 3]" --stream --format sexpr
      lrgen parse pp-attachment --text "I saw a man in the park" --all --format sexpr
      lrgen parse pp-attachment --text "I saw a man in the park" --forest -o forest.svg
      lrgen parse english --text "He loves Mary." --format dependency
      lrgen parse pp-attachment sentences.txt --lines --count --jobs auto
    """
    job = Job(**options)
    output = Output.choose(FORMATS, asked_format, path, job.reads)
    flags = {
        "--count": count,
        "--nth": nth,
        "--forest": forest,
        "--limit": limit,
        "--k-best": k_best,
    }
    if stream:
        flags |= {"--all": every, "--stats": stats, "--probability": probability}
        sys.exit(_stream(job, item, output, flags))
    if item is not None:
        raise UsageError.of("bad-argument", "--item is for --stream")
    given = [flag for flag, value in flags.items() if value]
    if every and (count or nth or k_best):
        given.append("--all")
    if job.best_first and (every or given):
        given = ["--best-first", *given, "--all"]
    if count and probability and output.format != "json":
        given.append("--probability")
    if len(given) > 1:
        raise UsageError.of("bad-argument", f"{given[0]} does not go with {given[1]}")
    unfit = "a picture" if output.is_picture else _NO_NUMBERS.get(output.format)
    if count and unfit:
        raise UsageError.of("bad-argument", f"--count prints numbers, not {unfit}")
    if forest and output.view:
        message = f"--forest does not go with --format {output.view}"
        raise UsageError.of("bad-argument", message, hint="--all draws each tree")
    if forest and not output.is_picture:
        hint = "add -o forest.svg or --format dot; --all prints every tree"
        raise UsageError.of("bad-argument", "--forest draws a picture", hint=hint)
    wanted = TreeSelection(count, every or forest, limit, nth, stats, k_best, probability)
    sys.exit(ResultWriter(job, wanted, output).write())


def _stream(job: Job, item: str | None, output: Output, flags: dict[str, int | None]) -> int:
    from lrgen.cli.streaming import StreamWriter

    others = {"--lines": job.lines, "--lattice": job.lattice, "--jobs": job.workers.are_others}
    for flag, value in (flags | others | {"an image": output.is_image}).items():
        if value:
            raise UsageError.of("bad-argument", f"--stream does not go with {flag}")
    return StreamWriter(job, item, output).write()
