"""Sums, for SLY."""

from sly import Lexer, Parser


class SumLexer(Lexer):
    tokens = {"NUMBER"}  # noqa: RUF012
    literals = "+"
    ignore = " "
    NUMBER = r"[1x]+"


class SumParser(Parser):
    tokens = SumLexer.tokens

    @_("sum '+' NUMBER", "NUMBER")  # noqa: F821
    def sum(self, p):
        return p
