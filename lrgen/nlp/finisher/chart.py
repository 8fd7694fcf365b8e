"""Parses a lattice of candidates with a model that has no latent grammars, as version 1 has not."""

from __future__ import annotations

from collections.abc import Sequence

from lrgen import native
from lrgen.nlp.finisher import viterbi
from lrgen.nlp.finisher.candidates import Candidates, Selector, phrase_over
from lrgen.nlp.finisher.model import Model
from lrgen.nlp.finisher.rules import SmoothedRules
from lrgen.nlp.finisher.tagging import TaggedEdge, Tagger
from lrgen.nlp.finisher.units import Unit
from lrgen.nlp.finisher.viterbi import NONE
from lrgen.nlp.treebank import ROOT
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

BEAM, REGRET_WEIGHT = 40, 0.5


class PlainChart:
    def __init__(self, model: Model, units: Sequence[Unit], backend: native.Backend) -> None:
        engine = native.engine if backend == "native" else viterbi
        self._tagger = Tagger(model.trigrams)
        self._rules = rules = SmoothedRules(model, units)
        self._chart = engine.ViterbiRules(rules.flat, rules.priors, rules.fragments)

    def parse(self, lattice: Candidates, style: str, longest: int, select: Selector) -> list[Tree]:
        regrets = self._tagger.regrets(lattice.words, lattice.cuts)
        chosen, literals = select(lattice, regrets, lambda at: round(REGRET_WEIGHT * regrets[at]))
        edges = [
            (word, self._rules.phrase(word.reading.tag, parent), cost + emission)
            for word, cost in chosen
            for parent, emission in word.reading.placed
        ]
        edges += [(word, self._rules.literals[text], cost) for word, text, cost in literals]
        flat = [n for word, symbol, cost in edges for n in (word.start, word.end, symbol, cost)]
        path = self._chart.parse(flat, lattice.cuts, longest, BEAM)
        return self._trees(path, [word for word, _, _ in edges], lattice)

    def _trees(
        self, path: list[int], words: Sequence[TaggedEdge], lattice: Candidates
    ) -> list[Tree]:
        trees = []
        rows: list[list[Tree | Token]] = []
        for at in reversed(range(0, len(path), 2)):
            symbol, size = path[at : at + 2]
            if symbol == NONE:
                trees.append(phrase_over(ROOT, [node for row in rows for node in row]))
                rows = []
            elif size < 0:
                rows.append([lattice.leaf(words[~size])])
            else:
                row = [node for row in rows[-size:] for node in row]
                label = self._rules.labels[symbol]
                rows[-size:] = [[phrase_over(label, row)] if label else row]
        return trees
