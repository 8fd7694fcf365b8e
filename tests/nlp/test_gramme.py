"""Parsing by GrammE grammars, against the paper and against a brute-force oracle."""

import itertools
import pickle
import random
import unicodedata
from functools import cache

import pytest
from support.grammars import catalan, count

import lrgen
from lrgen import Parser, Token
from lrgen.nlp.features.parsing import FeatureParser

NAMES = """
* NODE A B PUNC
* PHRASE S P Q
* VFEATURE BASE F G
* DLINK L
* BFEATURE b
* NONHEAD_BFEATURE n
* CONST X Y
"""


def gramme(rules, lexicon="a : A(F=X)\nb : B(F=Y)"):
    return lrgen.Grammar.from_string(f"{NAMES}{rules}\n* LEXICON MORPH\n{lexicon}\n", "gramme")


@pytest.fixture(scope="module")
def english():
    return lrgen.load_grammar("english")


def test_the_papers_sentence_has_the_papers_features(english):
    (tree,) = Parser(english).forest("He loves Mary.")
    subject, phrase, _ = tree.children
    assert tree.sexpr() == "(S (NP (PRON He)) (VP (VERB loves) (NP (NOUN Mary))) (PUNC .))"
    assert subject.features == {"BASE": "he", "AGR": "P3SG", "CASE": "NOM", "PROPER": False}
    assert tree.features["sbj"] is subject
    assert tree.features["OBJ"] is phrase.children[1]
    assert tree.features["OBJ"].features["CASE"] == {"NOM", "ACC"}
    assert (tree.head.text, tree.head.features["subcat"]) == ("loves", "V2")
    assert pickle.loads(pickle.dumps(tree)) == tree


def test_why_points_at_agreement(english):
    parser = FeatureParser(english)
    (note,) = parser.why(parser.sentence("He like Mary."))
    assert note.message == "rule S1 refuses the VP 'like Mary': AGR =~ AGR(NP)"
    assert note.hint == "AGR of VP is {P1SG, P2SG, P1PL, P2PL, P3PL}; AGR of NP is P3SG"
    assert note.span.source.text[note.span.start : note.span.end] == "AGR =~ AGR(NP)"
    with pytest.raises(lrgen.ParseError, match=r"AGR =~ AGR\(NP\)"):
        Parser(english).parse("He like Mary.")


def test_why_finds_two_faults_and_those_of_a_phrase(english):
    parser = FeatureParser(english)
    notes = parser.why(parser.sentence("Him like Mary."))
    assert [note.message.split(": ")[1] for note in notes[:2]] == ["CASE =~ NOM", "AGR =~ AGR(NP)"]
    notes = parser.why(parser.sentence("I like these dog."), "NP", 2, 4)
    assert "AGR of DET is P3PL" in notes[0].hint


CONSTRAINTS = {
    "F =~ X": lambda own, first: "X" in own.get("F", ()),
    "F in Y": lambda own, first: own.get("F") == {"Y"},
    "+b | -G": lambda own, first: own.get("b") or "G" not in own,
    "-n": lambda own, first: not own.get("n"),
    "-L": lambda own, first: "L" not in own,
    "F =~ F({})": lambda own, first: own.get("F", set()) & first.get("F", set()),
    "F(L) =~ X | -L": lambda own, first: "L" not in own or "X" in own["L"].get("F", ()),
    "G !~ Y": lambda own, first: "Y" not in own.get("G", ()),
}
ACTIONS = {
    "+b": lambda last: {"b": True},
    "+n": lambda last: {"n": True},
    "L = {}": lambda last: {"L": last},
    "G = F({})": lambda last: {"G": last.get("F")},
    "F = G({}) & {{X, Y}}": lambda last: {"F": last.get("G", {"X", "Y"})},
    "-F": lambda last: {"F": None},
}
LEXICON = {
    "a": [("A", {"F": {"X"}, "n": True}), ("A", {"F": {"X", "Y"}, "b": True})],
    "b": [("B", {"F": {"Y"}}), ("A", {"G": {"Y"}})],
}
ENTRIES = "a : A(F=X, +n) A(F={X, Y}, +b)\nb : B(F=Y) A(G=Y)"


