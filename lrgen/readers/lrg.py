"""The reader of `.lrg`, lrgen's own format. `docs/grammars.md` describes it.

After a syntax error the reader goes on at the next definition, so one run reports them all.
"""

from __future__ import annotations

import re

from lrgen.diagnostics import Source, did_you_mean, listing
from lrgen.grammar.model import Associativity, Grammar, Symbol
from lrgen.readers.builder import Builder, Draft, Mention
from lrgen.readers.lrg_lexemes import Lexeme, quote, scan

_LEVELS: dict[str, Associativity] = {
    "%left": "left",
    "%right": "right",
    "%nonassoc": "nonassoc",
    "%precedence": "precedence",
}
_ARGUMENTS = {
    "%start": ("name",),
    "%token": ("name",),
    "%strong": ("name",),
    "%expect": ("number",),
    "%expect-rr": ("number",),
    "%skip": ("pattern", "literal", "name"),
    **dict.fromkeys(_LEVELS, ("name", "literal")),
}
_HINTS = {
    **dict.fromkeys("?*+()", "EBNF is not supported: write a rule for it, or quote a literal"),
    "->": "labels are not supported",
    "pattern": "give the pattern a name, as in NAME = /.../ ; and use that",
}


class _GiveUp(Exception):
    """The definition in hand cannot be read further."""


def read(source: Source) -> Grammar:
    return _Reader(Builder(source)).read()


