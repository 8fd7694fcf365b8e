"""The routes through `lrgen generate`: a Python module and a C++ program, each without lrgen."""

import json
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from conformance.cases import Case
from conformance.outcomes import Outcome, Recovered, of_error, spans_text
from conformance.recovery import is_for_generated, rejected_texts
from conformance.routes import Outcomes, command

HERE = Path(__file__).parent
PARSERS_PER_PROGRAM = 10
"""Parsers in one translation unit share the work on the standard library, but add up in memory."""

_SCRIPT = """
import importlib.util, json, sys
assert importlib.util.find_spec("lrgen") is None
sys.path += sys.argv[2:]
from outcomes import observe, observe_recovery
parser, (recovers, texts) = importlib.import_module(sys.argv[1]), json.load(sys.stdin)
see, tool = (observe_recovery, parser.Parser(recover=True)) if recovers else (observe, parser.parse)
json.dump([see(tool, text, parser.ParseError) for text in texts], sys.stdout)
"""


def _output(arguments: Sequence[str | Path], stdin: str = "") -> str:
    done = subprocess.run(arguments, input=stdin.encode(), capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return done.stdout.decode()


def by_generated_python(case: Case, strategy: str, folder: Path) -> Outcomes:
    texts = [given.text for given in case.inputs]
    return [Outcome(*row) for row in _in_python(case, strategy, folder, False, texts)]


def recovered_in_python(case: Case, strategy: str, folder: Path) -> list[Recovered]:
    texts = rejected_texts(case)
    return [Recovered(*row) for row in _in_python(case, strategy, folder, True, texts)]


def _in_python(case: Case, strategy: str, folder: Path, recovers: bool, texts: list[str]) -> list:
    module = f"{case.name}_{strategy}".replace("-", "_")
    if not (path := folder / f"{module}.py").exists():
        command("generate", case, strategy, folder, f"--output={path}")
    python = [sys.executable, "-I", "-S", "-B", "-c", _SCRIPT]
    return json.loads(_output([*python, module, folder, HERE], json.dumps([recovers, texts])))


class CppParsers:
    """Generated parsers, compiled several to a program when one of them is first run."""

    def __init__(self, wanted: Sequence[tuple[Case, str]], compiler: str, folder: Path) -> None:
        self._wanted, self._compiler, self._folder = list(wanted), compiler, folder

    def run(self, case: Case, strategy: str) -> Outcomes:
        texts = [given.text for given in case.inputs]
        return [_read(*pair) for pair in self._records(case, strategy, texts)]

    def recover(self, case: Case, strategy: str) -> list[Recovered]:
        records = self._records(case, strategy, rejected_texts(case), "recover")
        return [_read_recovered(*pair) for pair in records]

    def _records(self, case: Case, strategy: str, texts: list[str], *flags: str) -> list:
        number = self._wanted.index((case, strategy))
        first = number - number % PARSERS_PER_PROGRAM
        program = self._folder / f"probe{first}"
        if not program.exists():
            self._compile(first, program)
        stdin = "".join(f"{len(text.encode())} {text}" for text in texts)
        records = _output([program, str(number), *flags], stdin).split("\x1e")[:-1]
        return list(zip(records, texts, strict=True))

    def _compile(self, first: int, program: Path) -> None:
        includes, calls = [f'#include "{HERE / "probe.hpp"}"'], []
        batch = self._wanted[first : first + PARSERS_PER_PROGRAM]
        for number, (case, strategy) in enumerate(batch, first):
            name = f"parser{number}"
            flags = f"--namespace={name}", f"--output={self._folder / name}.cpp"
            command("generate", case, strategy, self._folder, *flags)
            includes.append(f'#include "{name}.cpp"')
            parse = f"[](const std::string& text) {{ return {name}::parse(text); }}"
            kind = f"<{name}::ParseError>"
            call = f"count > 2 ? probe_recovery{kind}({name}::recover) : probe{kind}({parse})"
            if not is_for_generated(case):  # an inline function that nothing calls costs less
                call, path = f"probe{kind}({parse})", self._folder / f"{name}.cpp"
                code = path.read_text("utf-8").replace(
                    "\nRecovered recover(", "\ninline Recovered recover("
                )
                path.write_text(code, "utf-8")
            calls.append(f"if (chosen == {number}) {call};")
        main = [
            "int main(int count, char** arguments) {",
            "const int chosen = std::stoi(arguments[1]);",
        ]
        source = program.with_suffix(".cpp")
        source.write_text("\n".join([*includes, *main, *calls, "}\n"]), "utf-8")
        _output([self._compiler, "-std=c++17", "-O0", source, "-o", program])


def _read_recovered(record: str, text: str) -> Recovered:
    tree, *errors = record.split("\x1d")
    fields = (error.split("\x1f") for error in errors)
    said = [[len(text.encode()[: int(at)].decode()), *words] for at, *words in fields]
    return Recovered(*(_read(tree, text) if tree else Outcome())[:2], said)


def _read(record: str, text: str) -> Outcome:
    """One record that probe.hpp wrote. Its offsets count bytes, and ours code points."""

    def offset(field: str) -> int:
        return len(text.encode()[: int(field)].decode())

    def span(field: str) -> tuple[int, int] | None:
        start, _, end = field.partition("-")
        return None if field == "_" else (offset(start), offset(end))

    verdict, *fields = record.split("\x1f")
    if verdict == "tree":
        return Outcome(fields[0], spans_text(map(span, fields[1:])))
    if verdict == "features":  # the C++ parser does not look for the constraint to blame
        return Outcome()
    return of_error(offset(fields[0]), int(fields[1]), int(fields[2]), fields[3:])
