"""`conflicts --fix`, patches, SARIF's edits and the pre-commit hook."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest
from support.paths import ROOT

BEFORE = """/* Café */
%token IF ELSE X
%expect 1  // the dangling else
%%
s : IF s\t\t{ $$ = when($2); }   /* short */
  | IF s ELSE s
  | X ;
%%
int main(void) { return 0; }"""
AFTER = (
    BEFORE.replace("%expect 1", "%expect 0")
    .replace("else\n", "else\n%precedence NO_ELSE\n%precedence ELSE\n")
    .replace("IF s\t", "IF s %prec NO_ELSE\t")
)
WAYS = {
    "plain": str.encode,
    "crlf": lambda text: text.replace("\n", "\r\n").encode(),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "bom": lambda text: text.encode("utf-8-sig"),
    "latin-1": lambda text: text.encode("latin-1"),
    "ctrl-z": lambda text: text.encode() + b"\x1a",
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
}
SUMS = "%%\ne : e '+' e | e '*' e | 'n' ;\n"


@pytest.mark.parametrize("way", WAYS)
def test_fix_changes_no_other_byte(lrgen, way):
    (path := Path("g.y")).write_bytes(WAYS[way](BEFORE))
    path.chmod(0o640)
    result = lrgen("conflicts", "g.y", "--fix", "--check")
    assert (result.exit_code, path.read_bytes()) == (0, WAYS[way](AFTER))
    assert "removed 1 conflict" in result.stderr and "no conflicts" in result.stdout
    assert (path.stat().st_mode & 0o777, os.listdir()) == (0o640, ["g.y"])
    assert "no conflicts to fix" in lrgen("conflicts", "g.y", "--fix").stderr
    assert path.read_bytes() == WAYS[way](AFTER)


@pytest.mark.parametrize("way", [way for way in WAYS if way != "utf-16"])
def test_git_applies_the_patch(lrgen, way):
    (path := Path("my grammar.y")).write_bytes(WAYS[way](BEFORE))
    patch = lrgen("conflicts", path.name, "--format", "patch").stdout_bytes
    assert path.read_bytes() == WAYS[way](BEFORE)
    subprocess.run(["git", "apply", "--whitespace=nowarn"], input=patch, check=True)
    assert path.read_bytes() == WAYS[way](AFTER)
    path.write_bytes(WAYS[way](BEFORE))
    assert lrgen("conflicts", path.name, "-o", "fix.patch").exit_code == 0
    assert Path("fix.patch").read_bytes() == patch


def test_an_lrg_file_is_fixed(lrgen):
    text = '# Statements.\n%skip / +/\n\ns : "if" s ("else" s)? -> branch  # both\n  | "x" ;\n'
    Path("g.lrg").write_text(text)
    assert lrgen("conflicts", "g.lrg", "--fix", "--check").exit_code == 0
    lines = '%precedence NO_ELSE\n%precedence "else"\n'
    fixed = text.replace("+/\n", f"+/\n{lines}").replace("branch", "branch %prec NO_ELSE")
    assert Path("g.lrg").read_text() == fixed


def test_a_fix_that_is_not_safe_is_applied_only_by_its_id(lrgen):
    Path("g.y").write_text(SUMS)
    assert lrgen("conflicts", "g.y", "--fix", "--check").exit_code == 1
    assert lrgen("conflicts", "g.y", "--format", "patch").stdout == ""
    assert Path("g.y").read_text() == SUMS
    assert "not safe" in lrgen("conflicts", "g.y", "--fix", "--only", "1a").stderr
    assert Path("g.y").read_text() == f"%left '+'\n%left '*'\n{SUMS}"


def test_expect_never_goes_up(lrgen):
    Path("g.y").write_text(
        "%expect 0\n%%\ne : e '+' e | '(' s ')' ;\ns : 'i' s | 'i' s 'e' s | 'x' ;"
    )
    assert lrgen("conflicts", "g.y", "--fix", "--check").exit_code == 1
    assert "%expect 0\n%precedence" in Path("g.y").read_text()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("g.y --fix --only 7", "the fixes are 1a"),
        ("g.y --only 1a", "--fix"),
        ("g.lark --fix", "files have fixes to apply"),
        ("t.json --fix", "own file"),
        ("pp-attachment --fix --only 1a", "bundled"),
    ],
)
def test_what_cannot_be_fixed_is_refused(lrgen, arguments, words):
    Path("g.y").write_text(SUMS)
    Path("g.lark").write_text('start : start "+" start | "n"')
    lrgen("table", "g.y", "-o", "t.json")
    result = lrgen("conflicts", *arguments.split())
    assert (result.exit_code, Path("g.y").read_text()) == (2, SUMS)
    assert words in result.stderr


def test_a_rule_of_an_imported_file_is_left_to_be_fixed_by_hand(lrgen):
    Path("a.lrg").write_text(inner := 's : "if" s | "if" s "else" s | "x" ;')
    Path("g.lrg").write_text(outer := '%import "a.lrg"\ntop : s ;')
    assert "imported" in " ".join(lrgen("conflicts", "g.lrg", "--fix").stdout.split())
    assert (Path("a.lrg").read_text(), Path("g.lrg").read_text()) == (inner, outer)


def sarif_result(lrgen, text):
    Path("g.y").write_text(text, "utf-8")
    (result,) = json.loads(lrgen("conflicts", "g.y", "--format", "sarif").stdout)["runs"][0][
        "results"
    ]
    return result


def test_sarif_carries_the_same_edits(lrgen):
    (change,) = sarif_result(lrgen, BEFORE)["fixes"][0]["artifactChanges"]
    text, starts = BEFORE, [0, 0, *(found.end() for found in re.finditer("\n", BEFORE))]
    for replacement in reversed(change["replacements"]):
        region = replacement["deletedRegion"]
        start, end = (
            starts[region[f"{e}Line"]] + region[f"{e}Column"] - 1 for e in ("start", "end")
        )
        text = text[:start] + replacement["insertedContent"]["text"] + text[end:]
    assert text == AFTER


def test_sarif_knows_a_conflict_again_and_heeds_expect(lrgen):
    expected = sarif_result(lrgen, BEFORE)
    moved = sarif_result(lrgen, "%token X ELSE IF\n%%\n\ns : X | IF s ELSE s | IF s ;")
    assert (expected["level"], moved["level"]) == ("note", "warning")
    assert expected["partialFingerprints"] == moved["partialFingerprints"]
    assert expected["partialFingerprints"] != sarif_result(lrgen, SUMS)["partialFingerprints"]


def test_a_sarif_message_links_its_places_and_has_no_stray_backslash(lrgen):
    result = sarif_result(lrgen, "%%\ne : '-' e\n | e '[' e ']'\n | 'n' ;")
    text = result["message"]["text"]
    assert "'['" in text and "\\" not in text
    assert (
        re.findall(r"\]\((\d+)\)", text) == [str(r["id"]) for r in result["relatedLocations"]] != []
    )


def test_the_hook_checks_every_file_that_it_is_given(lrgen):
    entry = re.search("entry: lrgen (.*)", (ROOT / ".pre-commit-hooks.yaml").read_text())[1].split()
    Path("a.y").write_text(BEFORE, "utf-8")
    Path("b.y").write_text(BEFORE.replace("%expect 1", ""), "utf-8")
    assert lrgen(*entry, "a.y", "a.y").exit_code == 0
    assert lrgen(*entry, "a.y", "b.y").exit_code == lrgen(*entry, "b.y", "a.y").exit_code == 1
    assert lrgen(*entry, "--fix", "a.y", "b.y").exit_code == 0


def test_a_reduction_that_only_follow_allows_is_called_never_right(lrgen):
    Path("g.bnf").write_text("S -> L = R | R\nL -> * R | id\nR -> L\n", "utf-8")
    report = lrgen("conflicts", "g.bnf", "--method", "slr").stdout
    assert "Never right here: reduce by R → L" in report
