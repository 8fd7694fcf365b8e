"""Sentences from outside stages: tokens, tagged tokens, or a lattice. Each becomes `WordEdge`s."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import accumulate, chain

from lrgen.base.diagnostics import LINE_BREAK, Source, Span, did_you_mean, listing
from lrgen.base.errors import FileError
from lrgen.base.io.excerpt import SourceExcerpt
from lrgen.grammar.accents import composed
from lrgen.grammar.model import SymbolId
from lrgen.lexing.word_lattice import WordLattice, tokens_of
from lrgen.nlp.finisher.candidates import WordEdge
from lrgen.nlp.finisher.forms import spacings_in_tokens
from lrgen.nlp.finisher.pieces import is_mark
from lrgen.nlp.finisher.viterbi import NAT
from lrgen.trees.tokens import Token

LONGEST_WHOLE, LONGEST_PART, MOST_NODES = 200, 60, 600
"""The most words that are parsed at once; in each part of a longer sentence; the most nodes."""

_TOKEN, _JOINT = re.compile(r"\S+"), re.compile(r"/([^/+]+)\+(?=.+/.)")
_BRACKET_TAGS = {"(": "-LRB-", ")": "-RRB-"}
_LEAST_LOG_WEIGHT = -1000.0


def given_sentences(
    name: str, blocks: Iterable[str], tags: Collection[str] | None
) -> Iterator[list[WordEdge]]:
    """A sentence for each line that is not blank. With `tags`, a token is `word/TAG`."""
    for line, offset in _lines(name, blocks):
        source = SourceExcerpt.of(line, offset, 1)
        spans = [match.span() for match in _TOKEN.finditer(line.text)]
        words = [("", *span) for span in spans] if tags is None else _tagged(line, spans, tags)
        leaves = [
            Token(tag, line.text[start:end], offset + start, offset + end, source)
            for tag, start, end in words
        ]
        spacings = spacings_in_tokens([leaf.text for leaf in leaves])
        if leaves:
            yield [WordEdge(at, at + 1, leaf, 0, spacings[at]) for at, leaf in enumerate(leaves)]


def _lines(name: str, blocks: Iterable[str]) -> Iterator[tuple[Source, int]]:
    """Each line, with its offset in the stream."""
    number, offset, is_after_return = 1, 0, False
    parts: list[str] = []
    for block in chain(filter(None, blocks), "\n"):
        start = int(is_after_return and block[0] == "\n")
        offset, is_after_return = offset + start, block[-1] == "\r"
        for end in LINE_BREAK.finditer(block, start):
            text = "".join(parts) + block[start : end.start()]
            yield Source(name, text, number), offset
            number, offset, start = number + 1, offset + len(text) + len(end[0]), end.end()
            parts = []
        parts.append(block[start:])


def _tagged(
    line: Source, spans: Iterable[tuple[int, int]], tags: Collection[str]
) -> Iterator[tuple[str, int, int]]:
    """Each word's tag and offsets. Morphemes may be joined by `+`, with or without blanks."""

    def problem(code: str, message: str, start: int, end: int, hint: str) -> FileError:
        return FileError.of(code, message, Span(line, start, end), hint)

    text = line.text
    for start, last in (span for span in spans if text[slice(*span)] != "+"):
        joints = (m.end() - 1 for m in _JOINT.finditer(text, start, last) if m[1] in tags)
        for end in *joints, last:
            if (slash := text.rfind("/", start + 1, end - 1)) < 0:
                raise problem("missing-tag", "this word has no tag", start, end, "write word/TAG")
            if not (tag := _model_tag(written := text[slash + 1 : end], tags)):
                message = f"the model has no tag '{written}'"
                raise problem("unknown-tag", message, slash + 1, end, _hint(written, tags))
            yield tag, start, slash
            start = end + 1


def _model_tag(tag: str, tags: Collection[str]) -> str:
    return next((t for t in (composed(tag), _BRACKET_TAGS.get(tag, "")) if t in tags), "")


def _hint(tag: str, tags: Collection[str]) -> str:
    return did_you_mean(tag, tags) or f"it has {listing(sorted(tags))}"


