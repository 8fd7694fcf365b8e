"""Actions that take their children by name, and classes that the engine fills in."""

import gc
import pickle
import weakref
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pytest

import lrgen
from lrgen import located, named, values

GRAMMAR = lrgen.Grammar.from_string(r"""
    %skip /\s+/
    assign : targets=(var % ",")+ (":" as=var)? "=" items=(NUMBER % ",")* ;
    var : NAME ;
    NAME = /[a-z]+/ ;  NUMBER = /\d+/ ;
""")
LEAVES = {"var": values.text, "NUMBER": int}
CASES = {
    "a = 1": (["a"], None, [1]),
    "a, b : c = 1, 2": (["a", "b"], "c", [1, 2]),
    "a =": (["a"], None, []),
}


@pytest.fixture(params=["lr", "glr"])
def parse(request, backend):
    return lrgen.Parser(GRAMMAR, request.param, backend).parse


@dataclass
class Plain:
    items: Any
    targets: Any
    as_: Any


@dataclass(slots=True, frozen=True, kw_only=True)
class Slotted:
    targets: Any
    as_: Any
    items: Any


class Row(NamedTuple):
    as_: Any
    items: Any
    targets: Any


@dataclass
class Checked(Plain):
    def __post_init__(self):
        self.items = tuple(self.items)


@dataclass
class Defaulted(Plain):
    notes: list = field(default_factory=list)


@dataclass
class Handwritten(Plain):
    def __init__(self, items, targets, as_):
        super().__init__(len(items), targets, as_)


class Guarded(Plain):
    def __setattr__(self, name, value):
        super().__setattr__(name, [value])


class Doubled(Row):
    def __new__(cls, as_, items, targets):
        return super().__new__(cls, as_, items * 2, targets)


@named
def triple(targets, as_, items):
    return targets, as_, items


@pytest.mark.parametrize(
    "kind", [Plain, Slotted, Row, Checked, Defaulted, Handwritten, Guarded, Doubled, dict]
)
def test_the_value_is_what_a_call_with_keywords_gives(parse, kind):
    for text, (targets, type_, items) in CASES.items():
        made = parse(text, actions={**LEAVES, "assign": named(kind)})
        assert type(made) is kind and made == kind(targets=targets, as_=type_, items=items)


def test_a_class_may_take_its_children_by_position(parse):
    made = parse("a = 1", actions={**LEAVES, '"="': str, "assign": Row})
    assert made == Row("a", "=", 1)
    for kind, text in (Row, "a ="), (Plain, "a = 1, 2"), (Slotted, "a = 1"):
        with pytest.raises(TypeError, match="argument"):
            parse(text, actions={"assign": kind})


def test_a_whole_mapping_or_object_can_be_marked(parse):
    class Methods:
        NUMBER = int

        def var(self, name):
            return name.text

        def assign(self, items, targets, as_):
            return targets, as_, items

    class OneMethod(Methods):
        assign = named(Methods.assign)

    class Walker(Methods, lrgen.Transformer):
        pass

    mapping = {**LEAVES, "assign": lambda **given: triple(**given)}
    marked = named(type("Marked", (Walker,), {}))
    for actions in named(mapping), named(Methods()), OneMethod(), named(Walker()), marked():
        assert {text: parse(text, actions=actions) for text in CASES} == CASES
    with pytest.raises(lrgen.UsageError, match="did you mean 'assign'"):
        parse("a =", actions=named({"asign": dict}))


@pytest.mark.parametrize("marks", [(named, located), (located, named)])
def test_named_and_located_combine_in_either_order(parse, marks):
    def mark(action):
        return marks[0](marks[1](action))

    class Methods:
        @mark
        def assign(self, span, targets, as_, items):
            return span.start, span.end, len(targets)

    @dataclass(slots=True)
    class Placed:
        span: Any
        targets: Any
        as_: Any
        items: Any

    assert parse(" a, b = ", actions=Methods()) == (1, 7, 2)
    made = parse(" a = 1", actions={**LEAVES, "assign": mark(Placed)})
    assert (made.span.column, made.targets, made.items) == (2, ["a"], [1])


def test_a_node_class_is_filled_in_without_a_call(parse):
    class Node:
        __slots__ = ("_source", "end", "left", "rest", "start", "type")
        _lrgen_fields = {"targets": "left", "as": "type", "": "rest"}  # noqa: RUF012
        __init__ = None

    node = parse(" a, b = 1 ", actions={**LEAVES, "assign": Node})
    assert (node.left, node.type, node.start, node.end) == (["a", "b"], None, 1, 9)
    assert [token.text for token in node.rest] == [",", "="]
    assert node._source.text == " a, b = 1 "


def test_marked_actions_pickle():
    for actions in (
        {**LEAVES, "assign": triple},
        {**LEAVES, "assign": named(Row)},
        named({**LEAVES, "assign": Plain}),
    ):
        parser = lrgen.Parser(GRAMMAR, actions=actions)
        assert pickle.loads(pickle.dumps(parser)).parse("a = 1") == parser.parse("a = 1")


def test_a_cycle_through_what_the_engine_made_is_collected(parse):
    made = parse("a = 1", actions={"assign": named(Plain)})
    made.items.append(made)
    reference = weakref.ref(made)
    del made
    gc.collect()
    assert reference() is None


def test_values_that_an_action_has_used_up_are_freed_during_the_parse(backend):
    @dataclass(eq=False)
    class Item:
        word: Any

    def add(most, item):
        alive.add(item)
        return max(most, len(alive))

    alive = weakref.WeakSet()
    grammar = lrgen.Grammar.from_string('s : s item | %empty -> zero ; item : "x" ;')
    actions = {"item": Item, "s": add, "zero": values.constant(0)}
    assert lrgen.Parser(grammar, "lr", backend, actions=actions).parse("x" * 2000) < 300
