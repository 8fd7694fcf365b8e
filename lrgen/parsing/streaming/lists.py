"""Finding a grammar's top-level list, and its items in a tree.

A *list* is a nonterminal that is left or right recursive, but not both. The *spine* is the rules
that lead from the start symbol to the nearest list, and then along it.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

from lrgen.base.diagnostics import did_you_mean, listing
from lrgen.base.errors import UsageError
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.model import Grammar, Rule, RuleId, SymbolId
from lrgen.trees.arena import CHILDREN, RULE, Node, Records, end_of, start_of


class SpineWalk(NamedTuple):
    """What lies along the spine of one tree."""

    items: list[Node]
    symbols: list[SymbolId]
    links: list[Node]
    """The list's own nodes, outermost first. Any can be replaced by one that lies in it."""
    counts: list[int]
    """For each link, the number of items outside it."""
    is_found: bool
    """Whether the tree has the list, or at least the place for it."""

    def pumped(self, records: Records, cut: int) -> tuple[range, int]:
        """The tokens before `cut` that a sentence can do without, and how many items they are."""
        links, counts = self.links, self.counts
        if len(links) < 2:
            return range(0), 0
        if start_of(records, links[0]) == start_of(records, links[-1]):  # left recursion
            at = next((at for at, link in enumerate(links) if end_of(records, link) < cut), -1)
            tokens = range(end_of(records, links[-1]), end_of(records, links[at]))
            return (tokens, counts[-1] - counts[at]) if tokens else (range(0), 0)
        at = next((at for at in range(len(links))[::-1] if start_of(records, links[at]) < cut), 0)
        tokens = range(start_of(records, links[0]), start_of(records, links[at]))
        return (tokens, counts[at] - counts[0]) if tokens else (range(0), 0)


