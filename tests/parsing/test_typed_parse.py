"""What a type checker knows of `parse`."""

import inspect
import subprocess
import sys
from importlib.util import find_spec

from support.paths import ROOT

import lrgen
from lrgen.parsing.keywords import ParserKeywords

PROGRAM = """
from typing import Any, assert_type
import lrgen

class Sum(lrgen.Transformer[int]): ...

grammar = lrgen.load_grammar("calc")
plain = lrgen.Parser(grammar, "lr", recover=True)
assert_type(plain.parse("1"), lrgen.Tree)
assert_type(plain.parse("1", actions=Sum()), int)
assert_type(plain.parse("1", actions={}), Any)
assert_type(lrgen.Parser(grammar, actions=Sum()).parse("1"), int)
assert_type(lrgen.Parser(grammar, actions={"NUMBER": int}).parse("1"), Any)
either: lrgen.Parser = lrgen.Parser(grammar, actions=Sum())
lrgen.Parser(grammar, recovers=True)  # type: ignore[call-overload]
"""


def test_parse_is_typed_by_what_it_returns(need, tmp_path):
    need(find_spec("mypy"), "mypy is not installed")
    (program := tmp_path / "program.py").write_text(PROGRAM)
    command = [sys.executable, "-m", "mypy", "--strict", program]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout


def test_the_overloads_have_every_keyword_of_a_parser():
    parameters = inspect.signature(lrgen.Parser.__init__).parameters.values()
    keywords = {p.name for p in parameters if p.kind == p.KEYWORD_ONLY}
    assert {"actions", *ParserKeywords.__annotations__} == keywords
