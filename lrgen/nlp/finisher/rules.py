"""A model's rules, smoothed and made binary for the chart.

A symbol is a label with its parent's label. A phrase's children are a Markov chain: each depends on
the phrase, its parent and the child before. With Witten and Bell's weight, a phrase backs off to a
chain that ignores the parent. A rule with sentence punctuation also counts without it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from lrgen.nlp.finisher.labels import plain
from lrgen.nlp.finisher.model import EDGE, Model
from lrgen.nlp.finisher.units import Unit
from lrgen.nlp.finisher.viterbi import NAT, NONE, cost_of
from lrgen.nlp.treebank import ROOT

_FRAGMENT = 12 * NAT
_MARK_TAG = "."
_ANY = " "
"""The parent of a phrase that has backed off. No label has a blank."""

_Key = tuple[str, ...]


class SmoothedRules:
    def __init__(self, model: Model, units: Sequence[Unit]) -> None:
        self.flat: list[int] = []
        self.priors: list[int] = []
        self.fragments: list[int] = []
        self.labels: list[str] = []
        """What each symbol is called in a tree. One with "" is replaced by its children."""
        self.literals: dict[str, int] = {}
        """The symbol of each word that is in a unit."""
        self._numbers: dict[_Key, int] = {}
        self._uses = Counter[int]()
        self._placed: dict[str, list[int]] = defaultdict(list)
        self._symbol(ROOT, EDGE)  # the goal
        for (_, tag, parent), count in sorted(model.words.items()):
            self._uses[self.phrase(tag, parent)] += 2 * count
        self._add_chains(model)
        total = self._uses.total()
        self.priors = [cost_of((self._uses[s] + 1) / (total + 1)) for s in range(len(self.labels))]
        for symbols in self._placed.values():
            for symbol in symbols:
                self.fragments[symbol] = self.priors[symbol] + _FRAGMENT
        for unit in units:
            self._add_unit(unit)

    def phrase(self, label: str, parent: str) -> int:
        if (label, parent) not in self._numbers:
            self._placed[plain(label)].append(self._symbol(label, parent))
            self.labels[-1] = plain(label)
        return self._numbers[label, parent]

    def _symbol(self, *key: str) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self.labels)
            self.labels.append("")
            self.priors.append(NONE)
            self.fragments.append(NONE)
        return self._numbers[key]

    def _add_chains(self, model: Model) -> None:
        follows: dict[_Key, Counter[str]] = defaultdict(Counter)
        kinds = Counter[_Key]()
        for parent, label, children, count in _with_and_without_marks(model):
            kinds[label, parent] += 1
            for context in (parent, _ANY) if parent else (parent,):
                for before, child in zip([EDGE, *children], [*children, EDGE], strict=True):
                    follows[label, context, before][child] += count
        for (label, parent, before), seen in follows.items():
            whole = self._symbol(label, parent) if parent == _ANY else self.phrase(label, parent)
            state = self._symbol(label, parent, before) if before else whole
            total = seen.total()
            self._uses[state] += total
            if not before and parent not in (_ANY, EDGE):
                novel = kinds[label, parent]
                total += novel
                self.flat += (whole, self._symbol(label, _ANY), NONE, cost_of(novel / total))
            for child, count in seen.items():
                if child == EDGE:
                    rule = (whole, state, NONE)
                else:
                    longer = self._symbol(label, parent, child)
                    part = self.phrase(child, plain(label))
                    rule = (longer, state, part) if before else (longer, part, NONE)
                self.flat += (*rule, cost_of(count / total))

    def _add_unit(self, unit: Unit) -> None:
        """The symbols of units are exempt from the beam."""
        left = NONE
        for text, is_slot in unit.parts:
            known = len(self.labels)
            part = self._symbol(_ANY, "slot" if is_slot else "word", text)
            if not is_slot:
                self.literals[text] = part
            elif part == known:
                for filler in self._placed[text]:
                    self.flat += (part, filler, NONE, 0)
            if left != NONE:
                known = len(self.labels)
                longer = self._symbol(_ANY, "unit", str(left), str(part))
                self.flat += (longer, left, part, 0) if longer == known else ()
                part = longer
            left = part
        for symbol in self._placed[unit.label]:
            self.flat += (symbol, left, NONE, 0)


def _with_and_without_marks(model: Model) -> Iterator[tuple[str, str, list[str], int]]:
    for (parent, label, *children), count in sorted(model.rules.items()):
        yield parent, label, children, count
        yield parent, label, [child for child in children if child != _MARK_TAG] or children, count
