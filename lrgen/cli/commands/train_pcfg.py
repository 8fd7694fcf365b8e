"""`lrgen train pcfg`."""

from __future__ import annotations

import click

from lrgen.base.diagnostics import plural, printable
from lrgen.cli.console import say
from lrgen.cli.encoding import encoding_option
from lrgen.cli.options import limit_options
from lrgen.cli.output import Output
from lrgen.nlp.finisher.model import Model
from lrgen.nlp.treebank import read_treebanks, treebank_files


@click.command()
@click.argument("treebanks", nargs=-1, required=True)
@click.option("-o", "--output", "path", metavar="FILE", required=True, help="The model to write.")
@click.option(
    "--min-count",
    type=click.IntRange(1),
    default=1,
    metavar="N",
    help="Drop the rules that are used fewer than N times.  [default: 1]",
)
@encoding_option()
@limit_options("file_size")
def pcfg(treebanks: tuple[str, ...], path: str, min_count: int, encoding: str | None) -> None:
    """Learn rules, tags, words and sentence ends, for 'lrgen analyze'.

    TREEBANKS are files of Penn brackets, or folders of them.

    \b
    Examples:
      lrgen train pcfg trees.mrg -o model.json
    """
    files = list(treebank_files(treebanks))
    Output.choose(["json"], "json", path, files)
    model = Model.train(read_treebanks(files, encoding), min_count)
    model.save(path)
    rules, words = plural(len(model.rules), "rule"), plural(sum(model.words.values()), "word")
    say(printable(f"learnt {rules} from {words}; wrote {path}"))
