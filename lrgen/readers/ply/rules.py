"""The rules of a parser: PLY's docstrings, SLY's decorators, and `precedence`."""

from __future__ import annotations

import ast
import re
from dataclasses import replace
from typing import Any

from lrgen.base.diagnostics import Span, did_you_mean
from lrgen.grammar.model import Symbol
from lrgen.readers.builder import Builder, Mention, RuleDraft
from lrgen.readers.ply.static.values import Opaque, PyFunction, PyScope, place_of
from lrgen.readers.ply.strings import lines_of

_NAME = re.compile(r"[a-zA-Z0-9_-]+")
_LITERAL = re.compile(r"""'(?:[^\\']|\\[\\'"nrt]|\\x[0-9a-f]{2})'|"(?:[^\\"]|\\[\\'"nrt])\"""")
_COLONS = (":", "::=")
STATIC_HINT = "lrgen never runs the module; write this as a constant"


def unreadable(builder: Builder, what: str, value: Any, fallback: Span | None = None) -> None:
    message = f"cannot read {what} without running the module"
    builder.warn("not-static", message, place_of(value) or fallback, STATIC_HINT)


def strings_in(builder: Builder, what: str, value: Any) -> list[str]:
    """The members of a collection. Those that are no known strings are reported."""
    items = list(value) if isinstance(value, str | list | tuple | dict) else [value]
    for item in items:
        if not isinstance(item, str):
            unreadable(builder, f"all of {what}", item)
    return [item for item in items if isinstance(item, str)]


def _terminal_name(builder: Builder, token: str, span: Span) -> str:
    """PLY calls a literal by its character, and we by that in quotes."""
    if (token in builder.terminals and token != "$") or len(token) != 1:
        return token
    return builder.literal(repr(str(token)), str(token), span).name


