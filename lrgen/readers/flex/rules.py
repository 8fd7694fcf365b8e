"""The rules of each start condition, once overrides and keyword tables are put in."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from lrgen.base.diagnostics import Diagnostic, Span, did_you_mean, text_at
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import run
from lrgen.readers.flex.actions import COMMANDS, ActionEffect, ActionReader
from lrgen.readers.flex.code import LexerCode
from lrgen.readers.flex.expressions import ByteRegex, derivative
from lrgen.readers.flex.patterns import FlexPattern, literal, parse_flex_pattern
from lrgen.readers.flex.returns import Returned, TokenNames
from lrgen.readers.flex.sections import END_OF_FILE, INITIAL, FlexFile, WrittenRule
from lrgen.readers.flex.utf8 import over_characters


@dataclass(frozen=True, eq=False)
class FlexRule:
    written: WrittenRule
    pattern: FlexPattern | None
    """None for `<<EOF>>`."""
    effect: ActionEffect
    reads_text: bool = False
    """Whether its action uses `yytext`."""


def rules_by_condition(file: FlexFile, names: TokenNames) -> dict[str, list[FlexRule]]:
    """Raises `GrammarError` with all the errors of the file."""
    kept = {*names.named, *file.conditions, *COMMANDS, "yytext", "yyleng"}
    actions = ActionReader(LexerCode("\n".join(file.code), kept), names, file.conditions)
    rules, overrides = (_read(written, file, actions) for written in (file.rules, file.overrides))
    keywords = _keywords(file, names, rules + overrides)
    if file.errors:
        raise GrammarError(*dict.fromkeys(file.errors))
    found = {}
    for name, is_exclusive in file.conditions.items():
        own, given = (_active(each, name, is_exclusive) for each in (rules, overrides))
        replacing = {rule.written.text: rule for rule in reversed(given)}
        texts = {rule.written.text for rule in own}
        merged = [rule for rule in given if rule.written.text not in texts]
        merged += (replacing.get(rule.written.text, rule) for rule in own)
        found[name] = [each for rule in merged for each in (*keywords.get(rule, ()), rule)]
    return _with_collected_text(found)


def _read(written: list[WrittenRule], file: FlexFile, actions: ActionReader) -> list[FlexRule]:
    rules = []
    for rule in written:
        words, pattern = actions.code.words(rule.action), None
        try:
            if rule.text != END_OF_FILE:
                pattern = parse_flex_pattern(rule.pattern, file.definitions, file.is_caseless)
        except GrammarError as error:
            file.errors += error.diagnostics
            continue
        effect = actions.effect_of(words)
        if effect.returned.kind == "unknown":
            effect = effect._replace(returned=_likely(pattern, actions.names))
        rules.append(FlexRule(rule, pattern, effect, "yytext" in words))
    return rules


def _likely(pattern: FlexPattern | None, names: TokenNames) -> Returned:
    """What a rule returns, to judge by its pattern alone."""
    if pattern is None:
        return Returned("end")
    written = over_characters(pattern.head)
    if terminal := names.named.get((written.word or "").upper()):
        return Returned("token", terminal)
    if names.identifier and any(_matches(pattern.head, word) for word in ("ab", "AB")):
        return Returned("token", names.identifier)
    return Returned("character" if written.width == 1 else "error")


def _matches(regex: ByteRegex, word: str) -> bool:
    for byte in word.encode("utf-8", "surrogatepass"):
        regex = run(derivative(regex, byte))
        if len(regex.parts) > 1000:
            return False
    return regex.nullable


def _active(rules: list[FlexRule], condition: str, is_exclusive: bool) -> list[FlexRule]:
    """An `<<EOF>>` without conditions is for all those that have none of their own."""
    named = {rule for rule in rules if rule.written.conditions & {condition, "*"}}
    has_end = any(rule.pattern is None for rule in named)
    return [
        rule
        for rule in rules
        if rule in named
        or not (rule.written.conditions or (is_exclusive if rule.pattern else has_end))
    ]


def _keywords(
    file: FlexFile, names: TokenNames, rules: list[FlexRule]
) -> dict[FlexRule, list[FlexRule]]:
    """For each rule that returns the token of a `%keywords`, the rules to put before it."""

    def error(message: str, span: Span, hint: str) -> None:
        file.errors.append(Diagnostic("error", "undefined-symbol", message, span, hint))

    found: dict[FlexRule, list[FlexRule]] = {}
    for caseless, (owner, *entries) in file.keywords:
        terminal = names.named.get(name := text_at(owner))
        hosts = [(r, r.pattern) for r in rules if r.pattern and r.effect.returned[1] == terminal]
        if not (terminal and hosts):
            hint = "override the rule for names, so that it does" if terminal else ""
            error(f"no rule returns {name[:40]}", owner, hint or did_you_mean(name, names.named))
            continue
        for span in entries:
            words = _words(entry := text_at(span), names)
            if not words:
                hint = "write word=TOKEN, or PREFIX* for all the tokens that begin so"
                error(f"the grammar has no token for '{entry[:40]}'", span, hint)
            for word, keyword in words.items():
                head = literal(word.encode("utf-8", "surrogatepass"), caseless or file.is_caseless)
                cases = (word, word.lower(), word.upper()) if caseless else (word,)
                for rule, pattern in hosts:
                    if any(_matches(pattern.head, case) for case in cases):
                        effect = rule.effect._replace(returned=Returned("token", keyword), doubt="")
                        new = FlexRule(rule.written, pattern._replace(head=head), effect)
                        found.setdefault(rule, []).append(new)
    return found


def _words(entry: str, names: TokenNames) -> dict[str, int]:
    word, _, name = entry.rpartition("=")
    if not word and name.endswith("*"):
        named = (pair for pair in names.named.items() if pair[0].startswith(name[:-1]))
        return {n[len(name) - 1 :]: terminal for n, terminal in named if n != name[:-1]}
    word = re.sub(r'^"(.+)"$', r"\1", word)
    terminal = names.named.get(name) or (None if word else names.named.get(name.upper()))
    return {word or name: terminal} if terminal else {}


def _with_collected_text(rules: dict[str, list[FlexRule]]) -> dict[str, list[FlexRule]]:
    """A condition that copies `yytext` piece by piece and returns a token only as it ends, as for
    a string, builds that token's value. So the token gets all the text, as if by `yymore`."""

    def collects(own: list[FlexRule]) -> bool:
        tokens = [rule.effect for rule in own if rule.effect.returned.kind == "token"]
        copies = any(rule.reads_text and is_silent(rule) and not rule.effect.pops for rule in own)
        return copies and bool(tokens) and all(effect.pops for effect in tokens)

    def is_silent(rule: FlexRule) -> bool:
        return rule.pattern is not None and rule.effect.returned.kind == "nothing"

    def kept(rule: FlexRule, condition: str) -> FlexRule:
        after = rule.effect.push or ("" if rule.effect.pops else condition)
        if is_silent(rule) and after in collecting:
            return replace(rule, effect=rule.effect._replace(more=True))
        return rule

    collecting = {name for name, own in rules.items() if name != INITIAL and collects(own)}
    return {name: [kept(rule, name) for rule in own] for name, own in rules.items()}
