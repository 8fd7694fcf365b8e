"""What actions learn of places: spans, names, errors, and skipped text."""

import random
import warnings
from dataclasses import replace

import pytest
from support.grammars import lrg

from lrgen import ParseError, Parser, Transformer, UsageError, located, named, values
from lrgen.grammar.fields import FieldAnalysis
from lrgen.grammar.model import NAMELESS, Shape
from lrgen.parsing.options import STRATEGIES

NESTS = lrg("""
    s : gap items "!" gap ;
    items : %empty | "<" item items ;
    item : "a" | "(" gap items ")" | "[" row "]" gap | "b" gap item ;
    row : item | row "," item ;
    gap : %empty | "." ;
""")
SUMS = lrg("""
    %skip COMMENT
    %drop-punctuation
    %collapse atom
    sums : (add ";")* ;
    add : atom "+" atom ;
    atom : N | "(" add ")" ;
    N = /\\d+/ ;  COMMENT = /#.*/ ;
""")


def random_shape(rng, rule, is_lark):
    """Only Lark's grammars have blanks, and they have no names."""
    places = range(len(rule.rhs))
    return Shape(
        inline=rng.random() < 0.45,
        collapse=rng.random() < 0.3 and rule.lhs != NESTS.start,
        dropped=tuple(i for i in places if rng.random() < 0.2),
        blanks=tuple(i for i in range(len(rule.rhs) + 1) if is_lark and rng.random() < 0.2),
        roles=() if is_lark else tuple(rng.choice(["", "", "x", "y", NAMELESS]) for _ in places),
    )


def random_sentence(rng):
    words, todo = [], [NESTS.start]
    while todo:
        if NESTS.is_terminal(symbol := todo.pop()):
            words.append(" " * rng.randrange(3) + NESTS.symbols[symbol].literals[0])
        else:
            rules = [rule for rule in NESTS.rules if rule.lhs == symbol]
            weights = [1] + [3 * (len(words) + len(todo) < 25)] * (len(rules) - 1)
            todo += reversed(rng.choices(rules, weights)[0].rhs)
    return "".join(words) + " "


def recorder(name):
    return located(lambda span, *row, **keywords: (name, span.start, span.end, row, keywords))


@pytest.mark.parametrize("strategy", [name for name in STRATEGIES if name != "auto"])
def test_actions_and_transformers_see_the_same_spans_and_children(strategy, backend):
    rng = random.Random(strategy)
    for number in range(9):
        rules = [
            replace(rule, shape=random_shape(rng, rule, number % 3 == 0))
            for rule in NESTS.rules[1:]
        ]
        grammar = replace(NESTS, rules=(NESTS.rules[0], *rules))
        actions = {name: recorder(name) for name in FieldAnalysis(grammar).nodes}
        actions |= {'"a"': str.upper, '","': values.text, '"."': located(lambda t: t.start)}
        parser = Parser(grammar, strategy, backend)
        for given in actions, named(actions):
            evaluating = Parser(grammar, strategy, backend, actions=given)
            for text in (random_sentence(rng) for _ in range(3)):
                assert evaluating.parse(text) == Transformer(given).transform(parser.parse(text))


def test_an_empty_rule_lies_after_the_token_before_it(strategy, backend):
    parser = Parser(lrg('s : e "a" t ; t : e "b" ; e : %empty ;'), strategy, backend)
    actions = {"e": located(lambda span: span.start), "t": values.child(0), "s": values.pair[0, 2]}
    assert parser.parse(" a  b", actions=actions) == (0, 2)
    assert parser.parse_prefix("?? a  b", 2, actions=actions) == ((2, 4), 7)


@pytest.mark.parametrize("rule", ['xs=l xs="x"', 'xs="x" gap xs=l'])
def test_long_named_lists(backend, rule):
    grammar = lrg(f'%inline l\n%drop gap\ns : xs=l ; l : {rule} | "y" ; gap : %empty ;')
    text = "x" * 9000 + "y" if rule.endswith("l") else "y" + "x" * 9000
    assert (
        len(Parser(grammar, backend=backend).parse(text, actions={"s": named(dict)})["xs"]) == 9001
    )


def raiser(error):
    def action(*_, **__):
        raise error

    return action


@pytest.mark.parametrize(("name", "marked"), [("add", "1 + 2"), ("N", "1"), ("COMMENT", "# c")])
def test_a_syntax_error_of_an_action_is_at_its_node(strategy, backend, name, marked):
    parser = Parser(SUMS, strategy, backend, actions={name: raiser(ParseError("key given twice"))})
    with pytest.raises(ParseError, match=r"key given twice\s+f.txt:2:3") as caught:
        parser.parse("\n  " + ("# c" if name == "COMMENT" else "1 + 2;"), name="f.txt")
    span = caught.value.diagnostics[0].span
    assert span.source.text[span.start : span.end] == marked
    assert (caught.value.line, caught.value.column, caught.value.offset) == (2, 3, 3)


