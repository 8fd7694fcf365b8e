"""The reference for the command line: each command's help, and the docstring of its module."""

import inspect
import re
import textwrap
from collections import Counter
from collections.abc import Iterator

import click

from lrgen.cli import main
from lrgen.cli.help import COMMAND_GROUPS, COMMON, option_sections
from reference.api import links_to
from reference.docstrings import as_markdown, prose, table

_Row = tuple[str, str]
_SHARED_BY = 4
"""A rare option that so many commands have is described once, at the end."""


def contexts() -> Iterator[click.Context]:
    """One for each command that can be run, daily ones first."""
    root = click.Context(main, info_name="lrgen")
    for name in (name for names in COMMAND_GROUPS.values() for name in names):
        command = main.get_command(root, name)
        assert command is not None
        context = click.Context(command, root, name)
        if isinstance(command, click.Group):
            yield from (click.Context(c, context, inner) for inner, c in command.commands.items())
        else:
            yield context


def notes_of(command: click.Command) -> str:
    """What is too long for `--help`, such as the keys of its JSON."""
    return (inspect.getdoc(inspect.getmodule(command.callback)) or "").partition("\n\n")[2]


def entries() -> str:
    commands = list(contexts())
    links = links_to("api.md") | {c.command_path: f"#{_anchor(c)}" for c in commands}
    links["lrgen table --summary"] = links["lrgen table"]
    counts = Counter(
        row
        for context in commands
        for heading, rows in option_sections(context).items()
        for row in rows
        if heading not in (COMMON, "Strategy")
    )
    shared = [row for row, count in counts.items() if count >= _SHARED_BY]
    index = [
        (f"[`{_name(c)}`](#{_anchor(c)})", _text((c.command.help or "").partition("\n")[0]))
        for c in commands
    ]
    return "\n\n".join(
        [
            table(("Command", "Job"), index),
            *(block for context in commands for block in _entry(context, shared, links)),
            "## Shared options",
            _options("Option", shared),
        ]
    )


def _entry(context: click.Context, shared: list[_Row], links: dict[str, str]) -> Iterator[str]:
    command = context.command
    about, _, examples = inspect.cleandoc(command.help or "").partition("\n\n\b\nExamples:\n")
    yield f"## {_name(context)}"
    yield f"`{context.command_path} {' '.join(command.collect_usage_pieces(context))}`"
    yield from map(_text, about.split("\n\n"))
    yield f"```bash\n{textwrap.dedent(examples)}\n```"
    sections = option_sections(context)
    for heading, rows in sections.items():
        if own := [row for row in rows if row not in shared and row[0] != "--help"]:
            yield _options(heading, own)
    if flags := [row[0].split()[0] for rows in sections.values() for row in rows if row in shared]:
        listed = ", ".join(f"`{flag}`" for flag in flags)
        yield f"It also takes these [shared options](#shared-options): {listed}."
    yield as_markdown(notes_of(command), links)


def _name(context: click.Context) -> str:
    return context.command_path.removeprefix("lrgen ")


def _anchor(context: click.Context) -> str:
    return _name(context).replace(" ", "-")


def _options(heading: str, rows: list[_Row]) -> str:
    return table((heading, "Meaning"), [(f"`{flag}`", _text(about)) for flag, about in rows])


def _text(about: str) -> str:
    """Help is plain text, in which options and quoted commands are code."""
    code = r"(?<!\w)'([^']+)'(?!\w)|(?<![\w-])(--[a-z][\w-]*|-o\b)"
    return prose(re.sub(code, lambda found: f"`{found[1] or found[2]}`", about), {})
