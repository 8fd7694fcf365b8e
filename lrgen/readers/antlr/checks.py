"""The mistakes in a `.g4` grammar that show in its syntax tree. ANTLR refuses them too."""

from __future__ import annotations

from lrgen.base.diagnostics import MOST_SPELLING_HINTS, did_you_mean
from lrgen.readers.antlr.model import Element, GrammarFile, GrammarPair, RuleSpec
from lrgen.readers.builder import Builder, Mention


def check_file(builder: Builder, file: GrammarFile) -> None:
    """What can be told of one file, before it takes the rules that it imports."""
    for rule in {"lexer": file.parser_rules, "parser": file.lexer_rules}.get(file.kind, ()):
        kind, case = ("parser", "an upper") if file.kind == "lexer" else ("lexer", "a lower")
        message = f"a {file.kind} grammar cannot hold the {kind} rule '{rule.name.name}'"
        hint = f"move it, or begin its name with {case}-case letter"
        builder.error("misplaced-rule", message, rule.name.span, hint)
    if file.modes and file.kind != "lexer":
        hint = "move the lexer rules to a file that begins with 'lexer grammar'"
        builder.error("misplaced-rule", "only a lexer grammar has modes", file.modes[0].span, hint)
    first: dict[str, RuleSpec] = {}
    for rule in (*file.parser_rules, *file.lexer_rules):
        name, span = rule.name
        if first.setdefault(name, rule) is not rule:
            message = f"'{name}' is already defined on line {first[name].name.span.line}"
            builder.error("duplicate-symbol", message, span, "join the two with '|'")
    for rule in file.parser_rules:
        _check_parser_rule(builder, rule)


def check_references(builder: Builder, pair: GrammarPair) -> None:
    known = [rule.name.name for rule in pair.parser.parser_rules]
    seen = set(known)
    for rule in pair.parser.parser_rules:
        for element in rule.elements():
            if element.kind == "rule" and element.text not in seen:
                seen.add(name := element.text)
                spells = len(seen) - len(known) <= MOST_SPELLING_HINTS
                hint = did_you_mean(name, known) if spells else ""
                builder.error("undefined-symbol", f"no rule is called '{name}'", element.span, hint)


def _check_parser_rule(builder: Builder, rule: RuleSpec) -> None:
    name = rule.name.name
    if rule.is_fragment:
        hint = "begin its name with an upper-case letter"
        builder.error("syntax", f"the parser rule '{name}' is a fragment", rule.name.span, hint)
    bare = [alternative for alternative in rule.alternatives if alternative.label is None]
    if 0 < len(bare) < len(rule.alternatives):
        message = f"this alternative of '{name}' has no label, but others have"
        builder.error("bad-label", message, bare[0].span, "label all of them, or none")
    alternatives = list(rule.alternatives)
    for element in rule.elements():
        alternatives += element.alternatives
        if element.kind in ("range", "set"):
            message = "a parser rule cannot match characters"
            builder.error("syntax", message, element.span, "make a lexer rule of them")
        if label := _inner_label(element):
            message = "only a rule's own alternatives take a label"
            builder.error("bad-label", message, label.span, "make a rule of this block")
    for alternative in alternatives:
        if alternative.commands:
            message = f"'{name}' is a parser rule, so it takes no lexer command"
            hint = "an alternative's label is written with '#'"
            builder.error("syntax", message, alternative.commands[0].name.span, hint)


def _inner_label(element: Element) -> Mention | None:
    return next((inner.label for inner in element.alternatives if inner.label), None)
