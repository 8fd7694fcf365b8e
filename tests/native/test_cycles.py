"""A cycle through the nodes of a parse is collected, though the engine hides its nodes."""

import gc
import weakref
from dataclasses import fields

import pytest

import lrgen
from lrgen import Grammar, Limits, Parser

RULES, TEXT = 'N = /[0-9]+/ ;\ne : e "+" N | N ;', "10+20+30"
ROUTES = {
    "tree": lambda parser, text: parser.parse(text),
    "nodes": lambda parser, text: list(parser.parse(text).walk()),
    "token": lambda parser, text: parser.parse(text).children[-1],
    "walk": lambda parser, text: parser.parse(text).walk(),
    "forest": lambda parser, text: [tree.children for tree in parser.forest(text)],
}


class Text(str):
    pass


def is_collected(make):
    holder = weakref.ref(make())
    gc.collect()
    gc.collect()  # a grammar's caches go with the grammar, and what they hold goes next
    return holder() is None


def text_holder(backend):
    text = Text(TEXT)
    return text, Parser(Grammar.from_string(RULES), backend=backend), text


def parser_holder(backend):
    parser = type("Mine", (Parser,), {})(Grammar.from_string(RULES), backend=backend)
    return parser, parser, TEXT


def limits_holder(backend):
    limits = type("Mine", (Limits,), {})()
    return limits, Parser(Grammar.from_string(RULES), backend=backend, limits=limits), TEXT


def grammar_holder(backend):
    plain = Grammar.from_string(RULES)
    grammar = type("Mine", (Grammar,), {})(
        **{field.name: getattr(plain, field.name) for field in fields(plain) if field.init}
    )
    return grammar, Parser(grammar, backend=backend), TEXT


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("setup", [text_holder, parser_holder, limits_holder, grammar_holder])
def test_what_a_parse_is_given_can_hold_its_nodes(backend, setup, route):
    def make():
        holder, parser, text = setup(backend)
        holder.nodes = ROUTES[route](parser, text)
        return holder

    assert is_collected(make)


def test_a_text_can_hold_the_tokens_that_actions_are_given(backend, strategy):
    def make():
        text, actions = Text(TEXT), {"e": lambda *parts: parts}
        text.value = Parser(Grammar.from_string(RULES), strategy, backend, actions=actions).parse(
            text
        )
        return text

    assert is_collected(make)


def test_an_action_can_store_in_a_token_what_holds_the_token(backend, strategy):
    @lrgen.located
    def number(token):
        token.text = Text(token.text)
        token.text.token = token
        return token.text

    actions = {"N": number, "e": lambda *parts: parts[-1]}
    parser = Parser(Grammar.from_string(RULES), strategy, backend, actions=actions)
    assert is_collected(lambda: parser.parse(TEXT))


def test_a_subclass_of_str_is_parsed_as_its_characters(backend):
    class Secret(str):
        def __str__(self):
            return "***"

    parser = Parser(Grammar.from_string(RULES), backend=backend)
    assert parser.parse(Secret(TEXT)) == parser.parse(TEXT)


def test_the_nodes_of_a_text_stay_hidden_from_the_collector(engine):
    for text in TEXT, Text(TEXT):
        _, *nodes = Parser(Grammar.from_string(RULES)).parse(text).walk()
        assert nodes and not any(map(gc.is_tracked, nodes))


HOLDS = {
    "root": lambda tree: tree,
    "row": lambda tree: tree.children,
    "walk": lambda tree: tree.walk(),
    "parents": lambda tree: tree.parent_of(tree.children[0]),
}


@pytest.mark.parametrize("held", HOLDS)
@pytest.mark.parametrize(
    ("symbol", "name"),
    [("N", name) for name in ("symbol", "text", "start", "end", "anonymous")]
    + [("e", name) for name in ("symbol", "rule", "end")],
)
def test_a_node_can_be_assigned_what_holds_its_tree(backend, held, symbol, name):
    def make():
        holder, tree = Text(), Parser(Grammar.from_string(RULES), backend=backend).parse(TEXT)
        node = tree.find("N") if symbol == "N" else tree.children[0].children[0]
        if symbol == "e":
            assert node.children
        setattr(node, name, holder)
        holder.nodes = HOLDS[held](tree)
        return holder

    assert is_collected(make)
