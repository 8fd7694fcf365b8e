"""A program ends with status 0 whatever its daemon threads are doing in the engine."""

import subprocess
import sys

import pytest

# `Linger` keeps the finalizing interpreter alive while the threads ask for the GIL.
SCRIPT = """
import gc, sys, threading, time, types, lrgen

SUM, LIST = 'e : e "+" e | N ;', 'e : e "+" N | N ;'
TEXT = "+".join("1" * 12)

def grammar(rules, token="[0-9]"):
    return lrgen.Grammar.from_string(f"N = /{{token}}/ ; {{rules}}")

def parse(rules, *strategy, token="[0-9]", text=TEXT, **options):
    parser = lrgen.Parser(grammar(rules, token), *strategy, **options)
    return lambda: parser.parse(text)

def build(method):
    tail = ' ("a" | "b")' * 6
    exponential = grammar(f's : "a" s | "b" s | "a" {{tail}} ;')
    return lambda: lrgen.build_table(exponential, method)

def nap(*_):
    time.sleep(0.001)

class Napper:
    __init__ = lambda *_: None
    __del__ = nap

def with_slow_collections(work, threshold):
    gc.set_threshold(threshold)
    gc.callbacks.append(lambda *_: threading.current_thread().daemon and nap())
    return work

class Linger:
    def __del__(self, sleep=time.sleep):
        sleep(0.1)

def loop(work, ready):
    while True:
        work()
        ready.release()

work, ready = {work}, threading.Semaphore(0)
for _ in range(3):
    threading.Thread(target=loop, args=(work, ready), daemon=True).start()
for _ in range(6):
    assert ready.acquire(timeout=60)
sys.modules["linger"] = types.ModuleType("linger")
sys.modules["linger"].linger = Linger()
"""
STRATEGIES = ("glr", "shift-first", "chart", "earley", "three-phase")
CASES = {
    "lr": "parse(LIST, 'lr', text='1+' * 9999 + '1')",
    **{name: f"parse(SUM, {name!r}, text='1+' * 40 + '1')" for name in STRATEGIES},
    "best-first": "parse(SUM, best_first=True, text='1+' * 40 + '1')",
    **{method: f"build({method!r})" for method in ("lalr", "ielr", "lr1")},
    "resolver": "parse(SUM, resolver=nap)",
    "irregular": "parse(LIST, token='[0-9](?!x)', text='1+' * 9999 + '1')",
    "actions": "parse(LIST, actions={'e': nap})",
    "actions-on-a-tree": "parse(SUM, 'glr', actions={'e': nap})",
    "irregular-with-actions": "parse(LIST, token='[0-9](?!x)', actions={'N': nap})",
    "finalizers": "parse(LIST, actions={'e': Napper})",
    "collector-in-a-parse": "with_slow_collections(parse(LIST), 1)",
    "collector-in-a-walk": "with_slow_collections(lambda p=parse(LIST): list(p().walk()), 5)",
}


def outcome(script):
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120)
    return done.returncode, done.stderr


@pytest.mark.parametrize("case", CASES)
def test_daemon_threads_do_not_abort_the_process(engine, case):
    assert outcome(SCRIPT.format(work=CASES[case])) == (0, b"")


def test_a_thread_that_polls_for_signals_does_not_abort_the_process(engine):
    """Without `threading`, the engine takes the thread that imports it for the main one."""
    script = """
import _thread, sys, time

def work():
    sys.modules.pop("threading", None)
    import lrgen
    parser = lrgen.Parser(lrgen.Grammar.from_string('e : e e | "a" ;'), "glr")
    parser.parse("aa")
    ready.release()
    while True:
        parser.parse("a" * 400)

class Linger:
    def __del__(self, sleep=time.sleep):
        sleep(0.3)

ready = _thread.allocate_lock()
ready.acquire()
_thread.start_new_thread(work, ())
assert ready.acquire(timeout=60)
time.sleep(0.05)
sys.modules["linger"] = type(sys)("linger")
sys.modules["linger"].linger = Linger()
"""
    assert outcome(script) == (0, b"")
