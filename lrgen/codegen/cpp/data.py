"""A parser's table, lexicon and shapes as C++ arrays: `Data` in native/standalone/language.hpp."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import TypeAlias

from lrgen.base.diagnostics import Diagnostic, Span
from lrgen.base.errors import GrammarError
from lrgen.codegen.cpp.wording import wording_fields
from lrgen.codegen.recipe import WIDEST_TEXT, Recipe
from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import Grammar
from lrgen.grammar.naming import node_name
from lrgen.lexing.building import build_lexicon, patterns_needing_re
from lrgen.lexing.engine import lexicon_rows
from lrgen.lexing.lexer import Lexer
from lrgen.lexing.words import spellings_of
from lrgen.lr.rows import Rows, mask_words, masks_to_native
from lrgen.lr.table import Table
from lrgen.parsing.recovery.engine import budget, recovery_rows
from lrgen.parsing.strategies.by_table import Glr
from lrgen.parsing.strategies.in_order import GlrInOrder
from lrgen.runtime.shift_first.parser import SPARE_BACKUPS, SPARE_STEPS, STEPS_PER_TOKEN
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
        "in_order": isinstance(strategy, GlrInOrder),
        "needs_context": strategy.runtimes.lexer.needs_context(given),
        "high": recipe.resolver == "high",
        "tagged": recipe.tagged,
        "spare_backups": SPARE_BACKUPS,
        "spare_steps": SPARE_STEPS,
        "steps_per_token": STEPS_PER_TOKEN,
        "most_end_tokens": MOST_END_TOKENS,
        **_table(table),
        **_tokens(table, recipe.tagged),
        **_shapes(grammar),
        "recovery": recovery_rows(table),
        "repair_steps": budget(),
        "blanks": Rows(rule.shape.blanks for rule in grammar.rules),
        **wording_fields(table),
    }
    lines = assignments(fields)
    head = ["Data generated_data() {", "    Data data{};"]
    head.append(f"    data.strategy = Strategy::{_STRATEGIES[name]};")
    return "\n".join(["namespace lrgen {\n", *head, *lines, "    return data;\n}\n\n}\n"])


def _table(table: Table) -> Fields:
    grammar, automaton, items = table.grammar, table.automaton, table.automaton.items
    masks = (mask for state in table.states for _, mask in table.reductions(state))
    set_of, sets = masks_to_native(masks, bits := grammar.terminal_count)
    return {
        "terminals": grammar.terminal_count,
        "has_rulings": bool(table.rulings),
        "lhs": [rule.lhs for rule in grammar.rules],
        "after": items.after,
        "starting": Rows(items.starting),
        "nullable": [int(s in items.analysis.nullable) for s in range(len(grammar.symbols))],
        "strong": [s for s in grammar.nonterminals if grammar.symbols[s].strong],
        "dprecs": grammar.dprecs,
        "decisions": grammar.decisions if grammar.policy.ordered else (),
        "costs": Rows(divmod(int(cost), 2**30) for cost in costs_from(grammar.log_weights)),
        "kernels": automaton.kernels,
        "successors": automaton.successors,
        "reductions": automaton.reductions,
        "set_of": set_of,
        "sets": Rows(mask_words(int.from_bytes(mask, "little"), bits) for mask in sets),
    }


def _tokens(table: Table, tagged: bool) -> Fields:
    grammar, spec = table.grammar, table.grammar.lexer
    fields: Fields = {
        "splits_words": spec.splits_words,
        "has_skips": bool(spec.skips or spec.modes),
        "end_token": -1 if spec.end_token is None else spec.end_token,
        "error_token": grammar.error_token or -1,
    }
    if tagged or grammar.lexer.splits_words:
        spellings = spellings_of(grammar, every_terminal=True)
        terminals = [terminal for (terminal,) in spellings.values()]
        return fields | {"words": list(spellings), "word_terminals": terminals}
    lexer, lexicon = Lexer(grammar), build_lexicon(grammar)
    if problems := [_needs_re(*found) for found in patterns_needing_re(grammar, lexicon)]:
        raise GrammarError(*problems)
    rows = zip(
        ("automaton", "accepts", "matchers", "layout"), lexicon_rows(lexer, lexicon), strict=True
    )
    return fields | dict(rows) | {"unspaced": Rows(map(members_of, lexer.contexts(table).unspaced))}


def _needs_re(what: str, span: Span | None) -> Diagnostic:
    hint = "write it without back-references, atomic groups or large counts"
    message = f"{what} needs Python's re, so C++ cannot run it"
    return Diagnostic("error", "irregular-pattern", message, span, hint)


def _shapes(grammar: Grammar) -> Fields:
    (offsets, shown), flags, roles = shape_arrays(grammar, keep=False)
    return {
        "names": grammar.names,
        "anonymous": [int(symbol.anonymous) for symbol in grammar.symbols],
        "labels": [node_name(grammar, rule) for rule in grammar.rules],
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
        yield from _filled(map(_integer, value))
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


def _integer(value: object) -> str:
    """The lowest 32-bit integer has no literal."""
    return "~0x7fffffff" if value == -(2**31) else str(value)
