"""One sentence under one grammar: its trees, its words, the phrases over a span, and why not."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from lrgen.base.diagnostics import Diagnostic, Source, listing
from lrgen.base.errors import UsageError
from lrgen.chart.chart import FILTERS, Chart, words_of
from lrgen.chart.index import ChartIndex
from lrgen.chart.packing import pack
from lrgen.cli.job import FEWEST_CACHED_RULES
from lrgen.cli.workbench.workspace import Workspace
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.features.terms import Unification
from lrgen.grammar.model import Rule
from lrgen.lexing.lexer import Lexer
from lrgen.lr.build import table_for
from lrgen.lr.table import Table
from lrgen.parsing.parser import Parser
from lrgen.parsing.result import Result
from lrgen.trees.featured import FeatureTree
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Arena, Tree

if TYPE_CHECKING:
    from lrgen.nlp.features.parsing import FeatureParser

MOST_RULES_EXPLAINED = 10
_RULE = re.compile(r"((?:and |or )?rule )([0-9]+)")


class SentenceOptions(NamedTuple):
    """How sentences are to be parsed."""

    tagged: bool = False
    ignore_precedence: bool = False
    backend: str | None = None


class ShellEngine:
    """The parsers of a workspace's enabled rules, each built when it is first needed."""

    def __init__(self, workspace: Workspace, sentence_options: SentenceOptions) -> None:
        self.workspace, self.sentence_options = workspace, sentence_options
        self.grammar, self.numbers = workspace.active

    @cached_property
    def parser(self) -> Parser:
        """For a large natural-language grammar, a chart is quicker than a table after each edit."""
        grammar, workspace = self.grammar, self.workspace
        table = None if workspace.disabled or workspace.load_options.start else workspace.table
        is_large = len(grammar.rules) > FEWEST_CACHED_RULES and grammar.lexer.splits_words
        terminals = grammar.symbols[1 : grammar.terminal_count]
        has_lexicon = grammar.features is not None or all(t.anonymous for t in terminals)
        by_chart = not table and is_large and has_lexicon and not grammar.precedences
        is_unproductive = grammar.start not in Analysis(grammar).productive
        tagged, ignore_precedence, backend = self.sentence_options
        return Parser(
            table or grammar,
            "chart" if by_chart or is_unproductive else "auto",
            backend,
            tagged=tagged,
            ignore_precedence=ignore_precedence,
        )

    @cached_property
    def table(self) -> Table:
        grammar, (_, ignore_precedence, backend) = self.grammar, self.sentence_options
        if grammar.start not in Analysis(grammar).productive:
            message = (
                f"without the disabled rules, '{grammar.names[grammar.start]}' derives nothing"
            )
            raise UsageError.of("unproductive-symbol", message, hint="type: enable all")
        if grammar.features is None and self.parser.strategy != "chart":
            return self.parser.table
        return table_for(grammar, ignore_precedence=ignore_precedence, backend=backend)

    @cached_property
    def lexer(self) -> Lexer:
        return Lexer(self.grammar, self.sentence_options.tagged)

    @cached_property
    def index(self) -> ChartIndex:
        """A chart index in which every nonterminal is a start symbol, so no rule is skipped."""
        grammar = self.grammar
        accept = grammar.rules[0].lhs
        numbered = enumerate(grammar.nonterminals, len(grammar.rules))
        extra = (Rule(number, accept, (symbol,)) for number, symbol in numbered)
        return ChartIndex(replace(grammar, rules=(*grammar.rules, *extra)))

    @cached_property
    def features(self) -> FeatureParser:
        from lrgen.nlp.features.parsing import FeatureParser

        return FeatureParser(self.grammar, tagged=self.sentence_options.tagged)

    def analyse(self, source: Source) -> SentenceAnalysis:
        return (_FeatureAnalysis if self.grammar.features else _PlainAnalysis)(self, source)

    def renumbered(self, tree: Tree) -> Tree:
        """Give a tree the rule numbers of the full grammar, with its disabled rules."""
        for node in tree.walk() if self.workspace.disabled else ():
            if isinstance(node, Tree) and node.rule is not None:
                if isinstance(node, FeatureTree) and isinstance(self.grammar.features, Unification):
                    node._name = str(self.numbers[node.rule])
                node.rule = self.numbers[node.rule]
        return tree


class SentenceAnalysis:
    """One sentence's results. Positions lie between the words and count from 0."""

    def __init__(self, engine: ShellEngine, source: Source) -> None:
        self.engine, self.source = engine, source

    @cached_property
    def result(self) -> Result:
        return self.engine.parser.run(self.source)

    def words(self) -> list[str]:
        raise NotImplementedError

    def entries(self) -> Sequence[Sequence[Token]]:
        """The lexical categories of each word."""
        raise NotImplementedError

    def phrases(self, first: int, last: int) -> list[Forest]:
        raise NotImplementedError

    def why(self, category: str | None, first: int, last: int) -> Iterator[str]:
        raise NotImplementedError


