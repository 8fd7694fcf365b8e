"""A real signal stops work that would take minutes, and leaves the parser fit for use."""

import os
import signal
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(os.name != "posix", reason="it needs POSIX signals")

SCRIPT = """
import os, signal, lrgen

def parser(text, *strategy, **options):
    limits = lrgen.Limits(forest_nodes=2**40)
    return lrgen.Parser(lrgen.Grammar.from_string(text), *strategy, limits=limits, **options)

PAIRS = 'e : e e | "a" ;'
parser, length = {case}
small = parser.parse("aa")
signal.signal(signal.SIGINT, signal.default_int_handler)
signal.signal(signal.SIGUSR1, lambda *_: 1 / 0)
for number in signal.SIGINT, signal.SIGUSR1:
    {send}
    try:
        parser.parse("a" * length)
    except (KeyboardInterrupt, ZeroDivisionError) as error:
        print(type(error).__name__, parser.parse("aa") == small)
"""
# `re` holds the GIL, so the signal comes from another process.
SEND = "os.system(f'(sleep 0.3; kill -{int(number)} {os.getpid()}) &')"
RESCANS = """'B = /a{1,60}b/ ;\\ns : s "a" | s B | "a" ;'"""
CASES = {
    "glr": "parser(PAIRS, 'glr'), 1800",
    "chart": "parser(PAIRS, 'chart'), 8000",
    "phases": "parser(PAIRS, 'three-phase'), 8000",
    "best-first": "parser(PAIRS, best_first=True), 5000",
    "scanning": f"parser({RESCANS}, 'shift-first'), 20_000_000",
    "lr": f"parser({RESCANS}, 'lr'), 20_000_000",
    "re": """parser('B = /(a+)+?b\\\\1/ ;\\ns : s "a" | s B | "a" ;'), 60""",
}


def run(script):
    command = [sys.executable, "-c", script]
    return subprocess.run(command, capture_output=True, text=True, timeout=30, check=False)


@pytest.mark.parametrize("case", CASES)
def test_a_handlers_exception_reaches_the_caller(engine, case):
    done = run(SCRIPT.format(case=CASES[case], send=SEND))
    assert (done.stdout, done.stderr) == ("KeyboardInterrupt True\nZeroDivisionError True\n", "")


def test_a_table_is_stopped_while_the_engine_builds_it(engine):
    """The grammar is Ukkonen's, whose LR(0) automaton is exponential."""
    rules = ["s : " + " | ".join(f"a{i}" for i in range(26)) + " ;"]
    for i in range(26):
        others = " | ".join(f'"x{j}" a{i}' for j in range(26) if j != i)
        rules.append(f'a{i} : {others} | "y{i}" ;')
    done = run(f"""
import signal, lrgen
grammar = lrgen.Grammar.from_string({" ".join(rules)!r})
signal.signal(signal.SIGALRM, signal.default_int_handler)
signal.setitimer(signal.ITIMER_REAL, 0.5)
lrgen.build_table(grammar, limits=lrgen.Limits(states=2**30))
""")
    assert done.returncode == -signal.SIGINT
    assert "engine.build_lr0" in done.stderr
