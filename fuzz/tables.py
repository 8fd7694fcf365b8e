"""Saved tables."""

import lrgen
from fuzz.using import LIMITS, parse_some, refusable, scratch, sentences
from lrgen.conflicts.explain import explain_conflicts
from lrgen.grammar.lint import lint
from lrgen.lr.store.writer import dump_table
from lrgen.parsing.tracing import trace_of
from lrgen.render.table.text import table_text
from lrgen.render.trace.text import trace_lines

_TABLE_SETUPS = [
    {"strategy": "lr"},
    {"strategy": "glr"},
    {"strategy": "shift-first", "resolver": "low"},
    {"strategy": "shift-first", "resolver": "high"},
]
_OTHER_SETUPS = [
    {"strategy": "auto", "recover": True},
    {"strategy": "chart"},
    {"strategy": "earley"},
    {"strategy": "three-phase"},
]


def table(data):
    with refusable():
        loaded = lrgen.load_table(scratch("table.json", data), limits=LIMITS)
        texts = list(sentences(loaded.grammar))
        assert "".join(table_text(loaded)) and dump_table(loaded)
        assert all(map(str, lint(loaded.grammar)))
        for setup in _TABLE_SETUPS + _OTHER_SETUPS:
            with refusable():
                parser = lrgen.Parser(loaded, **setup, limits=LIMITS)
                parse_some(parser, texts)
                if setup in _TABLE_SETUPS:
                    trace = trace_of(parser, texts[0])
                    assert "".join(trace_lines(trace, trace.numbers[:30]))
        explain_conflicts(loaded, budget=500)
