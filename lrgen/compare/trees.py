"""The inputs whose trees an edit of a grammar changes, and the smallest part that differs.

Where a table has conflicts, an input has two trees that matter: the one that LR builds by its
defaults, as Yacc's parser does, and the one that `auto` prefers among all that GLR finds.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import LimitError, ParseError
from lrgen.compare.encounters import RejectedInput
from lrgen.compare.measuring import Sample, measure, source_of_sample
from lrgen.compare.strategies import SymbolSpan
from lrgen.grammar.mid_rule import MID_RULE_NAME
from lrgen.lr.table import Table
from lrgen.parsing.parser import Parser
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

TREE_STRATEGIES = ("lr", "auto")

ChangeKind = Literal["rejected", "regrouped", "accepted", "relabelled"]
"""- rejected, accepted: by the new grammar, and not by the old.
- regrouped: some stretch of the text is a node of one tree only.
- relabelled: the text is grouped as before, under other symbols or through other rules.
"""
CHANGE_KINDS: tuple[ChangeKind, ...] = ("rejected", "regrouped", "accepted", "relabelled")

Extent = tuple[int, int]


@dataclass(frozen=True, slots=True)
class TreeChange:
    kind: ChangeKind
    strategies: tuple[str, ...]
    """Those of `TREE_STRATEGIES` under which the input changes in this way."""
    span: Span
    """The text of the smallest part that differs, or the token at which the input is rejected."""
    old: Tree | None = None
    new: Tree | None = None
    """That part of each tree, if both grammars accept the input."""
    error: ParseError | None = None
    """Otherwise, the error of the grammar that does not."""


@dataclass(frozen=True, slots=True)
class InputChanges:
    count: int
    changed: int
    """The number of inputs with a change. One that changes in two ways has two entries."""
    strategies: tuple[str, ...]
    changes: tuple[TreeChange, ...]
    """In the order of `CHANGE_KINDS`, and then of the inputs."""
    rejected: tuple[RejectedInput, ...]
    """Those that neither grammar accepts, with the new one's error."""
    too_large: tuple[Source, ...]
    """Those that were not compared under `auto`, because a forest passed its limit."""


class _Parsed(NamedTuple):
    source: Source
    results: dict[str, Tree | ParseError]
    """By strategy. `auto` is missing if its forest is too large."""


class _Parsers:
    def __init__(self, table: Table, backend: str | None, tagged: bool, by_auto: bool) -> None:
        self._lr = Parser(table, "lr", backend, tagged=tagged)
        self._auto = Parser(table, "auto", backend, tagged=tagged) if by_auto else None

    def parse(self, sample: Sample, number: int) -> _Parsed:
        """If LR meets no conflict, GLR would take the very same steps."""
        measured = measure(self._lr, sample, timed=False)
        by_lr = measured.tree or measured.result.errors[0]
        results = dict.fromkeys(TREE_STRATEGIES, by_lr)
        if self._auto and measured.conflicts:
            try:
                run = self._auto._run(sample, for_tree=True)
                results["auto"] = run.forest.best() if run.forest else run.errors[0]
            except LimitError:
                del results["auto"]
        return _Parsed(source_of_sample(sample, measured, number), results)


def diff_trees(
    old: Table,
    new: Table,
    samples: Sequence[Sample],
    *,
    strategies: tuple[str, ...],
    backend: str | None,
    tagged: bool,
    progress: Callable[[int, int], None],
) -> InputChanges:
    parsers = [_Parsers(table, backend, tagged, "auto" in strategies) for table in (old, new)]
    changes: list[TreeChange] = []
    changed, rejected, too_large = 0, [], []
    for number, sample in enumerate(samples, 1):
        progress(number - 1, len(samples))
        (source, before), (_, after) = (side.parse(sample, number) for side in parsers)
        compared = [name for name in strategies if name in before and name in after]
        found = _changes(source, [(name, before[name], after[name]) for name in compared])
        changes += found
        changed += bool(found)
        if len(compared) < len(strategies):
            too_large.append(source)
        elif not found and isinstance(error := after[compared[-1]], ParseError):
            rejected.append(RejectedInput(source.name, source.first_line, error))
    changes.sort(key=lambda change: CHANGE_KINDS.index(change.kind))
    listed = tuple(changes), tuple(rejected), tuple(too_large)
    return InputChanges(len(samples), changed, strategies, *listed)