class Spine:
    def __init__(self, grammar: Grammar, item: str | None) -> None:
        self.grammar, self.analysis = grammar, Analysis(grammar)
        self.rules_of: defaultdict[SymbolId, list[Rule]] = defaultdict(list)
        for rule in self.analysis.useful_rules:
            self.rules_of[rule.lhs].append(rule)
        self.onward: dict[RuleId, int] = {}
        """For each rule of the spine, the index of the child at which that goes on."""
        self.items_at: dict[RuleId, tuple[int, ...]] = {}
        self.lists: dict[SymbolId, list[Rule]] = {}
        self._item, self._ends = self._symbol_named(item), set[RuleId]()
        self._descend()

    def walk(self, records: Records, node: Node) -> SpineWalk:
        steps, lists = self._steps, self.lists
        items, symbols, later, later_symbols, links, counts = (list[int]() for _ in range(6))
        while True:
            lhs, onward, leading, trailing = steps[rule := records[node + RULE]]
            if lhs in lists:
                links.append(node)
                counts.append(len(items) + len(later))
            for at, symbol in leading:
                items.append(records[node + at])
                symbols.append(symbol)
            for at, symbol in trailing:
                later.append(records[node + at])
                later_symbols.append(symbol)
            if not onward:
                break
            node = records[node + onward]
        is_found = bool(links) or rule in self._ends
        return SpineWalk(
            items + later[::-1], symbols + later_symbols[::-1], links, counts, is_found
        )

    def _symbol_named(self, item: str | None) -> SymbolId | None:
        if item is None or (isinstance(item, str) and item in self.grammar.ids):
            return None if item is None else self.grammar.ids[item]
        names = (symbol.name for symbol in self.grammar.symbols[1:-1] if not symbol.helper)
        message = f"no rule or token is called {item!r}"
        raise UsageError.of("bad-item", message, hint=did_you_mean(str(item), names))

    def _descend(self) -> None:
        grammar = self.grammar
        found = {s: rules for s in list(self.rules_of) if (rules := self._list_rules(s))}
        if self._item is not None:
            found = {s: rs for s, rs in found.items() if any(self._item in r.rhs for r in rs)}
            found.pop(self._item, None)
        depths, level = dict.fromkeys(found, 0), set(found)
        while level and grammar.start not in depths:
            users = {r.lhs for r in self.analysis.useful_rules if not level.isdisjoint(r.rhs)}
            level = users - depths.keys()
            depths |= dict.fromkeys(level, max(depths.values()) + 1)
        if grammar.start not in depths:
            what = (
                "top-level list" if self._item is None else f"list of {grammar.names[self._item]}"
            )
            hint = "a stream needs a rule such as file : record* ;"
            raise UsageError.of("no-list", f"the grammar has no {what}", hint=hint)
        level = {grammar.start}
        holders = []
        while level.isdisjoint(found):
            holders = sorted(level)
            level = {below for lhs in holders for below in self._step_down(lhs, depths, found)}
        for symbol in sorted(level):
            self._add_list(symbol, found[symbol])
        for lhs in holders:
            self._add_neighbours(lhs)
        self._steps = list(map(self._step_of, grammar.rules))

    def _list_rules(self, symbol: SymbolId) -> list[Rule]:
        """A list's rules, with those of a nonterminal that is only its tail. Empty for no list."""
        rules = self.rules_of[symbol]
        is_left = any(rule.rhs[:1] == (symbol,) for rule in rules if len(rule.rhs) > 1)
        if is_left != any(rule.rhs[-1:] == (symbol,) for rule in rules if len(rule.rhs) > 1):
            return rules
        for tail in () if is_left else sorted({rule.rhs[-1] for rule in rules if rule.rhs}):
            others = self.rules_of.get(tail, [])
            if any(rule.rhs[-1:] == (symbol,) for rule in others) and not all(
                rule.rhs and len(rule.rhs) != 1 for rule in others
            ):
                users = {rule.lhs for rule in self.grammar.rules if tail in rule.rhs}
                if users == {symbol} != {tail} and all(r.rhs[-1:] == (tail,) for r in rules):
                    return rules + others
        return []

    def _step_down(
        self, lhs: SymbolId, depths: dict[SymbolId, int], found: dict[SymbolId, list[Rule]]
    ) -> set[SymbolId]:
        below, shortened = set(), set()
        for rule in self.rules_of[lhs]:
            places = [at for at, s in enumerate(rule.rhs) if depths.get(s) == depths[lhs] - 1]
            places = self._without_padding(rule, places, found)
            if len(places) > 1 and self._item is None:
                names = listing(self.grammar.names[rule.rhs[at]] for at in places)
                raise self._unclear(f"{self.grammar.names[lhs]} has several lists, {names}")
            if len(places) > 1:
                message = f"{self.grammar.rule_text(rule.number)} has several lists of that item"
                raise UsageError.of("no-list", message, hint="make them one list")
            for at in places:
                self.onward[rule.number] = at
                below.add(rule.rhs[at])
                shortened.add(rule.rhs[:at] + rule.rhs[at + 1 :])
        rules = self.rules_of[lhs]
        self._ends |= {r.number for r in rules if depths[lhs] == 1 or r.rhs in shortened}
        return below

    def _without_padding(
        self, rule: Rule, places: list[int], found: dict[SymbolId, list[Rule]]
    ) -> list[int]:
        """A list of mere tokens, such as `NEWLINE*`, gives way to a list of phrases beside it."""

        def has_phrases(symbol: SymbolId) -> bool:
            used = {s for own in found.get(symbol, ()) for s in own.rhs} - {symbol}
            return symbol not in found or not all(map(self.grammar.is_terminal, used))

        siblings = {s for own in self.rules_of[rule.lhs] for s in own.rhs if s in found}
        if self._item is not None or not any(map(has_phrases, siblings)):
            return places
        return [at for at in places if has_phrases(rule.rhs[at])]

    def _add_list(self, symbol: SymbolId, rules: list[Rule]) -> None:
        self.lists[symbol], own = rules, {rule.lhs for rule in rules}
        for rule in rules:
            if len(rule.rhs) > 1 and rule.rhs[0] == symbol == rule.lhs:
                self.onward[rule.number] = 0
            elif rule.rhs and rule.rhs[-1] in own and rule.rhs != (rule.lhs,):
                self.onward[rule.number] = len(rule.rhs) - 1
        items = self._items_of(rules, own) if self._item is None else {self._item}
        for rule in rules:
            self.items_at[rule.number] = tuple(at for at, s in enumerate(rule.rhs) if s in items)

    def _items_of(self, rules: list[Rule], own: set[SymbolId]) -> set[SymbolId]:
        """The main symbols of the list's steps. One that the base case lacks is a separator."""
        grammar, items, literals = self.grammar, set[SymbolId](), set[SymbolId]()
        in_base = {s for rule in rules if rule.number not in self.onward for s in rule.rhs}

        def rank(symbol: SymbolId) -> int:
            if grammar.is_terminal(symbol):
                return 3 if grammar.symbols[symbol].anonymous else 2
            return any(rule.shape.inline for rule in self.rules_of[symbol])

        for rule in (rule for rule in rules if rule.number in self.onward):
            shown = {s for at, s in enumerate(rule.rhs) if at not in rule.shape.dropped}
            shown -= {*own, grammar.error_token}
            shown = {s for s in shown & in_base if rank(s) < 3} or shown
            best = min(map(rank, shown), default=3)
            chief = sorted(symbol for symbol in shown if rank(symbol) == best)
            if len(chief) > 1 and best < 3:
                names = listing(map(grammar.names.__getitem__, chief))
                raise self._unclear(f"each step of {grammar.names[rule.lhs]} has {names}")
            (items if best < 3 else literals).update(chief)
        return items or literals & in_base or literals

    def _add_neighbours(self, lhs: SymbolId) -> None:
        """An item just beside the list is one of it, as in `item ("," item)*`."""
        without_list = {}
        for rule in self.rules_of[lhs]:
            if (at := self.onward.get(rule.number)) is not None:
                items = {
                    r.rhs[i] for r in self.lists[rule.rhs[at]] for i in self.items_at[r.number]
                }
                near = (i for i in (at - 1, at + 1) if 0 <= i < len(rule.rhs))
                places = self.items_at[rule.number] = tuple(i for i in near if rule.rhs[i] in items)
                shorter = rule.rhs[:at] + rule.rhs[at + 1 :]
                without_list[shorter] = tuple(i - (i > at) for i in places)
        for rule in self.rules_of[lhs]:
            self.items_at.setdefault(rule.number, without_list.get(rule.rhs, ()))

    def _step_of(
        self, rule: Rule
    ) -> tuple[SymbolId, int, list[tuple[int, SymbolId]], list[tuple[int, SymbolId]]]:
        """Where in a record the spine goes on, and the items before and after that place."""
        onward = self.onward.get(rule.number, len(rule.rhs))
        places = self.items_at.get(rule.number, ())
        leading = [(CHILDREN + at, rule.rhs[at]) for at in places if at < onward]
        trailing = [(CHILDREN + at, rule.rhs[at]) for at in reversed(places) if at > onward]
        return rule.lhs, CHILDREN + onward if onward < len(rule.rhs) else 0, leading, trailing

    def _unclear(self, reason: str) -> UsageError:
        hint = "name the items' rule with item=, or with --item on the command line"
        return UsageError.of("unclear-item", f"cannot tell the items: {reason}", hint=hint)
