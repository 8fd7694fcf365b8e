import runpy
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support.paths import ROOT

COMMANDS = runpy.run_path(str(ROOT / "scripts/regenerate.py"))["commands"]()


@pytest.mark.parametrize("path", [path for path in COMMANDS if not path.endswith(".svg")])
def test_the_committed_file_is_fresh(lrgen, path):
    fresh = Path(Path(path).name)
    assert lrgen(*COMMANDS[path], "-o", fresh).exit_code == 0
    stale = f"{path} is stale: run python scripts/regenerate.py"
    assert (ROOT / path).read_text("utf-8") == fresh.read_text("utf-8"), stale


@pytest.mark.parametrize("path", [path for path in COMMANDS if path.endswith(".svg")])
def test_the_committed_picture_has_the_words_of_a_fresh_one(lrgen, path):
    """Each version of Graphviz has its own coordinates."""

    def words(file):
        return sorted(
            " ".join(n.text for n in ElementTree.parse(file).iterfind(".//{*}text")).split()
        )

    assert lrgen(*COMMANDS[path], "-o", "fresh.svg").exit_code == 0
    assert words(ROOT / path) == words("fresh.svg"), f"{path} is stale: run scripts/regenerate.py"
