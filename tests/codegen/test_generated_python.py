"""Generated modules run where lrgen is not installed, and answer as the library does."""

import ast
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
        said = str(result.error).partition("; a Yacc grammar alone")[0]  # lrgen's own option
        return [said, list(result.error.expected)]
    tree = result.forest.best()
    places = [[node.start, node.end] for node in tree.walk()]
    return [tree.sexpr(), places, str(result.forest.count())]
"""

NESTED = r"""%skip / +/
%token BODY
s : (WORD | "<" BODY)* ;
WORD = /[a-z]+/ ;
%mode main { "(*" -> skip, push(comment) ; }
%mode comment { "(*" -> skip, push(comment) ; "*)" -> skip, pop ; /./ -> skip ; }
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
    calc = Recipe(lrgen.build_table(lrgen.load_grammar("calc")))
    (folder / "full.py").write_text(python_parser(calc, full=True), "utf-8")
    nested = Recipe(lrgen.build_table(lrgen.Grammar.from_string(NESTED)))
    (folder / "nested.py").write_text(python_parser(nested), "utf-8")
    return folder


def test_many_parsers_in_one_process_give_the_trees_and_errors_of_the_library(cases, tmp_path):
    for number, case in enumerate(cases):
        source = python_parser(case.recipe)
        assert "/far/away" not in source
        (tmp_path / f"p{number}.py").write_text(source, "utf-8")
    code = """
import ast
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


def test_a_module_is_small_plain_code(folder):
    code = (folder / "calc.py").read_bytes()
    assert len(code) < 200_000
    nodes = list(ast.walk(ast.parse(code)))
    names = {node.id for node in nodes if isinstance(node, ast.Name)}
    imported = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    imported |= {a.name for node in nodes if isinstance(node, ast.Import) for a in node.names}
    assert not names & {"exec", "eval", "compile", "__import__"}
    imported.remove("typing_extensions")  # only for the type checker
    assert {name.partition(".")[0] for name in imported} <= sys.stdlib_module_names - {"importlib"}


def test_modules_pass_mypy(folder):
    pytest.importorskip("mypy")
    command = [sys.executable, "-m", "mypy", "--strict", "calc.py", "pp.py", "nested.py"]
    done = subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout


def test_a_module_without_conflicts_offers_what_a_parser_does(folder):
    code = """
import io, calc
parser, tree = calc.Parser(), calc.parse("1+2")
push = parser.push()
for token in parser.tokenize("1+2"):
    push.feed(token)
others = [calc.Parser(name).parse("1+2") for name in ("lr", "glr", "shift-first")]
others += [calc.Parser(resolver="high").parse("1+2"), push.finish(), calc.forest("1+2")[0]]
others += [calc.parse(io.StringIO("1+2")), calc.parse(b"1+2"), parser.parse_prefix("1+2)")[0]]
others += [result.forest.best() for result in parser.parse_many(["1+2"], jobs=2)]
print(set(others) == {tree}, parser.table.summary.states == len(parser.table.states))
print(len(calc.Parser(keep_skipped=True).parse("1 + 2").children))
"""
    assert evaluate(folder, code) == "True True\n5\n"


def test_what_is_left_out_is_refused_and_full_has_it(folder):
    code = """
import calc, full
for module in calc, full:
    try:
        print(module.Parser(every_tokenisation=True).forest("1+2").count())
    except module.UsageError as error:
        print("--full" in str(error))
"""
    assert evaluate(folder, code) == "True\n1\n"


def test_a_grammar_with_no_use_for_hooks_takes_them_only_with_full(folder):
    code = """
import calc, full
def answer(text, at, expected, state):
    return ("NUMBER", at + 1, state) if text.startswith("?", at) else None
for module in calc, full:
    try:
        print(module.Parser(hooks=module.Hooks(match=answer)).parse("?"))
    except module.UsageError as error:
        print("--full" in str(error))
"""
    assert evaluate(folder, code) == "True\n(expr (NUMBER ?))\n"


def test_a_module_has_modes_and_takes_hooks(folder):
    code = """
import nested
def body(text, at, expected, state):
    return ("BODY", at + 3, state) if "BODY" in expected else None
parser = nested.Parser(hooks=nested.Hooks(match=body))
print([token.text for token in parser.parse("a (* b (* c *) *) <1 2 d").tokens()])
"""
    assert evaluate(folder, code) == "['a', '<', '1 2', 'd']\n"


def test_a_full_module_has_keywords_and_common_actions(folder):
    code = """
import full
actions = full.named({"expr": full.values.list, "NUMBER": full.values.int})
print(full.parse("1 + 2", actions=actions)[::2])
"""
    assert evaluate(folder, code) == "[[1], [2]]\n"
