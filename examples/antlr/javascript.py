"""The code of `javascript/javascript` in grammars-v4.

Use it as `Parser(grammar, predicates=PREDICATES, hooks=HOOKS)`.
"""

from __future__ import annotations

from typing import NamedTuple

from lrgen import Hooks, PredicateContext, Token

_ENDS_OF_OPERANDS = {
    *("Identifier", "This", "CloseBracket", "CloseParen", "PlusPlus", "MinusMinus"),
    *(f"{kind}Literal" for kind in ("Null", "Boolean", "String", "Decimal")),
    *("HexIntegerLiteral", "OctalIntegerLiteral"),
}


class Braces(NamedTuple):
    """The innermost pair of braces, and the state of the hook."""

    outer: Braces | None = None
    in_template: bool = False
    is_strict: bool = False
    is_empty: bool = True


def track_braces(
    token: Token, expected: frozenset[str], braces: Braces
) -> tuple[list[Token], Braces]:
    if token.symbol in ("OpenBrace", "TemplateStringStartExpression"):
        inner = Braces(braces._replace(is_empty=False), token.text == "${", braces.is_strict)
        return [token], inner
    if token.symbol in ("CloseBrace", "TemplateCloseBrace"):
        return [token], braces.outer or braces
    if braces.is_empty:
        says_so = token.text in ('"use strict"', "'use strict'") and not braces.in_template
        braces = braces._replace(is_strict=braces.is_strict or says_so, is_empty=False)
    return [token], braces


def starts_line(at: PredicateContext) -> bool:
    return any("\n" in token.text or "\r" in token.text for token in at.hidden())


HOOKS = Hooks(filter=track_braces, state=Braces())
PREDICATES = {
    # In the lexer.
    "IsStartOfFile": lambda at: at.index == 0,
    "IsRegexPossible": lambda at: at.previous().symbol not in _ENDS_OF_OPERANDS,
    "IsStrictMode": lambda at: at.state.is_strict,
    "IsInTemplateString": lambda at: at.state.in_template,
    # In the parser.
    "n": lambda at, text: at.next().text == text,
    "closeBrace": lambda at: at.next().text == "}",
    "notOpenBraceAndNotFunction": lambda at: at.next().text not in ("{", "function"),
    "lineTerminatorAhead": starts_line,
    "notLineTerminator": lambda at: not starts_line(at),
}
