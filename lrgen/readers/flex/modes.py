"""Start conditions as the modes of a `LexerSpec`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from lrgen.base.recursion import run
from lrgen.grammar.lexer_spec import LexMode, LexRule
from lrgen.grammar.model import SymbolId
from lrgen.readers.bounds import check_pattern
from lrgen.readers.flex.actions import ActionEffect
from lrgen.readers.flex.expressions import derivative, one_of, sequence
from lrgen.readers.flex.patterns import FlexPattern
from lrgen.readers.flex.returns import TokenNames
from lrgen.readers.flex.rules import FlexRule
from lrgen.readers.flex.utf8 import CharPattern, over_characters

_ANY = r"[\x00-\U0010ffff]"
_LINE_START = r"(?<![^\n])"


class ConditionModes:
    """The modes after those of the conditions are helpers, and their names begin with `$`."""

    def __init__(self, conditions: dict[str, list[FlexRule]], names: TokenNames) -> None:
        self._conditions, self._names = conditions, names
        self._numbers = {name: number for number, name in enumerate(conditions)}
        self._helpers: dict[tuple[LexRule, ...], int] = {}
        self._made: dict[FlexRule, list[LexRule]] = {}
        self.spellings: dict[SymbolId, dict[CharPattern, None]] = {}
        """What each token matches."""

    def modes(self, has_default_rule: bool) -> tuple[LexMode, ...]:
        default = [LexRule(None, _ANY)] if has_default_rule else []
        modes = []
        for name, rules in self._conditions.items():
            for rule in rules:
                if rule.pattern and rule not in self._made:
                    self._made[rule] = self._rules(rule.pattern, rule.effect)
                    for made in self._made[rule]:
                        check_pattern(made.pattern, rule.written.pattern)
            own = [made for rule in rules if rule.pattern for made in self._made[rule]]
            last = next((rule.effect for rule in rules if not rule.pattern), ActionEffect())
            modes.append(LexMode(name, (*own, *default), self._at_end(last, name)))
        modes += (LexMode(f"${n}", rules, LexRule(None)) for rules, n in self._helpers.items())
        return tuple(modes)

    def _helper(self, *rules: LexRule) -> int:
        return self._helpers.setdefault(rules, len(self._numbers) + len(self._helpers))

    def _ending(self, rule: LexRule) -> LexRule:
        """The rule, after which nothing more is read."""
        return replace(rule, pops=1, push=self._helper(LexRule(None, f"{_ANY}+")))

    def _commands(self, effect: ActionEffect) -> LexRule:
        kind, terminal, _ = effect.returned
        push = None if effect.push is None else self._numbers[effect.push]
        return LexRule(terminal, pops=effect.pops, push=push, error=kind == "error")

    def _at_end(self, effect: ActionEffect, condition: str) -> LexRule:
        """A rule that stays in its condition gives its token once, not for ever as in Flex."""
        if effect.returned.kind == "end":
            return LexRule(None)
        rule, stays = (
            self._commands(effect),
            (effect.pops, effect.push) in [(0, None), (1, condition)],
        )
        return self._ending(rule) if rule.terminal and stays else rule

    def _rules(self, pattern: FlexPattern, effect: ActionEffect) -> list[LexRule]:
        """If neither the head nor the trailing context has a fixed length, the whole is matched
        and given back, and a helper mode then matches the head."""
        start = _LINE_START * pattern.at_line_start
        tail = CharPattern("", 0) if pattern.tail is None else over_characters(pattern.tail)
        whole, less = over_characters(pattern.head), effect.keep
        outcomes = list(self._outcomes(pattern, whole, effect))
        for head, rule in outcomes:
            if rule.terminal:
                self.spellings.setdefault(rule.terminal, {})[head] = None
        if less is not None and less >= 0:
            keep: int | None = less
        elif tail.width is not None:
            keep = (less or 0) - tail.width or None
        elif whole.width is not None:
            keep = max(whole.width + (less or 0), 0)
        else:
            heads = (
                replace(rule, pattern=f"{head.text}(?={tail.text})", pops=rule.pops + 1, keep=less)
                for head, rule in outcomes
            )
            text = start + whole.text + tail.text
            return [LexRule(None, text, more=True, push=self._helper(*heads), keep=0)]
        return [
            replace(rule, pattern=text, keep=keep)
            for head, rule in outcomes
            if (text := start + head.text + tail.text)
        ]

    def _outcomes(
        self, pattern: FlexPattern, whole: CharPattern, effect: ActionEffect
    ) -> Iterator[tuple[CharPattern, LexRule]]:
        """`return yytext[0]` is a rule for each character that the grammar has."""
        rule, kind = self._commands(effect), effect.returned.kind
        if kind != "character":
            rule = replace(rule, more=effect.more and kind == "nothing")
            yield whole, self._ending(rule) if kind == "end" else rule
            return
        left = pattern.head.first
        for char, terminal in self._names.characters.items():
            if len(char) == 1 and char.isascii() and left >> (byte := ord(char)) & 1:
                left &= ~(1 << byte)
                head = sequence((one_of(1 << byte), run(derivative(pattern.head, byte))))
                yield over_characters(head), replace(rule, terminal=terminal)
        if left:
            yield whole, replace(rule, error=True)
