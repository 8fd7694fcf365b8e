"""The latent part of a model, and its keys in the file.

All the grammars share the symbols and the rules, and differ in their states and weights. The first
has one state a symbol, and makes the forest. The second prunes it, and the others vote.
"""

from __future__ import annotations

from array import array
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from math import exp
from typing import Any, NamedTuple

from lrgen.base.io.json_file import Value
from lrgen.grammar.accents import composed
from lrgen.nlp.finisher.labels import read_label
from lrgen.nlp.finisher.viterbi import NONE
from lrgen.nlp.treebank import ROOT

TAG, PART, PHRASE = "tag", "part", "phrase"
STEPS = 10
"""A weight is stored as a whole number: its logarithm, times this."""
LEAST, MOST = -20 * STEPS, 20 * STEPS
GRAMMARS = 8
"""How many grammars vote, by default."""
MOST_GRAMMARS, MOST_ROUNDS, MOST_WEIGHTS = 32, 6, 1 << 27

_WEIGHTS = {level: exp(level / STEPS) for level in range(LEAST, MOST + 1)}

BinaryRule = tuple[int, int, int]
"""A parent and two children. A unary rule has `NONE` on the right, and a leaf on both sides."""


class LatentSymbol(NamedTuple):
    kind: str
    labels: tuple[str, ...]
    """A phrase that stands for a chain of unary rules has several, the highest first."""


class LatentGrammar(NamedTuple):
    states: list[int]
    """How many each symbol has."""
    uses: list[int]
    """The expected count of each state of each symbol, rounded up."""
    gaps: list[int]
    """The distance from each weight above `LEAST` to the one before; for the first, from -1."""
    weights: list[int]

    def expanded(self, rules: Sequence[BinaryRule]) -> array[float]:
        """All the weights: rule by rule, then by the parent's state, the left's and the right's."""
        weights = array("d", [_WEIGHTS[LEAST]]) * count_weights(rules, self.states)
        for place, level in zip(accumulate(self.gaps), self.weights, strict=True):
            weights[place - 1] = _WEIGHTS[level]
        return weights


class ClassifierWeights(NamedTuple):
    phrases: list[tuple[str, str]]
    """The kinds and labels whose boundaries are predicted."""
    priors: list[int]
    """The log odds of each output: each tag, then each phrase's beginning, then its end."""
    features: dict[str, list[int]]
    """For each feature, an output and its weight, another output and its weight, and so on."""


def count_weights(rules: Sequence[BinaryRule], states: Sequence[int]) -> int:
    sizes = [*states, 1]
    return sum(sizes[parent] * sizes[left] * sizes[right] for parent, left, right in rules)


@dataclass(frozen=True)
class LatentModel:
    symbols: list[LatentSymbol]
    """The tags come first, and the root last. A unary rule's child comes before its parent."""
    productions: list[BinaryRule]
    leaves: list[tuple[int, str]]
    """A tag and a word in lower case, or a blank and a shape, or "" for any other word."""
    grammars: list[LatentGrammar]
    classifier: ClassifierWeights

    @property
    def rules(self) -> list[BinaryRule]:
        return self.productions + [(tag, NONE, NONE) for tag, _ in self.leaves]

    @property
    def tags(self) -> list[str]:
        return [labels[0] for kind, labels in self.symbols if kind == TAG]

    def entries(self) -> dict[str, Any]:
        return {
            "symbols": [[kind, *labels] for kind, labels in self.symbols],
            "productions": self.productions,
            "leaves": self.leaves,
            "grammars": [grammar._asdict() for grammar in self.grammars],
            "phrases": self.classifier.phrases,
            "priors": self.classifier.priors,
            "features": [[name, *row] for name, row in sorted(self.classifier.features.items())],
        }

    @classmethod
    def read(cls, file: Value, tags: set[str]) -> LatentModel:
        """`tags` are those of the model's words."""
        symbols = _read_symbols(file.get("symbols"), tags)
        productions = [_read_production(row, len(symbols)) for row in file.get("productions")]
        pairs = (row.entries(2) for row in file.get("leaves"))
        leaves = [(tag.among(range(len(tags))), composed(word.of(str))) for tag, word in pairs]
        is_complete = len({tag for tag, word in leaves if not word}) == len(tags)
        file.get("leaves").require(is_complete, 'does not have the word "" for each tag')
        model = cls(symbols, productions, leaves, [], _read_classifier(file, len(tags)))
        rules, room = model.rules, MOST_WEIGHTS
        voters = len(file.get("grammars").of(list)) - 2
        complaint = f"does not have 3 to {MOST_GRAMMARS + 2} entries"
        file.get("grammars").require(1 <= voters <= MOST_GRAMMARS, complaint)
        for entry in file.get("grammars"):
            most_states = 1 << MOST_ROUNDS if model.grammars else 1
            model.grammars.append(grammar := _read_grammar(entry, len(symbols), most_states))
            size = count_weights(rules, grammar.states)
            entry.get("gaps").require(sum(grammar.gaps) <= size, "goes beyond the last rule")
            entry.require((room := room - size) >= 0, "makes the model too large")
        return model


def _read_symbols(rows: Value, tags: set[str]) -> list[LatentSymbol]:
    symbols = []
    for row in rows:
        row.require(len(row.of(list)) > 1, "is too short")
        kind, *labels = row
        symbols.append(
            LatentSymbol(kind.among((TAG, PART, PHRASE)), tuple(map(read_label, labels)))
        )
    wanted = [LatentSymbol(TAG, (tag,)) for tag in sorted(tags)]
    has_tags = sorted(symbols[: len(tags)]) == wanted == sorted(s for s in symbols if s.kind == TAG)
    rows.require(has_tags, "does not begin with the tags of the words")
    rows.require(
        symbols[-1] == LatentSymbol(PHRASE, (ROOT,)), f"does not end with the phrase {ROOT}"
    )
    return symbols


def _read_production(row: Value, symbols: int) -> BinaryRule:
    row.entries(3)
    parent, left, right = row.integers(range(NONE, symbols))
    row.require(NONE not in (parent, left), "has a number out of range")
    row.require(right != NONE or left < parent, "is unary, and its child is not an earlier symbol")
    return parent, left, right


def _read_grammar(entry: Value, symbols: int, most_states: int) -> LatentGrammar:
    def numbers(key: str, allowed: range, count: int | None) -> list[int]:
        found = entry.get(key).integers(allowed)
        entry.get(key).require(count in (None, len(found)), f"does not have {count} entries")
        return found

    states = numbers("states", range(1, most_states + 1), symbols)
    uses = numbers("uses", range(1, 10**12), sum(states))
    gaps = numbers("gaps", range(1, MOST_WEIGHTS), None)
    return LatentGrammar(states, uses, gaps, numbers("weights", range(LEAST, MOST + 1), len(gaps)))


def _read_classifier(file: Value, tags: int) -> ClassifierWeights:
    pairs = (row.entries(2) for row in file.get("phrases"))
    phrases = [(kind.among((PART, PHRASE)), read_label(label)) for kind, label in pairs]
    outputs, levels = range(tags + 2 * len(phrases)), range(LEAST, MOST + 1)
    file.get("priors").entries(len(outputs))
    features = {}
    rows = file.get("features")
    for at, row in enumerate(rows):
        name, *numbers = row.of(list) or [None]
        row.require(isinstance(name, str) and len(numbers) % 2 == 0, "is not a name and pairs")
        Value(numbers[::2], rows, at).integers(outputs)
        Value(numbers[1::2], rows, at).integers(levels)
        features[composed(name)] = numbers
    return ClassifierWeights(phrases, file.get("priors").integers(levels), features)
