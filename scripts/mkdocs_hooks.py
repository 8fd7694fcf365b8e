"""Adapts the manual, which is written to be read on a code host too, to MkDocs."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

from reference import expand

_VIZ = Path(__file__).resolve().parents[1] / "viz"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """The pictures lie beside docs/. On the site they are inside it."""
    for path in sorted(_VIZ.rglob("*")):
        if path.suffix in (".svg", ".png"):
            name = path.relative_to(_VIZ.parent).as_posix()
            files.append(File.generated(config, name, abs_src_path=str(path)))
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    pieces = re.split(r"(?ms)(^```.*?^```$)", expand(markdown))
    return "".join(_fence(p) if p.startswith("```") else _prose(p) for p in pieces)


def _prose(text: str) -> str:
    text = re.sub(r"\]\(\.\./((?:\.\./)*viz/)", r"](\1", text)
    return re.sub(r"(?m)^\|.*", _table_row, text)


def _table_row(row: re.Match[str]) -> str:
    """A code host needs bars escaped in a table's code. MkDocs would show the backslash."""
    return re.sub(r"(`+).+?\1", lambda code: code[0].replace(r"\|", "|"), row[0])


def _fence(block: str) -> str:
    """MkDocs wants a title in quotes, and has no `mode`."""

    def title(found: re.Match[str]) -> str:
        return f'{found[1]} title="{"add to " if found[3] else ""}{found[2]}"'

    return re.sub(r"\A(```\S+) title=(\S+)( mode=append)?", title, block)
