"""Actions, visitors and transformers. The oracle is plain recursion over the parser's tree."""

import gc
import operator
import random
import tracemalloc
import weakref
from dataclasses import replace

import pytest

import lrgen
from lrgen.grammar.model import Shape
from lrgen.parsing.actions.visitors import Transformer, Visitor, located

SUMS = r"""
%skip /\s+/
sum  : sum "+" term | term ;
term : NUMBER | "(" sum ")" ;
NUMBER = /\d+/ ;
"""
SUM_SHAPES = {
    1: Shape("add", dropped=(1,)),
    2: Shape(collapse=True),
    3: Shape(collapse=True),
    4: Shape("group", dropped=(0, 2)),
}
ARITHMETIC = {"add": operator.add, "group": operator.pos, "NUMBER": int}
DEEP = 100_000


def shaped(text, shapes):
    grammar = lrgen.Grammar.from_string(text)
    rules = tuple(replace(r, shape=shapes.get(r.number, Shape())) for r in grammar.rules)
    return replace(grammar, rules=rules)


def sums(strategy="auto", backend=None, **options):
    return lrgen.Parser(shaped(SUMS, SUM_SHAPES), strategy, backend, **options)


def test_builtins_serve_as_actions(strategy, backend):
    parser = sums(strategy, backend, actions=ARITHMETIC)
    assert parser.parse("1 + (20 + 300) + 4000") == 4321
    assert parser.parse("7") == 7
    assert parser.parse(["1", "+", "2"]) == 3
    assert parser.parse("1 + 2", actions={**ARITHMETIC, "NUMBER": str}) == "12"


def test_a_rule_without_an_action_gives_a_tree_of_values(strategy, backend):
    parser = sums(strategy, backend)
    tree = parser.parse(" 1 + 2", actions={"NUMBER": int})
    assert (tree.symbol, tree.children, tree.start, tree.end) == ("add", (1, 2), 1, 6)
    assert parser.parse("1 + (2)", actions={}) == parser.parse("1 + (2)")


class Calculator(Transformer):
    NUMBER = int

    def add(self, left, right):
        return left + right

    @located
    def group(self, span, value):
        return value * 1000 + span.line * 100 + span.column * 10 + span.end - span.start


def test_one_class_is_a_transformer_and_actions(strategy, backend):
    parser = sums(strategy, backend)
    for text, value in (("1 +\n  (5)", 5234), ("9", 9)):
        assert parser.parse(text, actions=Calculator()) == value
        assert Calculator().transform(parser.parse(text)) == value


def test_a_located_token_action_gets_the_token(strategy, backend):
    actions = {"add": lambda *both: both, "NUMBER": located(lambda t: (t.text, t.line, t.column))}
    assert sums(strategy, backend).parse("1 +\n ٢٣", actions=actions) == (("1", 1, 1), ("٢٣", 2, 2))


def test_rules_may_be_named_as_keywords_and_as_our_methods():
    class Actions(Transformer):
        def if_(self, inner):
            return inner.symbol

    parser = lrgen.Parser(lrgen.Grammar.from_string('if : transform ; transform : "x" ;'))
    assert parser.parse("x", actions=Actions()) == "transform"
    assert Actions().transform(parser.parse("x")) == "transform"


NESTS = """
s : items tail ;
items : %empty | items item ;
item : A | "(" s ")" | "[" B "]" ;
tail : %empty | B tail | "!" A ;
A = "a" ; B = "b" ;
"""


def sentence(grammar, rng, symbol, depth=0):
    if grammar.is_terminal(symbol):
        return grammar.symbols[symbol].literals[0]
    rules = [rule for rule in grammar.rules if rule.lhs == symbol]
    rule = rules[0] if depth > 6 else rng.choice(rules)
    return "".join(sentence(grammar, rng, child, depth + 1) for child in rule.rhs)


def nested(node):
    if isinstance(node, lrgen.Tree):
        return (node.symbol, *map(nested, node.children))
    return node and node.text


