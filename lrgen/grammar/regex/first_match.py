"""Whether a pattern's first match, which `re` takes, is always its longest.

Where it may not be, the pattern gets the mark `(?=)`. The others keep the automaton's speed.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from lrgen.base.diagnostics import Span
from lrgen.grammar.digraph import mask_of
from lrgen.grammar.regex.atoms import Atom, as_set
from lrgen.grammar.regex.composition import PatternEmbedder
from lrgen.grammar.regex.dfa import ASCII, UNICODE
from lrgen.grammar.regex.dialect import portable
from lrgen.grammar.regex.nfa import Nfa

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
    tests = [re.compile(as_set(atom), atom.flags) for atom in atoms]
    return {mask_of(n for n, test in enumerate(tests) if test.match(char)) for char in samples}
