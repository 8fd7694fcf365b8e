"""`lrgen parse` with weights and lattices."""

import json
from pathlib import Path

import pytest
from support.paths import SAMPLES

SAMPLE = SAMPLES / "lattice-v1.json"


@pytest.fixture
def parse(lrgen):
    Path("g.pcfg").write_text("S -> 'a' [0.1] | A [0.4] | S 'b' [0.5]\nA -> 'a' [1.0]\n")
    return lambda *options: lrgen("parse", "g.pcfg", *options)


def test_the_most_probable_tree_is_printed(parse):
    for options in ((), ("--best-first",)):
        assert parse("--text", "a", "--format", "sexpr", *options).stdout == "(S (A a))\n"


def test_k_best_with_probabilities(parse):
    asked = ("--text", "a", "--k-best", 5, "--probability", "--format")
    assert parse(*asked, "sexpr").stdout == "0.4\t0.5\t(S (A a))\n0.1\t0.5\t(S a)\n"
    found = json.loads(parse(*asked, "json").stdout)
    figures = [found["inside"], *(tree["probability"] for tree in found["trees"])]
    assert figures == pytest.approx([0.5, 0.4, 0.1])


def test_a_tiny_probability_is_not_shown_as_zero(parse):
    shown = parse("--text", "a" + " b" * 2000, "--probability", "--format", "sexpr").stdout
    digits, exponent = shown.split("\t")[0].split("e")
    assert (float(digits), exponent) == (pytest.approx(4 * 10**602 / 2**2000), "-603")


def test_a_bad_lattice_does_not_stop_the_others(lrgen):
    Path("bad.json").write_text(SAMPLE.read_text().replace("0.3", "-3"))
    result = lrgen("parse", "pp-attachment", "--lattice", "bad.json", SAMPLE, "--count")
    assert (result.exit_code, result.stdout) == (2, "error\n4\n")
    assert "bad.json, edges[1].weight" in result.stderr
