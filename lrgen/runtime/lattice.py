"""GLR over a lattice of tokens: each level takes the shifts of all the tokens that end there."""

from __future__ import annotations

from collections import defaultdict

from lrgen.lr.table import ACCEPT, Table
from lrgen.runtime.glr import GlrRun, Shift
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import Lattice


def parse_lattice(table: Table, lattice: Lattice) -> Outcome:
    run = GlrRun(table, lattice, None)
    run.outcome.packed = True
    arriving: defaultdict[int, list[Shift]] = defaultdict(list)
    first = furthest = next(iter(lattice.targets))
    run.bottom.level = first
    for position, targets in lattice.targets.items():
        if position != first and not arriving[position]:
            continue
        furthest = position
        leaving = range(position, position + len(targets))
        terminals = sorted({lattice.kinds[token] for token in leaving})
        for shift in run.advance(arriving[position], position, terminals):
            if shift.target == ACCEPT:
                run.outcome.root = shift.source.edges[0].node
                return run.outcome
            for token, target in zip(leaving, targets, strict=True):
                if lattice.kinds[token] == shift.terminal:
                    arriving[target].append(shift._replace(leaf=~token))
    run.reject(arriving[furthest], furthest)
    return run.outcome
