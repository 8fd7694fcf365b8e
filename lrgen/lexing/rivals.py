"""Where two of a lexicon's matchers can match at one position."""

from __future__ import annotations

from lrgen.grammar.regex.dfa import DEAD
from lrgen.lexing.lexicon import Lexicon


def has_rivals(lexicon: Lexicon) -> bool:
    """Whether any two can, so that what the parser takes may decide between them."""
    dfa = lexicon.dfa
    shorter = {state: numbers for state, numbers in enumerate(dfa.accepts) if numbers}
    if lexicon.irregular or dfa.questions or any(len(ns) > 1 for ns in shorter.values()):
        return True
    todo = list(shorter)
    while todo:
        state = todo.pop()
        for target in set(dfa.rows[state]) - {DEAD}:
            if target not in shorter:
                shorter[target] = shorter[state]
                todo.append(target)
            elif shorter[target] != shorter[state]:
                return True
    return False


def ties_of(lexicon: Lexicon) -> frozenset[int]:
    """The masks of the terminals that may match one text equally well."""
    masks: dict[object, int] = {}
    for state, numbers in enumerate(lexicon.dfa.accepts):
        for number in (*numbers, *lexicon.irregular) if numbers and numbers[0] >= 0 else ():
            terminal, priority, rank = lexicon.matchers[number][:3]
            masks[state, priority, rank] = masks.get((state, priority, rank), 0) | 1 << terminal
    return frozenset(mask & ~1 for mask in masks.values() if (mask >> 1).bit_count() > 1)
