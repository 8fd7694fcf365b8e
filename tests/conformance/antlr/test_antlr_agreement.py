"""We give the tokens, the tree and the verdict of ANTLR's interpreters."""

import sys
from contextlib import closing
from importlib import import_module
from itertools import count
from random import Random

import pytest
from support.paths import ROOT

import lrgen
from conformance.antlr.features import FEATURES, G4Sample, parsing
from conformance.antlr.random_samples import KINDS
from conformance.random_cases import SEEDS

pytestmark = pytest.mark.filterwarnings("ignore::lrgen.ConflictWarning")


@pytest.fixture(scope="module")
def tool():
    """A module of the comparison that `python -m benchmarks.antlr` runs."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "path", [*sys.path, str(ROOT)])
        yield lambda name: import_module(f"benchmarks.antlr.{name}")


@pytest.fixture(scope="module")
def antlr(tool, need):
    lack = tool("interpreter").missing()
    need(not lack, lack)
    with closing(tool("interpreter").Interpreter()) as interpreter:
        yield interpreter


@pytest.fixture
def load(antlr, tmp_path):
    def load(sample: G4Sample):
        paths = [tmp_path / name for name in sample.files()]
        for path, text in zip(paths, sample.sources, strict=True):
            path.write_text(text, "utf-8")
        return paths[0], antlr.load(*paths[: 1 + ("tokenVocab" in sample.sources[0])])

    return load


@pytest.fixture
def compare(tool, antlr, engine):
    differences = tool("differences")

    def compare(sample: G4Sample, path, facts) -> list[dict]:
        answers = [antlr.parse("s", text) for text in sample.texts]
        assert not any("failure" in answer for answer in answers), answers
        found = []
        grammar = lrgen.load_grammar(path)
        for parser in (lrgen.Parser(grammar, backend=b, start="s") for b in ("native", "python")):
            for text, answer in zip(sample.texts, answers, strict=True):
                if difference := differences.difference(parser, text, answer, facts["labels"]):
                    found.append(f"{text!r}, {parser.backend}: {difference}")
        keeping = lrgen.Parser(grammar, start="s", keep_skipped="named")
        for text, answer in zip(sample.texts, answers, strict=True):
            if "tokens" in answer:
                difference = differences.token_difference(keeping, text, answer, hidden=True)
                found += [f"{text!r}, with hidden tokens: {difference}"] * bool(difference)
        if found:
            pytest.fail("\n".join([*sample.sources, *found[:4]]), pytrace=False)
        return answers

    return compare


@pytest.mark.parametrize("sample", FEATURES.values(), ids=FEATURES)
def test_each_feature_works_as_in_antlr(sample, load, compare):
    path, facts = load(sample)
    assert "failure" not in facts
    assert "tree" in compare(sample, path, facts)[0]


@pytest.mark.parametrize("seed", range(4 * SEEDS))
@pytest.mark.parametrize("kind", KINDS)
def test_random_grammars_work_as_in_antlr(kind, seed, load, compare, antlr):
    rng = Random(f"{kind} {seed}")
    for attempt in count():
        assert attempt < 100, "ANTLR refuses every grammar or text"
        path, facts = load(sample := KINDS[kind](rng))
        if "failure" not in facts and any("tree" in antlr.parse("s", t) for t in sample.texts):
            break
    compare(sample, path, facts)


@pytest.mark.parametrize(
    ("rules", "text", "said"),
    [
        ("s : a a EOF ; a : ID+? ;", "x y z", "at 1:3\n    ANTLR: (s (a 'x' 'y' )"),
        ("s : a a EOF ; a : X+ ; X : [a-z] ;", "x y", "ANTLR has ID 'x' and we have X 'x'"),
        ("s : a EOF ; a : ID ;", "x y", "only we reject it"),
        ("s : a EOF ; a : ID ;", "x", "only ANTLR rejects it"),
    ],
)
def test_the_comparison_tells_two_grammars_apart(rules, text, said, tool, antlr, load):
    load(parsing("s : a a EOF ; a : ID+ ;"))
    answer = antlr.parse("s", text)
    parser = lrgen.Parser(lrgen.load_grammar(load(parsing(rules))[0]))
    assert said in tool("differences").difference(parser, text, answer, {})
