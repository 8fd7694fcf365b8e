"""`lrgen train phases`."""

from __future__ import annotations

from collections.abc import Iterator

import click

from lrgen import native
from lrgen.base.diagnostics import Source, plural, printable
from lrgen.base.io.files import write_atomically
from lrgen.base.io.text import read_source
from lrgen.cli.console import say
from lrgen.cli.options import reading_options
from lrgen.cli.output import check_writable
from lrgen.lexing.lexer import Lexer
from lrgen.nlp.phases.acquisition import MAX_PRODUCT, Acquisition
from lrgen.nlp.phases.writing import extended_text, syntax_to_write
from lrgen.nlp.treebank import read_treebank
from lrgen.parsing.loading import load_grammar
from lrgen.trees.tokens import TokenList


@click.command("phases")
@click.argument("grammar")
@click.argument("corpus", nargs=-1, required=True)
@click.option("-o", "--output", "path", metavar="FILE", required=True, help="The grammar to write.")
@click.option("--tagged", is_flag=True, help="Read the sentences as word/TERMINAL pairs.")
@click.option(
    "--max-product",
    type=click.IntRange(1),
    default=MAX_PRODUCT,
    metavar="N",
    help=f"Take at most this many rules from a sentence.  [default: {MAX_PRODUCT}]",
)
@click.option(
    "--min-count",
    type=click.IntRange(1),
    default=1,
    metavar="N",
    help="Keep the rules that this many sentences give.  [default: 1]",
)
@reading_options()
def train_phases(
    grammar: str,
    corpus: tuple[str, ...],
    path: str,
    tagged: bool,
    max_product: int,
    min_count: int,
    syntax: str | None,
    encoding: str | None,
) -> None:
    """Acquire the rules that join the segments between commas, for --strategy three-phase.

    A file of CORPUS has a sentence a line. One that is named .mrg is a treebank, whose tags are
    the terminals. FILE is the grammar with the new rules at its end.

    \b
    Examples:
      lrgen train phases clauses.lrg sentences.txt -o more.lrg
      lrgen parse more.lrg --strategy three-phase --text "Ann, our pilot, slept"
    """
    check_writable(path, (grammar, *corpus))
    loaded = load_grammar(grammar, syntax=syntax, encoding=encoding)
    syntax_to_write(loaded, path)
    found = Acquisition(loaded, native.choose_backend(None), max_product)
    for name in corpus:
        is_treebank = name.lower().endswith(".mrg")
        lexer = Lexer(loaded, tagged or is_treebank)
        for tokens in _sentences(lexer, read_source(name, encoding), is_treebank):
            found.add(tokens)
    rules = found.rules(min_count)
    write_atomically(path, extended_text(loaded, rules, path))
    say(
        f"passed over: {found.without_comma} without a comma, {found.joined} that the rules "
        f"already join, {found.unparsed} with a segment that is no phrase"
    )
    cut = f" ({found.bounded} cut to --max-product)" if found.bounded else ""
    sentences = plural(found.learnt_from, "sentence")
    say(printable(f"acquired {plural(len(rules), 'rule')} from {sentences}{cut}; wrote {path}"))


def _sentences(lexer: Lexer, source: Source, is_treebank: bool) -> Iterator[TokenList]:
    sentences = (
        ([f"{word.text}/{word.symbol}" for word in tree.tokens()] for tree in read_treebank(source))
        if is_treebank
        else source.lines()
    )
    for given in map(lexer.prepare, sentences):
        yield lexer.scanner(given).exhaust() if isinstance(given, Source) else given
