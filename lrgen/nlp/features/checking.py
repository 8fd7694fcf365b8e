"""GrammE's rules as the `Semantics` of a chart."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from typing import TypeAlias

from lrgen.grammar.features.gramme import Check, Gramme, GrammeRule
from lrgen.grammar.model import RuleId
from lrgen.nlp.features.chart import RuleGroup
from lrgen.nlp.features.constraints import Elements, Interpreter
from lrgen.nlp.features.relevance import RulePlan
from lrgen.nlp.features.sentence import AnalysedSentence
from lrgen.nlp.features.structures import Daughter, Structure, StructurePool

_State: TypeAlias = tuple[RuleId, tuple[Daughter | None, ...]]
"""A daughter that the rest of the rule does not read is None, so that more arcs are equal."""


class Checker:
    """Checks constraints and runs actions. Each chart needs its own."""

    def __init__(
        self, gramme: Gramme, plans: Mapping[RuleId, RulePlan], sentence: AnalysedSentence
    ) -> None:
        self._gramme, self._plans, self._sentence = gramme, plans, sentence
        self._pool = StructurePool()
        self._interpreter = Interpreter(gramme, self._pool.make)

    def begin(self, group: RuleGroup) -> _State:
        return group.rules[0], ()

    def advance(
        self, state: _State, dot: int, structure: Structure, slack: int
    ) -> tuple[_State, int] | None:
        number, earlier = state
        rule, kept_until = self._plans[number]
        daughters, faults = (*earlier, Daughter(structure)), 0
        for check in rule.checks:
            if check.step == dot and not self._interpreter.holds(check.constraint, daughters):
                faults += 1
                if faults > slack:
                    return None
        kept = (d if until > dot else None for d, until in zip(daughters, kept_until, strict=False))
        return (number, tuple(kept)), faults

    def finish(
        self, state: _State, start: int, end: int, slack: int
    ) -> Sequence[tuple[RuleId, Structure, int]]:
        number, daughters = state
        rule, faults = self._plans[number].rule, 0
        if rule.left or rule.right:
            contexts = self.contexts(rule, daughters, start, end)
            faults = min((len(failed) for _, failed in contexts), default=1)
        if faults > slack:
            return ()
        if rule.is_word and daughters[0]:
            return ((number, daughters[0].structure, 0),)
        return ((number, self._interpreter.apply(rule.actions, daughters), faults),)

    def root_faults(self, structure: Structure) -> int:
        return 0

    def memory(self) -> int:
        return self._pool.memory()

    def contexts(
        self, rule: GrammeRule, daughters: Elements, start: int, end: int
    ) -> Iterator[tuple[Elements, list[Check]]]:
        """Each choice of a rule's contexts, with the checks that then fail."""
        checks = [check for check in rule.checks if check.step == len(daughters)]
        sides = self.neighbours(rule.right, end), self.neighbours(rule.left, start - 1)
        for right, left in product(*sides):
            elements = (*daughters, right, left)
            failed = [c for c in checks if not self._interpreter.holds(c.constraint, elements)]
            yield elements, failed

    def neighbours(self, categories: tuple[str, ...], position: int) -> list[Daughter | None]:
        if not categories:
            return [None]
        words = self._sentence.words
        wanted = [self._gramme.terminals[category] for category in categories]
        analyses = words[position].analyses if 0 <= position < len(words) else ()
        return [Daughter(s) for terminal, s in analyses if terminal in wanted and s]
