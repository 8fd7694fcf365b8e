"""Whole processes: building a table, explaining its conflicts, and parsing one line."""

from __future__ import annotations

import json
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import lrgen
from benchmarks.measure import (
    Failure,
    Job,
)
from benchmarks.model import CORPUS, ROOT, Claim, Row
from benchmarks.rows.json_trees import PEERS

LINE = '{"a": [1, 2.5, "b"]}'
OUR_SCRIPT = f"""import lrgen
tree = lrgen.Parser(lrgen.load_grammar("json")).parse({LINE!r})
print([token.text for token in tree.tokens() if token.symbol in ("STRING", "NUMBER")])
"""
LARK_SCRIPT = f"""import lark
tree = lark.Lark.open({str(PEERS / "json.lark")!r}, parser="lalr").parse({LINE!r})
print([token.value for token in tree.scan_values(lambda token: True)])
"""


def output_of(command: list[str]) -> subprocess.CompletedProcess[str]:
    run = subprocess.run(command, capture_output=True, text=True, check=False, cwd=ROOT)
    if run.returncode:
        raise Failure(f"{' '.join(command)} failed:\n{run.stderr}")
    return run


def _process(command: list[str], answer: Callable[[str], object], folder: Path) -> Job:
    """GNU time reads the peak: that of a direct child would start from this process's size."""
    peak = folder / "peak"
    return Job(
        output_of,
        [["time", "-f", "%M", "-o", str(peak), *command]],
        lambda run: answer(run.stdout),
        lambda: int(peak.read_text()) * 1024,
    )


def script(source: str, folder: Path) -> Job:
    """Both sides keep their bytecode, as installed packages do, whatever the environment says."""
    command = ["env", "-u", "PYTHONDONTWRITEBYTECODE", sys.executable, "-c", source]
    return _process(command, str, folder)


def our_table(grammar: Path, method: str, folder: Path) -> Job:
    table = folder / "table.json"
    options = ["--method", method, "--no-cache", "--backend", "native", "-o", str(table)]
    command = [sys.executable, "-m", "lrgen", "table", str(grammar), *options]
    return _process(command, lambda _: json.loads(table.read_bytes())["summary"]["states"], folder)


def bison_table(grammar: Path, method: str, folder: Path) -> Job:
    def states(_: str) -> int:
        """Bison has one more, after the end of the input."""
        return int(re.findall(r"#define YYNSTATES +(\d+)", parser.read_text("latin-1"))[0]) - 1

    if grammar.suffix != ".y":
        text = _as_yacc(lrgen.load_grammar(grammar))
        (grammar := folder / "grammar.y").write_text(text, "utf-8")
    parser = folder / "parser.c"
    command = ["bison", "-Wnone", f"-Dlr.type={method}", "-o", str(parser), str(grammar)]
    return _process(command, states, folder)


def _as_yacc(grammar: lrgen.Grammar) -> str:
    rules = [rule for rule in grammar.rules if not grammar.names[rule.lhs].startswith("$")]
    tokens = sorted({s for rule in rules for s in rule.rhs if grammar.is_terminal(s)})
    lines = [*(f"%token s{token}" for token in tokens), f"%start s{grammar.start}", "%%"]
    lines += (f"s{rule.lhs}: {' '.join(f's{s}' for s in rule.rhs)};" for rule in rules)
    return "\n".join(lines) + "\n"


def our_conflicts(grammar: Path, folder: Path) -> Job:
    def causes(output: str) -> Counter[str]:
        return Counter(conflict["cause"] for conflict in json.loads(output)["conflicts"])

    def remark(run: subprocess.CompletedProcess[str]) -> str:
        return f"{causes(run.stdout)['ambiguity']} of {causes(run.stdout).total()}"

    options = ["--no-cache", "--format", "json"]
    command = [sys.executable, "-m", "lrgen", "conflicts", str(grammar), *options]
    return _process(command, lambda output: causes(output).total(), folder)._replace(remark=remark)


def bison_conflicts(grammar: Path, folder: Path) -> Job:
    def conflicts(run: subprocess.CompletedProcess[str]) -> int:
        return sum(map(int, re.findall(r"(\d+) \w+/reduce conflict", run.stderr)))

    def remark(run: subprocess.CompletedProcess[str]) -> str:
        unifying = len(re.findall(r"^ *Example:", run.stderr, re.MULTILINE))
        others = len(re.findall(r"^ *First example:", run.stderr, re.MULTILINE))
        return f"{unifying} of {unifying + others}"

    options = ["-Wcounterexamples", "-o", str(folder / "parser.c"), str(grammar)]
    job = _process(["env", "LC_ALL=C", "bison", *options], str, folder)
    return job._replace(answer=conflicts, remark=remark)


def rows(quick: bool, folder: Path) -> Iterator[Row]:
    yield Row(
        "start",
        "processes",
        {
            "lrgen": partial(script, OUR_SCRIPT, folder),
            "Lark": partial(script, LARK_SCRIPT, folder),
        },
        [Claim("Import, parse one line", "Lark", headline="Start Python and parse one line")],
        ("lark",),
        ("time",),
        rounds=9,
    )
    yacc = CORPUS / "yacc" / ("jq.y" if quick else "postgres.y")
    cfg = CORPUS / "nltk" / ("small/spanish1.cfg" if quick else "atis.cfg")
    for name, grammar, method in (
        ("lalr-small", CORPUS / "yacc" / "c11.y", "lalr"),
        ("lalr", yacc, "lalr"),
        ("ielr", yacc, "ielr"),
        ("atis-table", cfg, "lalr"),
    ):
        work = f"{method.upper()} table, `{grammar.name}`"
        yield Row(
            name,
            "processes",
            {
                "lrgen": partial(our_table, grammar, method, folder),
                "Bison": partial(bison_table, grammar, method, folder),
            },
            [Claim(work, "Bison", headline=work * (name == "lalr"))],
            (grammar,),
            ("bison", "time"),
            once=("Bison",) * (grammar == cfg),
            rounds=3,
        )
    grammar = CORPUS / "yacc" / ("c11.y" if quick else "onetrueawk.y")
    yield Row(
        "conflicts",
        "processes",
        {
            "lrgen": partial(our_conflicts, grammar, folder),
            "Bison": partial(bison_conflicts, grammar, folder),
        },
        [Claim(f"Counterexamples, `{grammar.name}`", "Bison")],
        (grammar,),
        ("bison", "time"),
        once=("Bison",),
        rounds=3,
        note="lrgen proves an ambiguity for {lrgen} conflicts, and Bison in {Bison} reports.",
    )
