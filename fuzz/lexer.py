"""A token set with modes, assertions and keywords, a grammar and texts, all made from the bytes.

The two backends must agree, and GLR must accept what LR does.
"""

from itertools import chain, repeat
from unittest import mock

import lrgen
from fuzz.using import BACKENDS, LIMITS, observed, refusable

_LITERALS = ('"a"', '"ab"', '"a b"', '"b"i', '"-"', '"--"', '"("', '")"', '"é"')
_TOKENS = ("A", "B", "C")
_ATOMS = ("a", "b", "[ab]", "[^a]", ".", "-", " ", r"\w", r"\n", "é", "😀")
_FORMS = (
    *("{}{}", "{}{}", "(?:{}|{})", "(?:{})+{}", "{}(?:{})*", "{}(?:{})?", "(?:{}){{1,3}}"),
    *("(?:{})*?{}", "{}a*+", "{}(?={})", "{}(?!{})", "(?<=-){}", "(?<!ab){}", r"{}\b", r"\B{}"),
    *("^{}", "{}$", "(?m:^){}", "(?i:{})", "(?>{})"),
)
_COMMANDS = ("", "", "push(inner)", "push(main)", "pop", "switch(inner)", "skip", "more")
_COMMANDS += ("skip, push(inner)", "skip, pop", "more, push(inner)", "token(A), pop")
_DIRECTIVES = (
    *("%skip / +/", "%skip / +/", r"%skip /\s/", '%skip "-"', "%skip /--.*/", "%ignorecase"),
    *("%reserved", '%reserved "ab"', '%soft "a"', "%priority 1 A", "%priority -1 B"),
    *("%noskip s", "%noskip x"),
)
_INDENTATION = '%indent NL IN OUT "(" ")"\nNL = /\\n/ ;\ny : NL | NL IN s OUT | "(" s ")" ;'
_LAYOUTS = ("", "", "", _INDENTATION, f"{_INDENTATION}\n%blocks_in_brackets")
_PIECES = ("a", "a", "b", "ab", " ", " ", "-", "(", ")", "\n", "\n ", "B", "é", "😀", "a" * 70)
_SETUPS = (
    *({"strategy": name} for name in ("auto", "lr", "glr", "shift-first", "earley")),
    {"strategy": "glr", "keep_skipped": "named"},
    {"strategy": "lr", "recover": True},
    {"every_tokenisation": True},
)


def lexer(data):
    numbers = chain(data, repeat(0))

    def pick(choices):
        return choices[next(numbers) % len(choices)]

    def some(choices, least, most):
        return [pick(choices) for _ in range(pick(range(least, most + 1)))]

    def pattern(depth):
        if not depth:
            return pick(_ATOMS)
        return pick(_FORMS).format(*(pattern(pick(range(depth))) for _ in range(2)))

    def entry(token):
        return f"{token} -> {command} ;" if (command := pick(_COMMANDS)) else f"{token} ;"

    options = {**pick(_SETUPS), "limits": LIMITS}
    literals = [*dict.fromkeys(some(_LITERALS, 1, 3))]
    terminals = (*_TOKENS, *literals)
    lines = [f"any : {' | '.join(terminals)} ;", "%start s"]
    lines += (f"{name} = /{pattern(pick(range(4)))}/ ;" for name in _TOKENS)
    for name in "s", "x", "y":
        symbols = (*terminals, "s", "x", "y", "any", "any*", "EOF")
        sides = (" ".join(some(symbols, 0, 3)) or "%empty" for _ in range(pick((1, 2))))
        lines.append(f"{name} : {pick(terminals)} | {' | '.join(sides)} ;")
    lines += (*dict.fromkeys(some(_DIRECTIVES, 0, 4)), pick(_LAYOUTS))
    for mode in pick([(), ("main", "inner")]):
        entries = map(entry, dict.fromkeys(some(terminals, 1, 4)))
        lines.append(f"%mode {mode} {{ {' '.join(entries)} }}")
    longest = 12 if "recover" in options else None
    texts = ["".join(some(_PIECES, 0, 6))[:longest] for _ in range(4)]
    reads_ahead = mock.patch("lrgen.lexing.feed.CHARACTERS_PER_STATE", pick((0, 1000)))
    with refusable(), reads_ahead:
        grammar = lrgen.Grammar.from_string("\n".join(lines))
        parsers = [lrgen.Parser(grammar, backend=backend, **options) for backend in BACKENDS]
        lr, glr = (lrgen.Parser(grammar, name, limits=LIMITS) for name in ("lr", "glr"))
        for text in texts:
            seen = [observed(parser.run(text)) for parser in parsers]
            report = "\n".join(map(str, [*lines, options, repr(text), *seen]))
            assert seen[0] == seen[-1], report
            assert lr.run(text).errors or not glr.run(text).errors, report
