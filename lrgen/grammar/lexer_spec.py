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
    blocks_in_brackets: bool = False
    """Whether a line break inside brackets does count where the parser can take one."""
    ignores_first_line: bool = False
    """Whether the first line counts as not indented, as in Lark."""


@dataclass(frozen=True, slots=True)
class LexRule:
    """Something that a mode matches, and what the lexer then does."""

    terminal: int | None
    """None if the text makes no token: it is skipped, or with `more` kept for the next match."""
    pattern: str = ""
    """If it is empty, the rule matches the literals and patterns of its terminal."""
    name: str = ""
    """The name of skipped text, if it has one."""
    more: bool = False
    pops: int = 0
    """How many modes it takes off the stack. The last mode is only ever replaced."""
    push: int | None = None
    """The mode that it then puts on the stack. To switch is to pop one and push one."""
    keep: int | None = None
    """The match is cut to `match[:keep]` once it has won, and the rest is read again."""
    error: bool = False
    """Whether the text is an error."""
    then: tuple[int, ...] = ()
    """The modes that it puts on the stack after `push`."""


@dataclass(frozen=True, slots=True)
class LexMode:
    """The rules that apply while the lexer is in one mode."""

    name: str
    rules: tuple[LexRule, ...]
    at_end: LexRule | None = None
    """What it does at the end of input. If that changes the mode, the next one has its turn.
    With `more`, it applies only to an empty input, and to text that is kept for a next match."""


@dataclass(frozen=True, slots=True)
class LexerSpec:
    """How a text is cut into tokens, beyond the literals and patterns of the terminals."""

    skips: tuple[str, ...] = ()
    """Patterns of the text between tokens. With `modes`, their rules hold these instead."""
    splits_words: bool = False
    """Whether input is split at white space instead of being matched against the tokens."""
    names_first: bool = False
    """Whether the word `'+'` is the terminal of that name even if another has `'+'` as its text."""
    end_token: int | None = None
    """A terminal that rules may shift at the end of input: `EOF`, or Yacc's token number 0."""
    indentation: Indentation | None = None
    skip_names: tuple[str, ...] = ()
    """The name of each of the `skips`, or "". It is empty if none has a name."""
    modes: tuple[LexMode, ...] = ()
    """The lexer starts in the first. Without any, it matches every terminal and the `skips`."""
    reserved: tuple[str, ...] = ()
    """The literals that are never another token."""
    soft: tuple[str, ...] = ()
    """The literals that are also any token whose pattern matches them."""
    first_match: bool = False
    """Whether a pattern with assertions or lazy repeats matches what `re` would, not the most."""
    ignores_parser: bool = False
    """Whether, as in Flex and ANTLR, context plays no part, and the first rule wins a tie."""
    ordered_patterns: bool = False
    """Whether patterns and literals mean what ANTLR's rules do: see `regex/ordered.py`."""

    @property
    def names_of_skips(self) -> tuple[str, ...]:
        in_modes = (rule.name for mode in self.modes for rule in mode.rules)
        return tuple(dict.fromkeys(filter(None, (*self.skip_names, *in_modes))))
