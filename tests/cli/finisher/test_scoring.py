"""EVALB's figures by the sentence, and its length cut-off."""

import json
from pathlib import Path

import pytest

from lrgen.base.diagnostics import Source
from lrgen.nlp.scoring import Scorer
from lrgen.nlp.treebank import read_treebank

GOLD = """(TOP (S (NP (N a)) (VP (V b) (PRT (R c))) (. .)))
(TOP (S (NP (N a) (N b)) (VP (V c) (N d))))
(TOP (S (A (N a) (B (N b) (C (N c) (D (N d) (N e))))) (. .)))
(TOP (S (NP (N a)) (V b)))
"""
FOUND = """(TOP (S (NP (N a)) (VP (V b) (ADVP (R c) (. .)))))
(TOP (S (N a) (X (N b) (V c)) (N d)))
(TOP (S (A (B (C (D (N a) (N b)) (N c)) (N d)) (N e)) (. .)))
(TOP (S (VP (N a)) (V b)))
"""
KEYS = "matched gold found sentences exact_match average_crossing no_crossing two_or_fewer_crossing"


@pytest.mark.parametrize(
    ("options", "figures"),
    [
        ([], [8, 14, 13, 4, 1 / 4, 1, 1 / 2, 3 / 4]),
        (["--max-length", 4], [6, 9, 8, 3, 1 / 3, 1 / 3, 2 / 3, 1]),
        (["--max-length", 3], [1, 2, 2, 1, 0, 0, 1, 1]),
        (["--max-length", 1], [0] * 8),
    ],
)
def test_the_figures_are_those_of_evalb_with_collins_parameters(lrgen, options, figures):
    Path("gold").write_text(GOLD)
    Path("found").write_text(FOUND)
    report = json.loads(lrgen("score", "gold", "found", "--format", "json", *options).stdout)
    assert [report["brackets"][key] for key in KEYS.split()] == figures
    assert f"{figures[4]:.4f}\naverage" in lrgen("score", "gold", "found", *options).stdout


def test_a_bracket_across_a_sentence_end_counts_where_it_begins():
    gold = read_treebank(Source("", "(S (N a) (N b)) (S (N c) (N d)) (S (N e))"))
    found = read_treebank(Source("", "(S (N a) (N b) (N c)) (S (N d)) (S (N e))"))
    assert Scorer(gold, found).sentence_scores() == (3, 1 / 3, 1 / 3, 2 / 3, 1)
