"""The finisher's earlier stages: given input, the model's forms of marks, and units.

The small treebank is model-labelled.
"""

import json
import random
from pathlib import Path

import pytest
from support.paths import SAMPLES

from lrgen import Analyzer, Tree, UsageError, load_lattice
from lrgen.base.diagnostics import Source
from lrgen.nlp.finisher.english import noun_forms, verb_forms
from lrgen.nlp.finisher.latent.training import with_latent_grammars
from lrgen.nlp.finisher.model import Model
from lrgen.nlp.treebank import penn_brackets, read_treebank, read_treebanks

BANK = (SAMPLES / "stages.mrg").read_text()
UNITS = "VP take <NP> into account\nNNP New York\nNNP New Haven\nNN hot dog\nIN in front of\n"


def trained(folder, trees, grammars=0):
    model = Model.train(trees := list(trees))
    (with_latent_grammars(model, trees, grammars) if grammars else model).save(folder / "m.json")
    return folder / "m.json"


@pytest.fixture(scope="module", params=[0, 3], ids=["plain", "latent"])
def grammars(request):
    return request.param


@pytest.fixture(scope="module")
def model(tmp_path_factory, grammars):
    return trained(tmp_path_factory.mktemp("small"), read_treebank(Source("", BANK)), grammars)


@pytest.fixture(scope="module")
def units(model):
    (path := model.with_name("units")).write_text(UNITS)
    return path


@pytest.fixture(scope="module", params=["plain", "latent", "masc"])
def analyzer(request, tmp_path_factory):
    trees = read_treebank(Source("", BANK))
    if request.param == "masc":
        request.getfixturevalue("engine")
        files = sorted((request.getfixturevalue("corpus") / "masc/train").iterdir())
        trees = [tree for tree in read_treebanks(files) if len(list(tree.tokens())) < 20]
    model = trained(tmp_path_factory.mktemp("bank"), trees, 3 * (request.param == "latent"))
    (units := model.with_name("units")).write_text(UNITS)
    return Analyzer(model, units=units)


def tags(tree):
    return " ".join(token.symbol for token in tree.tokens())


def words(node):
    return " ".join(t.text for t in node.tokens()) if isinstance(node, Tree) else node.text


def phrases(tree):
    """Each label with the words of its children."""
    found, todo = set(), [tree]
    for node in todo:
        found.add((node.symbol, *map(words, node.children)))
        todo += (child for child in node.children if isinstance(child, Tree))
    return found


def lattice(*edges):
    keys = "from", "to", "word", "terminal", "weight"
    rows = [dict(zip(keys, edge, strict=False)) for edge in edges]
    return {"format": "lrgen-lattice", "version": 1, "edges": rows}


def test_given_lines_and_tokens_stay_as_they_are(model, backend):
    text = "The dog left . The cat slept .\r\n\r\n  Tom's U.S. :) -LRB- a/b\rHe"
    analyzer = Analyzer(model, tokenised=True, backend=backend)
    for given in text, iter(text):
        trees = list(analyzer.analyze(given))
        assert [words(t) for t in trees] == [ln.strip() for ln in text.splitlines() if ln]
        for token in (token for tree in trees for token in tree.tokens()):
            assert text[token.start : token.end] == token.text
            assert (token.line, token.column) == Source("", text).locate(token.start)
    assert len(list(read_treebank(Source("", penn_brackets(trees[1]))))) == 1


@pytest.mark.parametrize("pipeline", [False, True])
def test_a_very_long_line_is_one_tree(engine, model, pipeline):
    line = "The dog left . " * 500 + "dog " * 300
    (tree,) = Analyzer(model, tokenised=True, pipeline=pipeline).analyze(line)
    assert words(tree) == line.strip()


def test_given_tags_stay_even_in_a_unit(lrgen, model, units):
    line = "We/NNP took/NN the/DT (/( 1/2/NN into/IN account/UH"
    for options in [], ["--pipeline"], ["--units", units]:
        found = lrgen("analyze", model, "--tagged", "--format=sexpr", *options, stdin=line).stdout
        assert tags(*read_treebank(Source("", found))) == "NNP NN DT -LRB- NN IN UH"


def test_the_parser_chooses_a_path_and_the_pipeline_takes_the_heaviest(model, backend):
    given = lattice(
        (0, 1, "The"),
        (1, 2, "dog"),
        (2, "end", "left", "VBD", 0.4),
        (2, "x", "a", "DT", 0.6),
        ("x", "end", "the", "DT"),
        (2, "y", "lost", "VBD"),
        ("y", "end", "tag", "UNHEARD"),
    )
    assert words(*Analyzer(model, backend=backend).analyze(given)) == "The dog left"
    assert words(*Analyzer(model, pipeline=True).analyze(given)) == "The dog a the"
    given["edges"][2]["weight"] = 1e-200
    assert words(*Analyzer(model).analyze(given)) == "The dog a the"
    with pytest.raises(UsageError, match=r"edges\[1\].terminal is 'NNX'"):
        list(Analyzer(model).analyze(lattice((0, 1, "a"), (1, 2, "b", "NNX"))))


@pytest.mark.parametrize("pipeline", [False, True])
def test_a_random_lattice_gives_one_of_its_paths(engine, model, units, pipeline):
    native, python = (
        Analyzer(model, units=units, pipeline=pipeline, backend=b) for b in ("native", "python")
    )
    vocabulary = ["took", "hot", "dogs", "into", "account", '"', "'s", "eaten", "the", "—", "."]
    for seed, size in enumerate([*range(1, 13), 250]):
        chance = random.Random(seed)
        spans = [(at, at + 1) for at in range(size)]
        spans += [(at, min(size, at + chance.randint(1, 4))) for at in range(size)]
        choices = vocabulary, [None, "NN", "VBD"], [None, 0, 0.3]
        edges = [(*span, *map(chance.choice, choices)) for span in spans]
        (tree,) = native.analyze(lattice(*edges))
        nodes = {0}
        for token in tree.tokens():
            fits = (e for e in edges if e[2] == token.text and e[3] in (None, token.symbol))
            nodes = {edge[1] for edge in fits if edge[0] in nodes}
        assert size in nodes
        assert size > 8 or [tree] == list(python.analyze(lattice(*edges)))


