"""What stands in for a missing token: by default, the shortest text that is such a token."""

from __future__ import annotations

from dataclasses import replace
from string import ascii_letters, digits, punctuation
from typing import Any
from weakref import WeakKeyDictionary

from lrgen.grammar.model import SymbolId
from lrgen.grammar.regex.dfa import class_of, moves_from
from lrgen.lexing.lexer import Lexer
from lrgen.lexing.lexicon import UNSURE, Lexicon
from lrgen.parsing.actions.lookup import SemanticAction, token_value
from lrgen.trees.tokens import Token

ON_MISSING = "on_missing"
_PLAINEST_FIRST = f"0x{digits}{ascii_letters}{punctuation} \n"
_SAMPLES: WeakKeyDictionary[Lexer, dict[SymbolId, str]] = WeakKeyDictionary()


def stand_in(
    token: Token, sample: str, action: SemanticAction | None, on_missing: SemanticAction | None
) -> Any:
    """The value that `on_missing` gives, or else that of a token with the sample as its text."""
    if on_missing and (value := on_missing(token)) is not NotImplemented:
        return value
    return token_value(action, replace(token, text=sample))


def sample_of(lexer: Lexer, terminal: SymbolId) -> str:
    """Its first spelling, or a text such as `0`, `x` or `""`. Empty if it matches no text."""
    symbol, known = lexer.grammar.symbols[terminal], _SAMPLES.setdefault(lexer, {})
    if symbol.literals or not symbol.patterns:
        return next(iter(symbol.literals), "")
    if terminal not in known:
        known[terminal] = _shortest_match(lexer.lexicon("\u00e9"), terminal)
    return known[terminal]


def _shortest_match(lexicon: Lexicon, terminal: SymbolId) -> str:
    """The search is breadth-first. A text that is another token too comes last."""
    dfa, characters = lexicon.dfa, dict[int, str]()
    for code in (*map(ord, _PLAINEST_FIRST), *dfa.bounds):
        characters.setdefault(class_of(dfa, code), chr(code))
    texts, shared = dict.fromkeys(dfa.starts, ""), ""
    queue = list(texts)
    for state in queue:  # which grows meanwhile
        text = texts[state]
        regular = (number for number in dfa.accepts[state] if number not in lexicon.irregular)
        if text and any(lexicon.matchers[number].terminal == terminal for number in regular):
            if lexicon.verdicts[state] in (terminal, UNSURE):
                return text
            shared = shared or text
        for target, char in moves_from(dfa, state, characters):
            if dfa.live[target] >> terminal & 1 and target not in texts:
                texts[target] = text + char
                queue.append(target)
    return shared
