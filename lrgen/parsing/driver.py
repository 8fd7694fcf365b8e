"""Running a lexer and a runtime together, on either backend."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from lrgen import native
from lrgen.base.diagnostics import Source
from lrgen.base.errors import UsageError
from lrgen.grammar.model import Grammar
from lrgen.lexing.engine import close_scanner, fixed_tokens, open_scanner
from lrgen.lexing.lattice import every_tokenisation
from lrgen.lexing.lexer import Lexer
from lrgen.lexing.word_lattice import GivenLattice
from lrgen.lr.table import Table
from lrgen.resolvers.chain import ranker_for
from lrgen.resolvers.protocol import Resolver
from lrgen.runtime import engine
from lrgen.runtime.ending import with_mended_end
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import TokenList

MOST_PIECES = 16  # of a refused word that the scanner split


class Run(NamedTuple):
    strategy: str
    tokens: TokenList
    outcome: Outcome


@dataclass(frozen=True)
class Driver:
    get_table: Callable[[], Table]
    """A chart strategy builds no table, unless recovery or a push parser asks for one."""
    lexer: Lexer
    backend: native.Backend
    strategy: str
    automatic: bool = False
    """Whether LR gives way to GLR when two patterns match the same text and both could be used."""
    resolvers: Sequence[Resolver] = ()
    every_tokenisation: bool = False
    tally: bool = False
    """Whether the engine counts the conflicts that GLR and shift-first meet."""
    defaults_first: bool = False
    """Whether LR's defaults at conflicts are the grammar's meaning, as in Lark, if they parse."""
    tableless: Callable[[TokenList], Outcome] | None = None
    """The runtime of a chart strategy."""
    get_earley: Callable[[], Callable[[TokenList], Outcome]] | None = None
    """The runtime that takes a lattice in place of the table's."""

    @property
    def table(self) -> Table:
        return self.get_table()

    @property
    def grammar(self) -> Grammar:
        return self.lexer.grammar

    def run(self, given: TokenList | Source) -> Run:
        if isinstance(given, GivenLattice):
            return self._over_lattice(given)
        run = self._settled(given)
        end_token = self.grammar.end_token
        if run.outcome.accepted:
            return run
        if isinstance(given, Source):
            whole = None if self.every_tokenisation else self._unsplit(run)
            return run if whole is None else self._once(run.strategy, whole)
        if end_token is None:
            return run
        mended = with_mended_end(given, end_token, run.outcome, lambda t: self._settled(t).outcome)
        return run if mended is None else self._settled(mended)

    def tokenised(self, given: TokenList | Source) -> tuple[str, TokenList]:
        """The strategy and the tokens that a run would end up with. No resolver is asked."""
        if self.every_tokenisation or isinstance(given, GivenLattice):
            raise UsageError.of("bad-argument", "a trace or a comparison follows one tokenisation")
        run = replace(self, resolvers=()).run(given)
        return run.strategy, run.tokens

    def best_matches(self, source: Source) -> TokenList:
        """The tokens of a text without regard to context."""
        if self.backend == "native":
            return close_scanner(open_scanner(self.lexer, source), source)
        return self.lexer.scanner(source).exhaust()

    def _over_lattice(self, lattice: GivenLattice) -> Run:
        if self.tableless and self.strategy in ("chart", "earley"):
            return Run(self.strategy, lattice, self.tableless(lattice))
        if self.get_earley:
            return Run("earley", lattice, self.get_earley()(lattice))
        message = f"a lattice needs chart or earley, but the strategy is {self.strategy}"
        raise UsageError.of("bad-argument", message)

    def _settled(self, given: TokenList | Source) -> Run:
        if self.defaults_first and (run := self._once("lr", given)).outcome.accepted:
            run.outcome.conflicts.clear()
            return run
        run = self._once(self.strategy, given)
        if self.automatic and run.strategy == "lr" and run.outcome.conflicts:
            return self._once("glr", given)
        return run

    def _once(self, strategy: str, given: TokenList | Source) -> Run:
        if strategy == "shift-first":
            return self._shift_first(given)
        if self.every_tokenisation and isinstance(given, Source):
            from lrgen.runtime.lattice import parse_lattice

            lattice = every_tokenisation(self.lexer.lexicon(given.text), given)
            parse = self.tableless or partial(parse_lattice, self.table)
            return Run(strategy, lattice, parse(lattice))
        if self.tableless:
            return self._without_table(strategy, self.tableless, given)
        if self.backend == "python":
            from lrgen.runtime.glr import parse_glr
            from lrgen.runtime.lr import parse_lr

            tokens = self.lexer.scanner(given) if isinstance(given, Source) else given
            outcome = (parse_lr if strategy == "lr" else parse_glr)(self.table, tokens)
            return Run(strategy, tokens.exhaust().up_to(len(tokens.kinds)), outcome)
        feed = open_scanner(self.lexer, given) if isinstance(given, Source) else fixed_tokens(given)
        outcome = (
            engine.parse_lr(self.table, feed)
            if strategy == "lr"
            else engine.parse_glr(self.table, feed, self.tally)
        )
        return Run(
            strategy, close_scanner(feed, given) if isinstance(given, Source) else given, outcome
        )

    def _shift_first(self, given: TokenList | Source) -> Run:
        """If the best matches make a sentence, they are the tokens that GLR would take too.
        If not, and the scanner has another match to offer at the error, GLR finds the tokens."""
        tokens = self.best_matches(given) if isinstance(given, Source) else given
        rank = ranker_for(self.resolvers, self.grammar, tokens)
        if self.backend == "python":
            from lrgen.runtime.shift_first.parser import parse_shift_first

            outcome = parse_shift_first(self.table, tokens, rank)
        else:
            outcome = engine.parse_shift_first(self.table, tokens, rank, self.tally)
        if isinstance(given, Source) and self._has_another_match(tokens, outcome):
            return self._shift_first(self._once("glr", given).tokens)
        return Run("shift-first", tokens, outcome)

    def _without_table(
        self, strategy: str, parse: Callable[[TokenList], Outcome], given: TokenList | Source
    ) -> Run:
        """As shift-first does, but a chart finds the tokens."""
        tokens = self.best_matches(given) if isinstance(given, Source) else given
        outcome = parse(tokens)
        if isinstance(given, Source) and self._has_another_match(tokens, outcome):
            from lrgen.chart.scanning import tokens_in_context

            tokens = tokens_in_context(self.grammar, self.lexer.scanner(tokens.source))
            outcome = parse(tokens)
        return Run(strategy, tokens, outcome)

    def _has_another_match(self, tokens: TokenList, outcome: Outcome) -> bool:
        """Whether the scanner has more than the best match to offer at an error."""
        if outcome.accepted:
            return False
        text = tokens.source.text
        return len(self.lexer.lexicon(text).matches(text, tokens.starts[outcome.position])) > 1

    def _unsplit(self, run: Run) -> TokenList | None:
        """If the error lies inside a longer match that the parser refused, the error is that."""
        tokens, error = run.tokens, run.outcome.position
        text = tokens.source.text
        for position in range(max(0, error - MOST_PIECES), error):
            start = tokens.starts[position]
            best = (
                self.lexer.lexicon(text).longest(text, start)
                if tokens.ends[position] > start
                else None
            )
            if best and best[0] > max(tokens.starts[error], tokens.ends[position]):
                whole = tokens.up_to(position)
                whole.add(start, *best)
                return whole.finish()
        return None
