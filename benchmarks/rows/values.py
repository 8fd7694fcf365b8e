"""From text to plain Python values, and to a typed tree."""

from __future__ import annotations

import json
import random
import re
import runpy
import subprocess
import sys
import tempfile
import tomllib
from collections.abc import Callable, Iterator
from functools import partial
from importlib import import_module
from typing import Any

import lrgen
from benchmarks.measure import (
    Job,
    digest,
)
from benchmarks.model import ROOT, Claim, Row
from benchmarks.rows.json_trees import PEERS, lark_parser, sample


def manual_actions() -> Any:
    """The action table of docs/recipes/values.md."""
    page, names = (ROOT / "docs/recipes/values.md").read_text("utf-8"), {"values": lrgen.values}
    exec(re.findall(r"^JSON = \{.*?^\}", page, re.DOTALL | re.MULTILINE)[0], names)
    return names["JSON"]


def _values(parse: Callable[[str], object], text: str) -> Job:
    return Job(parse, [text], digest, nodes=_count)


def _count(value: object) -> int:
    """The containers, keys and scalars."""
    if isinstance(value, dict):
        return 1 + len(value) + sum(map(_count, value.values()))
    return 1 + sum(map(_count, value)) if isinstance(value, list) else 1


def our_values(text: str) -> Job:
    parser = lrgen.Parser(lrgen.load_grammar("json"), backend="native", actions=manual_actions())
    return _values(parser.parse, text)


def loads_values(text: str) -> Job:
    return _values(json.loads, text)


def lark_rust_values(text: str) -> Job:
    import lark

    def to_string(text: str) -> Any:
        return json.loads(text) if "\\" in text else text[1:-1]

    def to_number(text: str) -> float:
        return int(text) if text.lstrip("-").isdigit() else float(text)

    callbacks = {
        "object": dict,
        "array": list,
        "member": lambda _, parts: (to_string(parts[0].value), parts[1]),
        "string": lambda _, parts: to_string(parts[0].value),
        "number": lambda _, parts: to_number(parts[0].value),
        "true": lambda _, parts: True,
        "false": lambda _, parts: False,
        "null": lambda _, parts: None,
    }
    transformer = type("Values", (lark.Transformer,), callbacks)()
    return _values(lark_parser(True, transformer=transformer).parse, text)


def zgram_values(text: str) -> Job:
    import zgram

    zgram.configure(cache=False)
    parser = zgram.compile((PEERS / "json.peg").read_text("utf-8"))
    return _values(parser.parse_ast, text)


def packages(count: int) -> str:
    rng = random.Random(1)
    return "".join(
        f'[[package]]\nname = "package-{n}"  # number {n}\nversion = "1.{n % 30}.0"\n'
        f"size = {rng.randrange(10**6)}\nscore = {rng.random():.3f}\noptional = false\n"
        f"released = 2024-{n % 12 + 1:02}-17T08:30:00Z\nextras = ['cli', \"docs\", 'tests']\n"
        f'source = {{ kind = "registry", depth = {n % 5} }}\n\n'
        f'[package.metadata]\nrequires.python = ">=3.{n % 14}"\nnote = "one\\ttwo"\n\n'
        for n in range(count)
    )


def our_toml(text: str) -> Job:
    return _values(runpy.run_path(str(ROOT / "examples" / "toml_values.py"))["loads"], text)


def tomllib_values(text: str) -> Job:
    return _values(tomllib.loads, text)


def _typed_module() -> Any:
    with tempfile.TemporaryDirectory() as folder:
        command = ["generate", "toml", "--ast", "-o", f"{folder}/toml_nodes.py"]
        subprocess.run([sys.executable, "-m", "lrgen", *command], check=True, capture_output=True)
        sys.path.append(folder)
        return import_module("toml_nodes")


def _typed_job(nodes: Any, parse: Callable[[str], Any], text: str) -> Job:
    def answer(root: Any) -> str:
        return digest((root, [(node.start, node.end) for node in nodes.walk(root)]))

    return Job(parse, [text], answer)


def typed_by_engine(text: str) -> Job:
    nodes = _typed_module()
    return _typed_job(nodes, nodes.Parser(backend="native").parse, text)


def typed_by_actions(text: str) -> Job:
    nodes = _typed_module()

    def action(kind: Any) -> Callable[..., Any]:
        def build(span: lrgen.Span, **children: Any) -> Any:
            node = kind(**children)
            node.start, node.end, node._source = span.start, span.end, span.source
            return node

        return lrgen.named(lrgen.located(build))

    actions = {name: action(kind) for name, (kind, _) in nodes.Parser._classes.items()}
    del actions["gap"], actions["line_end"]  # they are dropped
    parser = lrgen.Parser(lrgen.load_grammar("toml"), backend="native", actions=actions)
    return _typed_job(nodes, parser.parse, text)


def rows(quick: bool) -> Iterator[Row]:
    text, title = sample(quick)
    work = f"{title} to values"
    yield Row(
        "values",
        "objects",
        {
            "lrgen": partial(our_values, text),
            "`json.loads`": partial(loads_values, text),
            "zgram-py": partial(zgram_values, text),
            "lark-rust": partial(lark_rust_values, text),
        },
        [
            Claim(work, "`json.loads`", headline=f"{title} to Python values"),
            *(Claim("JSON to values", peer) for peer in ("zgram-py", "lark-rust")),
        ],
        ("zgram", "lark", "lark_rust"),
        rounds=9,
    )
    text = packages(20 if quick else 2000)
    title = f"{len(text) / 1e3:.0f} kB TOML"
    yield Row(
        "toml",
        "objects",
        {"lrgen": partial(our_toml, text), "`tomllib`": partial(tomllib_values, text)},
        [Claim(f"{title} to values", "`tomllib`", headline=f"{title} to Python values")],
    )
    yield Row(
        "typed",
        "options",
        {
            "lrgen": partial(typed_by_engine, text),
            "Python actions": partial(typed_by_actions, text),
        },
        [Claim("TOML to typed nodes", "Python actions")],
    )
