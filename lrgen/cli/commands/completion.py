"""`lrgen completion`, and the completion of grammar names and file names.

Start-up file:
    ~/.bashrc: Add `eval "$(lrgen completion bash)"`, for bash 4.4 or later.
    ~/.zshrc: Add `eval "$(lrgen completion zsh)"`, after `compinit`.
    ~/.config/fish/config.fish: Add `lrgen completion fish | source`.
"""

from __future__ import annotations

import glob
import os

import click
from click.shell_completion import CompletionItem, get_completion_class

from lrgen.cli.help import CommandWithSections
from lrgen.readers.bundled import bundled_grammars
from lrgen.resolvers.chain import NAMED

_GRAMMARS = ("grammar", "grammars", "old", "new", "name")


@click.command(cls=CommandWithSections)
@click.argument("shell", type=click.Choice(("bash", "zsh", "fish")))
@click.pass_context
def completion(context: click.Context, shell: str) -> None:
    """Print the script that makes a shell complete lrgen's commands.

    Load it from the shell's start-up file: in bash, with eval "$(lrgen completion bash)".

    \b
    Examples:
      lrgen completion bash
      lrgen completion fish
    """
    script = get_completion_class(shell)
    assert script is not None
    click.echo(script(context.find_root().command, {}, "lrgen", "_LRGEN_COMPLETE").source())


class _NameOrFile(click.types.StringParamType):
    def __init__(self, names: list[str]) -> None:
        self._names = names

    def shell_complete(
        self, ctx: click.Context, param: click.Parameter, incomplete: str
    ) -> list[CompletionItem]:
        """A shell completes file names only if we offer nothing, so add them to our names."""
        names = [name for name in self._names if name.startswith(incomplete)]
        if not names:
            return [CompletionItem(incomplete, type="file")]
        paths = sorted(glob.glob(glob.escape(incomplete) + "*"))
        return [CompletionItem(n + os.sep * os.path.isdir(n)) for n in dict.fromkeys(names + paths)]


def complete_names(command: click.Command) -> None:
    """Make string parameters complete as files or grammars. click does not complete them."""
    for inner in command.commands.values() if isinstance(command, click.Group) else ():
        complete_names(inner)
    for parameter in command.params:
        if parameter.type is not click.STRING:
            continue
        if parameter.name == "resolvers":
            parameter.type = _NameOrFile(list(NAMED))
        elif isinstance(parameter, click.Argument):
            is_grammar = parameter.name in _GRAMMARS
            parameter.type = _NameOrFile(list(bundled_grammars()) if is_grammar else [])
        elif "FILE" in (parameter.metavar or ""):
            parameter.type = _NameOrFile([])
