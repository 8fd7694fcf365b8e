"""Learning latent grammars, and the file that holds them."""

import json
import subprocess
import sys
from functools import reduce
from operator import getitem
from pathlib import Path

import pytest
from support.paths import SAMPLES

from lrgen import Analyzer, FileError
from lrgen.base.diagnostics import Source
from lrgen.nlp.finisher.latent.training import with_latent_grammars
from lrgen.nlp.finisher.model import Model
from lrgen.nlp.treebank import penn_brackets, read_treebank

MODEL, TREES = SAMPLES / "pcfg-model-v2.json", SAMPLES / "trees.mrg"


def learnt(bank, grammars=2, **options):
    trees = list(read_treebank(Source("", bank)))
    with_latent_grammars(Model.train(trees), trees, grammars, **options).save("m.json")
    return "m.json", trees


def line(tree):
    return " ".join(token.text for token in tree.tokens())


def test_states_carry_a_word_to_an_attachment_beyond_the_classifiers_sight(backend):
    filler = "(N n) (N n) (N n)"
    low = f"(S (V low) (O (O {filler}) (P (I i) (N n))))"
    high = f"(S (S (V high) (O {filler})) (P (I i) (N n)))"
    model, trees = learnt((low + high) * 10, rounds=2)
    found = Analyzer(model, tokenised=True, backend=backend).analyze(
        f"{line(trees[0])}\n{line(trees[1])}"
    )
    assert list(found) == trees[:2]


@pytest.mark.parametrize(
    "bank",
    [
        "(A a)",
        "(. .)",
        "(X (X (X (A a))))",
        "(X (Y (A a) (B b))) (Y (X (B b) (C c))) (Z (Y (X (C c))) (X (Y (D d))))",
        "((X (A a)) (Y (B b)) (. !))",
        "(A (A a) (A (B b) (B (A c))))",
    ],
    ids=["a word", "a mark", "a loop", "a cycle", "a flat root", "tags named as phrases"],
)
def test_an_odd_treebank_gives_back_its_trees(bank):
    model, trees = learnt(bank)
    assert list(Analyzer(model, tokenised=True).analyze("\n".join(map(line, trees)))) == trees


def test_a_deep_tree_is_learnt(engine):
    model, _ = learnt("(X (A a) " * 1200 + "(B b)" + ")" * 1200, 1, rounds=1)
    (tree,) = Analyzer(model, tokenised=True).analyze("a a b")
    assert penn_brackets(tree) == "(TOP (X (A a) (X (A a) (B b))))"


def test_training_is_repeatable_and_keeps_the_keys_of_version_1(lrgen):
    for name, grammars in ("a", 2), ("b", 2), ("plain", 0):
        assert lrgen("train", "pcfg", TREES, "--grammars", grammars, "-o", name).exit_code == 0
    assert Path("a").read_bytes() == Path("b").read_bytes()
    latent, plain = (json.loads(Path(name).read_text()) for name in ("a", "plain"))
    assert (latent["version"], plain.pop("version"), len(latent["grammars"])) == (2, 1, 4)
    assert plain.items() < latent.items()
    refused = lrgen("train", "pcfg", TREES, "--grammars=0", "--rounds=2", "-o", "c")
    assert refused.exit_code == 2


def test_progress_reaches_the_end():
    seen = []
    learnt(TREES.read_text(), rounds=2, progress=lambda done, total: seen.append(done / total))
    assert seen == sorted(set(seen))
    assert seen[0] < 0.01 < seen[-1] == 1


def test_the_engine_parses_without_numpy(engine):
    program = "import lrgen, sys; [*lrgen.Analyzer(sys.argv[1]).analyze('a b')]\n"
    program += "sys.exit('numpy' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program, MODEL]).returncode == 0


@pytest.mark.parametrize(
    ("path", "value", "complaint"),
    [
        (["symbols", 0, 1], "XYZ", "symbols does not begin with the tags"),
        (["symbols", -1, 1], "S", "symbols does not end with"),
        (["symbols", -2, 1], "a b", r"symbols\[\d+\]\[1\] is not a name"),
        (["productions", 0], [3, 3, -1], r"productions\[0\] is unary"),
        (["productions", 0], [3, -1, 2], r"productions\[0\] has a number out of range"),
        (["productions", 0, 2], 99, r"productions\[0\] has a number out of range"),
        (["leaves", 0, 1], "x", "leaves does not have"),
        (["leaves", 0, 0], 99, r"leaves\[0\]\[0\]"),
        (["grammars"], [], "grammars does not have 3 to"),
        (["grammars", 0, "states", 0], 2, r"grammars\[0\].states has a number"),
        (["grammars", 1, "uses"], [1], r"grammars\[1\].uses does not have"),
        (["grammars", 2, "gaps", 0], 10**6, r"grammars\[2\].gaps goes beyond"),
        (["grammars", 2, "weights", 0], 1.5, r"grammars\[2\].weights is not"),
        (["priors"], [], "priors does not have"),
        (["features", 1], [], r"features\[1\] is not a name and pairs"),
        (["features", 1, 1], 999, r"features\[1\] has a number out of range"),
    ],
    ids=range(16),
)
def test_a_damaged_model_is_refused_with_the_place(path, value, complaint):
    document = json.loads(MODEL.read_text())
    reduce(getitem, path[:-1], document)[path[-1]] = value
    Path("bad").write_text(json.dumps(document))
    with pytest.raises(FileError, match=complaint):
        Analyzer("bad")
