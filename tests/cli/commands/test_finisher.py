"""`train pcfg`, `analyze` and `score`, and the `Analyzer` behind them."""

import json
import random
from itertools import count, islice
from pathlib import Path

import pytest
from support.paths import SAMPLES

from lrgen import Analyzer
from lrgen.base.diagnostics import Source
from lrgen.nlp.finisher.model import Model
from lrgen.nlp.finisher.pieces import detokenise, is_mark, read_pieces
from lrgen.nlp.scoring import score
from lrgen.nlp.treebank import penn_brackets, read_treebank, read_treebanks

MODEL, TREES = SAMPLES / "pcfg-model-v1.json", SAMPLES / "trees.mrg"
GOLD = list(read_treebanks([TREES]))
TEXT = " ".join(detokenise(tree.tokens()) for tree in GOLD)
ODD = [
    *TEXT.split(),
    *[
        "(",
        ")",
        "[",
        "-LRB-",
        "...",
        "--",
        "a-b-c",
        "U.S.",
        "'s",
        "n't",
        "1,5",
        "개",
        '"',
        "\\",
        "\x00",
        "?!",
    ],
    "\n\n",
]


@pytest.fixture(params=[1, 2])
def model(request):
    """The frozen sample of each version."""
    return SAMPLES / f"pcfg-model-v{request.param}.json"


def noise(seed, size):
    chance = random.Random(seed)
    return "".join(chance.choice(ODD) + chance.choice(["", " ", " "]) for _ in range(size))


def test_the_text_of_a_treebank_gives_its_trees(model, backend):
    assert list(Analyzer(model, backend=backend).analyze(TEXT)) == GOLD


def test_verb_phrases_are_learnt_by_their_verbs_form():
    text = "(S (NP (PRP He)) (VP (VBZ wants) (S (VP (TO to) (VP (VB go))))))"
    rules = Model.train(read_treebank(Source("t", text))).rules
    assert ("S", "VP=finite", "VBZ", "S=to") in rules
    assert ("VP", "VP=base", "VB") in rules


def test_sentences_are_found_without_punctuation_or_capitals(model, backend):
    trees = Analyzer(model, backend=backend).analyze("the dog barks the cat sleeps")
    assert [detokenise(tree.tokens()) for tree in trees] == ["the dog barks", "the cat sleeps"]


@pytest.mark.parametrize("pipeline", [False, True])
def test_no_word_is_lost_and_the_backends_agree(engine, model, pipeline):
    Path("units").write_text("VP take <NP> in\nNP the dog\nNP the dog barks\n")
    native, python = (
        Analyzer(model, units="units", pipeline=pipeline, backend=b) for b in ("native", "python")
    )
    for seed in range(15):
        text = noise(seed, seed * seed)
        trees = list(native.analyze(text))
        tokens = [token for tree in trees for token in tree.tokens()]
        assert "".join(token.text for token in tokens) == "".join(text.split())
        source = Source("", text)
        for token in tokens:
            assert text[token.start : token.end] == token.text
            assert (token.line, token.column) == source.locate(token.start)
        written = "\n".join(map(penn_brackets, trees))
        assert "\n".join(map(penn_brackets, read_treebank(Source("", written)))) == written
        assert seed > 7 or list(python.analyze(text)) == trees


def test_it_does_not_matter_where_the_blocks_are_cut():
    text = noise(1, 200)
    assert list(read_pieces(iter(text))) == list(read_pieces([text]))


def test_an_endless_text_streams(model, backend):
    read = count()
    trees = Analyzer(model, backend=backend).analyze("the dog barks " for _ in read)
    assert len(list(islice(trees, 20))) == 20
    assert next(read) < 100


def test_a_unit_needs_its_slot_to_parse(lrgen, model):
    Path("units").write_text("# an idiom\nVP take <NP> into account\n")
    call = ("analyze", model, "--units", "units", "--format", "sexpr", "--text")
    (tree,) = read_treebank(Source("", lrgen(*call, "We take the cat into account.").stdout))
    verb = tree.children[0].children[1]
    assert [c.symbol if hasattr(c, "children") else c.text for c in verb.children] == [
        "take",
        "NP",
        "into",
        "account",
    ]
    assert lrgen(*call, "We take into account.").stdout == (
        lrgen(*call[:2], *call[4:], "We take into account.").stdout
    )


def test_training_analyzing_and_scoring_fit_together(lrgen):
    Path("bank/deep").mkdir(parents=True)
    Path("bank/deep/a.mrg").write_text(TREES.read_text())
    assert lrgen("train", "pcfg", "bank", "-o", "m.json").exit_code == 0
    assert lrgen("analyze", "m.json", "-o", "found.sexpr", stdin=TEXT).exit_code == 0
    scores = json.loads(lrgen("score", "bank", "found.sexpr", "--format", "json").stdout)
    assert [row["f1"] for row in scores.values()] == [1, 1, 1]
    assert scores["boundaries"]["gold"] == 6
    lines = lrgen("analyze", "m.json", "--format", "json", "--text", TEXT).stdout.splitlines()
    assert [json.loads(line)["symbol"] for line in lines] == ["TOP"] * 7


def test_without_rules_the_words_come_as_fragments(lrgen):
    lrgen("train", "pcfg", TREES, "--min-count", 99, "-o", "m.json")
    found = lrgen("analyze", "m.json", "--format", "sexpr", "--text", "The dog barks.").stdout
    assert found == "(TOP (DT The) (NN dog) (VBZ barks) (. .))\n"


@pytest.mark.parametrize(
    ("content", "arguments", "complaint"),
    [
        (b"(S (NN a)\n", "train pcfg bad -o m.json", "bad:1:1"),
        (b"", "train pcfg bad -o m.json", "no trees"),
        (b"\nXP a b", "analyze MODEL --units bad", "bad:2:1"),
        (b"VP <NP> <NP>", "analyze MODEL --units bad", "a word among them"),
        (b"a\nb \xff", "analyze MODEL bad", "bad:2:3"),
        (b"", "analyze MODEL absent", "cannot read absent"),
        (b"", "analyze MODEL bad --encoding none", "no text encoding"),
        (b"{}", "analyze bad", "not an lrgen pcfg model"),
        (MODEL.read_bytes().replace(b'"S",7', b'"S",-7'), "analyze bad", "rules[0][3]"),
        (b"(S (NN a))", "score TREES bad", "differ in gold sentence 1"),
    ],
    ids=range(10),
)
def test_bad_input_is_named(lrgen, content, arguments, complaint):
    Path("bad").write_bytes(content)
    result = lrgen(*({"MODEL": MODEL, "TREES": TREES}.get(a, a) for a in arguments.split()))
    assert result.exit_code == 2
    assert complaint in result.stderr


def test_real_sentences_are_found_without_their_marks(engine, corpus):
    Model.train(read_treebanks(sorted((corpus / "masc/train").glob("11*")))).save("m.json")
    gold = list(read_treebanks([corpus / "masc/dev/110CYL072.mrg"]))
    text = " ".join(detokenise(t for t in tree.tokens() if not is_mark(t.text)) for tree in gold)
    bare = "\n".join(map(penn_brackets, gold))
    for mark in {t for tree in gold for t in tree.tokens() if is_mark(t.text)}:
        bare = bare.replace(f"({mark.symbol} {mark.text})", "")
    scores = score(read_treebank(Source("", bare)), Analyzer("m.json").analyze(text))
    assert scores.boundaries.f1 > 0.6
