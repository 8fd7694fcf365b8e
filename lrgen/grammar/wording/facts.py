"""What a grammar's rules and spellings tell of the parts that its symbols play."""

from __future__ import annotations

import re
from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from lrgen.grammar.analysis import Analysis
from lrgen.grammar.digraph import components, digraph, mask_of
from lrgen.grammar.model import END, Grammar, Rule, SymbolId
from lrgen.grammar.wording import LINE_BREAK_NAME
from lrgen.grammar.wording.spellings import is_word, shown_name, spelling_of

# Yacc leaves the spelling of its tokens to the lexer, so there only a name can tell.
_SEPARATOR_NAME = re.compile(r"(?:.*_)?(?:COMMA|SEMI|SEMICOLON)", re.IGNORECASE)
_NO_KEYWORD_NAME = re.compile(
    r"(?:.*_)?(?:ID|IDENT\w*|NAME|VAR|NUM\w*|INT\w*|STR\w*|CONST\w*|LITERAL|COLON|DOT|EOF)",
    re.IGNORECASE,
)


class RuleFacts:
    """Sets of symbols in lists are bit masks."""

    def __init__(self, grammar: Grammar) -> None:
        self.grammar, self.forwards = grammar, Analysis(grammar)
        self.rules = self.forwards.useful_rules
        self.shown = [shown_name(grammar, terminal) for terminal in grammar.terminals]
        self.spellings = [spelling_of(grammar, terminal) for terminal in grammar.terminals]
        self.rules_of: defaultdict[SymbolId, list[Rule]] = defaultdict(list)
        for rule in self.rules:
            self.rules_of[rule.lhs].append(rule)

    @cached_property
    def backwards(self) -> Analysis:
        """Its FIRST sets are what a symbol ends with, and its FOLLOW sets what stands before it."""
        rules = tuple(Rule(rule.number, rule.lhs, rule.rhs[::-1]) for rule in self.grammar.rules)
        return Analysis(replace(self.grammar, rules=rules))

    @cached_property
    def units(self) -> list[int]:
        """For each symbol, those that it derives alone, itself included."""
        edges: list[set[SymbolId]] = [set() for _ in self.grammar.symbols]
        for rule in self.rules:
            if len(solid := self.solid(rule)) == 1:
                edges[rule.lhs].update(solid)
        return digraph(edges, (1 << symbol for symbol in range(len(edges))))

    @cached_property
    def recursive_below(self) -> list[int]:
        """For each symbol, the recursive ones that it leads to. Without any, it is bounded."""
        edges: list[set[SymbolId]] = [set() for _ in self.grammar.symbols]
        for rule in self.rules:
            edges[rule.lhs].update(rule.rhs)
        cyclic = {s for c in components(edges) for s in c if len(c) > 1 or s in edges[s]}
        return digraph(edges, ((symbol in cyclic) << symbol for symbol in range(len(edges))))

    def solid(self, rule: Rule) -> list[SymbolId]:
        """The right side without what can be empty."""
        return [symbol for symbol in rule.rhs if symbol not in self.forwards.nullable]

    def part_enders(self) -> list[SymbolId]:
        """The tokens that end a part of a rule, such as `then` and `=`; keywords first.

        A sign that can also continue the phrase before it, as `.` does in `a.b`, is none. Nor is
        a keyword such as `if` in `e: t | t "if" t "else" e`.
        """
        enders, continuing, infix = set[SymbolId](), set[SymbolId](), set[SymbolId]()
        for rule in self.rules:
            is_suffix = rule.rhs and self.forwards.left_corners[rule.rhs[0]] >> rule.lhs & 1
            is_optional = rule.rhs and self.units[rule.lhs] >> rule.rhs[0] & 1
            for index, (before, symbol) in enumerate(pairwise(rule.rhs)):
                if not self.grammar.is_terminal(symbol) or self.grammar.is_terminal(before):
                    continue
                if is_suffix and not index:
                    continuing.add(symbol)
                else:
                    (infix if is_optional and not index else enders).add(symbol)
        signs = (t for t in sorted(enders - continuing) if self.spellings[t])
        return [*filter(self.is_keyword, sorted(enders - infix)), *signs]

    @cached_property
    def separators(self) -> int:
        return mask_of(filter(self.is_separator, self.grammar.terminals))

    def is_separator(self, terminal: SymbolId) -> bool:
        if self.spellings[terminal] in (",", ";") or self.shown[terminal] == LINE_BREAK_NAME:
            return True
        name = self.grammar.names[terminal]
        return self._has_no_text(terminal) and bool(_SEPARATOR_NAME.fullmatch(name))

    def is_keyword(self, terminal: SymbolId) -> bool:
        if self.is_separator(terminal):
            return False
        if self._has_no_text(terminal):
            return not _NO_KEYWORD_NAME.fullmatch(self.grammar.names[terminal])
        return is_word(self.spellings[terminal]) and terminal != self.grammar.lexer.end_token

    def _has_no_text(self, terminal: SymbolId) -> bool:
        """Whether the user's own lexer makes it."""
        grammar, symbol = self.grammar, self.grammar.symbols[terminal]
        marks = grammar.lexer.indentation
        special = END, grammar.error_token, grammar.lexer.end_token
        is_special = terminal in special or (marks and terminal in (marks.indent, marks.dedent))
        return not (symbol.literals or symbol.patterns or is_special)
