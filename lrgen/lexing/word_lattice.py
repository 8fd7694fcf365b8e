"""A weighted word lattice from outside, such as a tagger's or a speech recogniser's, as JSON.

`docs/natural-language/charts.md` describes the format.
"""

from __future__ import annotations

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from lrgen.base.diagnostics import Source, did_you_mean, listing
from lrgen.base.errors import Error, FileError, UsageError
from lrgen.base.io.json_file import Damaged, Value, read_json_file
from lrgen.grammar.model import END, SymbolId, log_of
from lrgen.trees.tokens import Lattice

LATTICE_FORMAT, LATTICE_VERSION = "lrgen-lattice", 1
_KEYS = ("from", "to", "word", "terminal", "weight")
_HINT = 'write {"format": "lrgen-lattice", "version": 1, "edges": [...]}'


class LatticeEdge(NamedTuple):
    origin: int | str
    target: int | str
    word: str
    terminal: str | None
    weight: float | None


@dataclass(frozen=True, repr=False)
class WordLattice:
    """Edges without a cycle, each on a path from the first node to the last."""

    name: str
    edges: tuple[LatticeEdge, ...]
    nodes: tuple[int | str, ...]
    """In an order in which every edge leads forward."""
    error: type[Error] = UsageError

    def __repr__(self) -> str:
        return f"<Lattice {self.name}: {len(self.nodes)} nodes, {len(self.edges)} edges>"


class GivenLattice(Lattice):
    """The tokens of a `WordLattice`. Its text has a line for each node, with the words from it."""

    is_word_lattice = True


def read_lattice(source: Source) -> WordLattice:
    def read(document: Value) -> WordLattice:
        return _checked_lattice(document, source.name, FileError)

    return read_json_file(source, LATTICE_FORMAT, LATTICE_VERSION, FileError, read, _HINT)


def lattice_of(given: Mapping[str, Any]) -> WordLattice:
    """A dict may leave out the format and the version."""
    if (given.get("format", LATTICE_FORMAT), given.get("version", LATTICE_VERSION)) != (
        LATTICE_FORMAT,
        LATTICE_VERSION,
    ):
        raise UsageError.of("bad-lattice", "this dict has another format or version", hint=_HINT)
    return _checked_lattice(Value(dict(given)), "<input>", UsageError)


def _checked_lattice(document: Value, name: str, error: type[Error]) -> WordLattice:
    try:
        edges = tuple(map(_edge, document.get("edges")))
        return WordLattice(name, edges, _in_order(edges), error)
    except Damaged as problem:
        raise error.of("bad-lattice", f"in the lattice {name}, {problem}") from None


def _edge(entry: Value) -> LatticeEdge:
    for key in map(str, entry.of(dict).keys() - _KEYS):  # others, such as times, are passed over
        close = did_you_mean(key, [known for known in _KEYS if known not in entry.of(dict)])
        entry.require(not close, f"has the unknown key '{key}'; {close}")
    word, terminal, weight = (
        entry.get("word"),
        entry.get("terminal", None),
        entry.get("weight", None),
    )
    word.require(word.of(str), "is empty")
    return LatticeEdge(
        _node(entry.get("from")),
        _node(entry.get("to")),
        word.of(str),
        None if terminal.raw is None else terminal.of(str),
        None if weight.raw is None else weight.fraction(),
    )


def _node(value: Value) -> int | str:
    value.require(type(value.raw) in (int, str), "is not a whole number or a string")
    return value.of(str) if isinstance(value.raw, str) else value.of(int)


