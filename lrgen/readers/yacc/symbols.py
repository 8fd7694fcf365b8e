"""What the names in a Yacc file stand for.

A declaration may come after the rules that it affects, and a string may be used before it is made
an alias. So the reader collects everything here, and `finish` hands it to the builder.
"""

from __future__ import annotations

from lrgen.grammar.model import Associativity, Symbol
from lrgen.readers.builder import Builder, Mention, RuleDraft
from lrgen.readers.lexemes import Lexeme

_PREDEFINED = ("error", "YYEOF", "YYUNDEF")


class Symbols:
    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self.drafts: list[RuleDraft] = []
        self.levels: list[tuple[Associativity, list[Mention]]] = []
        self.starts: dict[str, Mention] = {}
        self.nonterminals: list[Mention] = []
        """Those of `%nterm`, which need no rules."""
        self._tokens: dict[str, Lexeme] = {}
        self._aliases: dict[str, Lexeme] = {}
        self._renamed: dict[str, str] = {}
        self._end: Mention | None = None
        self._first_seen: dict[str, int] = {}
        self._declared: dict[str, int] = {}

    def note_place(self, lexeme: Lexeme) -> None:
        self._first_seen.setdefault(lexeme.text, lexeme.start)

    def note_declaration(self, lexeme: Lexeme) -> None:
        self._declared.setdefault(lexeme.text, lexeme.start)

    def mention(self, lexeme: Lexeme) -> Mention:
        """Characters, strings and Bison's own tokens need no declaration."""
        if lexeme.text == "YYerror":
            lexeme = lexeme._replace(text="error")
        self.note_place(lexeme)
        if lexeme.kind in ("char", "string") or lexeme.text in _PREDEFINED:
            self._tokens.setdefault(lexeme.text, lexeme)
        return Mention(lexeme.text, lexeme.span)

    def token(self, lexeme: Lexeme) -> Mention:
        mention = self.mention(lexeme)
        self._tokens.setdefault(mention.name, lexeme)
        return mention

    def alias(self, token: Mention, string: Lexeme) -> None:
        self.note_place(string)
        owner = self._renamed.get(string.text)
        if owner is None and token.name not in self._aliases:
            self._renamed[string.text] = token.name
            self._aliases[token.name] = string
        elif owner != token.name:
            taken = self._aliases[owner or token.name].text
            message = f"{owner or token.name} already has the alias {taken}"
            self.builder.warn("duplicate-alias", message, string.span, "this one is ignored")

    def end_of_input(self, token: Mention) -> None:
        if self._end and self._end.name != token.name:
            message = f"{self._end.name} already has the number 0"
            self.builder.error("duplicate-symbol", message, token.span, "keep one of the two")
        self._end = self._end or token

    def finish(self) -> None:
        builder = self.builder
        for name, lexeme in self._tokens.items():
            if name not in self._renamed:
                texts = (lexeme.value, self._aliases.get(name, lexeme).value)
                builder.terminals[name] = Symbol(
                    name,
                    tuple(filter(None, dict.fromkeys(texts))),
                    anonymous=lexeme.kind in ("char", "string"),
                    span=lexeme.span,
                )
        builder.end_token = self._resolved(self._end).name if self._end else "YYEOF"
        for associativity, mentions in self.levels:
            builder.precedence_level(associativity, map(self._resolved, mentions))
        for draft in self.drafts:
            rhs = [self._resolved(mention) for mention in draft.rhs]
            prec = draft.prec and self._resolved(draft.prec)
            builder.rule(draft._replace(rhs=rhs, prec=prec))
        for mention in self.nonterminals:
            if mention.name not in builder.nonterminals:
                builder.warn("undefined-symbol", f"'{mention.name}' has no rules", mention.span)
            builder.nonterminal(mention)
        self._choose_start()

    def bison_order(self) -> list[str]:
        """The symbols as Bison numbers them; nothing if it would add rules for several starts.

        Its own tokens come first. Another token stands at its first `%token`, or else at its first
        mention, unless its alias came earlier. A nonterminal stands at its first rule.
        """
        builder = self.builder
        if len(self.starts) > 1:
            return []
        own = ("$", builder.end_token, "error", "YYUNDEF")
        places = self._first_seen | self._declared
        for name, alias in self._aliases.items():
            places[name] = min(places[name], places[alias.text])
        places |= {name: rank - len(own) for rank, name in enumerate(own)}
        starts = {n: symbol.span.start for n, symbol in builder.nonterminals.items() if symbol.span}
        terminals = sorted(builder.terminals, key=places.__getitem__)
        return terminals + sorted(starts, key=starts.__getitem__)

    def _resolved(self, mention: Mention) -> Mention:
        name = self._renamed.get(mention.name)
        return Mention(name, mention.span) if name else mention

    def _choose_start(self) -> None:
        """As in Bison, the first token of the input chooses among several start symbols."""
        builder, starts = self.builder, list(self.starts.values())
        if len(starts) < 2:
            written = (draft.lhs for draft in self.drafts if not draft.lhs.name.startswith("$"))
            builder.start = starts[0] if starts else next(written, None)
            return
        builder.start = Mention("$start", starts[0].span)
        for start in starts:
            switch = Mention(f"YY_PARSE_{start.name}", start.span)
            builder.terminals.setdefault(switch.name, Symbol(switch.name, span=start.span))
            builder.rule(RuleDraft(builder.start, (switch, start), start.span))
