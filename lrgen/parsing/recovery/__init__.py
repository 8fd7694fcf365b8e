"""Going on after a syntax error: all the errors of an input, and a tree that loses none of it.

The errors are found and repaired without building a tree. The repaired tokens then go to the
parser's own strategy and backend, and what was deleted is grafted on to its tree.
"""

from __future__ import annotations

from dataclasses import replace

from lrgen.base import parts
from lrgen.base.errors import ParseError
from lrgen.parsing.recovery.grafting import Grafter
from lrgen.parsing.recovery.repairer import Repairer
from lrgen.parsing.recovery.streams import IndentedStream, Stream, TextStream
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.parsing.strategies.by_table import Lr, ShiftFirst
from lrgen.runtime.backend import Prepared
from lrgen.runtime.recogniser import Recogniser
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import TokenList


def recover(
    strategy: Strategy, given: Prepared, run: Run, keep_skipped: bool = False
) -> tuple[Forest | None, tuple[ParseError, ...]]:
    """A forest of one tree for a rejected run, and its errors in order."""
    grammar, tagged = strategy.grammar, strategy.runtimes.lexer.tagged
    repairer = repairer_for(strategy, given, run)
    repaired = not run.outcome.endless and repairer.repair()
    if not repairer.incidents:  # it is not the input that is at fault
        return None, (strategy.error(run),)
    errors = tuple(found.error(grammar, run.tokens.source, tagged) for found in repairer.incidents)
    grafter = Grafter(grammar, repairer.draft, keep_skipped)
    if not repaired:
        return grafter.error_tree(), errors
    tokens = repairer.draft.tokens()
    try:
        run = strategy.run_for_tree(tokens)
    except ParseError as veto:
        errors = tuple(sorted((*errors, veto), key=lambda error: error.offset))
        if parts.AMBIGUITY and isinstance(strategy, ShiftFirst):
            run = replace(strategy, resolvers=()).run(tokens)
    if not run.outcome.accepted:
        return grafter.error_tree(), errors
    arena, root = strategy.forest(run, tokens)._best()
    return grafter.forest(arena.records, root), errors


def repairer_for(strategy: Strategy, given: Prepared, run: Run) -> Repairer:
    recogniser = Recogniser(strategy.runtimes.get_table(), general=not isinstance(strategy, Lr))
    if isinstance(given, TokenList):
        return Repairer(Stream(recogniser, given))
    lexer, kind = strategy.runtimes.lexer, TextStream
    if parts.INDENTATION and strategy.grammar.lexer.indentation:
        kind = IndentedStream
    scanner = lexer.scanner(given, strategy.runtimes.names_skips)
    repairer = Repairer(kind(recogniser, run.tokens, scanner, lexer.contexts(recogniser.table)))
    repairer.draft.words.skipped = () if scanner.skipped is None else scanner.skipped
    return repairer
