"""`lrgen phases`.

JSON keys:
    commas: The terminals that count as commas.
    classes: Each has its number, `class`, and its `rules`, with `number`, `lhs` and `rhs`.
"""

from __future__ import annotations

from collections.abc import Iterator

import click

from lrgen.base.diagnostics import plural, printable
from lrgen.cli.console import note
from lrgen.cli.help import CommandWithSections
from lrgen.cli.options import lexer_options, output_options, reading_options
from lrgen.cli.output import Output
from lrgen.grammar.model import Grammar
from lrgen.nlp.phases.classes import CLASSES, classify, commas_of
from lrgen.parsing.loading import load_grammar
from lrgen.render.text import to_json

FORMATS = ("text", "json")

_MEANINGS = {1: "with a word or a part of speech", 2: "of phrases only", 3: "with a comma"}


@click.command(cls=CommandWithSections)
@click.argument("grammar")
@reading_options()
@lexer_options()
@output_options(FORMATS)
def phases(
    grammar: str,
    syntax: str | None,
    encoding: str | None,
    lexer: str | None,
    overrides: str | None,
    asked_format: str | None,
    path: str | None,
) -> None:
    """Sort the rules into the three classes of --strategy three-phase.

    \b
    Examples:
      lrgen phases json
      lrgen phases pp-attachment --format json
    """
    output = Output.choose(
        FORMATS, asked_format, path, [*filter(None, (grammar, lexer, overrides))]
    )
    loaded = load_grammar(
        grammar, syntax=syntax, encoding=encoding, lexer=lexer, overrides=overrides
    )
    if not commas_of(loaded):
        note("no-comma", "no terminal is called or spelt ',', so every input is one segment")
    classes = classify(loaded)
    members = {number: [rule for rule in classes if classes[rule] == number] for number in CLASSES}
    as_json = output.format == "json"
    output.write_lines([_as_json(loaded, members)] if as_json else _as_text(loaded, members))


def _as_text(grammar: Grammar, members: dict[int, list[int]]) -> Iterator[str]:
    width = len(str(len(grammar.rules)))
    for number, rules in members.items():
        yield f"class {number}: {plural(len(rules), 'rule')} {_MEANINGS[number]}"
        yield from (printable(f"  {rule:{width}}  {grammar.rule_text(rule)}") for rule in rules)


def _as_json(grammar: Grammar, members: dict[int, list[int]]) -> str:
    def entry(number: int) -> dict[str, object]:
        rule, names = grammar.rules[number], grammar.names
        return {"number": number, "lhs": names[rule.lhs], "rhs": [names[s] for s in rule.rhs]}

    classes = [{"class": c, "rules": list(map(entry, rules))} for c, rules in members.items()]
    return to_json({"commas": [grammar.names[t] for t in commas_of(grammar)], "classes": classes})
