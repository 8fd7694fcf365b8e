"""The command line. Each command is the function of its name in the module of its name."""

from __future__ import annotations

import gc
from importlib import import_module
from typing import Any

import click

from lrgen import __version__, native
from lrgen.cli.console import guarded, prepare_streams

COMMANDS = (
    "analyze",
    "check",
    "compare",
    "conflicts",
    "diff",
    "generate",
    "grammars",
    "parse",
    "phases",
    "score",
    "shell",
    "table",
    "test",
    "trace",
    "train",
)

_OBJECTS_PER_COLLECTION = 200_000
"""Grammars and tables are many small objects that live to the end: collecting often is waste."""


class _Commands(click.Group):
    """Loads a command only when it is asked for, and turns every failure into a message."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        command: click.Command = getattr(import_module(f"lrgen.cli.{cmd_name}"), cmd_name)
        return command

    def main(self, *args: Any, **kwargs: Any) -> Any:
        prepare_streams()
        gc.set_threshold(_OBJECTS_PER_COLLECTION)
        return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> None:
        with guarded():
            super().invoke(ctx)


_BACKEND = f"python backend: {native.MISSING}" if native.MISSING else "native backend"


@click.group("lrgen", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message=f"lrgen %(version)s ({_BACKEND.replace('%', '%%')})")
def main() -> None:
    """Build LR tables, explain their conflicts, and parse by LR, GLR or shift-first.

    GRAMMAR is a grammar file, a saved table, or a name that 'lrgen grammars' lists. The exit
    status is 0 for success, 1 for a rejected input or a failed check, and 2 for a bad grammar,
    file or call.

    \b
    Examples:
      lrgen table pp-attachment
      lrgen conflicts pp-attachment
      lrgen parse calc --text "1 + 2 * 3"
    """
