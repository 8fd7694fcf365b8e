"""`lrgen compare` with input."""

import csv
import io
import json
from pathlib import Path

import pytest
from support.grammars import catalan

SENTENCES = ["I saw a man" + " in the park" * phrases for phrases in range(5)]


def report(lrgen, *arguments, stdin=None):
    result = lrgen("compare", *arguments, "--format", "json", stdin=stdin)
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_glr_counts_catalan_numbers_and_the_others_find_one_tree(lrgen):
    found = report(lrgen, "pp-attachment", "-", "--lines", stdin="\n".join([*SENTENCES, "saw I"]))
    trees = [[run["trees"] for run in entry["runs"]] for entry in found["inputs"]]
    assert trees == [*([1, catalan(n), 1, catalan(n)] for n in range(1, 6)), [0] * 4]
    assert [total["accepted"] for total in found["strategies"]] == [5] * 4
    assert found["strategies"][2]["finished"] == {"alone": 5, "backed-up": 0, "handed-over": 0}
    times = [sum(conflict["times"].values()) for conflict in found["conflicts"]]
    assert times == sorted(times, reverse=True)
    assert {c["rules"][0]["text"] for c in found["conflicts"]} == {"VP → v NP", "PP → prep NP"}


def test_the_backends_meet_the_same_conflicts(lrgen):
    native, python = (
        report(lrgen, "pp-attachment", "--text", SENTENCES[3], "--backend", backend)["conflicts"]
        for backend in ("native", "python")
    )
    assert native == python
    assert all(native[0]["times"].values())


def test_a_difference_shows_the_phrases_of_each_reading(lrgen):
    text = lrgen("compare", "pp-attachment", "--resolver", "high", "--text", SENTENCES[1]).stdout
    assert "NP → [NP a man] [PP in the park]" in text
    assert "S → [S I saw a man] [PP in the park]" in text


def test_an_input_that_lr_alone_rejects_differs(lrgen, grammar_file):
    grammar = grammar_file('S : A "x" "y" | B "x" "z" ; A : "a" ; B : "a" ;')
    (entry,) = report(lrgen, grammar, "--text", "a x z")["inputs"]
    assert entry["differs"]
    assert [run["accepted"] for run in entry["runs"]] == [False, True, True, True]
    assert entry["runs"][2]["finished"] == "backed-up"


@pytest.mark.parametrize("form", ["text", "markdown", "json", "csv", "html"])
def test_infinite_counts_and_empty_files_are_reported(lrgen, grammar_file, form):
    grammar = grammar_file('S : S | "a" ;')
    assert "inf" in lrgen("compare", grammar, "--text", "a", "--format", form).stdout
    Path("empty").touch()
    for lines in ([], ["--lines"]):
        assert lrgen("compare", grammar, "empty", *lines, "--format", form).exit_code == 0


def test_a_count_too_large_for_a_float_is_exact_and_plotted(lrgen, grammar_file):
    grammar = grammar_file('S : S W | W | C ; W : A | B ; A : "a" ; B : "a" ; C : C | "c" ;')
    arguments = (grammar, "--text", "a " * 1100, "--text", "c")
    found = report(lrgen, *arguments)
    assert found["inputs"][0]["runs"][1]["trees"] == str(2**1100)
    assert found["strategies"][1]["trees"] == "inf"
    assert (
        "log scale; log length; 1 infinite" in lrgen("compare", *arguments, "--format=html").stdout
    )


def test_the_users_text_stays_text(lrgen):
    arguments = ("compare", "calc", "--text", "=cmd()", "--text", "<script>\x1b", "--format")
    rows = list(csv.DictReader(io.StringIO(lrgen(*arguments, "csv").stdout)))
    assert [row["strategy"] for row in rows] == ["lr", "glr", "shift-first", "chart"] * 2 + [
        "chart"
    ] * 4
    assert rows[0]["text"] == "'=cmd()"
    page = lrgen(*arguments, "html").stdout
    assert "&lt;script&gt;" in page
    assert "<script>" not in page
    assert "\x1b" not in page


def test_without_input_standard_input_is_not_read(lrgen):
    assert set(report(lrgen, "calc", stdin="1")) == {"grammar", "methods", "fates"}
    refused = lrgen("compare", "calc", "--lines", stdin="1")
    assert refused.exit_code == 2
    assert "--lines needs input" in refused.stderr
