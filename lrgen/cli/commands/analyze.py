"""`lrgen analyze`."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Iterator
from itertools import chain

import click

from lrgen.base.io.text import read_blocks
from lrgen.cli.options import (
    backend_option,
    encoding_option,
    limit_options,
    output_options,
    text_option,
)
from lrgen.cli.output import Output
from lrgen.nlp.finisher.analyzer import Analyzer
from lrgen.nlp.treebank import penn_brackets
from lrgen.render.tree.text import tree_as_json, tree_lines
from lrgen.trees.tree import Tree

_FORMATS = ("text", "sexpr", "json")


@click.command()
@click.argument("model")
@click.argument("files", nargs=-1)
@text_option("Analyze")
@click.option("--tokenised", is_flag=True, help="Read a sentence a line, tokens between blanks.")
@click.option("--units", metavar="FILE", help="Multi-word units, as: VP take <NP> into account")
@click.option("--pipeline", is_flag=True, help="Commit to each stage's best guess: the baseline.")
@encoding_option()
@limit_options("file_size")
@backend_option()
@output_options(_FORMATS)
def analyze(
    model: str,
    files: tuple[str, ...],
    texts: tuple[str, ...],
    tokenised: bool,
    units: str | None,
    pipeline: bool,
    encoding: str | None,
    backend: str | None,
    asked_format: str | None,
    path: str | None,
) -> None:
    """Parse running text into a tree a sentence.

    MODEL is from 'lrgen train pcfg'. The text is FILES, --text, or standard input. The parser
    settles sentence ends, token splits, tags and units, so the text needs no punctuation.

    \b
    Examples:
      lrgen train pcfg trees.mrg -o model.json
      lrgen analyze model.json --format sexpr --text "the dog barks the cat sleeps"
    """
    output = Output.choose(_FORMATS, asked_format, path, [model, *files, units or model])
    analyzer = Analyzer(model, units=units, pipeline=pipeline, backend=backend, tokenised=tokenised)
    blocks = (read_blocks(name, encoding) for name in files or (() if texts else ("-",)))
    trees = (tree for text in chain(texts, blocks) for tree in analyzer.analyze(text))
    output.write(_shown(trees, output.format))


def _shown(trees: Iterable[Tree], form: str) -> Iterator[str]:
    """JSON is one object a line, so that it streams."""
    for tree in trees:
        if form == "text":
            yield "\n".join(tree_lines(tree)) + "\n\n"
        else:
            yield (tree_as_json if form == "json" else penn_brackets)(tree) + "\n"
        sys.stdout.flush()
