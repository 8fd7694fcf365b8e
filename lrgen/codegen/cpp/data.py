"""A parser's table, lexicon and shapes as C++ arrays: `Data` in native/standalone/language.hpp."""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TypeAlias

from lrgen.base.diagnostics import Diagnostic, Span
from lrgen.base.errors import GrammarError
from lrgen.codegen.recipe import WIDEST_TEXT, Recipe
from lrgen.grammar.accents import with_forms
from lrgen.grammar.model import Grammar
from lrgen.grammar.regex.dfa import UNICODE
from lrgen.lexing.lexer import spellings_of
from lrgen.lexing.lexicon import SKIP, Lexicon
from lrgen.lr.rows import Rows, masks_to_native
from lrgen.lr.table import Table
from lrgen.parsing.strategies.by_table import Glr
from lrgen.runtime.shift_first.parser import SPARE_STEPS, STEPS_PER_TOKEN
from lrgen.trees.engine import shape_arrays
from lrgen.trees.forest.weights import costs_from
from lrgen.trees.tokens import MOST_END_TOKENS

Fields: TypeAlias = dict[str, int | Rows | Sequence[int] | Sequence[str]]

_STRATEGIES = {"lr": "kLr", "glr": "kGlr", "shift-first": "kShiftFirst"}
_WIDTH = 100


def data_function(recipe: Recipe) -> str:
    table, grammar = recipe.table, recipe.table.grammar
    strategy, given = recipe.parser()._prepare(WIDEST_TEXT)
    name = "glr" if isinstance(strategy, Glr) else strategy.name
    fields: Fields = {
        "lr_defaults": grammar.policy.lr_defaults,
        "needs_context": strategy.runtimes.lexer.needs_context(given),
        "high": recipe.resolver == "high",
        "tagged": recipe.tagged,
        "spare_steps": SPARE_STEPS,
        "steps_per_token": STEPS_PER_TOKEN,
        "most_end_tokens": MOST_END_TOKENS,
        **_table(table),
        **_tokens(grammar, recipe.tagged),
        **_shapes(grammar),
    }
    lines = assignments(fields)
    head = ["Data generated_data() {", "    Data data{};"]
    head.append(f"    data.strategy = Strategy::{_STRATEGIES[name]};")
    return "\n".join(["namespace lrgen {\n", *head, *lines, "    return data;\n}\n\n}\n"])


def _table(table: Table) -> Fields:
    grammar, automaton, items = table.grammar, table.automaton, table.automaton.items
    words = (grammar.terminal_count + 31) // 32
    masks = (mask for state in table.states for _, mask in table.reductions(state))
    set_of, sets = masks_to_native(masks, 32 * words)
    return {
        "terminals": grammar.terminal_count,
        "has_rulings": bool(table.rulings),
        "lhs": [rule.lhs for rule in grammar.rules],
        "after": items.after,
        "starting": Rows(items.starting),
        "nullable": [int(s in items.analysis.nullable) for s in range(len(grammar.symbols))],
        "strong": [s for s in grammar.nonterminals if grammar.symbols[s].strong],
        "dprecs": grammar.dprecs,
        "costs": Rows(divmod(int(cost), 2**30) for cost in costs_from(grammar.log_weights)),
        "kernels": automaton.kernels,
        "successors": automaton.successors,
        "reductions": automaton.reductions,
        "set_of": set_of,
        "sets": Rows(struct.unpack(f"<{words}i", bits) for bits in sets),
    }