def random_rules(rng):
    """A rule of one daughter takes a word, so there is no cycle."""
    rules = []
    for lhs in "SPQSSPQ":
        rhs = rng.sample("SPQAB", rng.randint(2, 3)) if len(rules) > 2 else [rng.choice("AB")]
        tests = [rng.sample(sorted(CONSTRAINTS), rng.random() < 0.5) for _ in rhs]
        rules.append((lhs, rhs, tests, rng.randrange(len(rhs)), rng.sample(sorted(ACTIONS), 2)))
    return rules


def written(rules):
    for lhs, rhs, tests, head, actions in rules:
        elements = (f"{s}({''.join(t).format(rhs[0])})" for s, t in zip(rhs, tests, strict=True))
        effects = ", ".join(action.format(rhs[-1]) for action in actions)
        yield f"{' '.join(elements)} -> {lhs}(*{rhs[head]}, {effects})"


def oracle(rules, words):
    """Every tree, with whole structures and no packing."""

    @cache
    def phrases(symbol, start, end):
        if symbol in "AB":
            entries = LEXICON[words[start]] if end == start + 1 else []
            return [(f"({symbol} {words[start]})", f) for name, f in entries if name == symbol]
        found = []
        for _, rhs, tests, head, actions in (rule for rule in rules if rule[0] == symbol):
            for cuts in itertools.combinations(range(start + 1, end), len(rhs) - 1):
                spans = zip(rhs, (start, *cuts), (*cuts, end), strict=True)
                for row in itertools.product(*itertools.starmap(phrases, spans)):
                    texts, own = zip(*row, strict=True)
                    pairs = zip(tests, own, strict=True)
                    if all(CONSTRAINTS[t](f, own[0]) for ts, f in pairs for t in ts):
                        made = {**own[head], "n": None}
                        for action in actions:
                            made |= ACTIONS[action](own[-1])
                        made = {name: value for name, value in made.items() if value is not None}
                        found.append((f"({symbol} {' '.join(texts)})", made))
        return found

    return phrases("S", 0, len(words))


def summary(text, features):
    sets = (features.get(name, ()) for name in "FG")
    return text, *map(sorted, sets), *(bool(features.get(n)) for n in "bn"), "L" in features


@pytest.mark.parametrize("seed", range(40))
def test_random_grammars_give_the_oracles_trees(seed):
    rules = random_rules(random.Random(seed))
    parser = Parser(gramme("\n".join(written(rules)), ENTRIES))
    for words in (w for n in (1, 2, 3, 4) for w in itertools.product("ab", repeat=n)):
        found = [summary(t.sexpr(), t.features) for t in parser.run(words).forest or ()]
        assert sorted(found) == sorted(itertools.starmap(summary, oracle(rules, words))), words


def test_links_that_nothing_reads_do_not_stop_packing(english):
    result = Parser(english).run("I saw a dog" + " on the hill" * 20 + ".")
    assert result.forest.count() == catalan(21)
    assert result.stats.nodes < 2000


def test_a_head_daughter_is_not_changed():
    tree = Parser(gramme("A() -> S(*A, F=Y, -b)", "a : A(F=X, G=[F=X], +b, +n)")).parse("a")
    assert tree.features == {"F": "Y", "G": {"F": "X"}, "b": False}
    assert tree.children[0].features == {"F": "X", "G": {"F": "X"}, "b": True, "n": True}
    assert tree.features["G"] is tree.children[0].features["G"]


def test_nested_structures_meet_if_their_common_features_do():
    lexicon = "a : A(F=[F=X, G=1, +b])\nb : B(F=[F={X, Y}])\nc : B(F=[G=2])\nd : B(F=[-b])"
    parser = Parser(gramme("A() B(F =~ F(A)) -> S()", lexicon))
    assert [count(parser, f"a {word}") for word in "bcd"] == [1, 0, 0]


