"""A table as text, and what reports call its method, its conflicts and its states."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Sequence

from lrgen.base.diagnostics import listing, plural, printable
from lrgen.base.errors import UsageError
from lrgen.grammar.model import Grammar
from lrgen.lr.automaton import StateId
from lrgen.lr.table import SharedWord, Summary, Table

WIDEST_GRID = 200

METHOD_NAMES = {
    "lr0": "LR(0)",
    "slr": "SLR(1)",
    "lalr": "LALR(1)",
    "ielr": "IELR(1)",
    "lr1": "LR(1)",
}

BisonNumbers = Sequence[int] | None


def summary_line(table: Table) -> str:
    return f"{file_name(table.grammar)}: {summary_words(table)}"


def summary_words(table: Table) -> str:
    summary, method = table.summary, METHOD_NAMES[table.method]
    if table.grammar.policy.ordered:
        from lrgen.conflicts.written import WrittenRules

        rules = plural(len(WrittenRules(table.grammar)), "rule")
        return f"{method}, {rules}, {plural(summary.states, 'state')}, {rule_conflict_words(table)}"
    size = f"{plural(summary.rules, 'rule')}, {plural(summary.states, 'state')}"
    settled = f", {summary.settled:,} settled by precedence" * bool(summary.settled)
    return f"{method}, {size}, {conflict_counts(summary)}{settled}"


def rule_conflict_words(table: Table) -> str:
    """Where alternatives are ordered, the number of cells says little."""
    from lrgen.conflicts.by_rule import conflicts_by_rule

    rules = conflicts_by_rule(table).rules
    return f"conflicts in {plural(rules, 'rule')}" if rules else "no conflicts"


def file_name(grammar: Grammar) -> str:
    return printable(os.path.basename(grammar.name))


def conflict_counts(summary: Summary) -> str:
    counts = {
        "shift/reduce": summary.shift_reduce,
        "reduce/reduce": summary.reduce_reduce,
        "shift/shift": summary.shift_shift,
    }
    found = listing(f"{count:,} {kind}" for kind, count in counts.items() if count)
    return f"{found or 'no'} conflict{'' if sum(counts.values()) == 1 else 's'}"


def summary_as_json(table: Table) -> dict[str, object]:
    return {"method": table.method, **table.summary._asdict()}


def state_name(state: StateId, bison: BisonNumbers) -> str:
    """`4`, or with the numbers of `bison_state_numbers`, `4 (Bison 5)`."""
    return f"{state} (Bison {bison[state]})" if bison else str(state)


def check_state(table: Table, number: int) -> None:
    if number not in table.states:
        message = f"there is no state {number}: the states are 0 to {table.states[-1]}"
        raise UsageError.of("bad-argument", message)


def table_text(table: Table, width: int | None = None) -> Iterator[str]:
    """A grid that is wider than `width` is cut into several, one below the other."""
    from lrgen.render.document.unwrapped import unwrapped_lines
    from lrgen.render.table.report import table_document

    widest = max(width or 0, WIDEST_GRID)
    return unwrapped_lines(table_document(table, widest), width or widest)


def shared_word_lines(words: Iterable[SharedWord]) -> Iterator[str]:
    for word, terminals, states in words:
        if states:
            where = f"shift/shift in state{'s' * (len(states) > 1)} {listing(map(str, states))}"
        else:
            where = f"no state takes {'both' if len(terminals) == 2 else 'two of them'}"
        yield f"'{word}' is {listing(terminals, 'or', most=len(terminals))}: {where}"
