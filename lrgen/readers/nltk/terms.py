"""NLTK's notation for feature structures: `NP[AGR=(1)[NUM=?n], +WH, OF->(1)]/PP`."""

from __future__ import annotations

import re
import sys

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import Call, run
from lrgen.grammar.features.terms import SLASH, TYPE, Join, Struct, Term, Variable, sequence
from lrgen.readers.bounds import check_nesting
from lrgen.readers.nltk.cfg import BLANKS, QUOTED
from lrgen.readers.nltk.logic import LogicReader

_NAME = r"""[^\s()<>"'\-=\[\],\\]+"""
_HEAD = re.compile(r"(?:\((\d+)\)[^\S\r\n]*)?(\??(?:\w|-(?!>))+)?(\[)?")
_NESTED = re.compile(r"(?:\(\d+\)[^\S\r\n]*)?\??[\w-]*\[")
_FEATURE = re.compile(rf"([+-]?)({_NAME})")
_IS_FEATURE = re.compile(rf"[+-](?!\d){_NAME}|{_NAME}\s*(?:=|->)|\]")
_SIMPLE = re.compile(r"[ \t]*(?:([+-])(\w+)|(\w+)=(?:([^\W\d]\w*)|(\?\w+)|([0-9]{1,9})))[ \t]*,")
"""A feature with a plain value, and its comma. Large grammars are nearly all these."""
_TARGET = re.compile(r"->[^\S\r\n]*\((\d+)\)")
_ATOM = re.compile(r"(\?\w+)|(-?[0-9]{1,100})(?![0-9])|[uU]?([rR]?)(?=['\"])|([^\W\d]\w*)")
_SIGNS = {sign: re.compile(re.escape(sign)) for sign in "=,]({)}+/"}
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|.)")
_ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", "'": "'", '"': '"'}
_CONSTANTS = {"True": True, "False": False, "None": None}


class TermReader:
    def __init__(self, source: Source) -> None:
        self._source, self._text = source, source.text
        self.at = 0
        self.variables: dict[str, Variable] = {}
        """By name. The caller clears them for each production."""
        self.has_logic = False
        self._tags: dict[str, Struct] = {}

    def skip_blanks(self) -> int:
        self.at = (BLANKS.match(self._text, self.at) or _never()).end()
        return self.at

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        match = pattern.match(self._text, self.skip_blanks())
        self.at = match.end() if match else self.at
        return match

    def error(self, message: str, hint: str = "") -> GrammarError:
        span = Span(self._source, self.at, min(self.at + 1, len(self._text)))
        return GrammarError.of("syntax", message, span, hint)

    def category(self) -> Struct:
        self._tags = {}
        return run(self._struct(0))

    def _sign(self, sign: str) -> bool:
        return bool(self.take(_SIGNS[sign]))

    def _struct(self, depth: int) -> Call[Struct]:
        self._check_depth(depth)
        tag, name, bracket = (self.take(_HEAD) or _never()).groups()
        if not (name or bracket):
            is_open = self._text[self.at : self.at + 1] in ("'", '"')
            raise self.error("expected a category", "this quote is never closed" * is_open)
        struct = Struct()
        if tag in self._tags:
            raise self.error(f"({tag}) already names a structure in this category")
        if tag:
            self._tags[tag] = struct
        if not name and not _IS_FEATURE.match(self._text, self.skip_blanks()):
            struct.update(sequence("[", (yield from self._items("]", depth))[0]))
            return struct
        if name:
            struct[TYPE] = self._variable(name) if name[0] == "?" else sys.intern(name)
        while bracket and not (yield from self._features(struct, depth)):
            pass
        if self._sign("/"):
            struct[SLASH] = yield self._struct(depth + 1)
        return struct

    def _features(self, struct: Struct, depth: int) -> Call[bool]:
        """Read some features, and tell whether the bracket closes after them."""
        while (simple := _SIMPLE.match(self._text, self.at)) and (
            name := simple[2] or simple[3]
        ) not in struct:
            sign, _, _, word, variable, digits = simple.groups()
            struct[sys.intern(name)] = (
                sign == "+"
                if sign
                else self._variable(variable)
                if variable
                else (int(digits) if digits else _symbol(word))
            )
            self.at = simple.end()
        if self._sign("]"):
            return True
        if not (feature := self.take(_FEATURE)):
            raise self.error("expected a feature or ']'", "write NUM=sg, +AUX or AGR=?a")
        sign, name = feature.groups()
        if name in struct:
            span = Span(self._source, *feature.span(2))
            raise GrammarError.of("duplicate-feature", f"{name} is given twice", span)
        if sign:
            struct[name] = sign == "+"
        elif self._sign("=") or _TARGET.match(self._text, self.at):
            struct[name] = yield self._value(depth + 1)
        else:
            raise self.error(f"expected '=' after {name}", f"write {name}=value or +{name}")
        if self._sign("]"):
            return True
        if not self._sign(","):
            raise self.error("expected ',' or ']'", "a value with signs in it needs quotes")
        return False

    def _value(self, depth: int) -> Call[Term]:
        self._check_depth(depth)
        if target := self.take(_TARGET):
            if target[1] not in self._tags:
                self.at = target.start(1)
                raise self.error(f"no structure before this in the category is ({target[1]})")
            return self._tags[target[1]]
        if _NESTED.match(self._text, self.at):
            return (yield from self._struct(depth))
        if self._text.startswith("<", self.at):
            logic = LogicReader(self._source, self.at, self._variable)
            value, self.at, self.has_logic = logic.value(), logic.end, True
            return value
        if self._sign("("):
            items, joined = yield from self._items(")", depth)
            return Join("(", items) if joined else sequence("(", items)
        if self._sign("{"):
            return Join("{", (yield from self._items("}", depth))[0])
        if not (atom := self.take(_ATOM)):
            raise self.error("expected a value")
        variable, digits, raw, word = atom.groups()
        if raw is None:
            return (
                self._variable(variable) if variable else int(digits) if digits else _symbol(word)
            )
        if not (quoted := self.take(QUOTED)):
            raise self.error("this quote is never closed")
        return quoted[0][1:-1] if raw else _ESCAPE.sub(_unescaped, quoted[0][1:-1])

    def _items(self, closer: str, depth: int) -> Call[tuple[list[Term], bool]]:
        """The items up to the closing bracket, and whether `+` joins any of them."""
        items: list[Term] = []
        joined = False
        self._sign("/")  # as in the empty set, {/}
        while not self._sign(closer):
            items.append((yield self._value(depth + 1)))
            if self._sign("+"):
                joined = True
            elif not self._sign(",") and not self._text.startswith(closer, self.at):
                raise self.error(f"expected ',' or '{closer}'")
        return items, joined

    def _variable(self, name: str) -> Variable:
        return self.variables.setdefault(name, Variable())

    def _check_depth(self, depth: int) -> None:
        if depth:
            check_nesting(depth, "this value", Span(self._source, self.at, self.at + 1))


def _symbol(word: str) -> Term:
    return _CONSTANTS.get(word, sys.intern(word))


def _unescaped(escape: re.Match[str]) -> str:
    code = escape[1]
    return chr(int(code[1:], 16)) if len(code) > 1 else _ESCAPES.get(code, escape[0])


def _never() -> re.Match[str]:
    raise AssertionError("the pattern matches the empty text")
