"""From a grammar to its table: the automaton, then lookaheads, then precedence."""

from __future__ import annotations

from typing import Any

from lrgen import native
from lrgen.base.errors import UsageError, check_choice
from lrgen.base.io.files import StrPath
from lrgen.base.limits import Limits, checked, use_limits
from lrgen.grammar.model import Grammar
from lrgen.lr.automaton import Automaton
from lrgen.lr.book_order import has_book_order, in_book_order
from lrgen.lr.end_columns import join_end_columns
from lrgen.lr.items import Items
from lrgen.lr.methods.budget import Budget
from lrgen.lr.methods.lalr import lalr_lookaheads
from lrgen.lr.methods.lr0 import build_lr0
from lrgen.lr.precedence import apply_precedence
from lrgen.lr.table import METHODS, Table


def build_automaton(
    items: Items,
    method: str,
    backend: native.Backend,
    *,
    ignore_precedence: bool = False,
) -> tuple[Automaton, list[int]]:
    """The automaton before precedence, and a mask of terminals for each of its reductions.

    Only IELR looks at precedence here: its states suit the precedence of this grammar alone.
    """
    automaton, lookaheads = _by_method(items, method, backend, ignore_precedence)
    if has_book_order(items.grammar):
        automaton, lookaheads = in_book_order(automaton, lookaheads)
    return automaton, join_end_columns(automaton, lookaheads)


def _by_method(
    items: Items, method: str, backend: native.Backend, ignore_precedence: bool
) -> tuple[Automaton, list[int]]:
    budget, grammar = Budget(method), items.grammar
    automaton = build_lr0(items, backend, budget)
    rules = automaton.reductions.values
    if method == "lr0":
        return automaton, [(1 << grammar.terminal_count) - 1] * len(rules)
    if method == "slr":
        return automaton, [items.analysis.follow[grammar.rules[rule].lhs] for rule in rules]
    if method == "lr1":
        from lrgen.lr.methods.lr1 import build_lr1

        return build_lr1(automaton, backend, budget)
    if method == "ielr":
        from lrgen.lr.methods.ielr import build_ielr, ielr_lookaheads

        automaton = build_ielr(automaton, backend, budget, not ignore_precedence)
        if not ignore_precedence:
            return automaton, ielr_lookaheads(automaton, backend)
    return automaton, lalr_lookaheads(automaton, backend)


def build_table(
    grammar: Grammar,
    method: str | None = None,
    *,
    backend: str | None = None,
    ignore_precedence: bool = False,
    limits: Limits | None = None,
    cache: StrPath | bool = False,
) -> Table:
    """Build the LR `Table` of a grammar. A `Parser` does this for itself.

    Args:
        grammar: A `Grammar`.
        method: `lr0`, `slr`, `lalr`, `ielr` or `lr1`. The default is the grammar's own, or `lalr`.
        ignore_precedence: Keep the conflicts that precedence would settle.
        cache: A folder in which to keep the table, or True for the user's cache folder.
        backend: `native` or `python`. The tables are the same.
        limits: `Limits`. A table with more states than they allow raises `LimitError`.
    """
    if not isinstance(grammar, Grammar):
        hint = "get one from lrgen.load_grammar or lrgen.Grammar.from_string"
        message = f"a table is built from a Grammar, not from {type(grammar).__name__}"
        raise UsageError.of("bad-argument", message, hint=hint)
    method = (grammar.method or "lalr") if method is None else method
    check_choice("table method", method, METHODS)
    limits = checked(limits)
    chosen = native.choose_backend(backend)

    def build() -> Table:
        with use_limits(limits):
            automaton, lookaheads = build_automaton(
                Items(grammar), method, chosen, ignore_precedence=ignore_precedence
            )
        if ignore_precedence:
            return Table(method, automaton, lookaheads, [])
        return Table(method, *apply_precedence(automaton, lookaheads))

    if not cache:
        return build()
    from lrgen.lr.store.cache import cached_table, default_folder

    folder = default_folder() if cache is True else cache
    options = bool(ignore_precedence), limits.states, has_book_order(grammar)
    return cached_table(folder, grammar, method, options, build)


def table_for(
    source: Grammar | Table,
    method: str | None = None,
    *,
    start: str | None = None,
    ignore_precedence: bool = False,
    **options: Any,
) -> Table:
    """The table given, if it is the one asked for; otherwise one built from the grammar."""
    if isinstance(source, Table):
        if source._is_for(method, start, ignore_precedence):
            return source
        method, source = method or source.method, source.grammar
    if start is not None and isinstance(source, Grammar):
        source = source.with_start(start)
    return build_table(source, method, ignore_precedence=ignore_precedence, **options)
