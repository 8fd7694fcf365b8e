"""TOML to values against `tomllib`, and a typed tree against Python actions."""

from __future__ import annotations

import random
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
from benchmarks.json_peers import digest
from benchmarks.measure import Job
from benchmarks.model import ROOT, Claim, Row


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
    return Job(runpy.run_path(str(ROOT / "examples" / "toml_values.py"))["loads"], [text], digest)


def tomllib_values(text: str) -> Job:
    return Job(tomllib.loads, [text], digest)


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


def value_rows(quick: bool) -> Iterator[Row]:
    text = packages(20 if quick else 2000)
    yield Row(
        "toml",
        f"{len(text) / 1e3:.0f} kB of TOML to Python values, by `examples/toml_values.py`, with "
        "its checks for keys that are defined twice. The values agree.",
        {"lrgen": partial(our_toml, text), "tomllib": partial(tomllib_values, text)},
        [Claim("TOML to values", "tomllib", 3)],
    )
    yield Row(
        "typed",
        "The same text to the classes of `generate toml --ast`: filled in by the engine, or made "
        "by Python actions that get the children as keywords. The nodes and offsets agree.",
        {
            "lrgen": partial(typed_by_engine, text),
            "Python actions": partial(typed_by_actions, text),
        },
        [Claim("TOML to a typed tree", "Python actions", 3)],
    )
