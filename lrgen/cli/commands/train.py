"""`lrgen train` and its subcommands."""

from __future__ import annotations

from collections.abc import Iterator

import click

from lrgen import native
from lrgen.base.diagnostics import Source, plural, printable
from lrgen.base.io.files import write_atomically
from lrgen.base.io.text import read_source
from lrgen.cli.console import say
from lrgen.cli.help import CommandWithSections
from lrgen.cli.options import (
    count_option,
    encoding_option,
    lexer_options,
    limit_options,
    reading_options,
)
from lrgen.cli.output import Output, check_writable
from lrgen.lexing.lexer import Lexer
from lrgen.nlp.finisher.model import Model
from lrgen.nlp.phases.acquisition import MAX_PRODUCT, Acquisition
from lrgen.nlp.phases.writing import extended_text, syntax_to_write
from lrgen.nlp.treebank import read_treebank, read_treebanks, treebank_files
from lrgen.parsing.loading import load_grammar
from lrgen.resolvers.attachment import AttachmentModel, read_cases
from lrgen.trees.tokens import TokenList


@click.group()
def train() -> None:
    """Learn a model from a corpus.

    \b
    Examples:
      lrgen train attachment training.txt -o model.json
    """


@train.command(cls=CommandWithSections)
@click.argument("files", nargs=-1, required=True)
@click.option("-o", "--output", "path", metavar="FILE", required=True, help="The model to write.")
@encoding_option()
@limit_options("file_size")
def attachment(files: tuple[str, ...], path: str, encoding: str | None) -> None:
    """Learn where prepositional phrases attach, for --resolver.

    Each line of FILES is an optional id, then: verb noun preposition object V|N.

    \b
    Examples:
      lrgen train attachment training.txt -o model.json
      lrgen parse pp-attachment --resolver model.json --text "I saw a man with a telescope"
    """
    Output.choose(["json"], "json", path, files)
    cases = [case for name in files for case in read_cases(read_source(name, encoding))]
    AttachmentModel.train(cases).save(path)
    say(printable(f"learnt from {plural(len(cases), 'case')}; wrote {path}"))


@train.command(cls=CommandWithSections)
@click.argument("treebanks", nargs=-1, required=True)
@click.option("-o", "--output", "path", metavar="FILE", required=True, help="The model to write.")
@count_option("--min-count", 1, "Drop the rules that are used fewer than N times.")
@encoding_option()
@limit_options("file_size")
def pcfg(treebanks: tuple[str, ...], path: str, min_count: int, encoding: str | None) -> None:
    """Learn a model of a treebank, for 'lrgen analyze'.

    It has rules, tags, words and sentence ends. TREEBANKS are files of Penn or Sejong brackets, or
    folders of them.

    \b
    Examples:
      lrgen train pcfg trees.mrg -o model.json
    """
    files = list(treebank_files(treebanks))
    Output.choose(["json"], "json", path, files)
    model = Model.train(read_treebanks(files, encoding), min_count)
    model.save(path)
    rules, words = plural(len(model.rules), "rule"), plural(sum(model.words.values()), "word")
    say(printable(f"learnt {rules} from {words}; wrote {path}"))


@train.command(cls=CommandWithSections)
@click.argument("grammar")
@click.argument("corpus", nargs=-1, required=True)
@click.option("-o", "--output", "path", metavar="FILE", required=True, help="The grammar to write.")
@click.option("--tagged", is_flag=True, help="Read the sentences as word/TERMINAL pairs.")
@count_option("--max-product", MAX_PRODUCT, "Take at most this many rules from a sentence.")
@count_option("--min-count", 1, "Keep the rules that this many sentences give.")
@reading_options()
@lexer_options()
def phases(
    grammar: str,
    corpus: tuple[str, ...],
    path: str,
    tagged: bool,
    max_product: int,
    min_count: int,
    syntax: str | None,
    encoding: str | None,
    lexer: str | None,
    overrides: str | None,
) -> None:
    """Learn rules that join the parts between commas.

    They are for --strategy three-phase. A file of CORPUS has a sentence a line. One that is named
    .mrg is a treebank, whose tags are the terminals. FILE is the grammar with the new rules at its
    end.

    \b
    Examples:
      lrgen train phases clauses.lrg clauses.txt -o more.lrg
      lrgen parse more.lrg --strategy three-phase --text "Ann, our pilot, slept"
    """
    check_writable(path, (grammar, *corpus, *filter(None, (lexer, overrides))))
    loaded = load_grammar(
        grammar, syntax=syntax, encoding=encoding, lexer=lexer, overrides=overrides
    )
    syntax_to_write(loaded, path)
    found = Acquisition(loaded, native.choose_backend(None), max_product)
    for name in corpus:
        is_treebank = name.lower().endswith(".mrg")
        tokeniser = Lexer(loaded, tagged or is_treebank)
        for tokens in _sentences(tokeniser, read_source(name, encoding), is_treebank):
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
        yield lexer.open(given, None, False, 0).exhaust() if isinstance(given, Source) else given
