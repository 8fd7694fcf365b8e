"""`lrgen phases` and `lrgen train phases`."""

import json
from pathlib import Path

import pytest

GRAMMARS = {
    "g.lrg": '%skip /\\s+/\ns : np vp | pp "," s ; np : "n" ; vp : "v" ; pp : "p" np ; # mine',
    "g.cfg": "s -> np vp | pp ',' s\nnp -> 'n'\nvp -> 'v'\npp -> 'p' np # mine",
    "g.pcfg": "s -> np vp [0.5] | pp ',' s [0.5]\nnp -> 'n' [1]\nvp -> 'v' [1]\n"
    "pp -> 'p' np [1] # mine",
    "g.y": "%%\ns : np vp | pp ',' s ; np : 'n' ; vp : 'v' ; pp : 'p' np ;\n%%\nint mine;",
    "g.lark": 'start: np vp | pp "," start\nnp: "n"\nvp: "v"\npp: "p" np\n%ignore " " // mine',
}
APPOSITION = "n , n , v , n v"  # the shape of the paper's figure 6


@pytest.fixture(autouse=True)
def files(in_empty_folder):
    for name, text in GRAMMARS.items():
        Path(name).write_text(text)
    Path("corpus.txt").write_text(f"{APPOSITION}\nn v\np n , n v\nv v , n\n")


def count(lrgen, grammar, text, *options):
    return lrgen("parse", grammar, "--strategy", "three-phase", "--count", "--text", text, *options)


def test_the_report_lists_each_class(lrgen):
    report = json.loads(lrgen("phases", "g.cfg", "--format", "json").stdout)
    assert report["commas"] == ["','"]
    assert [[r["number"] for r in c["rules"]] for c in report["classes"]] == [[1, 3, 4, 5], [], [2]]
    assert "class 3: 1 rule with a comma\n  2  s → pp ',' s\n" in lrgen("phases", "g.cfg").stdout


@pytest.mark.parametrize("name", GRAMMARS)
def test_acquired_rules_load_again_and_parse_the_sentence(lrgen, name):
    more = name.replace("g.", "more.")
    assert count(lrgen, name, APPOSITION).stdout == "0\n"
    trained = lrgen("train", "phases", name, "corpus.txt", "-o", more)
    assert "1 without a comma, 1 that the rules already join, 1 with a segment" in trained.stderr
    assert "acquired 1 rule from 1 sentence" in trained.stderr
    assert "mine" in Path(more).read_text()
    parsed = count(lrgen, more, APPOSITION)
    assert (parsed.stdout, parsed.stderr) == ("1\n", "")


def test_a_feature_grammar_is_extended_in_its_own_format(lrgen):
    Path("g.fcfg").write_text("S -> A[N=1] ',' A\nA -> 'a'\n")
    Path("a.txt").write_text("a , a , a\n")
    lrgen("train", "phases", "g.fcfg", "a.txt", "-o", "more.fcfg")
    assert Path("more.fcfg").read_text().endswith("\nS -> A ',' A ',' A\n")


def test_a_treebank_gives_its_tags_and_a_table_becomes_a_cfg(lrgen):
    Path("t.mrg").write_text("( (S (n Ann) (, ,) (v slept)) )")
    lrgen("table", "g.cfg", "-o", "table.json")
    lrgen("train", "phases", "table.json", "t.mrg", "-o", "more.cfg")
    assert Path("more.cfg").read_text().endswith("s -> np ',' vp\n")


def test_the_product_is_bounded_and_rare_rules_can_be_left_out(lrgen):
    Path("two.cfg").write_text("s -> a b | ','\na -> 'x'\nb -> 'x'")
    Path("x.txt").write_text("x , x\n" + " , ".join("x" * 60))
    train = ("train", "phases", "two.cfg", "x.txt", "-o", "more.cfg")
    assert "20 rules from 2 sentences (1 cut" in lrgen(*train).stderr
    assert "4 rules from 2 sentences (2 cut" in lrgen(*train, "--max-product", 2).stderr
    assert "0 rules" in lrgen(*train, "--min-count", 2).stderr


def test_the_command_line_says_when_the_phases_lost_the_parse(lrgen):
    Path("list.cfg").write_text("s -> '(' l ')'\nl -> 'x' | l ',' 'x'")
    result = count(lrgen, "list.cfg", "( x , x )")
    assert (result.exit_code, result.stdout) == (0, "1\n")
    assert "note[phases-lost]" in result.stderr


@pytest.mark.parametrize(
    ("grammar", "output", "code"),
    [
        ("calc", "more.lrg", "no-comma"),
        ("g.cfg", "more.lark", "unknown-format"),
        ("g.cfg", "g.cfg", "cannot-write"),
    ],
)
def test_a_bad_call_writes_nothing(lrgen, grammar, output, code):
    before = {path: path.read_text() for path in Path().iterdir()}
    result = lrgen("train", "phases", grammar, "corpus.txt", "-o", output)
    assert (result.exit_code, f"error[{code}]" in result.stderr) == (2, True)
    assert {path: path.read_text() for path in Path().iterdir()} == before
