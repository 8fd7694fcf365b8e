"""What a report says of the places where inputs are ambiguous."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from lrgen.base.diagnostics import plural, printable, text_at
from lrgen.compare.ambiguities import AmbiguousReading, InputAmbiguity
from lrgen.compare.encounters import InputTally
from lrgen.grammar.model import Grammar
from lrgen.render.document.blocks import Block, Grid, Paragraph, Section
from lrgen.render.reports.rule_sources import alternative_words, rule_location, rule_source
from lrgen.render.text import Json, short_words, shorten

MOST_RULES = 10
MOST_CASES = 3
"""Of one rule."""
LONGEST_EXCERPT = 120
LONGEST_PART = 40


def ambiguity_blocks(tally: InputTally, grammar: Grammar, every: bool) -> Iterator[Block]:
    rules = [(name, list(cases)) for name, cases in groupby(tally.ambiguities, lambda a: a.rule)]
    for name, cases in rules if every else rules[:MOST_RULES]:
        blocks = [
            b for case in cases[: None if every else MOST_CASES] for b in _case(case, grammar)
        ]
        if not every and cases[MOST_CASES:]:
            more = plural(len(cases) - MOST_CASES, "more pair")
            blocks.append(Paragraph(f"{more} of alternatives (see --all)."))
        yield Section(f"Inputs are ambiguous in {name}", blocks, note=_places(cases))
    if not every and (rest := rules[MOST_RULES:]):
        rows = [(name, _places(cases), printable(str(cases[0].example))) for name, cases in rest]
        yield Section(f"And in {plural(len(rest), 'more rule')}", [Grid(rows)], note="see --all")
    if tally.too_large:
        count = plural(tally.too_large, "input")
        yield Paragraph(f"{count}; raise --max-forest-nodes.", "Too large to look for ambiguity")


def ambiguities_as_json(tally: InputTally, grammar: Grammar) -> list[Json]:
    def reading(of: AmbiguousReading) -> Json:
        rule = grammar.rules[of.rule]
        return {
            "alternative": rule.origin.alternative if rule.origin else None,
            "line": rule.span.line if rule.span else None,
            "source": rule_source(grammar, of.rule),
            "children": [part._asdict() | {"symbol": part.symbol or None} for part in of.parts],
        }

    return [
        {
            "rule": rule,
            "times": times,
            "inputs": inputs,
            "example": {
                "input": span.source.name,
                "line": span.line,
                "column": span.column,
                "text": text_at(span),
            },
            "taken": reading(taken),
            "other": reading(other),
        }
        for rule, times, inputs, span, taken, other in tally.ambiguities
    ]


def _places(cases: list[InputAmbiguity]) -> str:
    return plural(sum(case.times for case in cases), "place")


def _case(case: InputAmbiguity, grammar: Grammar) -> Iterator[Block]:
    span = case.example

    def text(start: int, end: int, most: int) -> str:
        return short_words(span.source.text[start:end], most) or "ε"

    counts = f"{plural(case.times, 'place')} in {plural(case.inputs, 'input')}"
    yield Paragraph(
        text(span.start, span.end, LONGEST_EXCERPT), f"{printable(str(span))} ({counts})"
    )
    rows = []
    verb = "ANTLR takes" if grammar.policy.ordered else "GLR prefers"
    for label, reading in (verb, case.taken), ("and not", case.other):
        words = (
            f"{alternative_words(grammar, reading.rule)}  ({rule_location(grammar, reading.rule)})"
        )
        is_again = reading is case.other and reading.rule == case.taken.rule
        rows.append((label, "the same alternative, read otherwise" if is_again else words))
        parts = ((name, text(start, end, LONGEST_PART)) for name, start, end in reading.parts)
        shown = " ".join(f"[{name} {part}]" if name else part for name, part in parts)
        rows.append(("", shorten(shown, 2 * LONGEST_EXCERPT) or "ε"))
    yield Grid(rows)
