"""Making the longest-match lexer choose what Lark's first-match lexer chooses.

Within a terminal, `re` takes the first alternative that works. Where that may not be the longest,
the pattern gets the mark `(?=)`. Between terminals, Lark takes the first match in a fixed order.
Where the longest match may choose another, priorities restore that order. Other terminals are
left alone, so they keep the automaton's speed.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

from lrgen.base.diagnostics import Span
from lrgen.grammar.digraph import mask_of, members_of
from lrgen.grammar.regex.atoms import Atom
from lrgen.grammar.regex.bounded import bounded_match
from lrgen.grammar.regex.composition import PatternEmbedder
from lrgen.grammar.regex.dfa import ASCII, DEAD, UNICODE, Dfa, build_dfa
from lrgen.grammar.regex.dialect import portable
from lrgen.grammar.regex.nfa import Nfa
from lrgen.grammar.regex.patterns import NEEDS_REGEX
from lrgen.readers.lark.patterns import Pattern

_MOST_STEPS = 2000
_OTHERS = "\xe9\u0663\xa0\u20ac\u0130\u0131\u017f\u212a"  # each kind for \w \d \s, and odd cases


def as_re_matches(regex: str, span: Span | None = None) -> str:
    """The pattern, marked to match as in `re` if its longest match may differ."""
    nfa, regex = Nfa(), portable(regex)
    is_regular = nfa.add_pattern(0, regex, span)
    if not is_regular or _first_is_longest(nfa):
        return regex
    return f"{PatternEmbedder().embedded(regex)}(?=)"


def _first_is_longest(nfa: Nfa) -> bool:
    """Compare two runs of the NFA: of every thread, and of those that `re` would still try."""
    columns = _columns(list(nfa.atoms))
    (final,) = nfa.accepts
    if columns is None or any(_loops(nfa, s) for s, to in enumerate(nfa.jumps) if len(to) > 1):
        return False
    start = _closure(nfa, [0])
    seen, todo = {(start, start)}, [(start, start)]
    while todo:
        tried, every = todo.pop()
        if len(seen) > _MOST_STEPS or (final in every and final not in tried):
            return False
        tried = tried[: tried.index(final)] if final in tried else tried
        for atoms in columns:
            pair = (_advance(nfa, tried, atoms), _advance(nfa, every, atoms))
            if pair not in seen:
                seen.add(pair)
                todo.append(pair)
    return True


def _advance(nfa: Nfa, states: Sequence[int], atoms: int) -> tuple[int, ...]:
    return _closure(nfa, [to for s in states for atom, to in nfa.moves[s] if atoms >> atom & 1])


def _closure(nfa: Nfa, states: list[int]) -> tuple[int, ...]:
    reached: dict[int, None] = {}
    todo = states[::-1]
    while todo:
        if (state := todo.pop()) not in reached:
            reached[state] = None
            todo += reversed(nfa.jumps[state])
    return tuple(reached)


def _loops(nfa: Nfa, state: int) -> bool:
    """`re` has rules of its own for a repeat whose body can be empty."""
    return state in _closure(nfa, nfa.jumps[state])


def _columns(atoms: list[Atom]) -> set[int] | None:
    """The sets of atoms that share a character; None if samples cannot tell them all."""
    bounds = {c for atom in atoms for low, high in atom.ranges for c in (low, high + 1)}
    if max(bounds, default=0) > ASCII and any(a.categories or a.flags for a in atoms):
        return None
    samples = [*map(chr, {*range(ASCII + 1), *bounds} - {UNICODE}), *_OTHERS]
    tests = [
        re.compile(
            f"[{'^' * a.negated}{a.categories}"
            + "".join(f"\\U{low:08x}-\\U{high:08x}" for low, high in a.ranges)
            + "]"
            if a.ranges or a.categories
            else "(?s:.)",
            a.flags,
        )
        for a in atoms
    ]
    return {mask_of(n for n, test in enumerate(tests) if test.match(char)) for char in samples}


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
