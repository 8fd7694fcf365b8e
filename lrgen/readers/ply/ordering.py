"""Making the longest match choose what PLY chooses: the first rule that matches.

The two differ only where a rule matches the beginning of what a later one matches. The later one
then gets a look-ahead that excludes the earlier. All other rules keep the automaton's speed.
"""

from __future__ import annotations

from collections.abc import Sequence

from lrgen.grammar.digraph import mask_of, members_of
from lrgen.grammar.regex.composition import PatternEmbedder
from lrgen.grammar.regex.dfa import UNICODE, build_dfa
from lrgen.grammar.regex.first_match import as_re_matches
from lrgen.grammar.regex.nfa import Nfa


def in_first_match_order(patterns: Sequence[str], groups: Sequence[int]) -> list[str]:
    """Within a group, which is a rule after its keywords, the longest match still wins."""
    heads = set({group: number for number, group in enumerate(groups)}.values())
    result = []
    for number, (pattern, rivals) in enumerate(zip(patterns, _prefixes(patterns), strict=True)):
        earlier = [n for n in members_of(rivals) if n in heads and groups[n] < groups[number]]
        if earlier:
            embedder = PatternEmbedder()
            guards = "".join(f"(?!{embedder.embedded(patterns[n])})" for n in earlier)
            result.append(guards + embedder.embedded(pattern))
        else:
            result.append(as_re_matches(pattern))
    return result


def _prefixes(patterns: Sequence[str]) -> list[int]:
    """For each pattern, those that may match a proper prefix of what it matches."""
    nfa = Nfa(extended=True)
    irregular = mask_of(
        n for n, text in enumerate(patterns) if not nfa.add_pattern(n, text, first_match=True)
    )
    dfa = build_dfa(nfa, UNICODE, [1 << number for number in range(len(patterns) + 1)])
    prefixes = [0] * (len(patterns) + 1)
    for state, accepts in enumerate(dfa.accepts):
        if not (here := mask_of(number for number in accepts if number >= 0)):
            continue
        question, later = dfa.questions.get(state), 0
        for target in (question.yes, question.no) if question else set(dfa.rows[state]):
            later |= dfa.live[target]
        for number in members_of(later):
            prefixes[number] |= here
        for number in members_of(here & irregular):  # the automaton knows only how it begins
            prefixes[number] |= here | later
    return prefixes[:-1]