def test_a_file_holds_one_lattice_or_one_a_line(lrgen, model, units):
    given = lattice(*((at, at + 1, w) for at, w in enumerate(["We", "saw", "the", "hot", "dogs"])))
    Path("one").write_text(json.dumps(given, indent=2))
    Path("two").write_text(f"{json.dumps(given)}\n\n{json.dumps(given)}\n")
    call = "analyze", model, "--lattice", "one", "two", "--units", units, "--format"
    (tree,) = Analyzer(model, units=units).analyze(load_lattice("one"))
    assert ("NNS", "hot", "dogs") in phrases(tree)
    assert lrgen(*call, "sexpr").stdout.splitlines() == [penn_brackets(tree)] * 3
    assert [json.loads(ln)["symbol"] for ln in lrgen(*call, "json").stdout.splitlines()] == [
        "TOP"
    ] * 3
    assert lrgen(*call, "text").stdout.count("TOP") == 3


@pytest.mark.parametrize(
    ("option", "text", "complaint"),
    [
        ("--tagged", "a/DT\nthe/DT dog", "no tag\n  bad:2:8"),
        ("--tagged", "dog/NNX", "no tag 'NNX'\n  bad:1:5"),
        ("--lattice", "\nThe dog", "bad:2:1"),
        ("--lattice", f"{json.dumps(lattice((0, 1, 'a')))}\n{{}}", "line 2"),
    ],
    ids=range(4),
)
def test_bad_given_input_is_named(lrgen, model, option, text, complaint):
    Path("bad").write_text(text)
    result = lrgen("analyze", model, option, "bad")
    assert result.exit_code == 2
    assert complaint in result.stderr


@pytest.mark.parametrize(
    "spelling",
    [{}, {"``": "“", "''": "”", "--": "—", "...": "…"}, {"``": '"', "''": '"', "-LRB-": "["}],
    ids=["penn", "typographic", "straight"],
)
def test_marks_are_parsed_as_the_models_forms(tmp_path, spelling, grammars):
    bank = BANK
    for old, new in spelling.items():
        bank = bank.replace(f" {old})", f" {new})")
    path = trained(tmp_path, read_treebank(Source("", bank)), grammars)
    running, given = Analyzer(path), Analyzer(path, tokenised=True)
    cases = {
        ("He said {}no{} and left.", "PRP VBD `` UH '' CC VBD ."): (
            "\" \",“ ”,`` '',' ',‘ ’,« »,„ ”"
        ),
        ("The dog{}a pug{}left.", "DT NN : DT NN : VBD ."): "— —,-- --,― ―",
        ("The cat {}a tom{} slept.", "DT NN -LRB- DT NN -RRB- VBD ."): "( ),[ ],-LRB- -RRB-,（ ）",
        ("The cat slept{} {}", "DT NN VBD : ."): "… .,... .",
    }
    for (frame, expected), pairs in cases.items():
        for marks in map(str.split, pairs.split(",")):
            (tree,) = running.analyze(text := frame.format(*marks))
            assert tags(tree) == expected, text
            assert words(tree).replace(" ", "") == text.replace(" ", "")
            assert list(given.analyze(words(tree))) == [tree], text


@pytest.mark.parametrize("text", ["Tom's eaten the cake.", "Ann’s finished a book."])
def test_a_contracted_has_is_no_possessive(analyzer, text):
    assert tags(*analyzer.analyze(text)) == "NNP VBZ VBN DT NN ."
    assert tags(*analyzer.analyze("Tom's dog saw the cat.")).startswith("NNP POS NN")


def divides_the_names(analyzer):
    (tree,) = analyzer.analyze("We saw the New York-New Haven railroad.")
    return {("NNP", "New", "York"), ("NNP", "New", "Haven")} <= phrases(tree)


def test_a_pipelines_units_divide_a_hyphenated_word(model, units):
    assert divides_the_names(Analyzer(model, units=units, pipeline=True))


def test_units_divide_a_hyphenated_word(analyzer):
    assert divides_the_names(analyzer)
    assert "front-line" in " ".join(map(words, analyzer.analyze("We slept in front-line houses.")))


@pytest.mark.parametrize("verb", ["take", "took", "has taken", "takes"])
def test_a_unit_matches_inflected_words(analyzer, verb):
    (tree,) = analyzer.analyze(f"Ann {verb} the cat into account.")
    assert ("VP", verb.split()[-1], "the cat", "into", "account") in phrases(tree)


@pytest.mark.parametrize(
    ("inflect", "base", "forms"),
    [
        (verb_forms, "stop", "stops stopped stopping"),
        (verb_forms, "carry", "carries carried carrying"),
        (verb_forms, "tie", "ties tied tying"),
        (verb_forms, "be", "is are was were been being"),
        (verb_forms, "go", "goes went gone going"),
        (verb_forms, "overtake", "overtakes overtook overtaken overtaking"),
        (noun_forms, "child", "children"),
        (noun_forms, "wife", "wives"),
        (noun_forms, "church", "churches"),
    ],
)
def test_inflections(inflect, base, forms):
    assert set(forms.split()) <= {form for form, _ in inflect(base)}
