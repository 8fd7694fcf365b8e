"""From a grammar to its table: the automaton, then lookaheads, then precedence."""

from __future__ import annotations

from collections.abc import Callable

from lrgen import native
from lrgen.errors import UsageError, check_choice
from lrgen.grammar.model import Grammar
from lrgen.lr.automaton import Automaton
from lrgen.lr.items import Items
from lrgen.lr.lalr import lalr_lookaheads
from lrgen.lr.lr0 import build_lr0
from lrgen.lr.precedence import apply_precedence
from lrgen.lr.table import Table


def _lr0(items: Items, backend: native.Backend) -> tuple[Automaton, list[int]]:
    automaton = build_lr0(items, backend)
    every_terminal = (1 << items.grammar.terminal_count) - 1
    return automaton, [every_terminal] * len(automaton.reductions.values)


def _slr(items: Items, backend: native.Backend) -> tuple[Automaton, list[int]]:
    automaton = build_lr0(items, backend)
    follow, rules = items.analysis.follow, items.grammar.rules
    return automaton, [follow[rules[rule].lhs] for rule in automaton.reductions.values]


def _lalr(items: Items, backend: native.Backend) -> tuple[Automaton, list[int]]:
    automaton = build_lr0(items, backend)
    return automaton, lalr_lookaheads(automaton, backend)


METHODS: dict[str, Callable[[Items, native.Backend], tuple[Automaton, list[int]]]] = {
    "lr0": _lr0,
    "slr": _slr,
    "lalr": _lalr,
}


def build_table(
    grammar: Grammar,
    method: str | None = None,
    *,
    backend: str | None = None,
    ignore_precedence: bool = False,
) -> Table:
    """The annotated table of a grammar, by `lalr` unless another method is named."""
    if not isinstance(grammar, Grammar):
        hint = "get one from lrgen.load_grammar or lrgen.Grammar.from_string"
        message = f"a table is built from a Grammar, not from {type(grammar).__name__}"
        raise UsageError.of("bad-argument", message, hint=hint)
    method = "lalr" if method is None else method
    check_choice("table method", method, METHODS)
    automaton, lookaheads = METHODS[method](Items(grammar), native.choose_backend(backend))
    if ignore_precedence:
        return Table(method, automaton, lookaheads, [])
    return Table(method, *apply_precedence(automaton, lookaheads))
