"""Going on after a syntax error: all the errors of an input, and a tree that loses none of it.

The errors are found and mended without building a tree. The mended tokens then go to the parser's
own strategy and backend, and what was deleted is grafted on to its tree.
"""

from __future__ import annotations

from dataclasses import replace

from lrgen.base.diagnostics import Source
from lrgen.base.errors import ParseError
from lrgen.lexing.lexicon import Lexicon
from lrgen.parsing.driver import Driver, Run
from lrgen.parsing.recovery.grafting import Grafter
from lrgen.parsing.recovery.repairer import Mender
from lrgen.parsing.recovery.streams import IndentedStream, Stream, TextStream
from lrgen.runtime.messages import parse_error
from lrgen.runtime.recogniser import Recogniser
from lrgen.trees.forest.forest import Forest
from lrgen.trees.forest.weights import best_tree
from lrgen.trees.tokens import Lattice, TokenList


def recover(
    driver: Driver, run: Run, keep_skipped: bool = False
) -> tuple[Forest | None, tuple[ParseError, ...]]:
    """A forest of one tree for a rejected run, and its errors in order."""
    grammar, tagged = driver.table.grammar, driver.lexer.tagged
    mender = mender_for(driver, run)
    mended = not run.outcome.endless and mender.mend()
    if not mender.incidents:  # it is not the input that is at fault
        return None, (parse_error(grammar, run.tokens, run.outcome, tagged),)
    errors = tuple(found.error(grammar, run.tokens.source, tagged) for found in mender.incidents)
    grafter = Grafter(grammar, mender.draft, keep_skipped)
    if not mended:
        return grafter.wreck(), errors
    tokens = mender.draft.tokens()
    try:
        outcome = driver.run(tokens).outcome
    except ParseError as veto:
        errors = tuple(sorted((*errors, veto), key=lambda error: error.offset))
        outcome = replace(driver, resolvers=()).run(tokens).outcome
    if not outcome.accepted:
        return grafter.wreck(), errors
    records, root = outcome.records, outcome.root
    if outcome.packed:
        records, root = best_tree(grammar, tokens, records, root)
    return grafter.forest(records, root), errors


def mender_for(driver: Driver, run: Run) -> Mender:
    general = driver.automatic or run.strategy != "lr"
    return Mender(Recogniser(driver.table, general), _stream(driver, run.tokens))


def _stream(driver: Driver, tokens: TokenList) -> Stream:
    source, indentation = tokens.source, driver.table.grammar.indentation
    if not isinstance(driver.lexer.prepare(source), Source):
        return Stream(tokens)
    best, lexicon = driver.best_matches(source), driver.lexer.lexicon(source.text)
    if not _were_scanned(tokens, best, lexicon):
        return Stream(tokens)
    return IndentedStream(best, lexicon, indentation) if indentation else TextStream(best, lexicon)


def _were_scanned(tokens: TokenList, best: TokenList, lexicon: Lexicon) -> bool:
    """Whether the scanner could have cut these tokens. If not, they are the user's own."""
    if isinstance(tokens, Lattice) or (tokens.kinds, tokens.ends) == (best.kinds, best.ends):
        return True
    usual = {(best.starts[at], best.ends[at], best.categories(at)) for at in range(len(best))}
    for at in range(len(tokens)):
        start, end, categories = token = tokens.starts[at], tokens.ends[at], tokens.categories(at)
        if token not in usual:
            matches = lexicon.matches(tokens.source.text, start)
            if (end, categories) not in matches and (matches or categories):
                return False
    return True
