"""How a grammar's input becomes tokens. A reader fills this in, and `lrgen.lexing` follows it.

The literals and patterns of each terminal are on its `Symbol`. Terminals are given by number.
"""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Indentation:
    """The terminals that make a language sensitive to indentation."""

    newline: int
    indent: int
    dedent: int
    openers: tuple[int, ...] = ()
    """The brackets inside which line breaks do not count."""
    closers: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class LexerSpec:
    skips: tuple[str, ...] = ()
    """Patterns of the text between tokens."""
    splits_words: bool = False
    """Whether input is split at white space instead of being matched against the tokens."""
    names_first: bool = False
    """Whether the word `'+'` is the terminal of that name even if another has `'+'` as its text."""
    end_token: int | None = None
    """A terminal that rules may shift at the end of input, as Yacc's token number 0."""
    indentation: Indentation | None = None
