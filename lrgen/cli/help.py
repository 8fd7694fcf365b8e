"""The layout of `--help`: what is used daily comes first, and the rest under headings."""

from __future__ import annotations

import re

import click

from lrgen.base.limits import UNITS, flag_of

COMMAND_GROUPS = {
    "Everyday commands": ("parse", "check", "conflicts", "play", "generate", "grammars"),
    "Look inside a parser": ("tokens", "table", "trace", "compare"),
    "Develop a grammar": ("test", "diff", "shell"),
    "Natural language": ("analyze", "train", "score", "phases"),
    "Set up": ("completion",),
}

_RANGE = r"  \[(\d+<=)?x[<>]=\d+\]$"
"""click's note on a number, such as `[x>=1]`. An error tells it to those who need it."""

COMMON = "Common options"
_FIRST = ("--text", "--lines")
_LAST = ("--format", "--output", "--help")
"""A command's own options stand between these, in the order in which it declares them."""
_HEADINGS = {
    "Strategy": ("--strategy", "--resolver", "--filter", "--every-tokenisation", "--pipeline"),
    "Grammar": ("--start", "--method", "--ignore-precedence", "--syntax", "--lexer", "--overrides"),
    "Weights": ("--k-best", "--probability", "--best-first"),
    "Other kinds of input": ("--tokenised", "--tagged", "--analysed", "--lattice"),
    "Speed and size": (
        "--jobs",
        "--scheduler",
        "--stream",
        "--item",
        "--stats",
        "--backend",
        "--no-cache",
    ),
    "Encoding and limits": (
        "--encoding",
        "--budget",
        "--timeout",
        "--memory",
        *map(flag_of, UNITS),
    ),
}


def option_sections(context: click.Context) -> dict[str, list[tuple[str, str]]]:
    """By heading, how each of a command's options is written and what it does."""
    rows = {
        max(option.opts, key=len): (row[0], re.sub(_RANGE, "", row[1]))
        for option in context.command.get_params(context)
        if isinstance(option, click.Option) and (row := option.get_help_record(context))
    }
    placed = {*_FIRST, *_LAST}.union(*_HEADINGS.values())
    own = [flag for flag in rows if flag not in placed]
    layout = {COMMON: (*_FIRST, *own, *_LAST), **_HEADINGS}
    return {
        heading: found
        for heading, flags in layout.items()
        if (found := [rows[flag] for flag in flags if flag in rows])
    }


class CommandWithSections(click.Command):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections = option_sections(ctx)
        for heading, rows in sections.items():
            with formatter.section(heading if len(sections) > 1 else "Options"):
                # Padding keeps the descriptions in one column, from section to section.
                formatter.write_dl([(f"{flag:22}", about) for flag, about in rows], col_max=22)
