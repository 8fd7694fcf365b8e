"""The terminals of `%import common` and `%import unicode`: Lark's names and languages.

Beside each pattern is the length of Lark's own, by which it ranks among terminals that overlap.
"""

_EXPONENT = "[eE][+-]?[0-9]+"
_DECIMAL = r"(?:[0-9]+\.[0-9]*|\.[0-9]+)"
_FLOAT = f"(?:{_DECIMAL}(?:{_EXPONENT})?|[0-9]+{_EXPONENT})"
_NUMBER = f"(?:{_FLOAT}|[0-9]+)"

LIBRARIES = {
    "common": {
        "DIGIT": ("[0-9]", 5),
        "HEXDIGIT": ("[0-9A-Fa-f]", 21),
        "INT": ("[0-9]+", 10),
        "SIGNED_INT": ("[+-]?[0-9]+", 24),
        "DECIMAL": (_DECIMAL, 44),
        "_EXP": (_EXPONENT, 31),
        "FLOAT": (_FLOAT, 126),
        "SIGNED_FLOAT": (f"[+-]?{_FLOAT}", 140),
        "NUMBER": (_NUMBER, 141),
        "SIGNED_NUMBER": (f"[+-]?{_NUMBER}", 155),
        "_STRING_INNER": (r"[^\n]*?", 3),
        "_STRING_ESC_INNER": (r"(?:[^\\\n]|\\.)*?", 18),
        "ESCAPED_STRING": (r'"(?:[^"\\\n]|\\.)*"', 20),
        "LCASE_LETTER": ("[a-z]", 5),
        "UCASE_LETTER": ("[A-Z]", 5),
        "LETTER": ("[A-Za-z]", 15),
        "WORD": ("[A-Za-z]+", 20),
        "CNAME": ("[A-Za-z_][A-Za-z0-9_]*", 53),
        "WS_INLINE": (r"[\t ]+", 13),
        "WS": (r"[\t\n\f\r ]+", 12),
        "CR": ("\r", 1),
        "LF": ("\n", 1),
        "NEWLINE": (r"(?:\r?\n)+", 12),
        "SH_COMMENT": ("#.*", 6),
        "CPP_COMMENT": ("//.*", 9),
        "C_COMMENT": (r"/\*[^*]*\*+(?:[^*/][^*]*\*+)*/", 13),
        "SQL_COMMENT": ("--.*", 7),
    },
    "unicode": {"WS_INLINE": ("[\\t \xa0]+", 10), "WS": ("[\\t\\n\\f\\r \xa0]+", 13)},
}
