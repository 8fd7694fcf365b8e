"""Patterns as parts of a larger pattern, in which each keeps the meaning that it had alone."""

from __future__ import annotations

import re

from lrgen.grammar.regex.patterns import pieces_of

_ONE_CHARACTER = re.compile(r"\\[dDsSwW]|\\[pP]\{[^}]*\}|\[\^?+\]?+(?:[^\]\\]|\\.)*+\]|\.")
_GROUP_SYNTAX = re.compile(
    r"""(?P<group>\((?!\?)|\(\?P<(?P<name>[^>]*)>)
      | \\(?![0-7]{3})(?P<number>[1-9][0-9]?) | \(\?P=(?P<named>[^)]*)\)
      | \(\?\((?P<condition>[^)]*)\)
      | \(\?(?P<flags>[a-zL]+)\)""",
    re.VERBOSE,
)


class PatternEmbedder:
    """Gives the parts of one pattern. They must be joined in the order in which they were given."""

    def __init__(self) -> None:
        self._groups = 0

    def embedded(self, pattern: str) -> str:
        """A valid pattern as one item, which a repeat may follow.

        Global flags become local. Only the groups that are referred to still capture, and they
        get numbers and names that no other part has.
        """
        if _ONE_CHARACTER.fullmatch(pattern):
            return pattern
        found = _group_syntax_in(pattern)
        groups = [match for match in found if match["group"]]
        by_name = {match["name"]: match for match in groups}
        targets = {
            match: by_name[key] if key in by_name else groups[int(key) - 1]
            for match in found
            if (key := match["number"] or match["named"] or match["condition"])
        }
        kept = sorted(set(targets.values()), key=re.Match.start)
        numbers = {group: number for number, group in enumerate(kept, self._groups + 1)}
        self._groups += len(kept)
        parts: list[str] = []
        at = 0
        for match in found:
            if match["group"]:
                new = f"(?P<g{numbers[match]}>" if match in numbers else "(?:"
            elif match["condition"]:
                new = f"(?({numbers[targets[match]]})"
            else:
                new = "" if match["flags"] else f"(?P=g{numbers[targets[match]]})"
            parts += pattern[at : match.start()], new
            at = match.end()
        flags = "".join(sorted({f for match in found for f in match["flags"] or ""} & set("aimsx")))
        end_of_comment = "\n" * ("x" in flags and "#" in pattern)
        return f"(?{flags}:{''.join(parts)}{pattern[at:]}{end_of_comment})"


def _group_syntax_in(pattern: str) -> list[re.Match[str]]:
    """Each start of a capturing group, reference to a group, and setting of global flags."""
    found: list[re.Match[str]] = []
    for piece, _ in pieces_of(pattern):
        is_new = not found or piece.start() >= found[-1].end()
        if is_new and (match := _GROUP_SYNTAX.match(pattern, piece.start())):
            found.append(match)
    return found
