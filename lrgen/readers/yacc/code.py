"""Finding where the host-language code in a Yacc file ends. It is skipped, never run.

Only braces matter, so the work is to skip those in comments and quotes. The forms of C, C++,
Java, D, Go and Rust are known at once, since a file need not say which language it is in. Some of
them mean something else in C, so code can also be read as Bison reads it, with C's forms alone. No
pattern backtracks, and what is left open runs to the end of the text, so the time is linear.
"""

from __future__ import annotations

import re

from lrgen.readers.builder import Builder

_INERT = r"""
    [^{}'"`/<%\w]++
  | (?:u8|[uUL])?R"(?P<fence>[^\s()\\"]{0,16})\((?:.*?\)(?P=fence)"|.*)  # C++'s raw string
  | b?r(?P<hashes>\#*+)"(?:.*?"(?P=hashes)|.*)                           # Rust's and D's
  | \d\w*+(?:'\w++)*+                                                    # 1'000
  | \w++
  | /\*(?:.*?\*/|.*)
  | //(?:\\\r?\n|[^\r\n])*+
  | "{3}[ \t]*+\r?\n(?:\\.|[^"]|"(?!""))*+(?:"{3})?                      # Java's text block
  | "(?:[^"\\\r\n]++|\\\r\n|\\.)*+"
  | `[^`]*+`
  | (?:(?<=[&<])|(?<=break[ ])|(?<=continue[ ]))'[^\W\d]\w*+(?!')        # Rust's lifetimes
  | '[^\W\d]\w*+(?=[>,]|[ ]\+|:\s*+(?:loop|while|for)\b)(?!.')
  | '(?:[^'\\\r\n]|\\\r\n|\\.){0,200}+'
  | <<|<(?!%)|%(?![>}])|['`/]
"""
_INERT_IN_C = r"""
    [^{}'"/<%]++
  | /\*(?:.*?\*/|.*)
  | //(?:\\\r?\n|[^\r\n])*+
  | "(?:[^"\\\r\n]++|\\\r\n|\\.)*+"
  | '(?:[^'\\\r\n]++|\\\r\n|\\.)*+'
  | <<|<(?!%)|%(?![>}])|/
"""
_STEP, _STEP_IN_C = (
    re.compile(rf"""(?>{inert})|(?P<sign>[{{}}"']|<%|%[>}}])""", re.VERBOSE | re.DOTALL)
    for inert in (_INERT, _INERT_IN_C)
)
_PLAIN = re.compile(r"""[^{}'"`/<%]*+(?=[{}])""")
_NOT_AS_IN_C = re.compile(r"`|'(?<!\w')[^\W\d]\w*+(?!')")


def may_differ_in_c(text: str) -> bool:
    """Whether it has a backtick, or what looks like a lifetime of Rust."""
    return _NOT_AS_IN_C.search(text) is not None


def skip_code(builder: Builder, start: int, as_c: bool) -> int | None:
    """The end of the `{ ... }` or `%{ ... %}` that opens at `start`; None after an error."""
    text = builder.source.text
    prologue = text[start] == "%"
    at = opened = start + 1 + prologue
    depth, steps = 1, _STEP_IN_C if as_c else _STEP
    while True:
        if plain := None if prologue else _PLAIN.match(text, at):
            at = plain.end()
        step = next((m for m in steps.finditer(text, at) if m.lastgroup == "sign"), None)
        if step is None:
            opening, closing = ("%{", "%}") if prologue else ("{", "}")
            hint = f"end it with {closing}, and check the comments and quotes in it"
            builder.error(
                "syntax", f"this {opening} is never closed", builder.span(start, opened), hint
            )
            return None
        sign, at = step[0], step.end()
        if sign in "\"'":
            message = "this string is not closed on its line"
            builder.error("syntax", message, builder.span(at - 1, at), f"end it with {sign}")
            return None
        if prologue:
            if sign == "%}":
                return at
        else:
            depth += 1 if sign in ("{", "<%") else -1
            if depth <= 0:
                return at
