"""A `ParseError` that a program makes itself."""

import pickle

import pytest

import lrgen
from lrgen.base.diagnostics import Source

TEXT = "1 +\n  2 * 3"


def test_a_message_is_enough_and_a_place_can_follow_once():
    error = lrgen.ParseError("key given twice")
    assert str(error) == "error[syntax]: key given twice"
    error._place(lrgen.Span(Source("a.txt", TEXT), 6, 7))
    error._place(lrgen.Span(Source("b.txt", TEXT), 0, 1))
    assert (error.offset, error.line, error.column) == (6, 2, 3)
    assert "a.txt:2:3" in str(pickle.loads(pickle.dumps(error)))


def test_an_error_is_at_a_span_a_token_or_a_tree():
    tree = lrgen.Parser(lrgen.load_grammar("calc")).parse(TEXT).children[2]
    span = lrgen.Span(Source("<input>", TEXT), 6, 11)
    for at in span, tree, tree.head, pickle.loads(pickle.dumps(tree)):
        for error in lrgen.ParseError("no", at), lrgen.ParseError("no", at=at):
            assert (error.line, error.column, error.expected) == (2, 3, ())
    with pytest.raises(lrgen.UsageError, match="not at str"):
        lrgen.ParseError("no", at="2")
