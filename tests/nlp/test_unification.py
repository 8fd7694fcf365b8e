"""NLTK's `.fcfg` grammars, against NLTK and against published counts."""

import itertools
import math
import pickle
import random
import re

import nltk
import pytest
from support.grammars import count

import lrgen
from lrgen import Parser, Token
from lrgen.nlp.features.parsing import FeatureParser

AGREEMENT = """
Cl -> Su[N=?n] Pr[N=?n]
Su[N=one] -> 'it'
Su[N=many] -> 'they'
Pr[N=?n] -> Vb[N=?n]
Vb -> 'slept'
Vb[N=one] -> 'naps'
Vb[N=many] -> 'nap'
"""


def fcfg(text):
    return lrgen.Grammar.from_string(text, "fcfg")


def ours(parser, words):
    return sorted(tree.sexpr() for tree in parser.run(words).forest or ())


def theirs(peer, words):
    def bare(node):
        if isinstance(node, str):
            return node
        return f"({' '.join([node.label()[nltk.featstruct.TYPE], *map(bare, node)])})"

    return sorted(map(bare, peer.parse(words)))


def peer_of(text):
    return nltk.FeatureChartParser(nltk.grammar.FeatureGrammar.fromstring(text), max_time=None)


def test_a_tree_shows_what_its_variables_are_bound_to():
    forest = Parser(fcfg(AGREEMENT)).forest("it slept")
    assert forest.count() == 1
    shown = [f"{n.symbol}{n.features}" for n in forest.best().walk() if not isinstance(n, Token)]
    assert shown == ["Cl[]", "Su[N=one]", "Pr[N=one]", "Vb[N=one]"]


@pytest.mark.parametrize("chart_filter", ["none", "lc", "la", "lc-la"])
def test_a_prediction_does_not_outlive_its_bindings(chart_filter):
    text = "Cl -> Ph[C=x] 'p' | Ph[C=y] 'q'\nPh[C=?c] -> Wd[C=?c]\nWd[C=x] -> 'w'\nWd[C=y] -> 'w'"
    parser = Parser(fcfg(text), filter=chart_filter)
    for words, value in ("w p", "x"), ("w q", "y"):
        (tree,) = parser.forest(words)
        assert tree.children[0].features == {"C": value}


def random_grammar(rng):
    """Only C can be empty, and a rule that could be a cycle leads to a later letter."""

    def value(depth):
        nested = f"[{features(depth + 1)}]" if depth < 1 else "x"
        return rng.choice(["x", "y", "?a", "?a", "?b", nested])

    def features(depth):
        names = rng.sample("FG", rng.randint(depth, 2))
        return ", ".join(f"{name}={value(depth)}" for name in names)

    def category(name):
        return f"{name}[{features(0)}]" + rng.choice([""] * 8 + ["/?s", "/B"])

    lines = ["%start S", "S -> A", f"{category('C')} ->"]
    for name in "AABBC":
        lines.append(f"{category(name)} -> '{rng.choice('pq')}'")
    for _ in range(7):
        lhs = rng.choice("SAB")
        rhs = [rng.choice(["A", "B", "C", "'p'"]) for _ in range(rng.randint(1, 4))]
        solid = [symbol for symbol in rhs if symbol != "C"]
        if len(solid) < 2 and not (solid and lhs == "S"):
            rhs += ["'q'"] if solid else ["'q'", "B"]
        lines.append(f"{category(lhs)} -> " + " ".join(s if "'" in s else category(s) for s in rhs))
    return "\n".join([*lines, "B -> 'p' 'q'"])


@pytest.mark.parametrize("seed", range(30))
def test_random_grammars_give_the_trees_of_nltk(seed):
    rng = random.Random(seed)
    text = random_grammar(rng)
    peer, grammar = peer_of(text), fcfg(text)
    parsers = [Parser(grammar, filter=name) for name in ("none", "lc-la")]
    for words in (list(w) for n in (1, 2, 3, 4) for w in itertools.product("pq", repeat=n)):
        expected = theirs(peer, words)
        for parser in parsers:
            assert ours(parser, words) == expected, words