def _tokens(grammar: Grammar, tagged: bool) -> Fields:
    fields: Fields = {
        "splits_words": grammar.lexer.splits_words,
        "has_skips": bool(grammar.lexer.skips),
        "end_token": -1 if grammar.lexer.end_token is None else grammar.lexer.end_token,
        "error_token": grammar.error_token or -1,
    }
    if rules := grammar.lexer.indentation:
        marks = (rules.newline, rules.indent, rules.dedent)
        fields["indentation"] = Rows([marks, rules.openers, rules.closers])
    if tagged or grammar.lexer.splits_words:
        spellings = spellings_of(grammar, every_terminal=True)
        terminals = [terminal for (terminal,) in spellings.values()]
        return fields | {"words": list(spellings), "word_terminals": terminals}
    lexicon = Lexicon(with_forms(grammar), UNICODE)
    if lexicon.irregular:
        raise GrammarError(*(_irregular(grammar, lexicon, number) for number in lexicon.irregular))
    return fields | {
        "bounds": lexicon.dfa.bounds,
        "classes": lexicon.dfa.classes,
        "steps": list(chain.from_iterable(lexicon.dfa.rows)),
        "accepts": Rows(lexicon.dfa.accepts),
        "matchers": Rows((m.form, m.terminal, m.priority) for m in lexicon.matchers),
    }


def _irregular(grammar: Grammar, lexicon: Lexicon, number: int) -> Diagnostic:
    matcher, pattern = lexicon.matchers[number], lexicon.irregular[number].pattern
    symbol = grammar.symbols[matcher.terminal]
    owner, span = symbol.name, symbol.span
    if matcher.form == SKIP:
        owner, span = "skipped text", _place_of(pattern, grammar)
    whose = "" if symbol.anonymous and matcher.form != SKIP else f" of {owner}"
    message = f"the pattern /{pattern}/{whose} needs Python's re, so C++ cannot run it"
    hint = "write it without look-around, anchors, back-references, lazy repeats or large counts"
    return Diagnostic("error", "irregular-pattern", message, span, hint)


def _place_of(pattern: str, grammar: Grammar) -> Span | None:
    """A grammar keeps no place for its skips, so its files are searched."""
    for source in dict.fromkeys(rule.span.source for rule in grammar.rules if rule.span):
        if (start := source.text.find(pattern)) >= 0:
            return Span(source, start, start + len(pattern))
    return None


def _shapes(grammar: Grammar) -> Fields:
    (offsets, shown), flags, roles = shape_arrays(grammar, keep=False)
    return {
        "names": grammar.names,
        "anonymous": [int(symbol.anonymous) for symbol in grammar.symbols],
        "labels": [rule.shape.label or grammar.names[rule.lhs] for rule in grammar.rules],
        "roles": roles,
        "shapes.shown.offsets": offsets,
        "shapes.shown.values": shown,
        "shapes.flags": flags,
    }


def assignments(fields: Fields) -> Iterator[str]:
    """The statements that fill in a struct called `data`."""
    return chain.from_iterable(_assignment(name, value) for name, value in fields.items())


def _assignment(name: str, value: int | Rows | Sequence[int] | Sequence[str]) -> Iterator[str]:
    array = name.replace(".", "_")
    if isinstance(value, int):
        yield f"    data.{name} = {str(value).lower()};"
    elif isinstance(value, Rows):
        yield from _assignment(f"{name}.offsets", value.offsets)
        yield from _assignment(f"{name}.values", value.values)
    elif value and isinstance(value[0], str):
        yield f"    static constexpr std::string_view {array}[] = {{"
        yield from _filled(_string(str(text)) for text in value)
        yield f"    }};\n    data.{name} = {array};"
    elif value:
        yield f"    static const Int {array}[] = {{"
        yield from _filled(map(str, value))
        yield f"    }};\n    data.{name}.assign({array}, {array} + {len(value)});"


def _string(text: str) -> str:
    """Octal escapes have a fixed length, and an escaped `?` makes no trigraph."""
    data = text.encode("utf-8", "surrogatepass")
    plain = (chr(b) if 32 <= b < 127 and b not in b'"\\?' else f"\\{b:03o}" for b in data)
    return f'{{"{"".join(plain)}", {len(data)}}}' if data else "{}"


def _filled(entries: Iterable[str]) -> Iterator[str]:
    line = margin = " " * 8
    for entry in entries:
        if line != margin and len(line) + len(entry) >= _WIDTH:
            yield line
            line = margin
        line += entry + ","
    yield line
