"""The fuzz targets as quick, seeded property tests of every reader and loader.

Each target asserts for itself: only `lrgen.Error` escapes, and the backends agree.
"""

import random
import sys

import pytest
from support.paths import ROOT

import lrgen
import lrgen.lark

sys.path.insert(0, str(ROOT))

from fuzz import data, grammars, using
from fuzz.mutation import mutated
from fuzz.targets import TARGETS

EDITS = {"table": 200, "data": 250, "engine": 30, "lexer": 30, "gramme": 80, "larkapi": 8}
GRAMMAR_SEEDS = sorted(p for p in (ROOT / "fuzz" / "seeds").glob("*.*") if p.suffix != ".l")
FINDINGS = sorted((ROOT / "fuzz" / "findings").iterdir())


@pytest.mark.parametrize("name", TARGETS)
def test_edited_seeds_are_used_or_refused(engine, name):
    run, seeds, rng = TARGETS[name].run, TARGETS[name].seeds(), random.Random(name)
    edited = [mutated(rng.choice(seeds), rng, seeds) for _ in range(EDITS.get(name, 150))]
    for given in [*seeds, b"", *edited]:
        try:
            run(given)
        except Exception as error:
            error.add_note(f"the input is {given!r}")
            raise


@pytest.mark.parametrize("path", FINDINGS, ids=lambda path: path.name)
def test_what_fuzzing_once_found_stays_fixed(engine, path):
    TARGETS[path.name.split("-")[0]].run(path.read_bytes())


@pytest.mark.parametrize("path", GRAMMAR_SEEDS, ids=lambda path: path.name)
def test_each_seed_is_a_grammar(path):
    assert grammars.load(path.suffix, path.read_bytes()).rules


def test_each_seed_of_data_is_taken():
    for seed in TARGETS["data"].seeds():
        data.KINDS[seed[0]](using.scratch("seed.txt", seed[1:]))


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_reaches_a_parse_and_reports_its_fault(name, monkeypatch):
    monkeypatch.setattr(lrgen.Tree, "sexpr", lambda tree: 1 / 0)
    monkeypatch.setattr(lrgen.lark.Lark, "parse", lambda *given: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        for seed in TARGETS[name].seeds():
            TARGETS[name].run(seed)
