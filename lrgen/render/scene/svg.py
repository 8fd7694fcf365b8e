"""A scene as SVG, without Graphviz. It paints its own background, so it suits any page.

Its `data-` attributes are those that `templates/scene/viewer.js` folds by.
"""

from __future__ import annotations

import html
from collections.abc import Iterator

from lrgen.render import style
from lrgen.render.scene.dot import NOT_IN_XML
from lrgen.render.scene.scene import DETAIL_LINE, DETAIL_SIZE, LINE, Link, Mark, Scene

MARGIN = 12

_DASHES = {"dotted": "1 4", "dashed": "5 2"}


def scene_svg(scene: Scene) -> str:
    width, height = round(scene.width) + 2 * MARGIN, round(scene.height) + 2 * MARGIN
    numbers = {mark: number for number, mark in enumerate(scene.marks)}
    parts = [_link(link, numbers) for link in scene.links]
    for mark, number in numbers.items():
        data = "".join(f' data-{name}="{value}"' for name, value in mark.data.items())
        data += ' data-kept=""' * (mark.look is style.WORD)
        parts.append(f'<g data-node="{number}"{data}>{"".join(_mark(mark))}</g>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}pt" height="{height}pt"'
        f' viewBox="0 0 {width} {height}" font-family="{style.FONT}, Arial, sans-serif"'
        ' text-anchor="middle" xml:space="preserve">'
        f'<rect width="{width}" height="{height}" rx="6" fill="{style.PAPER}"/>'
        f'<g transform="translate({MARGIN} {MARGIN})">{"".join(parts)}</g></svg>'
    )


def _link(link: Link, numbers: dict[Mark, int]) -> str:
    start, *rest = (f"{x:.0f} {y:.0f}" for x, y in link.path)
    barbs = ("-3 7", "6 5") if link.look is style.CYCLE else ("-3 -7", "3 -7")
    head = "".join(f"M{rest[-1]}l{barb}" for barb in barbs if "dir" in link.look)
    return (
        f'<path d="M{start}C{" ".join(rest)}{head}" fill="none"'
        f' data-from="{numbers[link.parent]}" data-to="{numbers[link.child]}"'
        f' stroke="{link.look.get("color", "black")}"'
        f' stroke-width="{link.look.get("penwidth", 1)}"'
        f' stroke-dasharray="{_DASHES.get(link.look.get("style", ""), "none")}"/>'
    )


def _mark(mark: Mark) -> Iterator[str]:
    look, x, y = mark.look, mark.x, mark.y
    paint = f'fill="{look.get("fillcolor", style.PAPER)}" stroke="{look.get("color")}"'
    if look["shape"] == "diamond":
        dx, dy = mark.width / 2, mark.height / 2
        yield f'<path d="M{x - dx:.0f} {y:.0f}l{dx} {-dy} {dx} {dy} {-dx} {dy}z" {paint}/>'
    elif look["shape"] == "box":
        for inset in sorted({0, mark.rim}):
            width, height = mark.width - 2 * inset, mark.height - 2 * inset
            corner = f'x="{x - width / 2:.0f}" y="{y - height / 2:.0f}"'
            yield f'<rect {corner} width="{width}" height="{height}" rx="7" {paint}/>'
    font = f'font-size="{look.get("fontsize", 12)}" fill="{look.get("fontcolor", "black")}"'
    font += ' font-weight="bold"' * (look is style.WORD or bool(mark.details))
    y -= DETAIL_LINE * len(mark.details) / 2
    for index, line in enumerate(mark.lines):
        baseline = y + 4 + LINE * (index - (len(mark.lines) - 1) / 2)
        yield _text(line, x, baseline, font)
    for index, line in enumerate(mark.details, 1):
        yield _text(line, x, baseline + DETAIL_LINE * index, f'font-size="{DETAIL_SIZE}"')


def _text(line: str, x: float, y: float, font: str) -> str:
    return f'<text x="{x:.0f}" y="{y:.0f}" {font}>{html.escape(line.translate(NOT_IN_XML))}</text>'