def lattice_edges(lattice: WordLattice, tags: Collection[str]) -> list[WordEdge]:
    """The edges in order, without the paths through a tag that the model lacks."""
    names = ["", *dict.fromkeys(e.terminal for e in lattice.edges if e.terminal is not None)]
    kinds = {name: (SymbolId(kind),) for kind, name in enumerate(names) if kind}
    tokens = tokens_of(lattice, kinds, lambda word: (word, (SymbolId(0),)))
    nodes = {place: node for node, place in enumerate(tokens.targets)}
    edges, reached = [], {0}
    for place, targets in list(tokens.targets.items())[:-1]:
        for at, target in enumerate(targets if nodes[place] in reached else (), place):
            tag = _model_tag(names[tokens.kinds[at]], tags)
            if tag or not tokens.kinds[at]:
                leaf = Token(
                    tag, tokens.text(at), tokens.starts[at], tokens.ends[at], tokens.source
                )
                weight = max(tokens.log_weights[at], _LEAST_LOG_WEIGHT) if tokens.log_weights else 0
                edges.append(WordEdge(nodes[place], nodes[target], leaf, round(-NAT * weight)))
                reached.add(nodes[target])
    if (furthest := max(reached)) < len(nodes) - 1:
        at = [edge.origin for edge in lattice.edges].index(lattice.nodes[furthest])
        tag = lattice.edges[at].terminal or ""
        message = f"in the lattice {lattice.name}, edges[{at}].terminal is '{tag}'"
        message += ", which is no tag of the model, and no path avoids such tags"
        raise lattice.error.of("bad-lattice", message, hint=_hint(tag, tags))
    alive = {furthest}
    for edge in reversed(edges):
        alive |= {edge.start} if edge.end in alive else set()
    return _renumbered([edge for edge in edges if edge.end in alive])


def cheapest_paths(edges: Sequence[WordEdge], only_one: bool = False) -> list[WordEdge]:
    """The edges on the paths of least cost. The edges are in the order of their starts."""
    costs = {0: 0}
    for start, end, _, cost, _ in edges:
        costs[end] = min(costs[start] + cost, costs.get(end, costs[start] + cost))
    alive, kept = {max(costs)}, []
    for edge in reversed(edges):
        if edge.end in alive and costs[edge.start] + edge.cost == costs[edge.end]:
            alive -= {edge.end} if only_one else set()
            alive.add(edge.start)
            kept.append(edge)
    return _renumbered(kept[::-1])


def parts_of(edges: Sequence[WordEdge]) -> Iterator[list[WordEdge]]:
    """A sentence in parts that the chart can hold, cut at nodes that every path goes through."""
    for part in _cut(edges):
        is_small = max(edge.end for edge in part) <= MOST_NODES
        yield from [part] if is_small else _cut(cheapest_paths(part, only_one=True))


def _cut(edges: Sequence[WordEdge]) -> Iterator[list[WordEdge]]:
    depths, merits = Counter[int](), Counter[int]()
    for start, end, leaf, _, _ in edges:
        depths[end] = max(depths[end], depths[start] + 1)
        merits[end] = 2 if is_mark(leaf.text) else leaf.text in (",", ";", ":")
    reaches = list(accumulate((edge.end for edge in edges), max))
    if depths[reaches[-1]] <= LONGEST_WHOLE and reaches[-1] <= MOST_NODES:
        yield list(edges)
        return
    first = 0
    joints = [at for at in range(1, len(edges)) if reaches[at - 1] == edges[at].start]
    within: list[int] = []
    for joint in *joints, len(edges):
        while within and depths[reaches[joint - 1]] - depths[edges[first].start] > LONGEST_PART:
            cut = max(within, key=lambda at: (merits[edges[at].start], at))
            yield _renumbered(edges[first:cut])
            first, within = cut, [at for at in within if at > cut]
        within.append(joint)
    yield _renumbered(edges[first:])


def _renumbered(edges: Sequence[WordEdge]) -> list[WordEdge]:
    numbers = {node: n for n, node in enumerate(sorted({n for edge in edges for n in edge[:2]}))}
    return [edge._replace(start=numbers[edge.start], end=numbers[edge.end]) for edge in edges]
