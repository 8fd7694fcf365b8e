"""Reading a saved table, and checking that no parser can come to harm on it."""

from __future__ import annotations

import re
from array import array
from collections.abc import Collection
from itertools import pairwise
from typing import Literal, TypeVar, get_args

from lrgen.base.diagnostics import Source
from lrgen.base.errors import GrammarError
from lrgen.base.io.json_file import Damaged, Value, read_json_file
from lrgen.grammar.model import (
    END,
    PLAIN,
    Associativity,
    ConflictPolicy,
    Grammar,
    Precedence,
    Rule,
    Shape,
    Symbol,
)
from lrgen.grammar.origin import RuleOrigin
from lrgen.lr.automaton import Automaton
from lrgen.lr.items import Items
from lrgen.lr.methods.budget import Budget
from lrgen.lr.precedence import Ruling, judge, token_precedence
from lrgen.lr.rows import Rows, int_array
from lrgen.lr.store.check import check_automaton
from lrgen.lr.store.lexer import read_lexer, read_patterns
from lrgen.lr.store.writer import FORMAT, VERSION
from lrgen.lr.table import METHODS, Table
from lrgen.readers import SYNTAXES, keys_implied_by

_T = TypeVar("_T")
_NUMBERS = range(2**31)
_PARSERS: tuple[Literal["lr", "glr"], ...] = ("lr", "glr")
_TRANSITIONS_A_STEP = 4
"""Rows are shared, so a small file can stand for more transitions than memory holds."""


def read_table(source: Source) -> Table:
    return read_json_file(source, FORMAT, VERSION, GrammarError, _table)


