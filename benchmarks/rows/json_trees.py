"""Trees of JSON. In each race lrgen has a grammar that gives the very nodes of the peer's tree."""

from __future__ import annotations

import ctypes
import json
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import lrgen
from benchmarks.measure import (
    Job,
)
from benchmarks.model import ROOT, Claim, Row
from benchmarks.rows.visiting import by_children, by_walk, in_lark, visit

PEERS = ROOT / "benchmarks" / "peers"
BISON_KINDS = 6
AS_TREE_SITTER = r"""%skip /[ \t\r\n]+/
%inline value
document : value ;
value : object | array | string | NUMBER | "true" | "false" | "null" ;
object : "{" (pair % ",")* "}" ;
pair : string ":" value ;
array : "[" (value % ",")* "]" ;
string : '"' (CONTENT | ESCAPE)* '"' ;
CONTENT = /[^"\\\n]+/ ;
ESCAPE = /\\["\\\/bfnrtu]/ ;
"""
PLAIN_RULES = """
value : object | array | STRING | NUMBER | "true" | "false" | "null" ;
object : "{" "}" | "{" members "}" ;
members : member | members "," member ;
member : STRING ":" value ;
array : "[" "]" | "[" values "]" ;
values : value | values "," value ;
"""
STRING = r'/"[^"\\]*(\\.[^"\\]*)*"/'
NUMBER = r"/-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?/"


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


def sample(quick: bool) -> tuple[str, str]:
    """The text of all the rows on JSON, and its name."""
    text = records(100 if quick else 7200)
    return text, f"{len(text) / 1e6:.2g} MB JSON"


def _grammar(peer: str) -> lrgen.Grammar:
    if peer == "Lark":
        return lrgen.load_grammar(PEERS / "json.lark")
    bundled = (ROOT / "grammars" / "json.lrg").read_text("utf-8")
    texts = {
        "": bundled,
        "Bison": f"%inline value\n%drop-punctuation\n{bundled}",
        "tree-sitter": f"{AS_TREE_SITTER}NUMBER = {NUMBER} ;",
        "parglare": f"%skip /\\s+/\n{PLAIN_RULES}STRING = {STRING} ; NUMBER = {NUMBER} ;",
    }
    return lrgen.Grammar.from_string(texts[peer])


def _unvisited(parse: Callable[[Any], Any], text: object, names: Callable[[Any], list[str]]) -> Job:
    return Job(parse, [text], bool, nodes=lambda tree: len(names(tree)))


def our_tree(text: str, peer: str = "", strategy: str = "auto", backend: str = "native") -> Job:
    parser = lrgen.Parser(_grammar(peer), strategy, backend)
    parser.parse("[]")
    if peer == "Bison":  # the root stays, though its rule is inlined
        return _unvisited(parser.parse, text, lambda tree: by_walk(tree)[1:])
    return _unvisited(parser.parse, text, by_walk)


def lark_parser(rust: bool, **options: Any) -> Any:
    import lark

    if rust:
        import lark_rust

        options["_plugins"] = lark_rust.plugins
    grammar = (PEERS / "json.lark").read_text("utf-8")
    return lark.Lark(grammar, parser="lalr", lexer="basic", maybe_placeholders=False, **options)


def lark_tree(text: str, rust: bool = False) -> Job:
    return _unvisited(lark_parser(rust).parse, text, in_lark)


def by_cursor(tree: Any) -> list[str]:
    cursor, types = tree.walk(), []
    while True:
        types.append(cursor.node.type)
        if not cursor.goto_first_child():
            while not cursor.goto_next_sibling():
                if not cursor.goto_parent():
                    return types


def their_children(tree: Any) -> list[str]:
    names, todo = [], [tree.root_node]
    while todo:
        node = todo.pop()
        names.append(node.type)
        if node.child_count:
            todo += node.children
    return names


def tree_sitter_tree(text: str) -> Job:
    import tree_sitter
    import tree_sitter_json

    parser = tree_sitter.Parser(tree_sitter.Language(tree_sitter_json.language()))
    return _unvisited(parser.parse, text.encode(), by_cursor)


def in_parglare(root: Any) -> list[str]:
    names, todo = [], [root]
    while todo:
        names.append((node := todo.pop()).symbol.name)
        if node.is_nonterm():
            todo += node.children
    return names


def parglare_tree(text: str) -> Job:
    import parglare

    rules = f"{PLAIN_RULES}terminals\nSTRING: {STRING};\nNUMBER: {NUMBER};"
    parser = parglare.Parser(parglare.Grammar.from_string(rules), build_tree=True)
    return _unvisited(parser.parse, text, in_parglare)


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
        bool,
        nodes=lambda root: sum(library.count(root, kind) for kind in range(BISON_KINDS)),
    )


def rows(quick: bool) -> Iterator[Row]:
    text, title = sample(quick)
    ours, tree_sitter = partial(our_tree, text), partial(tree_sitter_tree, text)
    like_it, needs = partial(ours, "tree-sitter"), ("tree_sitter", "tree_sitter_json")
    for how, names, theirs in (
        ("walk", by_walk, by_cursor),
        ("children", by_children, their_children),
    ):
        headline = f"{title} to a tree, every node visited" * (how == "children")
        yield Row(
            f"visit-{how}",
            "objects",
            {
                "lrgen": partial(visit, like_it, names),
                "tree-sitter": partial(visit, tree_sitter, theirs),
            },
            [Claim(f"JSON tree by `{how}`", "tree-sitter", headline=headline)],
            needs,
        )
    yield Row(
        "visit-lark",
        "objects",
        {
            "lrgen": partial(visit, partial(ours, "Lark"), by_walk),
            "python": partial(visit, partial(ours, "Lark", backend="python"), by_walk),
            "lark-rust": partial(visit, partial(lark_tree, text, True), in_lark),
            "Lark": partial(visit, partial(lark_tree, text), in_lark),
        },
        [
            Claim("JSON tree", "lark-rust"),
            Claim("JSON tree", "Lark"),
            Claim("JSON tree, Python backend", "Lark", "python"),
        ],
        ("lark", "lark_rust"),
        rounds=3,
    )
    yield Row(
        "visit-parglare",
        "objects",
        {
            "lrgen": partial(visit, partial(ours, "parglare"), by_walk),
            "parglare": partial(visit, partial(parglare_tree, text), in_parglare),
        },
        [Claim("JSON tree", "parglare")],
        ("parglare",),
        once=("parglare",),
    )
    yield Row(
        "native-bison",
        "native",
        {"lrgen": partial(ours, "Bison"), "Flex, Bison": partial(bison_tree, text)},
        [Claim("JSON tree", "Flex, Bison")],
        programs=("flex", "bison", "cc"),
        rounds=9,
    )
    contenders = {"lrgen": like_it, "tree-sitter": tree_sitter}
    yield Row(
        "native-tree-sitter", "native", contenders, [Claim("JSON tree", "tree-sitter")], needs
    )
    yield Row(
        "strategies",
        "options",
        {name: partial(ours, "", name.lower()) for name in ("LR", "GLR", "shift-first")},
        [Claim(f"JSON by {name}", "LR", name) for name in ("GLR", "shift-first")],
        rounds=9,
    )
