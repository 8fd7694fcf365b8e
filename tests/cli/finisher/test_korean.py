"""Sejong brackets, and `examples/korean.py`. The Korean trees here are model-labelled."""

import json
import runpy
from pathlib import Path

import pytest
from support.paths import ROOT, SAMPLES

from lrgen import Analyzer, FileError, ParseError, Parser, load_grammar
from lrgen.base.diagnostics import Source
from lrgen.nlp.finisher.latent.training import with_latent_grammars
from lrgen.nlp.finisher.model import Model
from lrgen.nlp.treebank import penn_brackets, read_treebank, read_treebanks

SEJONG = SAMPLES / "sejong.txt"
TEXT = SEJONG.read_text("utf-8")
BIRD = (
    "(TOP (S (NP_SBJ (NNG 새) (JKS 가))"
    " (VP (NP_OBJ (NNG 노래) (JKO 를)) (VP (VV 부르) (EF ㄴ다) (SF .)))))"
)


def read(text):
    return [penn_brackets(tree) for tree in read_treebank(Source("t", text))]


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    trees = list(read_treebanks([SEJONG]))
    with_latent_grammars(Model.train(trees), trees).save(
        path := tmp_path_factory.mktemp("ko") / "m.json"
    )
    return path


@pytest.fixture(scope="module")
def recipe():
    kiwi = pytest.importorskip("kiwipiepy").Kiwi(load_multi_dict=False, load_default_dict=False)
    names = runpy.run_path(str(ROOT / "examples" / "korean.py"))
    return lambda form, text: [names[form](words) for words in names["sentences"](kiwi, [text])]


@pytest.mark.parametrize("plus", [" + ", "+", "+ ", "\n+ "])
def test_morphemes_are_the_leaves(plus):
    first, _, _, signs = read(TEXT.replace(" + ", plus))
    assert first == BIRD
    assert signs == (
        "(TOP (NP (NP (NNG 답)) (NP_PRN (L (SS -LRB-)) (NP_PRN"
        " (NP (SN 1) (SW +) (SN 2) (SP /) (SN 3)) (R_PRN (SS -RRB-))))))"
    )


def test_a_lone_word_and_marks_that_look_like_markup_are_read():
    assert read("(NP_SBJ 새/NNG+가/JKS)") == ["(TOP (NP_SBJ (NNG 새) (JKS 가)))"]
    assert read("(X +/SW+\n</SS +\n;/SP)") == ["(TOP (X (SW +) (SS <) (SP ;)))"]


@pytest.mark.parametrize("text", ["(NP AC/DC)", "(NNP A/SN)", "(S (X a/NP) (N b) (N 1/2))"])
def test_a_slash_does_not_make_a_penn_file_sejong(text):
    assert read(text) == [f"(TOP {text})"]


@pytest.mark.parametrize(("encoding", "options"), [("utf-16", []), ("cp949", ["--encoding=cp949"])])
def test_the_corpus_encodings_are_read(lrgen, model, encoding, options):
    Path("bank").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert lrgen("train", "pcfg", "bank", "-o", "m.json", *options).exit_code == 0
    assert Path("m.json").read_bytes() == model.read_bytes()


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("; a\n(S (NP 새/NNG)\n; b\n(NP 새/NNG)", "never closed\n  t:2:1"),
        ("(NP 새/NNG + 가)", "no tag\n  t:1:13"),
        ("(NP 새/NNG) 가/JKS", "outside any tree\n  t:1:12"),
    ],
)
def test_a_broken_file_is_refused_with_the_place(text, complaint):
    with pytest.raises(FileError, match=complaint):
        read(text)


def test_analysed_text_needs_only_tagged(model):
    line = "새/NNG+가/JKS 노래/NNG + 를/JKO 부르/VV+ㄴ다/EF+./SF"
    assert list(map(penn_brackets, Analyzer(model, tagged=True).analyze(line))) == [BIRD]


def test_raw_text_reaches_the_finisher_as_lattices(lrgen, recipe, model):
    lattices = recipe("lattice", "새가 노래를 부른다. 나는 빨리 (책을) 들었다.")
    assert len({edge["terminal"] for edge in lattices[1]["edges"] if edge["word"] == "나"}) > 1
    lines = "\n".join(map(json.dumps, lattices))
    found = lrgen("analyze", model, "--lattice", "--format", "sexpr", stdin=lines).stdout
    bird, book = found.splitlines()
    assert bird == BIRD.replace("ㄴ", "\u11ab")
    assert "(NP 나) (JX 는)" in book
    assert "빨리" in book  # though the model has no adverbs


def test_raw_text_reaches_a_gramme_grammar(recipe):
    parser = Parser(load_grammar("korean"), analysed=True)
    drank, slept = recipe("gramme", "물을 고양이가 마셨다. 철수가 사과를 잤다.")
    features = parser.parse(drank).features
    assert [features[role].head.text for role in ("SBJ", "OBJ")] == ["고양이가", "물을"]
    with pytest.raises(ParseError, match="subcat"):
        parser.parse(slept)
