"""Finding rules by id or number, and removing the disabled ones from a grammar."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Hashable, Iterator
from dataclasses import replace

from lrgen.base.diagnostics import did_you_mean
from lrgen.base.errors import UsageError
from lrgen.grammar.features.gramme import GrammeRule
from lrgen.grammar.model import Grammar, Rule


def id_of(rule: Rule) -> str:
    return rule.features.name if isinstance(rule.features, GrammeRule) else ""


def label_of(rule: Rule) -> str:
    return f"<{id_of(rule)}>" if id_of(rule) else str(rule.number)


def written_rules(grammar: Grammar) -> list[Rule]:
    rules = grammar.rules[1:]
    return [r for r in rules if not (isinstance(r.features, GrammeRule) and r.features.is_word)]


def find_rules(grammar: Grammar, name: str) -> list[Rule]:
    """The rule with an id or a number. A `PSEUDO` gives several rules one id."""
    rules, wanted = written_rules(grammar), name.removeprefix("<").removesuffix(">")
    named = [rule for rule in rules if id_of(rule) and id_of(rule) == wanted]
    found = named or [rule for rule in rules if str(rule.number) == wanted]
    if not found:
        hint = did_you_mean(wanted, filter(None, map(id_of, rules))) or "'rules' lists them"
        raise UsageError.of("no-such-rule", f"there is no rule {name}", hint=hint)
    return found


def identities(grammar: Grammar) -> Iterator[tuple[Rule, Hashable]]:
    """Each rule, with a key that it keeps when other rules are edited."""
    seen = Counter[Hashable]()
    for rule in written_rules(grammar):
        key = grammar.rule_text(rule.number), rule.features
        seen[key] += 1
        yield rule, id_of(rule) or (key, seen[key])


def without(grammar: Grammar, disabled: Container[int]) -> tuple[Grammar, list[int]]:
    """The grammar of the other rules, and the number that each of them had."""
    kept = [rule for rule in grammar.rules if rule.number not in disabled]
    numbers = [rule.number for rule in kept]
    if len(kept) == len(grammar.rules):
        return grammar, numbers
    rules = tuple(replace(_named(rule), number=number) for number, rule in enumerate(kept))
    return replace(grammar, rules=rules, expect_spans=(), bison_order=()), numbers


def _named(rule: Rule) -> Rule:
    """Give a GrammE rule without an id its number as one, so renumbering does not show."""
    if not isinstance(rule.features, GrammeRule) or rule.features.name or rule.features.is_word:
        return rule
    return replace(rule, features=replace(rule.features, name=str(rule.number)))
