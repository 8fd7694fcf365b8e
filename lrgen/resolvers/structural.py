"""The preferences that look at no words. None of them abstains."""

from __future__ import annotations

from lrgen.resolvers.protocol import Candidate, Decision


def low(decision: Decision) -> list[Candidate]:
    """Right association: a phrase joins the nearest one that can take it."""
    return list(decision.candidates)


def high(decision: Decision) -> list[Candidate]:
    """The reduction that was postponed first wins, so a phrase joins the farthest one."""
    return sorted(decision.candidates, key=lambda candidate: -len(candidate.following))


def minimal(decision: Decision) -> list[Candidate]:
    """Minimal attachment: the longest reduction wins.

    Of equals, it prefers one that does not just wrap a finished phrase in another of its kind, as
    `NP → NP PP` does.
    """

    def complexity(candidate: Candidate) -> tuple[int, bool]:
        children = candidate.children
        wraps = bool(children) and children[0].symbol == candidate.symbol
        return -len(children), wraps and not candidate.postponed

    return sorted(decision.candidates, key=complexity)