class _FeatureAnalysis(SentenceAnalysis):
    def __init__(self, engine: ShellEngine, source: Source) -> None:
        super().__init__(engine, source)
        self._sentence = engine.features.sentence(source)

    def words(self) -> list[str]:
        return [word.text for word in self._sentence.words]

    def entries(self) -> Sequence[Sequence[Token]]:
        return self.engine.features.analyses(self._sentence)

    def phrases(self, first: int, last: int) -> list[Forest]:
        return self.engine.features.phrases(self._sentence, first, last)

    def why(self, category: str | None, first: int, last: int) -> Iterator[str]:
        for diagnostic in self.engine.features.why(self._sentence, category, first, last):
            yield from str(self._renumbered(diagnostic)).split("\n")

    def _renumbered(self, diagnostic: Diagnostic) -> Diagnostic:
        """Use the user's rule numbers in an `.fcfg` message. GrammE rules carry theirs as ids."""
        is_fcfg = isinstance(self.engine.grammar.features, Unification)
        found = is_fcfg and _RULE.match(diagnostic.message)
        if not found:
            return diagnostic
        number, rest = self.engine.numbers[int(found[2])], diagnostic.message[found.end() :]
        return replace(diagnostic, message=f"{found[1]}{number}{rest}")


class _PlainAnalysis(SentenceAnalysis):
    @cached_property
    def _tokens(self) -> TokenList:
        strategy, given = self.engine.parser._prepare(self.source)
        return strategy.tokens(given)

    @cached_property
    def _chart(self) -> Chart:
        """The look-ahead filter saves arcs, and unlike the left-corner one it loses no phrase."""
        return Chart(self.engine.index, FILTERS["la"], *words_of(self._tokens))

    def words(self) -> list[str]:
        return list(map(self._tokens.text, range(len(self._tokens))))

    def entries(self) -> Sequence[Sequence[Token]]:
        names, tokens = self.engine.grammar.names, self._tokens
        positions = range(len(tokens))
        return [[Token(names[t], tokens.text(p)) for t in tokens.categories(p)] for p in positions]

    def phrases(self, first: int, last: int) -> list[Forest]:
        grammar, places = self.engine.grammar, self._tokens.places()
        packed = (pack(self._chart, s, first, last) for s in self._symbols(first, last))
        return [Forest(Arena(grammar, places, records), root, True) for records, root in packed]

    def why(self, category: str | None, first: int, last: int) -> Iterator[str]:
        grammar = self.engine.grammar
        if category is None:
            yield from str(self.result.error).split("\n")
        elif (grammar.ids.get(category), first, last) in self._chart.rules:
            yield f"the words from {first} to {last} do make {category}"
            return
        else:
            yield f"there is no {category} from {first} to {last}"
            rules = [rule for rule in grammar.rules if grammar.names[rule.lhs] == category]
            attempts = [(*self._reach(rule, first, last), rule.number) for rule in rules]
            attempts.sort(key=lambda attempt: -attempt[0])
            for end, dot, rule in attempts[:MOST_RULES_EXPLAINED]:
                number = self.engine.numbers[rule]
                yield f"  rule {number} stops at {end}: {grammar.rule_text(rule, dot)}"
        if first < last:
            yield "the longest phrases:"
            yield from self._longest(first, last)

    def _symbols(self, first: int, last: int) -> list[int]:
        grammar, found = self.engine.grammar, self._chart.rules
        over = (symbol for symbol in grammar.nonterminals if (symbol, first, last) in found)
        return [symbol for symbol in over if not grammar.symbols[symbol].helper]

    def _reach(self, rule: Rule, first: int, last: int) -> tuple[int, int]:
        """The furthest position that a prefix of the rule reaches, and that prefix's length."""
        reached, best = {first}, (first, 0)
        for dot, symbol in enumerate(rule.rhs, 1):
            ends = {e for p in reached for e in self._chart.ends.get((symbol, p), ()) if e <= last}
            reached = ends | reached if symbol in self.engine.index.nullable else ends
            best = max([best, *((position, dot) for position in reached)])
        return best

    def _longest(self, first: int, last: int) -> Iterator[str]:
        grammar, words = self.engine.grammar, self.words()
        reach: dict[int, int] = {}
        for symbol, start, end in self._chart.rules:
            if end <= last and not grammar.symbols[symbol].helper:
                reach[start] = max(end, reach.get(start, 0))
        while first < last:
            end = reach.get(first, first + 1)
            symbols = self._symbols(first, end) or self._tokens.categories(first)
            names = listing((grammar.names[symbol] for symbol in symbols), "or", 5) or "unknown"
            yield f"  [{first}:{end}] {names}: {' '.join(words[first:end])}"
            first = end
