"""`lrgen generate`: its files and its refusals."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from support.paths import ROOT

from lrgen.cli import main


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def generate(*arguments):
    arguments = ["generate", "--backend", "python", *arguments]
    return CliRunner().invoke(main, arguments, catch_exceptions=False)


@pytest.mark.parametrize(("language", "name"), [("python", "p.py"), ("cpp", "p.cpp")])
def test_output_is_the_same_in_every_process_and_names_no_path(language, name):
    grammar = str(ROOT / "grammars" / "json.lrg")
    assert generate(grammar, "-o", name).exit_code == 0
    command = [sys.executable, ROOT / "cli.py", "generate", grammar, "--language", language]
    again = subprocess.run(command, capture_output=True, env={**os.environ, "PYTHONHASHSEED": "1"})
    assert again.stdout == Path(name).read_bytes()
    assert os.fsencode(ROOT / "grammars") not in again.stdout


def test_cpp_comes_with_a_header_in_the_namespace_of_the_grammar():
    assert generate("pp-attachment", "-o", "p.cc").exit_code == 0
    assert sorted(os.listdir()) == ["p.cc", "p.hpp"]
    assert "namespace pp_attachment_parser {" in Path("p.hpp").read_text()


@pytest.mark.parametrize("old", [None, "old"])
def test_the_header_stays_as_it_was_if_the_source_cannot_be_written(old):
    os.symlink("absent/p.cpp", "p.cpp")
    if old:
        Path("p.hpp").write_text(old)
    assert generate("calc", "-o", "p.cpp").exit_code == 2
    assert (Path("p.hpp").read_text() if os.path.exists("p.hpp") else None) == old


def test_irregular_patterns_are_refused_for_cpp_by_name_and_line():
    Path("g.lrg").write_text("s : WORD ;\n%skip /( )\\1/\nWORD = /(a+)b\\1/ ;\n")
    result = generate("g.lrg", "-o", "p.cpp")
    assert (result.exit_code, os.listdir()) == (2, ["g.lrg"])
    assert all(part in result.stderr for part in ("of WORD", "g.lrg:3:", "skipped", "g.lrg:2:"))
    assert generate("g.lrg", "-o", "p.py").exit_code == 0


@pytest.mark.parametrize(
    "arguments",
    [
        "-o p.java",
        "-o p",
        "-o p.py --language cpp",
        "-o p.py --namespace n",
        "-o p.py --strategy glr --resolver high",
        "-o absent/p.cpp",
        *(f"-o p.cpp --namespace {name}" for name in ("class", "a::", "1a", "a;b", "std")),
    ],
)
def test_a_bad_call_writes_nothing(arguments):
    result = generate("calc", *arguments.split())
    assert (result.exit_code, os.listdir()) == (2, [])
    assert result.stderr.startswith("error[")


def test_ast_writes_typed_nodes_and_notes_the_names_that_it_changes():
    Path("g.lrg").write_text('node : start=X ;  X = "x" ;', "utf-8")
    done = generate("g.lrg", "--ast", "-o", "g.py")
    assert "the child 'start' of Node is the field start_" in done.stderr
    assert "lrgen's Node is Node_" in done.stderr
    assert "\nfrom lrgen import " in Path("g.py").read_text("utf-8")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["calc", "-o", "p.cpp"], "writes Python"), (["english"], "lose this grammar's features")],
)
def test_ast_refuses_cpp_and_features(arguments, message):
    done = generate("--ast", *arguments)
    assert done.exit_code == 2 and message in done.stderr and not os.listdir()
