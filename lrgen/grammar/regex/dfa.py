"""The subset construction, over classes of characters that no pattern tells apart.

Where a closure meets an assertion, the state is a *question*: it reads nothing, and leads to one
state if the assertion holds and to another if not. What looks only at the character just read is
answered during the construction.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import groupby
from operator import or_
from typing import Any, NamedTuple

from lrgen.base.errors import LimitError
from lrgen.base.limits import Limits, in_force, passed
from lrgen.grammar.digraph import members_of
from lrgen.grammar.regex.atoms import Atom, edges_of
from lrgen.grammar.regex.nfa import Nfa, PatternOrigin

ASCII, UNICODE = 0x80, 0x110000
_STEPS_PER_STATE = 200
"""A step is an NFA state visited, or a few cells of a row. A state can hold very many of both."""
_CELLS_PER_STEP = 8
_NARROW = 2  # classes, as in a letter of either case
_SAMPLE = 100_000  # of NFA states, from which to tell the pattern that is to blame

_MOST_QUESTIONS = 10
_MOST_EXTENDED_STATES = 5_000
"""Past this, an extended automaton is given up: its patterns are left to `re`, or to pushdowns."""

DEAD = 0
_Answers = tuple[tuple[int, bool], ...]


class Question(NamedTuple):
    start: int
    """The state from which the assertion's automaton runs."""
    back: int
    yes: int
    no: int


@dataclass(frozen=True, eq=False, repr=False)
class Dfa:
    """A deterministic automaton over classes of characters."""

    bounds: list[int]
    """The first code point of each range of characters."""
    classes: list[int]
    """The class of each range."""
    rows: list[list[int]]
    """For each state, the next state for each class."""
    accepts: list[tuple[int, ...]]
    """For each state, its matchers."""
    starts: list[int]
    """For each lexer mode."""
    questions: dict[int, Question]
    live: list[int]
    """For each state, the mask of the matchers that it can still lead to."""


def class_of(dfa: Dfa, code: int) -> int:
    return dfa.classes[bisect_right(dfa.bounds, code) - 1]


def moves_from(dfa: Dfa, state: int, characters: dict[int, str]) -> list[tuple[int, str]]:
    """Each next state with the text that leads there, given a character for each class."""
    if question := dfa.questions.get(state):
        return [(question.yes, ""), (question.no, "")]
    return [(dfa.rows[state][class_], char) for class_, char in characters.items()]


def build_dfa(nfa: Nfa, alphabet: int, masks: Sequence[int] = ()) -> Dfa:
    """The automaton for the code points below `alphabet`.

    `masks` has one for each matcher, and last one for `ASSERTED`. Without them nothing is live.
    """
    bounds, classes, atom_classes = character_classes(nfa.atoms, alphabet)
    width, states = max(classes) + 1, _Subsets(nfa)
    looking_back = [(n, a.atom) for n, a in enumerate(nfa.assertions) if a.atom is not None]
    known = [tuple((n, c in atom_classes[atom]) for n, atom in looking_back) for c in range(width)]
    starts = [states.number_of((start,), ()) for start in nfa.starts]
    asked = [states.number_of((assertion.start,), ()) for assertion in nfa.assertions]
    builder = _RowBuilder(nfa, states, atom_classes, known)
    rows = [builder.row_of(subset) for subset in states.subsets]  # which grows meanwhile
    accepts = [
        tuple(sorted({nfa.accepts[s] for s in subset if s in nfa.accepts}))
        for subset in states.subsets
    ]
    owned = [masks[owner] if masks else 0 for owner in nfa.owners]
    live = [reduce(or_, map(owned.__getitem__, subset), 0) for subset in states.subsets]
    questions = {}
    for (assertion, yes, no), state in states.questions.items():  # each after its two answers
        questions[state] = Question(asked[assertion], nfa.assertions[assertion].back, yes, no)
        live[state] = live[yes] | live[no]
    return Dfa(bounds, classes, rows, accepts, starts, questions, live)


