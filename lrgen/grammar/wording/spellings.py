"""What tokens and rules are called in syntax errors."""

from __future__ import annotations

import re
from typing import Any

from lrgen.grammar.model import END, Grammar, SymbolId
from lrgen.grammar.regex.patterns import parse_pattern, with_spare_stack
from lrgen.grammar.wording import LINE_BREAK_NAME

_LINE_BREAKS = {"\n", "\r\n", "\r"}
_NEWLINE_NAME = re.compile(r"_*(?:[a-z]+_)?(?:NL|EOL|NEW_?LINE)", re.IGNORECASE)
_WHITE_PATTERN = re.compile(r"(?:\\[rnts]|[][()?:|*+ \r\n\t])+")
_IN_FULL = {
    "arg": "argument",
    "args": "arguments",
    "decl": "declaration",
    "def": "definition",
    "exp": "expression",
    "expr": "expression",
    "func": "function",
    "ident": "identifier",
    "op": "operator",
    "param": "parameter",
    "params": "parameters",
    "stat": "statement",
    "stmt": "statement",
    "var": "variable",
}


def is_word(text: str) -> bool:
    return text[:1].isalpha() or (text[1:2].isalpha() and not text[0].isspace())


def spelling_of(grammar: Grammar, terminal: SymbolId) -> str:
    """The one text of a token, or else "". A Yacc token's alias is its last literal."""
    symbol = grammar.symbols[terminal]
    if grammar.lexer.names_first and symbol.literals:
        return symbol.literals[-1]
    texts = {*symbol.literals, *(with_spare_stack(_only_match, p) for p in symbol.patterns)}
    return texts.pop() if len(texts) == 1 else ""


def shown_name(grammar: Grammar, terminal: SymbolId) -> str:
    symbol, indentation = grammar.symbols[terminal], grammar.lexer.indentation
    if symbol.display:
        return symbol.display
    if terminal in (END, grammar.lexer.end_token):
        return "end of input"
    if indentation and terminal in (indentation.indent, indentation.dedent):
        return "an indent" if terminal == indentation.indent else "a dedent"
    if (indentation and terminal == indentation.newline) or _is_line_break(grammar, terminal):
        return LINE_BREAK_NAME
    if text := spelling_of(grammar, terminal):
        return f'"{text}"' if "'" in text else f"'{text}'"
    return symbol.name


def noun_for(name: str) -> str:
    """`if_stmt` is "an if statement", and `NP` "an NP". A name that is no words gives ""."""
    name = name.strip("<>_").rpartition("__")[2]
    if not re.fullmatch(r"[^\W\d][\w -]*", name):
        return ""
    if name.isupper() and len(name) <= 3:
        return f"{'an' if name[0] in 'AEFHILMNORSX' else 'a'} {name}"
    words = re.sub(r"(?<=[a-z])(?=[A-Z])|[_-]", " ", name).lower().split()
    noun = " ".join(_IN_FULL.get(word, word) for word in words)
    if not noun[0].isascii() or re.search(r"[^isua]s$", noun):
        return noun
    return f"{'an' if re.match(r'[aeio]|u(?!n[ai]|s[ae])', noun) else 'a'} {noun}"


def mode_noun(grammar: Grammar) -> str:
    """Whether the modes that begin without a token or a quote make strings or comments."""
    modes, nouns = grammar.lexer.modes, set()
    for rule in (rule for mode in modes for rule in mode.rules):
        if rule.push is not None and not rule.terminal and not re.search("[\"'`]", rule.pattern):
            makes_token = rule.more and any(inner.terminal for inner in modes[rule.push].rules)
            nouns.add("string" if makes_token else "comment")
    return " or ".join(sorted(nouns, reverse=True)) or "string"


def _is_line_break(grammar: Grammar, terminal: SymbolId) -> bool:
    symbol = grammar.symbols[terminal]

    def breaks(pattern: str) -> bool:
        """Blanks may go with it. So may a comment, if the token's name says what it is."""
        if _NEWLINE_NAME.fullmatch(symbol.name):
            return "\\n" in pattern or "\n" in pattern
        if not _WHITE_PATTERN.fullmatch(pattern):
            return False
        return [blank for blank in "\n \t" if re.fullmatch(pattern, blank)] == ["\n"]

    forms = [*map(_LINE_BREAKS.__contains__, symbol.literals), *map(breaks, symbol.patterns)]
    return all(forms) if forms else bool(_NEWLINE_NAME.fullmatch(symbol.name))


def _only_match(pattern: str) -> str:
    items: Any = parse_pattern(pattern)
    is_plain = all(str(operator) == "LITERAL" for operator, _ in items)
    return "".join(chr(code) for _, code in items) if is_plain else ""
