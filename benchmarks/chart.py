"""The speed ratios as bars on a log axis. It has its own paper, so any background will do."""

from __future__ import annotations

import math
from collections.abc import Sequence
from html import escape

from benchmarks.model import Figure
from benchmarks.report import number
from lrgen.render.style import BLUE, FONT, MUTED, PANEL, PAPER, RULE, SKY, VERMILION, tint

WIDTH, LEFT, RIGHT, TOP, STEP = 900, 385, 770, 66, 24


def _text(x: float, y: float, words: str, anchor: str = "start", colour: str = "#000") -> str:
    return (
        f'<text x="{x:.1f}" y="{y}" text-anchor="{anchor}" fill="{colour}">{escape(words)}</text>'
    )


def chart(figures: Sequence[Figure]) -> str:
    shown = [figure for figure in figures if figure.kind == "speed"]
    values = [0.5, 2, *(value for f in shown for value in (*f.ratio, f.target or 1))]
    low, high = math.floor(math.log10(min(values))), math.ceil(math.log10(max(values)))
    bottom = TOP + STEP * len(shown)

    def x(value: float) -> float:
        return round(LEFT + (math.log10(value) - low) / (high - low) * (RIGHT - LEFT), 1)

    under = [
        f'<rect width="{WIDTH}" height="{bottom + 36}" rx="8" fill="{PAPER}"/>',
        f'<g font-size="16" font-weight="bold">{_text(16, 28, "lrgen against its peers")}</g>',
        _text(16, 49, "The peer's time over ours: right of 1× is faster. Bar: median. "
              "Line: least to most. Diamond: target.", colour=MUTED),
    ]  # fmt: skip
    over = []
    works = list(dict.fromkeys(figure.work for figure in shown))
    for index, figure in enumerate(shown):
        y, (median, least, most) = TOP + STEP * index + STEP // 2, figure.ratio
        if works.index(figure.work) % 2 == 0:
            under.append(f'<path d="M8 {y - STEP // 2}H{WIDTH - 8}v{STEP}H8z" fill="{PANEL}"/>')
        if index == 0 or shown[index - 1].work != figure.work:
            over.append(_text(16, y + 4, figure.work))
        fill, edge = (SKY, BLUE) if median >= 1 else (tint(VERMILION), VERMILION)
        verdict = f"{number(median)}× faster" if median >= 1 else f"{number(1 / median)}× slower"
        over += [
            _text(LEFT - 12, y + 4, figure.against, "end", MUTED),
            f'<path d="M{x(1)} {y - 7}H{x(median)}v14H{x(1)}z" fill="{fill}" stroke="{edge}"/>',
            f'<path d="M{x(least)} {y - 3}v6m0 -3H{x(most)}m0 -3v6" stroke="#000" fill="none"/>',
            _text(WIDTH - 16, y + 4, verdict, "end", edge),
        ]
        if figure.target:
            outline = f"M{x(figure.target)} {y - 5}l5 5l-5 5l-5 -5z"
            over.append(f'<path d="{outline}" fill="{PAPER}" stroke="#000"/>')
    for tick in (10.0**power for power in range(low, high + 1)):
        colour = MUTED if tick == 1 else RULE
        under.append(f'<path d="M{x(tick)} {TOP}V{bottom + 4}" stroke="{colour}"/>')
        under.append(_text(x(tick), bottom + 20, f"{number(tick)}×", "middle", MUTED))
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{bottom + 36}" '
        f'viewBox="0 0 {WIDTH} {bottom + 36}" font-family="{FONT}, sans-serif" font-size="13">'
    )
    return "\n".join([head, *under, *over, "</svg>\n"])
