"""`--encoding`, and arguments that the locale could not decode."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import Any, TypeVar

import click

from lrgen.base.io.text import decode, use_encoding

Command = TypeVar("Command", bound=Callable[..., Any])

_UNDECODED = re.compile("[\udc80-\udcff]")


def as_text(argument: str) -> str:
    """The `type` of an option whose value is text and not a file's name.

    Python keeps bytes that the locale lacks as surrogates. They are read as a file's would be.
    """
    if not _UNDECODED.search(argument):
        return argument
    return decode(os.fsencode(argument), "<argument>").text


def encoding_option() -> Callable[[Command], Command]:
    """It is in force for every file that the command reads."""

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
