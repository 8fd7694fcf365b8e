"""How time and memory grow with the input."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import lrgen
from benchmarks.measure import (
    Job,
)
from benchmarks.model import Claim, Row


def _parser_of(rules: str) -> lrgen.Parser:
    parser = lrgen.Parser(lrgen.Grammar.from_string(f"%skip / /\n{rules}"), backend="native")
    parser.forest("x x x")
    return parser


def our_list(rules: str, length: int) -> Job:
    """The answer is the share of the tokens that are in the tree."""
    parse = _parser_of(rules).parse
    return Job(parse, ["x " * length], lambda tree: sum(1 for _ in tree.tokens()) / length)


def our_worst_case(length: int) -> Job:
    """The answer is by how much the count of trees misses that of the grammar's recurrence."""
    trees, pairs = [0, 1], [0, 0]
    for n in range(2, length + 1):
        pairs.append(sum(trees[k] * trees[n - k] for k in range(1, n)))
        trees.append(pairs[n] + sum(trees[k] * pairs[n - k] for k in range(1, n)))
    parser = _parser_of('S : S S S | S S | "x" ;')
    return Job(parser.forest, ["x " * length], lambda forest: forest.count() - trees[length])


def growth(
    name: str, work: str, job: Callable[[int], Job], sizes: Sequence[int], **more: Any
) -> Row:
    """`work` has a place for the two sizes."""
    small, large = sizes
    contenders = {"lrgen": partial(job, large), "smaller": partial(job, small)}
    claim = Claim(work.format(f"{small:,}/{large:,}"), "smaller")
    return Row(name, "growth", contenders, [claim], **more)


def rows(quick: bool) -> Iterator[Row]:
    sizes = (500, 5000) if quick else (50_000, 500_000)
    for side, rules in (("left", 'S : S "x" | "x" ;'), ("right", 'S : "x" S | "x" ;')):
        work = f"{side.title()} recursion, {{}} tokens"
        yield growth(f"{side}-recursion", work, partial(our_list, rules), sizes)
    sizes = (10, 20) if quick else (40, 80)
    yield growth("worst-case", "GLR's cubic worst case, {} tokens", our_worst_case, sizes)
