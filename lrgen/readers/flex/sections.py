"""A Flex file cut into its declarations, rules and code. A file of overrides has the same form."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from lrgen.base.diagnostics import Diagnostic, Source, Span, did_you_mean, text_at
from lrgen.base.errors import GrammarError
from lrgen.readers.flex.code import CODE_PIECE
from lrgen.readers.flex.patterns import NAME, PIECE, flags_after

INITIAL, END_OF_FILE = "INITIAL", "<<EOF>>"
_CASELESS = re.compile(r"(no)?(?:(case-insensitive|caseless)|case-sensitive|caseful)")
_IGNORED = re.compile(r"%(?:array|pointer|[a-zA-Z][ \t]*[0-9]+)\b")
_WORD = re.compile(r"""/\*.*?\*/|//.*|((?:"[^"]*"|\S)+)""")


class WrittenRule(NamedTuple):
    conditions: frozenset[str]
    """Empty if it names none. `*` stands for all."""
    pattern: Span
    action: str

    @property
    def text(self) -> str:
        return text_at(self.pattern)


@dataclass
class FlexFile:
    definitions: dict[str, Span] = field(default_factory=dict)
    conditions: dict[str, bool] = field(default_factory=lambda: {INITIAL: False})
    """Whether each is exclusive."""
    is_caseless: bool = False
    has_default_rule: bool = True
    code: list[str] = field(default_factory=list)
    """All that is not an action."""
    rules: list[WrittenRule] = field(default_factory=list)
    overrides: list[WrittenRule] = field(default_factory=list)
    keywords: list[tuple[bool, list[Span]]] = field(default_factory=list)
    """For each `%keywords`, whether it is caseless, and its words."""
    errors: list[Diagnostic] = field(default_factory=list)


def read_sections(lexer: Source, overrides: Source | None) -> FlexFile:
    file = FlexFile()
    _SectionReader(lexer, file, False).read(file.rules)
    if overrides:
        _SectionReader(overrides, file, True).read(file.overrides)
    return file


