"""Where a rule stands in its file, in each format, and how to put another text there.

A GrammE rule's span is the whole rule. In the other formats it is one alternative, which may share
its left side with others.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from lrgen.base.diagnostics import LINE_BREAK, Span
from lrgen.base.errors import UsageError
from lrgen.cli.workbench.rules import id_of
from lrgen.cli.workbench.textfile import TextFile
from lrgen.grammar.model import Grammar, Rule
from lrgen.readers.weights import WEIGHT

_BY_LINES = ("nltk", "pcfg", "fcfg")
_BLANKS = r"(?:[ \t]|\\[ \t]*(?:\r\n?|\n))*"
_WEIGHT = re.compile(f"{_BLANKS}(?:{WEIGHT})")
_TAILS = {
    "nltk": _WEIGHT,
    "pcfg": _WEIGHT,
    "lark": re.compile(r"[ \t]*->[ \t]*\w+"),
    "yacc": re.compile(r"""\s*%prec\s+(?:[\w.-]+|'(?:[^'\\]|\\.)+'|"[^"]+")"""),
}
"""What belongs to an alternative, but lies after its span."""
_BAR = re.compile(rf"{_BLANKS}\|")
_LEFT_SIDE = re.compile(r"""\s*([^'"\s].*?)\s*->(?!\(\d)""", re.DOTALL)
_ENTRY = re.compile(r"(?![*@])(?!<[^\s<>]+>)[^\s(]+\s*:")
_MORPH = re.compile(r"(?<![^\r\n])[ \t]*\*[ \t]*LEXICON[ \t]+MORPH[^\r\n]*(?:\r\n?|\n)?", re.I)
_OPENERS = ("->", "|", ":")


class Edit(NamedTuple):
    file: TextFile
    start: int
    end: int
    """The offsets of the new text."""


def rule_text(grammar: Grammar, rule: Rule) -> str:
    """As it is written, with a left side."""
    if rule.span is None:
        return grammar.rule_text(rule.number)
    text, (start, end) = rule.span.source.text, _extent(grammar, rule.span)
    if grammar.syntax == "gramme":
        return text[start:end]
    if grammar.syntax in _BY_LINES:
        return f"{_production(text, start)[1]} -> {text[start:end].strip()}".rstrip()
    return f"{grammar.names[rule.lhs]} : {text[start:end]}".rstrip()


def replaced(file: TextFile, grammar: Grammar, rule: Rule, span: Span, new: str) -> Edit:
    """The new text may leave out the id, the weight, or the left side of an alternative."""
    start, end = _extent(grammar, span)
    if grammar.syntax == "gramme":
        keeps_id = id_of(rule) and not new.startswith("<")
        return _edit(file, start, end, f"<{id_of(rule)}> {new}" if keeps_id else new)
    if grammar.syntax in _BY_LINES:
        return _in_production(file, start, end, new)
    left_side = rf"\A[?!]?{re.escape(grammar.names[rule.lhs])}\s*:\s*"
    new = re.sub(left_side, "", new).removesuffix(";").rstrip()
    if grammar.syntax == "yacc" and re.match(r"[\w.-]+\s*:", new):  # it would load, as two rules
        message = f"rule {rule.number} is an alternative of {grammar.names[rule.lhs]}"
        raise UsageError.of("bad-argument", message, hint=f"for another left side: add {new}")
    return _edit(file, start, end, " " * (start == end) + new)


def added(file: TextFile, grammar: Grammar, new: str) -> Edit:
    """After the file's last rule, so that the others keep their numbers."""
    text, at = file.text, len(file.text)
    spans = (r.span for r in grammar.rules if r.span and r.span.source.name == file.path)
    last = max((span.end for span in spans), default=at)
    if grammar.syntax == "gramme" and (line_end := LINE_BREAK.search(text, last)):
        at = line_end.end()
    elif grammar.syntax == "yacc" and (mark := re.compile(r"(?<=[\r\n])%%").search(text, last)):
        at = mark.start()
    if grammar.syntax in ("lrg", "yacc") and not (new.startswith("%") or new.endswith(";")):
        new += " ;"
    return _inserted(file, at, new)


def added_word(files: Iterable[TextFile], new: str) -> Edit | None:
    """If the text is a GrammE entry, `word : CATEGORY(...)`, it heads the first MORPH lexicon."""
    for file in files if _ENTRY.match(new) else ():
        if heading := _MORPH.search(file.text):
            return _inserted(file, heading.end(), new)
    return None


def _inserted(file: TextFile, at: int, line: str) -> Edit:
    is_open = at > 0 and file.text[at - 1] not in "\r\n"
    return _edit(file, at, at, "\n" * is_open + line + "\n")


def _edit(file: TextFile, start: int, end: int, new: str) -> Edit:
    edited = file.spliced(start, end, new)
    return Edit(edited, start, end + len(edited.text) - len(file.text))


def _extent(grammar: Grammar, span: Span) -> tuple[int, int]:
    """An empty alternative has the span of the sign before it."""
    text, start, end = span.source.text, span.start, span.end
    start = end if text[start:end] in _OPENERS else start
    tail = grammar.syntax in _TAILS and _TAILS[grammar.syntax].match(text, end)
    return start, tail.end() if tail else end


def _production(text: str, at: int) -> tuple[int, str]:
    """Where the production round an offset starts, and its left side."""
    while True:
        at = max(text.rfind("\n", 0, at), text.rfind("\r", 0, at)) + 1
        continued = re.compile(r"\\[ \t]*(?:\r\n?|\n)\Z").search(text, max(0, at - 80), at)
        if not continued:
            found = _LEFT_SIDE.match(text, at)
            return (found.start(1), found[1]) if found else (at, "")
        at = continued.start()


def _in_production(file: TextFile, start: int, end: int, new: str) -> Edit:
    """An alternative that gets a left side of its own moves to a line of its own."""
    text = file.text
    weight = _WEIGHT.search(text, start, end)
    if weight and weight.end() == end and not _WEIGHT.search(new):
        new += weight[0]
    first, left = _production(text, start)
    given = _LEFT_SIDE.match(new)
    if not given or given[1] == left:
        new = new[given.end() if given else 0 :].strip()
        return _edit(file, start, end, " " * (start == end or text[start].isspace()) + new)
    earlier = text[first:start].rstrip(" \t\\\r\n")
    before = earlier[:-1].rstrip(" \t\\\r\n") + "\n" if earlier.endswith("|") else ""
    bar = _BAR.match(text, end)
    after = f"\n{left} ->" if bar else ""
    edit = _edit(file, first, bar.end() if bar else end, before + new + after)
    start = first + len(LINE_BREAK.sub(file.newline, before))
    return Edit(edit.file, start, start + len(new))
