"""A grammar's rules as the text of an NLTK `.cfg` or `.pcfg` file."""

from __future__ import annotations

import json
import re
from decimal import Decimal

from lrgen.base.errors import UsageError, check_choice
from lrgen.grammar.model import Grammar, Symbol
from lrgen.readers.nltk.cfg import NAME


def grammar_text(grammar: Grammar, syntax: str | None) -> str:
    """A rule a line, in the grammar's order, so that the rules keep their numbers."""
    if grammar.features is not None:
        raise UsageError.of("features-ignored", "to_text would leave out this grammar's features")
    if syntax is None:
        syntax = "pcfg" if grammar.log_weights else "nltk"
    check_choice("syntax to write", syntax, ("nltk", "pcfg"))
    names = written_names(grammar)
    lines = [f"%start {names[grammar.start]}"]
    for rule in grammar.rules[1:]:
        words = [names[rule.lhs], "->", *(names[symbol] for symbol in rule.rhs)]
        if syntax == "pcfg":  # NLTK reads no exponents
            words.append(f"[{Decimal(repr(1.0 if rule.weight is None else rule.weight)):f}]")
        lines.append(" ".join(words))
    used = {symbol for rule in grammar.rules[1:] for symbol in (rule.lhs, *rule.rhs)}
    for symbol in sorted(used):  # NLTK takes these for comments
        if display := grammar.symbols[symbol].display:
            lines.append(f"#%display {json.dumps(display, ensure_ascii=False)} {names[symbol]}")
    return "\n".join(lines) + "\n"


def written_names(grammar: Grammar) -> dict[int, str]:
    """A different spelling for each symbol. Names that the format allows stay as they are."""
    names = {s: grammar.names[s] for s in grammar.nonterminals if NAME.fullmatch(grammar.names[s])}
    taken = set(names.values())
    for symbol in (*grammar.terminals[1:], *grammar.nonterminals):
        if symbol not in names:
            is_terminal = grammar.is_terminal(symbol)
            name = (_word if is_terminal else _stem)(grammar.symbols[symbol])
            spell = _quoted if is_terminal else str
            names[symbol], copies = spell(name), 1
            while names[symbol] in taken:
                copies += 1
                names[symbol] = spell(f"{name}_{copies}")
            taken.add(names[symbol])
    return names


def _stem(symbol: Symbol) -> str:
    return "_".join(re.findall(r"\w+", symbol.name)) + "_"


def _word(symbol: Symbol) -> str:
    """The format has no token definitions, so a named token is the word that is its name."""
    word = symbol.literals[0] if symbol.anonymous and symbol.literals else symbol.name
    if "\n" in word or "\r" in word:
        message = f"NLTK's format cannot hold the line break in the terminal {symbol.name}"
        raise UsageError.of("bad-argument", message, hint="give the token a name")
    return word


def _quoted(word: str) -> str:
    """NLTK knows no escapes, so they are written only where our reader needs them."""
    quote = '"' if "'" in word and '"' not in word else "'"
    word = re.sub(r"""\\(?=['"\\]|\Z)""", r"\\\\", word)
    return quote + word.replace(quote, "\\" + quote) + quote
