"""The candidates in a window of running text: its ways to split, and where sentences may end."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate, pairwise

from lrgen.nlp.finisher.boundaries import PLAIN
from lrgen.nlp.finisher.candidates import Candidates, TagProposer, WordEdge
from lrgen.nlp.finisher.forms import Spacing
from lrgen.nlp.finisher.lexicon import folded
from lrgen.nlp.finisher.pieces import TextPiece, hyphen_parts, source_of_pieces, splits
from lrgen.nlp.finisher.units import UnitList
from lrgen.nlp.finisher.viterbi import NAT, NO_CUT
from lrgen.trees.tokens import Token

HOPELESS = -8 * NAT
"""The log odds below which a sentence end is not considered."""
END_WEIGHT, END_BIAS, PLAIN_END_BIAS = 1.5, -2 * NAT, -4 * NAT


def end_costs(odds: Mapping[int, int], style: str) -> dict[int, int]:
    """The cost of ending a sentence before each piece where one may end."""
    bias = PLAIN_END_BIAS if style == PLAIN else END_BIAS
    return {at: round(bias - END_WEIGHT * odd) for at, odd in odds.items() if odd > HOPELESS}


def window_candidates(
    pieces: Sequence[TextPiece],
    spacings: Sequence[Spacing],
    ends: Mapping[int, int],
    proposer: TagProposer,
    units: UnitList,
    pipeline: bool,
) -> Candidates:
    """With `pipeline`, only the likeliest split of each piece is a candidate."""
    source, count = source_of_pieces(pieces), proposer.lexicon.count
    divided, in_units = _units_across_hyphens(pieces, units, count)
    edges: list[WordEdge] = []
    cuts: list[int] = []
    for at, piece in enumerate(pieces):
        spans: dict[tuple[int, int], int] = {}
        for cost, tokens in splits(piece.text, count)[: 1 if pipeline else None]:
            if at in divided:
                tokens = [part for token in tokens for part in hyphen_parts(token, count)]
            for span in pairwise(accumulate(map(len, tokens), initial=0)):
                spans.setdefault(span, 0 if span[0] else cost)
        bounds = sorted({bound for span in spans for bound in span})
        for (start, end), cost in spans.items():
            first, last = (len(cuts) + bounds.index(bound) for bound in (start, end))
            leaf = Token("", piece.text[start:end], piece.start + start, piece.start + end, source)
            edges.append(WordEdge(first, last, leaf, cost, spacings[at]))
        cuts += [ends.get(at, NO_CUT)] + [NO_CUT] * (len(bounds) - 2)
    lattice = proposer.candidates(edges, [*cuts, 0])
    lattice.in_units.update(edge.start for edge in edges if edge.leaf.start in in_units)
    return lattice


def _units_across_hyphens(
    pieces: Sequence[TextPiece], units: UnitList, count: Callable[[str], float]
) -> tuple[set[int], set[int]]:
    """The units that begin or end inside an unknown word, as two do in "New York-New Haven".

    The result is the indices of the pieces to divide, and the offsets of those units' words.
    """
    divided, in_units = set[int](), set[int]()
    if not units.fixed or not any("-" in piece.text[1:] for piece in pieces):
        return divided, in_units
    words: list[tuple[str, int, int]] = []
    for at, piece in enumerate(pieces):
        offset = piece.start
        for token in splits(piece.text, count)[0][1]:
            for part in [token] if folded(token) in units.words else hyphen_parts(token, count):
                words.append((folded(part), at, offset))
                offset += len(part)
    for start, end in units.matches([text for text, _, _ in words]):
        for inner, outer in (start, start - 1), (end - 1, end):
            if 0 <= outer < len(words) and words[outer][:2] == ("-", words[inner][1]):
                divided.add(words[inner][1])
                in_units.update(offset for _, _, offset in words[start:end])
    return divided, in_units
