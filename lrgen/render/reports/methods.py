"""What `lrgen compare` says of the table methods, as a document and as JSON."""

from __future__ import annotations

from collections.abc import Iterable

from lrgen.base.diagnostics import listing, plural
from lrgen.compare.methods import MethodComparison, MethodConflicts, RefusedBuild, TableBuild
from lrgen.render.document.blocks import Block, Document, Grid, Paragraph, Section
from lrgen.render.reports.competing import competing_as_json, competing_grid
from lrgen.render.table.text import METHOD_NAMES, file_name
from lrgen.render.text import Json

MOST_WITH_LALR = 10
MOST_WITHOUT_LALR = 4
"""How many conflicts are listed for a set of methods without LALR, which few people use."""

_HEAD = ("Method", "States", "Shift/reduce", "Reduce/reduce", "Settled", "Entries", "Build (ms)")


def methods_document(comparison: MethodComparison, every: bool) -> Document:
    builds = comparison.builds
    blocks = method_blocks(comparison)
    if shared := builds[0].summary.shift_shift:
        about = f"{plural(shared, 'word')} of several terminals, whatever the method."
        blocks.append(Paragraph(about, "Shift/shift"))
    for fate in comparison.fates:
        most = MOST_WITH_LALR if "lalr" in fate.methods else MOST_WITHOUT_LALR
        grid = competing_grid(fate.competing, comparison.grammar, None if every else most)
        note = plural(fate.count, "distinct conflict")
        blocks.append(Section(_title(fate, [build.method for build in builds]), [grid], note=note))
    clean = [b.method for b in builds if not (b.summary.shift_reduce or b.summary.reduce_reduce)]
    verdict = "every table that was built has conflicts"
    if clean:
        verdict = f"{METHOD_NAMES[clean[0]]} is the weakest method that leaves no conflicting cell"
    summary = f"{plural(builds[0].summary.rules, 'rule')}; {verdict}"
    return Document(file_name(comparison.grammar), summary, blocks)


def method_blocks(comparison: MethodComparison) -> list[Block]:
    blocks: list[Block] = [Grid(list(map(_row, comparison.results)), _HEAD, numeric=True)]
    for result in comparison.results:
        if isinstance(result, RefusedBuild):
            label = f"{METHOD_NAMES[result.method]} is refused"
            blocks.append(Paragraph(f"{result.reason} (see --max-states).", label))
    return blocks


def methods_as_json(comparison: MethodComparison) -> Json:
    grammar = comparison.grammar
    fates = [
        {
            "methods": f.methods,
            "count": f.count,
            "conflicts": competing_as_json(f.competing, grammar),
        }
        for f in comparison.fates
    ]
    methods = list(map(_result_as_json, comparison.results))
    return {"grammar": grammar.name, "methods": methods, "fates": fates}


def _row(result: TableBuild | RefusedBuild) -> list[str]:
    if isinstance(result, RefusedBuild):
        return [METHOD_NAMES[result.method], "refused", *["-"] * (len(_HEAD) - 2)]
    summary = result.summary
    counts = (summary.states, summary.shift_reduce, summary.reduce_reduce, summary.settled)
    figures = (f"{count:,}" for count in (*counts, result.entries))
    return [METHOD_NAMES[result.method], *figures, f"{result.seconds * 1000:,.1f}"]


def _title(fate: MethodConflicts, built: list[str]) -> str:
    kept = len(fate.methods)
    if kept == len(built):
        return f"In every table, from {METHOD_NAMES[built[0]]} to {METHOD_NAMES[built[-1]]}"
    if list(fate.methods) == built[:kept]:
        return f"In {_names(fate.methods)}, but gone under {METHOD_NAMES[built[kept]]}"
    return f"Only in {_names(fate.methods)}"


def _names(methods: Iterable[str]) -> str:
    return listing(METHOD_NAMES[method] for method in methods)


def _result_as_json(result: TableBuild | RefusedBuild) -> Json:
    if isinstance(result, RefusedBuild):
        return {"method": result.method, "refused": result.reason}
    costs = {"entries": result.entries, "seconds": round(result.seconds, 6)}
    return {"method": result.method, "refused": None, **result.summary._asdict(), **costs}
