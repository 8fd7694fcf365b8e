"""Candidate sentence ends: logistic regression on the pieces round each gap.

It is trained on the treebank's text in three styles: as printed, without sentence punctuation, and
also without capitals. Each feature has a general weight and a weight for each style.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate
from math import exp
from random import Random

from lrgen.grammar.accents import composed
from lrgen.nlp.finisher.pieces import TextPiece, detokenise, is_mark, read_pieces
from lrgen.nlp.finisher.viterbi import NAT
from lrgen.trees.tokens import Token

_EPOCHS, _RATE, _SLIGHT = 3, 0.1, 3
_PIECES_PER_MARK = 60
_REPEATS = re.compile(r"(.)\1+")
_SHORT = re.compile(r"[A-Z]\w{0,2}\.|.*\..*\.")

MARKED, CAPITALS, PLAIN = "m", "c", "p"


def style_of(pieces: Sequence[TextPiece]) -> str:
    marks = sum(p.text[-1] in ".?!" and not _SHORT.fullmatch(composed(p.text)) for p in pieces)
    if marks * _PIECES_PER_MARK >= len(pieces):
        return MARKED
    return PLAIN if all(p.text == p.text.lower() for p in pieces) else CAPITALS


def shape_of(text: str) -> str:
    """`Xx` for `Tom`, and `9.9` for `3.14`."""
    kinds = (
        "X" if c.isupper() else "x" if c.isalpha() else "9" if c.isdigit() else c for c in text
    )
    return _REPEATS.sub(r"\1", "".join(kinds))[-4:]


def _gaps(pieces: Sequence[TextPiece], style: str) -> Iterator[tuple[int, list[str]]]:
    """The features of the gap before each piece that follows white space."""
    words = ["", *(composed(piece.text) for piece in pieces), ""]
    shapes = [shape_of(word) for word in words]
    for at in range(1, len(pieces)):
        if pieces[at].spaced:
            before, after = words[at], words[at + 1]
            far, left, right, beyond = shapes[at - 1 : at + 3]
            found = ["", f"a {before.lower()}", f"b {after}", f"c {left} {right}", f"d {left}"]
            found += [f"e {far} {left}", f"f {right} {beyond}", f"g {before[-2:]}", f"h {right}"]
            found += [f"i {words[at + 2].lower()} {right}", f"j {min(len(before), 5)} {left}"]
            yield at, found + [f"{style}:{feature}" for feature in found]


def end_odds(weights: Mapping[str, int], pieces: Sequence[TextPiece], style: str) -> dict[int, int]:
    """The log odds, in units of cost, that a sentence ends before each piece."""
    return {at: sum(weights.get(f, 0) for f in found) for at, found in _gaps(pieces, style)}


def learn_boundaries(
    sentences: Sequence[Sequence[Token]], tick: Callable[[], None]
) -> dict[str, int]:
    marked = [detokenise(words) for words in sentences]
    bare = [detokenise(w for w in words if not is_mark(w.text)) for words in sentences]
    numbers: dict[str, int] = {}
    cases = []
    for style, texts in (MARKED, marked), (CAPITALS, bare), (PLAIN, [t.lower() for t in bare]):
        tick()
        starts = set(accumulate(len(text) + 1 for text in texts))
        pieces = list(read_pieces([" ".join(texts)]))
        for at, found in _gaps(pieces, style):
            row = [numbers.setdefault(feature, len(numbers)) for feature in found]
            cases.append((row, pieces[at].start in starts))
    weights: dict[int, float] = defaultdict(float)
    shuffle = Random(0).shuffle
    for epoch in range(_EPOCHS):
        tick()
        shuffle(cases)
        for row, ends in cases:
            odds = max(-30.0, sum(map(weights.__getitem__, row)))
            error = ends - 1 / (1 + exp(-odds))
            if abs(error) > 0.002:
                for number in row:
                    weights[number] += error * _RATE / (1 + epoch)
    rounded = {feature: round(NAT * weights[number]) for feature, number in numbers.items()}
    return {feature: weight for feature, weight in rounded.items() if abs(weight) >= _SLIGHT}
