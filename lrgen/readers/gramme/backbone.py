"""The context-free grammar under the features: its terminals, its start and its word rules."""

from __future__ import annotations

from collections.abc import Sequence

from lrgen.grammar.features.gramme import CopyHead, GrammeRule
from lrgen.grammar.model import Shape, Symbol
from lrgen.readers.builder import Builder, Mention, RuleDraft
from lrgen.readers.gramme.declarations import Declarations

_WORD_RULE = GrammeRule(actions=(CopyHead(0),), links=("",), is_word=True)


def add_backbone(
    builder: Builder, declared: Declarations, drafts: Sequence[RuleDraft]
) -> dict[str, int]:
    """Fill in the builder, and give the terminal of each `NODE`."""
    categories, terminals = declared.names.categories, {}
    made = {draft.lhs.name for draft in drafts}
    for draft in drafts:
        builder.rule(draft)
    for name in (name for name, keyword in categories.items() if keyword == "NODE"):
        terminal, span = name, declared.spans[name]
        if name in made:
            while terminal in categories or terminal in builder.terminals:
                terminal += "'"
            lhs, rhs = Mention(name, span), [Mention(terminal, span)]
            builder.rule(RuleDraft(lhs, rhs, span, shape=Shape(collapse=True), features=_WORD_RULE))
        terminals[name] = len(builder.terminals)
        builder.terminals[terminal] = Symbol(terminal, span=span)
    for mention in (mention for draft in drafts for mention in draft.rhs):
        if mention.name not in terminals and mention.name not in builder.nonterminals:
            builder.nonterminal(mention)
            message = f"no rule makes the PHRASE '{mention.name}', so this rule never applies"
            hint = "write a rule for it, or declare it with NODE if it is a word's category"
            builder.warn("unproductive-symbol", message, mention.span, hint)
    builder.start = _start(declared, drafts, made)
    return terminals


def _start(declared: Declarations, drafts: Sequence[RuleDraft], made: set[str]) -> Mention:
    if start := declared.start:
        if start.text in made:
            return Mention(start.text, start.span)
        if declared.names.category(start):
            message = f"no rule makes the start symbol '{start.text}'"
            declared.names.error(start, "bad-start", message, "name the result of a rule")
    phrases = (name for name, keyword in declared.names.categories.items() if keyword == "PHRASE")
    name = next((name for name in ("S", *phrases) if name in made), drafts[0].lhs.name)
    return Mention(name, declared.spans[name])
