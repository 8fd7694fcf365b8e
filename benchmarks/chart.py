"""The ratios to peers as bars on a log axis. It has its own paper, so any background will do."""

from __future__ import annotations

import math
from html import escape

from benchmarks.figures import number
from benchmarks.tables import COMPARISONS, Measured, figures
from lrgen.render.style import BLUE, FONT, MUTED, PANEL, PAPER, RULE, SKY, VERMILION, tint

WIDTH, LEFT, RIGHT, TOP, STEP = 900, 400, 770, 62, 20
COLOURS = {"faster": (SKY, BLUE), "tie": (RULE, MUTED), "slower": (tint(VERMILION), VERMILION)}
KEY = "Bar: the peer's time over lrgen's. Line: the range of the rounds."


def _text(x: float, y: float, words: str, anchor: str = "start", colour: str = "#000") -> str:
    plain = escape(words.replace("`", ""))
    return f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}" fill="{colour}">{plain}</text>'


def _bold(text: str, size: int = 13) -> str:
    return f'<g font-size="{size}" font-weight="bold">{text}</g>'


def chart(measured: Measured, warning: str = "") -> str:
    groups = {kind: [*figures(measured, name)] for name, kind in COMPARISONS.items() if kind.peers}
    values = [0.5, 2, *(value for group in groups.values() for f in group for value in f.spread)]
    low, high = math.log10(min(values) / 1.2), math.log10(max(values) * 1.2)

    def x(value: float) -> float:
        return round(LEFT + (math.log10(value) - low) / (high - low) * (RIGHT - LEFT), 1)

    ticks = [10.0**power for power in range(math.ceil(low), math.floor(high) + 1)]
    under, over, y = [], [], TOP
    for kind, group in groups.items():
        if not group:
            continue
        y += STEP
        under.append(f'<path d="M8 {y - 14}H{WIDTH - 8}v{STEP}H8z" fill="{PANEL}"/>')
        over.append(_bold(_text(16, y, kind.title)))
        over.append(_text(WIDTH - 16, y, f"Building the parser is {kind.build}", "end", MUTED))
        top = y + 6
        for figure in group:
            y += STEP
            (least, most), (fill, edge) = figure.spread, COLOURS[figure.verdict]
            bar = f"M{x(1)} {y - 10}H{x(figure.ratio)}v12H{x(1)}z"
            whisker = f"M{x(least)} {y - 7}v6m0 -3H{x(most)}m0 -3v6"
            over += [
                _text(16, y, figure.claim.work),
                _text(LEFT - 12, y, figure.claim.against, "end", MUTED),
                f'<path d="{bar}" fill="{fill}" stroke="{edge}"/>',
                f'<path d="{whisker}" stroke="#000" fill="none"/>',
                _text(WIDTH - 16, y, figure.result(), "end", edge),
            ]
        y += 10
        for tick in ticks:
            under.append(
                f'<path d="M{x(tick)} {top}V{y}" stroke="{MUTED if tick == 1 else RULE}"/>'
            )
    over += (_text(x(tick), y + 16, f"{number(tick)}×", "middle", MUTED) for tick in ticks)
    height = y + 28
    head = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" '
        f'viewBox="0 0 {WIDTH} {height}" font-family="{FONT}, sans-serif" font-size="13">',
        f'<rect width="{WIDTH}" height="{height}" rx="8" fill="{PAPER}"/>',
        _bold(_text(16, 28, "lrgen against its peers"), 16),
        _text(16, 49, KEY, colour=MUTED),
        *[_bold(_text(WIDTH - 16, 28, warning, "end", VERMILION))] * bool(warning),
    ]
    return "\n".join([*head, *under, *over, "</svg>\n"])
