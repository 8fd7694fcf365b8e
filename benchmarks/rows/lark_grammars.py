"""Grammars in Lark's syntax, loaded by both tools: Python's, and one that must direct its lexer."""

from __future__ import annotations

import sysconfig
from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import lrgen
from benchmarks.measure import (
    REFUSED,
    Job,
    digest,
)
from benchmarks.model import Claim, Row
from benchmarks.rows.visiting import by_walk, in_lark, visit

SETTINGS = r"""%ignore /\s+/
start: (NAME "=" (NUM | "\"" CHARS? "\"") ";")*
NAME: /[a-z]+/
NUM: /\d+/
CHARS: /[^"]+/
"""


def library(modules: int | None) -> list[str]:
    paths = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))[:modules]
    return [path.read_text("utf-8") + "\n" for path in paths]


def _nodes(tree: Any, branch: type) -> Iterator[Any]:
    todo = [tree]
    while todo:
        if (node := todo.pop()) is not None:
            yield node
        if isinstance(node, branch):
            todo += reversed(node.children)


def python_grammar() -> lrgen.Grammar:
    spec = find_spec("lark")
    assert spec and spec.origin
    return lrgen.load_grammar(Path(spec.origin).parent / "grammars" / "python.lark")


def _python_job(
    parse: Callable[[str], Any],
    refusal: type[Exception],
    names: Callable[[Any], list[str]],
    modules: int | None,
) -> Job:
    def run(text: str) -> list[str]:
        try:
            return names(parse(text))
        except refusal:
            return []

    def answer(found: list[str]) -> str:
        return digest(" ".join(found)) if found else REFUSED

    parse("pass\n")
    return Job(run, library(modules), answer, nodes=len)


def our_python(modules: int | None) -> Job:
    def names(tree: lrgen.Tree) -> list[str]:
        return [n.symbol if isinstance(n, lrgen.Tree) else n.text for n in tree.walk()]

    parser = lrgen.Parser(python_grammar(), backend="native")
    return _python_job(parser.parse, lrgen.ParseError, names, modules)


def lark_python(modules: int | None) -> Job:
    from lark import Lark, Tree, UnexpectedInput
    from lark.indenter import PythonIndenter

    def names(tree: Any) -> list[str]:
        return [n.data if isinstance(n, Tree) else n.value for n in _nodes(tree, Tree)]

    options = {"parser": "lalr", "postlex": PythonIndenter(), "start": "file_input"}
    parser = Lark.open_from_package("lark", "python.lark", ["grammars"], **options)
    return _python_job(parser.parse, UnexpectedInput, names, modules)


def settings(count: int) -> str:
    """With no quote in it, so that `CHARS` matches from anywhere to the end."""
    return "".join(f"{'abc'[n % 3] * (1 + n % 5)} = {n};\n" for n in range(count))


def our_settings(text: str) -> Job:
    parser = lrgen.Parser(lrgen.Grammar.from_string(SETTINGS, "lark"), backend="native")
    parser.parse("")
    return Job(parser.parse, [text], bool)


def lark_settings(text: str) -> Job:
    import lark

    return Job(lark.Lark(SETTINGS, parser="lalr", lexer="contextual").parse, [text], bool)


def rows(quick: bool) -> Iterator[Row]:
    most = 2 if quick else None
    headline = "Python's standard library to trees, every node visited"
    yield Row(
        "python",
        "objects",
        {"lrgen": partial(our_python, most), "Lark": partial(lark_python, most)},
        [Claim("Python's standard library", "Lark", headline=headline)],
        ("lark",),
        once=("Lark",),
        rounds=3,
    )
    text = settings(100 if quick else 3400)
    yield Row(
        "context",
        "objects",
        {
            "lrgen": partial(visit, partial(our_settings, text), by_walk),
            "Lark": partial(visit, partial(lark_settings, text), in_lark),
        },
        [Claim("Contextual lexing", "Lark")],
        ("lark",),
        rounds=9,
    )
