"""Every row, in the order of the page. Listing them imports no peer and reads no outside data."""

from __future__ import annotations

from pathlib import Path

from benchmarks.model import Row


def all_rows(quick: bool, folder: Path) -> list[Row]:
    """Each contender's process imports this package, so it loads its modules only here."""
    from benchmarks.antlr import speed as antlr
    from benchmarks.rows import (
        charts,
        compiled,
        finisher,
        forests,
        growth,
        json_trees,
        lark_grammars,
        lark_projects,
        parallel,
        playground,
        processes,
        recovery,
        shift_first,
        streaming,
        values,
    )

    return [
        *values.rows(quick),
        *json_trees.rows(quick),
        *lark_grammars.rows(quick),
        *lark_projects.rows(quick),
        *growth.rows(quick),
        *antlr.rows(quick, folder),
        *processes.rows(quick, folder),
        *streaming.rows(quick),
        *recovery.rows(quick),
        *parallel.rows(quick, folder),
        *playground.rows(quick),
        *forests.rows(quick),
        *shift_first.rows(quick),
        *compiled.rows(quick, folder),
        *charts.rows(quick),
        *finisher.rows(quick, folder),
    ]
