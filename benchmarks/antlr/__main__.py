"""Compare lrgen with ANTLR's interpreters on the grammars and examples of antlr/grammars-v4."""

from __future__ import annotations

import argparse
import json
import multiprocessing
import resource
import sys
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from fnmatch import fnmatch
from functools import partial
from multiprocessing.connection import Connection
from pathlib import Path

import platformdirs

import lrgen
from benchmarks.antlr import differences, interpreter
from benchmarks.antlr.checkout import entries
from benchmarks.antlr.expected import Caps, Expected, Trial, expected

CHECKS = {
    "load": "grammars load",
    "tokens": "examples give ANTLR's tokens",
    "hidden": "examples give its tokens on hidden channels too",
    "tree": "examples give ANTLR's tree",
    "verdict": "mutants get ANTLR's verdict",
}
TARGETS = {"load": 1, "tokens": 0.99, "hidden": 0.99, "tree": 0.99, "verdict": 0.99}
MEMORY = 3 << 30
Finding = tuple[str, str, str | None]
"""A check, what was checked, and the difference if there is one."""


def planned(theirs: Expected, checks: list[str]) -> Iterator[tuple[str, Trial]]:
    for trial in theirs.trials:
        if trial.mutant and "failure" not in trial.answer:
            yield from ((check, trial) for check in checks if check == "verdict")
        elif "tree" in trial.answer:
            yield from ((check, trial) for check in checks if check not in ("load", "verdict"))


def _attempt(check: Callable[[], str | None]) -> str | None:
    try:
        return check()
    except Exception as error:
        return f"{type(error).__name__}: {' '.join(str(error).split())[:400]}"


def _work(theirs: Expected, options: argparse.Namespace, pipe: Connection) -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (options.seconds, options.seconds))
    resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
    warnings.simplefilter("ignore")
    parsers: dict[bool, lrgen.Parser[lrgen.Tree]] = {}

    def load() -> None:
        grammar = lrgen.load_grammar(theirs.grammar)
        plain = lrgen.Parser(grammar, backend=options.backend, start=theirs.start)
        keeping = lrgen.Parser(plain.table, backend=options.backend, keep_skipped="named")
        parsers.update({False: plain, True: keeping})

    pipe.send(_attempt(load))
    compare = {
        "tokens": differences.token_difference,
        "hidden": partial(differences.token_difference, hidden=True),
        "tree": partial(differences.tree_difference, labels=theirs.loaded["labels"]),
        "verdict": differences.verdict_difference,
    }
    for check, trial in planned(theirs, options.checks) if parsers else ():
        pipe.send(
            _attempt(partial(compare[check], parsers[check == "hidden"], trial.text, trial.answer))
        )


def findings(theirs: Expected, options: argparse.Namespace) -> list[Finding]:
    """We run in a process of our own. Whatever it leaves unanswered counts against us."""
    context = multiprocessing.get_context("fork")
    near, far = context.Pipe(duplex=False)
    process = context.Process(target=_work, args=(theirs, options, far))
    process.start()
    far.close()
    asked = [(check, trial.name) for check, trial in planned(theirs, options.checks)]
    found: list[Finding] = []
    for check, name in [("load", theirs.grammar.name), *asked]:
        try:
            found.append((check, name, near.recv()))
        except EOFError:
            process.join()
            cause = {0: "not loaded", -9: "out of time"}.get(process.exitcode or 0, "crashed")
            found.append((check, name, cause))
    process.join()
    return found


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("python -m benchmarks.antlr", description=__doc__)
    add = parser.add_argument
    add("checkout", type=Path)
    add("--only", nargs="+", default=["*"], metavar="GLOB", help="folders, such as json or 'sql/*'")
    add("--with-code", action="store_true", help="also grammars with code; predicates are true")
    add("--checks", nargs="+", choices=CHECKS, default=list(CHECKS))
    add("--examples", type=int, metavar="N", help="at most this many examples of a grammar")
    add("--size", type=int, metavar="BYTES", help="leave out larger examples")
    add("--mutants", type=int, default=2, metavar="N", help="of each example (default 2)")
    add("--seconds", type=int, default=120, help="of processor time for a grammar, on each side")
    add("--backend", choices=("native", "python"))
    add("--cache", type=Path, default=platformdirs.user_cache_path("lrgen-antlr"), metavar="FOLDER")
    add("--all", action="store_true", help="print every difference, not just a grammar's first")
    add("--json", type=Path, metavar="FILE", help="write every finding here")
    options = parser.parse_args()
    if lack := interpreter.missing():
        parser.error(lack)
    options.entries = [
        entry
        for entry in entries(options.checkout)
        if any(fnmatch(entry.name, pattern.rstrip("/")) for pattern in options.only)
    ]
    if not options.entries:
        parser.error(f"no folder of {options.checkout} that --only allows has a desc.xml")
    return options


def _report(name: str, found: list[Finding], every: bool) -> None:
    wrong = [finding for finding in found if finding[2]]
    print(f"{name}: {len(found) - len(wrong)} of {len(found)} checks agree")
    for check, what, difference in wrong[: None if every else 1]:
        print(f"  {check} of {what}: {difference}")
    sys.stdout.flush()


def main() -> int:
    options = _arguments()
    caps = Caps(options.examples, options.size, options.mutants, options.seconds)
    results: dict[str, list[Finding]] = {}
    left_out: Counter[str] = Counter()
    with closing(interpreter.Interpreter()) as antlr:
        for entry in options.entries:
            theirs = expected(entry, caps, antlr, options.cache, options.with_code)
            if theirs is None:
                left_out["folders with no parser grammar"] += 1
            elif failure := theirs.loaded.get("failure"):
                left_out["grammars that ANTLR does not load"] += 1
                print(f"{entry.name}: left out, as ANTLR does not load it: {failure}")
            elif theirs.loaded["code"] and not options.with_code:
                left_out["grammars with code"] += 1
            else:
                for trial in theirs.trials:
                    if "failure" in trial.answer:
                        left_out["texts on which ANTLR gives no verdict"] += 1
                    elif "error" in trial.answer and not trial.mutant:
                        left_out["examples that ANTLR rejects"] += 1
                results[entry.name] = findings(theirs, options)
                _report(entry.name, results[entry.name], options.all)
    if options.json:
        options.json.write_text(json.dumps(results, indent=1))
    met = True
    for check, meaning in CHECKS.items():
        if same := [not f[2] for found in results.values() for f in found if f[0] == check]:
            print(f"{sum(same)} of {len(same)} {meaning} ({sum(same) / len(same):.2%})")
            met &= sum(same) >= TARGETS[check] * len(same)
    for reason, count in left_out.items():
        print(f"Left out: {count} {reason}")
    return int(not met)


if __name__ == "__main__":
    sys.exit(main())
