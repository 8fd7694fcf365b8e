import json
from math import comb
from pathlib import Path

import pytest

SENTENCE = "I saw a man in the park"
PP = "(PP (prep in) (NP (det the) (n park)))"
LOW = f"(S (NP (n I)) (VP (v saw) (NP (NP (det a) (n man)) {PP})))"
HIGH = f"(S (S (NP (n I)) (VP (v saw) (NP (det a) (n man)))) {PP})"
CYCLE = 'top : top | "k" ;'


def sexprs(lrgen, *options):
    return lrgen("parse", "pp-attachment", "--text", SENTENCE, "--format", "sexpr", *options)


def test_an_ambiguous_input_prints_the_preferred_tree_and_says_how_many(lrgen):
    run = sexprs(lrgen)
    assert (run.exit_code, run.stdout) == (0, LOW + "\n")
    assert "has 2 trees" in run.stderr


@pytest.mark.parametrize(
    ("options", "trees"),
    [
        (["--all"], [LOW, HIGH]),
        (["--limit", 1], [LOW]),
        (["--all", "--limit", 10**30], [LOW, HIGH]),
        (["--nth", 2], [HIGH]),
        (["--resolver", "high"], [HIGH]),
        (["--strategy", "shift-first", "--backend", "python"], [LOW]),
    ],
)
def test_options_choose_the_trees(lrgen, options, trees):
    assert sexprs(lrgen, *options).stdout.splitlines() == trees


def test_lr_warns_of_the_conflict_that_it_passes_over(lrgen):
    run = sexprs(lrgen, "--strategy", "lr")
    assert run.stdout == LOW + "\n"
    assert "warning[conflict]" in run.stderr


def test_forty_phrases_have_catalan_41_trees(lrgen):
    run = lrgen("parse", "pp-attachment", "--count", stdin="I saw a man" + " in the park" * 40)
    assert run.stdout == f"{comb(82, 41) // 42}\n"


def test_a_count_can_have_more_digits_than_python_prints(lrgen, grammar_file):
    readings = " | ".join(['"k"'] * 10)
    grammar = grammar_file(f"top : top one | one ; one : {readings} ;")
    assert lrgen("parse", grammar, "--count", stdin="k" * 4400).stdout == "1" + "0" * 4400 + "\n"
    run = lrgen("parse", grammar, "--count", "--format", "json", stdin="k" * 4400)
    assert json.loads(run.stdout)["count"] == "1" + "0" * 4400


def test_a_rejected_line_counts_zero_and_the_rest_go_on(lrgen):
    Path("in.txt").write_text("1 + 2\n\n1 + * 2\n3\n")
    run = lrgen("parse", "calc", "in.txt", "--lines", "--count")
    assert (run.exit_code, run.stdout) == (1, "1\n0\n1\n")
    assert "in.txt:3:5" in run.stderr


def test_an_empty_text_is_an_input_and_stdin_is_then_left_alone(lrgen, grammar_file):
    grammar = grammar_file('top : "k" | %empty ;')
    run = lrgen("parse", grammar, "--text", "", "--text", "k", "--format", "sexpr", stdin="?")
    assert run.stdout == "(top)\n(top k)\n"


def test_an_infinite_forest_counts_inf_and_lists_a_sample(lrgen, grammar_file):
    grammar = grammar_file(CYCLE)
    assert lrgen("parse", grammar, "--count", stdin="k").stdout == "inf\n"
    run = lrgen("parse", grammar, "--all", "--format", "sexpr", stdin="k")
    assert run.stdout.splitlines() == ["(top " * n + "k" + ")" * n for n in range(1, 11)]
    assert "infinitely many" in run.stderr
    assert lrgen("parse", grammar, "--nth", 10**9, stdin="k").exit_code == 2


def test_json_has_an_object_for_each_input(lrgen):
    run = lrgen("parse", "calc", "--text", " 12", "--text", "(1", "--format", "json", "--stats")
    good, bad = map(json.loads, run.stdout.splitlines())
    token = {"symbol": "NUMBER", "text": "12", "start": 1, "end": 3, "line": 1, "column": 2}
    tree = {"symbol": "expr", "rule": 8, "start": 1, "end": 3, "children": [token]}
    assert (good["trees"], good["count"], good["stats"]["shifts"]) == ([tree], 1, 1)
    assert (bad["accepted"], bad["trees"], bad["error"]["column"]) == (False, [], 3)
    assert '")"' in bad["error"]["expected"]


def test_stats_stay_off_stdout(lrgen):
    run = sexprs(lrgen, "--resolver", "low", "--stats")
    assert run.stdout == LOW + "\n"
    assert "delta_shifts=1 " in run.stderr and "decisions=1 " in run.stderr


def test_tagged_input_and_ignored_precedence(lrgen):
    run = lrgen("parse", "pp-attachment", "--tagged", "--count", stdin="Kim/n ate/v rice/n")
    assert run.stdout == "1\n"
    assert lrgen("parse", "calc", "--ignore-precedence", "--count", stdin="1-2-3-4").stdout == "5\n"


@pytest.mark.parametrize(
    "options", [["--nth", 3], ["--count", "--all"], ["--forest"], ["--nth", 1, "--limit", 2]]
)
def test_impossible_requests_are_bad_calls(lrgen, options):
    run = sexprs(lrgen, *options)
    assert (run.exit_code, run.stdout) == (2, "")
    assert run.stderr.startswith("error[")


@pytest.mark.parametrize("name", ["old.txt", "old.dot"])
def test_a_rejected_input_leaves_the_old_file(lrgen, name):
    Path(name).write_text("kept")
    assert lrgen("parse", "calc", "--text", "+", "-o", name).exit_code == 1
    assert Path(name).read_text() == "kept"


def test_every_input_is_drawn(lrgen):
    run = lrgen("parse", "calc", "--text", "111", "--text", "222", "--format", "dot")
    assert "label=111" in run.stdout and "label=222" in run.stdout
