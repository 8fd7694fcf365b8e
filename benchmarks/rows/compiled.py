"""A compiled GrammE grammar against the interpreter, on the same sentences.

python -m benchmarks.compiled

Each is timed inside its own process, from the text to the count or to the preferred tree with its
features. Compiling and starting are left out.
"""

from __future__ import annotations

import os
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks.measure import SHORTEST_ROUND, Failure, mean_seconds
from benchmarks.report import speed_up
from lrgen import Grammar, Parser, load_grammar
from lrgen.codegen.cpp.files import compiled_gramme
from lrgen.render.nlp.feature_text import long_lines

ROUNDS = 7
TARGET = 10
GRAMMARS = Path(__file__).resolve().parent.parent / "grammars"

# With a task and a time, it prints the mean seconds of a pass over its input's lines. With anything
# else, it is the parser's own command.
TIMER = r"""
#include <chrono>
#include <iostream>

int main(int count, char** arguments) {
    const std::string task = arguments[1];
    if (task[0] == '-') return timed::lrgen::command(count, arguments);
    std::vector<std::string> lines;
    for (std::string line; std::getline(std::cin, line);) lines.push_back(line);
    timed::parse(lines[0]);
    const auto began = std::chrono::steady_clock::now();
    std::chrono::duration<double> spent{};
    std::size_t passes = 0, sizes = 0;
    for (; spent.count() < std::stod(arguments[2]); ++passes) {
        for (const std::string& line : lines)
            sizes += task == "count" ? timed::forest(line).count().size()
                                     : timed::parse(line).root().children.size();
        spent = std::chrono::steady_clock::now() - began;
    }
    std::cout << spent.count() / passes;
    return sizes == 0;
}
"""


def build(grammar: Grammar, program: Path) -> Path:
    source = compiled_gramme(grammar, namespace="timed", main=True).source
    program.with_suffix(".cpp").write_text(source.rpartition("int main")[0] + TIMER, "utf-8")
    compiler = os.environ.get("CXX", "g++")
    subprocess.run([compiler, "-std=c++17", "-O2", f"{program}.cpp", "-o", program], check=True)
    return program


def ask(program: Path, texts: list[str], *arguments: str) -> str:
    given = "\n".join(texts)
    return subprocess.check_output([program, *arguments], input=given, encoding="utf-8")


def check_agreement(parser: Parser, program: Path, texts: list[str]) -> None:
    for text in texts:
        forest = parser.forest(text)
        count, tree = (ask(program, [text], option) for option in ("--count", "--format=long"))
        if count != f"{forest.count()}\n" or tree.splitlines() != list(long_lines(forest.best())):
            raise Failure(f"the two parsers disagree on: {text}")


def race(parser: Parser, program: Path, texts: list[str], task: str) -> str:
    """The two take turns, so that a busy machine slows both."""
    run: Callable[[str], object] = parser.parse
    if task == "count":
        run = lambda text: parser.forest(text).count()  # noqa: E731
    rounds = [
        (mean_seconds(run, texts), float(ask(program, texts, task, str(SHORTEST_ROUND))))
        for _ in range(ROUNDS)
    ]
    return speed_up(rounds)


def workloads(name: str) -> Iterator[tuple[str, list[str]]]:
    samples = (GRAMMARS / f"{name}.txt").read_text("utf-8").splitlines()
    yield f"{name}, its {len(samples)} sample sentences", samples
    for phrases in (5, 30) if name == "english" else ():
        yield f"{name}, {phrases} phrases", ["I saw a man" + " in the park" * phrases + "."]


def main() -> None:
    print(f"Median and range of {ROUNDS} rounds; the target is {TARGET} times")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("english", "korean"):
            grammar = load_grammar(name)
            parser, program = Parser(grammar), build(grammar, Path(folder, name))
            for title, texts in workloads(name):
                check_agreement(parser, program, texts)
                print(title)
                print(f"  count: {race(parser, program, texts, 'count')}")
                print(f"  preferred tree: {race(parser, program, texts, 'tree')}")


if __name__ == "__main__":
    main()
