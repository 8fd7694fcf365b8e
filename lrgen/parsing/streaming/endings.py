"""How an input that stops after an item can be completed, and whether that item could go on."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain

from lrgen.grammar.digraph import mask_of
from lrgen.grammar.model import Rule, SymbolId
from lrgen.parsing.streaming.lists import Spine

_MOST_TRAILERS = 64
_Terminals = tuple[SymbolId, ...]


class Endings:
    def __init__(self, spine: Spine, has_conflicts: bool) -> None:
        self._spine, grammar = spine, spine.grammar
        self._shortest = self._shortest_sentences()
        self.trailers = self._trailers()
        """The terminals that complete a sentence after an item, for each way to the list."""
        on_spine = [grammar.rules[number] for number in spine.onward.keys() | spine.items_at.keys()]
        items = {rule.rhs[at] for rule in on_spine for at in spine.items_at.get(rule.number, ())}
        self._inside = self._follow(self._rules_under(items))
        is_disputed = has_conflicts or bool(grammar.precedences)
        self._outside = self._follow([] if is_disputed else on_spine)

    def may_extend(self, item: SymbolId, last: Iterable[SymbolId], ahead: Iterable[int]) -> bool:
        """Whether an item that ends in one of `last` can go on with one of `ahead`.

        A terminal that can both follow the item and extend it would be a conflict in the table.
        """
        mask = mask_of(ahead) & ~self._outside[item]
        return any(self._inside[terminal] & mask for terminal in last)

    def _shortest_sentences(self) -> dict[SymbolId, _Terminals]:
        grammar = self._spine.grammar
        shortest: dict[SymbolId, _Terminals] = {t: (t,) for t in grammar.terminals}
        shortest.pop(grammar.error_token or -1, None)
        is_changed = True
        while is_changed:
            is_changed = False
            for rule in self._spine.analysis.useful_rules:
                if all(symbol in shortest for symbol in rule.rhs):
                    size = sum(len(shortest[symbol]) for symbol in rule.rhs)
                    if size < len(shortest.get(rule.lhs) or ()) or rule.lhs not in shortest:
                        shortest[rule.lhs] = tuple(chain(*map(shortest.__getitem__, rule.rhs)))
                        is_changed = True
        return shortest

    def _trailers(self) -> list[_Terminals]:
        spine, found = self._spine, set[_Terminals]()
        seen: defaultdict[SymbolId, set[_Terminals]] = defaultdict(set)
        todo: list[tuple[SymbolId, _Terminals]] = [(spine.grammar.start, ())]
        for symbol, outer in todo:  # which grows meanwhile
            if outer in seen[symbol] or len(seen[symbol]) == _MOST_TRAILERS:
                continue
            seen[symbol].add(outer)
            for rule in spine.lists.get(symbol) or spine.rules_of[symbol]:
                for at in spine.items_at.get(rule.number, ()):
                    found.update(rest + outer for rest in self._spelt(rule.rhs[at + 1 :]))
                if symbol in spine.lists:
                    found.add(outer)
                elif (onward := spine.onward.get(rule.number)) is not None:
                    rests = self._spelt(rule.rhs[onward + 1 :])
                    todo += [(rule.rhs[onward], rest + outer) for rest in rests]
        return sorted(found, key=lambda trailer: (len(trailer), trailer))

    def _spelt(self, symbols: Sequence[SymbolId]) -> list[_Terminals]:
        """Their shortest sentence, or none if all their sentences have the error token."""
        if any(symbol not in self._shortest for symbol in symbols):
            return []
        return [tuple(chain(*map(self._shortest.__getitem__, symbols)))]

    def _rules_under(self, symbols: set[SymbolId]) -> list[Rule]:
        rules, todo = list[Rule](), list(symbols)
        for symbol in todo:  # which grows meanwhile
            rules += (own := self._spine.rules_of.get(symbol, []))
            todo += (new := {s for rule in own for s in rule.rhs} - symbols)
            symbols = symbols | new
        return rules

    def _follow(self, rules: list[Rule]) -> list[int]:
        """FOLLOW of every symbol, by these rules alone."""
        first, nullable = self._spine.analysis.first, self._spine.analysis.nullable
        follow, known = [0] * len(first), None
        while follow != known:
            known = follow.copy()
            for rule in rules:
                mask = follow[rule.lhs]
                for symbol in reversed(rule.rhs):
                    follow[symbol] |= mask
                    mask = first[symbol] | (mask if symbol in nullable else 0)
        return follow
