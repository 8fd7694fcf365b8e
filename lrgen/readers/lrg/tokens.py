"""The literals and patterns of named tokens, which may be made of other tokens.

An alternative that is one literal, one pattern or one name keeps its literals and patterns as they
are. Any other becomes one pattern.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from lrgen.base.diagnostics import Span, did_you_mean
from lrgen.base.errors import LimitError
from lrgen.base.recursion import Call, run
from lrgen.grammar.accents import other_forms
from lrgen.grammar.model import Symbol
from lrgen.grammar.regex.patterns import parse_pattern, with_spare_stack
from lrgen.readers.bounds import check_pattern
from lrgen.readers.builder import Builder, Mention
from lrgen.readers.lrg.statements import Definition, TokenForm

_MOST_COMPOSED = 300_000  # characters, in all of a grammar's tokens
_REPEATS = ("?", "*", "+", "??", "*?", "+?")


def compose_tokens(
    builder: Builder, definitions: Iterable[Definition], unnamed: Mapping[str, Symbol]
) -> None:
    """Give each token that the builder has declared its literals and patterns."""
    forms: dict[str, list[TokenForm]] = {}
    for definition in sorted(definitions, key=lambda d: d.verb == "%extend"):
        if definition.forms is not None and definition.name.name in builder.terminals:
            forms.setdefault(definition.name.name, []).extend(definition.forms)
    composer = _TokenComposer(builder, forms, unnamed)
    for name in forms:
        run(composer.token(name))


def warn_of_empty_matches(
    builder: Builder, definitions: Iterable[Definition], parts: set[str]
) -> None:
    """A part may match the empty string, but a whole token should not."""
    harmless: set[Span] = set()
    for definition in definitions:
        name, span = definition.name
        composed = [form for form in definition.forms or () if len(form) > 1 or name in parts]
        harmless.update(i.span for form in composed for i in form if isinstance(i, Mention))
        has_parts = composed or any(part.name in parts for part in definition.parts())
        if has_parts and name not in parts and name in builder.terminals:
            widths = (with_spare_stack(_least_width, p) for p in builder.terminals[name].patterns)
            if not all(widths):
                message = f"the token '{name}' matches the empty string"
                builder.warn("empty-match", message, span, "an empty match is never taken")
    builder.diagnostics[:] = (
        found
        for found in builder.diagnostics
        if found.code != "empty-match" or found.span not in harmless
    )


def as_patterns(token: Symbol) -> list[str]:
    """A pattern for each of its literals, and then its own patterns."""
    literals = ("(?i)" * (text in token.caseless) + re.escape(text) for text in token.literals)
    return [*literals, *token.patterns]


def _least_width(pattern: str) -> int:
    return int(parse_pattern(pattern).getwidth()[0])


class _TokenComposer:
    def __init__(
        self, builder: Builder, forms: dict[str, list[TokenForm]], unnamed: Mapping[str, Symbol]
    ) -> None:
        self._builder, self._forms, self._unnamed = builder, forms, unnamed
        self._open: dict[str, None] = {}
        self._done: set[str] = set()
        self._room = _MOST_COMPOSED

    def token(self, name: str) -> Call[Symbol]:
        token = self._builder.terminals[name]
        if name in self._done:
            return token
        self._open[name] = None
        found: list[Symbol] = []
        for form in self._forms[name]:
            parts = []
            for item in form:
                parts.append(item if isinstance(item, str) else (yield from self._part(item)))
            if len(parts) == 1 and isinstance(parts[0], Symbol):
                found.append(parts[0])
            else:
                found.append(Symbol(name, patterns=(self._joined(parts, token),)))
        del self._open[name]
        self._done.add(name)
        token = self._builder.terminals[name] = replace(
            token,
            literals=tuple(dict.fromkeys(text for form in found for text in form.literals)),
            patterns=tuple(dict.fromkeys(text for form in found for text in form.patterns)),
            caseless=tuple(dict.fromkeys(text for form in found for text in form.caseless)),
        )
        return token

    def _part(self, mention: Mention) -> Call[Symbol]:
        """After an error, the part is its own name, so that no more errors follow from it."""
        builder, (name, span) = self._builder, mention
        if name in self._unnamed:
            return self._unnamed[name]
        if name in self._open:
            circle = [*self._open][list(self._open).index(name) :]
            shown = circle if len(circle) <= 12 else [*circle[:6], "...", *circle[-5:]]
            message = f"the token '{name}' is made of itself: {' → '.join([*shown, name])}"
            builder.error("token-cycle", message, span, "for nesting, use a rule or a %mode")
        elif name in self._forms:
            part: Symbol = yield self.token(name)
            self._spend(sum(map(len, (*part.literals, *part.patterns))), span)
            return part if part.literals or part.patterns else Symbol(name, (name,))
        elif name in builder.nonterminals:
            message = f"'{name}' is a rule, so it cannot be part of a token"
            builder.error("not-a-token", message, span, "to define a rule, use ':'")
        elif name in builder.terminals or name == "EOF":
            message = f"'{name}' has no text, so it cannot be part of a token"
            hint = "for the end of input, write /\\Z/" if name == "EOF" else "define it with '='"
            builder.error("not-a-token", message, span, hint)
        else:
            hint = did_you_mean(name, sorted(self._forms)) or "to define a rule, use ':'"
            builder.error("undefined-symbol", f"no token is called '{name}'", span, hint)
        return Symbol(name, (name,))

    def _spend(self, characters: int, span: Span) -> None:
        self._room -= characters
        if self._room < 0:
            message = f"written out, the parts of the tokens pass {_MOST_COMPOSED:,} characters"
            hint = "each use of a part copies it: use a repeat, or a rule"
            raise LimitError.of("too-large", message, span, hint)

    def _joined(self, parts: list[Symbol | str], token: Symbol) -> str:
        from lrgen.grammar.regex.composition import PatternEmbedder

        embedder, texts = PatternEmbedder(), []
        for part, following in zip(parts, [*parts[1:], ""], strict=True):
            if isinstance(part, str):
                texts.append("(?:" if part == "(" else part)
            else:
                texts.append(_item(part, embedder.embedded, following in _REPEATS))
        check_pattern(pattern := "".join(texts), token.span, f"the token '{token.name}'")
        return pattern


def _item(part: Symbol, embedded: Callable[[str], str], is_repeated: bool) -> str:
    """Longer literals come first, in case the pattern runs through `re`."""
    choices = [
        f"(?i:{re.escape(form)})" if text in part.caseless else re.escape(form)
        for text in sorted(part.literals, key=len, reverse=True)
        for form in (text, *other_forms(text))
    ]
    choices += map(embedded, part.patterns)
    is_long = is_repeated and not part.caseless and any(len(text) > 1 for text in part.literals)
    return f"(?:{'|'.join(choices)})" if len(choices) > 1 or is_long else choices[0]