class _Reader:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.lexemes = scan(builder)
        self.index = 0
        self.skipped_tokens: list[Mention] = []

    @property
    def next(self) -> Lexeme:
        return self.lexemes[self.index]

    def take(self) -> Lexeme:
        self.index += 1
        return self.lexemes[self.index - 1]

    def accept(self, kind: str) -> bool:
        found = self.next.kind == kind
        self.index += found
        return found

    def read(self) -> Grammar:
        while self.next.kind != "end":
            start = self.index
            try:
                self.statement()
            except _GiveUp:
                self.index = max(self.index, start + 1)
                while not self.at_statement() and not self.accept(";"):
                    self.take()
        self.skip_named_tokens()
        return self.builder.build(splits_words=False)

    def at_statement(self) -> bool:
        if self.next.kind == "name":
            return self.lexemes[self.index + 1].kind in (":", "=")
        return self.next.kind == "end" or self.next.kind in _ARGUMENTS

    def unexpected(self, wanted: str, hint: str = "") -> _GiveUp:
        kind, _, span, _ = self.next
        if kind != "bad":
            text = span.source.text[span.start : span.end]
            found = "the end of the file" if kind == "end" else f"'{text}'"
            self.builder.error("syntax", f"expected {wanted}, found {found}", span, hint)
        return _GiveUp()

    def statement(self) -> None:
        if self.next.kind.startswith("%"):
            self.directive()
        elif self.next.kind == "name":
            self.definition(self.mention())
        elif not self.accept(";"):
            raise self.unexpected("a rule, a token or a directive")

    def mention(self) -> Mention:
        kind, value, span, _ = self.take()
        return Mention(quote(value) if kind == "literal" else value, span)

    def definition(self, name: Mention) -> None:
        if self.accept("="):
            self.token(name)
        elif self.accept(":"):
            self.builder.nonterminal(name)
            self.alternative(name)
            while self.accept("|"):
                self.alternative(name)
            self.close(name, _HINTS.get(self.next.kind, ""))
        else:
            if name.name not in self.builder.terminals:
                self.builder.nonterminal(name)  # so that its uses are not reported too
            raise self.unexpected("':' or '='", "':' defines a rule and '=' a token")

    def close(self, name: Mention, hint: str) -> None:
        if self.accept(";"):
            return
        if not self.at_statement():
            raise self.unexpected("'|' or ';'", hint)
        end = self.lexemes[self.index - 1].span.end
        message = f"the definition of '{name.name}' does not end with ';'"
        self.builder.error("syntax", message, self.builder.span(end, end), "add ';' here")

    def alternative(self, lhs: Mention) -> None:
        first = self.index
        rhs: list[Mention] = []
        prec = empty = None
        dprec = 0
        head: int | None = None
        while not self.at_statement():
            lexeme = self.next
            if lexeme.kind == "name":
                rhs.append(self.mention())
            elif lexeme.kind == "literal":
                rhs.append(self.builder.literal(self.mention().name, lexeme.value, lexeme.span))
            elif lexeme.kind == "%empty":
                empty = self.take()
            elif prec is None and self.accept("%prec"):
                if self.next.kind not in ("name", "literal"):
                    raise self.unexpected("a name or a literal after %prec")
                prec = self.mention()
            elif self.accept("^"):
                if head is not None:
                    self.builder.error("syntax", "a rule has only one head", lexeme.span)
                if self.next.kind not in ("name", "literal") or self.at_statement():
                    raise self.unexpected("the head symbol after '^'")
                head = len(rhs)
            elif self.accept("%dprec"):
                dprec = self.number("%dprec")
            else:
                break
        if empty and rhs:
            self.builder.error("syntax", "%empty in a rule that is not empty", empty.span)
        opening = self.lexemes[min(first, self.index - 1)]
        span = self.builder.span(opening.span.start, self.lexemes[self.index - 1].span.end)
        self.builder.rule(Draft(lhs, rhs, span, prec, dprec, head or 0))

    def number(self, directive: str) -> int:
        kind, digits, span, starts_line = self.next
        if kind != "name" or starts_line or not (digits.isascii() and digits.isdigit()):
            raise self.unexpected(f"a number after {directive}")
        self.take()
        return self.builder.number(digits, span)

    def token(self, name: Mention) -> None:
        earlier = self.builder.terminals.get(name.name)
        if earlier and earlier.span and (earlier.literals or earlier.patterns):
            message = f"the token '{name.name}' is already defined on line {earlier.span.line}"
            self.builder.error("duplicate-symbol", message, name.span, "join the two with '|'")
        self.builder.terminals[name.name] = Symbol(name.name, span=name.span)
        forms: dict[str, dict[str, None]] = {"literal": {}, "pattern": {}}
        while True:
            if self.next.kind not in forms:
                raise self.unexpected("a literal or a pattern", "to define a rule, use ':'")
            form = self.take()
            forms[form.kind][form.value] = None
            if not self.accept("|"):
                break
        self.builder.terminals[name.name] = Symbol(
            name.name, tuple(forms["literal"]), tuple(forms["pattern"]), span=name.span
        )
        self.close(name, "each alternative of a token is one literal or one pattern")

    def directive(self) -> None:
        kind, _, span, _ = self.take()
        if kind not in _ARGUMENTS:
            hint = did_you_mean(kind, _ARGUMENTS) or f"there are {listing(_ARGUMENTS)}"
            self.builder.error("syntax", f"unknown directive '{kind}'", span, hint)
            while not self.next.starts_line:
                self.take()
            return
        if _ARGUMENTS[kind] == ("number",):
            self.builder.expect[kind] = self.number(kind)
            return
        wanted = listing((f"a {argument}" for argument in _ARGUMENTS[kind]), "or")
        mentions = []
        while not (self.next.starts_line or self.at_statement() or self.accept(";")):
            if self.next.kind not in _ARGUMENTS[kind]:
                raise self.unexpected(f"{wanted} after {kind}")
            mentions.append((self.next, self.mention()))
        if mentions:
            self.declare(kind, mentions)
        else:
            self.builder.error("syntax", f"{kind} needs {wanted} on its line", span)

    def declare(self, kind: str, arguments: list[tuple[Lexeme, Mention]]) -> None:
        builder = self.builder
        if kind in _LEVELS:
            builder.precedence_level(_LEVELS[kind], (mention for _, mention in arguments))
            return
        for lexeme, mention in arguments:
            if kind == "%start":
                builder.set_start(mention)
            elif kind == "%strong":
                builder.strong.append(mention)
            elif kind == "%token":
                builder.terminals.setdefault(mention.name, Symbol(mention.name, span=mention.span))
            elif lexeme.kind == "name":
                self.skipped_tokens.append(mention)
            else:
                is_literal = lexeme.kind == "literal"
                builder.skips.append(re.escape(lexeme.value) if is_literal else lexeme.value)

    def skip_named_tokens(self) -> None:
        builder = self.builder
        used = {mention.name for draft in builder.drafts for mention in draft.rhs}
        for name, span in dict(self.skipped_tokens).items():
            if name not in builder.terminals:
                hint = did_you_mean(name, builder.terminals)
                builder.error("undefined-symbol", f"no token is called '{name}'", span, hint)
            elif name in used:
                message = f"'{name}' is skipped, so the rules that use it can never match"
                builder.error("skipped-token", message, span, "skip it or use it, not both")
            else:
                token = builder.terminals.pop(name)
                builder.skips += [*map(re.escape, token.literals), *token.patterns]
