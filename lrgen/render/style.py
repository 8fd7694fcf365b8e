"""The look that all pictures share.

The colours are from Okabe and Ito's palette for colour-blind readers, and each comes with a second
signal: a word, a shape or a kind of line.
"""

from __future__ import annotations

FONT = "Helvetica"
PAPER = "#ffffff"
MUTED = "#666666"
RULE = "#bbbbbb"
PANEL = "#f2f2f2"

BLUE = "#0072b2"
SKY = "#56b4e9"
GREEN = "#009e73"
ORANGE = "#e69f00"
VERMILION = "#d55e00"


def tint(colour: str) -> str:
    """A pale version of a colour, on which black text is easy to read."""
    return "#" + "".join(f"{191 + part // 4:02x}" for part in bytes.fromhex(colour[1:]))


INNER_NODE = {"shape": "box", "style": "rounded,filled", "fillcolor": tint(SKY), "color": BLUE}
CATEGORY = {"shape": "plaintext", "fontcolor": BLUE}
WORD = {"shape": "plaintext", "fontname": f"{FONT}-Bold"}
TO_WORD = {"style": "dotted", "color": MUTED}
AMBIGUOUS = {**INNER_NODE, "fillcolor": tint(ORANGE), "color": VERMILION, "peripheries": "2"}
PACKED_NODE = {"shape": "diamond", "color": VERMILION, "fontsize": "9", "fixedsize": "shape"}
TO_PACKED_NODE = {"style": "dashed", "color": VERMILION}
DERIVATIONS = (BLUE, VERMILION, GREEN, "#cc79a7", ORANGE)
"""The colours of one node's derivations, in turn. Each also has its own diamond and lines."""
CYCLE = {"color": BLUE, "dir": "forward"}
ENTRY = {**INNER_NODE, "fillcolor": PANEL, "color": MUTED}
TO_HEAD = {"penwidth": "2.5"}
NAMED = {"color": BLUE, "dir": "forward"}
UNNAMED = {"color": MUTED, "dir": "forward", "style": "dashed"}
REMARK = {"shape": "plaintext", "fontcolor": MUTED}
FRAME = {"shape": "box", "style": "rounded", "color": RULE}

VERTEX = {"shape": "box", "style": "filled", "fillcolor": PANEL, "color": MUTED}
TOP = {**VERTEX, "peripheries": "2", "fillcolor": tint(SKY), "color": BLUE}
NEW_TOP = {**TOP, "fillcolor": tint(GREEN), "color": GREEN}
POPPED = {**VERTEX, "style": "dashed", "fontcolor": MUTED}
DEAD = {**VERTEX, "shape": "octagon", "fillcolor": tint(VERMILION), "color": VERMILION}
NEW_EDGE = {"color": GREEN, "penwidth": "2.5"}
POPPED_EDGE = {"style": "dashed", "color": MUTED}

GOTO = {"style": "dashed", "color": BLUE, "fontcolor": BLUE}
