"""Logic values in `.fcfg` grammars. NLTK is the oracle."""

import json
import pickle
import random
import re

import pytest

import lrgen
from lrgen.render.nlp.conllu import conllu_lines
from lrgen.render.nlp.feature_json import features_as_json

nltk = pytest.importorskip("nltk")
logic = nltk.sem.logic

NAPS = r"""
S[SEM=<?v(?n)>] -> N[SEM=?n] V[SEM=?v]
N[SEM=<kim>] -> 'Kim'
V[SEM=<\x.nap(x)>] -> 'naps'
"""
QUANTIFIED = r"""
%start S
S[SEM=<app(?np, ?vp)>] -> NP[SEM=?np] VP[SEM=?vp]
NP[SEM=<?d(?n)>] -> D[SEM=?d] N[SEM=?n]
N[SEM=<?p(?np, ?n)>] -> N[SEM=?n] P[SEM=?p] NP[SEM=?np]
VP[SEM=<?p(?np, ?v)>] -> VP[SEM=?v] P[SEM=?p] NP[SEM=?np]
VP[SEM=<\y.?np(\x.?v(y, x))>] -> V[SEM=?v] NP[SEM=?np]
D[SEM=<\P Q.all x.(P(x) -> Q(x))>] -> 'each'
D[SEM=<\P Q.-exists x.(P(x) & Q(x))>] -> 'no'
N[SEM=<owl>] -> 'owl'
V[SEM=<\x y.(hear(x, y) & x != y)>] -> 'hears'
P[SEM=<\X P x.(P(x) & X(\y.near(x, y)))>] -> 'near'
"""
STORAGE = r"""
%start S
S[SEM=[CORE=<?v(?a, ?b)>, STORE=JOIN]] -> NP[C=?a, S=?s] V[C=?v] NP[C=?b, S=?t]
NP[C=<@x>, S=ONE] -> N[C=?n]
N[C=<owl>] -> 'owl'
V[C=<\x y.hear(x, y)>] -> 'hears'
"""


def parser_of(text):
    return lrgen.Parser(lrgen.Grammar.from_string(text, syntax="fcfg"))


def value_of(expression):
    return parser_of(f"S[SEM=<{expression}>] -> 'a'").parse("a").features["SEM"]


def errors_of(text, syntax="fcfg"):
    with pytest.raises(lrgen.GrammarError) as caught:
        lrgen.Grammar.from_string(text, syntax=syntax)
    return caught.value.diagnostics


def reread(expression):
    """Printing flattens chains of `&`, so both sides are compared as printed."""
    return logic.Expression.fromstring(str(expression))


def test_a_function_is_applied_to_its_argument_in_every_form():
    tree = parser_of(NAPS).parse("Kim naps")
    assert tree.features == {"SEM": "nap(kim)"}
    assert str(tree.children[1].features) == r"[SEM=<\x.nap(x)>]"
    assert json.loads(features_as_json(tree.features)) == {"SEM": "nap(kim)"}
    assert list(conllu_lines(tree))[2].split("\t")[5::4] == ["_", "SEM=<kim>"]
    assert pickle.loads(pickle.dumps(tree)) == tree


@pytest.mark.parametrize("tail", ["", " near no owl", " near each owl near no owl"])
def test_the_meanings_of_an_ambiguous_sentence_are_nltks(tail):
    words = f"each owl hears no owl{tail}".split()
    oracle = nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(QUANTIFIED))
    expected = [reread(tree.label()["SEM"]) for tree in oracle.parse(words)]
    for tree in parser_of(QUANTIFIED).run(words).forest:
        expected.remove(reread(tree.features["SEM"]))
    assert not expected


@pytest.mark.parametrize(
    ("join", "one", "store"),
    [
        ("(?s + ?t)", "(<bo(?n, @x)>)", "(<bo(owl,@x)>, <bo(owl,@x2)>)"),
        ("{?s + ?t + ?s}", "{{<bo(?n, @x)>} + {/}}", "{<bo(owl,@x)>, <bo(owl,@x2)>}"),
    ],
)
def test_each_phrase_in_a_store_has_a_variable_of_its_own(join, one, store):
    grammar = STORAGE.replace("JOIN", join).replace("ONE", one)
    meaning = parser_of(grammar).parse("owl hears owl").features["SEM"]
    assert str(meaning) == f"[CORE=<hear(@x,@x2)>, STORE={store}]"


def random_text(rng, depth):
    if not depth:
        return rng.choice(["x", "y", "P", "Q", "e", "kim", "P(x)", "Q(y, x)"])
    shape = rng.choice(
        [
            *(r"(\x.#)(#)", r"(\P y.#)(#)", r"(\y x.#)(#, #)", r"\Q.#", r"\x(#)", "P(#)(#)", "(#)"),
            *("exists y.#", "some x e.#", "forall x.#", "iota y.#", "-#", "not #", "!#", "(#)(#)"),
            *(f"# {sign} #" for sign in ("&", "^", "or", "|", "->", "iff", "<->", "==", "!=")),
            *(f"(# {sign} #)" for sign in ("and", "=>", "implies", "<=>", "=")),
        ]
    )
    return re.sub("#", lambda _: random_text(rng, rng.randrange(depth)), shape)


def canonical(text):
    """The tokens without brackets, and with all variables alike."""
    tokens = re.findall(r"\w+|[^\w\s(),]", str(text))
    return [re.sub(r"^[A-Za-z]\d*$", "v", token) for token in tokens]


