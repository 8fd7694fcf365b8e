"""The reader of NLTK's `.cfg` format: `S -> NP VP | 'word'`, a production a line."""

from __future__ import annotations

import re
from collections.abc import Iterator

from lrgen.base.diagnostics import Source, printable
from lrgen.grammar.model import Grammar
from lrgen.readers.builder import Builder, Draft, Mention
from lrgen.readers.weights import WEIGHT, weight_of, with_sums_checked

_LEXEME = re.compile(
    r"""(?:[^\S\r\n]|\\[^\S\r\n]*(?:\r\n?|\n))*   # blanks, and lines that a backslash continues
    (?: (?P<name>[\w/](?:[\w/^<>]|-(?!>))*)
      | (?P<arrow>->)
      | (?P<word>"(?:[^"\\\r\n]|\\.)*"|'(?:[^'\\\r\n]|\\.)*'|"[^"\r\n]*"|'[^'\r\n]*')
      | (?P<end>(?:\#[^\r\n]*)?(?:[\r\n]|\Z))
      | (?P<bar>\|)
      | (?P<directive>%[^\S\r\n]*\w*)
      | (?P<weight>WEIGHT)
      | (?P<other>.) )""".replace("WEIGHT", WEIGHT),
    re.VERBOSE,
)
_ESCAPE = re.compile(r"""\\(['"\\])""")
_HINTS = {
    "[": "a weight is a number, as in [0.5]; features belong in an .fcfg grammar",
    "'": "this quote is never closed",
    '"': "this quote is never closed",
    "->": "each production needs a line of its own",
}

_Line = list[tuple[str, Mention]]


def read(source: Source, weighted: bool = False) -> Grammar:
    """A grammar with any weight in it is read as a `.pcfg`."""
    builder = Builder(source)
    drafts: list[Draft] = []
    for line in _lines(builder):
        if line[0][0] == "directive":
            _directive(builder, line)
        else:
            drafts += _production(builder, line)
    weighted = weighted or any(draft.weight is not None for draft in drafts)
    kept: dict[tuple[str, ...], Draft] = {}
    for draft in drafts:
        if weighted and draft.weight is None:
            hint = "in a .pcfg grammar every alternative ends with one, such as [0.5]"
            builder.error("bad-weight", "this alternative has no weight", draft.span, hint)
        key = (draft.lhs.name, *(mention.name for mention in draft.rhs))
        if key in kept:
            hint = "it counts once, " + ("with the higher weight" if weighted else "as in NLTK")
            builder.warn("duplicate-rule", "this rule is written twice", draft.span, hint)
        if key not in kept or (draft.weight or 0) > (kept[key].weight or 0):
            kept[key] = draft
    for draft in kept.values():
        builder.rule(draft)
    grammar = builder.build(splits_words=True, undefined="warning")
    return with_sums_checked(grammar) if weighted else grammar


def _lines(builder: Builder) -> Iterator[_Line]:
    line: _Line = []
    for match in _LEXEME.finditer(builder.source.text):
        kind = match.lastgroup or ""
        if kind != "end":
            line.append((kind, Mention(match[kind], builder.span(*match.span(kind)))))
        elif line:
            yield line
            line = []


def _directive(builder: Builder, line: _Line) -> None:
    text, span = line[0][1]
    if text[1:].strip() != "start":
        builder.error("syntax", f"unknown directive '{text}'", span, "the only one is %start")
    elif [kind for kind, _ in line[1:]] != ["name"]:
        builder.error("syntax", "%start takes one nonterminal", span)
    else:
        builder.set_start(line[1][1])


def _production(builder: Builder, line: _Line) -> Iterator[Draft]:
    kind, lhs = line[0]
    if kind != "name" or len(line) < 2 or line[1][0] != "arrow":
        culprit = line[1][1] if kind == "name" and len(line) > 1 else lhs
        hint = _HINTS.get(culprit.name, "write it as: S -> NP 'word' | VP")
        builder.error("syntax", "a production begins with a name and '->'", culprit.span, hint)
        return
    builder.nonterminal(lhs)
    opener = line[1][1]
    rhs: list[Mention] = []
    weight = None
    for kind, mention in [*line[2:], ("bar", opener)]:
        if kind == "weight" and weight is not None:
            builder.error("bad-weight", "an alternative has one weight", mention.span)
        elif kind == "weight":
            weight = weight_of(builder, *mention)
        elif kind == "name":
            rhs.append(mention)
        elif kind == "word":
            rhs.append(terminal(builder, mention))
        elif kind == "bar":
            span = builder.span(rhs[0].span.start, rhs[-1].span.end) if rhs else opener.span
            yield Draft(lhs, rhs, span, weight=weight)
            opener, rhs, weight = mention, [], None
        else:
            hint = _HINTS.get(mention.name, "a terminal needs quotes")
            builder.error("syntax", f"unexpected {mention.name!r}", mention.span, hint)
            return


def terminal(builder: Builder, quoted: Mention) -> Mention:
    text = _ESCAPE.sub(r"\1", quoted.name[1:-1])
    if not text:
        message = "'' is a terminal that nobody can type, not an empty rule"
        builder.warn("empty-terminal", message, quoted.span, "for an empty rule, write nothing")
    name = printable(text.replace("\\", "\\\\").replace("'", "\\'"))
    return builder.literal(f"'{name}'", text, quoted.span)
