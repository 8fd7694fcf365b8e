"""The readers of grammars. A form feed parts the main file from one that it can import."""

import os
from unittest import mock

import lrgen
from fuzz.using import LIMITS, parse_some, refusable, scratch, sentences
from lrgen.grammar.lint import lint
from lrgen.readers.bundled import bundled_grammars

NLTK_SUFFIXES = (".cfg", ".pcfg", ".fcfg")
_BUNDLED = set(bundled_grammars().values())


def load(suffix, data):
    """Whatever paths a grammar names, only its neighbour and the bundled grammars are there."""
    main, _, other = data.partition(b"\f")
    path = scratch(f"main{suffix}", main)
    there = {str(path), str(scratch(f"other{suffix}", other)), *_BUNDLED}
    with mock.patch("os.path.isfile", lambda name: os.fspath(name) in there):
        return lrgen.load_grammar(path, limits=LIMITS)


def read_and_use(suffix, data):
    with refusable():
        grammar = load(suffix, data)
        assert all(map(str, lint(grammar)))
        parser = lrgen.Parser(grammar, limits=LIMITS)
        parse_some(parser, sentences(grammar))
        if grammar.features is None:
            _check_saving(parser.table)


def _check_saving(table):
    """The checks on loading must let every true table through."""
    table.save(path := scratch("saved.json"))
    try:
        loaded = lrgen.load_table(path, limits=lrgen.Limits())
    except lrgen.Error as error:
        raise AssertionError(f"a saved table does not load: {error}") from error
    assert (loaded.summary, loaded.lookaheads) == (table.summary, table.lookaheads)


def nltk(data):
    """The first byte chooses the format."""
    read_and_use(NLTK_SUFFIXES[sum(data[:1]) % 3], data[1:])
