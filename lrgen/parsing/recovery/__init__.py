"""Going on after a syntax error: all the errors of an input, and a tree that loses none of it.

The errors are found and repaired first. The repaired tokens are then parsed by the parser's own
strategy. Actions run on that tree, or else what was deleted is grafted on to it.
`native/engine/parsing/recovery/` is the twin.
"""

from __future__ import annotations

from lrgen.base import parts
from lrgen.parsing.recovery.outcome import Recovery
from lrgen.parsing.strategies.base import Run, Strategy
from lrgen.parsing.strategies.by_table import Glr
from lrgen.runtime.backend import Prepared
from lrgen.runtime.engine import NativeRuntimes


def recover(strategy: Strategy, given: Prepared, for_tree: bool) -> tuple[Run, Recovery | None]:
    """The strategy's run, and if that is rejected, what recovery makes of the input."""
    kind = Recovery
    if parts.ENGINE and isinstance(strategy.runtimes, NativeRuntimes):
        from lrgen.parsing.recovery.engine import NativeRecovery

        kind = NativeRecovery
    if parts.AMBIGUITY and for_tree and isinstance(strategy, Glr) and strategy.prefers_lr:
        # GLR need not confirm an error that recovery finds, since that follows every stack too.
        run = Run("lr", *strategy.runtimes.lr(given))
        if run.outcome.accepted:
            return run, None
        found = kind(strategy, given, run)
        if not run.outcome.conflicts or (found.incidents and not found.repairer.has_forks):
            return run, found
        for_tree = False
    run = strategy.run_for_tree(given) if for_tree else strategy.run(given)
    return run, None if run.outcome.accepted else kind(strategy, given, run)
