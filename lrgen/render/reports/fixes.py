"""A group's fixes as blocks of a document."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from lrgen.base.diagnostics import LINE_BREAK, plural
from lrgen.base.io.edits import LinedText
from lrgen.conflicts.fixes.proposal import WrittenGrammar
from lrgen.conflicts.model import ConflictGroup, ConflictReport, Fix, ParseChange, fix_id
from lrgen.conflicts.names import display_sentence
from lrgen.grammar.model import Grammar
from lrgen.render.document.blocks import Block, Code, Figure, Figures, MarkedSentence, Paragraph
from lrgen.render.reports.derivations import derivation_tree
from lrgen.render.text import shorten

MOST_DIFF_LINES = 40
LONGEST_DIFF_LINE = 200


class FixWriter:
    def __init__(self, grammar: Grammar) -> None:
        self._grammar = grammar

    def blocks(self, group: ConflictGroup, number: int, every: bool) -> Iterator[Block]:
        if not group.fixes:
            yield Paragraph(group.why_no_fix, "No fix")
        for index, fix in enumerate(group.fixes):
            label = f"Fix {fix_id(number, index)} ({'safe' if fix.safe else 'not safe'})"
            yield Paragraph(fix_words(fix), label)
            lines = self.diff(fix)
            if not every and len(lines) > MOST_DIFF_LINES + 1:
                more = len(lines) - MOST_DIFF_LINES
                lines[MOST_DIFF_LINES:] = [f"... {more:,} more lines (see --all)"]
            yield Code(lines, "diff") if lines else Code(fix.lines)
            if fix.change:
                yield from self._change(fix.change)

    def diff(self, fix: Fix) -> list[str]:
        """For people: with one line of context, and tabs as blanks."""
        hunks = self._text.hunks(fix.edits, 1) if fix.edits else ()
        lines = (hunk[:1] + hunk[1:].rstrip().expandtabs(4) for hunk in hunks)
        return [
            shorten(part, LONGEST_DIFF_LINE)
            for line in lines
            for part in LINE_BREAK.split(line)
            if not part.startswith("\\ No newline")
        ]

    def _change(self, change: ParseChange) -> Iterator[Block]:
        yield MarkedSentence(display_sentence(self._grammar, change.sentence), change_words(change))
        trees = (("Before", change.before), ("After", change.after))
        yield Figures([Figure(when, derivation_tree(t, self._grammar)) for when, t in trees if t])

    @cached_property
    def _text(self) -> LinedText:
        source = WrittenGrammar(self._grammar).source
        return LinedText(source.text if source else "")


def fix_words(fix: Fix) -> str:
    kinds = zip(fix.removes, ("shift/reduce", "reduce/reduce"), strict=True)
    removed = " and ".join(plural(count, f"{kind} conflict") for count, kind in kinds if count > 0)
    return " ".join(filter(None, (fix.advice, removed and f"It removes {removed}.", fix.note)))


def change_words(change: ParseChange) -> str:
    parser = "GLR" if change.by_glr else "LR"
    if change.before and change.after:
        return f"{parser} builds another tree for"
    return f"{parser} {'no longer' if change.before else 'now'} accepts"


def how_to_apply(report: ConflictReport, is_ranked: bool) -> Iterator[Paragraph]:
    fixes = {name: fix for name, fix in report.fixes.items() if fix.edits}
    safe = [name for name, fix in fixes.items() if fix.safe]
    others = [name for name in fixes if name not in safe]
    count = "the safe fix" if len(safe) == 1 else f"the {len(safe):,} safe fixes"
    ways = [f"--fix applies {count}."] * bool(safe)
    ways += (f"--fix --only {name} applies that one fix, safe or not." for name in others[:1])
    ways += ["The numbers hold only for the same inputs."] * (is_ranked and bool(others))
    if ways:
        yield Paragraph(f"{' '.join(ways)} --format patch prints the changes instead.", "Next")
