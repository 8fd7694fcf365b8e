"""A model's rules, and those that turn a grammar of sentences into one of running text.

    text -> [text] root | run        run -> [text | run] fragment

A fragment is any tag or phrase, at a price; sentence punctuation joins a run for nothing. Both
`text` and `run` begin at the lattice's first node, and `text` ends where a sentence may. A unit is
a chain of rules over its words and slots. All the new symbols have one state.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from itertools import accumulate
from math import exp

from lrgen.grammar.accents import composed
from lrgen.nlp.finisher.boundaries import shape_of
from lrgen.nlp.finisher.latent.model import PART, BinaryRule, LatentGrammar, LatentModel
from lrgen.nlp.finisher.lexicon import folded
from lrgen.nlp.finisher.pieces import is_mark
from lrgen.nlp.finisher.units import Unit, UnitPart
from lrgen.nlp.finisher.viterbi import NONE

_FRAGMENT = exp(-12)


def word_classes(text: str) -> tuple[str, str, str]:
    """Ever wider classes of a word. A leaf is the narrowest that the model has for its tag."""
    return folded(text), f" {shape_of(composed(text))}", ""


class TextRules:
    def __init__(self, model: LatentModel, units: Sequence[Unit]) -> None:
        self._model, self.rules = model, model.rules
        self._learnt, self.root = len(self.rules), len(model.symbols) - 1
        self.labels = [() if kind == PART else labels for kind, labels in model.symbols[:-1]] + [()]
        """The phrases that each symbol stands for in a tree, the highest first."""
        self.literals: dict[str, int] = {}
        """The leaf of each word that is in a unit."""
        tags, first = model.tags, len(model.productions)
        self._leaves = {(tags[t], word): n for n, (t, word) in enumerate(model.leaves, first)}
        words = [(tag, is_mark(word)) for tag, word in model.leaves if word[:1].strip()]
        self._marks = {tag for tag, _ in words} - {tag for tag, is_one in words if not is_one}
        self._parts: dict[UnitPart | tuple[int, int], int] = {}
        for unit in units:
            self._add_unit(unit)
        wholes = [symbol for symbol, labels in enumerate(self.labels) if labels]
        self.run, self.text = run, text = self._symbol(), self._symbol()
        for symbol in wholes:
            self.rules += (run, symbol, NONE), (run, text, symbol), (run, run, symbol)
        self.rules += (text, self.root, NONE), (text, text, self.root), (text, run, NONE)

    def leaf(self, tag: str, text: str) -> int:
        keys = ((tag, word_class) for word_class in word_classes(text))
        return next(self._leaves[key] for key in keys if key in self._leaves)

    def states(self, grammar: LatentGrammar) -> list[int]:
        return grammar.states + [1] * (len(self.labels) - len(grammar.states))

    def weights(self, grammar: LatentGrammar) -> array[float]:
        """In a new rule, each state of a child weighs as much as it is common."""
        weights, states = grammar.expanded(self.rules[: self._learnt]), self.states(grammar)
        ends, total = accumulate(grammar.states), sum(grammar.uses)
        uses = [grammar.uses[end - n : end] for end, n in zip(ends, grammar.states, strict=True)]
        for parent, *children in self.rules[self._learnt :]:
            own = next((child for child in children if 0 <= child <= self.root), NONE)
            if own == NONE:
                weights.extend([1.0] * states[parent])
            else:
                is_priced = parent == self.run and not (
                    children[0] == parent and own in self._marks
                )
                scale = _FRAGMENT / total if is_priced else 1 / sum(uses[own])
                weights.extend(count * scale for count in uses[own])
        return weights

    def _symbol(self) -> int:
        self.labels.append(())
        return len(self.labels) - 1

    def _named(self, label: str, place: int) -> list[int]:
        """The symbols that have the label at that end of their chain, or else anywhere in it."""
        having = [s for s, labels in enumerate(self.labels[: self.root]) if label in labels]
        return [s for s in having if self.labels[s][place] == label] or having

    def _part(self, part: UnitPart) -> int:
        if part not in self._parts:
            self._parts[part] = symbol = self._symbol()
            if not part.is_slot:
                self.literals[part.text] = len(self.rules)
            fillers = self._named(part.text, 0) if part.is_slot else [NONE]
            self.rules += ((symbol, filler, NONE) for filler in fillers)
        return self._parts[part]

    def _add_unit(self, unit: Unit) -> None:
        left, *middle, last = map(self._part, unit.parts)
        for right in middle:
            if (left, right) not in self._parts:
                self._parts[left, right] = self._symbol()
                self.rules.append((self._parts[left, right], left, right))
            left = self._parts[left, right]
        rules: list[BinaryRule] = [(symbol, left, last) for symbol in self._named(unit.label, -1)]
        self.rules += rules
