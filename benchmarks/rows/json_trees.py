"""The contenders on JSON. Their trees differ in shape, so they agree on a count of each kind."""

from __future__ import annotations

import ctypes
import hashlib
import json
import random
import re
import subprocess
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import lrgen
from benchmarks.measure import Job
from benchmarks.model import ROOT

PEERS = ROOT / "benchmarks" / "peers"
KINDS = ("object", "array", "member", "string", "number")


def records(count: int) -> str:
    rng = random.Random(1)
    return json.dumps(
        [
            {
                "id": n,
                "name": f"user {n}",
                "score": rng.random() * 100,
                "ok": n % 2 == 0,
                "tags": ["a", "bb", "ccc"],
                "pos": {"x": n, "y": None},
            }
            for n in range(count)
        ]
    )


def census(names: Iterable[str]) -> list[int]:
    found = Counter("member" if name == "pair" else name.lower() for name in names)
    return [found[kind] for kind in KINDS]


def digest(value: object) -> str:
    return hashlib.sha256(repr(value).encode()).hexdigest()[:16]


def symbols(tree: lrgen.Tree) -> list[str]:
    return [node.symbol for node in tree.walk()]


def manual_actions() -> Any:
    """The action table of docs/recipes/values.md."""
    page, names = (ROOT / "docs/recipes/values.md").read_text("utf-8"), {"values": lrgen.values}
    exec(re.findall(r"^JSON = \{.*?^\}", page, re.DOTALL | re.MULTILINE)[0], names)
    return names["JSON"]


def our_tree(text: str, strategy: str = "auto", backend: str = "native") -> Job:
    parser = lrgen.Parser(lrgen.load_grammar("json"), strategy, backend)
    parser.parse("[]")
    return Job(parser.parse, [text], lambda tree: census(symbols(tree)))


def our_values(text: str) -> Job:
    parser = lrgen.Parser(lrgen.load_grammar("json"), backend="native", actions=manual_actions())
    return Job(parser.parse, [text], digest)


def our_threads(text: str, threads: int, parses: int) -> Job:
    job, pool = our_tree(text), ThreadPoolExecutor(threads)

    def share(text: str) -> Any:
        for _ in range(parses // threads):
            tree = job.run(text)
        return tree

    return Job(
        lambda text: list(pool.map(share, [text] * threads)),
        [text],
        lambda trees: {tuple(census(symbols(tree))) for tree in trees},
    )


def loads_values(text: str) -> Job:
    return Job(json.loads, [text], digest)


def loads_tree(text: str) -> Job:
    def names(value: object) -> Iterator[str]:
        kinds = {dict: "object", list: "array", str: "string", int: "number", float: "number"}
        yield kinds.get(type(value), "constant")
        if isinstance(value, dict):
            yield from ("member", "string") * len(value)
            value = list(value.values())
        for part in value if isinstance(value, list) else ():
            yield from names(part)

    return Job(json.loads, [text], lambda value: census(names(value)))


def _lark(rust: bool, **options: Any) -> Any:
    import lark

    if rust:
        import lark_rust

        options["_plugins"] = lark_rust.plugins
    grammar = (PEERS / "json.lark").read_text("utf-8")
    return lark.Lark(grammar, parser="lalr", lexer="basic", maybe_placeholders=False, **options)


def lark_tree(text: str, rust: bool = False) -> Job:
    def names(tree: Any) -> Iterator[str]:
        for node in tree.iter_subtrees():
            name = str(getattr(node.data, "value", node.data))
            yield from (name, "string") if name == "member" else (name,)

    return Job(_lark(rust).parse, [text], lambda tree: census(names(tree)))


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
    return Job(_lark(True, transformer=transformer).parse, [text], digest)


def zgram_values(text: str) -> Job:
    import zgram

    zgram.configure(cache=False)
    parser = zgram.compile((PEERS / "json.peg").read_text("utf-8"))
    return Job(parser.parse_ast, [text], digest)


def _cursor_types(tree: Any) -> list[str]:
    cursor, types = tree.walk(), []
    while True:
        types.append(cursor.node.type)
        if not cursor.goto_first_child():
            while not cursor.goto_next_sibling():
                if not cursor.goto_parent():
                    return types


def tree_sitter_tree(text: str) -> Job:
    import tree_sitter
    import tree_sitter_json

    parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_json.language()))
    return Job(parser.parse, [text.encode()], lambda tree: census(_cursor_types(tree)))


def parglare_tree(text: str) -> Job:
    import parglare

    def names(tree: Any) -> Iterator[str]:
        todo = [tree]
        while todo:
            yield (node := todo.pop()).symbol.name
            todo += node.children if node.is_nonterm() else ()

    grammar = parglare.Grammar.from_string((PEERS / "json.pg").read_text("utf-8"))
    parser = parglare.Parser(grammar, build_tree=True)
    return Job(parser.parse, [text], lambda tree: census(names(tree)))


def bison_tree(text: str) -> Job:
    with tempfile.TemporaryDirectory() as folder:
        for command in (
            ["bison", "-d", "-o", "parser.c", str(PEERS / "json.y")],
            ["flex", "-Cf", "-8", "-o", "lexer.c", str(PEERS / "json.l")],
            ["cc", "-O2", "-shared", "-fPIC", "-fvisibility=hidden", "parser.c", "lexer.c"],
        ):
            subprocess.run(command, cwd=folder, check=True)
        library = ctypes.CDLL(f"{folder}/a.out")
    return Job(
        lambda data: library.parse(data, len(data)),
        [text.encode()],
        lambda root: [library.count(root, kind) for kind in range(len(KINDS))],
    )
