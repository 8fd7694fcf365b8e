"""From the names that a reader met to a numbered `Grammar`, with every error collected."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from lrgen.base.diagnostics import (
    MOST_SPELLING_HINTS,
    Diagnostic,
    Severity,
    Source,
    Span,
    did_you_mean,
    in_file_order,
)
from lrgen.base.errors import GrammarError
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.lexer_spec import Indentation, LexerSpec, LexMode, LexRule
from lrgen.grammar.model import (
    PLAIN,
    Associativity,
    ConflictPolicy,
    Grammar,
    Precedence,
    Rule,
    Shape,
    Symbol,
)

if TYPE_CHECKING:
    from lrgen.grammar.features.gramme import GrammeRule
    from lrgen.grammar.features.terms import Frozen
    from lrgen.grammar.origin import RuleOrigin

LEVEL_DIRECTIVES = ("%left", "%right", "%nonassoc", "%precedence")
EXPECT_DIRECTIVES = ("%expect", "%expect-rr")
_LARGEST_NUMBER = 2**31 - 1


class Mention(NamedTuple):
    """A name, and where it is written."""

    name: str
    span: Span


class ExpectDraft(NamedTuple):
    """A `%expect` or a `%expect-rr`."""

    kind: str
    number: int
    span: Span
    number_span: Span


class RuleDraft(NamedTuple):
    """A rule whose names are not yet resolved."""

    lhs: Mention
    rhs: Sequence[Mention]
    span: Span
    prec: Mention | None = None
    dprec: int = 0
    head: int = 0
    shape: Shape = PLAIN
    weight: float | None = None
    features: GrammeRule | Frozen | None = None
    unspaced: bool = False
    expects: Sequence[ExpectDraft] = ()
    origin: RuleOrigin | None = None


class LexRuleDraft(NamedTuple):
    """A `LexRule` that has the names of its terminal and of the mode that it pushes, or ""."""

    terminal: str
    pattern: str = ""
    name: str = ""
    more: bool = False
    pops: int = 0
    push: str = ""


class ModeDraft(NamedTuple):
    name: str
    rules: list[LexRuleDraft]


class Builder:
    """Readers fill this in, in any order, and then call `build`."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.diagnostics: list[Diagnostic] = []
        self.terminals: dict[str, Symbol] = {"$": Symbol("$")}
        self.nonterminals: dict[str, Symbol] = {}
        self.precedences: dict[str, Precedence] = {}
        self.drafts: list[RuleDraft] = []
        self.skips: list[str] = []
        self.skip_names: list[str] = []
        self.modes: list[ModeDraft] = []
        self.lexer = LexerSpec()
        """The fields that hold no numbers of terminals. `build` fills in the others."""
        self.strong: list[Mention] = []
        self.start: Mention | None = None
        self.accept = "$accept"
        """The name of the left side of rule 0."""
        self.starts: list[Mention] = []
        """All the start symbols, if there are several. The first is the default `start`."""
        self.guesses_starts = False
        """Whether the other `starts` are left out, not refused, if they derive no sentence."""
        self.files: list[str] = []
        """The paths of the imported files."""
        self.expects: list[ExpectDraft] = []
        """Those outside the rules."""
        self.bison_order: list[str] = []
        self.method: str | None = None
        self.policy = ConflictPolicy()
        self.names_first = False
        self.end_token = ""
        self.indentation: tuple[Sequence[str], Sequence[str], Sequence[str]] | None = None
        """The names of the newline, indent and dedent terminals; of the openers; of the closers."""
        self.blocks_in_brackets = self.ignores_first_line = False
        self.default_precedence = True
        """Whether a rule without `%prec` has the precedence of its last terminal."""
        self._levels = 0

    def span(self, start: int, end: int) -> Span:
        return Span(self.source, start, end)

    def error(self, code: str, message: str, span: Span | None, hint: str = "") -> None:
        self.diagnostics.append(Diagnostic("error", code, message, span, hint))

    def warn(self, code: str, message: str, span: Span | None, hint: str = "") -> None:
        self.diagnostics.append(Diagnostic("warning", code, message, span, hint))

    def stop_at_errors(self) -> None:
        """Raise what has been reported, if there is an error among it."""
        if self._failed():
            raise GrammarError(*in_file_order(dict.fromkeys(self.diagnostics)))

    def is_among(self, mention: Mention, known: Collection[str], what: str) -> bool:
        """If it is not, that is reported."""
        name, span = mention
        if name not in known:
            hint = did_you_mean(name, sorted(known))
            self.error("undefined-symbol", f"no {what} is called '{name}'", span, hint)
        return name in known

    def number(self, digits: str, span: Span) -> int:
        """The value of a decimal or `0x` number."""
        base = 16 if digits[:2] in ("0x", "0X") else 10
        if len(digits) <= 20 and (value := int(digits, base)) <= _LARGEST_NUMBER:
            return value
        self.error("syntax", "this number is too large", span)
        return _LARGEST_NUMBER

    def literal(self, name: str, text: str, span: Span) -> Mention:
        """Mention an anonymous terminal, which its first mention declares."""
        if name not in self.terminals:
            self.terminals[name] = Symbol(name, (text,), anonymous=True, span=span)
        return Mention(name, span)

    def nonterminal(self, mention: Mention) -> None:
        if mention.name not in self.nonterminals:
            self.nonterminals[mention.name] = Symbol(mention.name, span=mention.span)

    def display(self, mention: Mention, text: str) -> None:
        """Give a display name to a token or a rule that is already declared."""
        symbols = self.terminals if mention.name in self.terminals else self.nonterminals
        if self.is_among(
            mention, self.terminals.keys() | self.nonterminals.keys(), "rule or token"
        ):
            symbols[mention.name] = replace(symbols[mention.name], display=text)

    def rule(self, draft: RuleDraft) -> None:
        self.nonterminal(draft.lhs)
        self.drafts.append(draft)

    def set_start(self, mention: Mention) -> None:
        if self.start is not None and self.start.name != mention.name:
            message = f"the start symbol is already '{self.start.name}'"
            self.error("duplicate-start", message, mention.span, "keep one %start")
        else:
            self.start = mention

    def precedence_level(self, associativity: Associativity, mentions: Iterable[Mention]) -> None:
        """Declare a level that binds tighter than all the earlier ones."""
        self._levels += 1
        for name, span in mentions:
            if name in self.precedences:
                message = f"{name} already has a precedence"
                self.error("duplicate-precedence", message, span, "keep one of the two")
            else:
                self.precedences[name] = Precedence(name, self._levels, associativity, span)

    def build(self, *, splits_words: bool, undefined: Severity = "error") -> Grammar:
        """The grammar. With `undefined="warning"`, unknown names are nonterminals without rules."""
        if not self.drafts and not self._failed():
            message = f"{self.source.name} has no rules"
            self.error("no-rules", message, None, "a grammar needs at least one")
        self._check_declarations()
        self._check_mentions(undefined)
        if not self._failed():
            grammar = self._number(splits_words)
            barren = {grammar.start, *grammar.starts} - Analysis(grammar).productive
            if not barren:
                return grammar
            if self.guesses_starts and grammar.start not in barren:
                starts = tuple(start for start in grammar.starts if start not in barren)
                return replace(grammar, starts=starts if len(starts) > 1 else ())
            for start in map(grammar.symbols.__getitem__, sorted(barren)):
                message = f"the start symbol '{start.name}' derives no sentence"
                hint = "each of its rules needs a symbol that never finishes"
                self.error("unproductive-symbol", message, start.span, hint)
        raise GrammarError(*in_file_order(self.diagnostics))

    def _failed(self) -> bool:
        return any(diagnostic.severity == "error" for diagnostic in self.diagnostics)

    def _check_declarations(self) -> None:
        for name, symbol in self.nonterminals.items():
            if name in self.terminals:
                message = f"'{name}' is both a token and a rule"
                self.error("duplicate-symbol", message, symbol.span, "rename one of them")
            elif name in self.precedences:
                message = f"'{name}' is a rule, so it cannot have a precedence"
                hint = "precedence belongs to tokens, and to names that only %prec uses"
                self.error("bad-precedence", message, self.precedences[name].span, hint)
        for name, span in dict.fromkeys([*self.strong, *self.starts, *filter(None, [self.start])]):
            if name in self.terminals:
                self.error("not-a-rule", f"'{name}' is a token", span, "name a rule here")
            elif name not in self.nonterminals:
                hint = did_you_mean(name, self.nonterminals)
                self.error("undefined-symbol", f"no rule is called '{name}'", span, hint)

    def _check_mentions(self, severity: Severity) -> None:
        known = self.terminals.keys() | self.nonterminals.keys()
        unknown: dict[str, Mention] = {}
        for draft in self.drafts:
            for mention in draft.rhs:
                if mention.name not in known:
                    unknown.setdefault(mention.name, mention)
        for prec in dict.fromkeys(draft.prec for draft in self.drafts):  # expansions share theirs
            if prec and prec.name not in self.precedences:
                self._check_prec(prec)
        spell = severity == "error" or len(unknown) <= MOST_SPELLING_HINTS
        for count, (name, span) in enumerate(unknown.values()):
            close = spell and count < MOST_SPELLING_HINTS and did_you_mean(name, sorted(known))
            hint = close or "define it, or put it in quotes if it is a literal"
            message = f"no rule or token is called '{name}'"
            self.diagnostics.append(Diagnostic(severity, "undefined-symbol", message, span, hint))
            self.nonterminal(unknown[name])

    def _check_prec(self, prec: Mention) -> None:
        message = f"{prec.name} has no precedence"
        hint = "declare it with %left, %right, %nonassoc or %precedence"
        if prec.name in self.terminals:
            self.warn("useless-precedence", message, prec.span, hint)
        else:
            hint = did_you_mean(prec.name, self.precedences) or hint
            self.error("undefined-precedence", message, prec.span, hint)

    def _number(self, splits_words: bool) -> Grammar:
        for name, precedence in self.precedences.items():
            if name in self.terminals:
                self.terminals[name] = replace(self.terminals[name], precedence=precedence)
        for name, _ in self.strong:
            self.nonterminals[name] = replace(self.nonterminals[name], strong=True)
        symbols = (*self.terminals.values(), *self.nonterminals.values(), Symbol(self.accept))
        ids = {symbol.name: number for number, symbol in enumerate(symbols)}
        start = self.start or next(iter(self.starts), self.drafts[0].lhs)
        starts = tuple(dict.fromkeys(ids[mention.name] for mention in self.starts))
        rules = [Rule(0, len(symbols) - 1, (ids[start.name],))]
        expects = [(0, expect) for expect in self.expects]
        for draft in self.drafts:
            expects += ((len(rules), expect) for expect in draft.expects)
            rhs = tuple(ids[mention.name] for mention in draft.rhs)
            lhs, binding = ids[draft.lhs.name], self._precedence_of(draft)
            marks = draft.dprec, draft.head, draft.shape, draft.weight, draft.features
            options = draft.unspaced, _expected_counts(draft.expects), draft.origin
            rules.append(Rule(len(rules), lhs, rhs, binding, draft.span, *marks, *options))
        return Grammar(
            symbols,
            len(self.terminals),
            tuple(rules),
            tuple(self.precedences.values()),
            replace(
                self.lexer,
                skips=tuple(self.skips),
                splits_words=splits_words,
                names_first=self.names_first,
                end_token=ids.get(self.end_token),
                indentation=self._indentation(ids),
                skip_names=tuple(self.skip_names) if any(self.skip_names) else (),
                modes=self._modes(ids) or self.lexer.modes,
            ),
            self.policy,
            self.source.name,
            tuple(self.diagnostics),
            _expected_counts(self.expects),
            self.method,
            starts=starts if len(starts) > 1 else (),
            files=tuple(dict.fromkeys(self.files)),
            expect_spans=tuple((rule, e.span, e.number_span) for rule, e in expects),
            bison_order=tuple(ids[name] for name in self.bison_order),
        )

    def _indentation(self, ids: dict[str, int]) -> Indentation | None:
        if self.indentation is None:
            return None
        marks, openers, closers = (tuple(map(ids.__getitem__, names)) for names in self.indentation)
        options = self.blocks_in_brackets, self.ignores_first_line
        return Indentation(marks[0], marks[1], marks[2], openers, closers, *options)

    def _modes(self, ids: dict[str, int]) -> tuple[LexMode, ...]:
        numbers = {mode.name: number for number, mode in enumerate(self.modes)}

        def numbered(rule: LexRuleDraft) -> LexRule:
            terminal = ids[rule.terminal] if rule.terminal else None
            push = numbers[rule.push] if rule.push else None
            return LexRule(terminal, rule.pattern, rule.name, rule.more, rule.pops, push)

        return tuple(LexMode(name, tuple(map(numbered, rules))) for name, rules in self.modes)

    def _precedence_of(self, draft: RuleDraft) -> Precedence | None:
        if not self.precedences:
            return None
        terminals = (mention for mention in reversed(draft.rhs) if mention.name in self.terminals)
        giver = draft.prec or (next(terminals, None) if self.default_precedence else None)
        return self.precedences.get(giver.name) if giver else None


def _expected_counts(expects: Sequence[ExpectDraft]) -> tuple[int | None, int | None]:
    """Of a directive that is repeated, the last counts."""
    numbers = {expect.kind: expect.number for expect in expects}
    return numbers.get("%expect"), numbers.get("%expect-rr")
