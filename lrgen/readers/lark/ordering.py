"""Making the longest-match lexer choose the terminal that Lark's first-match lexer chooses.

Lark takes the first match in a fixed order. Where the longest match may choose another, priorities
restore that order. Other terminals are left alone, so they keep the automaton's speed.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from lrgen.base.diagnostics import Span
from lrgen.grammar.digraph import mask_of, members_of
from lrgen.grammar.regex.bounded import bounded_match
from lrgen.grammar.regex.dfa import ASCII, DEAD, UNICODE, Dfa, build_dfa
from lrgen.grammar.regex.nfa import Nfa
from lrgen.grammar.regex.patterns import NEEDS_REGEX
from lrgen.readers.lark.patterns import Pattern


class TerminalSpec(NamedTuple):
    """A terminal, or text to ignore."""

    name: str
    pattern: Pattern
    regex: str
    priority: int
    width: int
    ignored: bool = False
    span: Span | None = None


def in_lark_order(entries: Sequence[TerminalSpec]) -> list[TerminalSpec]:
    """The entries with the priorities, and if need be the patterns, that give Lark's choice.

    Ignored text has no priority, so that of its rivals is relative to it. If that cannot order
    them, all the tokens rank above it, and a look-ahead keeps out what Lark tries after it.
    """
    order = sorted(entries, key=lambda e: (-e.priority, -e.width, -e.pattern.length, e.name))
    gaps, keywords = _gaps(order)
    levels = [0] * len(order)
    for (first, second), gap in sorted(gaps.items(), reverse=True):
        levels[first] = max(levels[first], levels[second] + gap)
    for pattern, keyword in keywords:
        levels[keyword] = max(levels[keyword], levels[pattern])
    for (first, second), gap in sorted(gaps.items(), reverse=True):
        if order[first].pattern.is_literal:
            levels[first] = max(levels[first], levels[second] + gap)
    families = [{number} for number in range(len(order))]
    for first, second in (*gaps, *keywords):
        if families[first] is not families[second]:
            families[first] |= families[second]
            for member in families[second]:
                families[member] = families[first]
    relative = [
        0 if entry.ignored else level - max((levels[m] for m in kin if order[m].ignored), default=0)
        for entry, level, kin in zip(order, levels, families, strict=True)
    ]
    unmet = {
        member
        for (first, second), gap in gaps.items()
        if (order[first].ignored or order[second].ignored)
        and relative[first] < relative[second] + gap
        for member in families[first]
    }
    ranked = {}
    for number, entry in enumerate(order):
        ranked[entry] = entry._replace(priority=relative[number])
        if number in unmet:
            ahead = [order[a] for a, b in gaps if b == number and (a, b) not in keywords]
            level = 0 if entry.ignored else levels[number] + 1
            ranked[entry] = _unless(entry, [e for e in ahead if e.ignored])._replace(priority=level)
    return [ranked[entry] for entry in entries]


def _unless(entry: TerminalSpec, earlier: list[TerminalSpec]) -> TerminalSpec:
    """The entry, matching only where none of the earlier ones does."""
    if not earlier:
        return entry
    regex = "".join(f"(?!{other.regex})" for other in earlier) + f"(?:{entry.regex})"
    return entry._replace(pattern=Pattern(regex), regex=regex)


def _gaps(order: list[TerminalSpec]) -> tuple[dict[tuple[int, int], int], list[tuple[int, int]]]:
    """For each pair that can match at one position, the priority that the earlier needs over the
    later: 1 if the later could win otherwise, or else 0. Also each pattern with its keywords.
    """
    nfa = Nfa()
    regular = [nfa.add_pattern(number, e.regex, e.span) for number, e in enumerate(order)]
    dfa = build_dfa(nfa, ASCII if all(entry.regex.isascii() for entry in order) else UNICODE)
    together, later, beyond = ([0] * len(order) for _ in range(3))
    for state, reached in enumerate(_reachable_accepts(dfa)):
        for number in dfa.accepts[state]:
            together[number] |= mask_of(dfa.accepts[state])
            for accepts in reached:
                later[number] |= accepts
                beyond[number] |= 0 if accepts >> number & 1 else accepts
    pairs = {
        (min(one, other), max(one, other))
        for one in range(len(order))
        for other in members_of(together[one] | later[one])
        if one != other and order[one].name != order[other].name
    }
    opaque = [NEEDS_REGEX in entry.regex for entry in order]
    pairs |= {(a, b) for a, b in combinations(range(len(order)), 2) if opaque[a] or opaque[b]}
    gaps, keywords = {}, []
    for a, b in sorted(pairs):
        first, second = order[a], order[b]
        if _covers(first, second):
            keywords.append((a, b))
            gaps[a, b] = 0
        else:
            wins_ties = second.ignored or first.pattern.is_literal > second.pattern.is_literal
            longer = beyond[a] if regular[a] else later[a] | together[a]
            rivals = longer | (0 if wins_ties else together[a])
            gaps[a, b] = int(bool(rivals >> b & 1) or not regular[b] or opaque[a])
    return gaps, keywords


def _covers(pattern: TerminalSpec, keyword: TerminalSpec) -> bool:
    """Whether Lark retypes the pattern's match as the keyword, which needs equal priorities."""
    if pattern.pattern.is_literal or not keyword.pattern.is_literal:
        return False
    match = bounded_match(pattern.regex, keyword.pattern.text)
    return pattern.priority == keyword.priority and bool(match and match[0] == match.string)


def _reachable_accepts(dfa: Dfa) -> list[set[int]]:
    """For each state, the sets of matchers that accept after more characters."""
    reached: list[set[int]] = [set() for _ in dfa.rows]
    sources: list[set[int]] = [set() for _ in dfa.rows]
    for state, row in enumerate(dfa.rows):
        for target in set(row) - {DEAD}:
            sources[target].add(state)
    todo = [
        (s, mask_of(accepts))
        for s, accepts in enumerate(dfa.accepts)
        if accepts and s not in dfa.starts
    ]
    while todo:
        state, accepts = todo.pop()
        for source in sources[state]:
            if accepts not in reached[source]:
                reached[source].add(accepts)
                todo.append((source, accepts))
    return reached
