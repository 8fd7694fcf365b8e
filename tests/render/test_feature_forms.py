"""The forms of trees with features. Examples 14 and 15 are from Shim and Yang's paper."""

import json
import random
from itertools import combinations
from xml.etree import ElementTree

import pytest

from lrgen import Grammar, Parser
from lrgen.render.nlp.conllu import conllu_lines
from lrgen.render.nlp.feature_json import features_as_json
from lrgen.render.nlp.feature_labels import feature_labels
from lrgen.render.nlp.feature_text import dependency_lines, long_lines, phrase_lines
from lrgen.render.scene.graphviz import lay_out
from lrgen.render.scene.svg import scene_svg
from lrgen.render.tree.dot import SceneBuilder, trees_dot
from lrgen.render.tree.text import tree_as_json, tree_lines
from lrgen.trees.featured import FeatureToken, FeatureTree
from lrgen.trees.features import Choice, Features, Name
from lrgen.trees.tree import Tree

HE = '(BASE "he") (AGR P3SG) (CASE NOM) -PROPER'
LOVE = '(BASE "love") (AGR P3SG) (TENSE PRES) (subcat V2)'
MARY = '(BASE "Mary") (AGR P3SG) (CASE {NOM, ACC}) +PROPER'


def word(symbol, text, at=0, start=0, **features):
    end, words = start + len(text), range(at, at + 1)
    return FeatureToken(symbol, text, start, end, _features=Features(features), _words=words)


def phrase(symbol, name, children, head=0, links=(), **features):
    tree = FeatureTree(symbol, children, start=children[0].start, end=children[-1].end)
    tree._features = Features({**children[head].features, **features})
    tree._words = range(children[0]._words.start, children[-1]._words.stop)
    tree._name, tree._ruling, tree._starred, tree._links = name, head, True, links
    return tree


@pytest.fixture
def loves():
    third, nom, acc = map(Name, ("P3SG", "NOM", "ACC"))
    he = word("PRON", "He", 0, 0, BASE="he", AGR=third, CASE=nom, PROPER=False)
    verb = word(
        "VERB", "loves", 1, 3, BASE="love", AGR=third, TENSE=Name("PRES"), subcat=Name("V2")
    )
    mary = word("NOUN", "Mary", 2, 9, BASE="Mary", AGR=third, CASE=Choice((nom, acc)), PROPER=True)
    subject, object_ = phrase("NP", "NP1", [he]), phrase("NP", "NP2", [mary])
    vp = phrase("VP", "VP2", [verb, object_], 0, ("", "OBJ"), OBJ=object_)
    stop = word("PUNC", ".", 3, 13, BASE=".")
    tree = phrase("S", "S1", [subject, vp, stop], 1, ("SBJ", "", ""))
    tree._features = Features({**verb.features, "SBJ": subject, "OBJ": object_})
    return tree


def flat(lines):
    return " ".join(" ".join(lines).split())


def rows(tree):
    return [line.split("\t") for line in conllu_lines(tree) if line and line[0] != "#"]


def test_phrase_is_example_14a(loves):
    assert flat(phrase_lines(loves)) == (
        f'(S (NP (PRON* {HE})) (VP* (VERB* {LOVE}) (NP (NOUN* {MARY}))) (PUNC (BASE ".")))'
    )


def test_long_is_example_14b(loves):
    assert flat(long_lines(loves)) == (
        f"(S [0:4] S1 {LOVE} (SBJ NP[0:1]) (OBJ NP[2:3]) (NP [0:1] NP1 {HE} (PRON [0:1] {HE}))"
        f" (VP [1:3] VP2 {LOVE} (OBJ NP[2:3]) (VERB [1:2] {LOVE})"
        f' (NP [2:3] NP2 {MARY} (NOUN [2:3] {MARY}))) (PUNC [3:4] (BASE ".")))'
    )


def test_dependency_is_example_15(loves):
    assert list(dependency_lines(loves)) == [
        f"((SBJ PRON {HE})",
        f" (OBJ NOUN {MARY})",
        f" VERB {LOVE})",
    ]


def test_a_part_keeps_its_place_and_features_can_be_hidden(loves):
    lines = long_lines(loves.children[1].children[1], lambda name, is_binary: is_binary)
    assert list(lines) == ["(NP [2:3] NP2 +PROPER", "  (NOUN [2:3] +PROPER))"]


def test_dependents_nest_and_only_conllu_keeps_those_under_an_unlinked_daughter():
    noun = phrase("NP", "1", [word("D", "a"), word("N", "b")], 1, ("DET", ""))
    linked, unlinked = (phrase("S", "2", [noun, word("V", "c")], 1, (n, "")) for n in ("SBJ", ""))
    assert flat(dependency_lines(linked)) == '((SBJ (DET D "a") N "b") V "c")'
    assert flat(dependency_lines(unlinked)) == '(V "c")'
    assert [row[6:8] for row in rows(unlinked)] == [["2", "det"], ["3", "dep"], ["0", "root"]]


def test_a_plain_tree_has_the_heads_of_its_rules():
    grammar = Grammar.from_string('%skip / /\ns : e N ^"!" e ; e : %empty ; N = /[0-9]/ ;')
    tree = Parser(grammar).parse("1 !")
    assert flat(phrase_lines(tree)) == '(s (e) (N "1") "!"* (e))'
    assert flat(long_lines(tree)) == '(s [0:2] 1 (e [0:0] 2) (N [0:1] "1") "!" (e [2:2] 2))'
    assert flat(dependency_lines(tree)) == '((dep N "1") "!")'


