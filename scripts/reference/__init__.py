"""Generates the manual's reference from the code. `expand` fills in a page's placeholders."""

import re

from reference import api, commands

_PLACEHOLDER = re.compile(r"^<!-- (api|commands):? ?(.*?) -->$", re.MULTILINE)


def expand(page: str) -> str:
    """`<!-- api: Tree -->` stands for that name, and `<!-- commands -->` for the commands."""

    def generate(found: re.Match[str]) -> str:
        return api.entries(found[2].split()) if found[1] == "api" else commands.entries()

    return _PLACEHOLDER.sub(generate, page)
