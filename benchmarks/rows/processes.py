"""The contenders that are whole processes: table builders, and scripts that parse one line."""

from __future__ import annotations

import json
import re
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

import lrgen
from benchmarks.json_peers import PEERS
from benchmarks.measure import Job
from benchmarks.model import ROOT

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
        sys.exit(f"{' '.join(command)} failed:\n{run.stderr}")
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
