"""The reader of NLTK's `.cfg` format: `S -> NP VP | 'word'`, a production a line."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial
from itertools import groupby

from lrgen.base.diagnostics import Source, on_one_line
from lrgen.base.errors import GrammarError
from lrgen.grammar.model import Grammar
from lrgen.readers.builder import Builder, Mention, RuleDraft
from lrgen.readers.weights import WEIGHT, weight_of, with_sums_checked

BLANKS = re.compile(r"(?:[^\S\r\n]|\\[^\S\r\n]*(?:\r\n?|\n))*")
"""With the line breaks that a backslash continues."""
QUOTED = re.compile(r""""(?:[^"\\\r\n]|\\.)*"|'(?:[^'\\\r\n]|\\.)*'|"[^"\r\n]*"|'[^'\r\n]*'""")
PLAINLY_QUOTED = re.compile(r""""[^"\r\n]*"|'[^'\r\n]*'""")
"""A terminal as NLTK reads it: a backslash is no escape."""
NAME = re.compile(r"[\w/](?:[\w/^<>]|-(?!>))*")
_ESCAPE = re.compile(r"""\\(['"\\])""")
_DISPLAY = re.compile(r"""(?m)^#%display ("(?:[^"\\\n]|\\.)*") (.*\S)""")
_HINTS = {
    "[": "a weight is a number, as in [0.5]; features belong in an .fcfg grammar",
    "'": "this quote is never closed",
    '"': "this quote is never closed",
    "->": "each production needs a line of its own",
}

_Line = list[re.Match[str]]


def read(source: Source, weighted: bool = False) -> Grammar:
    """A grammar with any weight in it is read as a `.pcfg`."""
    return with_either_quoting(source, partial(_read, weighted=weighted))


def with_either_quoting(source: Source, read: Callable[[Source, bool], Grammar]) -> Grammar:
    r"""Read with escapes in terminals, as in `'it\'s'`; failing that, without, as in `'\' | '/'`.

    If both fail, the errors are those of the reading that has fewer.
    """
    try:
        return read(source, True)
    except GrammarError as error:
        if "\\'" not in source.text and '\\"' not in source.text:
            raise
        with_escapes = error
    try:
        return read(source, False)
    except GrammarError as error:
        raise min(with_escapes, error, key=lambda each: len(each.diagnostics)) from None


def _read(source: Source, escapes: bool, weighted: bool) -> Grammar:
    builder = Builder(source)
    drafts: list[RuleDraft] = []
    symbols: dict[str, Mention] = {}
    for line in _lines(source, escapes):
        if line[0].lastgroup == "directive":
            _directive(builder, line)
        else:
            drafts += _production(builder, line, symbols, escapes)
    weighted = weighted or any(draft.weight is not None for draft in drafts)
    kept: dict[tuple[str, ...], RuleDraft] = {}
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
    builder.stop_at_errors()  # the symbols of a bad line would seem undefined
    for draft in kept.values():
        builder.rule(draft)
    for match in _DISPLAY.finditer(source.text):  # a comment, so a wrong one is no error
        name = symbols[match[2]].name if match[2] in symbols else match[2]
        if name in builder.terminals or name in builder.nonterminals:
            with suppress(ValueError):
                builder.display(Mention(name, builder.span(*match.span(2))), json.loads(match[1]))
    grammar = builder.build(splits_words=True, undefined="warning")
    return with_sums_checked(grammar) if weighted else grammar


@cache
def _lexeme(escapes: bool) -> re.Pattern[str]:
    return re.compile(
        rf"""{BLANKS.pattern}
        (?: (?P<name>{NAME.pattern})
          | (?P<arrow>->)
          | (?P<word>{(QUOTED if escapes else PLAINLY_QUOTED).pattern})
          | (?P<end>(?:\#[^\r\n]*)?(?:[\r\n]|\Z))
          | (?P<bar>\|)
          | (?P<directive>%[^\S\r\n]*\w*)
          | (?P<weight>{WEIGHT})
          | (?P<other>.) )""",
        re.VERBOSE,
    )


def _lines(source: Source, escapes: bool) -> Iterator[_Line]:
    lines = groupby(_lexeme(escapes).finditer(source.text), lambda match: match.lastgroup == "end")
    return (list(line) for is_end, line in lines if not is_end)


def _mention(builder: Builder, match: re.Match[str]) -> Mention:
    kind = match.lastgroup or ""
    return Mention(match[kind], builder.span(match.start(kind), match.end()))


def _directive(builder: Builder, line: _Line) -> None:
    text, span = _mention(builder, line[0])
    if text[1:].strip() != "start":
        builder.error("syntax", f"unknown directive '{text}'", span, "the only one is %start")
    elif [match.lastgroup for match in line[1:]] != ["name"]:
        builder.error("syntax", "%start takes one nonterminal", span)
    else:
        builder.set_start(_mention(builder, line[1]))


def _production(
    builder: Builder, line: _Line, symbols: dict[str, Mention], escapes: bool
) -> Iterator[RuleDraft]:
    """Right sides share the first mention of each symbol, in `symbols`. An object for every
    mention would keep the collector busy in a large grammar."""
    lhs = _mention(builder, line[0])
    if [match.lastgroup for match in line[:2]] != ["name", "arrow"]:
        culprit = _mention(builder, line[1]) if line[0]["name"] and len(line) > 1 else lhs
        hint = _HINTS.get(culprit.name, "write it as: S -> NP 'word' | VP")
        builder.error("syntax", "a production begins with a name and '->'", culprit.span, hint)
        return
    builder.nonterminal(lhs)
    start, end = line[1].span("arrow")
    rhs: list[Mention] = []
    weight = None
    for match in line[2:]:
        kind = match.lastgroup or ""
        if kind in ("name", "word"):
            if (text := match[kind]) not in symbols or text in ("''", '""'):  # warned of each time
                mention = _mention(builder, match)
                symbols[text] = mention if kind == "name" else terminal(builder, mention, escapes)
            start, end = start if rhs else match.start(kind), match.end()
            rhs.append(symbols[text])
        elif kind == "bar":
            yield RuleDraft(lhs, rhs, builder.span(start, end), weight=weight)
            (start, end), rhs, weight = match.span(kind), [], None
        elif kind != "weight":
            text, span = _mention(builder, match)
            hint = _HINTS.get(text, "a terminal needs quotes")
            builder.error("syntax", f"unexpected {text!r}", span, hint)
            return
        elif weight is None:
            weight = weight_of(builder, *_mention(builder, match))
        else:
            span = _mention(builder, match).span
            builder.error("bad-weight", "an alternative has one weight", span)
    yield RuleDraft(lhs, rhs, builder.span(start, end), weight=weight)


def terminal(builder: Builder, quoted: Mention, escapes: bool) -> Mention:
    text = _ESCAPE.sub(r"\1", quoted.name[1:-1]) if escapes else quoted.name[1:-1]
    if not text:
        message = "'' is a terminal that nobody can type, not an empty rule"
        builder.warn("empty-terminal", message, quoted.span, "for an empty rule, write nothing")
    name = on_one_line(text.replace("\\", "\\\\").replace("'", "\\'"))
    return builder.literal(f"'{name}'", text, quoted.span)