def _table(document: Value) -> Table:
    if document.get("version").raw == 1:
        document = _upgraded(document)
    items = Items(_grammar(document))
    grammar, states = items.grammar, list(document.get("states"))
    budget = Budget(method := document.get("method").among(METHODS))
    budget.check_states(len(states))
    kernels = Rows(_kernel(items, state.get("kernel"), i == 0) for i, state in enumerate(states))
    automaton = Automaton(items, kernels, Rows(), Rows())
    rows = _rows(document.get("rows"), automaton, budget)
    masks = [_mask(entry, grammar.terminal_count) for entry in document.get("lookaheads")]
    lookaheads: list[int] = []
    rulings: list[Ruling] = []
    for number, state in enumerate(states):
        shifts, gotos = (rows[state.get(key).among(range(len(rows)))] for key in ("shift", "goto"))
        in_place = all(grammar.is_terminal(automaton.access[s]) for s in shifts[-1:])
        in_place &= not any(grammar.is_terminal(automaton.access[s]) for s in gotos[:1])
        state.require(in_place, "mixes shifts and gotos")
        budget.spend((len(shifts) + len(gotos)) // _TRANSITIONS_A_STEP)
        automaton.successors.append(shifts + gotos)
        pairs = [entry.entries(2) for entry in state.get("reduce", [])]
        automaton.reductions.append(rule.among(range(1, len(grammar.rules))) for rule, _ in pairs)
        lookaheads += (masks[index.among(range(len(masks)))] for _, index in pairs)
        rulings += (_ruling(grammar, number, entry) for entry in state.get("settled", []))
    check_automaton(automaton, rulings, document.get("states"))
    return Table(method, automaton, lookaheads, rulings)


def _upgraded(document: Value) -> Value:
    """A file of version 1 with the keys that its `syntax` implies."""
    implied = keys_implied_by(document.get("syntax", "lrg").of(str))
    keys = document.of(dict) | implied
    if (indentation := document.get("indentation", None)).raw is not None:
        first_line = {"ignores_first_line": implied["ignores_first_line"]}
        keys["indentation"] = indentation.of(dict) | first_line
    return Value(keys)


def _grammar(document: Value) -> Grammar:
    precedences = {
        (name := entry.get("name").of(str)): Precedence(
            name,
            entry.get("level").of(int),
            entry.get("associativity").among(get_args(Associativity)),
        )
        for entry in document.get("precedence")
    }
    terminals = list(document.get("terminals"))
    symbols = tuple(
        Symbol(
            name := _name(entry.get("name")),
            entry.get("literals", []).strings(),
            read_patterns(entry.get("patterns", [])),
            entry.get("anonymous", False).of(bool),
            precedences.get(name),
            entry.get("strong", False).of(bool),
            caseless=entry.get("caseless", []).strings(),
            priority=_optional(entry, "priority", range(1 - 2**31, 2**31)) or 0,
            helper=entry.get("helper", False).of(bool),
            display=entry.get("display", "").of(str),
        )
        for entry in [*terminals, *document.get("nonterminals")]
    )
    sound = terminals and not (symbols[END].literals or symbols[END].patterns)
    document.get("terminals").require(sound, "do not begin with the end of input")
    for entry in document.get("nonterminals"):
        is_spelt = entry.get("literals", []).raw or entry.get("patterns", []).raw
        entry.require(not is_spelt, "has literals or patterns")
    distinct = len({symbol.name for symbol in symbols}) == len(symbols)
    document.get("nonterminals").require(distinct, "and terminals do not all have distinct names")
    accept = len(symbols) - 1
    rules: list[Rule] = []
    for entry in document.get("rules"):
        lhs = entry.get("lhs").among(range(len(terminals), accept) if rules else [accept])
        rhs = tuple(entry.get("rhs").integers(range(1, accept)))
        prec = entry.get("prec", None)
        precedence = None if prec.raw is None else precedences[prec.among(precedences)]
        weight = entry.get("weight", None)
        dprec = _optional(entry, "dprec", _NUMBERS) or 0
        head = _optional(entry, "head", range(len(rhs))) or 0
        rules.append(
            Rule(
                len(rules),
                lhs,
                rhs,
                precedence,
                dprec=dprec,
                weight=None if weight.raw is None else weight.fraction(),
                head=head,
                shape=_shape(entry.get("shape", None), len(rhs)),
                unspaced=entry.get("unspaced", False).of(bool),
                expect=_expect(entry),
                origin=_origin(entry.get("origin", None), len(rhs)),
            )
        )
    sound_start = rules and len(rules[0].rhs) == 1 and rules[0].rhs[0] >= len(terminals)
    document.get("rules").require(sound_start, "do not begin with $accept → start")
    return Grammar(
        symbols,
        len(terminals),
        tuple(rules),
        tuple(precedences.values()),
        read_lexer(document, symbols[: len(terminals)]),
        ConflictPolicy(
            document.get("lr_defaults", False).of(bool),
            _optional(document, "parser", _PARSERS),
            document.get("ranks_all_tokens", False).of(bool),
            document.get("ordered", False).of(bool),
        ),
        document.get("name").of(str),
        expect=_expect(document),
        method=_optional(document, "default_method", METHODS),
        syntax=document.get("syntax", "lrg").among(SYNTAXES),
        starts=tuple(document.get("starts", []).integers(range(len(terminals), accept))),
        bison_order=_order(document.get("bison_order", []), accept),
    )


def _expect(entry: Value) -> tuple[int | None, int | None]:
    return _optional(entry, "expect", _NUMBERS), _optional(entry, "expect_rr", _NUMBERS)


def _order(entry: Value, symbols: int) -> tuple[int, ...]:
    order = tuple(entry.integers(range(symbols)))
    entry.require(not order or sorted(order) == [*range(symbols)], "does not have each symbol once")
    return order


def _name(entry: Value) -> str:
    entry.require(entry.of(str), "is empty")
    return entry.of(str)


def _shape(entry: Value, length: int) -> Shape:
    if entry.raw is None:
        return PLAIN
    roles = entry.get("roles", []).strings()
    entry.require(len(roles) in (0, length), "does not have a role for each symbol")
    return Shape(
        entry.get("label", "").of(str),
        entry.get("inline", False).of(bool),
        entry.get("collapse", False).of(bool),
        tuple(entry.get("dropped", []).integers(range(length))),
        tuple(entry.get("blanks", []).integers(range(length + 1))),
        roles,
    )


def _origin(entry: Value, length: int) -> RuleOrigin | None:
    if entry.raw is None:
        return None
    predicate = entry.get("predicate", None)
    return RuleOrigin(
        _name(entry.get("rule")),
        _optional(entry, "alternative", _NUMBERS) or 1,
        _optional(entry, "fork", range(length + 1)) or 0,
        entry.get("lazy", False).of(bool),
        None if predicate.raw is None else predicate.of(str),
    )


def _optional(document: Value, key: str, choices: Collection[_T]) -> _T | None:
    member = document.get(key, None)
    if member.raw is None:
        return None
    if isinstance(choices, range):
        member.of(int)  # a range searches for anything else one number at a time
    return member.among(choices)


def _kernel(items: Items, entries: Value, is_start: bool) -> list[int]:
    rules, kernel = items.grammar.rules, []
    for pair in entries.of(list):
        match pair:
            case [rule, dot] if (
                type(rule) is type(dot) is int
                and 0 <= rule < len(rules)
                and 1 <= dot + is_start <= len(rules[rule].rhs)
            ):
                kernel.append(items.first[rule] + dot)
            case _:
                raise Damaged(f"{entries.path} has an entry that is no kernel item")
    one_symbol = len({items.after[item - 1] for item in kernel}) == 1
    sound = kernel == [0] if is_start else one_symbol and kernel == sorted(set(kernel))
    entries.require(sound, "is not a kernel")
    return kernel


def _rows(entries: Value, automaton: Automaton, budget: Budget) -> list[array[int]]:
    symbol_of, states = list(automaton.access).__getitem__, range(1, len(automaton))
    rows: list[array[int]] = []
    for entry in entries:
        if isinstance(entry.raw, dict):
            like = rows[entry.get("like").among(range(len(rows)))]
            targets = [*like, *entry.get("with").integers(states)]
            row = list(dict(zip(map(symbol_of, targets), targets, strict=True)).values())
            entry.require(len(row) == len(like), "has a symbol that the row it is like lacks")
        else:
            row = entry.integers(states)
            entry.require(all(a < b for a, b in pairwise(map(symbol_of, row))), "is out of order")
        budget.spend(len(row) // _TRANSITIONS_A_STEP)
        rows.append(int_array(row))
    return rows


def _mask(entry: Value, terminals: int) -> int:
    entry.require(re.fullmatch("[0-9a-f]+", entry.of(str)), "is not hexadecimal")
    mask = int(entry.of(str), 16)
    entry.require(mask.bit_length() <= terminals, "names a terminal that does not exist")
    return mask


def _ruling(grammar: Grammar, state: int, entry: Value) -> Ruling:
    first, second, third = entry.entries(3)
    terminal, rule = first.among(grammar.terminals), second.among(range(len(grammar.rules)))
    winner = judge(grammar.rules[rule].precedence, token_precedence(grammar, terminal))
    if winner is None or third.raw != winner:
        raise Damaged(f"{entry.path} does not follow from the precedence")
    return Ruling(state, terminal, rule, winner)
