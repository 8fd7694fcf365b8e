"""Inputs that arrive in pieces, and what a stream of them should give."""

import lrgen


class Trickle:
    """A file that gives one piece for each read, and counts the reads."""

    def __init__(self, pieces):
        self.pieces, self.reads = iter(pieces), 0

    def read(self, _):
        self.reads += 1
        return next(self.pieces, "")


def in_blocks(text, size):
    return Trickle(text[at : at + size] for at in range(0, len(text), size))


def topmost(tree, symbol):
    found, todo = [], list(reversed(tree.children))
    while todo:
        if (node := todo.pop()).symbol == symbol:
            found.append(node)
        elif isinstance(node, lrgen.Tree):
            todo += reversed(node.children)
    return found


def with_places(items):
    nodes = (n for item in items for n in (item.walk() if isinstance(item, lrgen.Tree) else [item]))
    return [(n.symbol, n.text, n.start, n.end, n.line, n.column) for n in nodes]


def assert_streams_as_it_parses(parser, text, symbol, sizes=(1, 3, 64), item=None):
    expected = topmost(parser.parse(text), symbol)
    assert expected
    for size in sizes:
        found = list(parser.stream(in_blocks(text.encode(), size), item))
        assert found == expected
        assert with_places(found) == with_places(expected)
