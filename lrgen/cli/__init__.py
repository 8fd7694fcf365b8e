"""The command line. Its commands are in `commands/`."""

from __future__ import annotations

import gc
from functools import partial
from importlib import import_module
from typing import Any

import click

from lrgen import __version__, native
from lrgen.cli.console import guarded, prepare_streams
from lrgen.cli.help import COMMAND_GROUPS

COMMANDS = tuple(sorted(name for names in COMMAND_GROUPS.values() for name in names))

_OBJECTS_PER_COLLECTION = 200_000
"""Grammars and tables are many small, long-lived objects, so frequent collection is wasted."""


class _Commands(click.Group):
    """Loads a command only when it is asked for, and turns every failure into a message."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = import_module(f"lrgen.cli.commands.{cmd_name}")
        command: click.Command = getattr(module, cmd_name)
        if ctx.resilient_parsing:  # a shell asks for completions
            from lrgen.cli.commands.completion import complete_names

            complete_names(command)
        return command

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """List each command with its whole first line, which click would cut short."""
        width = max(map(len, COMMANDS))
        for heading, names in COMMAND_GROUPS.items():
            helps = {name: getattr(self.get_command(ctx, name), "help", "") for name in names}
            rows = [(name.ljust(width), text.partition("\n")[0]) for name, text in helps.items()]
            with formatter.section(heading):
                formatter.write_dl(rows)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        prepare_streams()
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        return super().main(*args, **kwargs)

    def make_context(self, *args: Any, **kwargs: Any) -> click.Context:
        """`--help` and `--version` print here."""
        return guarded(partial(super().make_context, *args, **kwargs))

    def invoke(self, ctx: click.Context) -> None:
        guarded(partial(super().invoke, ctx))


_BACKEND = f"python backend: {native.MISSING}" if native.MISSING else "native backend"
_SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}


@click.group("lrgen", cls=_Commands, context_settings=_SETTINGS)
@click.version_option(__version__, message=f"lrgen %(version)s ({_BACKEND.replace('%', '%%')})")
def main() -> None:
    """Parse text by a grammar, explain its conflicts, and generate parsers.

    Most commands take a GRAMMAR: a grammar file, a saved table, or a name that 'lrgen grammars'
    lists. 'lrgen COMMAND --help' has each one's options and examples. The exit status is 0 for
    success, 1 for a rejected input or a failed check, and 2 for a bad grammar, file or call.

    \b
    Examples:
      lrgen parse calc --text "1 + 2 * 3"
      lrgen conflicts pp-attachment
      lrgen play
    """
