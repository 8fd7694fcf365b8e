"""The subset construction, over classes of characters that no pattern tells apart."""

from __future__ import annotations

import re
import sys
from array import array
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import groupby

from lrgen.base.errors import LimitError
from lrgen.base.limits import Limits, in_force, passed
from lrgen.grammar.digraph import members_of
from lrgen.grammar.regex.nfa import Atom, Nfa, PatternOrigin

ASCII, UNICODE = 0x80, 0x110000
_STEPS_PER_STATE = 200
"""A step is an NFA state visited, or a few cells of a row. A state can hold very many of both."""
_CELLS_PER_STEP = 8
_SAMPLE = 100_000  # of NFA states, from which to tell the pattern that is to blame

DEAD, START = 0, 1


@dataclass(frozen=True, eq=False)
class Dfa:
    bounds: list[int]
    """The first code point of each stretch of characters."""
    classes: list[int]
    """The class of each stretch."""
    rows: list[list[int]]
    """For each state, the next state for each class."""
    accepts: list[tuple[int, ...]]
    """For each state, its matchers."""


def build_dfa(nfa: Nfa, alphabet: int) -> Dfa:
    """The automaton for the code points below `alphabet`."""
    bounds, classes, atom_classes = character_classes(nfa.atoms, alphabet)
    width = max(classes) + 1
    budget = _DfaBudget(nfa)
    subsets = budget.subsets
    subsets += (), _closure(nfa, [0], budget)
    numbers = {subset: number for number, subset in enumerate(subsets)}
    by_targets: dict[tuple[int, ...], int] = {}
    rows = []
    for subset in subsets:
        moves: defaultdict[int, list[int]] = defaultdict(list)
        for state in subset:
            for atom, target in nfa.moves[state]:
                for class_ in atom_classes[atom]:
                    moves[class_].append(target)
        budget.spend((width + sum(map(len, moves.values()))) // _CELLS_PER_STEP)
        row = [DEAD] * width
        for class_ in sorted(moves):
            if (targets := tuple(moves[class_])) not in by_targets:
                if (closure := _closure(nfa, targets, budget)) not in numbers:
                    numbers[closure] = len(subsets)
                    subsets.append(closure)
                by_targets[targets] = numbers[closure]
            row[class_] = by_targets[targets]
        rows.append(row)
    accepts = [
        tuple(sorted(nfa.accepts[s] for s in subset if s in nfa.accepts)) for subset in subsets
    ]
    return Dfa(bounds, classes, rows, accepts)


class _DfaBudget:
    """The limit `dfa_states`, which counts beyond the written size, so no word list passes it."""

    def __init__(self, nfa: Nfa) -> None:
        self._nfa, allowed = nfa, in_force().dfa_states
        self.subsets: list[tuple[int, ...]] = []
        self._most_states = allowed + nfa.written
        self._steps_left = _STEPS_PER_STATE * (max(allowed, Limits.dfa_states) + nfa.written)

    def spend(self, steps: int) -> None:
        self._steps_left -= steps
        if len(self.subsets) - 2 > self._most_states:
            raise self._refusal("it must remember too much: simplify it")
        if self._steps_left < 0:
            raise self._refusal("its states are so large that each counts as many: simplify it")

    def _refusal(self, advice: str) -> LimitError:
        """It blames the pattern that does the most to make the latest states large and distinct."""
        parts: set[tuple[PatternOrigin, tuple[int, ...]]] = set()
        left = _SAMPLE
        for subset in reversed(self.subsets):
            parts.update((o, tuple(own)) for o, own in groupby(subset, self._nfa.origin_of) if o)
            if (left := left - len(subset)) < 0:
                break
        shares = Counter[PatternOrigin]()
        for origin, own in parts:
            shares[origin] += len(own)
        if not shares:
            return passed("dfa_states", "the list of literals")
        return max(shares, key=lambda origin: (shares[origin], origin.first)).too_large(advice)


def _closure(nfa: Nfa, states: Iterable[int], budget: _DfaBudget) -> tuple[int, ...]:
    """Only the states that move or accept are kept: the others make no difference."""
    todo = list(states)
    reached = set(todo)
    while todo:
        for target in nfa.jumps[todo.pop()]:
            if target not in reached:
                reached.add(target)
                todo.append(target)
    budget.spend(len(reached))
    return tuple(sorted([state for state in reached if nfa.moves[state] or state in nfa.accepts]))


def character_classes(
    atoms: Collection[Atom], alphabet: int
) -> tuple[list[int], list[int], list[list[int]]]:
    """The stretches with their classes, and for each atom the classes that it holds."""
    toggles: defaultdict[int, int] = defaultdict(int, {0: 0})
    for number, atom in enumerate(atoms):
        for edge in _edges(atom, alphabet):
            toggles[edge] ^= 1 << number
    bounds = sorted(bound for bound in toggles if bound < alphabet)
    signatures: dict[int, int] = {}
    classes, inside = [], 0
    for bound in bounds:
        inside ^= toggles[bound]
        classes.append(signatures.setdefault(inside, len(signatures)))
    atom_classes: list[list[int]] = [[] for _ in atoms]
    for signature, class_ in signatures.items():
        for number in members_of(signature):
            atom_classes[number].append(class_)
    return bounds, classes, atom_classes


@lru_cache(maxsize=1024)
def _edges(atom: Atom, alphabet: int) -> list[int]:
    """The code points at which membership flips. `re` is asked about all but plain ranges."""
    if atom.categories or atom.flags & re.IGNORECASE:
        members = "".join(
            f"\\U{low:08x}-\\U{high:08x}" if low < high else f"\\U{low:08x}"
            for low, high in atom.ranges
        )
        runs = re.finditer(
            f"[{'^' * atom.negated}{members}{atom.categories}]+",
            _every_character(alphabet),
            atom.flags,
        )
        return [edge for run in runs for edge in run.span()]
    edges, covered = [0] * atom.negated, 0
    for low, high in sorted(atom.ranges):
        if high >= covered:
            edges += max(low, covered), high + 1
            covered = high + 1
    return edges


@cache
def _every_character(alphabet: int) -> str:
    codes = array("I", range(alphabet)).tobytes()
    return codes.decode(f"utf-32-{sys.byteorder[0]}e", "surrogatepass")
