"""`make sanitize` runs the tests that use the engine."""

import subprocess
import sys

from support.paths import ROOT

COLLECT = """
import pytest
from fuzz.sanitize import _TESTS, _Share

class Reporter:
    @pytest.hookimpl(wrapper=True)
    def pytest_collection_modifyitems(self, items):
        every = list(items)
        yield
        kept = set(items)
        for item in every:
            if "corpus" not in item.fixturenames:
                print("kept" if item in kept else "left", item.nodeid)

pytest.main(["--collect-only", "-qqq", "-s", *_TESTS], [_Share(0, 1), Reporter()])
"""


def test_the_engines_own_tests_and_those_that_ask_for_it_are_kept():
    output = subprocess.check_output([sys.executable, "-c", COLLECT], cwd=ROOT, text=True)
    kept, left = (
        [line[5:] for line in output.splitlines() if line.startswith(word)]
        for word in ("kept ", "left ")
    )
    assert any("test_native_nodes.py::" in name for name in kept)
    own = [name for name in left if name.startswith("tests/native/")]
    assert [name for name in own if "python" not in name.partition("[")[2]] == []
    assert [name for name in left if "[native" in name] == []
    assert {"lexing", "lr", "runtime", "trees", "chart"} <= {name.split("/")[1] for name in kept}
