"""`lrgen train`."""

from __future__ import annotations

import click

from lrgen.base.diagnostics import plural, printable
from lrgen.base.io.text import read_source
from lrgen.cli.commands.train_pcfg import pcfg
from lrgen.cli.commands.train_phases import train_phases
from lrgen.cli.console import say
from lrgen.cli.encoding import encoding_option
from lrgen.cli.options import limit_options
from lrgen.cli.output import Output
from lrgen.resolvers.attachment import AttachmentModel, read_cases


@click.group()
def train() -> None:
    """Learn a model from a corpus.

    \b
    Examples:
      lrgen train attachment training.txt -o model.json
    """


train.add_command(pcfg)


@train.command()
@click.argument("files", nargs=-1, required=True)
@click.option("-o", "--output", "path", metavar="FILE", required=True, help="The model to write.")
@encoding_option()
@limit_options("file_size")
def attachment(files: tuple[str, ...], path: str, encoding: str | None) -> None:
    """Learn where prepositional phrases attach, for --resolver.

    Each line of FILES is an optional id, then: verb noun preposition object V|N.

    \b
    Examples:
      lrgen train attachment training.txt -o model.json
      lrgen parse pp-attachment --resolver model.json --text "I saw a man with a telescope"
    """
    Output.choose(["json"], "json", path, files)
    cases = [case for name in files for case in read_cases(read_source(name, encoding))]
    AttachmentModel.train(cases).save(path)
    say(printable(f"learnt from {plural(len(cases), 'case')}; wrote {path}"))


train.add_command(train_phases)
