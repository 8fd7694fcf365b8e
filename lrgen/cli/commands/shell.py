"""`lrgen shell`.

A line that starts with `#` is a comment. The history and unsaved edits are kept in your state
folder, which on Linux is `~/.local/state/lrgen`. A bundled grammar is never overwritten.
"""

from __future__ import annotations

import sys

import click

from lrgen.cli.help import CommandWithSections
from lrgen.cli.options import as_text, backend_option, lexer_options, limit_options, reading_options


@click.command(cls=CommandWithSections)
@click.argument("grammars", metavar="[GRAMMAR]...", nargs=-1)
@reading_options()
@lexer_options()
@click.option("--start", metavar="NAME", type=as_text, help="Start from this rule.")
@click.option("--tagged", is_flag=True, help="Read sentences as word/TERMINAL pairs.")
@click.option(
    "--ignore-precedence", is_flag=True, help="Keep the trees that precedence would remove."
)
@backend_option()
@limit_options("file_size", "nesting", "states", "dfa_states", "forest_nodes")
def shell(
    grammars: tuple[str, ...],
    syntax: str | None,
    encoding: str | None,
    lexer: str | None,
    overrides: str | None,
    start: str | None,
    tagged: bool,
    ignore_precedence: bool,
    backend: str | None,
) -> None:
    """Parse sentences and edit the rules at an interactive prompt.

    Type a sentence, or 'help' for the commands. If standard input is not a terminal, it is read as
    a script, and the exit status tells whether a command failed.

    \b
    Examples:
      lrgen shell pp-attachment
      lrgen shell calc --ignore-precedence
    """
    from lrgen.cli.workbench.analysis import SentenceOptions
    from lrgen.cli.workbench.loop import run_shell
    from lrgen.cli.workbench.session import Session
    from lrgen.cli.workbench.workspace import LoadOptions
    from lrgen.readers.lexer_files import LexerFiles

    load_options = LoadOptions(syntax, encoding, start, LexerFiles(lexer, overrides))
    session = Session(load_options, SentenceOptions(tagged, ignore_precedence, backend))
    sys.exit(run_shell(session, grammars))
