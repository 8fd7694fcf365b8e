"""A bottom-up chart whose phrases have feature structures.

Phrases of one category over one span are packed if their structures are equal, and so are arcs
whose states are equal. A `Semantics` defines the structures and runs the rules' constraints. The
filters are those of `lrgen.chart`, applied to the grammar's context-free backbone.

A chart with `slack` also keeps phrases that violate up to that many constraints (their *faults*).
That is how lrgen explains why a sentence has no parse.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from sys import getsizeof
from typing import Any, Protocol

from lrgen.base.errors import LimitError
from lrgen.base.limits import Limits, how_to_raise, in_force, scaled
from lrgen.chart.chart import ChartMode
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.digraph import mask_of
from lrgen.grammar.model import Grammar, RuleId, SymbolId
from lrgen.nlp.features.sentence import AnalysedSentence

MOST_STEPS = Limits.forest_nodes
"""The default limit. A step is an attempt to give an arc one more daughter."""
MOST_STRUCTURES = 50_000
"""The limit on the number of phrases over one span."""

ENDLESS = "a rule may be applying to its own result, and adding to the structure each time"


@dataclass(frozen=True, slots=True, eq=False)
class RuleGroup:
    """Rules with one backbone, which share their arcs."""

    lhs: SymbolId
    rhs: tuple[SymbolId, ...]
    rules: tuple[RuleId, ...]


class FeatureIndex:
    def __init__(self, grammar: Grammar, grouped: bool) -> None:
        analysis = Analysis(grammar)
        self.grammar = grammar
        self.nullable, self.corners = analysis.nullable, analysis.left_corners
        alike = defaultdict(list)
        for rule in grammar.rules[1:]:
            alike[rule.lhs, rule.rhs, grouped or -rule.number].append(rule.number)
        self.opens: defaultdict[SymbolId | None, list[RuleGroup]] = defaultdict(list)
        """By their first symbol. The empty ones are under None."""
        for (lhs, rhs, _), rules in alike.items():
            self.opens[rhs[0] if rhs else None].append(RuleGroup(lhs, rhs, tuple(rules)))


class Semantics(Protocol):
    """A *state* is what an arc keeps of its daughters. `slack` is the faults still allowed."""

    def begin(self, group: RuleGroup) -> Hashable: ...

    def advance(self, state: Any, dot: int, structure: Any, slack: int) -> tuple[Any, int] | None:
        """The state after one more daughter, and the number of constraints that it breaks."""

    def finish(
        self, state: Any, start: int, end: int, slack: int
    ) -> Sequence[tuple[RuleId, Hashable, int]]:
        """Each reading of a complete arc: its rule, its structure, and its faults."""

    def root_faults(self, structure: Any) -> int:
        """How many constraints the structure breaks if it is the root of a sentence."""

    def memory(self) -> int:
        """The bytes of one copy of each structure that it has made."""


@dataclass(slots=True, eq=False)
class FeaturePhrase:
    symbol: SymbolId
    structure: Hashable
    start: int
    end: int
    faults: int
    ways: list[tuple[RuleId, Arc]]
    """The complete arcs that make it. A word has none."""
    token: int = -1


@dataclass(slots=True, eq=False)
class Arc:
    group: RuleGroup
    dot: int
    state: Hashable
    start: int
    end: int
    faults: int
    links: list[tuple[Arc | None, FeaturePhrase]]
    """Each way of making it: the arc before its last daughter, if any, and that daughter."""


def _bytes(entry: FeaturePhrase | Arc, pairs: Sequence[object]) -> int:
    return _ENTRY_BYTES[type(entry)] + _PAIR_BYTES * len(pairs)


_ENTRY_BYTES = {
    kind: getsizeof(object.__new__(kind)) + getsizeof([]) for kind in (FeaturePhrase, Arc)
}
_PAIR_BYTES = getsizeof((0, 0)) + 8


class FeatureChart:
    """The arcs and phrases between two positions of a sentence. The constructor fills it."""

    def __init__(
        self,
        index: FeatureIndex,
        semantics: Semantics,
        sentence: AnalysedSentence,
        mode: ChartMode,
        positions: tuple[int, int] | None = None,
        slack: int = 0,
        most_steps: int | None = None,
    ) -> None:
        self._index, self._semantics, self._sentence = index, semantics, sentence
        self._mode, self._slack = mode, slack
        self._most_steps = most_steps or in_force().forest_nodes
        self._most_structures = scaled(MOST_STRUCTURES)
        self.first, self.last = positions or (0, len(sentence))
        self.phrases: list[FeaturePhrase] = []
        """Every phrase found, not counting the words."""
        self.arcs = self.steps = self._arc_bytes = 0
        self._waiting: dict[int, defaultdict[SymbolId, list[Arc]]] = {}
        self._wanted = {self.first: index.corners[index.grammar.start]}
        for position in range(self.first, self.last + 1):
            self._fill(position)

    def spanning(self) -> list[FeaturePhrase]:
        return [p for p in self.phrases if (p.start, p.end) == (self.first, self.last)]

    def memory(self) -> int:
        """The bytes of the Python objects that are its phrases, arcs and structures."""
        phrases = sum(_bytes(phrase, phrase.ways) for phrase in self.phrases)
        return phrases + self._arc_bytes + self._semantics.memory()

    def _fill(self, position: int) -> None:
        self._position = position
        self._lookahead = mask_of(p.symbol for p in self._words(position))
        self._waiting[position] = defaultdict(list)
        self._wanted.setdefault(position, 0)
        self._empty: defaultdict[SymbolId, list[FeaturePhrase]] = defaultdict(list)
        self._phrases: dict[Hashable, FeaturePhrase] = {}
        self._arcs: dict[Hashable, Arc] = {}
        self._sizes = Counter[int]()
        self._agenda: list[FeaturePhrase | Arc] = list(self._words(position - 1))
        for group in self._index.opens.get(None, ()):
            state = self._semantics.begin(group)
            self._agenda.append(Arc(group, 0, state, position, position, 0, []))
        for entry in self._agenda:  # grows during the loop
            if isinstance(entry, FeaturePhrase):
                self._use(entry)
            elif entry.dot < len(entry.group.rhs):
                self._wait(entry)
            else:
                self._complete(entry)
        self._arc_bytes += sum(_bytes(arc, arc.links) for arc in self._arcs.values())

    def _words(self, position: int) -> Iterable[FeaturePhrase]:
        if self.first <= position < self.last:
            analyses = self._sentence.words[position].analyses
            for token, (terminal, structure) in enumerate(
                analyses, self._sentence.firsts[position]
            ):
                yield FeaturePhrase(terminal, structure, position, position + 1, 0, [], token)

    def _use(self, phrase: FeaturePhrase) -> None:
        if phrase.start == self._position:
            self._empty[phrase.symbol].append(phrase)
        for arc in self._waiting[phrase.start].get(phrase.symbol, ()):
            self._extend(arc.group, arc, phrase)
        for group in self._index.opens.get(phrase.symbol, ()):
            self._extend(group, None, phrase)
        if self.steps > self._most_steps:
            message = f"the chart passes the limit of {self._most_steps:,} steps"
            span = self._sentence.span_between(phrase.start, phrase.end)
            raise LimitError.of("chart-limit", message, span, how_to_raise("forest_nodes"))

    def _wait(self, arc: Arc) -> None:
        symbol = arc.group.rhs[arc.dot]
        self.arcs += 1
        self._waiting[self._position][symbol].append(arc)
        self._wanted[self._position] |= self._index.corners[symbol]
        for phrase in self._empty.get(symbol, ()):
            self._extend(arc.group, arc, phrase)

    def _extend(self, group: RuleGroup, arc: Arc | None, phrase: FeaturePhrase) -> None:
        self.steps += 1
        dot, start, faults = (arc.dot, arc.start, arc.faults) if arc else (0, phrase.start, 0)
        faults += phrase.faults
        if faults > self._slack or self._is_filtered(group, dot + 1, start):
            return
        state = arc.state if arc else self._semantics.begin(group)
        moved = self._semantics.advance(state, dot, phrase.structure, self._slack - faults)
        if moved is None:
            return
        state, faults = moved[0], faults + moved[1]
        key = group, dot, state, start, faults
        if key not in self._arcs:
            self._arcs[key] = Arc(group, dot + 1, state, start, self._position, faults, [])
            self._agenda.append(self._arcs[key])
        self._arcs[key].links.append((arc, phrase))

    def _is_filtered(self, group: RuleGroup, dot: int, start: int) -> bool:
        """The left-corner filter skips the current position, whose wanted set is incomplete."""
        mode, index = self._mode, self._index
        if mode.left_corner and start < self._position and not self._wanted[start] >> group.lhs & 1:
            return True
        if not mode.look_ahead or dot == len(group.rhs):
            return False
        symbol = group.rhs[dot]
        return not (index.corners[symbol] & self._lookahead or symbol in index.nullable)

    def _complete(self, arc: Arc) -> None:
        slack = self._slack - arc.faults
        for rule, structure, faults in self._semantics.finish(arc.state, arc.start, arc.end, slack):
            key = arc.group.lhs, structure, arc.start, arc.end, arc.faults + faults
            if key not in self._phrases:
                self._phrases[key] = phrase = FeaturePhrase(*key, [])
                self.phrases.append(phrase)
                self._agenda.append(phrase)
                self._count(phrase)
            self._phrases[key].ways.append((rule, arc))

    def _count(self, phrase: FeaturePhrase) -> None:
        self._sizes[phrase.start] += 1
        if self._sizes[phrase.start] > (most := self._most_structures):
            name = self._index.grammar.names[phrase.symbol]
            message = f"a {name} passes the limit of {most:,} structures over one span"
            span = self._sentence.span_between(phrase.start, phrase.end)
            raise LimitError.of("structure-limit", message, span, ENDLESS)
