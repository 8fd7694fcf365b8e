"""A generated Python parser streams with `--full`."""

import subprocess
import sys

import lrgen
from lrgen.codegen.python.module import python_parser
from lrgen.codegen.recipe import Recipe

PROGRAM = """
import full
*_, last = full.Parser().stream("[" + "1,\\n" * 999 + " " * 70000 + "2]")
print((last.text, last.line))
print(len(list(full.Parser(recover=True).stream("[1 2, 3]"))))
seen = []
full.Parser().push({"NUMBER": seen.append}, eager=True).feed("NUMBER", "7")
print(seen)
"""


def test_a_full_module_streams_and_pushes_eagerly(tmp_path):
    recipe = Recipe(lrgen.build_table(lrgen.load_grammar("json")))
    (tmp_path / "full.py").write_text(python_parser(recipe, full=True), "utf-8")
    command = [sys.executable, "-S", "-c", PROGRAM]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.stdout == "('2', 1000)\n3\n['7']\n", done.stderr
