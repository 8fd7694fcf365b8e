"""`conflicts` and `diff`, given inputs."""

import json
from pathlib import Path

import pytest

GRAMMAR = "%token IF ELSE N\n%%\ns : IF s | IF s ELSE s | e ;\ne : e '-' e | N ;\n"


@pytest.fixture(autouse=True)
def files(in_empty_folder):
    Path("old.y").write_text(GRAMMAR)
    Path("new.y").write_text("%left '-'\n" + GRAMMAR)
    Path("in.txt").write_text("N\n\nIF N - N - N\nN N\n")


def as_json(lrgen, *arguments, stdin=None):
    return json.loads(lrgen(*arguments, "--format", "json", stdin=stdin).stdout)


@pytest.mark.parametrize("form", ["text", "markdown", "html"])
def test_each_group_has_a_real_line_or_was_never_met(lrgen, form):
    run = lrgen("conflicts", "old.y", "in.txt", "--lines", "--format", form)
    assert run.exit_code == 0
    said = ("met 1 time in 1 input", "in.txt:3:10", "never met", "in.txt:4:3")
    body = " ".join(run.stdout.split("</nav>")[-1].split())
    places = [body.index(words) for words in said]
    assert places == sorted(places)
    assert form == "html" or "IF N - N • - N" in run.stdout


def test_groups_in_brief_keep_their_counts(lrgen, monkeypatch):
    monkeypatch.setattr("lrgen.render.reports.conflicts.MOST_GROUPS", 0)
    text = lrgen("conflicts", "old.y", "in.txt", "--lines").stdout
    assert text.index("2 more groups") < text.index("met 1 time") < text.index("never met")


def test_json_gains_keys_only_with_inputs(lrgen):
    plain = as_json(lrgen, "conflicts", "old.y", stdin="N - N - N")
    ranked = as_json(lrgen, "conflicts", "old.y", "-", stdin="N - N - N")
    assert ranked.keys() - plain.keys() == {"inputs"}
    example = {"input": "<stdin>", "line": 1, "column": 7, "token": "-", "text": "N - N - N"}
    assert [group["met"] for group in ranked["groups"]] == [
        {"times": 1, "inputs": 1, "example": example},
        {"times": 0, "inputs": 0, "example": None},
    ]
    assert [c["token"] for c in ranked["conflicts"] if c["group"] == 0] == ["'-'"]
    assert "inputs" not in as_json(lrgen, "diff", "old.y", "new.y", stdin="N")


def test_sarif_has_the_counts(lrgen):
    run = lrgen(
        "conflicts", "old.y", "--tagged", "--text", "if/IF 1/N else/ELSE 2/N", "--format=sarif"
    )
    results = json.loads(run.stdout)["runs"][0]["results"]
    assert [result["properties"]["met"]["times"] for result in results] == [1, 0]
    assert results[0]["properties"]["met"]["example"]["token"] == "else"


def test_diff_lists_the_changed_trees(lrgen):
    found = as_json(lrgen, "diff", "old.y", "new.y", "in.txt", "--lines")["inputs"]
    (change,) = found["changes"]
    assert [change[key] for key in ("kind", "line", "column", "text")] == [
        "regrouped",
        3,
        4,
        "N - N - N",
    ]
    assert (found["count"], [entry["line"] for entry in found["rejected"]]) == (3, [4])


def test_check_fails_if_an_input_loses_its_tree(lrgen):
    Path("more.y").write_text(GRAMMAR + "s : ELSE ;")

    def status(*arguments):
        return lrgen("diff", *arguments, "--check").exit_code

    assert status("old.y", "new.y") == status("old.y", "new.y", "--text", "N - N") == 0
    assert status("old.y", "new.y", "--text", "N - N - N") == 1
    assert status("old.y", "more.y", "--text", "ELSE") == 0
    assert status("more.y", "old.y", "--text", "ELSE") == 1


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("conflicts old.y --lines", "--lines needs input"),
        ("conflicts old.y missing.txt", "cannot read missing.txt"),
        ("conflicts old.y in.txt -o in.txt", "reads that file"),
        ("diff old.y new.y in.txt -o in.txt", "reads that file"),
        ("diff old.y new.y --strategy lr", "--strategy needs input"),
    ],
)
def test_a_bad_call_is_refused(lrgen, command, message):
    run = lrgen(*command.split())
    assert (run.exit_code, message in run.stderr) == (2, True)
