"""Actions and transformers on a recovered input get the arguments that their rules promise."""

import pickle
from dataclasses import dataclass

import pytest

import lrgen
from lrgen import Grammar, Parser, Token, Transformer, values

SUMS = Grammar.from_string(r"""
%skip / +/
sum : sum "+" atom -> add | atom -> one ;
atom : NUMBER -> one | "(" sum ")" -> group ;
NUMBER = /[0-9]+/ ;
""")
ADDING = {
    "NUMBER": int,
    "add": lambda a, _, b: a + b,
    "one": lambda a: a,
    "group": lambda _, a, __: a,
}
LISTS = Grammar.from_string(
    """
    ?start: item
    ?item: "(" item ")" | "[" (item ("," item)*)? "]" -> items | NUMBER | STRING
    NUMBER: /[0-9]+/
    STRING: /'[^']*'/
    %ignore " "
    """,
    "lark",
)
STATEMENTS = Grammar.from_string("%%\nlist : | list stmt ;\nstmt : 'n' ';' | error ';' ;", "yacc")


def both_ways(grammar, actions, text, *options):
    """The value by actions, which a transformer must make of the recovered tree too."""
    parser = Parser(grammar, *options, recover=True)
    value = parser.parse(text, actions=actions)
    assert Transformer(actions).transform(parser.parse(text)) == value
    assert (
        Transformer(actions).transform(pickle.loads(pickle.dumps(parser.forest(text)))[0]) == value
    )
    return value


@pytest.mark.parametrize("name", ["auto", "lr", "glr", "shift-first", "chart", "earley"])
@pytest.mark.parametrize(
    ("text", "value"), [("1 + + 2", 3), ("1 2", 3), ("(1 + 2", 3), ("@ 4 )", 4), ("5 +", 5)]
)
def test_actions_get_what_their_rules_promise(text, value, name, backend):
    assert both_ways(SUMS, ADDING, text, name, backend) == value


@pytest.mark.parametrize(
    ("text", "value"), [("[1 2,, (3]", [1, 2, 3]), ("((7)", 7), ("[1]]", [1]), ("[[", [[]])]
)
def test_dropped_tokens_stay_dropped_and_rules_still_collapse(text, value, backend):
    actions = {"items": values.list, "NUMBER": values.int}
    assert both_ways(LISTS, actions, text, "auto", backend) == value


def test_a_missing_token_has_its_spelling_or_the_shortest_text_that_it_matches(backend):
    rules = 's : "<" A "=" B C ">" ; A = /[a-z]+/ ; B = /[1-9][0-9]*/ ; C = /\'[^\']*\'/ ;'
    actions = {"s": lambda *children: [getattr(c, "text", c) for c in children], "C": str}
    found = both_ways(Grammar.from_string(rules), actions, "<>", "auto", backend)
    assert found == ["<", "x", "=", "1", "''", ">"]


def test_on_missing_gives_the_value_or_leaves_it_to_the_default(backend):
    def on_missing(token):
        return 100 + token.column if token.symbol == "NUMBER" else NotImplemented

    actions = ADDING | {"on_missing": on_missing, "group": lambda _, a, b: (a, b.text)}
    assert both_ways(SUMS, actions, "(1 +", "auto", backend) == (1 + 105, ")")


def test_an_exception_says_which_text_was_made_up(backend):
    parser = Parser(SUMS, backend=backend, recover=True)
    with pytest.raises(ZeroDivisionError) as caught:
        parser.parse("1 +", actions=ADDING | {"add": lambda a, _, b: a / b})
    assert "NUMBER that is missing at <input>:1:4 was taken to be '0'" in caught.value.__notes__[-1]


def test_every_error_is_reported_and_then_each_action_runs_once(strategy, backend):
    calls = []
    actions = ADDING | {"NUMBER": lambda text: calls.append(text) or int(text)}
    parser = Parser(SUMS, strategy, backend, recover=True, actions=actions)
    value = parser.parse("1 + 2 3 + 4 + 5 + + 6", on_error=lambda error: calls.append(error.column))
    assert (value, calls) == (21, [7, 19, *"123456"])


def test_on_error_needs_recovery():
    with pytest.raises(lrgen.UsageError, match="needs recover=True"):
        Parser(SUMS).parse("1", on_error=print)


def test_yaccs_error_is_one_token_with_the_text_that_it_covers(backend):
    actions = {
        "list": lambda *parts: [*parts[0], parts[1]] if parts else [],
        "stmt": values.child(0),
    }
    found = both_ways(STATEMENTS, actions, "n ; n n n ; n ;", "auto", backend)
    assert [token.text for token in found] == ["n", "n n n", "n"]
    assert found[1] == Token("error", "n n n")


def test_keywords_and_classes_go_with_recovery(backend):
    @dataclass
    class Call:
        name: str
        arguments: list

    grammar = Grammar.from_string(
        '%skip / +/\ncall : name=NAME "(" arguments=(NAME % ",")* ")" ;\nNAME = /[a-z]+/ ;'
    )
    actions = lrgen.named({"call": Call, "NAME": str})
    for text in "f(a b)", "f(a,, b", "f @ (a, b))":
        assert both_ways(grammar, actions, text, "auto", backend) == Call("f", ["a", "b"])


def test_skipped_text_is_kept_and_its_actions_run_once(backend):
    grammar = Grammar.from_string('%skip / +/ NOTE\ns : "a" "b" "c" ;\nNOTE = /#[0-9]/ ;')
    notes, text = [], "#1 a #2 a b #3 "
    Parser(grammar, backend=backend, recover=True).parse(text, actions={"NOTE": notes.append})
    tree = Parser(grammar, backend=backend, recover=True, keep_skipped=True).parse(text)
    assert notes == ["#1", "#2", "#3"]
    assert "".join(token.text for token in tree.tokens()) == text


def test_a_transformer_keeps_error_nodes_where_it_has_no_method_or_one_for_them():
    tree = Parser(SUMS, recover=True).parse("(1 + + 2")
    assert Transformer().transform(tree) == tree
    marked = Transformer({"error": lambda *_: "E", "missing": lambda _: "M", "add": lambda *c: c})
    _, inner, closer = marked.transform(tree).children[0].children
    assert ("E" in inner, len(inner), closer) == (True, 4, "M")
