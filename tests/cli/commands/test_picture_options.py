"""`table --around` and `parse --format latex`."""

import re
from pathlib import Path

import pytest

from lrgen import Parser, load_grammar

SENTENCE = "I saw a man in the park"


def states(source):
    return set(map(int, re.findall(r"^\t(\d+) \[label=<", source, re.MULTILINE)))


@pytest.mark.parametrize("depth", [0, 1, 2, 99])
def test_around_draws_the_states_that_networkx_finds(lrgen, depth):
    import networkx

    graph = Parser(load_grammar("pp-attachment"), backend="python").table.to_networkx()
    run = lrgen("table", "pp-attachment", "--around", 12, "--depth", depth, "--format", "dot")
    assert states(run.stdout) == set(networkx.ego_graph(graph, 12, depth, undirected=True))
    assert "12 (conflict)" in run.stdout and "abridged" not in run.stdout


def test_a_crowded_state_is_abridged_and_says_so(lrgen, grammar_file):
    grammar = grammar_file("s : " + " | ".join(f'"w{n}"' for n in range(300)) + " ;")
    source = lrgen("table", grammar, "--around", 0, "--format", "dot").stdout
    assert "abridged: 11 of 302 states" in source
    assert "289 more items" in source and "transitions not drawn: 291 out" in source


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (["--around", 1], "draws a picture"),
        (["--around", 13, "-o", "a.dot"], "no state 13"),
        (["--depth", 1, "-o", "a.dot"], "needs --around"),
    ],
)
def test_around_refuses_a_bad_call(lrgen, options, complaint):
    run = lrgen("table", "pp-attachment", *options)
    assert run.exit_code == 2 and complaint in run.stderr


def test_a_tex_file_has_an_environment_for_each_tree(lrgen):
    assert (
        lrgen("parse", "pp-attachment", "--text", SENTENCE, "--all", "-o", "t.tex").exit_code == 0
    )
    text = Path("t.tex").read_text("utf-8")
    assert text.count(r"\begin{forest}") == 2 and "% tree 2 of 2\n" in text
    assert re.findall(r"\[\{(\w+)\}, tier=word", text) == SENTENCE.split() * 2
    assert text.count("[") == text.count("]")
