"""Kim's three classes of rules, and which of them each phase applies.

A rule with a comma is in class 3. Of the others, one with a word or a part of speech is in class 1,
and the rest are in class 2. A nonterminal that only names words, like `Det → 'the' | 'a'`, counts
as those words, and an EBNF helper counts as the symbols in it.

The last phase differs from the paper's in three ways, so that it works on grammars that were not
written for it. The commas stay in the rules, and are leaves of the trees. A rule takes any phrase
inside a segment, not only whole segments. Class 2 rules of one symbol, like `TOP → S`, apply too.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from lrgen.grammar.model import Grammar, Rule, RuleId, SymbolId

CLASSES = (1, 2, 3)


def commas_of(grammar: Grammar) -> list[SymbolId]:
    """The terminals whose name or literal is a comma."""
    symbols = grammar.symbols
    return [t for t in grammar.terminals if "," in (symbols[t].name, *symbols[t].literals)]


def classify(grammar: Grammar) -> dict[RuleId, int]:
    """The class of each of the user's rules."""
    commas = _standing_for(grammar, commas_of(grammar))
    words = _standing_for(grammar, grammar.terminals)
    return {
        rule.number: 3 if commas.intersection(rule.rhs) else 1 if words & set(rule.rhs) else 2
        for rule in grammar.rules[1:]
    }


def rules_by_phase(grammar: Grammar, merged: bool) -> list[set[RuleId]]:
    """The rules of each phase. `merged` joins classes 1 and 2, for the two-phase baseline.

    The last phase also gets unit rules like `TOP → S`, so that what it joins can become the root.
    """
    classes = classify(grammar)
    first, second, third = ({r for r in classes if classes[r] == number} for number in CLASSES)
    third |= {rule for rule in second if len(grammar.rules[rule].rhs) == 1}
    phases = [first | second, third] if merged else [first, second, third]
    return [_with_helpers(grammar, rules) for rules in phases]


def _rules_of(grammar: Grammar) -> defaultdict[SymbolId, list[Rule]]:
    rules: defaultdict[SymbolId, list[Rule]] = defaultdict(list)
    for rule in grammar.rules[1:]:
        rules[rule.lhs].append(rule)
    return rules


def _standing_for(grammar: Grammar, terminals: Iterable[SymbolId]) -> set[SymbolId]:
    """The terminals, their preterminals, and the EBNF helpers that contain either."""
    found = set(terminals)
    found |= {
        symbol
        for symbol, rules in _rules_of(grammar).items()
        if all(len(rule.rhs) == 1 and rule.rhs[0] in found for rule in rules)
    }
    pieces = [rule for rule in grammar.rules if grammar.symbols[rule.lhs].helper]
    while new := {rule.lhs for rule in pieces if found.intersection(rule.rhs)} - found:
        found |= new
    return found


def _with_helpers(grammar: Grammar, rules: set[RuleId]) -> set[RuleId]:
    """Add the rules of EBNF helpers, which run in the phase of the rule that uses them."""
    unused = {s: found for s, found in _rules_of(grammar).items() if grammar.symbols[s].helper}
    todo = [grammar.rules[rule] for rule in rules]
    for rule in todo:  # grows during the loop
        for symbol in rule.rhs:
            todo += unused.pop(symbol, ())
    return {rule.number for rule in todo}
