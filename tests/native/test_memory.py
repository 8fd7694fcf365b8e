"""Parsing again and again leaks nothing. `LRGEN_LEAK_ROUNDS=100000` gives the long run."""

import ctypes
import gc
import os
import pickle
import sys
import weakref

import pytest

import lrgen
from lrgen import Grammar, Limits, Parser

ROUNDS = int(os.environ.get("LRGEN_LEAK_ROUNDS", "400"))
SUM = 'N = /[0-9]+(?!x)/ ;\ne : e "+" e | N ;'
LIST = 'N = /[0-9]+/ ;\ne : e "+" N | N ;'
GOOD, BAD = "10+20+30+40", "10+20++40"


class _Heap(ctypes.Structure):
    _fields_ = (("counts", ctypes.c_size_t * 10),)


def heap_bytes():
    """What malloc has given out, where glibc can tell."""
    mallinfo = getattr(ctypes.CDLL(None), "mallinfo2", None) if os.name == "posix" else None
    if mallinfo is None:
        return 0
    mallinfo.restype = _Heap
    counts = mallinfo().counts
    return counts[4] + counts[7]


def leaks(work):
    """Whether a round keeps a Python object, or half of malloc's smallest block, every time."""

    def growth():
        gc.collect()
        blocks, heap = sys.getallocatedblocks(), heap_bytes()
        for _ in range(ROUNDS):
            work()
        gc.collect()
        return sys.getallocatedblocks() - blocks > ROUNDS / 2 or heap_bytes() - heap > 16 * ROUNDS

    return all(growth() for _ in range(4))  # caches fill at first


def refuse(*_):
    return 1 / 0


def fails(error, work, *arguments, **options):
    """`pytest.raises` keeps each exception for a while, which would look like a leak."""
    try:
        work(*arguments, **options)
    except error:
        return
    pytest.fail(f"no {error.__name__} was raised")


def read(forest):
    return forest.count(), forest.best().sexpr(), [list(tree.walk()) for tree in forest]


def test_a_leak_would_be_seen():
    kept, text = [], bytearray()
    assert leaks(lambda: kept.append(object()))
    assert not heap_bytes() or leaks(lambda: text.extend(bytes(2000)))


def test_an_unexpected_error_is_not_taken_for_no_leak():
    with pytest.raises(lrgen.ParseError):
        leaks(lambda: Parser(Grammar.from_string(LIST), backend="python").parse(BAD))


@pytest.mark.parametrize("name", ["lr", "glr", "shift-first", "chart", "earley", "three-phase"])
def test_parses_leak_nothing(engine, name):
    parser = Parser(Grammar.from_string(LIST if name == "lr" else SUM), name)
    assert not leaks(
        lambda: (read(parser.forest(GOOD)), fails(lrgen.ParseError, parser.parse, BAD))
    )


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (LIST, {"actions": {"e": lambda *parts: parts, "N": int}}),
        (SUM, {"actions": {"e": lambda *parts: parts}}),
        (SUM, {"resolver": lambda decision: decision.candidates[-1]}),
        (SUM, {"best_first": True}),
    ],
)
def test_options_leak_nothing(engine, text, options):
    parser = Parser(Grammar.from_string(text), **options)
    assert not leaks(lambda: (repr(parser.parse(GOOD)), fails(lrgen.ParseError, parser.parse, BAD)))


def test_recovery_leaks_nothing(engine):
    parser = Parser(Grammar.from_string(LIST), recover=True, keep_skipped=True)
    assert not leaks(lambda: (repr(parser.parse(GOOD)), repr(parser.parse(BAD))))


@pytest.mark.parametrize(
    ("text", "options", "error"),
    [
        (LIST, {"actions": {"e": refuse}}, ZeroDivisionError),
        (SUM, {"resolver": refuse}, ZeroDivisionError),
        (SUM, {"limits": Limits(forest_nodes=2)}, lrgen.LimitError),
    ],
)
def test_a_parse_that_is_cut_short_leaks_nothing(engine, text, options, error):
    parser = Parser(Grammar.from_string(text), **options)
    assert not leaks(lambda: fails(error, parser.parse, GOOD))


def test_a_callback_on_a_forest_leaks_nothing(engine):
    parser = Parser(Grammar.from_string(SUM))
    assert not leaks(
        lambda: fails(ZeroDivisionError, parser.forest("1+2+3").filter(bool).best, score=refuse)
    )


def test_new_parsers_leak_nothing(engine):
    assert not leaks(lambda: Parser(Grammar.from_string(LIST)).parse(GOOD).sexpr())


def test_a_cycle_that_holds_the_engines_nodes_is_collected(engine):
    class Holder:
        def e(self, *parts):
            self.parts = parts

    holder, grammar = Holder(), Grammar.from_string(LIST)
    holder.parser = Parser(grammar, actions=holder)
    holder.parser.parse(GOOD)
    holder.nodes = list(Parser(grammar).parse(GOOD).walk())
    gone = weakref.ref(holder), weakref.ref(grammar)
    del holder, grammar
    gc.collect()
    assert [ref() for ref in gone] == [None, None]


def test_a_deep_tree_is_compared_hashed_pickled_and_freed(backend):
    parser = Parser(lrgen.load_grammar("json"), backend=backend)
    tree = parser.parse('{"k":[' * 3000 + "]}" * 3000)
    copy = pickle.loads(pickle.dumps(tree))
    assert copy == tree
    assert hash(copy) == hash(tree)
