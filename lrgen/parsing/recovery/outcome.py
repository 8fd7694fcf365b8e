"""What recovery makes of a rejected input: its errors, and the tree of the repaired tokens."""

from __future__ import annotations

from bisect import insort
from dataclasses import replace
from functools import cached_property
from typing import Any

from lrgen.base import parts
from lrgen.base.errors import ParseError
from lrgen.parsing.recovery.arena import Grafted, repaired_arena
from lrgen.parsing.recovery.grafting import Grafter
from lrgen.parsing.recovery.repairer import Repairer
from lrgen.parsing.recovery.streams import IndentedStream, Stream, TextStream
from lrgen.parsing.recovery.wording import Incident
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.parsing.strategies.by_table import Lr, ShiftFirst
from lrgen.runtime.backend import Prepared
from lrgen.runtime.recogniser import Recogniser
from lrgen.runtime.trail import ReadTokens
from lrgen.trees.arena import Node, Records
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import TokenList


class Recovery:
    """It gives one tree, by `parsed` or by `forest`, and after that the `errors`."""

    def __init__(self, strategy: Strategy, given: Prepared, run: Run) -> None:
        self.strategy, self._run = strategy, run
        self._offset = run.tokens.starts[run.outcome.position]
        if parts.AMBIGUITY:
            self._vetoes: list[ParseError] = []
        self.repairer: Any = self._repairer(given, run, not isinstance(strategy, Lr))
        self._is_repaired = not run.outcome.endless and self.repairer.repair()
        self.incidents = self._incidents()

    @property
    def errors(self) -> list[ParseError]:
        """With no incident, this is the strategy's own error, such as endless reductions."""
        run, errors = self._run, list[ParseError]()
        for met in self.incidents:
            if errors or met.token.start != self._offset:
                errors.append(met.error(self._read, met.position))
            else:  # an `error` rule may since have popped the tokens before it
                read = ReadTokens(self.strategy.runtimes, run.tokens)
                errors.append(met.error(read, run.outcome.position))
        if parts.AMBIGUITY:
            for veto in self._vetoes:
                insort(errors, veto, key=lambda error: error.offset)
        return errors or [self.strategy.error(run)]

    def parsed(self) -> tuple[TokenList, Records, Node] | None:
        """The repaired tokens and their preferred tree, if they have one."""
        if not (self._is_repaired and self.incidents):
            return None
        strategy, tokens = self.strategy, self._read.tokens
        if parts.AMBIGUITY and isinstance(strategy, ShiftFirst):
            try:
                run = strategy.run(tokens)
            except ParseError as veto:  # raising is a resolver's way to reject the input
                self._vetoes.append(veto)
                run = replace(strategy, resolvers=()).run(tokens)
        else:
            run = strategy.run_for_tree(tokens)
        if parts.ENGINE and not run.outcome.accepted:  # a generated parser has no predicates
            from lrgen.parsing.predicates.strategy import GlrWithCode

            if isinstance(strategy, GlrWithCode):
                run, errors = strategy.run_leniently(tokens)
                reported = {met.token.start for met in self.incidents}
                self._vetoes += (error for error in errors if error.offset not in reported)
        if not run.outcome.accepted:
            return None
        arena, root = strategy.forest(run, tokens)._best()
        return tokens, arena.records, root

    def forest(self, keep_skipped: bool) -> Forest | None:
        """One tree of the whole input, with `error` and `missing` nodes."""
        if not self.incidents:
            return None
        if parts.VALUES:
            samples = self.samples()  # grafting uses up the engine's draft
        arena = repaired_arena(self.strategy.grammar, grafted := self._grafted(), keep_skipped)
        if parts.VALUES:
            arena.samples.update(samples)
        return Forest(arena, grafted.root, packed=False)

    if parts.VALUES:

        def missing(self) -> list[tuple[int, int]]:
            """The position among the repaired tokens and the terminal of each inserted one."""
            slots = map(self.repairer.draft.slots.__getitem__, self.repairer.draft.kept)
            return [(at, slot.categories[0]) for at, slot in enumerate(slots) if slot.missing]

        def samples(self) -> dict[str, str]:
            """By name, a text for each terminal that was inserted."""
            from lrgen.parsing.recovery.samples import sample_of

            lexer, terminals = self.strategy.runtimes.lexer, {t for _, t in self.missing()}
            return {lexer.grammar.names[t]: sample_of(lexer, t) for t in terminals}

    @cached_property
    def _read(self) -> ReadTokens:
        return ReadTokens(self.strategy.runtimes, self._tokens())

    def _repairer(self, given: Prepared, run: Run, general: bool) -> Any:
        runtimes, kind = self.strategy.runtimes, TextStream
        recogniser, lexer = Recogniser(runtimes.get_table(), general), runtimes.lexer
        if isinstance(given, TokenList):
            return Repairer(Stream(recogniser, given))
        if parts.INDENTATION and lexer.grammar.lexer.indentation:
            kind = IndentedStream
        scanner = lexer.scanner(given, runtimes.names_skips)
        repairer = Repairer(kind(recogniser, run.tokens, scanner, lexer.contexts(recogniser.table)))
        repairer.draft.words.skipped = () if scanner.skipped is None else scanner.skipped
        return repairer

    def _incidents(self) -> list[Incident]:
        return list(self.repairer.incidents)

    def _tokens(self) -> TokenList:
        tokens: TokenList = self.repairer.draft.tokens()
        return tokens

    def _grafted(self) -> Grafted:
        grafter, parsed = Grafter(self.strategy.grammar, self.repairer.draft), self.parsed()
        return grafter.forest(*parsed[1:]) if parsed else grafter.error_tree()
