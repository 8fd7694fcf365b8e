"""The rows: who races on what, what is timed, and the targets."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks import json_peers as js
from benchmarks import language_peers as lang
from benchmarks import playground, visits
from benchmarks import process_peers as whole
from benchmarks.antlr.speed import rows as antlr_rows
from benchmarks.model import CORPUS, Claim, Row
from benchmarks.repairs import recovery_rows
from benchmarks.streaming import rows as stream_rows
from benchmarks.value_peers import value_rows

TREE_SITTER = ("tree_sitter", "tree_sitter_json")


def all_rows(quick: bool, folder: Path) -> list[Row]:
    rows = [
        *_json(quick),
        *value_rows(quick),
        *stream_rows(quick),
        *_languages(quick),
        *antlr_rows(quick, folder),
        *_processes(quick, folder),
        *_growth(quick),
    ]
    return [*rows, *recovery_rows(quick), _playground(quick)]


def _json(quick: bool) -> Iterator[Row]:
    text = js.records(100 if quick else 7200)
    ours, work = partial(js.our_tree, text), "JSON to a tree"
    peers = {
        "flex + Bison": partial(js.bison_tree, text),
        "json.loads": partial(js.loads_tree, text),
        "tree-sitter": partial(js.tree_sitter_tree, text),
        "lark-rust": partial(js.lark_tree, text, True),
        "Lark": partial(js.lark_tree, text),
        "parglare": partial(js.parglare_tree, text),
    }
    yield Row(
        "json",
        f"One call to parse {len(text) / 1e6:.1f} MB of records. lrgen and tree-sitter build the "
        "whole tree in native memory, and make a Python object for a node only on access, which is "
        "not timed here. The C parser makes none, and reuses its array of nodes; `json.loads` "
        "makes values. The counts of objects, arrays, members, strings and numbers agree.",
        {"lrgen": ours, **peers},
        [Claim(work, peer, {"tree-sitter": 6}.get(peer)) for peer in peers],
        (*TREE_SITTER, "lark", "lark_rust", "parglare"),
        ("flex", "bison", "cc"),
        once=("Lark", "parglare"),
    )
    yield Row(
        "values",
        "The same text to Python values: by the manual's table of common actions, by zgram's "
        "built-in actions, and by an embedded transformer for lark-rust. The values agree.",
        {
            "lrgen": partial(js.our_values, text),
            "zgram-py": partial(js.zgram_values, text),
            "lark-rust": partial(js.lark_rust_values, text),
            "json.loads": partial(js.loads_values, text),
        },
        [
            Claim("JSON to values", "zgram-py", 1),
            Claim("JSON to values", "lark-rust", 4),
            Claim("JSON to values", "json.loads"),
        ],
        ("zgram", "lark", "lark_rust"),
    )
    yield from visits.rows(quick)
    yield Row(
        "strategies",
        "As `json`, under each strategy.",
        {name: partial(ours, name.lower()) for name in ("LR", "GLR", "shift-first")},
        [Claim(f"JSON under {name}", "LR", 1.3, "time", name) for name in ("GLR", "shift-first")],
        rounds=9,
    )
    yield Row(
        "python-backend",
        'As `json`, with `backend="python"`.',
        {"lrgen": partial(ours, backend="python"), "Lark": peers["Lark"]},
        [Claim("JSON, Python backend", "Lark", 1.5)],
        ("lark",),
        rounds=3,
    )
    yield Row(
        "size",
        "The resident memory that the JSON tree holds before any node is read, without the text.",
        {"lrgen": ours},
        [Claim("JSON tree", "its text", 10, "size", scale=len(text))],
        rounds=1,
    )
    yield Row(
        "threads",
        "16 parses of the JSON by one `Parser`, shared between two threads or left to one.",
        {
            "lrgen": partial(js.our_threads, text, 2, 16),
            "one thread": partial(js.our_threads, text, 1, 16),
        },
        [Claim("JSON, two threads", "one thread", 1.6, "throughput")],
    )


def _languages(quick: bool) -> Iterator[Row]:
    most = 2 if quick else None
    for name, work, target, timed in (
        (
            "python",
            "Python's library to trees",
            20,
            "A parse of each top-level module of the standard library by Lark's `python.lark`. "
            "Lark makes every node; lrgen makes them on access, which is not timed here. The "
            "nodes' names and tokens' texts agree on each module that Lark accepts.",
        ),
        (
            "python-visit",
            "Python's library, every node visited",
            None,
            "The same parses, then a list of every node's name or text.",
        ),
    ):
        contenders = {
            "lrgen": partial(lang.our_python, most, name != "python"),
            "Lark": partial(lang.lark_python, most, name != "python"),
        }
        claims = [Claim(work, "Lark", target)]
        yield Row(name, timed, contenders, claims, ("lark",), once=("Lark",), rounds=3)
    text = lang.settings(100 if quick else 3400)
    yield Row(
        "context",
        f"A parse of {len(text) / 1e3:.0f} kB of `name = 1;` by a grammar whose strings are "
        '`/[^"]+/` between quotes, so that the parser must direct the lexer. Lark has its '
        "contextual lexer. The names and numbers agree.",
        {"lrgen": partial(lang.our_settings, text), "Lark": partial(lang.lark_settings, text)},
        [Claim("A token that matches almost anything", "Lark", 20)],
        ("lark",),
        rounds=9,
    )
    phrases = 8 if quick else 60
    text, work = "I saw a man" + " in the park" * phrases, f"Forest of {phrases} phrases"
    yield Row(
        "phrases",
        "Text to a packed forest, by `pp-attachment`. No tree is taken out. The tree counts agree.",
        {
            "lrgen": partial(lang.our_phrases, text),
            "Lark's Earley": partial(lang.earley_phrases, text),
            "parglare's GLR": partial(lang.parglare_phrases, text),
        },
        [Claim(work, "Lark's Earley", 40), Claim(work, "parglare's GLR")],
        ("lark", "parglare"),
        once=("parglare's GLR",),
    )
    for title in ("ATIS", "CommandTalk"):
        name = title.lower()
        yield Row(
            name,
            f"`Parser.run` against `LeftCornerChartParser.chart_parse` on each {title} sentence. "
            "Forests are by GLR, and charts by the chart parser with its default filter, to a "
            "forest too. Building the table or the index is not timed. The tree counts agree.",
            {
                "lrgen": partial(lang.our_forests, name, most),
                "chart": partial(lang.our_forests, name, most, "chart"),
                "NLTK": partial(lang.nltk_forests, name, most),
            },
            [
                Claim(f"Forests for {title}", "NLTK", 100),
                Claim(f"Charts for {title}", "NLTK", 100, ours="chart"),
            ],
            ("nltk", CORPUS / "nltk" / f"{name}.cfg"),
            once=("NLTK",),
        )


def _processes(quick: bool, folder: Path) -> Iterator[Row]:
    yacc = CORPUS / "yacc" / ("c11.y" if quick else "postgres.y")
    cfg = CORPUS / "nltk" / "atis.cfg"
    if quick:
        cfg = next(iter(sorted((CORPUS / "nltk" / "small").glob("*.cfg"))), cfg)
    for name, grammar, method, target in (
        ("lalr", yacc, "lalr", 1),
        ("ielr", yacc, "ielr", 0.5),
        ("atis-table", cfg, "lalr", 10),
    ):
        work, large = f"{method.upper()} table for {grammar.name}", grammar == cfg
        yield Row(
            name,
            "Whole processes, with no cache: `lrgen table -o` writes JSON, and Bison its C parser"
            f"{', from the same rules in its own syntax' if large else ''}. State counts agree.",
            {
                "lrgen": partial(whole.our_table, grammar, method, folder),
                "Bison": partial(whole.bison_table, grammar, method, folder),
            },
            [Claim(work, "Bison", target), *[Claim(work, "Bison", 1, "memory")] * large],
            (grammar,),
            ("bison", "time"),
            once=("Bison",) * large,
            rounds=3,
        )
    yield Row(
        "start",
        "A whole process that imports the library, loads a JSON grammar with no cache, parses one "
        "line and prints its strings and numbers, which agree.",
        {
            "lrgen": partial(whole.script, whole.OUR_SCRIPT, folder),
            "Lark": partial(whole.script, whole.LARK_SCRIPT, folder),
        },
        [Claim("Import and parse one line", "Lark", 1)],
        ("lark",),
        ("time",),
        rounds=9,
    )


def _growth(quick: bool) -> Iterator[Row]:
    length, small = 500 if quick else 50_000, "a tenth of the input"
    for side, rules in (("left", 'S : S "x" | "x" ;'), ("right", 'S : "x" S | "x" ;')):
        yield Row(
            f"{side}-recursion",
            f"`{rules}` on {10 * length:,} tokens and on {length:,}. The trees hold every token.",
            {
                "lrgen": partial(lang.our_list, rules, 10 * length),
                small: partial(lang.our_list, rules, length),
            },
            [Claim(f"{side.title()} recursion", small, 12, kind) for kind in ("time", "memory")],
        )
    length, small = 10 if quick else 40, "half the input"
    yield Row(
        "worst-case",
        f"The forests of {2 * length} tokens and of {length}; the exponent is the logarithm of "
        "their ratio to base 2. The tree counts are those of the grammar's recurrence.",
        {
            "lrgen": partial(lang.our_worst_case, 2 * length),
            small: partial(lang.our_worst_case, length),
        },
        [
            Claim("S → S S S | S S | x", small, 3, f"{kind} exponent", scale=2)
            for kind in ("time", "memory")
        ],
    )


def _playground(quick: bool) -> Row:
    lines = 1 if quick else 2
    return Row(
        "play",
        "`lrgen play lua` in headless Chromium, with the first two sample lines as its input: from "
        "a key until the new tree is painted, with Playwright's own delay. A key in the grammar "
        "also reads it, builds its table and lexer, and checks it. The trees' node counts agree.",
        {name: partial(playground.key_to_tree, name, lines) for name in ("input", "grammar")},
        [
            Claim("Playground: a key in the input", "the clock", 100, "latency", "input"),
            Claim("Playground: a key in the grammar", "the clock", None, "latency", "grammar"),
        ],
        ("playwright",),
        (playground.BROWSER,),
        rounds=9,
    )
