"""Docstrings as Markdown.

A line that ends in a colon, with indented lines below it, is a section. `Examples:` holds a
doctest. Any other section is a list of `name: text` entries, and becomes a table.
"""

import re
import textwrap
from collections.abc import Iterable, Iterator, Mapping

_SECTION = re.compile(r"(\S.*):\n((?: {4}.*\n?)+)")
_COLUMNS = {"Args": "Argument", "Attributes": "Attribute"}


def entries_of(body: str) -> Iterator[tuple[list[str], str]]:
    """The names and the text of each entry of a section. Names are separated by commas."""
    for entry in re.split(r"\n(?=\S)", textwrap.dedent(body).strip()):
        names, _, text = " ".join(entry.split()).partition(": ")
        yield re.split(r", (?![^(]*\))", names), text


def names_in(docstring: str, *headings: str) -> list[str]:
    """The names that have an entry in these sections."""
    bodies = (body for heading, body in _SECTION.findall(docstring) if heading in headings)
    return [name for body in bodies for names, _ in entries_of(body) for name in names]


def table(header: tuple[str, str], rows: Iterable[tuple[str, str]]) -> str:
    lines = (header, ("---", "---"), *rows)
    return "\n".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |" for row in lines)


def prose(text: str, links: Mapping[str, str]) -> str:
    """Text in which only code spans are markup. A span that is a key of `links` becomes a link."""

    def convert(found: re.Match[str]) -> str:
        if found[1] is None:
            return "&lt;" if found[0] == "<" else f"\\{found[0]}"
        return f"[{found[0]}]({links[found[1]]})" if found[1] in links else found[0]

    return re.sub(r"`([^`]+)`|[<*\[\\]", convert, " ".join(text.split()))


def as_markdown(docstring: str, links: Mapping[str, str]) -> str:
    return "\n\n".join(_block(paragraph, links) for paragraph in docstring.split("\n\n"))


def _block(paragraph: str, links: Mapping[str, str]) -> str:
    section = _SECTION.fullmatch(paragraph)
    if not section:
        return prose(paragraph, links)
    heading, body = section.groups()
    if heading == "Examples":
        return f"```pycon\n{textwrap.dedent(body)}\n```"
    rows = [
        (", ".join(f"`{name}`" for name in names), prose(text, links))
        for names, text in entries_of(body)
    ]
    return table((_COLUMNS.get(heading, heading), "Meaning"), rows)
