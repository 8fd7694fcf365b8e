"""One of lrgen's modules without the branches that a generated parser cannot take.

The source is edited as text, so that its layout stays. `lrgen.base.parts` says what is understood.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Iterator, Mapping
from typing import TypeAlias

_Edit: TypeAlias = tuple[int, int, list[str]]
"""The first line to replace, the line after the last, both from 0, and the new lines."""
_INDENT = " " * 4


def pruned(source: str, parts: Mapping[str, bool], refusal: Callable[[str], str | None]) -> str:
    """`refusal` gives the statement that stands for importing a module that is left out."""
    lines = source.splitlines(keepends=True)
    while edits := sorted(_edits(ast.parse("".join(lines)).body, lines, parts, refusal)):
        for first, last, new in reversed(edits):
            lines[first:last] = new
    return "".join(lines)


def _edits(
    block: list[ast.stmt],
    lines: list[str],
    parts: Mapping[str, bool],
    refusal: Callable[[str], str | None],
) -> Iterator[_Edit]:
    """No two overlap: what is inside an edited statement waits for the next round."""
    for node in block:
        first, end = node.lineno - 1, block[-1].end_lineno or 0
        is_local_import = isinstance(node, ast.ImportFrom) and node.col_offset > 0
        if isinstance(node, ast.If) and (edit := _folded(node, lines, parts)):
            yield edit
        elif isinstance(node, ast.If) and "@overload" in ast.unparse(node.body[0]):
            yield first, node.end_lineno or 0, []  # they describe lrgen's own `Parser`
        elif is_local_import and (instead := refusal(getattr(node, "module", ""))):
            yield first, end, [" " * node.col_offset + instead + "\n"]
            return
        elif isinstance(node, ast.Return | ast.Raise) and node is not block[-1]:
            yield node.end_lineno or 0, end, []
            return
        elif ast.unparse(getattr(node, "test", ast.Pass())) != "TYPE_CHECKING":
            for name in ("body", "orelse", "finalbody", "handlers"):
                yield from _edits(getattr(node, name, []), lines, parts, refusal)


def _folded(node: ast.If, lines: list[str], parts: Mapping[str, bool]) -> _Edit | None:
    tests = node.test.values if isinstance(node.test, ast.BoolOp) else [node.test]
    found = re.fullmatch(r"(not )?parts\.([A-Z_]+)", ast.unparse(tests[0]))
    if not found:
        return None
    first, last = node.lineno - 1, node.end_lineno or 0
    holds, end_of_body = parts[found[2]] != bool(found[1]), node.body[-1].end_lineno or 0
    end_of_test = node.test.end_lineno or 0
    if holds and len(tests) > 1:
        head, count = re.subn(rf"{found[0]}\s+and ", "", "".join(lines[first:end_of_test]))
        assert count == 1, f"write {found[0]} first, and before `and`"
        return first, end_of_test, head.splitlines(keepends=True)
    is_elif = lines[first].lstrip().startswith("elif")
    if holds and is_elif:
        return first, last, [" " * node.col_offset + "else:\n", *lines[first + 1 : end_of_body]]
    rest = lines[first:end_of_body] if holds else lines[end_of_body:last]
    if holds or (rest and not is_elif and rest[0].lstrip().startswith("else")):
        return first, last, [line.removeprefix(_INDENT) for line in rest[1:]]
    if rest and not is_elif:
        rest[0] = rest[0].replace("elif", "if", 1)
    return first, last, rest
