"""`lrgen play`."""

from __future__ import annotations

from typing import Any

import click

from lrgen.base.errors import UsageError
from lrgen.base.limits import in_force
from lrgen.cli.console import say
from lrgen.cli.help import CommandWithSections
from lrgen.cli.options import as_text, building_options, strategy_option
from lrgen.parsing.options import STRATEGIES
from lrgen.play.settings import DEFAULT_MEGABYTES, DEFAULT_SECONDS, PlaySettings


@click.command(cls=CommandWithSections)
@click.argument("grammar", required=False)
@click.argument("file", required=False)
@building_options()
@click.option("--text", type=as_text, metavar="TEXT", help="Start with this input, not FILE.")
@click.option("--lines", is_flag=True, help="Parse only the line that the cursor is in.")
@click.option("--tagged", is_flag=True, help="Read the input as word/TERMINAL pairs.")
@strategy_option(STRATEGIES)
@click.option(
    "--resolver",
    "resolvers",
    multiple=True,
    metavar="NAME|FILE",
    help="Start with this resolver, and offer it in the page. If repeated, they are asked in turn.",
)
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    metavar="N",
    help="The port on 127.0.0.1.  [default: any free one]",
)
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option(
    "--timeout",
    type=click.IntRange(1, 86_400),
    default=DEFAULT_SECONDS,
    metavar="SECONDS",
    help=f"Stop work that takes longer.  [default: {DEFAULT_SECONDS}]",
)
@click.option(
    "--memory",
    type=click.IntRange(128, 2**24),
    default=DEFAULT_MEGABYTES,
    metavar="MB",
    help=f"Stop work that needs more memory.  [default: {DEFAULT_MEGABYTES}]",
)
def play(
    grammar: str | None,
    file: str | None,
    text: str | None,
    resolvers: tuple[str, ...],
    port: int,
    no_browser: bool,
    **options: Any,
) -> None:
    """Edit a grammar in a browser, and see the parse as you type.

    The page is served to this machine only, until Ctrl-C. It reads GRAMMAR, what that imports, and
    the input FILE. It writes GRAMMAR or FILE only when you save.

    \b
    Examples:
      lrgen play
      lrgen play lua
      lrgen play pp-attachment --text "I saw a man in the park" --no-browser
    """
    from lrgen.play.launch import open_playground, serve

    if file is not None and text is not None:
        raise UsageError.of("bad-argument", "the input is either FILE or --text")
    if "ask" in resolvers:
        raise UsageError.of("bad-argument", "--resolver ask needs a terminal, not a page")
    settings = PlaySettings(
        given_syntax=options["syntax"],
        lexer=options["lexer"],
        overrides=options["overrides"],
        resolvers=resolvers,
        encoding=options["encoding"],
        backend=options["backend"],
        limits=in_force(),
        seconds=options["timeout"],
        megabytes=options["memory"],
    )
    names = ("syntax", "start", "method", "ignore_precedence", "strategy", "tagged", "lines")
    chosen = {name: options[name] for name in names if options[name]}
    with open_playground(settings, grammar, file, text, chosen, port) as server:
        click.echo(server.address)
        say("The playground is at that address. Ctrl-C stops it.")
        serve(server, opens_browser=not no_browser)
