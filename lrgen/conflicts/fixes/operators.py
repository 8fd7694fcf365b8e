"""The operators of a grammar, and the proposal that gives them their conventional precedence."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property

from lrgen.conflicts.fixes import conventions
from lrgen.conflicts.fixes.conventions import Tier
from lrgen.conflicts.fixes.judging import TableJudge
from lrgen.conflicts.fixes.proposal import NewLevel, Proposal
from lrgen.conflicts.sites import CellId
from lrgen.grammar.digraph import digraph, members_of
from lrgen.grammar.model import Rule, RuleId, SymbolId
from lrgen.lr.automaton import StateId

_MARKERS = {
    Tier.PREFIX: "UNARY",
    Tier.NOT: "NEGATION",
    Tier.KEYWORD_PREFIX: "LOOSEST",
    Tier.JUXTAPOSITION: "JUXTAPOSITION",
}


class OperatorRules:
    def __init__(self, judge: TableJudge) -> None:
        self._judge, self._table, self._grammar = judge, judge.table, judge.table.grammar
        self.tier_of_rule = cache(self._tier_of_rule)
        self._continuations = cache(self._continuations_in)
        self._infix_tier = cache(lambda t: conventions.infix_tier(self._word(t), self._infix_words))
        self._word = cache(lambda terminal: conventions.word_of(self._grammar.symbols[terminal]))

    def tier_of_token(self, cell: CellId) -> Tier | None:
        """If the cell's token goes on from a complete operand, the tier of its operator."""
        state, terminal = cell
        if (rule := self._continuations(state).get(terminal)) is None:
            return None
        if not self._is_operand(rule, -1):
            return conventions.postfix_tier(self._word(terminal))
        return Tier.JUXTAPOSITION if len(rule.rhs) == 2 else self._infix_tier(terminal)

    def are_in(self, cell: CellId) -> bool:
        """Whether two operators compete for an operand there."""
        tiers = set(map(self.tier_of_rule, self._judge.cells[cell].rules))
        return bool(tiers - {None, Tier.KEYWORD_PREFIX} and self.tier_of_token(cell))

    def defies_convention(self, cell: CellId) -> bool:
        """Whether LR's default groups operators there as no reader would, like `a - (b - c)`."""
        tiers = [self.tier_of_rule(rule) for rule in self._judge.cells[cell].rules]
        if not any(tiers) or (token := self.tier_of_token(cell)) is None:
            return False
        is_left = conventions.associativity_of(token) == "left"
        return any(tier > token or (tier == token and is_left) for tier in tiers if tier)

    def conventional(self, cells: Iterable[CellId]) -> Proposal:
        grammar, written = self._grammar, self._judge.written
        tiers: dict[str, Tier] = {}
        rules: dict[RuleId, None] = {}
        for cell in cells:
            token, tier = grammar.symbols[cell[1]], self.tier_of_token(cell)
            reducing = [rule for rule in self._judge.cells[cell].rules if self.tier_of_rule(rule)]
            is_tied = any(grammar.rules[rule].precedence for rule in reducing)
            if tier and reducing and cell[1] and (token.precedence is None or is_tied):
                tiers.setdefault(token.name, tier)
            rules.update(dict.fromkeys(reducing))
        marks: dict[RuleId, str] = {}
        for number in (rule for rule in rules if not grammar.rules[rule].precedence):
            name = self._name_for(grammar.rules[number], tiers)
            if name != written.givers[number] and written.can_mark(number):
                marks.update(dict.fromkeys(written.variants(number), name))
        return Proposal(tuple(self._levels(tiers)), marks)

    def unknown_in(self, proposal: Proposal) -> list[str]:
        """The operators whose level is a guess."""
        unknown = {
            self._grammar.names[t] for t in self._infix if self._infix_tier(t) == Tier.UNKNOWN
        }
        return [name for level in proposal.levels for name in level.names if name in unknown]

    def _continuations_in(self, state: StateId) -> dict[SymbolId, Rule]:
        """The rules that have read their left operand, by the terminals that can come next."""
        items, found = self._table.automaton.items, dict[SymbolId, Rule]()
        for item in self._table.automaton.kernels[state]:
            rule = self._grammar.rules[items.rule[item]]
            if items.dot(item) == 1 < len(rule.rhs) and self._is_operand(rule, 0):
                for terminal in members_of(items.analysis.first[rule.rhs[1]]):
                    found.setdefault(terminal, rule)
        return found

    def _name_for(self, rule: Rule, tiers: dict[str, Tier]) -> str:
        """The name that is to give a rule its precedence. A new one is entered in `tiers`."""
        grammar, tier = self._grammar, self.tier_of_rule(rule.number)
        assert tier is not None
        is_prefix = not self._is_operand(rule, 0)
        sign = rule.rhs[0 if is_prefix else 1]
        token = grammar.symbols[sign]
        is_free = len(rule.rhs) == 2 and sign not in self._infix and not token.precedence
        can_give = grammar.is_terminal(sign) and (is_free or not is_prefix)
        if can_give and (token.precedence or tiers.setdefault(token.name, tier) == tier):
            return token.name
        name = self._judge.written.marker((tier, rule.lhs), _MARKERS.get(tier, "OPERATOR"))
        tiers[name] = tier
        return name

    def _levels(self, tiers: dict[str, Tier]) -> Iterator[NewLevel]:
        """Each joins the grammar's own line of its tier, or follows the last looser one."""
        names, own = defaultdict[Tier, list[str]](list), self._own_levels
        for name, tier in tiers.items():
            names[tier].append(name)
        kinds = {p.level: p.associativity for p in self._grammar.precedences}
        for tier in sorted(names):
            same = [level for level in own if own[level] == tier and kinds[level] != "precedence"]
            looser = [level for level in own if own[level] <= tier]
            before_tighter = (level for level in kinds if not own or level < min(own))
            if same:
                yield NewLevel(kinds[same[0]], tuple(names[tier]), same[0], joins=True)
            else:
                after = max(looser or before_tighter, default=0)
                yield NewLevel(conventions.associativity_of(tier), tuple(names[tier]), after)

    @cached_property
    def _own_levels(self) -> dict[int, Tier]:
        """The tier of each of the grammar's levels that is for known operators."""
        grammar, found = self._grammar, dict[int, Tier]()
        for rule in sorted(grammar.rules, key=lambda rule: not self._is_operand(rule, 0)):
            tier = self.tier_of_rule(rule.number) if rule.precedence else None
            if rule.precedence and tier and tier != Tier.UNKNOWN:
                found.setdefault(rule.precedence.level, tier)
        return found

    def _tier_of_rule(self, number: RuleId) -> Tier | None:
        """None unless the rule ends with an operand."""
        rule, is_terminal = self._grammar.rules[number], self._grammar.is_terminal
        if len(rule.rhs) < 2 or not self._is_operand(rule, -1):
            return None
        if is_terminal(rule.rhs[0]):
            return conventions.prefix_tier(self._word(rule.rhs[0]), len(rule.rhs) == 2)
        if not self._is_operand(rule, 0):
            is_assignment = is_terminal(rule.rhs[1]) and self._infix_tier(rule.rhs[1])
            return Tier.ASSIGNMENT if is_assignment == Tier.ASSIGNMENT else Tier.KEYWORD_PREFIX
        if len(rule.rhs) == 2:
            return Tier.JUXTAPOSITION
        signs = members_of(self._table.automaton.items.analysis.first[rule.rhs[1]])
        return max(map(self._infix_tier, signs), default=Tier.JUXTAPOSITION)

    def _is_operand(self, rule: Rule, at: int) -> bool:
        """Whether a symbol of a rule can be the whole of the rule's own left side."""
        return bool(rule.rhs) and bool(self._unit_closure[rule.rhs[at]] >> rule.lhs & 1)

    @cached_property
    def _unit_closure(self) -> list[int]:
        edges: list[list[SymbolId]] = [[] for _ in self._grammar.symbols]
        for rule in self._grammar.rules:
            edges[rule.lhs] += rule.rhs * (len(rule.rhs) == 1)
        return digraph(edges, (1 << symbol for symbol in range(len(edges))))

    @cached_property
    def _infix(self) -> set[SymbolId]:
        """The terminals that follow a left operand."""
        rules = (r for r in self._grammar.rules if len(r.rhs) > 1 and self._is_operand(r, 0))
        return {rule.rhs[1] for rule in rules if self._grammar.is_terminal(rule.rhs[1])}

    @cached_property
    def _infix_words(self) -> set[str]:
        return set(map(self._word, self._infix))
