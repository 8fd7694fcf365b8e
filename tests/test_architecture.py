"""The rules of the package's structure that import-linter does not check."""

import ast
from collections import Counter, defaultdict

import pytest
from support.paths import ROOT

PACKAGE = ROOT / "lrgen"
MAY_READ_SYNTAX = ("readers/", "lr/store/")  # a saved table holds the format's name
NOT_GRAMMARS = ("gramme", "load_options")
"""Their `syntax` is GrammE's SYNTAX lexicon, and the value of `--syntax`."""


@pytest.fixture(scope="module")
def modules():
    return {
        path.relative_to(PACKAGE).as_posix(): ast.parse(path.read_bytes())
        for path in sorted(PACKAGE.rglob("*.py"))
    }


def uses_of_syntax(tree):
    """The lines that do anything with a grammar's `syntax` but pass it to a function."""
    passed_on = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            passed_on.update(node.args)
        elif isinstance(node, ast.keyword):
            passed_on.add(node.value)
    return [
        node.lineno
        for node in ast.walk(tree)
        if isinstance(node, ast.Attribute) and node.attr == "syntax"
        if isinstance(node.ctx, ast.Load) and node not in passed_on
        if ast.unparse(node.value).rpartition(".")[2] not in NOT_GRAMMARS
    ]


@pytest.mark.parametrize(
    "code",
    [
        'grammar.syntax == "yacc"',
        'self.table.grammar.syntax not in ("nltk", "pcfg")',
        "FORMS[g.syntax]",
        "FORMS.get(g.syntax)",
        'g.syntax.endswith("cfg")',
        "name = g.syntax",
        'match g.syntax:\n case "lark": pass',
    ],
)
def test_each_way_to_branch_on_the_format_is_noticed(code):
    assert uses_of_syntax(ast.parse(code)) == [1]


def test_only_the_readers_branch_on_a_grammars_format(modules):
    found = [
        f"{name}:{line}"
        for name, tree in modules.items()
        if not name.startswith(MAY_READ_SYNTAX)
        for line in uses_of_syntax(tree)
    ]
    assert found == []


def test_the_package_has_at_most_five_loose_modules():
    assert len(list(PACKAGE.glob("*.py"))) <= 5


def test_no_folder_has_more_than_21_files():
    files = (path for path in PACKAGE.rglob("*") if path.is_file() and path.suffix != ".pyc")
    sizes = Counter(path.parent for path in files)
    assert {folder: size for folder, size in sizes.items() if size > 21} == {}


def test_no_two_classes_share_a_name(modules):
    holders = defaultdict(list)
    for name, tree in modules.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.ClassDef):
                holders[node.name.lstrip("_")].append(name)
    assert {name: files for name, files in holders.items() if len(files) > 1} == {}
