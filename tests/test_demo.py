"""`make demo` shows what the README does."""

import pytest
from support.paths import ROOT


@pytest.mark.parametrize("name", ["lang.y", "prices.py"])
def test_the_readme_and_the_demo_have_the_same_example(name):
    example = (ROOT / "examples" / "demo" / name).read_text("utf-8")
    assert f"title={name}\n{example}```" in (ROOT / "README.md").read_text("utf-8")
