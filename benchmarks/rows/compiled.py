"""A compiled GrammE grammar against the interpreter, from the text to the preferred tree.

The program times itself, so that compiling and starting it are left out.
"""

from __future__ import annotations

import os
import subprocess
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import lrgen
from benchmarks.measure import (
    SHORTEST_ROUND,
    Job,
    digest,
)
from benchmarks.model import ROOT, Claim, Row
from lrgen.codegen.cpp.files import compiled_gramme
from lrgen.render.nlp.feature_text import long_lines

COMPILER = os.environ.get("CXX", "g++")

# With a time, it prints the mean seconds of a pass over its input's lines. With an option, it is
# the parser's own command.
TIMER = r"""
#include <chrono>
#include <iostream>

int main(int count, char** arguments) {
    if (arguments[1][0] == '-') return timed::lrgen::command(count, arguments);
    std::vector<std::string> lines;
    for (std::string line; std::getline(std::cin, line);) lines.push_back(line);
    timed::parse(lines[0]);
    const auto began = std::chrono::steady_clock::now();
    std::chrono::duration<double> spent{};
    std::size_t passes = 0, sizes = 0;
    for (; spent.count() < std::stod(arguments[1]); ++passes) {
        for (const std::string& line : lines) sizes += timed::parse(line).root().children.size();
        spent = std::chrono::steady_clock::now() - began;
    }
    std::cout << spent.count() / passes;
    return sizes == 0;
}
"""


def _samples() -> list[str]:
    return (ROOT / "grammars" / "english.txt").read_text("utf-8").splitlines()


def compiled(program: Path, quick: bool) -> Job:
    source = compiled_gramme(lrgen.load_grammar("english"), namespace="timed", main=True).source
    program.with_suffix(".cpp").write_text(source.rpartition("int main")[0] + TIMER, "utf-8")
    flags = ["-std=c++17", "-O0" if quick else "-O2"]
    subprocess.run([COMPILER, *flags, f"{program}.cpp", "-o", program], check=True)

    def ask(text: str, argument: str) -> str:
        return subprocess.check_output([program, argument], input=text, encoding="utf-8")

    return Job(
        lambda texts: ask("\n".join(texts), str(SHORTEST_ROUND)),
        [_samples()],
        lambda _: digest([ask(text, "--format=long").splitlines() for text in _samples()]),
        clock=float,
    )


def interpreted() -> Job:
    parse = lrgen.Parser(lrgen.load_grammar("english")).parse
    return Job(
        lambda texts: list(map(parse, texts)),
        [_samples()],
        lambda trees: digest([list(long_lines(tree)) for tree in trees]),
    )


def rows(quick: bool, folder: Path) -> Iterator[Row]:
    contenders = {"lrgen": partial(compiled, folder / "english", quick), "interpreted": interpreted}
    claim = Claim("GrammE compiled to C++", "interpreted")
    yield Row("compiled", "options", contenders, [claim], programs=(COMPILER,))
