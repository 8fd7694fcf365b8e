"""The annotated LR table.

Cells are not stored. A state has its transitions and, for each complete rule, a set of lookaheads;
a cell is what those say of one terminal. So a million conflicting cells take no room.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Literal, NamedTuple

from lrgen import native
from lrgen.base import parts
from lrgen.base.errors import left_out
from lrgen.base.io.files import StrPath, write_atomically
from lrgen.grammar.digraph import members_of
from lrgen.grammar.model import END, Grammar, RuleId, SymbolId
from lrgen.lr.automaton import Automaton, StateId
from lrgen.lr.items import Item
from lrgen.lr.precedence import Ruling
from lrgen.lr.rows import masks_to_native

if TYPE_CHECKING:
    import networkx

METHODS = ("lr0", "slr", "lalr", "ielr", "lr1")

ACCEPT: StateId = -2
"""Stands where a shift's target would, for accepting."""

Options = tuple[StateId | None, tuple[RuleId, ...]]

NO_TARGET: StateId = -1
Move = tuple[StateId, RuleId, SymbolId, int]
"""A target and zeros; or `NO_TARGET` and a rule with its left side and length, if there is one."""


class Summary(NamedTuple):
    """The size of a table. Conflicts are counted as Bison counts them."""

    rules: int
    states: int
    shift_reduce: int
    reduce_reduce: int
    shift_shift: int
    """The words that belong to several terminals."""
    settled: int
    """The decisions that precedence made."""


class Action(NamedTuple):
    """One action of a cell, and the items that call for it."""

    kind: Literal["shift", "reduce", "accept"]
    number: int | None
    """The state shifted to (None if the shift was removed), or the rule reduced by."""
    items: tuple[str, ...]
    removed: str = ""
    """Why precedence took this action out; empty if it stands."""

    def __str__(self) -> str:
        short = {"shift": "sh", "reduce": "re", "accept": "acc"}[self.kind]
        return short if self.number is None else f"{short}{self.number}"


class Cell(NamedTuple):
    """All that a state could do on a terminal, the losing actions too."""

    state: StateId
    terminal: str
    actions: tuple[Action, ...]

    @property
    def conflict(self) -> str | None:
        """`shift/reduce`, `reduce/reduce`, or None if at most one action stands."""
        standing = [action.kind for action in self.actions if not action.removed]
        if len(standing) < 2:
            return None
        return "reduce/reduce" if set(standing) == {"reduce"} else "shift/reduce"


