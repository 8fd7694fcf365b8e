"""A feature structure as a few short lines, for a node of a picture."""

from __future__ import annotations

from lrgen.base.diagnostics import display_width
from lrgen.grammar.features.terms import SLASH
from lrgen.render.text import ELLIPSIS, shorten
from lrgen.trees.features import Features, Logic, value_text

LONGEST_FEATURE, LONGEST_LOGIC = 36, 120
FULL_LINE = 20
"""Short features share a line, up to this many columns."""
MOST_LINES = 8


def feature_labels(features: Features, whole: bool = False) -> list[str]:
    """Unless `whole`, long values are cut, and the last line counts the omitted features."""
    rows: list[list[str]] = []
    for name, value in features.items():
        if isinstance(value, bool):
            text = "-+"[value] + name
        else:
            text = ("/" if name == SLASH else f"{name}=") + value_text(value)
        longest = LONGEST_LOGIC if isinstance(value, Logic) else LONGEST_FEATURE
        text = text if whole else shorten(text, longest)
        if rows and display_width(", ".join([*rows[-1], text])) <= FULL_LINE:
            rows[-1].append(text)
        else:
            rows.append([text])
    if len(rows) > MOST_LINES and not whole:
        rows[MOST_LINES - 1 :] = [[f"{ELLIPSIS} {sum(map(len, rows[MOST_LINES - 1 :]))} more"]]
    return [", ".join(row) for row in rows]
