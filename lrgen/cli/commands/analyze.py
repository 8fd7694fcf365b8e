"""`lrgen analyze`.

`sexpr` gives Penn brackets, one line a sentence.

JSON keys, on one line for each sentence:
    symbol, rule, start, end, children: The tree, as in `lrgen parse`. A token has `symbol`, `text`,
        `start`, `end`, `line` and `column`.
"""

from __future__ import annotations

import json
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import chain

import click

from lrgen.base.diagnostics import Source
from lrgen.base.io.files import STDIN, check_size
from lrgen.base.io.text import every_line, read_blocks
from lrgen.base.limits import in_force
from lrgen.cli.help import CommandWithSections
from lrgen.cli.options import (
    backend_option,
    encoding_option,
    limit_options,
    output_options,
    text_option,
)
from lrgen.cli.output import Output
from lrgen.lexing.word_lattice import WordLattice, read_lattice
from lrgen.nlp.finisher.analyzer import Analyzer
from lrgen.nlp.treebank import penn_brackets
from lrgen.render.tree.text import tree_as_json, tree_lines
from lrgen.trees.tree import Tree

_FORMATS = ("text", "sexpr", "json")


@click.command(cls=CommandWithSections)
@click.argument("model")
@click.argument("files", nargs=-1)
@text_option("Analyze")
@click.option(
    "--tokenised",
    is_flag=True,
    help="Read a sentence a line, with blanks between its tokens, and give one tree for each.",
)
@click.option("--tagged", is_flag=True, help="As --tokenised, with word/TAG pairs. The tags stay.")
@click.option(
    "--lattice",
    is_flag=True,
    help="Read a word lattice in JSON, or one on each line, and give one tree for each.",
)
@click.option(
    "--units", metavar="FILE", help="A file of multi-word units, such as: VP take <NP> into account"
)
@click.option(
    "--pipeline",
    is_flag=True,
    help="Fix sentence ends, tokens and tags before parsing, as a baseline.",
)
@encoding_option()
@limit_options("file_size")
@backend_option()
@output_options(_FORMATS)
def analyze(
    model: str,
    files: tuple[str, ...],
    texts: tuple[str, ...],
    tokenised: bool,
    tagged: bool,
    lattice: bool,
    units: str | None,
    pipeline: bool,
    encoding: str | None,
    backend: str | None,
    asked_format: str | None,
    path: str | None,
) -> None:
    """Find and parse the sentences of running text, by a model.

    MODEL is from 'lrgen train pcfg'. The text is FILES, --text, or standard input. The parser
    settles sentence ends, token splits, tags and units, so the text needs no punctuation.
    With --tokenised, --tagged or --lattice, it finishes the work of an outside analyser.

    \b
    Examples:
      lrgen train pcfg trees.mrg -o model.json
      lrgen analyze model.json --format sexpr --text "the dog barks the cat sleeps"
    """
    output = Output.choose(_FORMATS, asked_format, path, [model, *files, units or model])
    analyzer = Analyzer(
        model, units=units, pipeline=pipeline, backend=backend, tokenised=tokenised, tagged=tagged
    )
    files = files or (() if texts else ("-",))
    inputs: Iterable[WordLattice | _NamedText]
    if lattice:
        lines = chain(
            (Source("<text>", text).lines() for text in texts),
            (every_line(name, encoding) for name in files),
        )
        inputs = (found for each in lines for found in _lattices(iter(each)))
    else:
        read = (_NamedText(STDIN if f == "-" else f, read_blocks(f, encoding)) for f in files)
        inputs = chain((_NamedText("<text>", [text]) for text in texts), read)
    trees = (tree for given in inputs for tree in analyzer.analyze(given))
    output.write(_shown(trees, output.format))


@dataclass
class _NamedText:
    """Like an open file, it has a name for messages."""

    name: str
    blocks: Iterable[str]

    def __iter__(self) -> Iterator[str]:
        return iter(self.blocks)


def _lattices(lines: Iterator[Source]) -> Iterator[WordLattice]:
    """A lattice a line if the first line is a whole JSON value, and otherwise one in all."""
    if (first := next((line for line in lines if line.text.strip()), None)) is None:
        return
    try:
        json.loads(first.text)
    except (ValueError, RecursionError):
        texts, size = [], 0
        for line in chain([first], lines):
            texts.append(line.text)
            check_size(size := size + len(line.text) + 1, first.name, in_force())
        yield read_lattice(replace(first, text="\n".join(texts)))
        return
    for line in chain([first], lines):
        if line.text.strip():
            yield read_lattice(replace(line, name=f"{line.name}, line {line.first_line}"))


def _shown(trees: Iterable[Tree], form: str) -> Iterator[str]:
    """JSON is one object a line, so that it streams."""
    for tree in trees:
        if form == "text":
            yield "\n".join(tree_lines(tree)) + "\n\n"
        else:
            yield (tree_as_json if form == "json" else penn_brackets)(tree) + "\n"
        sys.stdout.flush()
