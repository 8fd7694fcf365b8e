"""A Lark grammar's terminals: the named ones, those written in rules, and what is ignored."""

from __future__ import annotations

import json
import re
from collections.abc import Collection, Sequence

from lrgen.base.diagnostics import Span
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import run
from lrgen.grammar.model import Symbol
from lrgen.grammar.regex.dialect import portable
from lrgen.grammar.regex.first_match import as_re_matches
from lrgen.grammar.regex.patterns import compile_pattern
from lrgen.readers.bounds import check_pattern
from lrgen.readers.builder import Builder
from lrgen.readers.lark.definitions import Definitions
from lrgen.readers.lark.ordering import TerminalSpec, in_lark_order
from lrgen.readers.lark.patterns import Pattern, PatternCompiler, widths
from lrgen.readers.lark.syntax import SyntaxNode

_MARKS = dict(
    zip(
        (*"!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~ \t\n", "\r\n"),
        """BANG DBLQUOTE HASH DOLLAR PERCENT AMPERSAND QUOTE LPAR RPAR STAR PLUS COMMA MINUS DOT
        SLASH COLON SEMICOLON LESSTHAN EQUAL MORETHAN QMARK AT LSQB BACKSLASH RSQB CIRCUMFLEX
        UNDERSCORE BACKQUOTE LBRACE VBAR RBRACE TILDE SPACE TAB NEWLINE CRLF""".split(),  # noqa: SIM905
        strict=True,
    )
)


class Terminals:
    """Terminals have the names that Lark gives them."""

    def __init__(self, definitions: Definitions, ignores: Sequence[SyntaxNode]) -> None:
        self._definitions, self._compiler = definitions, PatternCompiler(definitions)
        self.patterns: dict[str, Pattern | None] = {}
        self._spans: dict[str, Span] = {}
        self._names: dict[Pattern, str] = {}
        self._numbered = 0
        for name, definition in definitions.items():
            if definition.is_terminal:
                span = definition.span
                pattern = run(self._compiler.named(name, span)) if definition.body else None
                self._add(name, pattern, span, shared=not definition.indirect)
        self._ignored = [self._ignore(number, node) for number, node in enumerate(ignores)]

    def name_of(self, literal: SyntaxNode) -> str:
        """The terminal that a string, a regular expression or a range in a rule stands for."""
        pattern = run(self._compiler.of(literal))
        if pattern not in self._names:
            text = pattern.text if pattern.is_literal else ""
            name = _MARKS.get(text) or (text.upper() if text.isidentifier() else "")
            if not name or name in self.patterns or name in self._definitions:
                name = f"__ANON_{self._numbered}"
                self._numbered += 1
            self._add(name, pattern, literal.span)
        return self._names[pattern]

    def spelling(self, name: str) -> str:
        """A string without a name, as messages should show it; any other terminal's name."""
        pattern = self.patterns[name]
        if name in self._definitions or not (pattern and pattern.is_literal):
            return name
        return json.dumps(pattern.text, ensure_ascii=False) + pattern.flags

    def declare(self, builder: Builder, used: dict[str, str]) -> None:
        """Give the builder the ignored text and the used terminals, each under its final name."""
        entries = [self._entry(name) for name in used if self.patterns[name]]
        skips = [self._entry(name)._replace(ignored=True) for name in dict.fromkeys(self._ignored)]
        entries = in_lark_order([*entries, *skips])
        tokens = {entry.name: entry for entry in entries if not entry.ignored}
        skips = [entry for entry in entries if entry.ignored]
        builder.skips += [skip.regex for skip in skips]
        builder.skip_names += [skip.name * (skip.name in self._definitions) for skip in skips]
        for name in filter(used.__contains__, self.patterns):
            entry, span = tokens.get(name), self._spans[name]
            if name in self._ignored:
                message = f"{name} is ignored, but a rule uses it"
                builder.warn("ignored-token", message, span, "it is a token wherever one fits")
            literals = (entry.pattern.text,) if entry and entry.pattern.is_literal else ()
            builder.terminals[used[name]] = Symbol(
                used[name],
                literals,
                (entry.regex,) if entry and not literals else (),
                anonymous=used[name] != name,
                span=span,
                caseless=literals if entry and entry.pattern.flags else (),
                priority=entry.priority if entry else 0,
            )

    def _add(self, name: str, pattern: Pattern | None, span: Span, shared: bool = True) -> None:
        self.patterns[name], self._spans[name] = pattern, span
        if pattern and shared:
            self._names[pattern] = name

    def _ignore(self, number: int, node: SyntaxNode) -> str:
        pattern = run(self._compiler.of(node))
        match node.parts:
            case (SyntaxNode(parts=(SyntaxNode(kind="terminal", text=name),)),):
                return name
        self._add(name := f"__IGNORE_{number}", pattern, node.span)
        return name

    def _entry(self, name: str) -> TerminalSpec:
        pattern, span = self.patterns[name], self._spans[name]
        assert pattern is not None
        least, most = widths(pattern, span)
        if not least:
            hint = "make it match at least one character, and make its uses optional"
            raise GrammarError.of("bad-pattern", f"{name} can match empty text", span, hint)
        regex = pattern.regex if pattern.is_literal else as_re_matches(pattern.regex, span)
        check_pattern(regex, span, "this terminal's pattern")  # as a saved table will hold it
        priority = self._definitions[name].priority if name in self._definitions else 0
        return TerminalSpec(name, pattern, regex, priority, most, span=span)


def indentation_of(
    terminals: Terminals, used: Collection[str]
) -> tuple[list[str], list[str], list[str]] | None:
    """The terminals that Lark's `Indenter` works with, if the grammar is written for it.

    Their names are in the user's Python. So the marks are the declared terminals that are named
    like an indent and a dedent, and the newline is the one that can take a line's indentation.
    """
    declared = [name for name in used if terminals.patterns[name] is None]
    marks = [
        min((name for name in declared if re.search(word, name)), key=len, default="")
        for word in ("(?<!UN)(?<!DE)INDENT", "DEDENT|DEINDENT|UNINDENT|OUTDENT")
    ]
    if not all(marks):
        return None
    usual = [name for name in ("_NEWLINE", "_NL", "NEWLINE", "NL") if name in used]
    fitting = [name for name in (*usual, *used) if _takes_indentation(terminals.patterns[name])]
    newline = next(iter([name for name in usual if name[0] == "_"] + fitting + usual), None)
    if newline is None:
        return None
    openers, closers = (
        [name for name in used if name in names or terminals.patterns[name] in patterns]
        for names, patterns in (
            (("LPAR", "LSQB", "LBRACE"), [Pattern(mark, True) for mark in "([{"]),
            (("RPAR", "RSQB", "RBRACE"), [Pattern(mark, True) for mark in ")]}"]),
        )
    )
    return [newline, *marks], openers, closers


def _takes_indentation(pattern: Pattern | None) -> bool:
    if pattern is None:
        return False
    matches = compile_pattern(portable(pattern.regex)).fullmatch
    return bool(matches("\n") and (matches("\n    ") or matches("\n\t")) and not matches("\na"))
