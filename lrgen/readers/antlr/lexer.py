"""The terminals of an ANTLR grammar, and its lexer rules as the modes of a `LexerSpec`.

A rule that matches the empty text is taken if nothing else matches and it changes the mode.
Otherwise that place is an error, where ANTLR would loop for ever. `popMode` in the last mode does
nothing. A rule that runs with a stack follows about a thousand threads and gives up the least
preferred beyond that, and its `EOF` does not win a tie.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from lrgen.base.diagnostics import Span, did_you_mean
from lrgen.grammar.lexer_spec import LexMode, LexRule
from lrgen.grammar.model import Symbol
from lrgen.grammar.regex.marks import predicates_in, with_marks_replaced
from lrgen.readers.antlr.lexer_commands import CommandReader
from lrgen.readers.antlr.lexer_patterns import RulePatterns, Translation
from lrgen.readers.antlr.lexer_sets import literal_text
from lrgen.readers.antlr.model import Element, GrammarPair, RuleSpec
from lrgen.readers.builder import Builder

_EOF = "EOF"
_ANY = "(?s:.)"


class _LexerAlternative(NamedTuple):
    mode: str
    token: str
    """Empty if the parser gets none."""
    effect: LexRule
    body: Translation
    span: Span
    written: str = ""
    """Its text, if it is written as one literal."""


def add_lexer(builder: Builder, pair: GrammarPair) -> dict[str, str]:
    """Declare the terminals, and give the one for each name and literal of the parser rules."""
    patterns = RulePatterns(pair.lexer)
    rules = [rule for rule in pair.lexer.lexer_rules if not rule.is_fragment]
    used: dict[str, Element] = {}
    for element in (e for rule in pair.parser.parser_rules for e in rule.elements()):
        if element.kind in ("token", "literal"):
            used.setdefault(element.text, element)
    aliases = {own.text: rule.name.name for rule in rules[::-1] if (own := _only_literal(rule))}
    implicit = [e for e in used.values() if e.kind == "literal" and e.text not in aliases]
    listed = dict((*pair.lexer.tokens, *pair.parser.tokens))
    defined = {rule.name.name: rule.name.span for rule in rules}
    commands = CommandReader(pair.lexer, {*listed, *defined, _EOF})
    made = [
        _LexerAlternative(
            "DEFAULT_MODE", e.text, LexRule(None), patterns.of_literal(e), e.span, literal_text(e)
        )
        for e in implicit
    ]
    made += (each for rule in rules for each in _token_rules(rule, patterns, commands))
    _check_uses(builder, pair, used, {*listed, *defined, *aliases, _EOF})

    spellings: dict[str, list[_LexerAlternative]] = {}
    for rule in made:
        spellings.setdefault(rule.token, []).append(rule)
    spans = {text: element.span for text, element in used.items()} | listed | defined
    for name in (*spellings, *listed, *(aliases.get(text, text) for text in used)):
        if name not in ("", _EOF) and name not in builder.terminals:
            builder.terminals[name] = _terminal(name, spellings.get(name, []), spans[name])
    builder.terminals[_EOF], builder.end_token = Symbol(_EOF), _EOF
    modes = _modes(commands.modes, made, builder.terminals)
    builder.lexer = replace(builder.lexer, modes=modes, ignores_parser=True, ordered_patterns=True)
    names = {name: name for name in builder.terminals if name != "$"}
    return names | {text: name for text, name in aliases.items() if name in names}


def _only_literal(rule: RuleSpec) -> Element | None:
    """A parser rule may write such a token as this literal."""
    elements = rule.alternatives[0].elements
    if len(rule.alternatives) > 1 or not 0 < len(elements) <= 2 or elements[0].suffix:
        return None
    is_alone = all(element.kind in ("action", "predicate") for element in elements[1:])
    return elements[0] if is_alone and elements[0].kind == "literal" else None


def _token_rules(
    rule: RuleSpec, patterns: RulePatterns, commands: CommandReader
) -> Iterator[_LexerAlternative]:
    name, span = rule.name
    written = literal_text(literal) if (literal := _only_literal(rule)) else ""
    for effect, group in groupby(rule.alternatives, lambda a: commands.effect_of(name, a.commands)):
        yield _LexerAlternative(
            rule.mode, *effect, patterns.of_rule(name, list(group)), span, written
        )


def _check_uses(
    builder: Builder, pair: GrammarPair, used: dict[str, Element], known: set[str]
) -> None:
    for text, element in used.items():
        if text in known:
            continue
        if element.kind == "token":
            message = f"no lexer rule makes the token {text}"
            hint = did_you_mean(text, sorted(known)) or "define it, or list it in tokens {...}"
            builder.warn("implicit-token", message, element.span, hint)
        elif pair.parser is not pair.lexer:
            message = f"no rule of {pair.lexer.name.name} is just {text}"
            hint = "only a combined grammar can make a token of a literal"
            builder.error("undefined-symbol", message, element.span, hint)


def _terminal(name: str, rules: list[_LexerAlternative], span: Span) -> Symbol:
    words, patterns = dict[str, bool](), dict[str, None]()
    for rule in rules:
        if word := rule.body.word():
            words[rule.written or word[0]] = word[1]
        elif rule.body.text:
            patterns[rule.body.text] = None
    caseless = tuple(word for word, is_caseless in words.items() if is_caseless)
    return Symbol(name, (*words,), (*patterns,), name[0] == "'", span=span, caseless=caseless)


def _modes(
    names: list[str], made: list[_LexerAlternative], terminals: dict[str, Symbol]
) -> tuple[LexMode, ...]:
    """After a rule with `type(EOF)`, a mode of its own skips the rest of the text."""
    numbers = {name: number for number, name in enumerate(terminals)}
    by_mode: dict[str, list[_LexerAlternative]] = {name: [] for name in names}
    for rule in made:
        effect = replace(rule.effect, terminal=numbers.get(rule.token), pattern=rule.body.text)
        if rule.token == _EOF:
            effect = LexRule(None, effect.pattern, pops=1, push=len(names))
        by_mode[rule.mode].append(rule._replace(effect=effect))
    has_state = any(r.effect.more or r.effect.push is not None for r in made)
    last = LexRule(None) if has_state else None  # the input may end in any mode
    modes = [_mode(name, rules, terminals, last) for name, rules in by_mode.items()]
    if any(rule.token == _EOF for rule in made):
        modes.append(LexMode("$rest", (LexRule(None, f"{_ANY}+"),), LexRule(None)))
    return tuple(modes)


def _mode(
    name: str, made: list[_LexerAlternative], terminals: dict[str, Symbol], last: LexRule | None
) -> LexMode:
    """A rule matches the empty text only where no other matches more. It is taken if it leaves the
    mode: ANTLR would repeat any other for ever."""
    rules = []
    for rule in made:
        symbol = terminals.get(rule.token)
        is_spelt = symbol and len(symbol.literals) + len(symbol.patterns) == 1
        if rule.body.text:
            is_literal = is_spelt and _is_spelling(rule, terminals[rule.token])
            rules.append(replace(rule.effect, pattern="") if is_literal else rule.effect)
    empty = next((rule.effect for rule in made if rule.body.can_be_empty), None)
    if empty and (empty.pops or empty.push is not None):
        rules.append(replace(empty, pattern=_only_marks(empty.pattern) + _ANY, keep=0))
    ending = sorted((r for r in made if r.body.matches_end), key=lambda r: r.body.can_be_empty)
    if ending and (terminal := ending[0].effect.terminal):
        last = LexRule(terminal, more=True)
    return LexMode(name, tuple(rules), last)


def _only_marks(pattern: str) -> str:
    """The pattern, if it is nothing but predicates."""
    return "" if with_marks_replaced(pattern, lambda _: "") else pattern


def _is_spelling(rule: _LexerAlternative, symbol: Symbol) -> bool:
    """Two rules may give one token the same word, in any case and in one."""
    word = rule.body.word()
    return not predicates_in(rule.body.text) and (not word or word[1] == bool(symbol.caseless))
