"""The benchmark harness runs, and its checks can fail. Nothing here depends on a time."""

import os
import subprocess
import sys
from functools import partial
from importlib import import_module
from xml.etree import ElementTree

import pytest
from support.paths import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the benchmarks need Linux")


@pytest.fixture
def bench(monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path, str(ROOT)])
    return lambda name: import_module(f"benchmarks.{name}")


def test_a_tiny_run_measures_one_row_and_skips_one_without_its_corpus(engine, tmp_path):
    command = [sys.executable, "-m", "benchmarks", "--quick", "--only", "worst-case", "atis"]
    environment = {**os.environ, "LRGEN_CORPUS": str(tmp_path)}
    output = subprocess.check_output(command, cwd=ROOT, env=environment, encoding="utf-8")
    assert "time to the power" in output
    assert "atis.cfg (set LRGEN_CORPUS)" in output


def test_contenders_that_disagree_fail_the_race(engine, bench):
    measure, peers = bench("measure"), bench("json_peers")
    contenders = {"a": partial(peers.our_tree, "[1]"), "b": partial(peers.loads_tree, "[1, 2]")}
    with pytest.raises(measure.Failure, match="a and b disagree on input 1"):
        measure.race(contenders, 1)


@pytest.mark.parametrize(
    ("ours", "theirs"), [(["refused"], [1]), ([1], ["refused"]), ([1], [1, 2]), ([], [])]
)
def test_missing_answers_are_no_agreement(bench, ours, theirs):
    measure = bench("measure")
    with pytest.raises(measure.Failure):
        measure.check_agreement({"a": measure.Sample([], ours), "b": measure.Sample([], theirs)})


def test_written_rows_merge_with_the_stored_ones(bench, tmp_path):
    report, model, sample = bench("report"), bench("model"), bench("measure").Sample
    (tmp_path / "viz").mkdir()
    (tmp_path / "docs").mkdir()
    page = tmp_path / "docs" / "performance.md"
    page.write_text(f"before\n{report.BEGIN}\n{report.END}\nafter\n")
    rows = [model.Row(name, "", {}, []) for name in "ab"]
    for name, seconds in (("a", 8), ("b", 6), ("a", 1)):
        samples = {"lrgen": sample([2]), "<peer>": sample([seconds])}
        report.write(tmp_path, rows, {name: [model.Claim(name, "<peer>", 2).figure(samples)]})
    text = page.read_text("utf-8")
    assert text.startswith("before\n") and text.endswith("\nafter\n")
    assert "0.5× as fast | 2: MISSED" in text and "3× as fast | 2: met" in text
    assert "4× as fast" not in text
    words = set(ElementTree.parse(tmp_path / "viz" / "performance.svg").getroot().itertext())
    assert {"<peer>", "2× slower", "3× faster"} <= words
