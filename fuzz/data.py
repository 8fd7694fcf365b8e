"""The files that are neither grammars nor tables. The first byte chooses the kind."""

from functools import cache

import lrgen
from fuzz.sanitized import ROOT
from fuzz.using import BACKENDS, LIMITS, observed, parse_some, refusable, scratch
from lrgen.base.io.text import read_blocks, read_source
from lrgen.cli.workbench.regression import read_cases, tree_key
from lrgen.nlp.finisher.model import Model
from lrgen.nlp.treebank import penn_brackets, read_treebanks
from lrgen.resolvers import attachment

_MODEL = ROOT / "tests" / "samples" / "pcfg-model-v1.json"
_ENCODINGS = (None, "utf-8", "utf-16", "cp949", "latin-1", "utf-32", "shift_jis")
_TEXT = "The dog saw a cat in front of Mr. Lee. it ran"
_grammar = cache(lrgen.load_grammar)


@cache
def _parser(name, **options):
    return lrgen.Parser(_grammar(name), **options, limits=LIMITS)


def decoding(path):
    for encoding in _ENCODINGS:
        with refusable():
            read_source(path, encoding)
        with refusable():
            "".join(read_blocks(str(path), encoding))


def pcfg_model(path):
    _analyse(path)


def units(path):
    _analyse(_MODEL, units=path)


def running_text(path):
    _analyse(_MODEL, read_source(path).text[:80])


def _analyse(model, text=_TEXT, **options):
    for tree in lrgen.Analyzer(model, **options).analyze(text):
        assert tree.sexpr()


def treebank(path):
    trees = list(read_treebanks([path]))
    assert all(map(penn_brackets, trees))
    Model.train(trees).save(model := scratch("model.json"))
    _analyse(model)


def resolver(path):
    """An attachment model, word pairs or operators."""
    for name, text in ("pp-attachment", "I saw a man with a telescope"), ("calc", "-1 + 2 * 3 - 4"):
        table = _parser(name, ignore_precedence=True).table
        parse_some(lrgen.Parser(table, resolver=path, limits=LIMITS), [text])


def attachment_cases(path):
    model = attachment.AttachmentModel.train(attachment.read_cases(read_source(path)))
    model.save(saved := scratch("attachment.json"))
    resolver(saved)


def lattice(path):
    loaded = lrgen.load_lattice(path, limits=LIMITS)
    for strategy in ("auto", "glr", "chart", "earley"):
        for backend in BACKENDS:
            with refusable():
                observed(_parser("pp-attachment", strategy=strategy, backend=backend).run(loaded))


def regression(path):
    for case in read_cases(read_source(path)):
        assert case.location
        for tree in case.trees:
            tree_key(tree.text)


def analysed(path):
    parse_some(_parser("english", analysed=True), [read_source(path).text[:300]])


def tagged(path):
    parse_some(_parser("pp-attachment", tagged=True), [read_source(path).text[:100]])


KINDS = (
    decoding,
    pcfg_model,
    units,
    running_text,
    treebank,
    resolver,
    attachment_cases,
    lattice,
    regression,
    analysed,
    tagged,
)


def data(given):
    with refusable():
        KINDS[sum(given[:1]) % len(KINDS)](scratch("data.txt", given[1:]))
