"""A small grammar, options and inputs made from the bytes. The two backends must agree."""

from itertools import chain, repeat

import lrgen
from fuzz.using import BACKENDS, LIMITS, observed, refusable, sentences
from lrgen.lr.table import METHODS

_NAMES = ("S", "A", "B", "C")
_SYMBOLS = (*_NAMES, "a", "b", "c", "a", "b", '"d"')
_MARKS = ("{}",) * 10 + ("{}?", "{}*", "{}+", "~{}", "x={}", '({} % "d")+')
_ENDINGS = ("",) * 8 + (" %prec a", " %dprec 1", " %dprec 2", " -> label", " [0.5]", " [0.25]")
_DIRECTIVES = ("", "%left a", "%right b", "%nonassoc c", '%precedence "d"', "%strong A")
_TOKENS = (
    'a = "a" ; b = "b" ; c = "c" ;',
    'a = "a" | "x" ; b = "b" | "x" ; c = "c" ;',
    'a = /a+/ ; b = "b" | "ab" ; c = /[cé😀]/ ;',
    'a = "a"i ; b = /b(?!c)/ ; c = /\\w/ ;',
)
_PIECES = ("a ", "b ", "c ", "d ", "a ", "b ", "x ", "a", "b", "é", "😀", "\n", "A", "?")
_SETUPS = (
    {"strategy": "auto"},
    {"strategy": "lr"},
    {"strategy": "glr"},
    {"strategy": "shift-first"},
    *({"resolver": name} for name in ("low", "high", "minimal")),
    {"strategy": "chart"},
    {"strategy": "earley"},
    {"strategy": "three-phase"},
    {"strategy": "two-phase"},
    {"best_first": True},
    {"every_tokenisation": True},
)
_FLAGS = (None, None, None, "recover", "keep_skipped", "ignore_precedence")


def engine(data):
    numbers = chain(data, repeat(0))

    def pick(choices):
        return choices[next(numbers) % len(choices)]

    def some(choices, most):
        return [pick(choices) for _ in range(pick(range(most + 1)))]

    def side():
        symbols = (pick(_MARKS).format(symbol) for symbol in some(_SYMBOLS, 4))
        return (" ".join(symbols) or "%empty") + pick(_ENDINGS)

    options = {"method": pick(list(METHODS)), **pick(_SETUPS), "limits": LIMITS}
    options |= {flag: True} if (flag := pick(_FLAGS)) else {}
    lines = ["%skip /\\s+/", *dict.fromkeys(some(_DIRECTIVES, 3)), pick(_TOKENS)]
    lines += (f"{n} : {' | '.join(side() for _ in range(pick((1, 2, 3))))} ;" for n in _NAMES)
    texts = ["".join(some(_PIECES, 10)) for _ in range(2)]
    with refusable():
        grammar = lrgen.Grammar.from_string("\n".join(lines))
        parsers = [lrgen.Parser(grammar, backend=backend, **options) for backend in BACKENDS]
        for text in (*texts, *sentences(grammar)):
            seen = [observed(parser.run(text)) for parser in parsers]
            assert seen[0] == seen[-1], "\n".join(map(str, [*lines, options, repr(text), *seen]))