def test_a_context_is_tested_and_is_no_daughter():
    grammar = gramme("@A(F =~ F(B)) B() -> P()\nA() P() -> S()\nP() -> S()", ENTRIES)
    parser = Parser(grammar)
    assert {tree.sexpr() for tree in parser.forest("a b")} == {"(S (A a) (P (B b)))"}
    assert [count(parser, text) for text in ("a b", "b b", "b")] == [2, 0, 0]
    assert "no A stands before it" in str(parser.run("b").error)


def test_a_category_of_words_can_be_made_by_rules():
    text = """* NODE NN VV
    * BFEATURE subjmark objmark
    * DLINK SBJ OBJ
    NN(+subjmark) VV(-SBJ) → VV(*VV, SBJ = NN)
    NN(+objmark) VV(-OBJ) → VV(*VV, OBJ = NN)
    * LEXICON MORPH
    개가 : NN(+subjmark)
    밥을 : NN(+objmark)
    먹다 : VV()
    """
    parser = Parser(lrgen.Grammar.from_string(text, "gramme"))
    assert parser.parse("밥을 개가 먹다").sexpr() == "(VV (NN 밥을) (VV (NN 개가) (VV 먹다)))"
    assert count(parser, unicodedata.normalize("NFD", "개가 밥을 먹다")) == 1
    assert [count(parser, text) for text in ("먹다", "개가 개가 먹다")] == [1, 0]


def test_punctuation_is_peeled_off_only_as_far_as_needed():
    parser = FeatureParser(gramme("A() -> S()", "Mr. : A()\na : A()"))
    words = parser.sentence('"Mr.," (a) zz!').words
    assert [word.text for word in words] == ['"', "Mr.", ",", '"', "(", "a", ")", "zz", "!"]


def test_an_outside_analyser_takes_the_lexicons_place(english):
    def morphology(word):
        return f'NOUN(BASE="{word}", AGR=P3SG, CASE=NOM, +PROPER)' if word == "Kim" else None

    assert (
        Parser(english, morphology=morphology).parse("Kim sleeps.").features["SBJ"].head.text
        == "Kim"
    )
    line = 'Kim : NOUN(AGR=P3SG, CASE=NOM, +PROPER) dozes : VERB(BASE="sleep", AGR=P3SG) '
    tree = Parser(english, analysed=True).parse(line + '. : PUNC(BASE=".")')
    assert [token.text for token in tree.tokens()] == ["Kim", "dozes", "."]
    assert tree.features["subcat"] == "V1"
    assert "NUON" in str(Parser(english, analysed=True).run("Kim : NUON()").error)
    with pytest.raises(lrgen.GrammarError, match="morphology of Kim"):
        Parser(english, morphology=lambda word: "NOUN(AGER=P3SG)").parse("Kim")


def test_tags_choose_among_a_words_entries(english):
    parser = Parser(english, tagged=True)
    assert count(parser, "I/PRON want/VERB wants/NOUN ./PUNC") == 1
    assert count(parser, "I/PRON want/NOUN wants/NOUN ./PUNC") == 0


def test_actions_and_filters_see_the_trees_that_the_features_allow(english):
    parser = Parser(english)
    forest = parser.forest("I saw a dog on the hill.")
    low = forest.filter(lambda r: [child.symbol for child in r.children] != ["VP", "PP"])
    assert (forest.count(), low.count()) == (2, 1)
    assert low.best().features["OBJ"].features["MOD"].head.text == "hill"
    assert low.best() in forest
    value = parser.parse("He loves Mary.", actions={"S": lambda *parts: parts[-1]})
    assert value == Token("PUNC", ".")


def test_a_structure_that_grows_for_ever_is_stopped():
    with pytest.raises(lrgen.LimitError, match="its own result"):
        Parser(gramme("A() -> S()\nS(+F(L) | -F) -> S(L = S)")).parse("a")
