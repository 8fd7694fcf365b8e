r"""NLTK's notation for logic, between angle brackets: `<\P.all x.(dog(x) -> P(x))>`.

It is read by precedence climbing. As in NLTK, a lambda and a negation bind more tightly than
anything else, and a quantifier's scope takes in `=` but no connective.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import GrammarError, LimitError
from lrgen.base.recursion import Call, run
from lrgen.grammar.features.logic import (
    APPLY,
    BINDERS,
    EQUALS,
    NOT,
    QUANTIFIERS,
    Expression,
    Filled,
    Part,
)
from lrgen.grammar.features.terms import Term, Variable, blamed, formula
from lrgen.readers.bounds import check_nesting
from lrgen.readers.nltk.cfg import BLANKS

_TOKEN = re.compile(
    BLANKS.pattern + r"(<[-=]>|[-=]>|[!=]=|[-\\.(),!&^|=>]|(?:[^-\s\\.(),!&^|=<>]|<(?![-=]>))+|)"
)
_SPELLINGS = {
    "exists": "exists exist some",
    "all": "all forall",
    NOT: "- ! not",
    "&": "& ^ and",
    "|": "| or",
    "->": "-> => implies",
    "<->": "<-> <=> iff",
    EQUALS: "= ==",
}
_KINDS = {sign: sign for sign in ("iota", "!=", *"\\.(),>", "")} | {
    spelling: kind for kind, spellings in _SPELLINGS.items() for spelling in spellings.split()
}
_NAME = "name"
_INFIX = {APPLY: 1, EQUALS: 2, "!=": 2, "&": 3, "|": 4, "->": 5, "<->": 6}
"""How loosely each binds. An operand takes in the operators that are below some level."""
_OPERAND, _ARGUMENT, _SCOPE, _WHOLE = 1, 2, 3, 7

_VARIABLE = re.compile(r"[A-Za-z]\d*")
_INDIVIDUAL = re.compile(r"[a-z]\d*")
_APP = re.compile(r"<app\((\?[a-z]+)\s*,\s*(\?[a-z]+)\)>")
"""An older way to write `<?f(?a)>`."""
_DRS = re.compile(r"\(\s*\[[^\[\]]*\]\s*,\s*\[")
_LINEAR = re.compile(r"(?<=[\s)])-o(?=[\s(])")
_ONLY_DEFAULT = "lrgen reads only the expressions of NLTK's default logic parser"


class LogicReader:
    """Reads the value that opens at `start`. `variable` gives a production's variable by name."""

    def __init__(self, source: Source, start: int, variable: Callable[[str], Variable]) -> None:
        self._source, self._start, self._variable = source, start, variable
        self._tokens = [_token_at(source.text, start + 1)]
        while self._tokens[-1][1] not in (">", ""):
            self._tokens.append(_token_at(source.text, self._tokens[-1].end()))
        self.end = self._tokens[-1].end()
        self._next = 0
        self._parts: list[Part] = []
        self._names: list[str] = []
        self._holes: dict[str, int] = {}
        self._depths: defaultdict[str, list[int]] = defaultdict(list)
        """For each name, the depths of the binders in scope that have it."""
        self._depth = 0

    def value(self) -> Term:
        """The expression in normal form."""
        text, span = self._source.text, Span(self._source, self._start, self.end)
        if not self._tokens[-1][1]:
            opener = Span(self._source, self._start, self._start + 1)
            raise GrammarError.of("syntax", "this '<' is never closed", opener, "end it with '>'")
        if _DRS.search(text, self._start, self.end):
            message = "this is a discourse representation structure, in NLTK's notation for DRT"
            raise GrammarError.of("unsupported", message, span, _ONLY_DEFAULT)
        if application := _APP.match(text, self._start):
            self._insert(0, APPLY)
            self._add_name(application[1])
            self._add_name(application[2])
        else:
            run(self._expression(_WHOLE, 0))
            self._expect(">")
        expression = Expression(tuple(self._parts), tuple(self._names))
        try:
            return formula(Filled(expression, list(map(self._variable, self._holes))))
        except LimitError as error:
            raise blamed(error, span) from None

    def _expression(self, level: int, nesting: int) -> Call[None]:
        check_nesting(nesting, "this expression", self._span())
        start = len(self._parts)
        yield from self._operand(nesting + 1)
        while _INFIX.get(kind := self._kind(), _WHOLE) < level:
            if kind == APPLY:
                yield from self._arguments(start, nesting + 1)
                continue
            self._next += 1
            yield self._expression(_INFIX[kind], nesting + 1)
            for operator in (EQUALS, NOT) if kind == "!=" else (kind,):
                self._insert(start, operator)

    def _operand(self, nesting: int) -> Call[None]:
        kind, start = self._kind(), len(self._parts)
        if kind not in (_NAME, NOT, "(", *BINDERS):
            raise self._error("expected an expression")
        word = self._take()
        if kind == _NAME:
            self._add_name(word)
            if self._kind() == APPLY:
                yield from self._arguments(start, nesting)
        elif kind == NOT:
            self._insert(start, NOT)
            yield self._expression(_OPERAND, nesting)
        elif kind == "(":
            yield self._expression(_WHOLE, nesting)
            self._expect(")")
        else:
            yield from self._binder(kind, nesting)

    def _binder(self, kind: str, nesting: int) -> Call[None]:
        names: list[str] = []
        while not names or self._kind() == _NAME:
            if not _VARIABLE.fullmatch(self._tokens[self._next][1]):
                hint = "a variable is one letter and any digits, as in x, e2 or P"
                raise self._error("expected a variable" + " or '.'" * bool(names), hint)
            names.append(name := self._take())
            self._insert(len(self._parts), kind, name)
            self._depths[name].append(self._depth)
            self._depth += 1
        self._next += self._kind() == "."
        yield self._expression(_SCOPE if kind in QUANTIFIERS else _OPERAND, nesting)
        self._depth -= len(names)
        for name in names:
            self._depths[name].pop()

    def _arguments(self, function: int, nesting: int) -> Call[None]:
        head, name = self._parts[function], self._names[function]
        if isinstance(head, int) and _INDIVIDUAL.fullmatch(name):
            hint = "a variable for a function is a capital letter, as in P(x)"
            raise self._error(f"{name} is an individual variable, so it takes no arguments", hint)
        if head in (NOT, *QUANTIFIERS) or (head in _INFIX and head != APPLY):
            raise self._error("what stands before this is a formula, so it takes no arguments")
        while True:
            self._next += 1
            yield self._expression(_ARGUMENT, nesting)
            self._insert(function, APPLY)
            if self._kind() != ",":
                return self._expect(")")

    def _add_name(self, name: str) -> None:
        part: Part = name
        if depths := self._depths.get(name):
            part = self._depth - depths[-1] - 1
        elif name[0] in "?@" or _VARIABLE.fullmatch(name):
            part = ~self._holes.setdefault(name, len(self._holes))
        self._insert(len(self._parts), part, name)

    def _insert(self, at: int, part: Part, name: str = "") -> None:
        self._parts.insert(at, part)
        self._names.insert(at, name)

    def _kind(self) -> str:
        return _KINDS.get(self._tokens[self._next][1], _NAME)

    def _take(self) -> str:
        self._next += 1
        return self._tokens[self._next - 1][1]

    def _expect(self, closer: str) -> None:
        kind = self._kind()
        if kind == closer:
            self._next += 1
        elif _LINEAR.match(self._source.text, self._span().start):
            message = "'-o' belongs to linear logic, the notation of glue semantics"
            raise self._error(message, _ONLY_DEFAULT, "unsupported")
        elif kind in (_NAME, *BINDERS) and closer == ")":
            message = "this is application by juxtaposition, (f a), a notation of early NLTK"
            raise self._error(message, "write f(a), or f(a, b) for two arguments", "unsupported")
        elif kind == ")":
            raise self._error("this ')' closes nothing")
        else:
            hint = "an argument with an operator needs brackets of its own, as in f((a & b))"
            raise self._error(f"expected '{closer}'", hint * (kind in _INFIX))

    def _span(self) -> Span:
        return Span(self._source, *self._tokens[self._next].span(1))

    def _error(self, message: str, hint: str = "", code: str = "syntax") -> GrammarError:
        return GrammarError.of(code, message, self._span(), hint)


def _token_at(text: str, at: int) -> re.Match[str]:
    """Its group is empty at the end of the line."""
    token = _TOKEN.match(text, at)
    assert token
    return token