class PlyRules:
    def __init__(self, builder: Builder) -> None:
        self._builder = builder
        self._helpers: list[RuleDraft] = []
        self._count = 0
        self._seen: dict[tuple[str, ...], Span] = {}

    def read_docstrings(self, members: dict[str, Any]) -> None:
        """In PLY's order: by line, even across files, and then by file and name."""
        found = {n: f for n, f in members.items() if n.startswith("p_") and n != "p_error"}
        for name, value in found.items():
            if isinstance(value, Opaque):
                unreadable(self._builder, f"the rules of {name}", value)
        functions = [(n, f) for n, f in found.items() if isinstance(f, PyFunction)]
        functions.sort(key=lambda pair: (pair[1].line, pair[1].span.source.name, pair[0]))
        for name, function in functions:
            if isinstance(doc := function.names.get("__doc__"), str):
                self._docstring(lines_of(doc, function.span))
            elif doc is None:
                message = f"{name} has no docstring, so PLY ignores it"
                self._builder.warn("no-rules", message, function.span, "write its rule there")
            else:
                unreadable(self._builder, f"the rules of {name}", doc, function.span)

    def _docstring(self, lines: list[list[Mention]]) -> None:
        lhs = None
        for words in lines:
            if words[0].name == "|" and lhs:
                self._builder.rule(self._draft(lhs, words[0].span, words[1:]))
            elif words[1:] and words[1].name in _COLONS:
                self._builder.rule(self._draft(lhs := words[0], words[1].span, words[2:]))
            else:
                hint = "write 'name : symbols' or '| symbols', with a blank around ':' and '|'"
                self._builder.error("syntax", "this line is not a rule", words[0].span, hint)

    def read_decorators(self, parser: PyScope) -> None:
        """In the order of their lines, by which SLY settles a conflict between two reductions."""
        functions: dict[str, list[PyFunction]] = {}
        for name, value in parser.history:
            if isinstance(value, PyFunction) and "decorators" in value.names:
                functions.setdefault(name, []).append(value)
        drafts = []
        for name, function in ((n, f) for n, same in functions.items() for f in same[::-1]):
            for index, text in reversed(list(enumerate(function.names["decorators"]))):
                if not isinstance(text, str):
                    unreadable(self._builder, f"a rule of {name}", text, function.span)
                    continue
                words = [word for line in lines_of(text, function.span) for word in line]
                lhs, sign = Mention(name, function.span), place_of(text) or function.span
                if words[1:] and words[1].name in _COLONS:
                    lhs, sign, words = words[0], words[1].span, words[2:]
                drafts.append((function.line, index, self._draft(lhs, sign, words, is_ebnf=True)))
        self._builder.start = drafts[0][2].lhs if drafts else None
        for draft in (*(each[2] for each in sorted(drafts, key=lambda d: d[:2])), *self._helpers):
            self._builder.rule(draft)
        rules = self._builder.nonterminals
        rules.update((d.lhs.name, replace(rules[d.lhs.name], helper=True)) for d in self._helpers)

    def _expanded(self, words: list[Mention]) -> list[Mention]:
        """SLY's `{ a }`, `[ a ]` and `a|b` become rules, under the names that SLY gives them."""
        while any(word.name in ("{", "[") for word in words):
            names = [word.name for word in words]
            first = next(n for n, w in enumerate(names) if w in ("{", "[") or _is_choice(w))
            if (closer := {"{": "}", "[": "]"}.get(names[first])) is None:
                words = self._with_choices(words)
                continue
            last = names.index(closer, first) if closer in names[first:] else first
            inside = words[first + 1 : last]
            if not inside or any(word.name in ("{", "[") for word in inside):
                message = (
                    f"this '{names[first]}' needs symbols and then '{closer}', and cannot nest"
                )
                self._builder.error("syntax", message, words[first].span)
                return []
            span = _joined(words[first].span, words[last].span)
            helper = self._repeat(inside, span) if closer == "}" else self._optional(inside, span)
            words = [*words[:first], helper, *words[last + 1 :]]
        return words

    def _with_choices(self, words: list[Mention]) -> list[Mention]:
        result = []
        for word in words:
            if not _is_choice(word.name):
                result.append(word)
                continue
            choices = [Mention(name, word.span) for name in word.name.split("|")]
            result.append(lhs := Mention(f"{self._stem(choices)}_choice", word.span))
            self._add_helper(lhs, *([choice] for choice in choices))
        return result

    def _optional(self, inside: list[Mention], span: Span) -> Mention:
        self._add_helper(lhs := Mention(f"{self._stem(inside)}_optional", span), inside, [])
        return lhs

    def _repeat(self, inside: list[Mention], span: Span) -> Mention:
        stem = self._stem(inside := self._with_choices(inside))
        lhs, items, item = (Mention(f"{stem}_{end}", span) for end in ("repeat", "items", "item"))
        self._add_helper(lhs, [items], [])
        self._add_helper(items, [items, item], [item])
        self._add_helper(item, inside)
        return lhs

    def _stem(self, words: list[Mention]) -> str:
        def part(name: str) -> str:
            if name.startswith("'") and name[1:]:
                return hex(ord(name[1]))
            return name if name.isidentifier() else name.encode(errors="replace").hex()

        self._count += 1
        return f"_{self._count}_" + "_".join(part(word.name) for word in words)

    def _add_helper(self, lhs: Mention, *sides: list[Mention]) -> None:
        self._helpers += (
            self._draft(lhs, lhs.span, side)._replace(span=lhs.span) for side in sides
        )

    def _draft(
        self, lhs: Mention, sign: Span, words: list[Mention], is_ebnf: bool = False
    ) -> RuleDraft:
        prec = None
        if len(words) > 1 and words[-2].name == "%prec":
            words, prec = words[:-2], self._symbol(words[-1])
        span = _joined(words[0].span, words[-1].span) if words else sign
        rhs = list(map(self._symbol, self._expanded(words) if is_ebnf else words))
        if not _NAME.fullmatch(lhs.name) or lhs.name == "error":
            self._builder.error("syntax", f"'{lhs.name}' cannot be the name of a rule", lhs.span)
        if (key := (lhs.name, *(mention.name for mention in rhs))) in self._seen:
            message = f"this rule is already at {self._seen[key]}"
            self._builder.error("duplicate-rule", message, span, "PLY refuses it; keep one of them")
        self._seen[key] = span
        return RuleDraft(lhs, rhs, span, prec)

    def _symbol(self, word: Mention) -> Mention:
        builder, (name, span) = self._builder, word
        if _LITERAL.fullmatch(name) and name.isprintable():
            return Mention(_terminal_name(builder, ast.literal_eval(name), span), span)
        if name == "error":
            builder.terminals.setdefault(name, Symbol(name, span=span))
        elif not _NAME.fullmatch(name):
            hints = {"|": "each alternative needs a line of its own"}
            hints["%prec"] = "%prec and one name must end the rule"
            hint = hints.get(name, "a symbol is a name, or one character in quotes")
            builder.error("syntax", f"{name[:40]} cannot stand here in a rule", span, hint)
            builder.terminals.setdefault(name, Symbol(name))
        return word

    def read_precedence(self, levels: Any, fallback: Span) -> None:
        """Call this after the rules, which tell what is a literal."""
        builder = self._builder
        marks = {draft.prec.name for draft in builder.drafts if draft.prec}
        for level in levels if isinstance(levels, list | tuple) else [levels]:
            if isinstance(level, Opaque):
                unreadable(builder, "all of precedence", level)
                continue
            words = strings_in(builder, "precedence", level) if type(level) in (list, tuple) else []
            if len(words) < 2 or words[0] not in ("left", "right", "nonassoc"):
                message = "a level of precedence is 'left', 'right' or 'nonassoc', and then tokens"
                span = place_of(words[0] if words else level) or fallback
                builder.error("bad-precedence", message, span, "as in (('left', 'PLUS'),)")
                continue
            mentions = []
            for word in words[1:]:
                span = place_of(word) or fallback
                name = word if word in marks else _terminal_name(builder, word, span)
                mentions.append(Mention(str(name), span))
            associativity: Any = str(words[0])
            builder.precedence_level(associativity, mentions)
        for index, draft in enumerate(builder.drafts):
            if draft.prec and (name := draft.prec.name) not in builder.precedences:
                hint = did_you_mean(name, builder.precedences) or "add it to the precedence tuple"
                message = f"{name} has no precedence"
                builder.error("undefined-precedence", message, draft.prec.span, hint)
                builder.drafts[index] = draft._replace(prec=None)


def _joined(first: Span, last: Span) -> Span:
    return Span(first.source, first.start, last.end)


def _is_choice(word: str) -> bool:
    return "|" in word and all(word.split("|")) and not _LITERAL.fullmatch(word)
