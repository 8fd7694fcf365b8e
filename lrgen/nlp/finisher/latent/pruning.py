"""Keeps the likely edges of a forest.

The root has the probability 1. From the top down, each node shares its probability among its edges
by their weights, and drops those that would get less than a threshold. It never drops its best
edge, nor one that is nearly as good, so a tree always remains and rounding errors break no tie.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from lrgen.nlp.finisher.latent.inside_outside import Numbers, Reals

SMALLEST, _NEAR_BEST = 1e-100, 0.9


def renumber(edges: Numbers) -> Numbers:
    """Sorts the edges, and numbers their nodes from 0 in the same order."""
    edges = edges[np.lexsort(edges[:, [5, 3, 2, 1, 0]].T)]
    edges[:, :3] = np.searchsorted(np.unique(edges[:, 0]), edges[:, :3], side="right") - 1
    return edges


def prune(root: int, threshold: float, expand: Callable[[int], tuple[Numbers, Reals]]) -> Numbers:
    """`expand` gives the edges of a node, and their weights."""
    masses = np.zeros(root + 2)  # the last is for a missing child
    masses[root] = 1
    kept = []
    for node in range(root, -1, -1):
        if mass := masses[node]:
            edges, weights = expand(node)
            stays = weights >= min(threshold * weights.sum() / mass, _NEAR_BEST * weights.max())
            shares = np.maximum(mass * (weights[stays] / weights[stays].sum()), SMALLEST)
            np.add.at(masses, edges[stays, 1:3], shares[:, None])
            kept.append(edges[stays])
    return renumber(np.concatenate(kept))
