"""Which of our modules a generated Python parser holds, found by following imports."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from lrgen.codegen.recipe import PACKAGE

_LEFT_OUT = re.compile(
    r"""lrgen\.(
        (cli|conflicts|compare|nlp\.features|render|parsing\.loading|readers)(\..*)?
        | lr\.(methods\.(ielr|lalr|lr0|lr1)|store\.(check|reader|writer)|graph)
        | grammar\.(graph|lint)
        | (lexing|runtime)\.engine
    )""",
    re.VERBOSE,
)


def is_left_out(module: str) -> bool:
    """Whether parsing on the Python backend, by a finished table, can do without it."""
    return bool(_LEFT_OUT.fullmatch(module))


def sources_from(roots: Iterable[str]) -> dict[str, str | None]:
    """The source of each module that the roots lead to, or None for one that is left out."""
    sources: dict[str, str | None] = {"lrgen": ""}
    todo = list(roots)
    while todo:
        if (name := todo.pop()) in sources or (path := _path_of(name)) is None:
            continue
        todo.append(name.rpartition(".")[0])
        sources[name] = source = None if is_left_out(name) else path.read_text("utf-8")
        todo += _imports(source or "")
    return dict(sorted(sources.items()))


def _path_of(name: str) -> Path | None:
    """Names are compared exactly: some file systems would take `Tree` for `tree`."""
    package, *parts = name.split(".")
    if package != "lrgen" or name != name.lower():
        return None
    base = PACKAGE.joinpath(*parts)
    return next(filter(Path.is_file, (base / "__init__.py", base.with_suffix(".py"))), None)


@cache
def _imports(source: str) -> tuple[str, ...]:
    """All that may be a module, wherever it is imported."""
    names: list[str] = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names += (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module:
            names += (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
    return tuple(names)
