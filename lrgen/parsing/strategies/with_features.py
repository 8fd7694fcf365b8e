"""The strategy of a feature grammar: a chart that checks constraints as it goes."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from lrgen.base.errors import ParseError, UsageError
from lrgen.grammar.features.gramme import Gramme
from lrgen.nlp.features.parsing import FeatureParser
from lrgen.parsing.options import ParserOptions, grammar_of
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.runtime.backend import Prepared, Runtimes
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import TokenList
from lrgen.trees.tree import Arena


@dataclass(frozen=True, kw_only=True)
class WithFeatures(Strategy):
    parser: FeatureParser

    def prepare(self, text: Any) -> TokenList:
        return self.parser.sentence(text)

    def run(self, given: Prepared) -> Run:
        return Run(self.name, tokens := self.tokens(given), self.parser.parse(tokens))

    def tokens(self, given: Prepared) -> TokenList:
        return self.parser.sentence(given)

    def forest(self, run: Run, given: Prepared, keep_skipped: bool = False) -> Forest:
        _, tokens, outcome = run
        arena = Arena(self.grammar, tokens.places(), outcome.records, decorate=self.parser.decorate)
        return Forest(arena, outcome.root, outcome.packed)

    def error(self, run: Run) -> ParseError:
        return self.parser.error(self.parser.sentence(run.tokens))


def with_features(options: ParserOptions, runtimes: Runtimes) -> WithFeatures:
    """Also called for an outside analyser without features, to refuse it."""
    morphology = options.morphology
    has_analyser = morphology is not None or options.analysed
    if has_analyser and not isinstance(grammar_of(options.source).features, Gramme):
        message = "an outside morphological analyser is for a .gramme grammar"
        raise UsageError.of("bad-argument", message)
    if morphology is not None and not callable(morphology):
        message = f"morphology is a function of a word, not {type(morphology).__name__}"
        raise UsageError.of("bad-argument", message)
    grammar = runtimes.lexer.grammar
    parser = FeatureParser(grammar, options.tagged, options.analysed, morphology, options.filter)
    return WithFeatures("chart", runtimes, parser=parser)
