"""Compares `toml` and `lua` with their oracles on the languages' own test suites.

PYTHONPATH=tests python -m bundled TOML_TEST/tests LUA/testes
"""

import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path

import lrgen
from bundled.oracles import LUA_PIECES, TOML_PIECES, Verdict, by_lrgen, by_luac, by_tomllib, mutants


def compare(name: str, what: str, oracle: Callable[[str], Verdict], texts: Iterable[str]) -> None:
    parser = lrgen.Parser(lrgen.load_grammar(name), strategy="lr")
    counts = Counter[str]()
    for text in texts:
        theirs, ours = oracle(text), by_lrgen(parser, text)
        outcome = f"oracle {theirs.kind}, lrgen {ours.kind}"
        if theirs.kind == ours.kind and theirs.line:
            outcome += ", same line" if theirs.line == ours.line else ", another line"
        if theirs.kind not in (ours.kind, "semantic"):
            print(f"differs: {theirs}, {ours}, {text[:200]!r}")
        counts[outcome] += 1
    print(f"{name}, {counts.total()} {what}")
    for outcome, count in sorted(counts.items()):
        print(f"{count:8} {outcome}")


def main(toml_tests: Path, lua_tests: Path) -> None:
    warnings.simplefilter("error")
    files = {}
    for name in (toml_tests / "files-toml-1.0.0").read_text("utf-8").split():
        if name.endswith(".toml"):
            try:
                files[name] = (toml_tests / name).read_bytes().decode("utf-8")
            except UnicodeDecodeError:
                print(f"not UTF-8: {name}")
    valid = [text for name, text in files.items() if name.startswith("valid/")]
    compare("toml", "files", by_tomllib, files.values())
    compare("toml", "mutants", by_tomllib, mutants(valid, TOML_PIECES, 50_000))
    programs = [path.read_bytes().decode("latin-1") for path in sorted(lua_tests.glob("*.lua"))]
    compare("lua", "files", by_luac, programs)
    compare("lua", "mutants", by_luac, mutants(programs, LUA_PIECES, 10_000))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*map(Path, sys.argv[1:]))
