"""The syntax tree of a `.g4` file. Names and literals are kept as they are written."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from lrgen.base.diagnostics import Source, Span
from lrgen.readers.builder import Mention

ElementKind: TypeAlias = Literal[
    "rule", "token", "literal", "range", "set", "any", "not", "block", "action", "predicate"
]
Options: TypeAlias = dict[str, Mention]
"""The value of each option, without its quotes. An option without a value has ""."""


@dataclass(eq=False, slots=True)
class Element:
    """One item of an alternative, with its label and its suffix.

    kind       written      text                   parts
    rule       expr         expr
    token      ID, EOF      ID
    literal    'a'          'a', with the quotes
    range      'a'..'z'                            `members`: the two literals
    set        [a-z]        [a-z], with brackets
    any        .
    not        ~(A | 'b')                          `members`: tokens, literals, ranges and sets
    block      (a | b)                             `alternatives`
    action     {code}       code
    predicate  {code}?      code
    """

    kind: ElementKind
    span: Span
    """Without the label and the suffix."""
    text: str = ""
    members: tuple[Element, ...] = ()
    alternatives: tuple[Alternative, ...] = ()
    suffix: str = ""
    """`?`, `*`, `+` or nothing."""
    greedy: bool = True
    label: Mention | None = None


class LexerCommand(NamedTuple):
    """`skip` or `pushMode(INSIDE)`, after a lexer rule's arrow."""

    name: Mention
    argument: Mention | None


@dataclass(eq=False, slots=True)
class Alternative:
    elements: tuple[Element, ...]
    span: Span
    """Without the label and the commands. An empty one has the span of the sign before it."""
    label: Mention | None = None
    options: Options = field(default_factory=dict)
    """Such as `<assoc=right>`."""
    commands: tuple[LexerCommand, ...] = ()


@dataclass(eq=False, slots=True)
class RuleSpec:
    """A parser rule or a lexer rule."""

    name: Mention
    alternatives: tuple[Alternative, ...]
    span: Span
    is_fragment: bool = False
    mode: str = "DEFAULT_MODE"
    options: Options = field(default_factory=dict)
    code: tuple[Span, ...] = ()
    """The blocks of `@init`, `@after`, `catch` and `finally`."""

    def elements(self) -> Iterator[Element]:
        return walk(self.alternatives)


@dataclass(eq=False)
class GrammarFile:
    """One file. Once it is loaded, it also holds what it imports."""

    source: Source
    kind: Literal["lexer", "parser", "combined"]
    name: Mention
    options: Options = field(default_factory=dict)
    imports: list[Mention] = field(default_factory=list)
    tokens: list[Mention] = field(default_factory=list)
    """The names in `tokens {...}`."""
    channels: list[Mention] = field(default_factory=list)
    modes: list[Mention] = field(default_factory=list)
    """Without `DEFAULT_MODE`, unless it is declared."""
    parser_rules: list[RuleSpec] = field(default_factory=list)
    lexer_rules: list[RuleSpec] = field(default_factory=list)
    code: list[Span] = field(default_factory=list)
    """The blocks of `@header`, `@members` and the like."""


class GrammarPair(NamedTuple):
    """The files that hold the parser rules and the lexer rules. They are one if it is combined."""

    parser: GrammarFile
    lexer: GrammarFile


def walk(alternatives: tuple[Alternative, ...]) -> Iterator[Element]:
    """Every element in the order of the text, with those inside blocks and negations."""
    stack = [e for a in reversed(alternatives) for e in reversed(a.elements)]
    while stack:
        yield (element := stack.pop())
        if element.kind == "not":
            stack += reversed(element.members)
        elif element.alternatives:
            stack += (e for a in reversed(element.alternatives) for e in reversed(a.elements))
