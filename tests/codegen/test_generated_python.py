"""Generated modules run where lrgen is not installed, and answer as the library does."""

import json
import subprocess
import sys

import pytest

import lrgen
from lrgen.codegen.python.module import python_parser
from lrgen.codegen.recipe import Recipe

ANSWER = """
def answer(parser, text):
    result = parser.run(text)
    if result.forest is None:
        return [str(result.error), list(result.error.expected)]
    tree = result.forest.best()
    places = [[node.start, node.end] for node in tree.walk()]
    return [tree.sexpr(), places, str(result.forest.count())]
"""


def alone(folder, *arguments, stdin=""):
    command = [sys.executable, "-I", "-S", "-W", "error", *arguments]
    return subprocess.run(command, cwd=folder, input=stdin, capture_output=True, encoding="utf-8")


def evaluate(folder, code, stdin=""):
    done = alone(folder, "-c", f"import sys; sys.path.append('.')\n{code}", stdin=stdin)
    assert done.stderr == ""
    return done.stdout


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("generated")
    for name, module in ("calc", "calc"), ("pp-attachment", "pp"):
        recipe = Recipe(lrgen.build_table(lrgen.load_grammar(name), backend="python"))
        (folder / f"{module}.py").write_text(python_parser(recipe), "utf-8")
    return folder


def test_many_parsers_in_one_process_give_the_trees_and_errors_of_the_library(cases, tmp_path):
    for number, case in enumerate(cases):
        source = python_parser(case.recipe)
        assert "/far/away" not in source
        (tmp_path / f"p{number}.py").write_text(source, "utf-8")
    code = """
import json
parsers = [(__import__(f"p{n}").Parser(), texts) for n, texts in enumerate(json.load(sys.stdin))]
print(json.dumps([[answer(parser, text) for text in texts] for parser, texts in parsers]))
assert not any(name.startswith("lrgen") for name in sys.modules)
"""
    answers = json.loads(evaluate(tmp_path, ANSWER + code, json.dumps([c.texts for c in cases])))
    exec(ANSWER, names := {})
    for case, given in zip(cases, answers, strict=True):
        parser = case.recipe.parser()
        assert given == [names["answer"](parser, text) for text in case.texts]


def test_a_tree_pickled_by_one_process_is_read_by_another(folder):
    evaluate(
        folder,
        "import calc, pickle\nwith open('t', 'wb') as f: pickle.dump(calc.parse('1 + 2'), f)",
    )
    code = """
import pathlib, pickle
tree = pickle.loads(pathlib.Path("t").read_bytes())
import calc, pp
print(tree == calc.parse("1+2"), isinstance(tree, calc.Tree), isinstance(tree, pp.Tree))
"""
    assert evaluate(folder, code) == "True True False\n"


def test_a_module_leaves_an_installed_lrgen_alone(folder, monkeypatch):
    before = {name: m for name, m in sys.modules.items() if name.startswith("lrgen")}
    monkeypatch.syspath_prepend(folder)
    calc = __import__("calc")
    assert calc.Tree is not lrgen.Tree
    assert calc.parse("1").sexpr() == "(expr (NUMBER 1))"
    with pytest.raises(calc.ParseError):
        calc.parse("1 +")
    with pytest.raises(calc.UsageError, match="generated parser"):
        calc.Parser(method="lr1")
    assert before == {name: m for name, m in sys.modules.items() if name.startswith("lrgen")}


def test_the_options_of_parser_work(folder):
    code = """
import calc, pp
text = "I saw a man in the park"
trees = {pp.Parser(resolver=r).parse(text) for r in ("low", pp.resolvers.high)}
print(len(trees), trees == set(pp.forest(text)))
print(calc.Parser(actions={"expr": lambda *parts: len(parts)}).parse("1 + 2"))
print(len(calc.Parser(recover=True).run("1 + + 2").errors))
"""
    assert evaluate(folder, code) == "2 True\n3\n1\n"


def test_the_script_prints_trees_and_exits_as_lrgen_does(folder):
    done = alone(folder, "calc.py", "--lines", stdin="1\n\n2 +\n3\n")
    assert (done.returncode, done.stdout) == (1, "(expr (NUMBER 1))\n(expr (NUMBER 3))\n")
    assert "<stdin>:3:4" in done.stderr
    assert alone(folder, "calc.py", stdin="1").returncode == 0
    done = alone(folder, "calc.py", "absent.txt")
    assert done.returncode == 2
    assert done.stderr.startswith("error[cannot-read]")
