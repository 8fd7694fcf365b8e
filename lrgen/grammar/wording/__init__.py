"""What syntax errors need to know of a grammar. It is plain data, so generated parsers carry it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lrgen.base.caching import once_each
from lrgen.grammar.model import Grammar, SymbolId

LINE_BREAK_NAME = "a line break"


class Wording(NamedTuple):
    shown: Sequence[str]
    """What each terminal is called."""
    closers: Sequence[SymbolId]
    leading: Sequence[SymbolId]
    """The terminals that are listed first, in order: the closers, and then what ends a part."""
    classes: Sequence[tuple[str, str, str, int, int]]
    """In the order of trying them, each a `TokenClass` with its masks in hexadecimal."""
    words: Sequence[tuple[str, SymbolId]]
    """The literals that can be misspelt."""
    unclosed: str
    """What a lexer mode holds, if no quote opens it."""


@once_each
def wording_of(grammar: Grammar) -> Wording:
    from lrgen.grammar.wording.classes import token_classes
    from lrgen.grammar.wording.facts import RuleFacts
    from lrgen.grammar.wording.pairs import pairs_of
    from lrgen.grammar.wording.spellings import is_word, mode_noun

    if grammar.features is not None:  # its rules allow more than its features do
        names = "end of input", *grammar.names[1 : grammar.terminal_count]
        return Wording(names, (), (), (), (), "")
    facts = RuleFacts(grammar)
    closers = sorted({pair.closer for pairs in pairs_of(grammar).by_rule for pair in pairs})
    separators = filter(facts.is_separator, grammar.terminals)
    return Wording(
        facts.shown,
        closers,
        list(dict.fromkeys([*closers, *facts.part_enders(), *separators])),
        [(c.name, f"{c.members:x}", f"{c.after:x}", *c[3:]) for c in token_classes(facts)],
        [(w, t) for t in grammar.terminals for w in grammar.symbols[t].literals if is_word(w)],
        mode_noun(grammar),
    )
