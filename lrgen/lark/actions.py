"""The LALR table with its conflicts settled as Lark settles them.

A shift beats a reduction. Of two reductions the higher priority wins, and a tie is an error.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from lark import GrammarError, logger
from lark.grammar import Rule
from lark.lark import LarkOptions
from lark.parsers.lalr_analysis import Reduce, Shift

from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import END
from lrgen.lark.bnf import NEVER, entry_of, grammar_of
from lrgen.lr.build import build_table
from lrgen.lr.rows import int_array
from lrgen.lr.table import Table


class ActionTable(Mapping[int, dict[str, tuple[Any, Any]]]):
    """For each state, its actions in Lark's form. The engine reads the same from `cells`."""

    def __init__(self, rules: Sequence[Rule], options: LarkOptions) -> None:
        self._rules, self._options = rules, options
        grammar = grammar_of(rules, options.start)
        table = build_table(grammar, "lalr")
        self.names = ["$END", *grammar.names[1:]]
        self.columns = {self.names[t]: t for t in grammar.terminals if "$" not in grammar.names[t]}
        self.columns["$END"] = END
        self.sides = [rule.lhs for rule in grammar.rules[1 : len(rules) + 1]]
        self.cells = int_array([0]) * (len(table.states) * len(self.names))
        """0 for an error, a state plus one for a shift or a goto, or `~rule` for a reduction."""
        self.terminals: list[frozenset[str]] = []
        """For each state, the terminals on which it has an action."""
        self._rows: dict[int, dict[str, tuple[Any, Any]]] = {}
        self._fill(table)
        entries, ids = table.automaton.transitions(0), grammar.ids
        self.start_states = {start: entries[ids[entry_of(start)]] for start in options.start}
        self.end_states = {
            start: table.automaton.transitions(state)[ids[start]]
            for start, state in self.start_states.items()
        }

    def __getitem__(self, state: int) -> dict[str, tuple[Any, Any]]:
        if state not in self._rows:
            if state not in range(len(self)):
                raise KeyError(state)
            cells = self.cells[state * len(self.names) : (state + 1) * len(self.names)]
            self._rows[state] = {
                name: (Shift, cell - 1) if cell > 0 else (Reduce, self._rules[~cell])
                for name, cell in zip(self.names, cells, strict=True)
                if cell
            }
        return self._rows[state]

    def __iter__(self) -> Iterator[int]:
        return iter(range(len(self)))

    def __len__(self) -> int:
        return len(self.terminals)

    def _fill(self, table: Table) -> None:
        never, collisions = table.grammar.ids[NEVER], list[str]()
        known: dict[int, frozenset[str]] = {}
        for state in table.states:
            actions = {s: target + 1 for s, target in table.automaton.transitions(state).items()}
            actions.pop(never, None)
            for terminal, rules in self._reductions(table, state).items():
                if len(rules) > 1 and self._priority(rules[0]) == self._priority(rules[1]):
                    collisions.append(self._collision(terminal, rules))
                elif terminal in actions:
                    self._report_shift(self.names[terminal], self._rules[rules[0]])
                else:
                    actions[terminal] = ~rules[0]
            row, mask = state * len(self.names), 0
            for symbol, action in actions.items():
                self.cells[row + symbol] = action
                mask |= (symbol < never) << symbol
            if mask not in known:
                known[mask] = frozenset(map(self.names.__getitem__, members_of(mask)))
            self.terminals.append(known[mask])
        if collisions:
            raise GrammarError("\n\n".join(collisions))

    def _reductions(self, table: Table, state: int) -> dict[int, list[int]]:
        """For each terminal, the user's rules that it can reduce, the highest priority first."""
        own = [
            (rule - 1, mask) for rule, mask in table.reductions(state) if rule <= len(self.sides)
        ]
        found: dict[int, list[int]] = {}
        for rule, mask in sorted(own, key=lambda pair: -self._priority(pair[0])):
            for terminal in members_of(mask):
                found.setdefault(terminal, []).append(rule)
        return found

    def _priority(self, rule: int) -> int:
        return self._rules[rule].options.priority or 0

    def _collision(self, terminal: int, rules: list[int]) -> str:
        listed = "".join(f"\n\t- {self._rules[rule]}" for rule in rules)
        place = f"Terminal({self.names[terminal]!r})"
        return f"Reduce/Reduce collision in {place} between the following rules: {listed}"

    def _report_shift(self, terminal: str, rule: Rule) -> None:
        conflict = f"Shift/Reduce conflict for terminal {terminal}"
        if self._options.strict:
            raise GrammarError(f"{conflict}. [strict-mode]\n * {rule}\n")
        log = logger.warning if self._options.debug else logger.debug
        log("%s: (resolving as shift)\n * %s", conflict, rule)
