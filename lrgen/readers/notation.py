"""How each format writes its rules, for the tools that quote, edit or extend a grammar's text.

Code outside the readers calls `notation_of(grammar)` and never asks for the format's name. A new
format is one entry in `NOTATIONS`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from lrgen.base.diagnostics import LINE_BREAK, Source, Span, text_at
from lrgen.base.errors import UsageError
from lrgen.grammar.features.gramme import GrammeRule
from lrgen.grammar.model import Grammar, Rule
from lrgen.readers.bnf.layout import BnfLayout
from lrgen.readers.bnf.lexemes import HEAD
from lrgen.readers.bnf.signs import WEAK_ARROWS, name_of, plain_text
from lrgen.readers.layout import TextLayout
from lrgen.readers.lrg.layout import LrgLayout
from lrgen.readers.ply.layout import PlyLayout, ply_level
from lrgen.readers.weights import WEIGHT
from lrgen.readers.yacc.layout import YaccLayout

_BLANKS = r"(?:[ \t]|\\[ \t]*(?:\r\n?|\n))*"
_VERB = r"%(?:extend|override)\s+"
_WEIGHT = re.compile(f"{_BLANKS}(?:{WEIGHT})")
_BAR = re.compile(rf"{_BLANKS}\|")
_LEFT_SIDE = re.compile(r"""\s*([^'"\s].*?)\s*->(?!\(\d)""", re.DOTALL)
_CONTINUED = re.compile(r"\\[ \t]*(?:\r\n?|\n)\Z")


class Replacement(NamedTuple):
    """The text from `start` to `end` becomes `before + rule + after`."""

    start: int
    end: int
    rule: str
    before: str = ""
    after: str = ""


@dataclass(frozen=True, eq=False, kw_only=True)
class Notation:
    """A format with rules such as `a : b | c`. A rule's span is one of the alternatives."""

    comment: str = "#"
    """What starts a comment that runs to the end of the line."""
    extension: str = "{} : {} ;"
    """The template of one more alternative for an existing left side."""
    alternative: str = "{} : {} ;"
    """The template of an alternative that a fix shows."""
    empty: str | None = ""
    """An empty right side, or None if the format has none."""
    terminator: str = ""
    """What ends a rule, if a line break does not."""
    trailer: re.Pattern[str] | None = None
    """What belongs to an alternative but follows its span, such as `%prec X`."""
    rule_start: re.Pattern[str] | None = None
    """What starts the next rule even when the terminator is missing."""
    epilogue: re.Pattern[str] | None = None
    """What ends the section of rules, if the end of the file does not."""
    layout: Callable[[Source], TextLayout] | None = None
    """For a format with precedence declarations, what fixes need to edit its files."""
    is_for_lr: bool = False
    """Whether its files are written for a tool that takes LR's default at a conflict."""
    method_directives: dict[str, str] = field(default_factory=dict)
    """For a table method, the line that selects it."""
    reserving_directive: str = ""
    """What reserves the keywords that follow it, if the format can."""
    unspaced_hint: str = "make one token of it and what stands around it"
    """How to keep text from being skipped before a token."""

    def level(self, associativity: str, names: Sequence[str]) -> str:
        """One level of precedence, as a fix shows it."""
        return f"%{associativity} {' '.join(names)}"

    def rule_text(self, grammar: Grammar, rule: Rule, span: Span) -> str:
        """The rule as written, with its left side."""
        start, end = self._extent(span)
        return f"{grammar.names[rule.lhs]} : {span.source.text[start:end]}".rstrip()

    def replacement(self, grammar: Grammar, rule: Rule, span: Span, new: str) -> Replacement:
        """Put `new` in place of a rule. It may omit the left side, the weight or the id."""
        (start, end), lhs = self._extent(span), grammar.names[rule.lhs]
        new = re.sub(rf"\A(?:{_VERB})?[?!]?{re.escape(lhs)}\s*:\s*", "", new)
        new = new.removesuffix(";").rstrip()
        if self.rule_start and self.rule_start.match(new):  # it would load, but as two rules
            raise _other_left_side(rule, lhs, new)
        return Replacement(start, end, " " * (start == end) + new)

    def terminated(self, statement: str) -> str:
        """A rule with its terminator. A directive needs none, unless it holds a rule."""
        is_directive = statement.startswith("%") and not re.match(_VERB, statement)
        is_complete = is_directive or statement.endswith(self.terminator)
        return statement if is_complete else f"{statement} {self.terminator}"

    def end_of_rules(self, grammar: Grammar, source: Source) -> int:
        """The offset at which to add a rule, so that the others keep their numbers."""
        found = self.epilogue and self.epilogue.search(source.text, _last_rule_end(grammar, source))
        return found.start() if found else len(source.text)

    def _extent(self, span: Span) -> tuple[int, int]:
        """An alternative with its trailer. An empty one has the span of the sign before it."""
        text, start, end = span.source.text, span.start, span.end
        start = end if text[start:end] in ("->", "|", ":") else start
        trailer = self.trailer and self.trailer.match(text, end)
        return start, trailer.end() if trailer else end


class NltkNotation(Notation):
    """A production is a line, `A -> B | C`, which a backslash may continue."""

    def rule_text(self, grammar: Grammar, rule: Rule, span: Span) -> str:
        text, (start, end) = span.source.text, self._extent(span)
        return f"{_production(text, start)[1]} -> {text[start:end].strip()}".rstrip()

    def replacement(self, grammar: Grammar, rule: Rule, span: Span, new: str) -> Replacement:
        """An alternative that gets a different left side moves to a line of its own."""
        text, (start, end) = span.source.text, self._extent(span)
        weight = _WEIGHT.search(text, start, end)
        if weight and weight.end() == end and not _WEIGHT.search(new):
            new += weight[0]
        first, left = _production(text, start)
        given = _LEFT_SIDE.match(new)
        if not given or given[1] == left:
            new = new[given.end() if given else 0 :].strip()
            return Replacement(start, end, " " * (start == end or text[start].isspace()) + new)
        earlier = text[first:start].rstrip(" \t\\\r\n")
        before = earlier[:-1].rstrip(" \t\\\r\n") + "\n" if earlier.endswith("|") else ""
        if bar := _BAR.match(text, end):
            return Replacement(first, bar.end(), new, before, f"\n{left} ->")
        return Replacement(first, end, new, before)


def _production(text: str, at: int) -> tuple[int, str]:
    """The start and the left side of the production that contains an offset."""
    while True:
        at = max(text.rfind("\n", 0, at), text.rfind("\r", 0, at)) + 1
        continued = _CONTINUED.search(text, max(0, at - 80), at)
        if not continued:
            found = _LEFT_SIDE.match(text, at)
            return (found.start(1), found[1]) if found else (at, "")
        at = continued.start()


class BnfNotation(Notation):
    """A production is `A -> B | C`, on one line or several, with any of the books' arrows."""

    def rule_text(self, grammar: Grammar, rule: Rule, span: Span) -> str:
        layout = _bnf_layout(span.source)
        start, end = layout.extent(span)
        return f"{layout.head(span)} {span.source.text[start:end]}".rstrip()

    def replacement(self, grammar: Grammar, rule: Rule, span: Span, new: str) -> Replacement:
        (start, end), lhs = _bnf_layout(span.source).extent(span), grammar.names[rule.lhs]
        if head := HEAD.match(plain_text(new)):
            if name_of(head["lhs"]) == lhs:
                new = new[head.end() :].strip()
            elif head["arrow"] not in WEAK_ARROWS:
                raise _other_left_side(rule, lhs, new)
        return Replacement(start, end, " " * (start == end) + new)


_bnf_layout = lru_cache(maxsize=1)(BnfLayout)
"""A listing asks for each rule of one text in turn."""


def _other_left_side(rule: Rule, lhs: str, new: str) -> UsageError:
    message = f"rule {rule.number} is an alternative of {lhs}"
    return UsageError.of("bad-argument", message, hint=f"for another left side: add {new}")


class GrammeNotation(Notation):
    """A rule's span is the whole rule, with its `<id>`. Files also hold lexicon entries."""

    ENTRY = re.compile(r"(?![*@])(?!<[^\s<>]+>)[^\s(]+\s*:")
    """The start of `word : CATEGORY(...)`."""
    LEXICON = re.compile(r"(?<![^\r\n])[ \t]*\*[ \t]*LEXICON[ \t]+MORPH[^\r\n]*(?:\r\n?|\n)?", re.I)
    INCLUDE = re.compile(r'(?<![^\r\n])[ \t]*\*[ \t]*INCLUDE[ \t]*"([^"\r\n]*)"[^\r\n]*', re.I)

    def rule_text(self, grammar: Grammar, rule: Rule, span: Span) -> str:
        return text_at(span)

    def replacement(self, grammar: Grammar, rule: Rule, span: Span, new: str) -> Replacement:
        if isinstance(rule.features, GrammeRule) and rule.features.name and not new.startswith("<"):
            new = f"<{rule.features.name}> {new}"
        return Replacement(span.start, span.end, new)

    def end_of_rules(self, grammar: Grammar, source: Source) -> int:
        """The line after the last rule, since a lexicon may follow."""
        line_break = LINE_BREAK.search(source.text, _last_rule_end(grammar, source))
        return line_break.end() if line_break else len(source.text)


class PlyNotation(Notation):
    """A rule is a line of a docstring, and a level of precedence is a tuple."""

    def level(self, associativity: str, names: Sequence[str]) -> str:
        return ply_level(associativity, names)

    def end_of_rules(self, grammar: Grammar, source: Source) -> int:
        message = "a new rule of a PLY or SLY module needs a function"
        raise UsageError.of("bad-argument", message, hint=f"write it in {source.name}")


def _last_rule_end(grammar: Grammar, source: Source) -> int:
    spans = (r.span for r in grammar.rules if r.span and r.span.source.name == source.name)
    return max((span.end for span in spans), default=len(source.text))


NOTATIONS = {
    "lrg": Notation(
        empty="%empty",
        terminator=";",
        layout=LrgLayout,
        reserving_directive="%reserved",
        unspaced_hint="name the rule that holds it in %noskip, or give it a %mode",
    ),
    "yacc": Notation(
        comment="//",
        empty="%empty",
        terminator=";",
        trailer=re.compile(r"""\s*%prec\s+(?:[\w.-]+|'(?:[^'\\]|\\.)+'|"[^"]+")"""),
        rule_start=re.compile(r"[\w.-]+\s*:"),
        epilogue=re.compile(r"(?<=[\r\n])[ \t]*%%"),
        layout=YaccLayout,
        is_for_lr=True,
        method_directives={"ielr": "%define lr.type ielr"},
    ),
    "nltk": NltkNotation(extension="{} -> {}", trailer=_WEIGHT),
    "pcfg": NltkNotation(extension="{} -> {}", trailer=_WEIGHT),
    "lark": Notation(
        comment="//", extension="%extend {}: {}", trailer=re.compile(r"[ \t]*->[ \t]*\w+")
    ),
    "fcfg": NltkNotation(extension="{} -> {}"),
    "antlr": Notation(comment="//", terminator=";"),
    "gramme": GrammeNotation(comment="//", empty=None),
    "bnf": BnfNotation(extension="{} -> {}", alternative="{} → {}", empty="ε", layout=BnfLayout),
    "ply": PlyNotation(
        extension="{} : {}",
        alternative="{} : {}",
        trailer=re.compile(r"""[ \t]+%prec[ \t]+(?:[\w-]+|'.'|".")"""),
        layout=PlyLayout,
        is_for_lr=True,
    ),
}


def notation_of(grammar: Grammar) -> Notation:
    return NOTATIONS[grammar.syntax]
