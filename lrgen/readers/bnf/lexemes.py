"""The lines of a `.bnf` file, cut at blanks, bars and quotes.

The kinds of lexeme are `number` (a rule's), `lhs`, `:` (any arrow), `|`, `literal`, `run` and the
directives. A run is text without blanks, which `splitting.py` cuts into symbols.
Its `text` has one spelling for primes and accents, and its `value` is as long as the file has it.
"""

from __future__ import annotations

import re

from lrgen.readers.bnf.signs import (
    ARROW,
    CUSTOMARY_WORDS,
    JOINER,
    WEAK_ARROWS,
    is_angle_name,
    name_of,
    plain_text,
)
from lrgen.readers.builder import Builder
from lrgen.readers.lexemes import Lexeme

_ANGLE = r"<[^<>|\r\n]{1,200}>"
_NUMBER = r"(?:(?:\(|\[|[rRpP](?=\d+[.):]))?(?P<number>[0-9]{1,6})[.):\]]?|[•▪◦])"
HEAD = re.compile(
    rf"(?:{_NUMBER}\s*)?(?P<lhs>{_ANGLE}|[^\W\d][^\s|]{{0,200}}?)\s*(?P<arrow>{ARROW})"
)
_MORE = re.compile(rf"(?:{_NUMBER}\s*)?(?P<sign>\||{ARROW})")
_LINE = re.compile(r"[^\r\n]+")
_BLANKS = re.compile(r"\s*")
_BLOCK_COMMENT = re.compile(r"(?:#|//)\s[^\r\n]*|(?<![^\s|])(/\*.*?(?:(\*/)|\Z))", re.DOTALL)
_LINE_COMMENT = re.compile(r"#|//|%(?![a-z])|```")
_TRAILER = re.compile(r"(?:#+|//+)(?=\s*[^\s|])|\(\d+(?:\.\d+)+\)\s*\Z")
_DIRECTIVE = re.compile(r"%[a-z][\w-]*")
_LEXEME = re.compile(
    rf"""(?P<literal>(?:"\\"|'\\')(?![^\s|])
                    |"(?!\s+\S)(?:[^"\\]|\\.)*"|'(?!\s+[^\s'])(?:[^'\\]|\\.)*'
                    |"\s+"|"\\"|'\\'|\\\|)
      | (?P<mark>%prec\b)
      | (?P<or>\|\|(?!\|))
      | (?P<bar>\|)
      | (?P<angle>{_ANGLE})""",
    re.VERBOSE,
)
_RUN = re.compile(
    rf"""["']?(?:\w[\w'″‴{JOINER}]*(?:(?<=[A-Z])"(?!\S))?|(?!\\\|)[^\s|"'<])*""", re.VERBOSE
)
_LESS = re.compile(r"<(?:<(?!\w[^<>|]{0,200}>))?[-=>]*")
_ESCAPE = re.compile(r"""\\(['"\\nt])""")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\ud800-\udfff]")
_EXAMPLE = "write it as: E -> E + T | T"


def scan(builder: Builder) -> list[Lexeme]:
    return _LineScanner(builder).lexemes


