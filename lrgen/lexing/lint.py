"""What `lrgen check` says about tokens. No other command asks, since this needs the table."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.base.diagnostics import Diagnostic, listing
from lrgen.grammar.accents import composed, with_forms
from lrgen.grammar.digraph import mask_of, members_of
from lrgen.grammar.model import END, Grammar, SymbolId
from lrgen.grammar.regex.dfa import Dfa, moves_from
from lrgen.grammar.regex.patterns import patterns_of
from lrgen.lexing.building import build_lexicon, patterns_needing_re, spelt_matchers
from lrgen.lexing.contexts import LexerContexts
from lrgen.lexing.lexicon import SKIP_BIT, Lexicon
from lrgen.lexing.matching import Matching
from lrgen.lr.table import Table
from lrgen.readers.notation import notation_of

_Contexts = set[tuple[int, int]]
"""For the parser's states: the terminals that are wanted, and those of them that are unspaced."""


def lint_lexer(table: Table) -> list[Diagnostic]:
    """Raises `LimitError` if the automaton of the tokens is too large."""
    grammar = table.grammar
    if not any(patterns_of(grammar)):
        return []
    lexicon = build_lexicon(grammar)
    if grammar.lexer.splits_words or grammar.lexer.ordered_patterns:
        return []
    by_state = LexerContexts(table)
    contexts = {by_state.of((state,)) for state in table.states}
    return [
        *_patterns_in_re(grammar, lexicon),
        *_swallowed_tokens(grammar, lexicon, contexts),
        *_unreserved_keywords(grammar, lexicon, contexts),
    ]


def _patterns_in_re(grammar: Grammar, lexicon: Lexicon) -> Iterator[Diagnostic]:
    hint = "so it is slower, its time has no linear bound, and no C++ can be generated for it"
    for pattern, span in dict.fromkeys(patterns_needing_re(grammar, lexicon)):
        yield Diagnostic("note", "needs-re", f"{pattern} runs through re", span, hint)


def _swallowed_tokens(
    grammar: Grammar, lexicon: Lexicon, contexts: _Contexts
) -> Iterator[Diagnostic]:
    if grammar.lexer.ignores_parser:  # then the order of the rules says what is meant
        return
    spaced, free = 0, _free_text(lexicon)
    for wanted, unspaced in contexts:
        spaced |= wanted & ~unspaced
    characters = _sample_characters(lexicon.dfa)
    for terminal in members_of(spaced & ~SKIP_BIT):
        symbol, is_free = grammar.symbols[terminal], bool(free >> terminal & 1)
        if symbol.priority > 0:
            continue
        if text := _swallowing_text(lexicon, characters, terminal, is_free):
            message = f"skipped text can swallow the token {symbol.name}: {text!r} is skipped whole"
            hint = "change the token or the skipped text, so that they begin differently"
            hint = notation_of(grammar).unspaced_hint if is_free else hint
            yield Diagnostic("warning", "swallowed-token", message, symbol.span, hint)


def _free_text(lexicon: Lexicon) -> int:
    """The terminals that take a blank and a letter alike, as the inside of a string does."""

    def matching(text: str) -> int:
        modes = range(len(lexicon.dfa.starts))
        found = (pair for m in modes for pair in Matching(lexicon, text).candidates(0, m, -1))
        return mask_of(lexicon.matchers[number].terminal for _, number in found)

    return matching(" ") & matching("a")


def _swallowing_text(
    lexicon: Lexicon, characters: dict[int, str], terminal: SymbolId, is_free: bool
) -> str:
    """A shortest skipped text that begins with the token and is no such token; or "".

    Unless the token is free text, what it matches must be skipped text too. So a comment may begin
    with an operator, as `//` does. The search is breadth-first, over the automaton's states, each
    with whether the token has matched on the way.
    """
    dfa = lexicon.dfa
    texts = {(start, False): "" for start in dfa.starts}
    queue = list(texts)
    for state, has_matched in queue:  # which grows meanwhile
        text = texts[state, has_matched]
        numbers = (n for n in dfa.accepts[state] if text and n not in lexicon.irregular)
        accepted = {lexicon.matchers[number].terminal for number in numbers}
        if has_matched and END in accepted and terminal not in accepted:
            return text
        has_matched |= terminal in accepted and (is_free or END in accepted)
        needed = SKIP_BIT if has_matched else SKIP_BIT | 1 << terminal
        for target, char in moves_from(dfa, state, characters):
            if dfa.live[target] & needed == needed and (target, has_matched) not in texts:
                texts[target, has_matched] = text + char
                queue.append((target, has_matched))
    return ""


def _sample_characters(dfa: Dfa) -> dict[int, str]:
    """One for each class, the most legible first."""
    ranges = zip(dfa.classes, dfa.bounds, [*dfa.bounds[1:], dfa.bounds[-1] + 128], strict=True)
    samples = [
        (chr(code), class_)
        for class_, low, high in ranges
        for code in range(low, min(high, max(low + 1, 128)))
    ]
    characters: dict[int, str] = {}
    for char, class_ in sorted(samples, key=lambda s: (not s[0].isprintable(), not s[0].isascii())):
        characters.setdefault(class_, char)
    return characters


def _unreserved_keywords(
    grammar: Grammar, lexicon: Lexicon, contexts: _Contexts
) -> Iterator[Diagnostic]:
    """A keyword passes for a name in a state that wants the name and not the keyword."""
    directive = notation_of(grammar).reserving_directive
    if not directive or grammar.lexer.ignores_parser:
        return
    declared = set(map(composed, (*grammar.lexer.reserved, *grammar.lexer.soft)))
    masks, free = {wanted for wanted, _ in contexts}, _free_text(lexicon)
    written: dict[str, str] = {}
    names: dict[SymbolId, None] = {}
    spelt = spelt_matchers(with_forms(grammar))
    for matcher, (_, spelling) in zip(lexicon.matchers, spelt, strict=True):
        word = composed(spelling.text)
        if word in declared or not word.replace("-", "_").isidentifier() or word[0] == "-":
            continue
        for size, name in matcher.guards:
            is_name = size == len(spelling.text) and name != matcher.terminal
            both = 1 << name | 1 << matcher.terminal
            if is_name and not free >> name & 1 and any(m & both == 1 << name for m in masks):
                written[word] = f'"{word}"{"i" * spelling.is_caseless}'
                names[name] = None
    if written:
        words, taken = listing(written.values()), listing((grammar.names[n] for n in names), "or")
        message = f"{words} can pass for {taken} where the keyword cannot stand"
        hint = f"unless that is meant, add {directive} {' '.join(written.values())}"
        span = grammar.symbols[next(iter(names))].span
        yield Diagnostic("note", "unreserved-keyword", message, span, hint)
