"""The finisher's trees know their text, though it reads a stream."""

import pytest
from support.paths import ROOT

import lrgen

MODEL = ROOT / "tests" / "samples" / "pcfg-model-v1.json"
TEXT = "  The fox\tsaw  a hen .\r\n\n The hen \n slept .\n" * 30


@pytest.mark.parametrize("tokenised", [False, True])
@pytest.mark.parametrize("size", [1, 7, len(TEXT)])
def test_a_node_has_the_text_and_the_place_that_it_has_in_the_input(tokenised, size):
    blocks = [TEXT[at : at + size] for at in range(0, len(TEXT), size)]
    trees = list(lrgen.Analyzer(MODEL, tokenised=tokenised).analyze(blocks))
    assert len(trees) >= 60
    for node in (node for tree in trees for node in tree.walk()):
        before = TEXT[: node.start].split("\n")
        assert node.text == TEXT[node.start : node.end]
        assert (node.line, node.column) == (len(before), len(before[-1]) + 1)
