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


def test_only_tests_of_the_python_backend_or_of_a_corpus_are_left_out():
    output = subprocess.check_output([sys.executable, "-c", COLLECT], cwd=ROOT, text=True)
    kept, left = (
        [line[5:] for line in output.splitlines() if line.startswith(word)]
        for word in ("kept ", "left ")
    )
    assert any("test_native_nodes.py::" in name for name in kept)
    assert [name for name in left if "python" not in name.partition("[")[2]] == []
    folders = {path.parent.name for path in ROOT.glob("tests/*/test_*.py")}
    assert folders <= {name.split("/")[1] for name in kept}