class SharedWord(NamedTuple):
    """A shift/shift conflict: a word of several terminals."""

    word: str
    terminals: tuple[str, ...]
    states: tuple[StateId, ...]
    """The states that have actions on two or more of the terminals."""


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """An LR table that keeps every action. Make one with `build_table` or `load_table`.

    In Jupyter it shows itself, cut to 60 states and 40 symbols.

    Attributes:
        method: How it was built, such as `lalr`.
    """

    method: str
    automaton: Automaton
    lookaheads: list[int]
    """A mask of terminals for each entry of `automaton.reductions`, less what precedence took."""
    rulings: list[Ruling]

    @property
    def grammar(self) -> Grammar:
        """The `Grammar` that it was built from."""
        return self.automaton.items.grammar

    @property
    def states(self) -> range:
        """The range of the states' numbers."""
        return range(len(self.automaton))

    def _is_for(self, method: str | None, start: str | None, ignore_precedence: bool) -> bool:
        """Whether this is the table that these options ask for."""
        is_start = start in (None, self.grammar.names[self.grammar.start])
        return (
            is_start and method in (None, self.method) and not (ignore_precedence and self.rulings)
        )

    def goto(self, state: StateId, symbol: SymbolId) -> StateId | None:
        try:
            return self._gotos[state, symbol]
        except KeyError:
            return self._gotos.setdefault((state, symbol), self.automaton.goto(state, symbol))

    def options(self, state: StateId, terminal: SymbolId) -> Options:
        """What a parser may do: the state to shift to (or `ACCEPT`, or None), and the rules."""
        try:
            return self._options[state, terminal]
        except KeyError:
            return self._options.setdefault((state, terminal), self._look_up(state, terminal))

    def reductions(self, state: StateId) -> list[tuple[RuleId, int]]:
        """The rules that a state can reduce by, each with the mask of its lookaheads."""
        rules, refused = self.automaton.reductions, self._refused.get(state, 0)
        return [(rules.values[i], self.lookaheads[i] & ~refused) for i in rules.indices(state)]

    def acceptable(self, state: StateId) -> int:
        """The mask of the terminals on which a state has an action."""
        if (mask := self._acceptable.get(state)) is None:
            mask = self.automaton.shifts(state)
            for _, lookahead in self.reductions(state):
                mask |= lookahead
            self._acceptable[state] = mask
        return mask

    def _takes_two_of(self, masks: frozenset[int]) -> bool:
        """Whether some state has actions on two terminals of one of the masks."""
        if masks not in self._takes_two:
            rows = set(map(self.acceptable, self.states))
            self._takes_two[masks] = any((r & m).bit_count() > 1 for r in rows for m in masks)
        return self._takes_two[masks]

    def conflict_mask(self, state: StateId) -> int:
        """The mask of the terminals on which a state has more than one action."""
        reductions = self.reductions(state)
        seen, twice = self.automaton.shifts(state) if reductions else 0, 0
        for _, lookahead in reductions:
            twice |= seen & lookahead
            seen |= lookahead
        return twice

    def cell(self, state: StateId, terminal: SymbolId | str) -> Cell:
        """All that a state could do on a terminal, which is given by name or by number.

        The result has `state`, `terminal`, `actions` and `conflict`, which is `shift/reduce`,
        `reduce/reduce` or None.

        An action has:
            kind: `shift`, `reduce` or `accept`.
            number: The state to shift to, or the rule to reduce by. None for a removed shift.
            items: The items that call for it, as text.
            removed: Why precedence took it out, or an empty string.
        """
        number = self.grammar.ids[terminal] if isinstance(terminal, str) else terminal
        return next(self.cells(state, [number]))

    def cells(self, state: StateId, terminals: Iterable[SymbolId]) -> Iterator[Cell]:
        if not parts.ADVICE:
            raise left_out("annotate its table")
        items = self.automaton.items
        before: dict[SymbolId, list[Item]] = {}
        for item in items.closure(self.automaton.kernels[state]):
            before.setdefault(items.after[item], []).append(item)
        for terminal in terminals:
            actions = self._annotated(state, terminal, before.get(terminal, []))
            yield Cell(state, self.grammar.names[terminal], tuple(actions))

    def conflicts(self) -> Iterator[Cell]:
        """The cells with a shift/reduce or a reduce/reduce conflict, lazily."""
        for state in self.states:
            if mask := self.conflict_mask(state):
                yield from self.cells(state, members_of(mask))

    def shared_words(self) -> Iterator[SharedWord]:
        """The shift/shift conflicts, which are the words that belong to several terminals.

        Each has its `word`, its `terminals`, and the `states` that take more than one of them.
        """
        if not parts.ADVICE:
            raise left_out("annotate its table")
        acceptable = list(map(self.acceptable, self.states)) if self._shared_words else []
        for word, mask in self._shared_words.items():
            names = tuple(self.grammar.names[terminal] for terminal in members_of(mask))
            states = (s for s in self.states if (acceptable[s] & mask).bit_count() > 1)
            yield SharedWord(word, names, tuple(states))

    @cached_property
    def summary(self) -> Summary:
        """The table's size and its numbers of conflicts, counted as Bison counts them.

        The result has:
            rules, states: How many there are.
            shift_reduce: One for each cell with a shift and a reduction.
            reduce_reduce: For each cell, its reductions less one.
            shift_shift: One for each word of several terminals.
            settled: The decisions that precedence made.
        """
        shift_reduce = reduce_reduce = 0
        for state in self.states:
            masks = [self.lookaheads[i] for i in self.automaton.reductions.indices(state)]
            union = 0
            for mask in map(self._with_one_end, masks):
                reduce_reduce += (union & mask).bit_count()
                union |= mask
            if union:
                shifts = self._with_one_end(self.automaton.shifts(state))
                shift_reduce += (union & shifts).bit_count()
        rules = len(self.automaton.items.analysis.useful_rules) - 1
        conflicts = (shift_reduce, reduce_reduce, len(self._shared_words))
        return Summary(rules, len(self.states), *conflicts, len(self.rulings))

    @cached_property
    def has_conflicts(self) -> bool:
        """Whether there is a conflict of any kind."""
        if not parts.AMBIGUITY:
            return False
        return bool(self._shared_words) or any(map(self.conflict_mask, self.states))

    def save(self, path: StrPath) -> None:
        """Write the table, with its grammar, as the JSON file that `load_table` reads."""
        from lrgen.lr.store.writer import dump_table

        write_atomically(path, dump_table(self))

    def to_networkx(self) -> networkx.DiGraph[int]:
        """The automaton as a NetworkX `DiGraph` of state numbers.

        The graph has the grammar's `name` and the table's `method`. A node has `kernel`, its kernel
        items as text, and the flags `conflict` and `accepts`. An edge has `label`, its symbol, and
        `kind`, which is `shift` or `goto`.
        """
        from lrgen.lr.graph import table_graph

        return table_graph(self)

    def __repr__(self) -> str:
        return f"<Table {self.method} of {self.grammar.name}: {len(self.states)} states>"

    def _repr_html_(self) -> str:
        from lrgen.render.notebook import table_html

        return table_html(self)

    def __reduce__(self) -> tuple[object, ...]:
        return Table, (self.method, self.automaton, self.lookaheads, self.rulings)

    @cached_property
    def moves(self) -> list[dict[SymbolId, Move]]:
        """For each state, the moves that the Python LR runtime has looked up so far.

        A last row, which stays empty, is that of `NO_TARGET`.
        """
        return [{} for _ in range(len(self.states) + 1)]

    @cached_property
    def compiled(self) -> native.engine.Table:
        lookaheads = self.lookaheads
        if self._refused:
            lookaheads = [mask for state in self.states for _, mask in self.reductions(state)]
        masks = masks_to_native(lookaheads, self.grammar.terminal_count)
        strong = [s for s in self.grammar.nonterminals if self.grammar.symbols[s].strong]
        automaton = self.automaton.to_native()
        flags = bool(self.rulings), self.grammar.policy.lr_defaults
        return native.engine.Table(automaton, *masks, strong, self.grammar.dprecs, *flags)

    def _with_one_end(self, terminals: int) -> int:
        """To Bison, token number 0 and the end of input are one terminal."""
        if parts.END_TOKEN and (token := self.grammar.lexer.end_token) and terminals >> token & 1:
            return terminals ^ 1 << token | 1 << END
        return terminals

    def _look_up(self, state: StateId, terminal: SymbolId) -> Options:
        accepts = terminal == END and state == self.automaton.accept_state
        target = ACCEPT if accepts else self.automaton.goto(state, terminal)
        return target, tuple(rule for rule, mask in self.reductions(state) if mask >> terminal & 1)

    def _annotated(
        self, state: StateId, terminal: SymbolId, shifting: list[Item]
    ) -> Iterator[Action]:
        grammar, items = self.grammar, self.automaton.items
        rulings = [r for r in self.rulings_of(state) if r.terminal == terminal]
        unshifted = next((r.reason(grammar) for r in rulings if r.winner != "shift"), "")
        target, rules = self._look_up(state, terminal)
        if target == ACCEPT:
            yield Action("accept", None, (grammar.rule_text(0, 1),))
        elif shifting:
            yield Action("shift", target, tuple(map(items.text, shifting)), unshifted)
        lost = {r.rule: r.reason(grammar) for r in rulings if r.winner != "reduce"}
        for index in self.automaton.reductions.indices(state):
            rule = self.automaton.reductions.values[index]
            if rule in lost or self.lookaheads[index] >> terminal & 1:
                item = grammar.rule_text(rule, len(grammar.rules[rule].rhs))
                removed = "" if rule in rules else lost.get(rule, unshifted)
                yield Action("reduce", rule, (item,), removed)

    def rulings_of(self, state: StateId) -> list[Ruling]:
        return self._rulings_by_state.get(state, [])

    @cached_property
    def _rulings_by_state(self) -> dict[StateId, list[Ruling]]:
        return {state: list(group) for state, group in groupby(self.rulings, lambda r: r.state)}

    @cached_property
    def _refused(self) -> dict[StateId, int]:
        """The cells that `%nonassoc` makes errors, whatever other rules could reduce there."""
        refused: dict[StateId, int] = {}
        for state, terminal, _, winner in self.rulings:
            if winner == "error":
                refused[state] = refused.get(state, 0) | 1 << terminal
        return refused

    @cached_property
    def _shared_words(self) -> dict[str, int]:
        masks: dict[str, int] = {}
        for terminal in () if self.grammar.lexer.splits_words else self.grammar.terminals:
            symbol = self.grammar.symbols[terminal]
            for word in (*symbol.literals, *(f"/{pattern}/" for pattern in symbol.patterns)):
                masks[word] = masks.get(word, 0) | 1 << terminal
        return {word: mask for word, mask in masks.items() if mask.bit_count() > 1}

    @cached_property
    def _options(self) -> dict[tuple[StateId, SymbolId], Options]:
        return {}

    @cached_property
    def _gotos(self) -> dict[tuple[StateId, SymbolId], StateId | None]:
        return {}

    @cached_property
    def _acceptable(self) -> dict[StateId, int]:
        return {}

    @cached_property
    def _takes_two(self) -> dict[frozenset[int], bool]:
        return {}
