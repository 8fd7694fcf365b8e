"""`lrgen score`.

JSON keys:
    brackets, tags, boundaries: Each has the counts `matched`, `gold` and `found`, and `precision`,
        `recall` and `f1`.
    sentences, exact_match, average_crossing, no_crossing, two_or_fewer_crossing: EVALB's figures by
        sentence, under `brackets`.
"""

from __future__ import annotations

import json

import click

from lrgen.base.errors import UsageError
from lrgen.cli.help import CommandWithSections
from lrgen.cli.options import encoding_option, limit_options, output_options
from lrgen.cli.output import Output
from lrgen.nlp import scoring
from lrgen.nlp.treebank import read_treebanks, treebank_files

_FORMATS = ("text", "json")
_SHARES = ("precision", "recall", "f1")


@click.command(cls=CommandWithSections)
@click.argument("gold")
@click.argument("found")
@click.option(
    "--max-length",
    type=click.IntRange(min=1),
    metavar="N",
    help="Score only the gold sentences of at most N words and marks. EVALB's cut-off is 40.",
)
@encoding_option()
@limit_options("file_size")
@output_options(_FORMATS)
def score(
    gold: str,
    found: str,
    max_length: int | None,
    encoding: str | None,
    asked_format: str | None,
    path: str | None,
) -> None:
    """Score brackets, tags and sentence ends against gold trees.

    GOLD and FOUND are files of Penn or Sejong brackets, or folders of them. They must hold the same
    text, but may cut it into different sentences and words. The recall of tags is the tagging
    accuracy. Exact match and crossing brackets are EVALB's; in JSON they are under "brackets".

    \b
    Examples:
      lrgen score trees.mrg trees.mrg --format json
    """
    output = Output.choose(_FORMATS, asked_format, path, treebank_files([gold, found]))
    if not (gold_trees := list(read_treebanks([gold], encoding))):
        raise UsageError.of("empty-treebank", f"there are no trees in {gold}")
    scorer = scoring.Scorer(gold_trees, read_treebanks([found], encoding), max_length)
    scores, by_sentence = scorer.scores()._asdict(), scorer.sentence_scores()._asdict()
    if output.format == "json":
        rows = {k: a._asdict() | {s: getattr(a, s) for s in _SHARES} for k, a in scores.items()}
        rows["brackets"] |= by_sentence
        output.write_lines([json.dumps(rows)])
        return
    table = [["", *_SHARES, *scoring.Agreement._fields]]
    table += ([k, *(f"{getattr(a, s):.4f}" for s in _SHARES), *a] for k, a in scores.items())
    lines = [f"{row[0]:10}" + "".join(f"{c:>10}" for c in row[1:]) for row in table] + [""]
    for name, figure in by_sentence.items():
        lines.append(
            f"{name.replace('_', ' '):30}{figure:10{'' if name == 'sentences' else '.4f'}}"
        )
    output.write_lines(lines)
