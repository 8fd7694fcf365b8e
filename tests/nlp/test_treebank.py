"""Reading Penn brackets, and scoring trees against them."""

import pytest

import lrgen
from lrgen.base.diagnostics import Source
from lrgen.base.io.text import read_source
from lrgen.nlp.scoring import score
from lrgen.nlp.treebank import penn_brackets, read_treebank


def trees(text):
    return list(read_treebank(Source("t.mrg", text)))


def test_function_tags_empty_elements_and_markup_are_removed():
    found = trees("( (CODE <p>)) ( (S (NP-SBJ=1 (-NONE- *)) (VP-2 (VB Go) (-LRB- -LRB-))))")
    assert [token.text for token in found[0].tokens()] == ["Go", "("]
    assert list(map(penn_brackets, found)) == ["(TOP (S (VP (VB Go) (-LRB- -LRB-))))"]


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("( (S (N a)))\n( (S (N b))\n( (S (N c)))", "2:1"),
        ("( (S (N a))\n", "1:1"),
        ("(S (N a)))\n", "1:10"),
        ("(S (N a b))", "1:9"),
        ("(S (N a) b)", "1:10"),
    ],
)
def test_a_broken_file_is_refused_with_the_place(text, place):
    with pytest.raises(lrgen.FileError, match=f"t.mrg:{place}\n"):
        trees(text)


@pytest.mark.parametrize(("part", "sentences"), [("train", 1850), ("dev", 427)])
def test_the_corpus_has_its_published_number_of_sentences(corpus, part, sentences):
    files = (corpus / "masc" / part).glob("*.mrg")
    assert sum(len(list(read_treebank(read_source(path)))) for path in files) == sentences


def test_brackets_are_scored_without_punctuation_and_with_prt_as_advp():
    gold = trees("(S (NP (NP (N a))) (VP (V b) (PRT (RP c))) (. .))")
    found = trees("(S (NP (N a)) (VP (N b) (ADVP (RP c) (. .))) )")
    assert score(gold, found)[:2] == ((4, 5, 4), (2, 3, 3))


def test_sentences_and_words_may_be_cut_differently():
    gold = trees("(S (N a) (V b)) (S (N c) (POS 's)) (S (N d))")
    found = trees("(S (N a) (V b)) (S (N c's) (N d))")
    assert score(gold, found) == ((1, 3, 2), (3, 5, 4), (1, 2, 1))
    with pytest.raises(lrgen.UsageError, match="gold sentence 2"):
        score(gold, trees("(S (N a) (V b) (N x))"))
