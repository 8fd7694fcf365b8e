"""The reader of Yacc and Bison files, code and all.

`docs/coming-from/yacc.md` says what it keeps.
After a syntax error it resumes at the next rule or declaration, so one run reports every error.
"""

from __future__ import annotations

from lrgen.base.diagnostics import Source, did_you_mean, listing
from lrgen.base.errors import GrammarError
from lrgen.grammar.model import Associativity, ConflictPolicy, Grammar
from lrgen.readers.builder import Builder, ExpectDraft, Mention, RuleDraft
from lrgen.readers.lexemes import Lexeme, RecoveringCursor, SkipStatement
from lrgen.readers.yacc.dialects import other_dialect
from lrgen.readers.yacc.lexemes import SYMBOL_KINDS, scan
from lrgen.readers.yacc.symbols import Symbols
from lrgen.readers.yacc.variables import VARIABLES

_LEVELS: dict[str, Associativity] = {
    **dict.fromkeys(("%left", "%<"), "left"),
    **dict.fromkeys(("%right", "%>"), "right"),
    **dict.fromkeys(("%nonassoc", "%binary", "%2"), "nonassoc"),
    "%precedence": "precedence",
}
_TOKENS = ("%token", "%term", "%0")
_IN_RULES = ("%prec", "%=", "%empty", "%dprec", "%merge", "%expect", "%expect-rr")
_METHODS = {"lalr": "lalr", "ielr": "ielr", "canonical-lr": "lr1"}
_FLAGS = """%debug %error-verbose %fixed-output-files %locations %no-lines
    %nondeterministic-parser %pure-parser %token-table %verbose %yacc"""
_OPTIONS = """%defines %file-prefix %header %ident %language %name-prefix %output %require
    %skeleton"""
_IGNORED: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(_FLAGS.split(), ()),
    **dict.fromkeys(_OPTIONS.split(), ("=", "string")),
    **dict.fromkeys(("%param", "%lex-param", "%parse-param", "%initial-action"), ("code",)),
    **dict.fromkeys(("%code", "%union"), ("name", "code")),
    **dict.fromkeys(("%destructor", "%printer"), ("code", "tag", *SYMBOL_KINDS)),
    "%type": ("tag", *SYMBOL_KINDS),
}
"""The directives that have no bearing on the table, with the lexemes that they take."""
_OTHERS = ("%start", "%nterm", "%define", "%default-prec", "%no-default-prec", "%glr-parser")


def read(source: Source) -> Grammar:
    try:
        return _YaccReader(Builder(source)).read()
    except GrammarError as error:
        if any(d.code == "syntax" for d in error.diagnostics) and (found := other_dialect(source)):
            raise GrammarError(found) from None
        raise


