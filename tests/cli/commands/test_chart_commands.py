"""The chart strategies under `parse --stats`, `trace`, `compare` and `generate`."""

import csv
import io
import json

import pytest

from lrgen.cli.commands import trace

SHIM = """S : NP VP ; VP : V NP | V PP ; NP : N ; PP : P NP ;
N = "they" | "me" ; V = "like" ; P = "like" ;"""
"""Figure 1 of the paper. LC saves PP → P • NP, LA saves VP → V • PP, and both save S → NP • VP
after "me"."""
ARCS = {"none": 5, "lc": 3, "la": 3, "lc-la": 2}
SENTENCE = ("--text", "they like me")


@pytest.fixture
def shim(grammar_file):
    return grammar_file(SHIM)


def as_json(result):
    return json.loads(result.stdout)


@pytest.mark.parametrize("name", ARCS)
def test_stats_has_the_figures_that_apply(lrgen, shim, name):
    arguments = ("parse", shim, *SENTENCE, "--stats", "--format=json")
    stats = as_json(lrgen(*arguments, "--filter", name))["stats"]
    assert set(stats) == {"backend", "tokens", "nodes", "arcs", "memory", "seconds"}
    assert stats["arcs"] == ARCS[name]
    assert not {"arcs", "memory"} & set(as_json(lrgen(*arguments))["stats"])


def test_a_trace_has_the_arcs_of_the_papers_example(lrgen, shim):
    steps = as_json(lrgen("trace", shim, *SENTENCE, "--filter=lc-la", "--format=json"))["steps"]
    assert [(s["action"], s["start"], s["end"], s["explanation"]) for s in steps] == [
        ("shift", 0, 1, "they as N"),
        ("reduce", 0, 1, "NP → N •"),
        ("open", 0, 1, "S → NP • VP"),
        ("shift", 1, 2, "like as V or P"),
        ("open", 1, 2, "VP → V • NP"),
        ("shift", 2, 3, "me as N"),
        ("reduce", 2, 3, "NP → N •"),
        ("reduce", 1, 3, "VP → V NP •"),
        ("reduce", 0, 3, "S → NP VP •"),
        ("accept", 0, 3, "S"),
    ]
    assert [step["rule"] for step in steps if step["action"] == "reduce"] == [4, 4, 2, 1]


@pytest.mark.parametrize("strategy", ["chart", "earley"])
def test_windows_and_a_failed_parse(lrgen, shim, strategy, monkeypatch):
    arguments = (
        "trace",
        shim,
        "--text=they like me me they",
        "--strategy",
        strategy,
        "--format=json",
    )
    result = lrgen(*arguments)
    steps = as_json(result)["steps"]
    assert result.exit_code == 1
    assert (steps[-1]["action"], max(step["end"] for step in steps)) == ("error", 3)
    assert as_json(lrgen(*arguments, "--from=3", "--to=5"))["steps"] == steps[2:5]
    assert "past the last step" in lrgen(*arguments, "--from=500").stderr
    monkeypatch.setattr(trace, "MOST_STEPS", 4)
    assert as_json(lrgen(*arguments))["steps"] == steps[-4:]


def test_a_chart_is_traced_beside_glr_and_needs_no_table(lrgen, shim):
    text = lrgen("trace", shim, *SENTENCE, "--strategy=glr,earley").stdout
    assert "by glr" in text
    assert "predict  0-0   S → • NP VP" in text
    assert lrgen("trace", shim, *SENTENCE, "--strategy=chart", "--max-states=1").exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("trace", *SENTENCE, "--strategy=chart", "--format=html"), "as text or JSON"),
        (("trace", *SENTENCE, "--strategy=glr,earley", "--format=dot"), "as text or JSON"),
        (("trace", *SENTENCE, "--strategy=glr", "--filter=lc"), "a filter is for chart"),
        (("generate", "--strategy=chart"), "'chart' is not one of"),
    ],
)
def test_what_a_chart_cannot_do_is_refused(lrgen, shim, arguments, reason):
    result = lrgen(arguments[0], shim, *arguments[1:])
    assert (result.exit_code, result.stdout) == (2, "")
    assert reason in result.stderr


@pytest.mark.parametrize("limit", [(), ("--max-states=1",)], ids=["table", "refused"])
def test_compare_has_the_four_rows_in_every_format(lrgen, shim, limit):
    arguments = ("compare", shim, *SENTENCE, *SENTENCE, *limit, "--format")
    found = as_json(lrgen(*arguments, "json"))
    expected = [(name, 2 * arcs, arcs / 5) for name, arcs in ARCS.items()]
    assert [(r["filter"], r["arcs"], r["relative_arcs"]) for r in found["filters"]] == expected
    assert len(found["strategies"]) == (1 if limit else 4)
    assert bool(found["left_out"]) == bool(limit)
    rows = list(csv.DictReader(io.StringIO(lrgen(*arguments, "csv").stdout)))[-4:]
    assert [(r["filter"], int(r["arcs"]), float(r["relative_arcs"])) for r in rows] == expected
    for form in ("text", "markdown", "html"):
        text = lrgen(*arguments, form).stdout
        assert all(words in text for words in ("No filter", "LC/LA", "Active arcs", "40%"))


def test_compare_leaves_out_the_charts_of_a_long_input_unless_asked(lrgen, grammar_file):
    arguments = ("compare", grammar_file('S : "a" | "b" S ;'), "--text", "b " * 1000 + "a")
    assert "over 1,000 tokens" in as_json(lrgen(*arguments, "--format=json"))["left_out"]
    assert len(as_json(lrgen(*arguments, "--format=json", "--all"))["filters"]) == 4