@pytest.mark.parametrize("name", ["feat0", "feat1", "german", "np", "spanish1"])
def test_the_teaching_grammars_agree_with_nltk(corpus, name):
    """The sentences come from the backbone, so many break a constraint."""
    path, rng = corpus / "nltk" / "small" / f"{name}.fcfg", random.Random(1)
    grammar, peer = lrgen.load_grammar(path), peer_of(path.read_text("utf-8"))
    parser, accepted, tried = Parser(grammar), 0, 0
    while tried < 60 or accepted < 8:
        words, todo = [], [grammar.start]
        while todo and len(words) + len(todo) < 9:
            if grammar.is_terminal(symbol := todo.pop()):
                words += grammar.symbols[symbol].literals
            else:
                todo += reversed(rng.choice([r for r in grammar.rules if r.lhs == symbol]).rhs)
        if not todo and (tried < 60 or count(parser, words)):
            trees = theirs(peer, words)
            assert ours(parser, words) == trees, words
            accepted, tried = accepted + bool(trees), tried + 1


def test_alvey_gives_the_published_counts(corpus):
    """Where they differ, ours are those of NLTK 3.10's `FeatureChartParser`."""
    parser = Parser(lrgen.load_grammar(corpus / "nltk" / "alvey.fcfg"))
    text = (corpus / "nltk" / "alvey_sentences.txt").read_text("latin-1")
    cases = re.findall(r"^(\d+) *: *(.*)", text, re.MULTILINE)
    found = [(int(published), count(parser, words)) for published, words in cases]
    assert len(found) == 229
    assert all(published == got for published, got in found[:129])
    # NLTK 3.10's FeatureChartParser finds our three counts too: the file is a conversion of the
    # grammar from which the published ones come.
    assert [pair for pair in found if pair[0] != pair[1]] == [(447, 375), (320, 360), (52, 62)]


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("S -> A[P=[N=a], Q=[N=?n]] B[N=?n]\nA[P=(1)[], Q->(1)] -> 'x'\n"
         "B[N=a] -> 'y'\nB[N=b] -> 'z'", ["x y", "x z"]),
        ("S -> A[P=a, Q=b] | A[P=a, Q=a] 'y'\nA[P=?v, Q=?v] -> 'x'", ["x", "x y"]),
        ("%start S[+OK]\nS[OK=?k] -> A[OK=?k]\nA[+OK] -> 'x'\nA[-OK] -> 'y'", ["x", "y"]),
        ("S -> A[V='a b', N=3, L=[1, 2]]\nA[V=\"a b\", N=3, L=[1, ?x]] -> 'x'\n"
         "A[N='3'] -> 'y'\nA[L=[1]] -> 'z'", ["x", "y", "z"]),
        ("S -> A[V={a, b}]\nA[V={b, a}] -> 'x'\nA[V={a}] -> 'y'", ["x", "y"]),
        ("S -> N[X=?x]\nS -> N[X=a]\nN[X=a] -> 'x'\nN -> 'y'", ["x", "y"]),
        ("S -> E[F=?a] E[F=?b] T[A=?a, B=?b]\nE[F=?f] ->\nT[A=1, B=2] -> 'x'", ["x"]),
    ],
)  # fmt: skip
def test_the_notation_means_what_it_does_in_nltk(text, sentences):
    parser, peer = Parser(fcfg(text)), peer_of(text)
    expected = [theirs(peer, sentence.split()) for sentence in sentences]
    assert [ours(parser, sentence) for sentence in sentences] == expected
    assert any(expected)


def test_tuples_are_joined():
    text = "S[Q=(?a + WHERE + ?b)] -> A[Q=?a] B[Q=?b]\nA[Q=(SELECT, x)] -> 'a'\nB[Q='y=1'] -> 'b'"
    assert Parser(fcfg(text)).parse("a b").features["Q"] == ("SELECT", "x", "WHERE", "y=1")


