"""Hints for a grammar that is written as in a book, but read as another format."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lrgen.base.diagnostics import Diagnostic, Span, text_at
from lrgen.readers.bnf.lexemes import HEAD
from lrgen.readers.bnf.signs import EPSILONS, LONE_EPSILONS, WEAK_ARROWS, plain_text

_USE_BNF = "for a grammar as books print it, use the suffix .bnf or --syntax bnf"
_QUOTED = re.compile(r"""(?<![\w'])["']""")


def with_book_hints(diagnostics: Sequence[Diagnostic], empty: str | None) -> Iterator[Diagnostic]:
    """`empty` is how the other format writes an empty alternative, or None if it has none."""
    has_told = False
    for diagnostic in diagnostics:
        span = diagnostic.span if diagnostic.code in ("syntax", "undefined-symbol") else None
        if span and empty is not None and _is_epsilon(span):
            hint = f"for an empty alternative, write {empty or 'nothing'}; {_USE_BNF}"
            diagnostic = replace(diagnostic, hint=hint)
        elif span and diagnostic.code == "syntax" and not has_told and _is_in_production(span):
            hint = "; ".join(filter(None, (diagnostic.hint, _USE_BNF)))
            diagnostic, has_told = replace(diagnostic, hint=hint), True
        yield diagnostic


def _is_epsilon(span: Span) -> bool:
    text = plain_text(text_at(span)).lower()
    return text.isalpha() and (text in EPSILONS or text in LONE_EPSILONS)


def _is_in_production(span: Span) -> bool:
    """Where the format has arrows of its own, a line with quotes or features is not a book's."""
    line = plain_text(span.source.line_text(span.line)[:500])
    head = HEAD.match(line, len(line) - len(line.lstrip()))
    if not head or head["arrow"] in WEAK_ARROWS or re.search(r'[(\[:="]', head["lhs"]):
        return False
    return span.column <= head.end() or not (_QUOTED.search(line) or "[" in line)
