"""Running text to trees, as a stream.

A window of text is parsed into its best sequence of sentences. All but the last are emitted; the
last may have been cut short, so it begins the next window. A window stops early at a blank line or
at a sentence end that is beyond doubt, and then all of it is emitted.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any

from lrgen import native
from lrgen.base.io.files import StrPath
from lrgen.base.io.text import read_source
from lrgen.lexing.word_lattice import WordLattice, lattice_of
from lrgen.nlp.finisher import viterbi
from lrgen.nlp.finisher.boundaries import MARKED, PLAIN, end_odds, style_of
from lrgen.nlp.finisher.candidates import Candidates, TagProposer, WordEdge
from lrgen.nlp.finisher.forms import ModelForms, Spacing, spacings_in_text
from lrgen.nlp.finisher.given import cheapest_paths, given_sentences, lattice_edges, parts_of
from lrgen.nlp.finisher.labels import plain
from lrgen.nlp.finisher.lexicon import TagLexicon, folded
from lrgen.nlp.finisher.model import Model
from lrgen.nlp.finisher.pieces import TextPiece, read_pieces
from lrgen.nlp.finisher.rules import SmoothedRules
from lrgen.nlp.finisher.running import end_costs, window_candidates
from lrgen.nlp.finisher.tagging import TaggedEdge, Tagger
from lrgen.nlp.finisher.units import UnitList, read_units
from lrgen.nlp.finisher.viterbi import NAT, NO_CUT, NONE
from lrgen.nlp.treebank import ROOT
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

WINDOW, LONGEST_MARKED, LONGEST_BARE, BEAM = 120, 120, 50, 40
CERTAIN = 4 * NAT
"""The log odds above which a sentence end is certain."""
OUT_OF_UNIT = 15 * NAT
"""What a word costs outside a unit for whose sake a hyphenated word was divided."""
REGRET_WEIGHT, MOST_REGRET = 0.5, 7 * NAT


class Analyzer:
    """Finds the sentences, words, tags and trees of running text, or finishes an outside analysis.

    Quotes, dashes, ellipses and brackets, `-LRB-` among them, are parsed as the model's own forms.
    The trees keep the text as it was given.

    Args:
        model: A file from `lrgen train pcfg`.
        units: A file of multi-word units.
        tokenised: Take each non-blank line as one sentence, with blanks between its tokens.
        tagged: As `tokenised`, but each token is `word/TAG` and keeps that tag.
        pipeline: Fix sentence ends, tokens and tags before parsing, as a baseline.
        backend: `native` or `python`. The trees are the same.
        encoding: That of the file of units, if it is not UTF-8.
    """

    def __init__(
        self,
        model: StrPath,
        *,
        units: StrPath | None = None,
        pipeline: bool = False,
        backend: str | None = None,
        encoding: str | None = None,
        tokenised: bool = False,
        tagged: bool = False,
    ) -> None:
        engine = native.engine if native.choose_backend(backend) == "native" else viterbi
        learnt = Model.load(model)
        labels = {tag for _, tag, _ in learnt.words} | {plain(rule[1]) for rule in learnt.rules}
        listed = [] if units is None else read_units(read_source(units, encoding), labels - {ROOT})
        self._pipeline, self._boundaries = pipeline, learnt.boundaries
        self._tokenised, self._tagged = tokenised or tagged, tagged
        self._words, self._tagger = learnt.words, Tagger(learnt.trigrams)
        self._lexicon = TagLexicon(learnt.words)
        self._proposer = TagProposer(self._lexicon, ModelForms(learnt.words))
        self._units = UnitList(listed, labels)
        self._rules = rules = SmoothedRules(learnt, self._units.units)
        self._chart = engine.ViterbiRules(rules.flat, rules.priors, rules.fragments)

    def analyze(
        self, text: str | Iterable[str] | WordLattice | Mapping[str, Any]
    ) -> Iterator[Tree]:
        """A tree a sentence. The text is a string, or its parts in order, such as an open file.

        A lattice, from `load_lattice` or as a dict, is one sentence. An edge's `terminal` is a tag,
        and without one the model proposes tags. Its `weight` multiplies the tree's probability.
        Paths through a tag that the model lacks are left out. `pipeline` takes the heaviest path.
        """
        tags = self._lexicon.parents.keys()
        if isinstance(text, WordLattice | Mapping):
            edges = lattice_edges(text if isinstance(text, WordLattice) else lattice_of(text), tags)
            return map(self._sentence, [edges] if edges else [])
        blocks = [text] if isinstance(text, str) else text
        if not self._tokenised:
            return self._running_text(read_pieces(blocks))
        name = str(getattr(text, "name", "<input>"))
        return map(self._sentence, given_sentences(name, blocks, tags if self._tagged else None))

    def _sentence(self, edges: Sequence[WordEdge]) -> Tree:
        """One tree. The parts of a very long sentence stand side by side under its root."""
        children: list[Tree | Token] = []
        for part in parts_of(cheapest_paths(edges) if self._pipeline else edges):
            last = max(edge.end for edge in part)
            lattice = self._proposer.candidates(part, [NO_CUT] * last + [0])
            children += (node for tree in self._parse(lattice, last) for node in tree.parts)
        return _phrase(ROOT, children)

    def _running_text(self, pieces: Iterator[TextPiece]) -> Iterator[Tree]:
        window: list[TextPiece] = []
        behind: list[TextPiece] = []
        while window := window + list(islice(pieces, WINDOW - len(window))):
            spacings = spacings_in_text(behind + window)
            as_learnt = list(map(self._as_learnt, behind + window, spacings))
            style = style_of(as_learnt)
            odds = end_odds(self._boundaries, as_learnt[len(behind) :], style)
            certain = 0 if self._pipeline else CERTAIN
            stops = (at for at in odds if window[at].fresh or odds[at] > certain)
            stop = next(stops, len(window))
            ends = {} if self._pipeline else end_costs(odds, style)
            proposer = self._lower_case_proposer if style == PLAIN else self._proposer
            lattice = window_candidates(
                window[:stop], spacings[len(behind) :], ends, proposer, self._units, self._pipeline
            )
            trees = self._parse(lattice, LONGEST_MARKED if style == MARKED else LONGEST_BARE)
            if stop == WINDOW and len(trees) > 1:
                unfinished = trees.pop()
                stop = sum(piece.start < unfinished.start for piece in window)
            yield from trees
            behind, window = (behind + window[:stop])[-WINDOW:], window[stop:]

    def _as_learnt(self, piece: TextPiece, spacing: Spacing) -> TextPiece:
        if piece.text[-1].isalnum():
            return piece
        return piece._replace(text=self._proposer.forms.of(piece.text, spacing)[0][0])

    @cached_property
    def _lower_case_proposer(self) -> TagProposer:
        """In text without capitals, a word in lower case may well be a name."""
        lowered = Counter[tuple[str, ...]]()
        for (word, *rest), count in self._words.items():
            lowered[word.lower(), *rest] += count
        return TagProposer(TagLexicon(lowered), self._proposer.forms)

    def _parse(self, lattice: Candidates, longest: int) -> list[Tree]:
        regrets = self._tagger.regrets(lattice.words, lattice.cuts)
        best: dict[tuple[int, int], TaggedEdge] = {}
        candidates = []
        for index in sorted(regrets, key=lambda index: (regrets[index], index)):
            word = lattice.words[index]
            is_best = best.setdefault((word.start, word.end), word) is word
            if is_best or (not self._pipeline and regrets[index] <= MOST_REGRET):
                cost = word.cost + OUT_OF_UNIT * (word.start in lattice.in_units)
                candidates.append((word, cost + round(REGRET_WEIGHT * regrets[index])))
        taken: set[int] = set()
        if self._pipeline:
            path_of_tagger = _first_path(list(best.values()))
            best = {(word.start, word.end): word for word in path_of_tagger}
            candidates = [pair for pair in candidates if best.get(pair[0][:2]) is pair[0]]
            taken = self._commit_to_units(path_of_tagger, lattice)
        edges = [
            (word, self._rules.phrase(word.reading.tag, parent), cost + emission)
            for word, cost in candidates
            if word.start not in taken
            for parent, emission in word.reading.placed
        ]
        edges += self._unit_words([*best.values(), *(word for word, _ in candidates)], lattice)
        flat = [n for word, symbol, cost in edges for n in (word.start, word.end, symbol, cost)]
        path = self._chart.parse(flat, lattice.cuts, longest, BEAM)
        return self._trees(path, [word for word, _, _ in edges], lattice)

    def _unit_words(
        self, words: Sequence[TaggedEdge], lattice: Candidates
    ) -> Iterator[tuple[TaggedEdge, int, int]]:
        """An edge for each word that is in a unit, where it is far likelier than at large."""
        seen = set()
        for word in words if self._rules.literals else ():
            given = lattice.source_of(word)
            for text in dict.fromkeys((folded(given.text), folded(word.text))):
                if (literal := self._rules.literals.get(text)) and (word[:2], text) not in seen:
                    seen.add((word[:2], text))
                    tags, tagged = self._units.tags.get(text), word
                    if tags and not given.symbol and word.reading.tag not in tags:
                        tagged = word._replace(reading=self._proposer.reading(word.text, tags[0]))
                    yield tagged, literal, word.cost + self._lexicon.cost(word.text) // 3

    def _commit_to_units(self, words: Sequence[TaggedEdge], lattice: Candidates) -> set[int]:
        """The start nodes of the words in units without slots, matched leftmost and longest."""
        matches = self._units.matches([folded(lattice.source_of(word).text) for word in words])
        taken: set[int] = set()
        for start, end in dict(matches).items():
            if words[start].start not in taken:
                taken.update(word.start for word in words[start:end])
        return taken

    def _trees(
        self, path: list[int], words: Sequence[TaggedEdge], lattice: Candidates
    ) -> list[Tree]:
        trees = []
        rows: list[list[Tree | Token]] = []
        for at in reversed(range(0, len(path), 2)):
            symbol, size = path[at : at + 2]
            if symbol == NONE:
                trees.append(_phrase(ROOT, [node for row in rows for node in row]))
                rows = []
            elif size < 0:
                rows.append([lattice.leaf(words[~size])])
            else:
                row = [node for row in rows[-size:] for node in row]
                label = self._rules.labels[symbol]
                rows[-size:] = [[_phrase(label, row)] if label else row]
        return trees


def _first_path(words: Sequence[TaggedEdge]) -> list[TaggedEdge]:
    """The path that takes the first of the words from each node."""
    leaving = {word.start: word for word in reversed(words)}
    path = [leaving[0]]
    while path[-1].end in leaving:
        path.append(leaving[path[-1].end])
    return path


def _phrase(label: str, children: list[Tree | Token]) -> Tree:
    return Tree(label, children, start=children[0].start, end=children[-1].end)
