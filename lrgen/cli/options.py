"""The arguments and options that several commands share."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import click

from lrgen.base.diagnostics import listing
from lrgen.base.io.text import decode, use_encoding
from lrgen.base.limits import UNITS, Limits, flag_of, in_force, use_limits
from lrgen.lr.table import METHODS
from lrgen.native import BACKENDS
from lrgen.parsing.options import STRATEGIES
from lrgen.readers import SYNTAXES
from lrgen.resolvers.chain import NAMED

Command = TypeVar("Command", bound=Callable[..., Any])
Decorator = Callable[[Command], Command]
_UNDECODED = re.compile("[\udc80-\udcff]")


def _together(*decorators: Decorator[Any]) -> Decorator[Any]:
    def apply(command: Any) -> Any:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return apply


def _either(choices: Sequence[str]) -> str:
    """A long list of choices reads better in an option's description than beside its name."""
    return listing(choices, "or", most=len(choices))


def grammar_options(command: Command) -> Command:
    """The fields of `Job` that say which grammar, and how to build its table."""
    decorated: Command = _together(click.argument("grammar"), building_options())(command)
    return decorated


def reading_options() -> Callable[[Command], Command]:
    return _together(
        click.option(
            "--syntax",
            type=click.Choice(SYNTAXES),
            metavar="NAME",
            help=f"The grammar's format, if its suffix does not tell: {_either(SYNTAXES)}.",
        ),
        encoding_option(),
    )


def lexer_options() -> Callable[[Command], Command]:
    return _together(
        click.option("--lexer", metavar="FILE", help="A Flex, PLY or ANTLR lexer for the grammar."),
        click.option(
            "--overrides",
            metavar="FILE",
            help="Rules that replace a Flex lexer's.  [default: its name with .overrides]",
        ),
    )


def analysed_option() -> Callable[[Command], Command]:
    return click.option(
        "--analysed",
        is_flag=True,
        help="For .gramme: read an outside analyser's output, as 'word : CAT(...)'.",
    )


def backend_option() -> Callable[[Command], Command]:
    return click.option(
        "--backend",
        type=click.Choice(BACKENDS),
        metavar="NAME",
        help="native for the C++ engine, or python.  [default: native]",
    )


def limit_options(*names: str) -> Callable[[Command], Command]:
    """A `--max-...` option for each named limit. It applies to the whole command."""

    def set_limit(context: click.Context, option: click.Parameter, value: int | None) -> None:
        if value is not None and not context.resilient_parsing:
            name = str(option.name).removeprefix("max_")
            context.with_resource(use_limits(replace(in_force(), **{name: value})))

    return _together(
        *(
            click.option(
                flag_of(name),
                type=int,
                metavar="N",
                callback=set_limit,
                expose_value=False,
                help=f"The most {UNITS[name]}.  [default: {getattr(Limits, name):,}]",
            )
            for name in names
        )
    )


def building_options(method: bool = True) -> Callable[[Command], Command]:
    """How to read a grammar and build its table."""
    choose_method = click.option(
        "--method",
        type=click.Choice(METHODS),
        metavar="NAME",
        help=f"How to build the table: {_either(METHODS)}.  [default: the grammar's or saved "
        "table's own, or lalr]",
    )
    return _together(
        reading_options(),
        lexer_options(),
        click.option("--start", type=as_text, metavar="NAME", help="Start from this rule."),
        *([choose_method] if method else []),
        click.option("--no-cache", is_flag=True, help="Neither read nor write the table cache."),
        click.option(
            "--ignore-precedence",
            is_flag=True,
            help="Keep the conflicts that precedence would settle.",
        ),
        backend_option(),
        limit_options(*UNITS),
    )


def strategy_option(
    choices: Sequence[str], auto: str = "is LR if the table has no conflicts, and else GLR"
) -> Callable[[Command], Command]:
    about = f"How to parse: {_either(choices)}. auto, the default, {auto}."
    kind = click.Choice(choices)
    return click.option("--strategy", type=kind, default="auto", metavar="NAME", help=about)


def text_option(verb: str) -> Callable[[Command], Command]:
    about = f"{verb} this text. May be repeated."
    return click.option("--text", "texts", type=as_text, metavar="TEXT", multiple=True, help=about)


def count_option(flag: str, default: int, about: str) -> Callable[[Command], Command]:
    """An option that takes a positive number."""
    about += f"  [default: {default:,}]"
    return click.option(flag, type=click.IntRange(1), default=default, metavar="N", help=about)


def text_options(verb: str) -> Callable[[Command], Command]:
    """The fields of `Job` that say what the inputs are."""
    return _together(
        click.argument("files", nargs=-1),
        text_option(verb),
        click.option("--lines", is_flag=True, help="Take each non-blank line as an input."),
        click.option("--tagged", is_flag=True, help="Read the input as word/TERMINAL pairs."),
    )


def input_options(strategy: bool = True) -> Callable[[Command], Command]:
    """The fields of `Job` that say what to parse, and how."""
    return _together(
        text_options("Parse"),
        *([strategy_option(STRATEGIES)] if strategy else []),
        click.option(
            "--resolver",
            "resolvers",
            multiple=True,
            metavar="NAME|FILE",
            help=f"Parse by shift-first, and let this decide conflicts: {', '.join(NAMED)}, or a "
            "file with word pairs, operators or a model. If repeated, they are asked in turn.",
        ),
    )


def worker_options() -> Callable[[Command], Command]:
    """The fields of `Job` that choose the worker processes."""

    def read_jobs(_: click.Context, __: click.Parameter, value: str | None) -> int | None:
        if value is None or value == "auto":
            return None if value is None else 0
        if not (value.isascii() and value.isdigit() and len(value) < 10):
            raise click.BadParameter(f"{value!r} is neither a number of processes nor auto")
        return int(value)

    return _together(
        click.option(
            "-j",
            "--jobs",
            metavar="N|auto",
            callback=read_jobs,
            help="Parse in N processes; 0 or auto for one on each core.  [default: 1]",
        ),
        click.option(
            "--scheduler", metavar="ADDRESS", help="Parse on the Dask cluster of this scheduler."
        ),
    )


def output_options(formats: Sequence[str]) -> Callable[[Command], Command]:
    pictures = "; .svg, .png and .pdf are pictures" if "dot" in formats else ""
    return _together(
        click.option(
            "--format",
            "asked_format",
            type=click.Choice(formats),
            metavar="NAME",
            help=f"Print as {_either(formats)}.  [default: {formats[0]}]",
        ),
        click.option(
            "-o",
            "--output",
            "path",
            metavar="FILE",
            help=f"Write to a file. Its suffix gives the format{pictures}.",
        ),
    )


def as_text(argument: str) -> str:
    """The `type` of an option whose value is text and not a file's name.

    Python keeps bytes that the locale lacks as surrogates. They are read as a file's would be.
    """
    if not _UNDECODED.search(argument):
        return argument
    return decode(os.fsencode(argument), "<argument>").text


def encoding_option() -> Callable[[Command], Command]:
    """`--encoding`, which applies to every file that the command reads."""

    def put_in_force(context: click.Context, _: click.Parameter, name: str | None) -> str | None:
        if not context.resilient_parsing:
            context.with_resource(use_encoding(name))
        return name

    return click.option(
        "--encoding",
        metavar="NAME",
        callback=put_in_force,
        is_eager=True,
        help="The encoding of those files that are not UTF-8, such as cp949.",
    )
