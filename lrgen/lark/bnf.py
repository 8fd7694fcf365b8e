"""The rules that Lark's loader gives, as a `Grammar` with one entry for each start symbol."""

from __future__ import annotations

from collections.abc import Sequence

from lark.exceptions import GrammarError
from lark.grammar import Rule

from lrgen.base.diagnostics import Source
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.model import Grammar, Symbol
from lrgen.readers.builder import Builder, Mention, RuleDraft

ROOT, NEVER = "$root", "$never"


def entry_of(start: str) -> str:
    """The terminal that stands before a text to choose its start symbol."""
    return f"$start {start}"


def grammar_of(rules: Sequence[Rule], starts: Sequence[str]) -> Grammar:
    """Rule `i + 1` is `rules[i]`. Those after them, and the names with `$`, are not the user's.

    Lark keeps a rule that derives no sentence, and reads into it before it fails. So that the table
    keeps it too, it is given the alternative `NEVER`, a terminal that no text holds.
    """
    builder = Builder(Source("<grammar>", ""))
    span = builder.span(0, 0)

    def add(lhs: str, *rhs: str) -> None:
        builder.rule(RuleDraft(Mention(str(lhs), span), [Mention(str(s), span) for s in rhs], span))

    for rule in rules:
        add(rule.origin.name, *(symbol.name for symbol in rule.expansion))
    symbols = [symbol for rule in rules for symbol in rule.expansion]
    for name in (*starts, *(symbol.name for symbol in symbols if not symbol.is_term)):
        if str(name) not in builder.nonterminals:
            raise GrammarError(f"Using an undefined rule: NonTerminal({str(name)!r})")
    for name in (*(str(s.name) for s in symbols if s.is_term), *map(entry_of, starts), NEVER):
        builder.terminals[name] = Symbol(name)
    for start in dict.fromkeys(starts):
        add(ROOT, entry_of(start), start)
    add(ROOT, NEVER)
    builder.start = Mention(ROOT, span)
    grammar = builder.build(splits_words=False)
    barren = set(grammar.nonterminals) - Analysis(grammar).productive
    for symbol in sorted(barren):
        add(grammar.names[symbol], NEVER)
    return builder.build(splits_words=False) if barren else grammar
