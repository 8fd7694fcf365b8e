"""`--lexer` with each command."""

import json
import runpy
from pathlib import Path

import jsonschema
import pytest
from click.testing import CliRunner
from support.paths import ROOT

import lrgen
from lrgen.cli import main
from lrgen.play.requests import PlayQuery
from lrgen.play.settings import PlaySettings
from lrgen.play.stages import Stages

GRAMMAR = """%token NUMBER "number"
%%
sum : sum '+' sum | NUMBER ;
"""
LEXER = """%x comment
%%
[0-9]+/[^x]?  return NUMBER;
"#"           BEGIN comment;
<comment>\\n   BEGIN 0;
<comment>.
" "
.             return yytext[0];
"""
TEXT = ("--text", "12+3 + 4 # four")


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("sum.y").write_text(GRAMMAR)
    Path("scan.l").write_text(LEXER)


def run(*arguments, typed=None):
    return CliRunner().invoke(main, arguments, typed, catch_exceptions=False)


def with_lexer(command, *arguments, typed=None):
    result = run(command, "sum.y", "--lexer", "scan.l", *arguments, typed=typed)
    assert result.exit_code == 0, result.output
    return result.output


@pytest.mark.parametrize("command", ["parse", "tokens", "trace", "compare", "conflicts"])
def test_commands_read_source_text(command):
    assert "unknown" not in with_lexer(command, *TEXT)


def test_a_fix_is_made_and_the_text_still_parses():
    with_lexer("conflicts", *TEXT, "--fix", "--only", "1a")
    assert "%left" in Path("sum.y").read_text()
    assert with_lexer("parse", *TEXT, "--count").split() == ["1"]


def test_the_shell_reads_source_text():
    assert "2 trees" in with_lexer("shell", typed="12+3+4\n")


def test_a_saved_table_carries_the_lexer():
    with_lexer("table", "-o", "sum.json")
    schema = json.loads((ROOT / "tables" / "table.schema.json").read_text())
    jsonschema.validate(json.loads(Path("sum.json").read_text()), schema)
    assert run("parse", "sum.json", "--count", *TEXT).stdout.split() == ["2"]
    assert "saved table" in run("parse", "sum.json", "--lexer", "scan.l", *TEXT).output


def test_a_cached_table_follows_the_lexer(tmp_path):
    for pattern, accepted in ("a", True), ("b", False):
        Path("scan.l").write_text(f"%%\n{pattern} return NUMBER;")
        parser = lrgen.Parser(lrgen.load_grammar("sum.y", lexer="scan.l"), cache=tmp_path / "cache")
        assert (parser.run("a").error is None) == accepted


def test_the_playground_follows_the_lexer_and_its_overrides():
    stages = Stages(PlaySettings(grammar_path="sum.y", lexer="scan.l"))
    stages.take(query := PlayQuery(grammar=GRAMMAR, input="1+x"))
    assert stages.result().error
    Path("scan.overrides").write_text("x return NUMBER;")
    stages.take(query)
    assert not stages.result().error


def test_a_generated_parser_has_a_lexer_without_conditions():
    Path("scan.l").write_text('%%\n[0-9]+/"!" return NUMBER;\n"!"\n. throw 1;')
    with_lexer("generate", "--strategy", "lr", "-o", "made.py")
    assert runpy.run_path("made.py")["parse"]("12!").sexpr() == "(sum (NUMBER 12))"


def test_a_token_that_no_rule_uses_is_no_warning():
    Path("sum.y").write_text("%token SPARE\n" + GRAMMAR)
    assert "no warnings" in with_lexer("check")


def test_hints_point_to_the_lexer():
    assert "add --lexer scan.l" in run("parse", "sum.y", *TEXT).output
    assert "is a Flex lexer, not a grammar" in run("check", "scan.l").output
    assert "with a Yacc grammar" in run("check", "calc", "--lexer", "scan.l").output