def test_random_expressions_are_read_reduced_and_refused_as_by_nltk():
    rng, compared = random.Random(5), 0
    for _ in range(500):
        text = rf"\x y e P Q.({random_text(rng, 4)})"
        try:
            expected = logic.Expression.fromstring(text).simplify()
        except logic.LogicalExpressionException:
            errors_of(f"S[SEM=<{text}>] -> 'a'")
            continue
        found = value_of(text)
        assert canonical(found) == canonical(expected), text
        try:
            ours = reread(found)
        except logic.LogicalExpressionException:  # ill-typed, such as x(y)
            continue
        assert ours in (expected, reread(expected)), text
        compared += 1
    assert compared > 250


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        (r"\y.((\x y.see(x, y))(y))", r"\y z1.see(y,z1)"),
        (r"(\x.exists y.see(x, y))(y)", "exists z1.see(y,z1)"),
        (r"\x.(P(x) & all x.Q(x))", r"\x.(P(x) & all x.Q(x))"),
        ("(exists x.P(x)) = kim", "((exists x.P(x)) = kim)"),
        (r"(\x.kim)((\P.P(P))(\P.P(P)))", "kim"),
    ],
)
def test_a_variable_is_renamed_only_to_avoid_capture(text, printed):
    assert value_of(text) == printed


def test_expressions_unify_if_they_are_equal_but_for_bound_names():
    parser = parser_of(
        "S -> A[F=?f] A[F=?f]\nA[F=<\\x.P1x(x)>] -> 'a'\nA[F=<\\y.P1x(y)>] -> 'b'\nA[F=<no>] -> 'c'"
    )
    assert parser.parse("a b")
    with pytest.raises(lrgen.ParseError, match=r"F must be <\\x.P1x\(x\)>"):
        parser.parse("a c")


def test_a_deep_meaning_does_not_recurse():
    squares = r"(\T.T(T(T(T(T(T(T(T(T(T(T(T(succ)))))))))))))(\F x.F(F(x)), zero)"
    assert value_of(squares) == "succ(" * 4096 + "zero" + ")" * 4096


@pytest.mark.parametrize(
    ("rules", "error", "message"),
    [
        ("S[M=<?f(?f)>] -> A[M=?f]\nA[M=<\\P.P(P)>] -> 'a'", lrgen.LimitError, "steps of reduc"),
        ("S[M=<(?m & ?m)>] -> S[M=?m]\nS[M=<it>] -> 'a'", lrgen.LimitError, "parts"),
        ("S[M=<not ?m>] -> A[M=?m]\nA[M=it] -> 'a'", lrgen.GrammarError, "value is not logic"),
        ("S -> A[M=?m, N=?m]\nA[M=?m, N=<-?m>] -> 'a'", lrgen.GrammarError, "contain itself"),
    ],
)
def test_a_meaning_that_cannot_be_built_names_its_rule(rules, error, message):
    with pytest.raises(error, match=message) as caught:
        parser_of(rules).parse("a")
    assert caught.value.diagnostics[0].span.start < rules.index("\n")


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (r"<\x.DRS([],[owl(x)])>", "DRT"),
        ("<([x],[owl(x)])>", "DRT"),
        ("<(g -o f)>", "glue"),
        (r"<\X y.(X \x.see(y,x))>", "juxtaposition"),
    ],
)
def test_another_notation_is_named_once_and_nothing_else_is_said(value, message):
    (error,) = errors_of(f"%start S\nS[M={value}] -> A B\nA[M={value}] -> 'a'\nB -> A")
    assert error.code == "unsupported"
    assert message in error.message


@pytest.mark.parametrize("syntax", ["nltk", "fcfg"])
def test_a_broken_line_does_not_make_its_symbol_undefined(syntax):
    assert [error.code for error in errors_of("%start S\nS = A\nA -> S 'a'", syntax)] == ["syntax"]


@pytest.mark.parametrize("syntax", ["nltk", "fcfg"])
@pytest.mark.parametrize(
    ("text", "words"),
    [
        (r"S -> '\' | '/'", {"\\", "/"}),
        (r'S -> "\" | "\\" | "a\"', {"\\", "\\\\", "a\\"}),
        (r"S -> 'it\'s' | '\\'", {"it's", "\\"}),
    ],
)
def test_a_backslash_is_an_escape_only_if_the_grammar_loads_that_way(syntax, text, words):
    grammar = lrgen.Grammar.from_string(text, syntax=syntax)
    assert {word for symbol in grammar.symbols for word in symbol.literals} == words
    assert all(lrgen.Parser(grammar).parse(word) for word in words)


@pytest.mark.parametrize("gramme", [False, True])
def test_a_feature_grammar_is_compared_and_measured_with_its_features(gramme):
    grammar = lrgen.load_grammar("english") if gramme else parser_of(NAPS).grammar
    inputs = ["He loves Mary.", "He love Mary."] if gramme else ["Kim naps", "naps Kim"]
    comparison = lrgen.compare_methods(grammar, inputs=inputs)
    assert {name: total.accepted for name, total in comparison.strategies.items()} == {"chart": 1}
    parser = lrgen.Parser(grammar)
    stats = [parser.run(text).stats for text in inputs]
    (default,) = (row.cost for row in comparison._of_strategies.filters if row.default)
    assert default.memory == sum(each.memory for each in stats) > 0
    assert parser.backend == comparison._of_strategies.backend == "python"