def _changes(
    source: Source, pairs: list[tuple[str, Tree | ParseError, Tree | ParseError]]
) -> list[TreeChange]:
    """The strategies that see the same change share an entry."""
    if len(pairs) == 2 and pairs[0][1] is pairs[1][1] and pairs[0][2] is pairs[1][2]:
        change = _change(source, TREE_STRATEGIES, *pairs[0][1:])
        return [change] if change else []
    found = [change for name, *pair in pairs if (change := _change(source, (name,), *pair))]
    if len(found) == 2 and len({(c.kind, c.span, c.old, c.new) for c in found}) == 1:
        return [replace(found[0], strategies=TREE_STRATEGIES)]
    return found


def _change(
    source: Source, strategies: tuple[str, ...], old: Tree | ParseError, new: Tree | ParseError
) -> TreeChange | None:
    if isinstance(old, Tree) and isinstance(new, Tree):
        if not (found := smallest_difference(old, new)):
            return None
        kind, old, new = found
        span = Span(source, min(old.start, new.start), max(old.end, new.end))
        return TreeChange(kind, strategies, span, old, new)
    if isinstance(old, ParseError) and isinstance(new, ParseError):
        return None
    error = old if isinstance(old, ParseError) else new
    assert isinstance(error, ParseError)
    at = error.diagnostics[0].span
    span = Span(source, error.offset, at.end if at else error.offset)
    return TreeChange("accepted" if error is old else "rejected", strategies, span, error=error)


def smallest_difference(old: Tree, new: Tree) -> tuple[ChangeKind, Tree, Tree] | None:
    """The shortest text that both trees make a node of, but build in different ways."""
    if old == new:
        return None
    nodes = [_nodes_by_extent(old), _nodes_by_extent(new)]
    shared = nodes[0].keys() & nodes[1].keys()
    if len(shared) < max(map(len, nodes)):
        hosts = {
            (parent.start, parent.end)
            for tree in (old, new)
            for parent, child in _edges(tree)
            if (child.start, child.end) not in shared and child.start < child.end
        }
        if (extent := min(hosts & shared, key=_shortest_first, default=None)) is None:
            return "regrouped", old, new
        inner = [_trees(side[extent])[-1:] for side in nodes]
        return ("regrouped", inner[0][0], inner[1][0]) if all(inner) else ("regrouped", old, new)
    for extent in sorted(shared, key=_shortest_first):
        before, after = (_trees(side[extent]) for side in nodes)
        if before and after and list(map(_shape, before)) != list(map(_shape, after)):
            while before[1:] and after[1:] and _shape(before[0]) == _shape(after[0]):
                del before[0], after[0]
            return "relabelled", before[0], after[0]
    return None if shared or _shape(old) == _shape(new) else ("relabelled", old, new)


def _nodes_by_extent(tree: Tree) -> dict[Extent, list[Tree | Token]]:
    """The nodes that cover any text. Those with the same text are listed from the top down."""
    nodes: dict[Extent, list[Tree | Token]] = {}
    for node in tree.walk():
        if node.start < node.end:
            nodes.setdefault((node.start, node.end), []).append(node)
    return nodes


def _edges(tree: Tree) -> Iterator[tuple[Tree, Tree | Token]]:
    return ((node, child) for node in tree.walk() if isinstance(node, Tree) for child in node.parts)


def _trees(nodes: list[Tree | Token]) -> list[Tree]:
    return [node for node in nodes if isinstance(node, Tree)]


def _shortest_first(extent: Extent) -> tuple[int, int]:
    return extent[1] - extent[0], extent[0]


def _shape(node: Tree) -> list[SymbolSpan]:
    """A node and its children, with all that lies under those that cover no text.

    Yacc's mid-rule actions, such as `$@1`, are left out, since any edit can renumber them.
    """
    parts: list[Tree | Token] = [node]
    for child in node.parts:
        parts += child.walk() if isinstance(child, Tree) and child.start == child.end else [child]
    kept = (part for part in parts if isinstance(part, Token) or not _is_action(part))
    return [SymbolSpan(part.symbol, part.start, part.end) for part in kept]


def _is_action(node: Tree) -> bool:
    return node.start == node.end and bool(MID_RULE_NAME.fullmatch(node.symbol))
