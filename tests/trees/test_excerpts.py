"""A pickle or a copy of a part of a long input keeps its own text and place, and no more."""

import copy
import pickle
import random

import pytest

import lrgen
from lrgen import Parser, Token, Tree
from lrgen.base.diagnostics import Source, Span
from lrgen.parsing.typed.nodes import TypedNode, children

JSON = lrgen.load_grammar("json")
ROWS = ",\r\n".join(f'  {{"é{n}": [{n},\n true]}}' for n in range(300))
TEXT = f'["secret",\n{ROWS}, "secret"]'


def pickled(value):
    return pickle.loads(pickle.dumps(value))


def place(node):
    return node.text, node.start, node.end, node.line, node.column, node.end_line, node.end_column


def is_small(value):
    data = pickle.dumps(value)
    return len(data) < 1500 and b"secret" not in data


@pytest.fixture(params=[pickled, copy.copy, copy.deepcopy])
def again(request):
    return request.param


def test_a_token_and_a_subtree_keep_their_places_and_lose_the_rest(backend, again):
    tree = Parser(JSON, backend=backend).parse(TEXT)
    small = next(n for n in tree.walk() if n.text.startswith('{"é150"'))
    for node in small.walk():
        assert is_small(node) and again(node) == node
        assert place(again(node)) == place(again(again(node))) == place(node)
        assert len(again(node)._span().source.text.chars) < 200
    assert list(map(place, again(small).walk())) == list(map(place, small.walk()))
    assert (small.line, small.column) == (302, 3)


def test_a_whole_tree_keeps_the_whole_text(backend):
    tree = Parser(JSON, backend=backend).parse(TEXT)
    assert list(map(place, pickled(tree).walk())) == list(map(place, tree.walk()))


def test_an_item_of_a_stream_is_cut_too():
    grammar = lrgen.Grammar.from_string("s : W* ; W = /\\w+/ ; %skip /\\s+/")
    text = "secret\n" + "ab c\n" * 30_000
    *_, last = Parser(grammar).stream(text)
    assert is_small(last) and place(pickled(last)) == place(last)


def test_an_error_prints_the_same_wherever_it_is(again):
    rng = random.Random(0)
    for _ in range(150):
        text = "".join(rng.choices(["x" * 50, "y", "\t", "한", "\r\n", "\n", "\r"], k=150))
        start = rng.randrange(len(text) + 1)
        span = Span(Source("f", text, 7), start, min(len(text), start + rng.choice([0, 1, 100])))
        error = lrgen.ParseError("no", at=span)
        other = again(again(error))
        assert (str(other), other.line, other.column) == (str(error), error.line, error.column)
        assert other.args == other.diagnostics
        token = Token("t", "", span.start, span.end, span.source)
        assert place(again(token)) == place(token)


def test_a_syntax_error_is_small_but_whole_from_a_worker(backend):
    parser, text = Parser(JSON, backend=backend), TEXT.replace("[150,", "[150")
    error = parser.run(text).error
    assert is_small(error) and is_small(parser.run(text))
    assert (str(pickled(error)), pickled(error).expected) == (str(error), error.expected)
    (result,) = parser.parse_many([text], jobs=2)
    assert (result.error.args, vars(result.error)) == (error.args, vars(error))


def test_a_tree_built_of_copies_knows_its_place(again):
    tokens = Parser(JSON).tokenize(TEXT)
    first, last = tokens[200], tokens[900]
    expected = place(Tree("t", [first, last]))
    assert place(Tree("t", [again(first), last])) == expected
    assert (
        place(Tree("t", [Tree("u", [token]) for token in map(again, tokens[200:901])])) == expected
    )
    assert place(Tree("t", [again(first), again(last)]))[1:] == expected[1:]


class Pair(TypedNode):
    __match_args__ = ("right", "left")


def test_a_typed_node_and_its_tokens_share_one_excerpt():
    left, right = Parser(JSON).tokenize(TEXT)[900:902]
    node = Pair(start=left.start, end=right.end, _source=left._source)
    node.left, node.right = left, [right]
    assert is_small(node) and place(pickled(node)) == place(node)
    assert list(map(place, children(pickled(node)))) == [place(left), place(right)]
