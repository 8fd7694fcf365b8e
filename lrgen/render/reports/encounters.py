"""What a report says of the conflicts that inputs met, and of the inputs that were rejected."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, cast

from lrgen.base.diagnostics import Span, plural, printable
from lrgen.base.errors import ParseError
from lrgen.compare.encounters import GroupUse, InputTally, RejectedInput
from lrgen.conflicts.model import ConflictGroup
from lrgen.grammar.model import Grammar
from lrgen.render.document.blocks import Block, Grid, MarkedSentence, Paragraph, Section
from lrgen.render.reports.ambiguities import ambiguities_as_json, ambiguity_blocks
from lrgen.render.text import ELLIPSIS, Json, error_as_json, shorten

MOST_LISTED = 10
REACH = 40
"""The characters of a line that are shown on each side of a token's start."""


def tally_summary(tally: InputTally) -> str:
    rejected = f", {len(tally.rejected):,} rejected" * bool(tally.rejected)
    ranked = "ranked by " * bool(tally.met)
    return f"; {ranked}{plural(tally.count, 'input')}{rejected}"


def use_words(use: GroupUse) -> str:
    if not use.times:
        return "never met"
    return f"met {plural(use.times, 'time')} in {plural(use.inputs, 'input')}"


def use_blocks(use: GroupUse) -> Iterator[Block]:
    if use.example:
        yield marked_line(use.example, f"Met at {printable(str(use.example))}")


def marked_line(token: Span, label: str) -> MarkedSentence:
    """The line of an input, with the mark before a token."""
    text, cut = token.source.line_text(token.line), token.column - 1
    before, after = text[:cut].lstrip(), text[cut:].rstrip()
    before = ELLIPSIS + before[-REACH:] if len(before) > REACH + len(ELLIPSIS) else before
    after = after[:REACH] + ELLIPSIS if len(after) > REACH + len(ELLIPSIS) else after
    return MarkedSentence([*before.split(), None, *after.split()], label)


def tally_blocks(tally: InputTally, grammar: Grammar, every: bool) -> Iterator[Block]:
    yield from ambiguity_blocks(tally, grammar, every)
    if tally.unexplained:
        cells = plural(tally.unexplained, "cell")
        yield Paragraph(f"{cells} past the limit; raise --limit.", "Also met")
    if tally.lost:
        about = "The grammar allows them, so their conflicts were counted under GLR."
        yield rejected_section("Rejected by LR's defaults only", tally.lost, every, about)
    if tally.rejected:
        about = "The conflicts that they meet are not counted."
        yield rejected_section("Rejected inputs", tally.rejected, every, about)


def rejected_section(
    title: str, rejected: Sequence[RejectedInput], every: bool, about: str = ""
) -> Section:
    rows = [error_row(name, error) for name, _, error in rejected]
    blocks: list[Block] = [Paragraph(about)] if about else []
    return Section(title, [*blocks, brief_grid(rows, every)], note=plural(len(rows), "input"))


def error_row(name: str, error: ParseError) -> tuple[str, str]:
    return f"{name}:{error.line}:{error.column}", shorten(error.diagnostics[0].message, 200)


def brief_grid(rows: list[tuple[str, str]], every: bool) -> Grid:
    if not every and len(rows) > MOST_LISTED + 1:
        rows = [*rows[:MOST_LISTED], (ELLIPSIS, f"{len(rows) - MOST_LISTED:,} more (see --all)")]
    return Grid(rows)


def add_tally_to_json(report: Json, grammar: Grammar, tally: InputTally | None) -> Json:
    if tally:
        for group, use in zip(cast(list[Json], report["groups"]), tally.met, strict=True):
            group["met"] = _use_as_json(use)
        report["inputs"] = _tally_as_json(tally, grammar)
    return report


def add_tally_to_sarif(
    log: Json, grammar: Grammar, groups: Sequence[ConflictGroup], tally: InputTally | None
) -> Json:
    """The same data, in the property bags. A group's result is known by its first cell."""
    if tally:
        cells = (group.conflicts[0].cell for group in groups)
        uses = {(c.state, c.terminal): use for c, use in zip(cells, tally.met, strict=True)}
        (run,) = cast(list[dict[str, Any]], log["runs"])
        run.setdefault("properties", {})["inputs"] = _tally_as_json(tally, grammar)
        for bag in (result.get("properties", {}) for result in run["results"]):
            for cell in bag.get("cells", ())[:1]:
                bag["met"] = _use_as_json(uses[cell["state"], cell["token"]])
    return log


def rejected_as_json(rejected: Sequence[RejectedInput]) -> list[Json]:
    return [
        {"input": name, "line": line, "error": error_as_json(error)}
        for name, line, error in rejected
    ]


def _tally_as_json(tally: InputTally, grammar: Grammar) -> Json:
    return {
        "count": tally.count,
        "rejected": rejected_as_json(tally.rejected),
        "lost": rejected_as_json(tally.lost),
        "unexplained": tally.unexplained,
        "ambiguous": tally.ambiguous,
        "ambiguities": ambiguities_as_json(tally, grammar),
        "too_large": tally.too_large,
    }


def _use_as_json(use: GroupUse) -> Json:
    example = None
    if token := use.example:
        source = token.source
        example = {"input": source.name, "line": token.line, "column": token.column}
        example["token"] = source.text[token.start : token.end]
        example["text"] = source.line_text(token.line)
    return {"times": use.times, "inputs": use.inputs, "example": example}
