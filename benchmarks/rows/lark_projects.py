"""`lrgen.lark` against Lark, on the grammars and inputs of eight projects that use Lark.

python -m benchmarks.lark_projects FOLDER [--only NAME ...] [--size CHARACTERS] [--rounds N]

FOLDER holds checkouts, named as their repositories are. Each parser has its project's options and
post-lexer, but no transformer. Every input must give the same tree and positions, or error.
"""

from __future__ import annotations

import argparse
import ast
import runpy
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import lark

import lrgen.lark

LEAST, LEAST_MEAN = 1.5, 5
_PLACE = ("line", "column", "start_pos", "end_line", "end_column", "end_pos")


def flattened(value: object) -> list[object]:
    """All that a tree holds, in preorder. `==` on trees leaves out positions and classes."""
    found: list[object] = []
    todo = [value]
    while todo:
        if isinstance(node := todo.pop(), lark.Tree):
            found.append((type(node), repr(node.data), len(node.children), {**vars(node.meta)}))
            todo += reversed(node.children)
        elif isinstance(node, lark.Token):
            found.append((node.type, node.value, str(node), *(getattr(node, n) for n in _PLACE)))
        else:
            found.append(node)
    return found


def outcome(parse: Callable[[Any], object], text: object) -> object:
    try:
        return flattened(parse(text))
    except lark.UnexpectedInput as error:
        return type(error), error.line, error.column, error.pos_in_stream
    except lark.LarkError as error:
        return type(error), str(error)


def _files(pattern: str) -> Callable[[Path], Iterator[str]]:
    return lambda root: (p.read_text("utf-8", "replace") for p in sorted(root.rglob(pattern)))


def _requirements(root: Path) -> Iterator[str]:
    """The strings in the tests that look like requirements."""
    for source in _files("test_*.py")(root / "tests"):
        for node in ast.walk(ast.parse(source)):
            text = node.value if isinstance(node, ast.Constant) else None
            if isinstance(text, str) and text[:1].isalpha() and {*"=<>;@["} & {*text}:
                yield from [text] * ("\n" not in text)


def _stepwise(parser: lark.Lark, text: str) -> object:
    """Token by token, with a change of type on the way."""
    session = parser.parse_interactive(text)
    for token in session.iter_parse():
        if token.type == "UNQUOTED_STRING" and session.parser_state.value_stack[-1:] == ["SYMBOL"]:
            token.type = "UNQUOTED_STRING_VALUE"
    return session.resume_parse()


def _by_keyword(parser: lark.Lark, text: str) -> object:
    return parser.parse(text, start="problem" if "(problem" in text.lower() else "domain")


class Project(NamedTuple):
    grammar: str
    inputs: Callable[[Path], Iterator[str]]
    options: dict[str, Any]
    postlex: str = ""
    """A file and a class in it."""
    parse: Callable[[lark.Lark, str], object] = lambda parser, text: parser.parse(text)

    def parser(self, kind: type[lark.Lark], root: Path) -> Callable[[str], object]:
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


def _seconds(parse: Callable[[str], object], texts: list[str]) -> float:
    start = time.process_time()
    for text in texts:
        with suppress(lark.LarkError):
            parse(text)
    return time.process_time() - start


def speed_ratio(name: str, root: Path, size: int | None, rounds: int) -> float:
    project = PROJECTS[name]
    texts = list(dict.fromkeys(project.inputs(root)))
    if size:  # an even sample
        texts = [text for text in texts if len(text) <= size] or texts[:1]
        texts = texts[:: sum(map(len, texts)) // size + 1]
    theirs, ours = (project.parser(kind, root) for kind in (lark.Lark, lrgen.lark.Lark))
    refused = 0
    for text in texts:
        if (expected := outcome(theirs, text)) != outcome(ours, text):
            sys.exit(f"{name}: the results differ on {text[:200]!r}")
        refused += not isinstance(expected, list)
    times = [(_seconds(theirs, texts), _seconds(ours, texts)) for _ in range(rounds)]
    slow, quick = map(min, zip(*times, strict=True))
    print(f"{name}: {len(texts)} inputs agree, {refused} of them on an error")
    print(f"  Lark {slow:.3f} s, lrgen {quick:.3f} s: {slow / quick:.1f} times", flush=True)
    return slow / quick


def main() -> int:
    parser = argparse.ArgumentParser("python -m benchmarks.lark_projects", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", choices=PROJECTS, default=list(PROJECTS))
    parser.add_argument("--size", type=int, help="take about this many characters of each project")
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    roots = {name: options.folder / name for name in options.only}
    if missing := [str(root) for root in roots.values() if not root.is_dir()]:
        parser.error(f"no checkout at {', '.join(missing)}")
    ratios = [speed_ratio(name, root, options.size, options.rounds) for name, root in roots.items()]
    least, mean = min(ratios), statistics.geometric_mean(ratios)
    print(f"least {least:.1f} (target {LEAST}), geometric mean {mean:.1f} (target {LEAST_MEAN})")
    return int(least < LEAST or mean < LEAST_MEAN)


if __name__ == "__main__":
    sys.exit(main())
