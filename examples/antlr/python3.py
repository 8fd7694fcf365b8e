"""The lexer's base class of `python/python3` in grammars-v4.

Use it as `Parser(grammar, start="file_input", predicates=PREDICATES, hooks=HOOKS)`.
"""

from typing import NamedTuple

from lrgen import Hooks, Token


class Layout(NamedTuple):
    indents: tuple[int, ...] = (0,)
    brackets: int = 0
    line_indent: int | None = 0
    """That of the line, until its first token is read."""


def indent(token: Token, expected: frozenset[str], layout: Layout) -> tuple[list[Token], Layout]:
    """A `NEWLINE` of the grammar's lexer holds the blanks at the start of the next line."""
    indents, brackets, width = layout
    if token.symbol == "NEWLINE":
        if brackets:
            return [], layout
        line_indent = len(token.text.lstrip("\r\n\f").expandtabs())
        return [token] if width is None else [], layout._replace(line_indent=line_indent)
    added = []
    if token.symbol == "$":
        added, width = ["NEWLINE"] if width is None else [], 0
    if width is not None and width > indents[-1]:
        added, indents = ["INDENT"], (*indents, width)
    while width is not None and width < indents[-1]:
        added, indents = [*added, "DEDENT"], indents[:-1]
    brackets += token.symbol.startswith("OPEN_") - token.symbol.startswith("CLOSE_")
    return [*(Token(symbol, "") for symbol in added), token], Layout(indents, brackets, None)


HOOKS = Hooks(filter=indent, state=Layout())
PREDICATES = {"atStartOfInput": lambda at: at.start == 0}
