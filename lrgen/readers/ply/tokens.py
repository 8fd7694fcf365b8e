"""From the states of a PLY or SLY lexer to the modes of a `LexerSpec`."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from lrgen.base.diagnostics import Span
from lrgen.grammar.lexer_spec import LexMode, LexRule
from lrgen.grammar.model import Grammar
from lrgen.grammar.regex.patterns import RE_FLAGS, compile_pattern, parse_pattern
from lrgen.readers.bounds import check_pattern
from lrgen.readers.builder import Builder
from lrgen.readers.ply.actions import TokenEffect, TokenFunctionReader
from lrgen.readers.ply.keywords import ReservedWord, keywords_of
from lrgen.readers.ply.ordering import in_first_match_order
from lrgen.readers.ply.rules import strings_in, unreadable
from lrgen.readers.ply.states import TokenRule, TokenState, sly_state
from lrgen.readers.ply.static.values import OTHER_TEXT, PyScope, place_of


class PlyTokens:
    def __init__(
        self,
        builder: Builder,
        actions: TokenFunctionReader,
        states: dict[Any, TokenState],
        grammar: Grammar,
    ) -> None:
        self._builder, self._actions, self._states = builder, actions, states
        self._grammar, self._here = grammar, builder.span(0, 0)
        self._known: dict[tuple[int, int], list[LexRule]] = {}
        self._spellings: dict[int, dict[str, None]] = {}
        self._terminals: dict[str, int] = {}
        for terminal in grammar.terminals[1:]:
            symbol = grammar.symbols[terminal]
            if terminal != grammar.error_token:
                self._terminals[symbol.literals[0] if symbol.anonymous else symbol.name] = terminal

    def read(self) -> Grammar:
        grammar, modes = self._grammar, list[LexMode]()
        while len(modes) < len(self._states):  # a SLY rule may lead to another class
            state = list(self._states.values())[len(modes)]
            modes.append(LexMode(state.name, self._mode(state)))
        symbols = list(grammar.symbols)
        for terminal, patterns in self._spellings.items():
            texts = {pattern: _only_text(pattern) for pattern in patterns}
            literals = tuple(dict.fromkeys(filter(None, texts.values())))
            others = tuple(pattern for pattern, text in texts.items() if not text)
            if not (symbol := symbols[terminal]).anonymous:
                symbols[terminal] = replace(symbol, literals=literals, patterns=others)
        spec = replace(grammar.lexer, splits_words=False, first_match=True, ignores_parser=True)
        return replace(grammar, symbols=tuple(symbols), lexer=replace(spec, modes=tuple(modes)))

    def _mode(self, state: TokenState) -> tuple[LexRule, ...]:
        builder, groups = self._builder, []
        if not isinstance(flags := state.flags, int):
            unreadable(builder, "reflags", flags)
            flags = re.VERBOSE
        if ignored := "".join(strings_in(builder, "the ignored characters", state.ignore)):
            groups.append([LexRule(None, f"[{re.escape(ignored)}]+")])
        for rule in state.rules:
            if (key := (id(rule), flags)) not in self._known:
                self._known[key] = list(self._rules(rule, flags))
            groups.append(self._known[key])
        for literal in strings_in(builder, "literals", state.literals):
            span = place_of(literal) or place_of(state.literals) or self._here
            groups += ([self._rule(re.escape(c), TokenEffect(c), span)] for c in literal)
        rules = [rule for group in groups for rule in group]
        numbers = [number for number, group in enumerate(groups) for _ in group]
        patterns = in_first_match_order([rule.pattern for rule in rules], numbers)
        return tuple(replace(d, pattern=p) for d, p in zip(rules, patterns, strict=True))

    def _rules(self, rule: TokenRule, flags: int) -> Iterator[LexRule]:
        """Those of the rule's keywords, and then its own."""
        span = rule.function.span if rule.function else place_of(rule.pattern) or self._here
        if not (pattern := self._pattern(rule, flags, span)):
            return
        keywords = [ReservedWord(word, TokenEffect(token)) for word, token in rule.remaps]
        effect = TokenEffect(rule.token)
        if function := rule.function:
            text, name = _only_text(pattern), rule.token or rule.name
            effect, is_sure = self._actions.effect(function, name, text or OTHER_TEXT)
            keywords += () if text else keywords_of(self._actions, function, name, effect)
            if rule.token is None:
                effect = effect._replace(token=None)
            if not is_sure:
                does = f"returns {effect.token}" if effect.token else "returns no token"
                message = f"cannot tell what {rule.name} does without running it"
                self._builder.warn("not-static", message, span, f"lrgen assumes that it {does}")
        for keyword in keywords:
            if own := keyword.pattern_within(pattern):
                yield self._rule(own, keyword.effect, span, rule.name)
        yield self._rule(pattern, effect, span, rule.name)

    def _pattern(self, rule: TokenRule, flags: int, span: Span) -> str:
        builder, text = self._builder, rule.pattern
        if text is None:
            builder.error("bad-pattern", f"{rule.name} has no pattern", span, "give it a docstring")
            return ""
        if not isinstance(text, str):
            unreadable(builder, f"the pattern of {rule.name}", text, span)
            return ""
        span = place_of(text) or span
        letters = "".join(letter for letter, flag in RE_FLAGS.items() if flags & flag)
        letters = letters if re.search(r"[\s#]", text) else letters.replace("x", "")
        check_pattern(pattern := f"(?{letters})" * bool(letters) + text, span)
        try:
            is_empty = compile_pattern(pattern).match("")
        except (re.error, ValueError, OverflowError) as error:
            message = f"bad pattern for {rule.name}: {getattr(error, 'msg', error)}"
        else:
            if not is_empty:
                return pattern
            message = f"the pattern of {rule.name} matches the empty string"
        hint = "under re.VERBOSE, a blank or '#' needs a backslash" * ("x" in letters)
        builder.error("bad-pattern", message, span, hint)
        return ""

    def _rule(self, pattern: str, effect: TokenEffect, span: Span, rule: str = "") -> LexRule:
        """Text is an error if its function raises one, or if the parser lacks its token."""
        builder, terminal = self._builder, self._terminals.get(effect.token or "")
        if terminal:
            self._spellings.setdefault(terminal, {})[pattern] = None
        elif rule and (effect.token or "").isidentifier():
            message = f"{rule} returns {effect.token}, which is not among the parser's tokens"
            hint = "its text is an error, since lrgen applies no filter between lexer and parser"
            builder.warn("unknown-token", message, span, hint)
        pops, pushed = 0, list[int]()
        for call, state in effect.moves:
            if isinstance(state, PyScope) and state.sly == "Lexer" and state not in self._states:
                self._states[state] = sly_state(builder, state)
            if call != "pop_state" and state not in self._states:
                unreadable(builder, f"the state that {rule} enters", state, span)
                continue
            if call != "push_state":
                pops, pushed = pops + (not pushed), pushed[:-1]
            pushed += [list(self._states).index(state)] if call != "pop_state" else []
        if len(pushed) > 1:
            message = f"{rule} pushes several states, and lrgen pushes only the last"
            builder.warn("not-static", message, span)
        is_error, push = effect.token is not None and not terminal, pushed[-1] if pushed else None
        return LexRule(terminal, pattern, pops=pops, push=push, error=is_error)


def _only_text(pattern: str) -> str:
    """The one text that a pattern matches, or ""."""
    parsed = parse_pattern(pattern)
    if any(str(operator) != "LITERAL" for operator, _ in parsed):
        return ""
    text = "".join(chr(code) for _, code in parsed)
    return "" if parsed.state.flags & re.IGNORECASE and text.lower() != text.upper() else text