def test_conllu_of_the_papers_sentence(loves):
    assert "\n".join(conllu_lines(loves, "7")).replace("\t", "  ") == (
        "# sent_id = 7\n# text = He loves Mary.\n"
        "1  He  he  PRON  PRON  AGR=P3SG|CASE=NOM|PROPER=No  2  sbj  _  _\n"
        "2  loves  love  VERB  VERB  AGR=P3SG|Subcat=V2|TENSE=PRES  0  root  _  _\n"
        "3  Mary  Mary  NOUN  NOUN  AGR=P3SG|CASE=ACC,NOM|PROPER=Yes  2  obj  _  SpaceAfter=No\n"
        "4  .  .  _  PUNC  _  2  punct  _  _\n"
    )


def test_what_a_column_cannot_spell_goes_to_misc():
    agreement = Features({"NUM": Name("sg")})
    odd = word("A B", "a\tb\nc", BASE="x\u2028y", AGR=agreement, N=-1, 격="a|b=c", F=1, f=2)
    first, second = rows(phrase("S", "1", [odd, word("V", " ")], 1, ("ROOT", "")))
    assert first[1:6] == ["a\\tb\\nc", "x\\u2028y", "_", "A_B", "F=1|NUM[agr]=Sg"]
    assert first[6:] == ["2", "dep", "_", 'N=-1|격="a%7Cb%3Dc"|f=2|Link=ROOT']
    assert second[1] == "_"


def test_json_has_features_heads_and_links(loves):
    found = json.loads(tree_as_json(loves))
    assert (found["rule_id"], found["head"], found["links"]) == ("S1", 1, ["SBJ", None, None])
    assert found["features"]["OBJ"] == {"*phrase*": {"symbol": "NP", "start": 9, "end": 13}}
    mary = found["children"][1]["children"][1]["children"][0]["features"]
    assert mary == {"BASE": "Mary", "AGR": "P3SG", "CASE": ["NOM", "ACC"], "PROPER": True}


def test_json_writes_a_shared_or_cyclic_structure_once():
    cyclic = Features(values := {})
    values["A"] = (cyclic, 1)
    assert json.loads(features_as_json(cyclic)) == {"*id*": 1, "A": {"*tuple*": [{"*ref*": 1}, 1]}}
    doubled = Features({"X": 1})
    for _ in range(2000):
        doubled = Features({"L": doubled, "R": doubled})
    assert features_as_json(doubled).count("*ref*") == 2000


def test_text_and_latex_show_features(loves):
    assert list(tree_lines(loves))[-1] == '└─ PUNC[BASE="."] .'
    assert r"\scriptsize{CASE{=}\{NOM{,}\ ACC\}}" in loves.latex()


def test_no_form_recurses_on_depth():
    tree = word("N", "x")
    for _ in range(3000):
        tree = phrase("S", "1", [word("N", "x"), tree], 0, ("", "OF"))
    for form in (phrase_lines, long_lines, dependency_lines):
        lines = list(form(tree))
        text = "".join(lines)
        assert text.count("(") == text.count(")") > 3000
        assert max(len(line.rstrip(")")) for line in lines) < 100
    assert [int(row[6]) for row in rows(tree)] == list(range(3001))
    assert len(SceneBuilder().scene(tree, "dependency").links) == 3001


def test_a_big_structure_is_cut_short_and_says_by_how_much():
    lines = feature_labels(Features({f"FEATURE_NUMBER_{n}": "v" * 99 for n in range(25)}))
    assert (len(lines), lines[-1]) == (8, "... 18 more")
    assert max(map(len, lines)) <= 36


@pytest.mark.parametrize(
    ("view", "expected"),
    [("", {"SBJ: NP", "VP*", "OBJ=NP[2:3]"}), ("dependency", {"SBJ", "OBJ", "punct", "root"})],
)
def test_pictures_name_heads_links_and_features(loves, view, expected):
    for svg in (
        lay_out(trees_dot([("", loves)], view), "svg"),
        scene_svg(SceneBuilder().scene(loves, view)),
    ):
        texts = {node.text for node in ElementTree.fromstring(svg).iterfind(".//{*}text")}
        assert texts >= expected | {"loves", "CASE={NOM, ACC}"}


def test_markup_in_a_feature_stays_text():
    tree = phrase("S", "1", [word("N", "x", F="</b>&lt;]")])
    assert (
        'F="</b>&lt;]"'
        in ElementTree.fromstring(lay_out(trees_dot([("", tree)]), "svg")).itertext()
    )


@pytest.mark.parametrize("seed", range(20))
def test_no_boxes_or_labels_overlap(seed):
    rng = random.Random(seed)
    row = [
        word("N", "w", **{f"F{n}": "v" * n for n in range(rng.randrange(12))}) for _ in range(12)
    ]
    while len(row) > 1:
        at = rng.randrange(len(row) - 1)
        link = "L" * rng.randrange(20)
        row[at : at + 2] = [phrase("P", "1", row[at : at + 2], rng.randrange(2), (link, link))]
    for view in ("", "dependency"):
        for a, b in combinations(SceneBuilder().scene(row[0], view).marks, 2):
            is_beside = 2 * abs(a.x - b.x) >= a.width + b.width
            assert is_beside or 2 * abs(a.y - b.y) >= a.height + b.height


def test_a_tree_without_words_has_no_dependencies():
    assert list(dependency_lines(Tree("S"))) == ["()"]
    assert list(conllu_lines(Tree("S"))) == []
