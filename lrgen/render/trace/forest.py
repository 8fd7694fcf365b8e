"""For the step-through page: the finished forest, from which `scene/ranking.js` picks any tree.

It is stored with its intermediate nodes, so it stays cubic, and whatever steps the page shows.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from decimal import Decimal

from lrgen.render.text import Json, shorten
from lrgen.render.trace.narration import LONGEST_WORD, Narrator
from lrgen.trees.arena import RULE, Node, Records, children_of, end_of, postorder, start_of

MOST_RECORD_CELLS = 1_000_000

Derivation = tuple[int, int, list[int]]
ForestTable = list[tuple[int, int, list[Derivation]]]


def forest_data(narrator: Narrator) -> Json | None:
    """The number of trees, as text or None for infinity, and what it takes to find each."""
    if (forest := narrator.trace.forest) is None:
        return None
    count, records = forest.count(), forest._arena.records
    # `str` refuses an integer of thousands of digits.
    data: Json = {"count": str(Decimal(count)) if isinstance(count, int) else None}
    if count == 1 or len(records) > MOST_RECORD_CELLS:
        return data
    ranking, grammar = forest._ranking, narrator.grammar
    table, numbers = _table(records, forest._root, ranking._alternatives)
    used = {rule for *_, derivations in table for rule, _, _ in derivations if rule >= 0}
    rules = [grammar.rules[number] for number in sorted(used)]
    names = [shorten(name, LONGEST_WORD) for name in grammar.names]
    return data | {
        "table": table,
        "order": [numbers[node] for node in ranking._order],
        "first": _table(*ranking._first, lambda node: [(node, 0)])[0],
        "firstLayer": ranking._first_layer,
        "rules": {rule.number: [names[s] for s in (rule.lhs, *rule.rhs)] for rule in rules},
        "words": list(map(narrator.word, range(table[0][1]))),
    }


def _table(
    records: Records, root: Node, alternatives: Callable[[Node], Iterable[tuple[Node, int]]]
) -> tuple[ForestTable, dict[Node, int]]:
    """The nodes, the root first, and each one's index."""
    numbers = {node: index for index, node in enumerate(reversed(postorder(records, root)[0]))}

    def derivation(record: Node, lowest: int) -> Derivation:
        children = [numbers.get(child, child) for child in children_of(records, record)]
        return records[record + RULE], lowest, children

    table = [
        (start_of(records, n), end_of(records, n), [derivation(*each) for each in alternatives(n)])
        for n in numbers
    ]
    return table, numbers
