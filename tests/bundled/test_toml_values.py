"""`examples/toml_values.py`, against `tomllib`."""

import random
import runpy
import tomllib

import pytest
from support.paths import ROOT

import lrgen
from bundled.oracles import TOML_PIECES, mutants
from bundled.test_toml import INVALID, VALID


@pytest.fixture(scope="module")
def example():
    return runpy.run_path(str(ROOT / "examples" / "toml_values.py"))


@pytest.fixture
def loads(example, toml):
    return lrgen.Parser(toml.table, backend=toml.backend, actions=example["ACTIONS"]).parse


def outcome(parse, text, refusal):
    try:
        return repr(parse(text))
    except refusal:
        return "refused"


def random_definitions(rng):
    def key():
        return ".".join(rng.choices("ab", k=rng.randint(1, 3)))

    def line():
        value = rng.choice(["1", "[]", "[{}]", "{}", f"{{{key()}=1, {key()}={{}}}}"])
        return rng.choice([f"[{key()}]", f"[[{key()}]]", f"{key()}={value}"])

    return "\n".join(line() for _ in range(rng.randint(2, 4)))


def test_values_and_refusals_are_tomllibs(loads):
    rng = random.Random(1)
    texts = [*VALID, *INVALID, *mutants(VALID, TOML_PIECES, 150), "a=23:59:60", "a=0000-01-01"]
    for text in texts + [random_definitions(rng) for _ in range(700)]:
        expected = outcome(tomllib.loads, text, ValueError)
        assert outcome(loads, text, lrgen.ParseError) == expected, text


def test_a_key_defined_twice_is_shown(loads):
    with pytest.raises(lrgen.ParseError, match=r"'b\.c' is defined twice") as caught:
        loads("[a]\nb.c = 1\n  b.c = 2\nd = 3")
    assert (caught.value.line, caught.value.column) == (3, 3)
