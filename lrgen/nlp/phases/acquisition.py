"""Acquiring class 3 rules from sentences: Kim's `generateRules`.

When the phases cannot join a sentence's segments, the start symbol gets new rules: one for each
way of choosing a category for every segment, such as `S → NP ',' S`.
"""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from itertools import product

from lrgen import native
from lrgen.base.errors import UsageError
from lrgen.chart.index import ChartIndex
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.nlp.phases.classes import commas_of
from lrgen.nlp.phases.parsing import Phases
from lrgen.trees.tokens import TokenList

MAX_PRODUCT = 16
ACQUIRED_WEIGHT = 0.001
"""The total probability of the new rules. It is small so that they are a last resort, and so
that the start symbol's rules still sum to 1 within the readers' tolerance."""

Side = tuple[SymbolId, ...]


class Acquisition:
    """Collects the right sides of new rules, and counts what became of the sentences."""

    def __init__(
        self, grammar: Grammar, backend: native.Backend, max_product: int = MAX_PRODUCT
    ) -> None:
        self.grammar, self._max_product = grammar, max_product
        self._commas = commas_of(grammar)
        if not self._commas:
            message = f"{grammar.name} has no comma, so there are no segments to join"
            raise UsageError.of("no-comma", message, hint="it is the terminal called or spelt ','")
        self._phases = Phases(ChartIndex(grammar), backend)
        self._uses = Counter(symbol for rule in grammar.rules[1:] for symbol in rule.rhs)
        self._known = {rule.rhs for rule in grammar.rules if rule.lhs == grammar.start}
        self._shares: defaultdict[Side, float] = defaultdict(float)
        self._sentences: Counter[Side] = Counter()
        self.without_comma = self.joined = self.unparsed = self.learnt_from = self.bounded = 0

    def add(self, tokens: TokenList) -> None:
        positions = range(len(tokens))
        cuts = [p for p in positions if any(t in self._commas for t in tokens.categories(p))]
        if not cuts:
            self.without_comma += 1
        elif self._phases.parse(tokens).accepted:
            self.joined += 1
        elif all(choices := self._categories(tokens, cuts)):
            self.learnt_from += 1
            self.bounded += math.prod(map(len, choices)) > self._max_product
            sides = list(product(*bounded(choices, self._max_product)))
            for side in sides:
                self._shares[side] += 1 / len(sides)
                self._sentences[side] += 1
        else:
            self.unparsed += 1

    def rules(self, min_count: int = 1) -> dict[Side, float]:
        """The right sides that enough sentences gave, with weights, the heaviest first."""
        sides = [s for s, n in self._sentences.items() if n >= min_count and s not in self._known]
        total = sum(self._shares[side] for side in sides)
        sides.sort(key=lambda side: -self._shares[side])
        return {side: ACQUIRED_WEIGHT * self._shares[side] / total for side in sides}

    def _categories(self, tokens: TokenList, cuts: list[int]) -> list[list[SymbolId]]:
        """The possible categories of each segment and comma, the grammar's most used first."""
        spanning: defaultdict[tuple[int, int], set[SymbolId]] = defaultdict(set)
        for word in self._phases.phrases(tokens):
            if not self.grammar.symbols[word.terminal].helper:
                spanning[word.start, word.end].add(word.terminal)
        choices = []
        for start, end in zip([0, *(c + 1 for c in cuts)], [*cuts, len(tokens)], strict=True):
            if start < end:
                found = spanning[start, end]
                phrases = {s for s in found if self._uses[s] and not self.grammar.is_terminal(s)}
                choices.append(sorted(phrases or found, key=lambda s: (-self._uses[s], s)))
            if end < len(tokens):
                choices.append([t for t in tokens.categories(end) if t in self._commas][:1])
        return choices


def bounded(choices: list[list[SymbolId]], most: int) -> list[list[SymbolId]]:
    """Shorten the lists evenly, to at least one choice each, to `most` combinations at most."""
    kept, size = [1] * len(choices), 1
    for count in range(1, max(map(len, choices))):
        for at, categories in enumerate(choices):
            if kept[at] == count < len(categories) and size // count * (count + 1) <= most:
                kept[at], size = count + 1, size // count * (count + 1)
    return [categories[:count] for categories, count in zip(choices, kept, strict=True)]
