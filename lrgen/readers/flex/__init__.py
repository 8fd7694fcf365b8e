"""The reader of Flex files, which gives a Yacc grammar its lexer.

`docs/coming-from/yacc.md` says what is read.
`sections` cuts the file up, `patterns` and `utf8` translate the patterns, and `actions` reads the
code. `rules` joins them for each start condition, and `modes` makes the `LexerSpec`'s modes.

These rare cases differ from Flex:

- After `yymore`, `yyless(n)` and `yytext[0]` refer to the last piece. After `yyless`, `^` looks at
  the character before, not at the end of the whole match.
- With dangerous trailing context, the token is the longest that the context follows.
- An `<<EOF>>` rule that returns a token and stays in its condition returns it once.
- Of two pushes in one action, only the last counts. Popping an empty stack is no error.
- 64 empty matches in a row are an error.
- `every_tokenisation` ignores trailing context, `yyless` and tokens from `<<EOF>>`.
"""

from __future__ import annotations

import os
from collections.abc import Collection
from dataclasses import replace

from lrgen.base.diagnostics import Diagnostic, Source
from lrgen.base.errors import UsageError
from lrgen.grammar.model import Grammar, Symbol
from lrgen.readers.flex.modes import ConditionModes
from lrgen.readers.flex.returns import TokenNames
from lrgen.readers.flex.rules import FlexRule, rules_by_condition
from lrgen.readers.flex.sections import read_sections
from lrgen.readers.flex.utf8 import CharPattern

_OUTCOMES = {
    "nothing": "is skipped",
    "character": "returns its first character",
    "end": "ends the input",
    "error": "is an error",
}


def with_flex_lexer(
    grammar: Grammar, lexer: Source, overrides: Source | None, side: str
) -> Grammar:
    """`side` is the path at which overrides are looked for."""
    if grammar.syntax != "yacc":
        message = f"a Flex lexer goes with a Yacc grammar, and {grammar.name} is not one"
        raise UsageError.of("bad-argument", message, hint="if it is, add --syntax yacc")
    file, names = read_sections(lexer, overrides), TokenNames(grammar)
    conditions = rules_by_condition(file, names)
    builder = ConditionModes(conditions, names)
    modes = builder.modes(file.has_default_rule)
    guessed = {r.written.pattern: r for own in conditions.values() for r in own if r.effect.doubt}
    notes = (_guess(rule, grammar, os.path.basename(side)) for rule in guessed.values())
    symbols = (_spelt(s, builder.spellings.get(n, ())) for n, s in enumerate(grammar.symbols))
    return replace(
        grammar,
        symbols=tuple(symbols),
        lexer=replace(grammar.lexer, splits_words=False, modes=modes, ignores_parser=True),
        notes=(*grammar.notes, *notes),
        files=(*grammar.files, *(source.name for source in (lexer, overrides) if source)),
    )


def _spelt(symbol: Symbol, spellings: Collection[CharPattern]) -> Symbol:
    """Messages, repairs and typed trees ask a token what it matches. An alias only names it."""
    if symbol.anonymous or not spellings:
        return symbol
    words = tuple(dict.fromkeys(each.word for each in spellings if each.word))
    alias = symbol.literals[-1] if symbol.literals else ""
    if len(words) == len(spellings):
        caseless = tuple(each.word for each in spellings if each.word and each.is_caseless)
        display = "" if alias in words else alias
        return replace(symbol, literals=words[::-1], caseless=caseless, display=display)
    patterns = tuple(each.text for each in spellings if each.text)
    return replace(symbol, literals=(), patterns=patterns, display=alias)


def _guess(rule: FlexRule, grammar: Grammar, side: str) -> Diagnostic:
    effect, (kind, terminal, _) = rule.effect, rule.effect.returned
    outcome = f"returns {grammar.names[terminal]}" if terminal else _OUTCOMES[kind]
    if kind == "nothing" and (effect.more or not rule.pattern):
        outcome = "returns nothing"
    if effect.push or effect.pops:
        outcome += f" and enters {effect.push or 'the condition before'}"
    message = f"guessed that this rule {outcome}: {effect.doubt}"
    hint = f"to settle it, repeat the rule in {side} with a plain action"
    return Diagnostic("warning", "guessed-action", message, rule.written.pattern, hint)
