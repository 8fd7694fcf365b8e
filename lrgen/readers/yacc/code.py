"""Finding where the host-language code in a Yacc file ends. It is skipped, never run.

Only braces matter, so the work is to skip those in comments and quotes. The forms of C, C++,
Java, D, Go and Rust are known at once, since a file need not say which language it is in. No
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
_STEP = re.compile(rf"""(?>{_INERT})|(?P<sign>[{{}}"]|<%|%[>}}])""", re.VERBOSE | re.DOTALL)
_PLAIN = re.compile(r"""[^{}'"`/<%]*+(?=[{}])""")


def skip_code(builder: Builder, start: int) -> int | None:
    """The end of the `{ ... }` or `%{ ... %}` that opens at `start`; None after an error."""
    text = builder.source.text
    prologue = text[start] == "%"
    at = opened = start + 1 + prologue
    depth = 1
    while True:
        if plain := None if prologue else _PLAIN.match(text, at):
            at = plain.end()
        step = next((m for m in _STEP.finditer(text, at) if m.lastgroup == "sign"), None)
        if step is None:
            opening, closing = ("%{", "%}") if prologue else ("{", "}")
            hint = f"end it with {closing}, and check the comments and quotes in it"
            builder.error(
                "syntax", f"this {opening} is never closed", builder.span(start, opened), hint
            )
            return None
        sign, at = step[0], step.end()
        if sign == '"':
            message = "this string is not closed on its line"
            builder.error("syntax", message, builder.span(at - 1, at), 'end it with "')
            return None
        if prologue:
            if sign == "%}":
                return at
        else:
            depth += 1 if sign in ("{", "<%") else -1
            if depth <= 0:
                return at
