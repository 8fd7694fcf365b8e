import runpy
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
COMMANDS = runpy.run_path(str(ROOT / "scripts/regenerate.py"))["commands"]()


@pytest.mark.parametrize("path", [path for path in COMMANDS if not path.endswith(".svg")])
def test_the_committed_file_is_fresh(lrgen, path):
    fresh = Path(Path(path).name)
    assert lrgen(*COMMANDS[path], "-o", fresh).exit_code == 0
    stale = f"{path} is stale: run python scripts/regenerate.py"
    assert (ROOT / path).read_text("utf-8") == fresh.read_text("utf-8"), stale