def test_another_exception_gets_a_note(strategy, backend):
    parse = Parser(SUMS, strategy, backend).parse
    with pytest.raises(KeyError) as caught:
        parse("\n 1 + 2;", actions={"add": raiser(error := KeyError("k"))})
    assert caught.value is error and error.args == ("k",)
    assert error.__notes__ == ["in the action for 'add' at <input>:2:2"]
    with pytest.raises(ParseError) as caught:
        parse("1 + 2;", actions={"N": lambda text: parse("\n\n+")})
    assert caught.value.line == 3 and "<input>:1:1" in caught.value.__notes__[0]


def test_actions_of_skipped_text_run_in_order(strategy, backend):
    seen = []
    actions = {"N": seen.append, "COMMENT": seen.append}
    Parser(SUMS, strategy, backend, actions=actions).parse("#a\n1 #b\n#c\n+ 2; #d")
    assert seen == ["#a", "1", "#b", "#c", "2", "#d"]


@pytest.mark.parametrize("method", ["ad", "addd", "Add", "dad", "summs", "atum", "comment"])
def test_a_misspelt_method_gets_a_warning(method):
    actions = type("Actions", (), {"N": int, method: lambda self: None})()
    with pytest.warns(UserWarning, match=f"(?s)'{method}' is never called.*did you mean") as caught:
        Parser(SUMS, actions=actions)
    assert [warning.filename for warning in caught] == [__file__]


def test_helper_methods_are_silent():
    class Actions(Transformer):
        def add(self, left, right):
            return [self.atoms(part) for part in (left, right)]

        def atoms(self, part): ...
        def adds(self): ...
        def _sums(self): ...
        def report(self): ...

        @property
        def sum(self):
            raise AssertionError

    with warnings.catch_warnings(action="error"):
        Parser(SUMS, actions=Actions())


@pytest.mark.parametrize("keep", [True, "named"])
def test_with_keep_skipped_actions_get_their_usual_arguments(strategy, backend, keep):
    parse = Parser(SUMS, strategy, backend, keep_skipped=keep).parse
    text, calculator = " 1 + ( 2 + 3 ) ; # c\n", {"N": int, "add": lambda a, b: a + b}
    assert parse(text, actions={**calculator, "sums": values.list}) == [6]
    shown = [getattr(child, "text", child) for child in parse(text, actions=calculator).children]
    assert shown[:4] == [" ", 6, " ", ";"] and "".join(shown[4:]) == " # c\n"
    assert "".join(token.text for token in parse(text, actions={}).tokens()) == text
    assert ("# c" in shown) == (keep == "named")


def test_messages_far_into_a_text_are_those_of_a_parse_without_actions(backend):
    parser = Parser(lrg('s : e* ; e : e "+" e | "(" e ")" | "x" ;'), "lr", backend)
    for tail, kind in ("( x +\n?", ParseError), ("( x", ParseError), ("x + x + x", UserWarning):
        messages = set()
        for actions in None, {"e": values.constant(0)}:
            with pytest.raises(kind) as caught:
                parser.parse("x\n" * 3000 + tail, actions=actions)
            messages.add(str(caught.value))
        assert len(messages) == 1 and "<input>:300" in messages.pop()


def test_the_engine_gives_the_same_values_on_long_texts(engine):
    """There it bypasses unit rules, and forgets the tokens that it has passed."""
    rng = random.Random(1)
    plain = lrg("""
        s : list ;  list : item | list "," item ;  item : atom | "(" list ")" | gap "." ;
        atom : "a" | "b" | pair ;  pair : "<" atom item ;  gap : %empty | "-" ;
    """)
    text = ",".join(rng.choices(["a", "b", "(a)", "<b.", "-.", "((b,<a a))"], k=700))
    for _ in range(15):
        rules = [replace(rule, shape=random_shape(rng, rule, False)) for rule in plain.rules[1:]]
        for index in 1, 2:  # else the value would be as deep as the list is long
            rules[index] = replace(rules[index], shape=Shape(inline=True))
        grammar = replace(plain, rules=(plain.rules[0], *rules))
        choices = [values.child(0), values.child(-1), values.list, named(recorder("node"))]
        choices = choices[: rng.choice([3, 4])]
        actions = {name: rng.choice(choices) for name in FieldAnalysis(grammar).nodes}
        found = []
        for backend in "native", "python":
            try:
                found.append(Parser(grammar, "lr", backend, actions=actions).parse(text))
            except UsageError as error:  # no child to pick
                found.append((str(error), error.__notes__))
        assert found[0] == found[1]
