"""The brackets and keyword pairs of a grammar, such as `( ... )` and `if ... end`.

Brackets mirror each other in their spellings or names. Keywords are a pair if they are the first
and the last of a rule, with something unbounded between them. The closer may stand at the end of a
rule of its own, its *tail*, as in `function name body` with `body: "(" names ")" block "end"`.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from lrgen.base.caching import once_each
from lrgen.grammar.model import Grammar, Rule, SymbolId
from lrgen.grammar.wording.facts import RuleFacts

_BRACKETS = dict(zip("([{<«‹⟨⟦⌊⌈“「『（【", ")]}>»›⟩⟧⌋⌉”」』）】", strict=True))
_SIDES = {"LEFT": "RIGHT", "OPEN": "CLOSE", "BEGIN": "END", "START": "END", "L": "R", "O": "C"}
_SIDE = re.compile(r"LEFT|OPEN|BEGIN|START|(?<![A-Z])[LO](?=_?(?:P|B|C|SQ|ANG)|$)")


class DelimiterPair(NamedTuple):
    first: int
    """The index of the opener in the right side."""
    last: int
    """That of the closer, or of the tail that ends with it."""
    closer: SymbolId


class Pairs(NamedTuple):
    by_rule: list[list[DelimiterPair]]
    tails: set[SymbolId]


@once_each
def pairs_of(grammar: Grammar) -> Pairs:
    return _PairFinder(RuleFacts(grammar)).find()


class _PairFinder:
    def __init__(self, facts: RuleFacts) -> None:
        self.facts, self.grammar = facts, facts.grammar
        self.tokens = {terminal: terminal for terminal in self.grammar.terminals}
        """The terminal that a symbol stands for."""
        self.tokens |= {lhs: t for lhs in list(facts.rules_of) if (t := self._wrapped(lhs))}
        self.keywords = set(filter(facts.is_keyword, self.grammar.terminals))
        self._closers: dict[tuple[SymbolId, SymbolId], SymbolId] = {}
        """By left side and opener. `"do" stmt* "end"` has a short form that must follow suit."""
        self._ends_of_rules = {(rule.rhs[0], rule.rhs[-1]) for rule in facts.rules if rule.rhs}

    def find(self) -> Pairs:
        rules = [rule for rule in self.facts.rules if len(rule.rhs) > 1]
        rules.sort(key=lambda rule: -len(rule.rhs))
        by_rule: list[list[DelimiterPair]] = [[] for _ in self.grammar.rules]
        for rule in rules:
            by_rule[rule.number] = self._in_rule(rule, {})
        loose = self._loose_ends(by_rule)
        for rule in rules:
            if rule.rhs[-1] in loose:
                by_rule[rule.number] = self._in_rule(rule, loose)
        todo = [rule.rhs[pair.last] for rule in rules for pair in by_rule[rule.number]]
        tails: set[SymbolId] = set()
        while todo:
            if (symbol := todo.pop()) not in tails and symbol in self.facts.rules_of:
                tails.add(symbol)
                todo += (r.rhs[-1] for r in self.facts.rules_of[symbol] if r.rhs[-1] in loose)
        for rule in rules:
            if rule.lhs in tails:  # `else ... end` leaves the blame to `if`
                inner = (p for p in by_rule[rule.number] if p.last < len(rule.rhs) - 1)
                by_rule[rule.number] = list(inner)
        return Pairs(self._without_chance_pairs(by_rule, tails), tails)

    def _wrapped(self, lhs: SymbolId) -> SymbolId | None:
        """The terminal of a rule such as `rbrace: "}" | rbrace NEWLINE`."""
        first, rules = self.facts.forwards.first, self.facts.rules_of[lhs]
        if first[lhs].bit_count() != 1:
            return None
        terminal = first[lhs].bit_length() - 1
        is_wrapper = all(rule.rhs[:1] in ((terminal,), (lhs,)) for rule in rules)
        trailing = (symbol for rule in rules for symbol in rule.rhs[1:])
        has_more = any(first[symbol] & ~self.facts.separators for symbol in trailing)
        return terminal if is_wrapper and not has_more else None

    def _loose_ends(self, by_rule: list[list[DelimiterPair]]) -> dict[SymbolId, SymbolId]:
        """The nonterminals that always end with one terminal, and do not always open it."""
        last, loose = self.facts.backwards.first, {}
        for rule in self.facts.rules:
            ends, nullable = last[rule.lhs], self.facts.forwards.nullable
            if ends.bit_count() == 1 and rule.lhs not in nullable and rule.rhs[-1] in self.tokens:
                closer = ends.bit_length() - 1
                if all(pair.closer != closer for pair in by_rule[rule.number]):
                    loose[rule.lhs] = closer
        return loose

    def _in_rule(self, rule: Rule, loose: dict[SymbolId, SymbolId]) -> list[DelimiterPair]:
        seen = [self.tokens.get(symbol, 0) for symbol in rule.rhs]
        seen[-1] = seen[-1] or loose.get(rule.rhs[-1], 0)
        pairs: list[DelimiterPair] = []
        outside: list[int] = []
        for index, terminal in enumerate(seen):
            openers = (i for i in outside[::-1][:20] if self._mirror(seen[i], terminal))
            if terminal and (opener := next(openers, None)) is not None:
                pairs.append(DelimiterPair(opener, index, terminal))
                del outside[outside.index(opener) :]
            elif terminal:
                outside.append(index)
        return [*pairs, *self._enclosing(rule, seen, outside)]

    def _mirror(self, opener: SymbolId, closer: SymbolId) -> bool:
        left, right = self.facts.spellings[opener], self.facts.spellings[closer]
        if left and right:
            is_arrow = right in ("->", "=>", ">=") or left in ("<-", "<=")
            return not is_arrow and any(_BRACKETS.get(char, "  ") in right for char in left)
        name, other = (self.grammar.names[terminal].upper() for terminal in (opener, closer))
        return name != other == _SIDE.sub(lambda side: _SIDES[side[0]], name, count=1)

    def _enclosing(
        self, rule: Rule, seen: list[SymbolId], outside: list[int]
    ) -> Iterator[DelimiterPair]:
        """Keywords, or one sign on both sides as in `|x|`."""
        facts, rhs = self.facts, rule.rhs
        words = [index for index in outside if seen[index] in self.keywords]
        if len(words) < 2:
            is_sign = facts.spellings[seen[0]] and not facts.is_separator(seen[0])
            has_content = not all(facts.spellings[terminal] for terminal in seen)
            if is_sign and seen[0] == seen[-1] and outside[:1] == [0] and has_content:
                yield DelimiterPair(0, len(rhs) - 1, seen[0])
            return
        first = lead = words[0]
        last, in_tail = words[-1], rhs[words[-1]] not in self.tokens
        while lead + 1 in words and lead + 1 < last:  # `local function`
            lead += 1
            is_main = (rhs[lead], rhs[-1]) in self._ends_of_rules
            first = lead if is_main and in_tail else first
        known = self._closers.get((rule.lhs, seen[first]))
        if places := [index for index in words if index > first and seen[index] == known]:
            yield DelimiterPair(first, places[-1], seen[places[-1]])
            return
        while last - 1 in words and last - 1 > first and not in_tail:  # `end if`
            last -= 1
        between = rhs[first + 1 : last + in_tail]
        below = [facts.recursive_below[symbol] for symbol in between]
        rest = [s for s in rhs[last + 1 :] if s not in facts.forwards.nullable]
        if self._is_trailer(rest):
            encloses = any(below)
        else:  # `repeat block until e`
            encloses = any(facts.forwards.left_corners[s] >> rule.lhs & 1 for s in between)
            is_bounded = not any(facts.recursive_below[symbol] for symbol in rest)
            encloses |= is_bounded and any(mask >> rule.lhs & 1 for mask in below)
        if encloses:
            self._closers.setdefault((rule.lhs, seen[first]), seen[last])
            yield DelimiterPair(first, last, seen[last])

    def _is_trailer(self, symbols: Sequence[SymbolId]) -> bool:
        """Whether they are only keywords and signs."""
        facts, terminals = self.facts, (self.tokens.get(symbol, 0) for symbol in symbols)
        return all(
            t in self.keywords or facts.spellings[t] or facts.is_separator(t) for t in terminals
        )

    def _without_chance_pairs(
        self, by_rule: list[list[DelimiterPair]], tails: set[SymbolId]
    ) -> list[list[DelimiterPair]]:
        """A keyword is a closer only if that is its part in at least half of its rules."""
        paired = Counter(pair.closer for pairs in by_rule for pair in pairs)
        rules = (rule for rule in self.facts.rules if rule.lhs not in tails)
        used = Counter(symbol for rule in rules for symbol in set(rule.rhs) & self.keywords)
        return [[p for p in pairs if 2 * paired[p.closer] >= used[p.closer]] for pairs in by_rule]
