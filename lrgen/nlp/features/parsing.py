"""A feature grammar's parser: its inputs, its forests, and why an input has none."""

from __future__ import annotations

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property, partial
from itertools import islice
from typing import Any, cast

from lrgen import native
from lrgen.base.diagnostics import (
    Diagnostic,
    Source,
    Span,
    did_you_mean,
    listing,
    text_at,
    with_lazy_hint,
)
from lrgen.base.errors import GrammarError, LimitError, ParseError, UsageError, check_choice
from lrgen.base.limits import scaled
from lrgen.chart.chart import FILTERS, ChartMode
from lrgen.chart.index import ChartIndex
from lrgen.chart.parsing import parse_chart
from lrgen.grammar.features.gramme import Gramme
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.lexing.lexer import Lexer
from lrgen.nlp.features.blocks import Block, blocks_in
from lrgen.nlp.features.chart import FeatureChart, FeatureIndex, FeaturePhrase, Semantics
from lrgen.nlp.features.checking import Checker
from lrgen.nlp.features.decoration import analysed_words, decorate
from lrgen.nlp.features.lexicon import GrammeLexicon, Morphology
from lrgen.nlp.features.packing import pack
from lrgen.nlp.features.productions import Productions
from lrgen.nlp.features.relevance import plans_of
from lrgen.nlp.features.sentence import AnalysedSentence, AnalysedWord, WordAnalysis
from lrgen.nlp.features.unification import Unifier
from lrgen.runtime.messages import parse_error
from lrgen.runtime.outcome import Outcome, Stats
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Arena

DEFAULT_FILTER = "lc-la"
MOST_FAULTS = 4
"""`why` looks for trees that break up to this many constraints."""
WHY_STEPS, ERROR_STEPS = 3_000_000, 200_000
"""The step limits of that search: in `why` itself, and when wording a parse error."""
MOST_EXPLANATIONS, TREES_EXAMINED = 3, 30

_NO_LEXICON = 'the grammar has no MORPH lexicon: name its file with * INCLUDE "words.lex"'


