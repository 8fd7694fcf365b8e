"""Sets as bit masks, and their closure over a relation.

`digraph` is the procedure of DeRemer and Pennello, "Efficient Computation of LALR(1) Look-Ahead
Sets": one pass over the strongly connected components. Nothing here recurses.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence


def mask_of(members: Iterable[int]) -> int:
    mask = 0
    for member in members:
        mask |= 1 << member
    return mask


def members_of(mask: int) -> Iterator[int]:
    """The members of a mask, in rising order."""
    digits = bin(mask)[:1:-1]
    member = digits.find("1")
    while member >= 0:
        yield member
        member = digits.find("1", member + 1)


def components(edges: Sequence[Iterable[int]]) -> Iterator[list[int]]:
    """Tarjan's strongly connected components, each after all those that it reaches."""
    done = len(edges) + 1
    low = [0] * len(edges)
    open_nodes: list[int] = []
    for root in range(len(edges)):
        if low[root]:
            continue
        open_nodes.append(root)
        low[root] = 1
        path = [(root, 1, iter(edges[root]))]
        while path:
            node, depth, successors = path[-1]
            for successor in successors:
                if not low[successor]:
                    open_nodes.append(successor)
                    low[successor] = len(open_nodes)
                    path.append((successor, len(open_nodes), iter(edges[successor])))
                    break
                if low[successor] < low[node]:
                    low[node] = low[successor]
            else:
                path.pop()
                if low[node] == depth:
                    component = open_nodes[depth - 1 :]
                    del open_nodes[depth - 1 :]
                    for member in component:
                        low[member] = done
                    yield component
                else:
                    parent = path[-1][0]
                    low[parent] = min(low[parent], low[node])


def digraph(edges: Sequence[Iterable[int]], initial: Iterable[int]) -> list[int]:
    """For each node, the union of the initial masks of all the nodes that it reaches."""
    masks = list(initial)
    shared: dict[int, int] = {}  # equal masks are one object: there are few, and they are big
    for component in components(edges):
        union = 0
        for node in component:
            union |= masks[node]
            for successor in edges[node]:
                union |= masks[successor]
        union = shared.setdefault(union, union)
        for node in component:
            masks[node] = union
    return masks
