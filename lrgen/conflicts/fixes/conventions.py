"""The levels and associativity that programming languages give their operators."""

from __future__ import annotations

import re
from collections.abc import Collection
from enum import IntEnum

from lrgen.grammar.model import Associativity, Symbol

Tier = IntEnum(
    "Tier",
    """SEQUENCE KEYWORD_PREFIX ASSIGNMENT ARROW CONDITIONAL COALESCE OR XOR AND NOT BIT_OR BIT_XOR
    BIT_AND EQUALITY COMPARISON UNKNOWN RANGE SHIFT SUM PRODUCT PREFIX POWER JUXTAPOSITION
    POSTFIX""",
)
"""From the loosest. The order is C's, with the additions of Python and of functional languages."""

_INFIX = {
    Tier.SEQUENCE: ", ; COMMA SEMI SEMICOLON",
    Tier.ASSIGNMENT: "= := <- += -= *= /= %= &= |= ^= <<= >>= **= //= ||= &&= ASSIGN ASGN",
    Tier.ARROW: "-> => ==> ARROW IMPLIES",
    Tier.CONDITIONAL: "? IF QUESTION QMARK",
    Tier.COALESCE: "?? COALESCE",
    Tier.OR: "|| OR OROR LOR ORELSE",
    Tier.XOR: "XOR",
    Tier.AND: "&& AND ANDAND LAND ANDALSO",
    Tier.BIT_OR: "| BITOR BOR PIPE BAR",
    Tier.BIT_XOR: "^ CARET BITXOR BXOR",
    Tier.BIT_AND: "& BITAND BAND AMP AMPERSAND",
    Tier.EQUALITY: "== != === !== <> ~= =~ !~ EQ NE NEQ EQEQ EQUAL EQUALS NOTEQUAL NOTEQ",
    Tier.COMPARISON: "< > <= >= <=> LT GT LE GE LEQ GEQ LTE GTE LESS GREATER LESSEQUAL "
    "GREATEREQUAL IN IS LIKE BETWEEN INSTANCEOF RELOP CMP COMPARE",
    Tier.RANGE: ".. ... :: CONCAT DOTDOT",
    Tier.SHIFT: "<< >> >>> SHL SHR LSHIFT RSHIFT LSH RSH LEFT RIGHT",
    Tier.SUM: "+ - − PLUS MINUS ADD SUB ADDOP",
    Tier.PRODUCT: "* / % // × ÷ TIMES STAR MUL MULT MULTIPLY SLASH DIV DIVIDE MOD MODULO PERCENT "
    "REM MULOP",
    Tier.POWER: "** POW POWER EXP",
    Tier.POSTFIX: ". DOT",
}
_TIER_OF = {word: tier for tier, words in _INFIX.items() for word in words.split()}
_UNARY_WORDS = frozenset(
    "SIZEOF TYPEOF NEG BANG TILDE INC DEC INCR DECR AWAIT DELETE NEW LPAREN".split()  # noqa: SIM905
)
_AFFIXES = re.compile(r"\A(?:T|TK|TOK|TOKEN|K|KW|OP)_|_(?:OP|SYM|TOK|TOKEN|T|P)\Z")
_RIGHT = (Tier.ASSIGNMENT, Tier.ARROW, Tier.CONDITIONAL, Tier.POWER)
_ONE_SIDED = (Tier.KEYWORD_PREFIX, Tier.NOT, Tier.PREFIX)


def word_of(token: Symbol) -> str:
    """Its sign if it has a known one, or else its name without an affix such as `T_`."""
    texts = [text.upper() for text in token.literals]
    texts += [re.sub(r"\At(?=[A-Z])", "", token.name).upper()] * (not token.anonymous)
    texts = [_AFFIXES.sub("", text) for text in texts]
    words = ["ASSIGN" if text.endswith("ASSIGN") else text.replace("_", "") for text in texts] or [
        token.name
    ]
    return next((word for word in words if word in _TIER_OF), words[0])


def infix_tier(word: str, beside: Collection[str]) -> Tier:
    """`^` and `=` mean different things in different languages. The other operators tell which."""
    tiers = {_TIER_OF.get(other) for other in beside}
    if word in ("^", "CARET") and Tier.BIT_AND not in tiers and Tier.BIT_OR not in tiers:
        return Tier.POWER
    compares = Tier.COMPARISON in tiers and Tier.EQUALITY not in tiers
    is_equality = ":=" in beside or "<>" in beside or (compares and Tier.AND in tiers)
    if word == "=" and is_equality and "==" not in beside:
        return Tier.EQUALITY
    return _TIER_OF.get(word, Tier.UNKNOWN)


def prefix_tier(word: str, is_unary: bool) -> Tier:
    """A sign takes the nearest operand. A keyword such as `return` or `lambda` takes all it can."""
    if word == "NOT":
        return Tier.NOT
    is_sign = not word[:1].isalpha() or _TIER_OF.get(word, 0) > Tier.NOT
    if word in ("(", *_UNARY_WORDS) or (is_unary and is_sign):
        return Tier.PREFIX
    return Tier.KEYWORD_PREFIX


def postfix_tier(word: str) -> Tier:
    tier = _TIER_OF.get(word)
    return tier if tier in (Tier.COMPARISON, Tier.EQUALITY) else Tier.POSTFIX


def associativity_of(tier: Tier) -> Associativity:
    """Comparisons group to the left, as in C: `%nonassoc` would take sentences away."""
    return "right" if tier in _RIGHT else "precedence" if tier in _ONE_SIDED else "left"
