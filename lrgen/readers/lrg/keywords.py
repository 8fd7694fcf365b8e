"""`%reserved` and `%soft`."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace

from lrgen.grammar.model import Symbol
from lrgen.grammar.regex.patterns import compile_pattern
from lrgen.readers.builder import Builder, Mention
from lrgen.readers.lrg.casing import case_folded
from lrgen.readers.lrg.statements import Statement, arguments_in, directives_in


def add_keywords(
    builder: Builder, statements: list[Statement], unnamed: Mapping[str, Symbol]
) -> None:
    """Call this when the builder has just the terminals that the lexer will match."""
    finder = _KeywordFinder(builder, unnamed)
    reserved = {
        text: mention.span
        for mention in arguments_in(statements, "%reserved")
        for text in finder.texts(mention, must_exist=True)
    }
    soft: dict[str, None] = {}
    for mention in arguments_in(statements, "%soft"):
        for text in finder.texts(mention, must_exist=False):
            soft[text] = None
            if text in reserved:
                message = f"{mention.name} is both soft and reserved"
                hint = f"it is reserved at {reserved[text]}; keep one of the two"
                builder.error("duplicate-keyword", message, mention.span, hint)
    words = list(reserved)
    if any(not directive.arguments for directive in directives_in(statements, "%reserved")):
        words += (text for text in _matched_by_patterns(builder) if text not in soft)
    builder.lexer = replace(builder.lexer, reserved=tuple(dict.fromkeys(words)), soft=tuple(soft))


class _KeywordFinder:
    def __init__(self, builder: Builder, unnamed: Mapping[str, Symbol]) -> None:
        self._builder, self._unnamed = builder, unnamed
        self._literals: defaultdict[str, list[tuple[str, bool]]] = defaultdict(list)
        """By folded text, the terminals' literals, each with whether it is caseless."""
        for token in builder.terminals.values():
            self._index(token)

    def _index(self, token: Symbol) -> None:
        for text in token.literals:
            self._literals[case_folded(text)].append((text, text in token.caseless))

    def texts(self, mention: Mention, must_exist: bool) -> list[str]:
        """The literals that a listed word stands for. With `must_exist`, it gets a terminal."""
        builder, (name, span) = self._builder, mention
        if name not in self._unnamed:
            return self._of_token(mention)
        word = self._unnamed[name]
        found = [
            (text, is_caseless)
            for text, is_caseless in self._literals[case_folded(word.literals[0])]
            if is_caseless or word.caseless or text in word.literals
        ]
        if must_exist and not any(is_caseless or not word.caseless for _, is_caseless in found):
            # Beside "end", "end"i is spelt "END": one word in two terminals is a conflict.
            spellings = (case(word.literals[0]) for case in (str, str.swapcase, str.upper))
            if text := next((s for s in spellings if s not in dict(found)), ""):
                word = replace(word, literals=(text,), caseless=(text,) * len(word.caseless))
                builder.terminals[name] = replace(word, span=span)
                self._index(word)
                found.append((text, bool(word.caseless)))
        if not found and span.source is builder.source:
            builder.warn("unused-token", f"no rule uses {name}", span, "use it, or remove it here")
        return list(dict.fromkeys(text for text, _ in found))

    def _of_token(self, mention: Mention) -> list[str]:
        builder, (name, span) = self._builder, mention
        if not builder.is_among(mention, builder.terminals, "token"):
            return []
        if not builder.terminals[name].literals:
            message = f"the token '{name}' has no literal, so it is no keyword"
            builder.error("not-a-keyword", message, span, "list the words themselves, in quotes")
        return list(builder.terminals[name].literals)


def _matched_by_patterns(builder: Builder) -> list[str]:
    tokens = builder.terminals.values()
    patterns = [pattern for token in tokens for pattern in token.patterns]
    rules = (rule for mode in builder.modes for rule in mode.rules)
    patterns += (rule.pattern for rule in rules if rule.terminal and rule.pattern)
    compiled = list(map(compile_pattern, dict.fromkeys(patterns)))

    def is_matched(text: str, is_caseless: bool) -> bool:
        forms = {text, text.lower(), text.upper(), text.capitalize()} if is_caseless else {text}
        return any(pattern.fullmatch(form) for pattern in compiled for form in forms)

    return [text for t in tokens for text in t.literals if is_matched(text, text in t.caseless)]