class _YaccReader(RecoveringCursor):
    def __init__(self, builder: Builder) -> None:
        super().__init__(builder, scan(builder))
        self.symbols = Symbols(builder)
        self.in_rules = False
        self.lhs: Mention | None = None
        self.mid_rule_actions = 0
        self.is_glr = self.keeps_unreachable_states = False

    def require(self, wanted: str, *kinds: str) -> Lexeme:
        if self.peek().kind not in kinds:
            raise self.unexpected(f"{wanted} after {self.peek(-1).text}")
        return self.take()

    def read(self) -> Grammar:
        while self.peek().kind != "end":
            try:
                self.statement()
            except SkipStatement:
                while not self.at_statement():
                    self.take()
        self.symbols.finish()
        if not self.keeps_unreachable_states:
            self.builder.bison_order = self.symbols.bison_order()
        self.choose_parser()
        self.builder.names_first = True  # an alias can be any text, even another terminal's name
        return self.builder.build(splits_words=True)

    def choose_parser(self) -> None:
        builder = self.builder
        builder.policy = ConflictPolicy(parser="glr" if self.is_glr else "lr")
        in_rules = (expect for draft in builder.drafts for expect in draft.expects)
        for expect in () if self.is_glr else (*builder.expects, *in_rules):
            if expect.kind == "%expect-rr":
                message, hint = "%expect-rr applies only to GLR parsers", "add %glr-parser"
                builder.warn("ignored-option", message, expect.span, hint)

    def at_statement(self) -> bool:
        kind = self.peek().kind
        if kind == "|":
            return self.lhs is not None
        if self.in_rules and kind in _IN_RULES:
            return False
        return kind in ("lhs", ";", "end") or (kind.startswith("%") and kind != "%")

    def statement(self) -> None:
        kind = self.peek().kind
        if kind in (";", "prologue", "%%"):
            self.in_rules |= self.take().kind == "%%"
        elif kind == "lhs":
            if not self.in_rules:
                message, hint = "a rule among the declarations", "put %% before the first rule"
                self.builder.error("syntax", message, self.peek().span, hint)
                self.in_rules = True
            self.lhs = self.symbols.mention(self.peek())
            self.alternative(self.lhs)
        elif kind == "|" and self.lhs:
            self.alternative(self.lhs)
        elif self.at_statement():
            self.lhs = None
            self.declaration(self.take())
        elif self.in_rules:
            error = self.unexpected("a rule", "a rule begins with its name and ':'")
            if kind == "name":  # so that neither its uses nor its alternatives are reported too
                self.lhs = self.symbols.mention(self.peek())
                self.builder.nonterminal(self.lhs)
            raise error
        else:
            raise self.unexpected("a declaration or %%")

    def alternative(self, lhs: Mention) -> None:
        opening = self.take()
        first = self.peek()
        rhs: list[Mention] = []
        action = prec = empty = None
        dprec = 0
        expects: list[ExpectDraft] = []
        try:
            while True:
                kind = self.peek().kind
                if kind in SYMBOL_KINDS or kind == "code":
                    if action:
                        rhs.append(self.mid_rule_action(action, expects))
                        expects = []
                    lexeme = self.take()
                    action = lexeme if kind == "code" else None
                    if not action:
                        rhs.append(self.symbols.mention(lexeme))
                    self.accept("label")
                elif kind in ("tag", "=") and self.peek(1).kind == "code":
                    self.take()
                elif kind in ("%prec", "%="):
                    if prec:
                        raise self.unexpected("one %prec in a rule")
                    self.take()
                    prec = self.symbols.token(self.require("a token", *SYMBOL_KINDS))
                elif kind == "%empty":
                    empty = self.take()
                elif self.accept("%dprec"):
                    dprec = self.number()
                elif self.accept("%merge"):
                    self.require("a <function>", "tag")
                elif kind in ("%expect", "%expect-rr"):
                    expects.append(self.expect(self.take()))
                elif kind == "prologue" or self.at_statement():
                    break
                else:
                    raise self.unexpected("a symbol, an action, '|' or ';'")
        finally:  # a broken rule still defines its left side
            last = self.peek(-1)
            if rhs:
                span = self.builder.span(first.start, rhs[-1].span.end)
            else:
                span = (opening if last is opening else empty or first).span
            self.symbols.drafts.append(RuleDraft(lhs, rhs, span, prec, dprec, expects=expects))
        if empty and rhs:
            self.builder.error("syntax", "%empty in a rule that is not empty", empty.span)

    def mid_rule_action(self, action: Lexeme, expects: list[ExpectDraft]) -> Mention:
        """As in Bison, it takes each `%expect` that comes before the symbol after it."""
        self.mid_rule_actions += 1
        mention = Mention(f"$@{self.mid_rule_actions}", action.span)
        self.symbols.drafts.append(RuleDraft(mention, (), mention.span, expects=expects))
        return mention

    def number(self) -> int:
        lexeme = self.require("a number", "number")
        return self.builder.number(lexeme.text, lexeme.span)

    def expect(self, directive: Lexeme) -> ExpectDraft:
        return ExpectDraft(directive.kind, self.number(), directive.span, self.peek(-1).span)

    def declaration(self, directive: Lexeme) -> None:
        builder, symbols, kind = self.builder, self.symbols, directive.kind
        if kind in _IGNORED:
            while lexeme := self.accept(*_IGNORED[kind]):
                if "char" in _IGNORED[kind] and lexeme.kind in SYMBOL_KINDS:
                    symbols.note_place(lexeme)
        elif kind in _TOKENS:
            self.tokens(aliases=True)
        elif kind in _LEVELS:
            symbols.levels.append((_LEVELS[kind], self.tokens(aliases=False)))
        elif kind == "%nterm":
            while lexeme := self.accept("name", "tag"):
                if lexeme.kind == "name":
                    symbols.nonterminals.append(symbols.mention(lexeme))
        elif kind == "%start":
            lexeme = self.require("a name", "name")
            while lexeme:
                symbols.starts.setdefault(lexeme.text, symbols.mention(lexeme))
                lexeme = self.accept("name")
        elif kind in ("%expect", "%expect-rr"):
            builder.expects.append(self.expect(directive))
        elif kind == "%glr-parser":
            self.is_glr = True
        elif kind in ("%default-prec", "%no-default-prec"):
            builder.default_precedence = kind == "%default-prec"
        elif kind == "%define":
            self.define()
        else:
            if kind in _IN_RULES:
                message, hint = f"{kind} belongs in a rule", ""
            else:
                known = [*_IGNORED, *_TOKENS, *_LEVELS, *_IN_RULES, *_OTHERS]
                message, hint = f"unknown directive '{directive.text}'", did_you_mean(kind, known)
            builder.error("syntax", message, directive.span, hint)
            raise SkipStatement

    def tokens(self, aliases: bool) -> list[Mention]:
        """In a precedence line a string is a token of its own, not the alias of the one before."""
        mentions = []
        while lexeme := self.accept("tag", "bad", *SYMBOL_KINDS):
            if lexeme.kind in SYMBOL_KINDS:
                token = self.symbols.token(lexeme)
                mentions.append(token)
                if aliases:
                    self.symbols.note_declaration(lexeme)
                if self.peek().kind == "number" and self.number() == 0:
                    self.symbols.end_of_input(token)
                if aliases and lexeme.kind != "string" and (alias := self.accept("string")):
                    self.symbols.alias(token, alias)
        if not mentions and self.peek(-1).kind != "bad":
            self.require("a token", *SYMBOL_KINDS)
        return mentions

    def define(self) -> None:
        variable = self.require("a variable", "name", "string")
        value = self.accept("name", "string", "code", "number")
        span = (value or variable).span
        text = self.builder.source.text[span.start : span.end].strip('{}" \t\r\n') if value else ""
        name = variable.text.strip('"').replace("_", "-")
        if name == "lr.type":
            self.builder.method = _METHODS.get(text.lower())
            if self.builder.method is None:
                hint = f"it is {listing(_METHODS, 'or')}"
                self.builder.error("syntax", f"lr.type cannot be '{text[:40]}'", span, hint)
        elif name.startswith("lr.keep-unreachable-state") and text != "false":
            message = "lrgen always drops the states that precedence cuts off"
            self.builder.warn("ignored-option", message, span, "Bison may count more of them")
            self.keeps_unreachable_states = True
        elif name not in VARIABLES:
            message = f"Bison has no %define variable '{variable.text[:40]}'"
            hint = did_you_mean(name[:40], VARIABLES) or "it is ignored"
            self.builder.warn("ignored-option", message, variable.span, hint)