@pytest.mark.parametrize("seed", range(25))
def test_actions_see_the_children_that_the_tree_shows(seed, strategy, backend):
    rng, plain = random.Random(seed), lrgen.Grammar.from_string(NESTS)
    shapes = {
        rule.number: Shape(
            label=rng.choice(["", f"label{rule.number}"]),
            inline=rng.random() < 0.4,
            collapse=rule.number > 1 and rng.random() < 0.4,
            dropped=tuple(
                i for i, s in enumerate(rule.rhs) if plain.is_terminal(s) and rng.random() < 0.4
            ),
            blanks=tuple(i for i in range(len(rule.rhs) + 1) if rng.random() < 0.15),
        )
        for rule in plain.rules[1:]
    }
    grammar = shaped(NESTS, shapes)
    calls = []

    def recording(name):
        return lambda *values: calls.append((name, *values)) or calls[-1]

    names = {s.label or plain.names[plain.rules[n].lhs] for n, s in shapes.items()}
    terminals = plain.names[1 : plain.terminal_count]
    methods = {name: recording(name) for name in names} | dict.fromkeys(terminals, str)
    actions = type("Actions", (), {name: staticmethod(m) for name, m in methods.items()})()
    parser = lrgen.Parser(grammar, strategy, backend)
    for _ in range(8):
        text = sentence(grammar, rng, grammar.start)
        tree = parser.parse(text)
        assert Transformer(actions).transform(tree) == nested(tree)
        transformed, calls[:] = calls[:], []
        assert parser.parse(text, actions=actions) == nested(tree)
        assert calls == transformed
        assert parser.parse(text, actions={}) == tree
        calls.clear()


def test_reductions_before_a_refused_token_run_no_action(backend):
    # LALR reduces by `a` before ">>", which then cannot be shifted, so the scanner offers ">".
    text = """s : "(" b ">" ">" | "(" a "!" | "[" a ">>" | "[" b ")" ; a : "x" ; b : "x" ;"""
    calls = []
    actions = {name: lambda *_, name=name: calls.append(name) for name in "sab"}
    lrgen.Parser(lrgen.Grammar.from_string(text), "lr", backend).parse("(x>>", actions=actions)
    assert calls == ["b", "s"]


@pytest.mark.parametrize("pattern", ["[a-z]+", "[a-z]+(?!#)"])
def test_actions_run_once_when_auto_turns_to_glr(backend, pattern):
    text = f"""%skip " "
        s : n X "!" | n Y "?" ; n : "1" ; X = /{pattern}/ ; Y = /[a-c]+/ ;"""
    parser = lrgen.Parser(lrgen.Grammar.from_string(text), backend=backend)
    for given, terminal in (("1 ab ?", "Y"), ("1 ab !", "X"), ("1 z !", "X")):
        for form in (given, given.split()):
            calls = []
            actions = {name: lambda *_, n=name, log=calls: log.append(n) for name in "snXY"}
            parser.parse(form, actions=actions)
            assert calls == ["n", terminal, "s"]


def test_only_the_chosen_tree_is_evaluated(backend):
    grammar = lrgen.Grammar.from_string('e : e e | X ; X = "x" ;')
    for options in ({"strategy": "glr"}, {"strategy": "shift-first"}, {"every_tokenisation": True}):
        parser, calls = lrgen.Parser(grammar, backend=backend, **options), []
        actions = {"e": lambda *c, log=calls: log.append(c) or ("e", *c), "X": str}
        assert parser.parse("x" * 6, actions=actions) == nested(parser.parse("x" * 6))
        assert len(calls) == 11
    with pytest.warns(lrgen.ConflictWarning):
        lrgen.Parser(grammar, "lr", backend).parse("xxx", actions={})


def test_a_syntax_error_is_that_of_a_parse_without_actions(strategy, backend):
    parser = sums(strategy, backend)
    for text in ("", "1 + ", "(1 2", "1 + ?"):
        with pytest.raises(lrgen.ParseError) as caught:
            parser.parse(text, actions=ARITHMETIC)
        assert str(caught.value) == str(parser.run(text).error)