class _SectionReader:
    def __init__(self, source: Source, file: FlexFile, is_side_file: bool) -> None:
        self.source, self.file, self.is_side_file = source, file, is_side_file
        self.text, self.at = re.sub(r"\r(?!\n)", "\n", source.text), 0  # offsets stay the same

    def take(self, pattern: str) -> re.Match[str] | None:
        if found := re.compile(pattern).match(self.text, self.at):
            self.at = found.end()
        return found

    def line(self) -> Span:
        """The rest of the line, without the blanks at its end."""
        start, end = self.at, self.text.find("\n", self.at)
        self.at = len(self.text) if end < 0 else end + 1
        return Span(self.source, start, start + len(self.text[start : self.at].rstrip()))

    def error(self, message: str, span: Span, hint: str = "", code: str = "syntax") -> None:
        self.file.errors.append(Diagnostic("error", code, message, span, hint))

    def fatal(self, message: str, start: int, size: int, hint: str = "") -> GrammarError:
        self.error(message, Span(self.source, start, start + size), hint)
        return GrammarError(*self.file.errors)

    def until(self, opening: re.Match[str], closing: str) -> str:
        end = re.compile(closing).search(self.text, self.at)
        if end is None:
            sign = opening[0].strip()
            raise self.fatal(f"this {sign} is never closed", self.at - len(sign), len(sign))
        self.at = end.end()
        return self.text[opening.end() : end.start()]

    def read(self, rules: list[WrittenRule]) -> None:
        if not re.search(r"(?m)^%%", self.text):
            if not self.is_side_file:
                hint = "a Flex file has its definitions, a line with %%, and then its rules"
                raise self.fatal("this lexer has no %%", 0, 0, hint)
            if not re.search(r"(?m)^%keywords", self.text):
                self.rules(rules)
                return
        while self.at < len(self.text) and not self.take(r"%%.*\n?"):
            if not self.code(indented=True):
                self.declaration()
        while not self.is_side_file and self.code(indented=True):
            pass
        self.rules(rules)
        self.file.code.append(self.text[self.at :])

    def code(self, indented: bool) -> bool:
        """Pass over a comment, a blank line, or code that is no action."""
        if opening := self.take(r"[ \t]*/\*"):
            self.until(opening, r"\*/")
        elif opening := self.take(r"[ \t]*%\{"):
            self.file.code.append(self.until(opening, r"(?m)^[ \t]*%\}.*|%\}[ \t\r]*$"))
        elif self.take(r"%top[ \t]*(?=\{)"):
            self.file.code.append(self.action())
        elif found := self.take(r"[ \t](?:\\\r?\n|.)*\n?" if indented else r"[ \t]+//.*"):
            self.file.code.append(found[0])
        else:
            return bool(self.take(r"[ \t\r\f]*\n|[ \t\r\f]+\Z|#line .*"))
        return True

    def declaration(self) -> None:
        file, start = self.file, self.at
        if found := self.take(rf"({NAME})(?![^\s[(\"\\{{])[ \t]*"):
            body, place = self.line(), Span(self.source, *found.span(1))
            if body.start == body.end:
                self.error(f"the definition of {found[1]} is empty", place)
            elif found[1] in file.definitions and not self.is_side_file:
                self.error(f"{found[1]} is defined twice", place, code="duplicate-symbol")
            else:
                file.definitions[found[1]] = body
            return
        line = self.line()
        found_words = (w for w in _WORD.finditer(self.text, start, line.end) if w[1])
        words = [(w[1], Span(self.source, *w.span())) for w in found_words]
        (directive, place), *rest = words or [("", line)]
        if directive == "%option":
            for word, _ in rest:
                if case := _CASELESS.fullmatch(word):
                    file.is_caseless = bool(case[1]) != bool(case[2])
                elif word in ("default", "nodefault"):
                    file.has_default_rule = word == "default"
        elif self.is_side_file and directive in ("%keywords", "%keywords-caseless"):
            if len(rest) < 2:
                self.error(f"{directive} needs a token and then words", line)
            else:
                file.keywords.append((directive != "%keywords", [span for _, span in rest]))
        elif re.fullmatch("%[sSxX][a-zA-Z]*", directive):
            for word, span in rest:
                if not re.fullmatch(NAME, word):
                    self.error(f"'{word[:40]}' cannot be the name of a start condition", span)
                file.conditions.setdefault(word, directive[1] in "xX")
        elif not _IGNORED.match(self.text, start):
            hint = "expected a definition, %option, %s, %x or %%; code goes between %{ and %}"
            self.error(f"unexpected '{directive[:40]}'", place, hint)

    def rules(self, rules: list[WrittenRule]) -> None:
        scopes: list[tuple[frozenset[str], int]] = []
        sharing: list[WrittenRule] = []
        while self.at < len(self.text) and not self.take(r"%%.*"):
            if self.code(indented=False):
                continue
            self.take(r"[ \t]*")
            if scopes and self.take(r"\}"):
                scopes.pop()
                continue
            start, conditions = self.at, self.conditions()
            conditions |= scopes[-1][0] if scopes else frozenset()
            if start < self.at and self.take(rf"\s*\{{(?!{NAME}\}})"):
                scopes.append((conditions, self.at - 1))
                continue
            self.take(r"\s*")
            sharing.append(WrittenRule(conditions, self.pattern(), ""))
            if not self.take(r"[ \t]*\|[ \t\r]*(?:$|\n|(?=/\*)|//.*)"):
                action = self.action()
                rules += (rule._replace(action=action) for rule in sharing)
                sharing = []
        if scopes:
            raise self.fatal("this scope of start conditions is never closed", scopes[-1][1], 1)
        if sharing:
            self.error("the action | needs a rule after it", sharing[-1].pattern)

    def conditions(self) -> frozenset[str]:
        if self.text.startswith(END_OF_FILE, self.at) or not self.text.startswith("<", self.at):
            return frozenset()
        found = self.take(rf"<\s*(?:\*|{NAME}(?:\s*,\s*{NAME})*+)\s*>")
        if found is None:
            hint = 'they are written <A,B>, and the character is written "<"'
            self.error(
                "a bad list of start conditions", Span(self.source, self.at, self.at + 1), hint
            )
            return frozenset()
        names = list(re.compile(rf"{NAME}|\*").finditer(self.text, *found.span()))
        for name in names:
            if name[0] not in (*self.file.conditions, "*"):
                hint = did_you_mean(name[0], self.file.conditions) or "declare it with %s or %x"
                message = f"no start condition is called '{name[0]}'"
                self.error(message, Span(self.source, *name.span()), hint, "undefined-symbol")
        return frozenset(name[0] for name in names)

    def pattern(self) -> Span:
        """It ends at a blank, except inside `(?x:...)`."""
        start, flags = self.at, [""]
        for piece in PIECE.finditer(self.text, start):
            if piece[0] in " \t\r\n" and "x" not in flags[-1]:
                break
            if piece[0][0] == "(" and piece[0][-1] != ")":
                flags.append(flags_after(piece[0], flags[-1]))
            elif piece[0] == ")" and len(flags) > 1:
                flags.pop()
            self.at = piece.end()
        return Span(self.source, start, self.at)

    def action(self) -> str:
        """It ends with the first line on which its braces are closed."""
        if opening := self.take(r"[ \t]*%\{"):
            return self.until(opening, r"%\}.*")
        start, openers = self.at, []
        for piece in CODE_PIECE.finditer(self.text, start):
            self.at, sign = piece.end(), piece[0]
            if sign == "{":
                openers.append(piece.start())
            elif sign == "}" and openers:
                openers.pop()
            elif sign.startswith("/*") and not sign[2:].endswith("*/"):
                raise self.fatal("this /* is never closed", piece.start(), 2)
            elif sign == "\n" and (not openers or self.text.startswith("%%", self.at)):
                break
        if openers:
            hint = "end it with }, and check the comments and quotes in it"
            raise self.fatal("this { is never closed", openers[0], 1, hint)
        return self.text[start : self.at]