class _RowBuilder:
    """The states along the keywords differ in a letter or two, and share the moves of a pattern for
    names. So the cells that only wide sets lead to are worked out once for all of them."""

    def __init__(
        self, nfa: Nfa, states: _Subsets, atom_classes: list[list[int]], known: list[_Answers]
    ) -> None:
        self._moves, self._states = nfa.moves, states
        self._classes, self._known = atom_classes, known
        self._sets = list(map(frozenset, atom_classes))
        self._shared: dict[tuple[tuple[int, int], ...], tuple[list[int], set[int]]] = {}
        """For some wide moves: their row, and the classes that are not yet filled in."""

    def row_of(self, subset: tuple[int, ...]) -> list[int]:
        classes, states = self._classes, self._states
        moves = [move for state in subset for move in self._moves[state]]
        wide = tuple([move for move in moves if len(classes[move[0]]) > _NARROW])
        own = {c for atom, _ in moves if len(classes[atom]) <= _NARROW for c in classes[atom]}
        if wide not in self._shared:
            reached = set[int]().union(*(classes[atom] for atom, _ in wide))
            self._shared[wide] = [DEAD] * len(self._known), reached
        shared, missing = self._shared[wide]
        row, targets = shared.copy(), {c: list[int]() for c in sorted(own | missing)}
        for atom, target in moves:
            for class_ in self._sets[atom].intersection(targets):
                targets[class_].append(target)
        states.budget.spend((len(row) + sum(map(len, targets.values()))) // _CELLS_PER_STEP)
        for class_, its in targets.items():
            key = tuple(its), self._known[class_]
            row[class_] = states.by_targets.get(key) or states.number_of(*key)
            if class_ not in own:
                shared[class_] = row[class_]
        missing &= own
        return row


class _Subsets:
    """Numbers the states. A question has an empty subset."""

    def __init__(self, nfa: Nfa) -> None:
        self._nfa, self.budget = nfa, _DfaBudget(nfa)
        self.subsets = self.budget.subsets
        self.subsets.append(())
        self._numbers: dict[tuple[int, ...], int] = {(): DEAD}
        self.by_targets: dict[tuple[tuple[int, ...], _Answers], int] = {}
        self.questions: dict[tuple[int, int, int], int] = {}

    def number_of(self, targets: tuple[int, ...], answers: _Answers) -> int:
        self.by_targets[targets, answers] = number = self._resolve(targets, dict(answers), 0)
        return number

    def _resolve(self, targets: tuple[int, ...], answers: dict[int, bool], depth: int) -> int:
        closure = self._closure(targets, answers)
        if isinstance(closure, tuple):
            return self._numbered(self._numbers, closure, closure)
        if depth == _MOST_QUESTIONS:
            raise passed("dfa_states", "the number of assertions at one position")
        yes = self._resolve(targets, answers | {closure: True}, depth + 1)
        no = self._resolve(targets, answers | {closure: False}, depth + 1)
        return yes if yes == no else self._numbered(self.questions, (closure, yes, no), ())

    def _numbered(self, numbers: dict[Any, int], key: object, subset: tuple[int, ...]) -> int:
        if key not in numbers:
            numbers[key] = len(self.subsets)
            self.subsets.append(subset)
        return numbers[key]

    def _closure(self, targets: tuple[int, ...], answers: dict[int, bool]) -> tuple[int, ...] | int:
        """The states that move or accept, or else the first assertion that has no answer yet."""
        nfa, todo = self._nfa, list(targets[::-1])
        reached, kept, finished = set(), [], set()
        while todo:
            state = todo.pop()
            if state in reached or (state in nfa.droppable and nfa.ranks[state] in finished):
                continue
            reached.add(state)
            if state in nfa.tests:
                assertion, must_hold = nfa.tests[state]
                if assertion not in answers:
                    return assertion
                if answers[assertion] != must_hold:
                    continue
            if state in nfa.accepts:
                finished.add(nfa.ranks.get(state))
            if nfa.moves[state] or state in nfa.accepts:
                kept.append(state)
            todo += reversed(nfa.jumps[state])
        self.budget.spend(len(reached))
        return tuple(sorted(kept, key=(lambda s: nfa.ranks.get(s, s)) if nfa.ranks else None))


class _DfaBudget:
    """The limit `dfa_states`. States up to the written size are free, so any word list fits."""

    def __init__(self, nfa: Nfa) -> None:
        self._nfa, allowed = nfa, in_force().dfa_states
        self.subsets: list[tuple[int, ...]] = []
        is_extended = nfa.can_be_simplified()
        self._most_states = min(allowed, _MOST_EXTENDED_STATES if is_extended else allowed)
        self._most_states += nfa.written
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


def character_classes(
    atoms: Collection[Atom], alphabet: int
) -> tuple[list[int], list[int], list[list[int]]]:
    """The ranges with their classes, and for each atom the classes that it holds."""
    toggles: defaultdict[int, int] = defaultdict(int, {0: 0})
    for number, atom in enumerate(atoms):
        for edge in edges_of(atom, alphabet):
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