def test_equal_structures_are_packed_and_counted():
    parser = Parser(
        fcfg("S[N=?n] -> S[N=?n] S[N=?n] S[N=?n] | W[N=?n]\nW[N=a] -> 'w'\nW[N=b] -> 'w'")
    )
    ternary_trees = math.comb(3 * 15, 15) // 31
    assert count(parser, ["w"] * 31) == 2 * ternary_trees
    forest = parser.forest(["w"] * 7)
    assert len(set(forest)) == forest.count() == 24
    assert list(pickle.loads(pickle.dumps(forest))) == list(forest)
    assert pickle.loads(pickle.dumps(forest[3].children[1])) == forest[3].children[1]


def test_a_cycle_has_endless_trees_and_growth_is_stopped():
    assert count(Parser(fcfg("A[F=?x] -> A[F=?x] | 'a'")), "a") == math.inf
    with pytest.raises(lrgen.LimitError, match="its own result"):
        Parser(fcfg("%start A\nA[F=(?x + ?x)] -> A[F=?x]\nA[F=a] -> 'a'")).parse("a")


def test_a_structure_may_hold_itself():
    tree = Parser(fcfg("S[F=?x] -> A[P=?x, Q=[R=?x]]\nA[P=?y, Q=?y] -> 'a'")).parse("a")
    assert tree.features["F"]["R"] is tree.features["F"]
    assert str(tree.features) == "[F=(1)[R->(1)]]"


def test_a_long_sentence_needs_no_recursion():
    tree = Parser(fcfg("S[N=?n] -> S[N=?n] 'a'\nS[N=one] -> 'b'")).parse(["b"] + ["a"] * 3000)
    assert tree.features == {"N": "one"}
    assert tree.head.text == "b"


def test_the_error_and_why_name_the_feature_and_its_values():
    with pytest.raises(lrgen.ParseError, match=r"(?s)N must be many.*N of Pr is one") as caught:
        Parser(fcfg(AGREEMENT)).parse("they naps")
    assert caught.value.column == 6
    parser = FeatureParser(fcfg(AGREEMENT))
    (note,) = parser.why(parser.sentence("they naps"))
    assert (note.code, note.span.line) == ("blocked", 2)
    assert parser.why(parser.sentence("they nap"))[0].code == "not-blocked"


@pytest.mark.parametrize(
    ("text", "complaint", "column"),
    [
        ("S[SEM=<\\x.dog(x)] -> 'a'", "this '<' is never closed", 7),
        ("S[A=1, A=2] -> 'a'", "A is given twice", 8),
        ("S[A->(1)] -> 'a'", "no structure before this", 7),
        ("S[A=1 -> 'a'", "expected ',' or ']'", 7),
        ("S -> ?x[A=1]", "needs a name of its own", 6),
        ("S -> 'a", "never closed", 6),
    ],
)
def test_a_bad_grammar_is_placed(text, complaint, column):
    with pytest.raises(lrgen.GrammarError, match=re.escape(complaint)) as caught:
        fcfg(text)
    assert caught.value.diagnostics[0].span.column == column


def test_deep_nesting_is_refused():
    with pytest.raises(lrgen.LimitError, match="100 levels"):
        fcfg("S" + "[A=" * 5000 + "1" + "]" * 5000 + " -> 'a'")


@pytest.mark.parametrize(
    "options",
    [
        *({"strategy": name} for name in ("lr", "glr", "shift-first", "earley", "three-phase")),
        {"resolver": "low"},
        {"recover": True},
        {"best_first": True},
    ],
)
def test_what_would_ignore_the_features_refuses(options):
    grammar = fcfg(AGREEMENT)
    for source in grammar, lrgen.build_table(grammar):
        with pytest.raises(lrgen.UsageError, match="feature"):
            Parser(source, **options)


def test_features_are_not_lost_by_saving(tmp_path):
    table = lrgen.build_table(fcfg(AGREEMENT))
    assert count(Parser(table), "they naps") == 0
    for lose in (
        lambda: table.save(tmp_path / "t.json"),
        table.grammar.to_text,
        Parser(table).push,
    ):
        with pytest.raises(lrgen.UsageError, match="feature"):
            lose()
