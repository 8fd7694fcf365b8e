"""`lrgen.lark` against Lark, on the grammars and inputs of eight projects that use Lark.

The folder holds checkouts, named as their repositories are. Each parser has its project's options
and post-lexer, but no transformer. Every input must give the same tree and positions, or error.
"""

from __future__ import annotations

import ast
import os
import runpy
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.measure import (
    Job,
    digest,
)
from benchmarks.model import CORPUS, Claim, Row

VARIABLE = "LRGEN_LARK_PROJECTS"
CHECKOUTS = Path(os.environ.get(VARIABLE, CORPUS / "lark-projects")).resolve()
_PLACE = ("line", "column", "start_pos", "end_line", "end_column", "end_pos")


def flattened(value: object) -> list[object]:
    """All that a tree holds, in preorder. `==` on trees leaves out positions and classes."""
    import lark

    found: list[object] = []
    todo = [value]
    while todo:
        if isinstance(node := todo.pop(), lark.Tree):
            meta = sorted(vars(node.meta).items())
            found.append((type(node), repr(node.data), len(node.children), meta))
            todo += reversed(node.children)
        elif isinstance(node, lark.Token):
            found.append((node.type, node.value, str(node), *(getattr(node, n) for n in _PLACE)))
        else:
            found.append(node)
    return found


def _files(pattern: str) -> Callable[[Path], Iterator[str]]:
    return lambda root: (p.read_text("utf-8", "replace") for p in sorted(root.rglob(pattern)))


def _requirements(root: Path) -> Iterator[str]:
    """The strings in the tests that look like requirements."""
    for source in _files("test_*.py")(root / "tests"):
        for node in ast.walk(ast.parse(source)):
            text = node.value if isinstance(node, ast.Constant) else None
            if isinstance(text, str) and text[:1].isalpha() and {*"=<>;@["} & {*text}:
                yield from [text] * ("\n" not in text)


def _stepwise(parser: Any, text: str) -> object:
    """Token by token, with a change of type on the way."""
    session = parser.parse_interactive(text)
    for token in session.iter_parse():
        if token.type == "UNQUOTED_STRING" and session.parser_state.value_stack[-1:] == ["SYMBOL"]:
            token.type = "UNQUOTED_STRING_VALUE"
    return session.resume_parse()


def _by_keyword(parser: Any, text: str) -> object:
    return parser.parse(text, start="problem" if "(problem" in text.lower() else "domain")


class Project(NamedTuple):
    grammar: str
    inputs: Callable[[Path], Iterator[str]]
    options: dict[str, Any]
    postlex: str = ""
    """A file and a class in it."""
    parse: Callable[[Any, str], object] = lambda parser, text: parser.parse(text)

    def parser(self, kind: Any, root: Path) -> Callable[[str], object]:
        file, _, name = self.postlex.partition(":")
        postlex = runpy.run_path(str(root / file))[name]() if file else None
        parser = kind.open(str(root / self.grammar), postlex=postlex, **self.options)
        return lambda text: self.parse(parser, text)


_LALR, _POSITIONS = {"parser": "lalr"}, {"propagate_positions": True}
PROJECTS = {
    "python-hcl2": Project(
        "hcl2/hcl2.lark", _files("*.tf"), _LALR | _POSITIONS, "hcl2/postlexer.py:PostLexer"
    ),
    "godot-gdscript-toolkit": Project(
        "gdtoolkit/parser/gdscript.lark",
        _files("*.gd"),
        _LALR | _POSITIONS | {"maybe_placeholders": False, "regex": True},
        "gdtoolkit/parser/gdscript_indenter.py:GDScriptIndenter",
    ),
    "mappyfile": Project("mappyfile/mapfile.lark", _files("*.map"), _LALR, parse=_stepwise),
    "pddl": Project(
        "pddl/parser/grammar.lark",
        _files("*.pddl"),
        _LALR | {"start": ["domain", "problem"]},
        parse=_by_keyword,
    ),
    "poetry-core": Project("src/poetry/core/version/grammars/pep508.lark", _requirements, _LALR),
    "vyper": Project(
        "vyper/ast/grammar.lark",
        _files("*.vy"),
        _LALR | {"start": "module"},
        "vyper/ast/grammar.py:PythonIndenter",
    ),
    "rosidl": Project(
        "rosidl_parser/rosidl_parser/grammar.lark",
        _files("*.idl"),
        {"start": "specification", "maybe_placeholders": False},
    ),
    "blark": Project("blark/iec.lark", _files("*.st"), _POSITIONS | {"start": "iec_source"}),
}


def parsing(module: str, name: str, size: int) -> Job:
    """An even sample of the project's inputs, of about `size` characters."""
    import lark

    project, root = PROJECTS[name], CHECKOUTS / name
    texts = [text for text in dict.fromkeys(project.inputs(root)) if len(text) <= size]
    texts = texts[:: sum(map(len, texts)) // size + 1]
    parse = project.parser(import_module(module).Lark, root)

    def run(text: str) -> object:
        try:
            return parse(text)
        except lark.UnexpectedInput as error:
            return type(error), error.line, error.column, error.pos_in_stream
        except lark.LarkError as error:
            return type(error), str(error)

    run(texts[0])
    return Job(
        run,
        texts,
        lambda result: digest(flattened(result)),
        nodes=lambda result: len(flattened(result)) if isinstance(result, lark.Tree) else 0,
    )


def rows(quick: bool) -> Iterator[Row]:
    size = 2000 if quick else 150_000
    for name, project in PROJECTS.items():
        peer = "Lark" if project.options.get("parser") == "lalr" else "Lark's Earley"
        yield Row(
            name,
            "projects",
            {
                "lrgen": partial(parsing, "lrgen.lark", name, size),
                peer: partial(parsing, "lark", name, size),
            },
            [Claim(name, peer)],
            ("lark", *["regex"] * ("regex" in project.options), CHECKOUTS / name),
            rounds=3,
            variable=VARIABLE,
        )