class FeatureParser:
    """It keeps nothing of an input, so threads can share it."""

    decorate = staticmethod(decorate)

    def __init__(
        self,
        grammar: Grammar,
        tagged: bool = False,
        analysed: bool = False,
        morphology: Morphology | None = None,
        filter_name: str | None = None,
    ) -> None:
        self.grammar, self._tagged = grammar, tagged
        self._analysed, self._morphology = analysed, morphology
        self._gramme = grammar.features if isinstance(grammar.features, Gramme) else None
        check_choice("chart filter", filter_name or DEFAULT_FILTER, FILTERS)
        self._mode = FILTERS[filter_name or DEFAULT_FILTER]
        self._index = FeatureIndex(grammar, grouped=self._gramme is None)
        self._lexer = Lexer(grammar, tagged)
        self._plans = plans_of(grammar)
        self._productions = None if self._gramme else Productions(grammar)

    def sentence(self, text: Any) -> AnalysedSentence:
        if isinstance(text, AnalysedSentence):
            return text
        if isinstance(text, Mapping) or not isinstance(text, str | Source | Iterable):
            message = f"a feature grammar takes a text or its words, not {type(text).__name__}"
            raise UsageError.of("bad-argument", message)
        text = Source("<input>", text) if isinstance(text, str) else text
        if self._gramme is None:
            tokens = cast(TokenList, self._lexer.prepare(text))
            return AnalysedSentence(tokens.source, list(_words_of(tokens)))
        lexicon = GrammeLexicon(self._gramme, self._morphology, self._tagged)
        if isinstance(text, Source):
            return lexicon.of_analysed(text) if self._analysed else lexicon.of_text(text)
        words = list(text)
        if not all(isinstance(word, str) for word in words):
            raise UsageError.of("bad-argument", "a GrammE grammar takes a str or a list of str")
        if self._analysed:
            return self.sentence(" ".join(words))
        tokens = cast(TokenList, Lexer(self.grammar).prepare(words))
        spans = zip(tokens.starts[:-1], tokens.ends[:-1], strict=True)
        return lexicon.of_words(tokens.source, spans)

    def parse(self, tokens: TokenList, mode: ChartMode | None = None) -> Outcome:
        sentence, began = cast(AnalysedSentence, tokens), time.perf_counter()
        outcome = Outcome(packed=True)
        if all(word.analyses for word in sentence.words):
            semantics = self._semantics(sentence)
            chart = FeatureChart(self._index, semantics, sentence, mode or self._mode)
            if roots := _roots(chart, semantics, self.grammar.start, 0):
                outcome.records, outcome.root = pack(roots, sentence)
            seconds = time.perf_counter() - began
            outcome.stats = Stats(
                nodes=len(chart.phrases), arcs=chart.arcs, memory=chart.memory(), seconds=seconds
            )
        return outcome

    def error(self, sentence: AnalysedSentence) -> ParseError:
        """Why a sentence is rejected: an unknown word, the backbone, or else a constraint."""
        if error := self._error_without_features(sentence):
            return error
        whole = 0, len(sentence)
        found = self._explanations(sentence, self.grammar.start, whole, True, ERROR_STEPS)
        if not found:
            hint = "'why' in lrgen shell searches further"
            message = "the features rule out every tree"
            return ParseError.of("features", message, sentence.span_between(*whole), hint)
        block = found[0][0]
        return ParseError.of("features", _refusal(block), block.span, block.values)

    def analyses(self, sentence: AnalysedSentence) -> list[list[Token]]:
        """Each word's entries. In an `.fcfg` grammar a word is only its terminal."""
        return analysed_words(Arena(self.grammar, sentence, ()))

    def phrases(self, sentence: AnalysedSentence, first: int, last: int) -> list[Forest]:
        """A forest for each category over these words, whether a sentence can use it or not."""
        by_symbol = defaultdict(list)
        for phrase in self._unfiltered(sentence, (first, last)).spanning():
            by_symbol[phrase.symbol].append(phrase)
        return [self._forest(roots, sentence, plain=False) for roots in by_symbol.values()]

    def why(
        self,
        sentence: AnalysedSentence,
        category: str | None = None,
        first: int = 0,
        last: int | None = None,
    ) -> tuple[Diagnostic, ...]:
        """What blocks a phrase: the constraints broken by the trees that break the fewest."""
        positions = first, len(sentence) if last is None else last
        symbol = self.grammar.start if category is None else self.grammar.with_start(category).start
        is_sentence = symbol == self.grammar.start and positions == (0, len(sentence))
        name, span = self.grammar.names[symbol], sentence.span_between(*positions)
        unknown = self._unknown_word(sentence, *positions)
        if error := self._error_without_features(sentence) if is_sentence else unknown:
            return (*error.diagnostics, *self._longest_phrases(sentence, positions))
        found = self._explanations(sentence, symbol, positions, is_sentence, WHY_STEPS)
        if found == [()]:
            return (Diagnostic("note", "not-blocked", f"nothing blocks this {name}", span),)
        if not found:
            message = f"no {name} was found here, even with a few constraints broken"
            note = Diagnostic("note", "no-phrase", message, span)
            return (note, *self._longest_phrases(sentence, positions))
        return tuple(
            Diagnostic(
                "note",
                "blocked",
                ("and " if at else "or " if way else "") + _refusal(block, sentence),
                block.written or block.span,
                block.values,
            )
            for way, blocks in enumerate(found)
            for at, block in enumerate(blocks)
        )

    def _semantics(self, sentence: AnalysedSentence) -> Semantics:
        if self._productions:
            return Unifier(self._productions, len(sentence))
        return Checker(cast(Gramme, self._gramme), self._plans, sentence)

    def _unfiltered(self, sentence: AnalysedSentence, positions: tuple[int, int]) -> FeatureChart:
        semantics = self._semantics(sentence)
        return FeatureChart(self._index, semantics, sentence, FILTERS["none"], positions)

    def _forest(
        self, roots: list[FeaturePhrase], sentence: AnalysedSentence, plain: bool
    ) -> Forest:
        records, root = pack(roots, sentence)
        arena = Arena(self.grammar, sentence, records, decorate=None if plain else decorate)
        return Forest(arena, root, packed=True)

    @cached_property
    def _ungrouped_index(self) -> FeatureIndex:
        return FeatureIndex(self.grammar, grouped=False)

    @cached_property
    def _backbone(self) -> ChartIndex:
        return ChartIndex(self.grammar)

    def _explanations(
        self,
        sentence: AnalysedSentence,
        symbol: SymbolId,
        positions: tuple[int, int],
        is_sentence: bool,
        steps: int,
    ) -> list[tuple[Block, ...]]:
        mode, semantics = FILTERS["lc-la" if is_sentence else "none"], self._semantics(sentence)
        index, most_steps = self._ungrouped_index, scaled(steps)
        for slack in range(MOST_FAULTS + 1):
            try:
                chart = FeatureChart(index, semantics, sentence, mode, positions, slack, most_steps)
            except (GrammarError, LimitError):  # also of logic that only a fault puts together
                break
            if roots := _roots(chart, semantics if is_sentence else None, symbol, slack):
                trees = islice(self._forest(roots, sentence, plain=True), TREES_EXAMINED)
                ways = (
                    tuple(blocks_in(cast(Arena, t._arena), t._node, is_sentence)) for t in trees
                )
                distinct: dict[object, tuple[Block, ...]] = {}
                for blocks in ways:  # of those that differ only in their values, the first
                    distinct.setdefault(tuple(b._replace(values="") for b in blocks), blocks)
                return list(distinct.values())[:MOST_EXPLANATIONS]
        return []

    def _error_without_features(self, sentence: AnalysedSentence) -> ParseError | None:
        if unknown := self._unknown_word(sentence, 0, len(sentence)):
            return unknown
        tokens = sentence.without_features()
        backend: native.Backend = "python" if native.MISSING else "native"
        outcome = parse_chart(self._backbone, FILTERS["lc-la"], tokens, backend)
        return None if outcome.accepted else parse_error(self.grammar, tokens, outcome, False)

    def _unknown_word(self, sentence: AnalysedSentence, first: int, last: int) -> ParseError | None:
        for word in (word for word in sentence.words[first:last] if not word.analyses):
            literals = (text for symbol in self.grammar.symbols for text in symbol.literals)
            known = self._gramme.morph if self._gramme else literals
            text, span = word.text[:40], Span(sentence.source, word.start, word.end)
            if self._tagged:
                message = f"'{text}' is not word/TERMINAL with a terminal of the grammar"
                return ParseError.of("unknown-token", message, span)
            has_words = known or self._morphology
            found = Diagnostic(
                "error", "unknown-token", f"unknown word '{text}'", span, _NO_LEXICON
            )
            hint = partial(did_you_mean, text, known)
            return ParseError(with_lazy_hint(found, hint) if has_words else found)
        return None

    def _longest_phrases(
        self, sentence: AnalysedSentence, positions: tuple[int, int]
    ) -> list[Diagnostic]:
        chart = self._unfiltered(sentence, positions)
        longest = {p.start: p for p in sorted(chart.phrases, key=lambda phrase: phrase.end)}
        found, at = [], positions[0]
        while at < positions[1]:
            phrase = longest.get(at)
            if phrase and phrase.end > at:
                found.append(f"{self.grammar.names[phrase.symbol]}[{at}:{phrase.end}]")
            at = max(at + 1, phrase.end if phrase else 0)
        message = f"the longest phrases are {listing(found)}"
        return [Diagnostic("note", "phrases", message)] if found else []


def _words_of(tokens: TokenList) -> Iterator[AnalysedWord]:
    for at in range(len(tokens)):
        analyses = [WordAnalysis(terminal) for terminal in tokens.categories(at)]
        yield AnalysedWord(tokens.text(at), tokens.starts[at], tokens.ends[at], analyses)


def _roots(
    chart: FeatureChart, judge: Semantics | None, symbol: SymbolId, slack: int
) -> list[FeaturePhrase]:
    return [
        phrase
        for phrase in chart.spanning()
        if phrase.symbol == symbol
        and phrase.faults + (judge.root_faults(phrase.structure) if judge else 0) <= slack
    ]


def _refusal(block: Block, sentence: AnalysedSentence | None = None) -> str:
    """The message for a block. If the sentence is given, it quotes the rejected words."""
    text = text_at(block.span)
    what = f"the {block.refused} '{text}'" if sentence is not None else f"this {block.refused}"
    return f"{block.rule} refuses {what}: {block.constraint}"
