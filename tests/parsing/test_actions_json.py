"""The manual's action table for the bundled `json`, against `json.loads`."""

import json
import random
import re

import pytest
from support.paths import ROOT

import lrgen

PAGE = ROOT / "docs" / "recipes" / "values.md"
PIECES = [*'{}[],:"\\/-+.eE019 \t\n\x00\x0c\x7fu\u00a0\u0663', "true", "null", "\\u12", ""]


@pytest.fixture
def loads(strategy, backend):
    names = {"values": lrgen.values}
    exec(re.search(r"^JSON = \{.*?^\}", PAGE.read_text("utf-8"), re.S | re.M)[0], names)
    return lrgen.Parser(lrgen.load_grammar("json"), strategy, backend, actions=names["JSON"]).parse


@pytest.fixture(scope="module")
def texts(corpus):
    found = [path.read_bytes().decode() for path in sorted((corpus / "json").glob("*.json"))]
    assert found
    return found


def verdict(parse, text, refusal):
    """The `repr` tells 1 from 1.0 and True, and 0.0 from -0.0."""
    try:
        return repr(parse(text))
    except refusal:
        return "refused"


def test_the_corpus_gives_the_values_of_json_loads(loads, texts):
    for text in texts:
        assert repr(loads(text)) == repr(json.loads(text))


def test_mutated_texts_are_accepted_as_by_json_loads(loads, texts):
    rng, verdicts = random.Random(6), []
    for text in texts * 12:
        at = rng.randrange(len(text) + 1)
        mutant = text[:at] + rng.choice(PIECES) + text[at + rng.randrange(3) :]
        verdicts.append(verdict(json.loads, mutant, json.JSONDecodeError))
        assert verdict(loads, mutant, lrgen.ParseError) == verdicts[-1], mutant
    assert 100 < verdicts.count("refused") < len(verdicts) - 100
