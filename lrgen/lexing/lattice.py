"""Every way of cutting a text into tokens."""

from __future__ import annotations

import heapq

from lrgen.base.diagnostics import Source
from lrgen.grammar.model import END
from lrgen.lexing.lexicon import Lexicon
from lrgen.trees.tokens import Lattice


def every_tokenisation(lexicon: Lexicon, source: Source) -> Lattice:
    """Tokens of every length are tried. Skipped text is passed over where no token is as long."""
    text = source.text

    def past_skips(offset: int) -> int:
        while (match := lexicon.longest(text, offset)) and not match[1]:
            offset = match[0]
        return offset

    first = past_skips(0)
    edges: dict[int, list[tuple[int, int, int]]] = {}
    todo, arrivals = [first], {first: 0}
    while todo:
        start = heapq.heappop(todo)
        edges[start] = [(start, END, start)] if start == len(text) else []
        for end, categories in lexicon.matches(text, start, every_length=True):
            target = past_skips(end)
            edges[start] += [(end, terminal, target) for terminal in categories]
            if categories and target not in arrivals:
                arrivals[target] = end
                heapq.heappush(todo, target)
    lattice = Lattice(source)
    positions = {}
    for start, leaving in edges.items():
        lattice.add(arrivals[start], arrivals[start], ())
        positions[start] = len(lattice.kinds)
        for end, terminal, _ in dict.fromkeys(leaving):
            lattice.add(start, end, (terminal,))
        if not leaving:
            lattice.add(start, start + 1, ())
    for start, leaving in edges.items():
        lattice.targets[positions[start]] = [positions[edge[2]] for edge in dict.fromkeys(leaving)]
    return lattice
