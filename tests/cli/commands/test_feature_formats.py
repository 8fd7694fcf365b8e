"""`lrgen parse` in the formats that show features, heads and dependencies."""

import json
from pathlib import Path
from xml.etree import ElementTree

import pytest

LOVES = ("parse", "english", "--text", "He loves Mary.")
AMBIGUOUS = ("parse", "pp-attachment", "--text", "I saw a man in the park")
HE = '(BASE "he") (AGR P3SG) (CASE NOM) -PROPER'
LOVE = '(BASE "love") (AGR P3SG) (TENSE PRES) (subcat V2)'
MARY = '(BASE "Mary") (AGR P3SG) (CASE {NOM, ACC}) +PROPER'


@pytest.fixture
def agreeing():
    rules = "S -> Pr[N=?n] V[N=?n]\nPr[N=one] -> 'he'\nV[N=one] -> 'runs'\n"
    Path("g.fcfg").write_text(rules)
    return ("parse", "g.fcfg", "--text", "he runs")


def flat(result):
    return " ".join(result.stdout.split())


def texts(path):
    return [node.text for node in ElementTree.parse(path).iterfind(".//{*}text")]


def test_english_gives_examples_14a_and_15_of_shim_and_yang(lrgen):
    assert flat(lrgen(*LOVES, "--format", "phrase")) == (
        f'(S (NP (PRON* {HE})) (VP* (VERB* {LOVE}) (NP (NOUN* {MARY}))) (PUNC (BASE ".")))'
    )
    assert flat(lrgen(*LOVES, "--format", "dependency")) == (
        f"((SBJ PRON {HE}) (OBJ NOUN {MARY}) VERB {LOVE})"
    )


def test_english_gives_example_14b(lrgen):
    assert flat(lrgen(*LOVES, "--format", "long")) == (
        f"(S [0:4] S1 {LOVE} (SBJ NP[0:1]) (OBJ NP[2:3]) (NP [0:1] NP1 {HE} (PRON [0:1] {HE}))"
        f" (VP [1:3] VP2 {LOVE} (OBJ NP[2:3]) (VERB [1:2] {LOVE})"
        f' (NP [2:3] NP2 {MARY} (NOUN [2:3] {MARY}))) (PUNC [3:4] (BASE ".")))'
    )


def test_a_conllu_file_numbers_sentences_by_their_input(lrgen):
    result = lrgen("parse", "english", "--text", "He like Mary.", *LOVES[2:], "-o", "x.conllu")
    text = Path("x.conllu").read_text()
    assert result.exit_code == 1
    assert text.startswith("# sent_id = 2\n# text = He loves Mary.\n")
    assert text.endswith("_\n\n")
    rows = [line.split("\t") for line in text.splitlines()[2:-1]]
    assert [(row[2], row[6], row[7]) for row in rows] == [
        ("he", "2", "sbj"),
        ("love", "0", "root"),
        ("Mary", "2", "obj"),
        (".", "2", "punct"),
    ]


def test_conllu_has_each_attachment_of_a_plain_grammar(lrgen):
    result = lrgen(*AMBIGUOUS, "--all", "--format", "conllu")
    lines = result.stdout.splitlines()
    assert [line for line in lines if "sent_id" in line] == ["# sent_id = 1-1", "# sent_id = 1-2"]
    assert {line.split("\t")[6] for line in lines if "\tin\t" in line} == {"2", "4"}
    assert "note[no-links]" in result.stderr


def test_fcfg_words_stand_under_their_categories(lrgen, agreeing):
    assert "├─ Pr[N=one]\n" in lrgen(*agreeing).stdout
    assert flat(lrgen(*agreeing, "--format", "phrase")) == (
        '(S (Pr (N one) "he") (V (N one) "runs"))'
    )
    assert "\the\t_\t_\tPr\tN=One\t" in lrgen(*agreeing, "--format", "conllu").stdout
    tree = json.loads(lrgen(*agreeing, "--format", "json").stdout)["trees"][0]
    assert tree["children"][0]["features"] == {"N": "one"}


def test_dependencies_need_links_in_a_feature_grammar(lrgen, agreeing):
    result = lrgen(*agreeing, "--format", "dependency")
    assert (result.exit_code, result.stdout) == (2, "")
    assert "error[no-links]" in result.stderr


def test_the_format_chooses_the_picture(lrgen):
    lrgen(*LOVES, "--format", "dependency", "-o", "arcs.svg")
    lrgen(*AMBIGUOUS, "--format", "long", "--all", "-o", "trees.svg")
    assert {"SBJ", "root"} <= set(texts("arcs.svg"))
    assert texts("trees.svg").count("VP*") == 2


def test_an_ambiguous_feature_forest_is_drawn(lrgen):
    Path("g.fcfg").write_text("S[N=?n] -> S[N=?n] S[N=?n]\nS[N=one] -> 'a'\n")
    lrgen("parse", "g.fcfg", "--text", "a a a", "--forest", "-o", "forest.svg")
    assert "2 readings" in texts("forest.svg")


@pytest.mark.parametrize(
    "options",
    [
        ("--format", "conllu", "--count"),
        ("--format", "conllu", "-o", "x.svg"),
        ("--format", "phrase", "-o", "x.conllu"),
        ("--format", "dependency", "--forest", "-o", "x.svg"),
    ],
)
def test_options_that_contradict_the_format_are_refused(lrgen, options):
    result = lrgen(*AMBIGUOUS, *options)
    assert result.exit_code == 2
    assert "error[bad-argument]" in result.stderr
    assert not list(Path().iterdir())


def test_a_gap_shows_its_slash_and_gives_way_as_a_head(lrgen):
    Path("g.fcfg").write_text("S -> NP/NP V\nNP/NP ->\nV -> 'go'\n")
    go = ("parse", "g.fcfg", "--text", "go", "--format")
    assert flat(lrgen(*go, "phrase")) == '(S (NP (/ NP)) (V "go"))'
    assert "1\tgo\t_\t_\tV\t_\t0\troot\t" in lrgen(*go, "conllu").stdout