def _in_order(edges: Sequence[LatticeEdge]) -> tuple[int | str, ...]:
    """Kahn's topological sort. Of the nodes that are ready, the one mentioned first goes first."""
    nodes = list(dict.fromkeys(node for edge in edges for node in edge[:2])) or [0]
    numbers = {node: number for number, node in enumerate(nodes)}
    leaving = _leaving(edges)
    missing = Counter(edge.target for edge in edges)
    firsts = [node for node in nodes if not missing[node]]
    ready, order = [numbers[node] for node in firsts], []
    while ready:
        order.append(node := nodes[heapq.heappop(ready)])
        for index in leaving[node]:
            missing[target := edges[index].target] -= 1
            if not missing[target]:
                heapq.heappush(ready, numbers[target])
    if len(order) < len(nodes):
        raise _cycle(edges, missing)
    lasts = [node for node in nodes if not leaving[node]]
    for ends, verb, which in ((firsts, "leads to", "first"), (lasts, "leaves", "last")):
        if len(ends) > 1:
            where = {node: i for i, edge in enumerate(edges) for node in edge[:2]}
            names = listing((f"{node!r} (edges[{where[node]}])" for node in ends), "or")
            raise Damaged(f"a node dangles: no edge {verb} {names}, and only one can be {which}")
    return tuple(order)


def _leaving(edges: Sequence[LatticeEdge]) -> defaultdict[int | str, list[int]]:
    leaving: defaultdict[int | str, list[int]] = defaultdict(list)
    for index, edge in enumerate(edges):
        leaving[edge.origin].append(index)
    return leaving


def _cycle(edges: Sequence[LatticeEdge], missing: Counter[int | str]) -> Damaged:
    """Each node that the sort left has an edge from another, so going back must come round."""
    back = {edge.target: index for index, edge in enumerate(edges) if missing[edge.origin]}
    node, path = next(iter(back)), dict[int | str, int]()
    while node not in path:
        path[node] = back[node]
        node = edges[back[node]].origin
    cycle = list(path.values())[list(path).index(node) :][::-1]
    cut = cycle.index(max(cycle)) + 1
    names = [repr(edges[index].origin) for index in cycle[cut:] + cycle[:cut]]
    shown = names if len(names) <= 8 else [*names[:6], "...", names[-1]]
    return Damaged(f"edges[{max(cycle)}] closes a cycle: {' → '.join([*shown, names[0]])}")


def tokens_of(
    lattice: WordLattice,
    spellings: Mapping[str, tuple[SymbolId, ...]],
    look_up: Callable[[str], tuple[str, tuple[SymbolId, ...]]],
) -> GivenLattice:
    """`spellings` are the terminals' names; `look_up` gives a bare word's text and terminals."""
    leaving, pieces, offset = _leaving(lattice.edges), list[str](), 0
    entries: list[tuple[int, int, tuple[SymbolId, ...], float | None]] = []
    places: dict[int | str, int] = {}
    targets: dict[int | str, list[int | str]] = {}
    for node in lattice.nodes:
        entries.append((offset, offset, (), None))
        places[node], targets[node] = len(entries), []
        pieces.append("\n" * bool(pieces) + f"{node!r}:")
        offset += len(pieces[-1])
        unknown = []
        for index in leaving[node]:
            _, target, word, terminal, weight = lattice.edges[index]
            if terminal is not None and terminal not in spellings:
                place = f"in the lattice {lattice.name}, edges[{index}].terminal"
                message = f"{place} is '{terminal}', which is no terminal of the grammar"
                raise lattice.error.of(
                    "bad-lattice", message, hint=did_you_mean(terminal, spellings)
                )
            word, categories = look_up(word) if terminal is None else (word, spellings[terminal])
            pieces.append(f" {word}")
            start, offset = offset + 1, offset + 1 + len(word)
            entries += [(start, offset, (category,), weight) for category in categories]
            targets[node] += [target] * len(categories)
            unknown += [(start, offset, (), None)] * (not categories)
        entries += unknown  # last, since they lead nowhere
    entries.append((offset, offset, (END,), None))
    targets[lattice.nodes[-1]].append(lattice.nodes[-1])
    tokens = GivenLattice(Source(f"<lattice {lattice.name.strip('<>')}>", "".join(pieces)))
    for start, end, categories, _ in entries:
        tokens.add(start, end, categories)
    tokens.targets = {places[node]: [places[t] for t in ends] for node, ends in targets.items()}
    if any(edge.weight is not None for edge in lattice.edges):
        tokens.log_weights = [0.0 if weight is None else log_of(weight) for *_, weight in entries]
    return tokens
