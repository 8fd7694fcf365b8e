"""Attachment as a choice of host: which word to the left takes the phrase just finished?"""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

from lrgen.resolvers.protocol import Candidate, Decision
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

REACH = 64
"""How many phrases to the left a host may be. The limit keeps parsing linear."""


def phrase_and_hosts(decision: Decision) -> tuple[Tree | Token, Iterator[Token]] | None:
    """The phrase on top of the stack, and the head words to its left, the nearest first."""
    stack = decision.stack()
    phrase = None if decision.kind == "shift/shift" else next(stack, None)
    if phrase is None:
        return None
    return phrase, (head for left in islice(stack, REACH) if (head := left.head))


def towards(decision: Decision, host: Token) -> list[Candidate]:
    """The candidates that give the top phrase to a host, now or after sending it back."""
    current = [candidate for candidate in decision.candidates if not candidate.postponed]
    if joining := [c for c in current if c.head and c.head.start == host.start]:
        return joining
    if any(c.children and c.children[0].start <= host.start for c in current):
        return []  # the host is inside the reduction, but not as its head
    return [candidate for candidate in decision.candidates if candidate.postponed]
