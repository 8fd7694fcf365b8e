"""The tests of the native engine, once, under the sanitizers: `python -m fuzz.sanitize`.

Further arguments go to pytest. A sanitizer's first report ends its process, and fails the run.
"""

import os
import subprocess
import sys

from fuzz import sanitized

_FOLDERS = ("native", "lr", "lexing", "runtime", "trees", "chart", "parsing", "resolvers", "nlp")
_TESTS = (*(f"tests/{folder}" for folder in _FOLDERS), "tests/test_fuzz_targets.py")


class _Share:
    """A pytest plugin that keeps one process's share of the tests that are about the engine.

    Those are the tests in `tests/native`, and the others that ask for the engine.
    """

    def __init__(self, number, total):
        self._part = slice(number, None, total)

    def pytest_collection_modifyitems(self, items):
        def is_wanted(item):
            parameters = item.callspec.params if hasattr(item, "callspec") else {}
            is_slow = "corpus" in item.fixturenames  # each takes minutes here
            is_native = item.path.parent.name == "native" or "[native" in item.name
            backend = parameters.get("backend", "native" if is_native else "")
            return (backend == "native" or "engine" in item.fixturenames) and not is_slow

        items[:] = list(filter(is_wanted, items))[self._part]


def _run_share(number, total, *arguments):
    import pytest

    sanitized.load_engine()
    options = ["-q", "--capture=sys", "-p", "no:cacheprovider", *(arguments or _TESTS)]
    return pytest.main(options, [_Share(int(number), int(total))])


def _overrun():
    """Hand the engine a row that starts past its array, which no public function does."""
    sanitized.load_engine()
    import lrgen
    from lrgen.lr.rows import Rows

    automaton = lrgen.build_table(lrgen.Grammar.from_string('s : "a" ;')).automaton
    rows = (Rows([[0], []]).to_native() for _ in range(3))
    lrgen.native.engine.Automaton(automaton.items.compiled, *rows)


def main(*arguments):
    compiler = sanitized.program(["g++"], "apt-get install g++")
    runtimes = (sanitized.library(compiler, name) for name in ("libasan.so", "libstdc++.so"))
    environment = sanitized.environment(sanitized.build("sanitize", compiler), *runtimes)

    def start(*words):
        return subprocess.Popen(
            [sys.executable, "-m", "fuzz.sanitize", *map(str, words)],
            env=environment,
            cwd=sanitized.ROOT,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    output = (overrun := start("--overrun")).communicate()[0]
    if not overrun.returncode or "AddressSanitizer: heap-buffer-overflow" not in output:
        sys.exit(f"{output}the sanitizers missed a deliberate overrun, so they prove nothing")
    print("the sanitizers catch a deliberate overrun", flush=True)
    total = int(os.environ.get("JOBS") or sanitized.cores())
    shares = [start("--share", number, total, *arguments) for number in range(total)]
    for share in shares:
        print(share.communicate()[0], end="", flush=True)
    return int(any(share.returncode for share in shares))


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["--overrun"]:
            _overrun()
        case ["--share", *rest]:
            sys.exit(_run_share(*rest))
        case rest:
            sys.exit(main(*rest))
