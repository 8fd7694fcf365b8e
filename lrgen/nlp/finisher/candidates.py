"""What the stages before the parser hand to it: a lattice of tagged words, and where it may end."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lrgen.nlp.finisher.english import ALSO_NOUNS, CONTRACTIONS, OBJECT_STARTS, is_participle
from lrgen.nlp.finisher.forms import ModelForms, Spacing
from lrgen.nlp.finisher.lexicon import TagLexicon, TagReading, folded
from lrgen.nlp.finisher.tagging import TaggedEdge
from lrgen.nlp.finisher.viterbi import NAT, cost_of
from lrgen.trees.tokens import Token

_UNSEEN, _NOT_POSSESSIVE = 0.1, 15 * NAT
_ADVERB = re.compile(r"already|also|always|ever|just|never|not|now|often|\w+ly")


class WordEdge(NamedTuple):
    """A word between two nodes. The leaf's symbol is its given tag, or "" if the model chooses."""

    start: int
    end: int
    leaf: Token
    cost: int = 0
    spacing: Spacing = Spacing.UNCLEAR


@dataclass
class Candidates:
    cuts: list[int]
    """For each node, the cost of ending a sentence there."""
    words: list[TaggedEdge] = field(default_factory=list)
    """The text of each is the model's form of the word, which need not be the user's."""
    given: dict[TaggedKey, Token] = field(default_factory=dict)
    in_units: set[int] = field(default_factory=set)
    """The start nodes of the words that should be parsed as parts of units."""

    def source_of(self, word: TaggedEdge) -> Token:
        """The user's token, with the tag that the user gave it, or none."""
        key = word.start, word.end, word.text
        return self.given.get((*key, word.reading.tag)) or self.given[*key, ""]

    def leaf(self, word: TaggedEdge) -> Token:
        """The token for a tree, with the user's text and its position."""
        return replace(self.source_of(word), symbol=word.reading.tag)


TaggedKey = tuple[int, int, str, str]
"""Two nodes, the model's form of a word, and the given tag."""


class TagProposer:
    """Gives each word of a lattice its forms in the model, and their tags."""

    def __init__(self, lexicon: TagLexicon, forms: ModelForms) -> None:
        self.lexicon, self.forms = lexicon, forms

    def candidates(self, edges: Sequence[WordEdge], cuts: list[int]) -> Candidates:
        lattice = Candidates(cuts)
        auxiliaries, participles = self._perfects(edges)
        costs: dict[TaggedKey, int] = {}
        for edge in edges:
            start, end, leaf, cost, _ = edge
            for form, readings in self._readings(edge, participles.get(edge, [])):
                key = start, end, form, leaf.symbol
                if cost < costs.get(key, cost + 1):
                    costs[key], lattice.given[key] = cost, leaf
                for reading in readings:
                    is_unlikely = reading.tag == "POS" and edge in auxiliaries
                    total = cost + _NOT_POSSESSIVE * is_unlikely
                    lattice.words.append(TaggedEdge(start, end, form, total, reading))
        return lattice

    def reading(self, form: str, tag: str) -> TagReading:
        """A word with any tag of the model, even one that the lexicon would not propose."""
        for reading in self.lexicon.readings(form):
            if reading.tag == tag:
                return reading
        parents = self.lexicon.parents[tag]
        cost = cost_of(_UNSEEN / max(parents.total(), 1 / _UNSEEN))
        return TagReading(tag, cost, [(parent, cost) for parent in parents])

    def _readings(self, edge: WordEdge, tags: list[str]) -> Iterator[tuple[str, list[TagReading]]]:
        text, tag = edge.leaf.text, edge.leaf.symbol
        tags = [tag] if tag else tags
        for form, barred in self.forms.of(text, edge.spacing):
            readings = [self.reading(form, tag) for tag in tags] or self.lexicon.readings(form)
            yield form, [r for r in readings if r.tag != barred] or readings
        if not tag:
            yield from self._in_full(folded(text))

    def _in_full(self, clitic: str) -> Iterator[tuple[str, list[TagReading]]]:
        """A small treebank may have `has`, but `'s` only as a possessive, or not at all."""
        for word in CONTRACTIONS.get(clitic, ()):
            spellings = clitic, clitic.replace("'", "’")
            seen = {tag for spelt in spellings for tag in self.forms.tags.get(spelt, ())}
            if (tags := self.forms.tags.get(word)) and seen.isdisjoint(tags):
                yield word, [self.reading(word, tags.most_common(1)[0][0])]

    def _perfects(
        self, edges: Sequence[WordEdge]
    ) -> tuple[set[WordEdge], dict[WordEdge, list[str]]]:
        """Each `'s` that must be a verb, and the tags of the past participles after any `'s`.

        Tags alone cannot tell "Tom's eaten the cake" from a possessive, above all where the
        participle is unknown. But a possessive goes on with a noun, and here an object follows.
        """
        leaving = defaultdict(list)
        for edge in edges:
            leaving[edge.start].append((edge, edge.leaf.text))
        known = self.lexicon.parents
        verb_tags = ["VBN"] if "VBN" in known else ["VBD"] * ("VBD" in known)
        auxiliaries, participles = set(), {}
        for clitic in (edge for edge in edges if folded(edge.leaf.text) == "'s"):
            near = leaving[clitic.end]
            near = near + [p for e, w in near if _ADVERB.fullmatch(w) for p in leaving[e.end]]
            for verb, word in near:
                seen = self.forms.tags.get(word, Counter())
                nouns = sum(count for tag, count in seen.items() if tag.startswith("N"))
                if not is_participle(word) or 2 * nouns > seen.total():
                    continue
                if any(then in OBJECT_STARTS for _, then in leaving[verb.end]):
                    auxiliaries.add(clitic)
                    participles[verb] = verb_tags
                elif verb_tags and seen.keys() <= {"VBD"} and word not in ALSO_NOUNS:
                    participles[verb] = verb_tags + ["JJ"] * ("JJ" in known)
        return auxiliaries, participles
