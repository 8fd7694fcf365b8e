"""Running text to trees, as a stream.

A window of text is parsed into its best sequence of sentences. All but the last are emitted; the
last may have been cut short, so it begins the next window. A window stops early at a blank line or
at a sentence end that is beyond doubt, and then all of it is emitted.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate, islice, pairwise

from lrgen import native
from lrgen.base.io.files import StrPath
from lrgen.base.io.text import read_source
from lrgen.nlp.finisher import viterbi
from lrgen.nlp.finisher.boundaries import MARKED, PLAIN, end_odds, style_of
from lrgen.nlp.finisher.candidates import Candidates
from lrgen.nlp.finisher.given import given_tokens
from lrgen.nlp.finisher.labels import plain
from lrgen.nlp.finisher.lexicon import TagLexicon, folded
from lrgen.nlp.finisher.model import Model
from lrgen.nlp.finisher.pieces import StreamSource, TextPiece, read_pieces, splits
from lrgen.nlp.finisher.rules import SmoothedRules
from lrgen.nlp.finisher.tagging import TaggedEdge, Tagger
from lrgen.nlp.finisher.units import read_units
from lrgen.nlp.finisher.viterbi import NAT, NO_CUT, NONE
from lrgen.nlp.treebank import ROOT
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

WINDOW, LONGEST_MARKED, LONGEST_BARE, BEAM = 120, 120, 50, 40
CERTAIN, HOPELESS = 4 * NAT, -8 * NAT
"""Log odds above which a sentence end is certain, and below which it is not considered."""
END_WEIGHT, END_BIAS, PLAIN_END_BIAS = 1.5, -2 * NAT, -4 * NAT
REGRET_WEIGHT, MOST_REGRET = 0.5, 7 * NAT


class Analyzer:
    """Finds the sentences, words, tags and trees of running text.

    `model` is a file from `lrgen train pcfg`, and `units` a list of multi-word units. With
    `pipeline`, each stage commits to its best guess before the parser runs.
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
    ) -> None:
        engine = native.engine if native.choose_backend(backend) == "native" else viterbi
        learnt = Model.load(model)
        labels = {tag for _, tag, _ in learnt.words} | {plain(rule[1]) for rule in learnt.rules}
        listed = [] if units is None else read_units(read_source(units, encoding), labels - {ROOT})
        self._pipeline, self._boundaries = pipeline, learnt.boundaries
        self._tokenised = tokenised
        self._words, self._tagger = learnt.words, Tagger(learnt.trigrams)
        self._lexicon = TagLexicon(learnt.words)
        self._rules = rules = SmoothedRules(learnt, listed)
        self._chart = engine.ViterbiRules(rules.flat, rules.priors, rules.fragments)
        fixed = (unit.parts for unit in listed if not any(part.is_slot for part in unit.parts))
        self._fixed = {tuple(part.text for part in parts) for parts in fixed}

    def analyze(self, text: str | Iterable[str]) -> Iterator[Tree]:
        """A tree a sentence. The text is a string, or its parts in order, such as an open file."""
        blocks = [text] if isinstance(text, str) else text
        if self._tokenised:
            return map(self._sentence, given_tokens(blocks))
        return self._running_text(read_pieces(blocks))

    def _sentence(self, tokens: Sequence[Token]) -> Tree:
        lattice = Candidates(cuts=[NO_CUT] * len(tokens) + [0])
        for at, token in enumerate(tokens):
            lattice.add(at, at + 1, token, token.text, 0, self._lexicon.readings(token.text))
        return self._parse(lattice, LONGEST_MARKED)[0]

    def _running_text(self, pieces: Iterator[TextPiece]) -> Iterator[Tree]:
        window: list[TextPiece] = []
        behind: list[TextPiece] = []
        while window := window + list(islice(pieces, WINDOW - len(window))):
            style = style_of(behind + window)
            odds = end_odds(self._boundaries, window, style)
            certain = 0 if self._pipeline else CERTAIN
            stops = (at for at in odds if window[at].fresh or odds[at] > certain)
            stop = next(stops, len(window))
            lattice = self._lattice(window[:stop], odds, style)
            trees = self._parse(lattice, LONGEST_MARKED if style == MARKED else LONGEST_BARE)
            if stop == WINDOW and len(trees) > 1:
                unfinished = trees.pop()
                stop = sum(piece.start < unfinished.start for piece in window)
            yield from trees
            behind, window = (behind + window[:stop])[-WINDOW:], window[stop:]

    @cached_property
    def _lower_case_lexicon(self) -> TagLexicon:
        """In text without capitals, a word in lower case may well be a name."""
        lowered = Counter[tuple[str, ...]]()
        for (word, *rest), count in self._words.items():
            lowered[word.lower(), *rest] += count
        return TagLexicon(lowered)

    def _lattice(self, pieces: Sequence[TextPiece], odds: dict[int, int], style: str) -> Candidates:
        bias = PLAIN_END_BIAS if style == PLAIN else END_BIAS
        lexicon = self._lower_case_lexicon if style == PLAIN else self._lexicon
        source = StreamSource("<input>", "", 1, pieces)
        lattice = Candidates()
        cuts = lattice.cuts
        for at, piece in enumerate(pieces):
            ways = splits(piece.text, lexicon.count)[: 1 if self._pipeline else None]
            spans: dict[tuple[int, int], int] = {}
            for cost, tokens in ways:
                for span in pairwise(accumulate(map(len, tokens), initial=0)):
                    spans.setdefault(span, 0 if span[0] else cost)
            bounds = sorted({bound for span in spans for bound in span})
            for (start, end), cost in spans.items():
                first, last = (len(cuts) + bounds.index(bound) for bound in (start, end))
                text = piece.text[start:end]
                leaf = Token("", text, piece.start + start, piece.start + end, source)
                lattice.add(first, last, leaf, text, cost, lexicon.readings(text))
            is_open = not self._pipeline and odds.get(at, HOPELESS) > HOPELESS
            cuts.append(round(bias - END_WEIGHT * odds[at]) if is_open else NO_CUT)
            cuts += [NO_CUT] * (len(bounds) - 2)
        cuts.append(0)
        return lattice

    def _parse(self, lattice: Candidates, longest: int) -> list[Tree]:
        regrets = self._tagger.regrets(lattice.words, lattice.cuts)
        best: dict[tuple[int, int], TaggedEdge] = {}
        candidates = []
        for index in sorted(regrets, key=lambda index: (regrets[index], index)):
            word = lattice.words[index]
            is_best = best.setdefault((word.start, word.end), word) is word
            if is_best or (not self._pipeline and regrets[index] <= MOST_REGRET):
                candidates.append((word, word.cost + round(REGRET_WEIGHT * regrets[index])))
        taken = self._commit_to_units(sorted(best.values())) if self._pipeline else set()
        edges = [
            (word, self._rules.phrase(word.reading.tag, parent), cost + emission)
            for word, cost in candidates
            if word.start not in taken
            for parent, emission in word.reading.placed
        ]
        for word in best.values():  # a word is far likelier in its unit than at large
            if literal := self._rules.literals.get(folded(word.text)):
                edges.append((word, literal, word.cost + self._lexicon.cost(word.text) // 3))
        flat = [n for word, symbol, cost in edges for n in (word.start, word.end, symbol, cost)]
        path = self._chart.parse(flat, lattice.cuts, longest, BEAM)
        return self._trees(path, [word for word, _, _ in edges], lattice)

    def _commit_to_units(self, words: Sequence[TaggedEdge]) -> set[int]:
        """The start nodes of the words in units without slots, matched leftmost and longest."""
        texts = tuple(folded(word.text) for word in words)
        taken: set[int] = set()
        for at, word in enumerate(words if self._fixed else ()):
            ends = [end for end in range(at, len(texts) + 1) if texts[at:end] in self._fixed]
            if ends and word.start not in taken:
                taken.update(inner.start for inner in words[at : ends[-1]])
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


def _phrase(label: str, children: list[Tree | Token]) -> Tree:
    return Tree(label, children, start=children[0].start, end=children[-1].end)
