"""The one warning about the code in a `.g4` grammar, which is never run."""

from __future__ import annotations

import os
from collections.abc import Sequence
from textwrap import shorten

from lrgen.base.diagnostics import Span, listing, plural
from lrgen.readers.antlr.model import GrammarPair
from lrgen.readers.builder import Builder

_MOST_LINES = 100


def warn_of_code(builder: Builder, pair: GrammarPair) -> None:
    files = list(dict.fromkeys(pair))
    rules = [*pair.parser.parser_rules, *pair.lexer.lexer_rules]
    actions = [span for holder in files for span in holder.code]
    actions += (span for rule in rules for span in rule.code)
    predicates: list[Span] = []
    texts: dict[str, None] = {}
    for element in (element for rule in rules for element in rule.elements()):
        if element.kind in ("action", "predicate"):
            (actions if element.kind == "action" else predicates).append(element.span)
        if element.kind == "predicate":
            texts[f"{{{shorten(element.text, 60, placeholder='...')}}}?"] = None
    bases = [file.options["superClass"] for file in files if "superClass" in file.options]
    found = {
        plural(len(predicates), "predicate"): predicates,
        plural(len(actions), "action"): actions,
        **{f"the base class {name}": [span] for name, span in bases},
    }
    if spans := [span for group in found.values() for span in group]:
        parts = (f"{what} ({_lines(builder, group)})" for what, group in found.items() if group)
        hint = f"true unless you supply them as predicates: {listing(texts)}" if texts else ""
        builder.warn("ignored-code", f"code is not run: {listing(parts)}", spans[0], hint)


def _lines(builder: Builder, spans: Sequence[Span]) -> str:
    """`lines 3 and 8; line 5 of XLexer.g4`."""
    files: dict[str, set[int]] = {}
    for span in spans:
        files.setdefault(span.source.name, set()).add(span.line)
    return "; ".join(
        f"line{'s' * (len(lines) > 1)} {listing(map(str, sorted(lines)), most=_MOST_LINES)}"
        + f" of {os.path.basename(name)}" * bool(builder.files)
        for name, lines in files.items()
    )