@pytest.mark.parametrize("kind", [KeyError, StopIteration, KeyboardInterrupt, MemoryError])
def test_an_exception_arrives_unchanged_and_frees_the_values(strategy, backend, kind):
    class Value:
        pass

    alive, raised = weakref.WeakSet(), [kind("mine")]

    def number(text):
        if text == "0":
            raise raised[0]
        alive.add(value := Value())
        return value

    with pytest.raises(kind) as caught:
        sums(strategy, backend).parse("1 + (2 + 3 + (4 + 0))", actions={"NUMBER": number})
    assert caught.value is raised.pop()
    del caught
    gc.collect()
    assert not alive


def test_actions_that_hold_their_parser_are_collected(backend):
    actions = Calculator()
    actions.parser = sums(backend=backend, actions=actions)
    assert actions.parser.parse("1 + 1") == 2
    reference = weakref.ref(actions)
    del actions
    gc.collect()
    assert reference() is None


def test_lr_keeps_no_tree():
    parser, text = sums("lr", "python", actions=ARITHMETIC), "1" + "+1" * 5000
    parser.parse("1+1")
    tracemalloc.start()
    value = parser.parse(text)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert value == 5001
    assert peak < 20 * len(text)  # a token's kind and offsets take 12 bytes


@pytest.mark.parametrize(
    ("actions", "words"),
    [
        ({"ad": max}, "did you mean 'add'"),
        ({3: max}, "no rule, label or token"),
        ({"add": 3}, "must be callable"),
        ([max], "no method for any rule"),
    ],
)
def test_bad_actions_are_refused(actions, words):
    with pytest.raises(lrgen.UsageError, match=words):
        sums(actions=actions)


@pytest.mark.parametrize("rule", ['l "," X', 'X "," l'])
def test_long_inlined_lists(backend, rule):
    shapes = {2: Shape(inline=True, dropped=(1,)), 3: Shape(inline=True)}
    grammar = shaped(rf"s : l ; l : {rule} | X ; X = /\d+/ ;", shapes)
    parser, numbers = lrgen.Parser(grammar, backend=backend), tuple(range(30_000))
    actions = {"s": lambda *items: items, "X": int}
    assert parser.parse(",".join(map(str, numbers)), actions=actions) == numbers
    with pytest.raises(lrgen.UsageError, match="inlined"):
        parser.parse("1", actions={"l": max})


def test_deep_input_is_evaluated(strategy, backend):
    depth = DEEP if backend == "native" or strategy == "lr" else DEEP // 20
    actions = {**ARITHMETIC, "group": lambda value: value + 1}
    assert sums(strategy, backend).parse("(" * depth + "0" + ")" * depth, actions=actions) == depth


def test_deep_trees_are_walked():
    tree = lrgen.Tree("leaf")
    for _ in range(DEEP):
        tree = lrgen.Tree("wrap", [tree])
    assert Transformer({"leaf": int, "wrap": lambda value: value + 1}).transform(tree) == DEEP
    seen = []
    Visitor({"wrap": seen.append}).visit(tree)
    Visitor({"wrap": seen.append}).visit_bottom_up(tree)
    assert len(seen) == 2 * DEEP


def test_visitors_go_down_or_up():
    class Log(Visitor):
        def __init__(self):
            self.seen = []

        def add(self, left, right):
            self.seen.append(f"{left.symbol}+{right.symbol}")

        def NUMBER(self, text):
            self.seen.append(text)

    tree, down, up = sums().parse("1 + 2 + 3"), Log(), Log()
    down.visit(tree)
    up.visit_bottom_up(tree)
    assert down.seen == ["add+NUMBER", "NUMBER+NUMBER", "1", "2", "3"]
    assert up.seen == ["1", "2", "NUMBER+NUMBER", "3", "add+NUMBER"]
    with pytest.raises(lrgen.UsageError, match="not str"):
        down.visit("1 + 2")