class _LineScanner:
    def __init__(self, builder: Builder) -> None:
        self.builder, self.lexemes = builder, list[Lexeme]()
        self.text = _BLOCK_COMMENT.sub(self._blanked, plain_text(builder.source.text))
        lines = [
            (line.start(), self._after_blanks(*line.span()), line.start() + len(line[0].rstrip()))
            for line in _LINE.finditer(self.text)
        ]
        heads = [head for _, at, end in lines if (head := HEAD.match(self.text, at, end))]
        self.names = {name_of(head["lhs"]) for head in heads}
        self.arrow = heads[0]["arrow"] if heads else "->"
        self.is_numbered = any(head["number"] for head in heads)
        self.margin: int | None = None
        """The indentation of the open production, if there is one."""
        for start, at, end in lines:
            if at < end and not _LINE_COMMENT.match(self.text, at):
                self._line(at - start, at, end)
        self._add("end", len(self.text), len(self.text))

    def _blanked(self, found: re.Match[str]) -> str:
        if found[1] and not found[2]:
            span = self.builder.span(found.start(), found.start() + 2)
            self.builder.error("syntax", "this comment is never closed", span, "end it with */")
        return re.sub(r"[^\r\n]", " ", found[0]) if found[1] else found[0]

    def _after_blanks(self, at: int, end: int) -> int:
        blanks = _BLANKS.match(self.text, at, end)
        return blanks.end() if blanks else at

    def _add(self, kind: str, start: int, end: int, value: str = "") -> int:
        text = self.text[start:end]
        if kind == "lhs" or (kind == "run" and text[0] != '"'):
            text, value = name_of(text), text
        self.lexemes.append(Lexeme(kind, text, self.builder.source, start, end, value))
        return end

    def _error(self, message: str, start: int, end: int, hint: str) -> None:
        self.builder.error("syntax", message, self.builder.span(start, end), hint)

    def _line(self, indent: int, at: int, end: int) -> None:
        head, more = HEAD.match(self.text, at, end), _MORE.match(self.text, at, end)
        if control := _CONTROL.search(self.text, at, end):
            self._error(f"unexpected {control[0]!r}", *control.span(), "remove it")
        elif directive := _DIRECTIVE.match(self.text, at, end):
            self.margin = None
            self._symbols(self._add(directive[0], *directive.span()), end)
        elif head and (head["arrow"] == self.arrow or head["arrow"] not in WEAK_ARROWS):
            self.margin = indent
            self._symbols(self._head(head), end)
        elif self.margin is None:
            self._refuse(at, end)
        elif (
            more and more["sign"] in ("|", self.arrow) and (self.is_numbered or not more["number"])
        ):
            self._symbols(self._add("|", *more.span("sign")), end)
        elif indent > self.margin or self.lexemes[-1].kind in (":", "|"):
            self._symbols(at, end)
        else:
            self._refuse(at, end)

    def _refuse(self, at: int, end: int) -> None:
        line, hint = self.text[at:end], _EXAMPLE
        if line.startswith("|"):
            hint = "a line that begins with | continues the production above it"
        elif re.match(r"\S+\s*[:=](?![:=])", line):
            hint += "; for rules such as 'a : b ;', use the suffix .lrg"
        elif re.search(ARROW, line):
            hint = "a left side is one name; if it has blanks, write <two words>"
        elif self.margin is not None:
            hint = "to continue the production above, indent this line or begin it with |"
        self._error("a production begins with a name and an arrow", at, end, hint)

    def _head(self, head: re.Match[str]) -> int:
        if head["number"]:
            self._add("number", *head.span("number"))
        self._add("lhs", *head.span("lhs"))
        return self._add(":", *head.span("arrow"))

    def _symbols(self, at: int, end: int) -> None:
        while (start := self._after_blanks(at, end)) < end:
            is_far = start - at > 1 or self.text[at:start] == "\t"
            if start > at and self._is_comment(start, end, is_far):
                return
            if start > at and (head := self._next_column(start, end, is_far)):
                at = self._head(head)
            else:
                at = self._lexeme(start, end)

    def _is_comment(self, at: int, end: int, is_far: bool) -> bool:
        """`#` and `//` are terminals too, as in `S -> A # B`."""
        if not (sign := _TRAILER.match(self.text, at, end)) or is_far or sign[0][0] == "(":
            return bool(sign)
        rest = self.text[sign.end() : min(end, at + 200)].partition("%prec")[0]
        words = set(re.findall(rf"{_ANGLE}|\w[\w']*", rest))
        if not any(len(word) > 2 for word in words - self.names - CUSTOMARY_WORDS):
            return False
        if "|" in rest or words & self.names:
            message = f"'{sign[0]}' is read as the start of a comment"
            hint = "put two blanks before a comment, and a terminal in quotes"
            self.builder.warn("guessed-symbols", message, self.builder.span(*sign.span()), hint)
        return True

    def _next_column(self, at: int, end: int, is_far: bool) -> re.Match[str] | None:
        """Another production on the line, after a wide gap, a comma or a semicolon."""
        last = self.lexemes[-1]
        is_listed = last.kind == "run" and last.text[-1] in ",;"
        if self.margin is None or last.kind in (":", "|") or not (is_far or is_listed):
            return None
        if not (head := HEAD.match(self.text, at, end)) or head["arrow"] != self.arrow:
            return None
        if is_listed and not is_far:
            self.lexemes.pop()
            if last.text[:-1]:
                self._add("run", last.start, last.end - 1)
        return head

    def _lexeme(self, at: int, end: int) -> int:
        found = _LEXEME.match(self.text, at, end)
        if found and found["literal"]:
            written = self.builder.source.text[at + 1 : found.end() - 1]
            value = _ESCAPE.sub(lambda e: {"n": "\n", "t": "\t"}.get(e[1], e[1]), written)
            return self._add("literal", *found.span(), "|" if found[0] == "\\|" else value)
        if found and (not found["angle"] or self._is_name(found[0])):
            kind = "%prec" if found["mark"] else "|" if found["bar"] else "run"
            return self._add(kind, *found.span())
        run = _LESS.match(self.text, at, end) or _RUN.match(self.text, at, end)
        assert run is not None
        if run[0][0] in "'\"" and run[0][1:2].isalnum():
            self._error("this quote is never closed", at, at + 1, f"close it with {run[0][0]}")
        elif run[0] in ("'", '"'):
            message, hint = "this quote is read as a terminal", "put it in quotes of the other kind"
            self.builder.warn("guessed-symbols", message, self.builder.span(*run.span()), hint)
        elif self.margin is not None and self.arrow in run[0]:
            hint = "give each production a line of its own, and put a terminal arrow in quotes"
            self._error("this production has a second arrow", *run.span(), hint)
        return self._add("run", *run.span())

    def _is_name(self, angle: str) -> bool:
        """`<S>` is three symbols where `S` is a nonterminal, and so is `< x >`."""
        inside = angle[1:-1]
        if name_of(angle) in self.names:
            return True
        is_worded = re.fullmatch(r"\w(?:[\w '/-]*[\w'])?", inside) and is_angle_name(angle)
        return bool(is_worded) and (inside not in self.names or len(inside) > 2)
