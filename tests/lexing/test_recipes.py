"""The manual's lexer recipes hold on each backend and under each strategy."""

import re
from functools import partial

import pytest
from support.paths import ROOT

import lrgen

PAGE = (ROOT / "docs/recipes/lexing.md").read_text("utf-8")
RECIPES = dict(re.findall(r"^## (.*)\n(?s:.*?)^```python\n((?s:.*?))^```", PAGE, re.MULTILINE))


@pytest.mark.parametrize("strategy", ["lr", "glr", "shift-first", "chart", "earley"])
@pytest.mark.parametrize("title", re.findall(r"^## (.*)", PAGE, re.MULTILINE))
def test_a_recipe_does_what_it_asserts(title, strategy, backend, monkeypatch):
    monkeypatch.setattr(lrgen, "Parser", partial(lrgen.Parser, strategy=strategy, backend=backend))
    exec(RECIPES[title], {})
