"""Statements and sums, for PLY. The operators and the else are left ambiguous."""

import re

from ply import lex, yacc

reserved = {word: word.upper() for word in ("if", "else")}
tokens = ["NAME", "NUMBER", "POWER", "TEXT", *reserved.values()]
literals = "+*;="
states = (("string", "exclusive"),)

digit = r"[0-9]"
t_POWER = r"\*\*"
t_ignore = " \t\n"
t_ignore_COMMENT = r"\#.*"
t_string_TEXT = r'[^"]+'


@lex.TOKEN(f"{digit}+ (\\. {digit}+)?")
def t_NUMBER(t):
    return t


def t_NAME(t):
    r"[a-z]\w*"
    t.type = reserved.get(t.value.lower(), "NAME")
    return t


def t_quote(t):
    r"\""
    t.lexer.push_state("string")


def t_string_end(t):
    r"\""
    t.lexer.pop_state()


precedence = (("right", "POWER"),)


def p_statement(p):
    """statement : NAME '=' sum ';'
    | IF sum statement
    | IF sum statement ELSE statement
    | error ';'"""


def p_sum(p):
    """sum : sum '+' sum
    | sum '*' sum
    | sum POWER sum
    | NUMBER
    | TEXT"""


def build():
    return lex.lex(reflags=re.VERBOSE | re.IGNORECASE), yacc.yacc(start="statement")
