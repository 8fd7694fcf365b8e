"""Telling the files of other parser generators that use the suffix `.y` and look like Yacc's.

Only a file that cannot be read is looked at, so a sign need not be proof.
"""

from __future__ import annotations

import re

from lrgen.base.diagnostics import Diagnostic, Source, Span

_SIGNS = {
    "Happy (Haskell)": r"%(?:tokentype|monad|lexer)[ \t]*+\{",
    "Jison (JavaScript)": r"%lex(?![\w-])|/lex[ \t]*+\r?$|%ebnf\b",
    "Lemon": r"%(?:token_type|token_prefix|extra_argument|syntax_error)\b"
    r"|[a-z]\w*+(?:\(\w++\))?[ \t]*+::=(?=[^.;{}\n]{0,500}+\.)",
    "Racc (Ruby)": r"----[ \t]++(?:header|inner|footer)\b|rule[ \t]*+\r?$(?!\s*+:)",
    "grmtools (Rust)": r"%(?:grmtools|actiontype|epp|avoid_insert)\b|\w++[ \t]*+->[^\n;{]*:\s*?$",
    "ocamlyacc or Menhir (OCaml)": r"%inline\b|%start[ \t]*+<|open[ \t]++[A-Z][\w.]*+[ \t]*+\r?$",
}
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)", re.DOTALL)


def other_dialect(source: Source) -> Diagnostic | None:
    """An error that names the generator that the file was written for, if a line gives it away."""
    text = _COMMENT.sub(lambda comment: " " * len(comment[0]), source.text)
    for name, sign in _SIGNS.items():
        if match := re.search(rf"^[ \t]*+({sign})", text, re.MULTILINE):
            message = f"this looks like a grammar for {name}, which lrgen does not read"
            span = Span(source, *match.span(1))
            return Diagnostic(
                "error", "other-dialect", message, span, "Yacc and Bison have no such line"
            )
    return None
