"""The benchmarks run, their checks can fail, and their page is honest. Nothing here is timed."""

import json
import os
import re
import shutil
import subprocess
import sys
from functools import partial
from xml.etree import ElementTree

import pytest
from support.paths import ROOT

from benchmarks import measure, page, results
from benchmarks.__main__ import measure as measure_rows
from benchmarks.figures import Figure
from benchmarks.measure import Answer, Failure, Sample
from benchmarks.model import Claim, Row, Study
from benchmarks.results import Outcome
from benchmarks.rows import all_rows, json_trees

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks need Linux")

PAGE = "docs/performance.md"


def test_a_tiny_run_measures_one_row_and_skips_one_without_its_corpus(engine, tmp_path):
    command = [sys.executable, "-m", "benchmarks", "--quick", "--only", "worst-case", "atis"]
    command += ["--results", tmp_path / "saved.json"]
    environment = {**os.environ, "LRGEN_CORPUS": str(tmp_path)}
    output = subprocess.check_output(command, cwd=ROOT, env=environment, encoding="utf-8")
    assert "atis.cfg (set LRGEN_CORPUS)" in output
    assert len(results.load(tmp_path / "saved.json")["worst-case"].samples["lrgen"].seconds) >= 2


def test_a_run_goes_on_after_rows_that_fail_and_saves_why(engine, tmp_path):
    sides = {name: partial(json_trees.our_tree, name) for name in ("[1]", "[]")}
    rows = [
        Row("unequal", "objects", sides),
        Row("crashes", "study", study=Study(partial(os._exit, 1), {})),
        Row("raises", "study", study=Study(partial(json.loads, ""), {})),
        Row("works", "study", study=Study(partial(json.loads, "[[7]]"), {"n": "d"})),
    ]
    measure_rows(rows, {}, tmp_path / "saved.json", True)
    unequal, crashes, raises, works = results.load(tmp_path / "saved.json").values()
    assert "[1] and [] disagree on input 1" in unequal.problem
    assert "its process broke" in crashes.problem
    assert "JSONDecodeError" in raises.problem
    assert (works.problem, works.cells) == ("", [[7]])


@pytest.mark.parametrize(
    ("ours", "theirs"), [(["refused"], [1]), ([1], ["refused"]), ([1], [1, 2]), ([], [])]
)
def test_missing_answers_are_no_agreement(ours, theirs):
    with pytest.raises(Failure):
        measure.agreed_nodes({"a": [*map(Answer, ours)], "b": [*map(Answer, theirs)]})


@pytest.mark.parametrize(
    ("ours", "theirs", "result"),
    [
        ([1, 1, 1], [2, 3, 4], "2× faster (2–4)"),
        ([2, 3, 4], [1], "3× slower (2–4)"),
        ([1, 4, 1], [2, 3, 4], "2× faster (0.75–4)"),
        ([1, 1, 1], [1.06, 1.08, 1.2], "tie (1.1–1.2)"),
        ([1.08], [1], "tie (0.93–0.93)"),
    ],
)
def test_a_small_difference_is_a_tie(ours, theirs, result):
    assert Figure(Claim(""), Sample(ours), Sample(theirs)).result_with_spread() == result


def ratios_and_times(text):
    """For each line with two times and a result: the result's parts, and theirs over ours."""
    time = r"([\d,.]+)( s| ms|) \| "
    result = r"\**(?:([\d,.]+)×( faster| slower|)|tie(?: \(([\d.]+)–([\d,.]+)\))?)"
    for a, a_unit, b, b_unit, *said in re.findall(rf"\| {time}{time}{result}", text):
        ours, theirs = (
            float(value.replace(",", "")) * (1000 if unit == " s" else 1)
            for value, unit in ((a, a_unit), (b, b_unit))
        )
        yield [part.replace(",", "") for part in said], theirs / ours


def check_ratios(text):
    found = list(ratios_and_times(text))
    assert len(found) == len(re.findall(r"(?m)^\|.*\| \**(?:[\d,.]+×|tie\b)", text)) > 0
    for (said, word, least, most), ratio in found:
        if said:
            assert float(said) == pytest.approx(1 / ratio if word == " slower" else ratio, rel=0.05)
        else:
            assert 0.9 <= ratio <= 1.11
            assert not least or float(least) * 0.95 <= ratio <= float(most) * 1.05


@pytest.mark.parametrize("path", [PAGE, "README.md"])
def test_each_published_ratio_agrees_with_the_times_beside_it(path):
    check_ratios((ROOT / path).read_text("utf-8"))


@pytest.fixture
def written(tmp_path):
    """Writes the real pages from made-up times, in which lrgen wins all but two minor rows."""
    rows, outcomes = all_rows(False, tmp_path), {}
    for number, row in enumerate(rows, 2):
        peers = {claim.against for claim in row.claims}
        factor = {"context": 0.37, "native-bison": 1.01}.get(row.name, 1.7**number % 900 + 2)
        samples = {
            name: Sample([s * (factor if name in peers else 1) for s in (0.0123, 0.01446, 0.019)])
            for name in row.contenders
        }
        outcomes[row.name] = Outcome("2025-01-02T03:04:05", "a machine", samples=samples)
    for path in (PAGE, "README.md", "viz/performance.svg"):
        (tmp_path / path).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / path, tmp_path / path)

    def write(**changed):
        kept = {name: outcome for name, outcome in (outcomes | changed).items() if outcome}
        page.write(tmp_path, rows, kept)
        chart = " ".join(ElementTree.parse(tmp_path / "viz/performance.svg").getroot().itertext())
        return *((tmp_path / path).read_text("utf-8") for path in (PAGE, "README.md")), chart

    write.outcomes = outcomes
    return write


def test_a_whole_run_fills_every_table_and_the_readme_has_a_tie_and_a_loss(written):
    manual, readme, chart = written()
    check_ratios(manual)
    check_ratios(readme)
    results = [word for (_, word, _, _), _ in ratios_and_times(readme)]
    assert len(results) == 8 and {"", " slower", " faster"} == set(results)
    assert "2.7× slower" in chart
    assert not re.search("[Tt]hese figures|Not measured", manual + readme + chart)
    tables = {row.table for row in all_rows(False, ROOT)}
    assert set(re.findall(r"<!--(\w+)-->", manual)) == {*tables, "run"}
    assert written() == (manual, readme, chart)


def test_the_pages_say_so_when_the_run_was_not_whole(written):
    again = Outcome("2025-02-02T00:00:00", "a machine", samples=written.outcomes["toml"].samples)
    failed = Outcome("2025-01-02T03:04:05", "a machine", problem="FAILED")
    manual, readme, chart = written(toml=again, values=failed, finisher=None)
    assert all("not from one complete run" in text for text in (manual, readme, chart))
    assert "Not measured: `values`, `finisher`. From another run: `toml`." in manual
    assert "json.loads" not in manual
    again.quick = True
    assert all("these figures mean nothing" in text for text in written(toml=again))
