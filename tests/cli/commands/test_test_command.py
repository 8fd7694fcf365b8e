"""`lrgen test`. A sentence with n prepositional phrases has Catalan(n + 1) trees."""

import json
from pathlib import Path

import pytest

ONE, TWO, FIVE = ("I saw a man" + " in the park" * n for n in range(3))
MAN, PARK = "(NP (det a) (n man))", "(PP (prep in) (NP (det the) (n park)))"
HIGH = f"(S (S (NP (n I)) (VP (v saw) {MAN})) {PARK})"
LOW = f"(S (NP (n I)) (VP (v saw) (NP {MAN} {PARK})))"


@pytest.fixture
def check(lrgen):
    def run(text, *options, grammar="pp-attachment"):
        Path("s.txt").write_bytes(text if isinstance(text, bytes) else text.encode())
        return lrgen("test", grammar, "s.txt", *options)

    return run


@pytest.mark.parametrize(("name", "total"), [("atis", 98), ("commandtalk", 162)])
def test_the_published_counts_hold(lrgen, corpus, engine, name, total):
    run = lrgen("test", corpus / f"nltk/{name}.cfg", corpus / f"nltk/{name}_sentences.txt")
    assert (run.exit_code, run.stdout) == (0, f"{total} sentences: {total} passed\n")


def test_counts_pass_with_any_spacing_and_an_unknown_word_has_no_tree(check):
    run = check(f"# note\n1:{ONE}\n\n  02 : {TWO}  \n5:\t{FIVE}\n0: I saw a gnu\n0:")
    assert (run.exit_code, run.stdout) == (0, "5 sentences: 5 passed\n")


def test_a_failure_has_its_place_both_counts_and_the_error(check):
    run = check(f"1: {ONE}\n3: {TWO}\n1: I saw a gnu\n")
    assert run.exit_code == 1
    assert f"s.txt:2: {TWO}\n  expected 3 trees, found 2\n" in run.stdout
    assert "s.txt:3: I saw a gnu\n  expected 1 tree, found 0\n  error[" in run.stdout
    assert run.stdout.endswith("3 sentences: 1 passed, 2 failed\n")


def test_a_cycle_has_infinitely_many_trees(check, grammar_file):
    grammar = grammar_file('s : s | "a" ;')
    assert check("inf: a", grammar=grammar).exit_code == 0
    assert "too many trees to compare" in check("a\n  (s a)", grammar=grammar).stdout
    check("a\n  (s a)\n", "--update", grammar=grammar)
    assert Path("s.txt").read_text() == "inf: a\n"


def test_features_count(check):
    assert check("1: He loves Mary.\n0: He like Mary.", grammar="english").exit_code == 0


def test_trees_match_in_any_order_and_layout(check):
    folded = LOW.replace(" (VP", "\n    # a note\n    ( VP")
    assert check(f"{TWO}\n  {folded}\n  {HIGH}\n").exit_code == 0


def test_a_literal_bracket_needs_no_quotes(check):
    text = "(1)\n  (expr ( (expr (NUMBER 1)) ))\n1: (2)\n"
    assert check(text, grammar="calc").stdout == "2 sentences: 2 passed\n"


def test_json_lists_the_missing_and_the_unexpected_trees(check):
    run = check(f"{TWO}\n  {HIGH}\n  (S x)\n{ONE}\n", "--format", "json")
    found = json.loads(run.stdout)
    assert (run.exit_code, found["ok"]) == (1, False)
    assert found["summary"] == {"passed": 0, "failed": 1, "unchecked": 1, "error": 0, "updated": 0}
    first, bare = found["sentences"]
    assert (first["line"], first["missing"], first["unexpected"]) == (1, ["(S x)"], [LOW])
    assert (bare["status"], bare["expected"], bare["found"]) == ("unchecked", None, 1)


@pytest.mark.parametrize(
    ("text", "status"),
    [("", 2), ("# only\n\n", 2), (ONE, 1), (f"{ONE}\n1: {ONE}", 0), ("a\n (S\n x)", 2)],
)
def test_a_file_that_checks_nothing_is_no_success(check, text, status):
    assert check(text).exit_code == status


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("codec", "mark"),
    [("utf-8", ""), ("utf-8", "\ufeff"), ("latin-1", ""), ("utf-16-be", "\ufeff")],
)
def test_update_changes_nothing_but_the_expectations(check, newline, codec, mark):
    def file(first, second, third):
        lines = ["# Ljunglöf", f" 01  :  {ONE} ", "", f"{first} : {TWO}", second + FIVE, third]
        return (mark + newline.join(lines)).encode(codec)

    run = check(file(7, "", "?:I saw"), "--update")
    assert (run.exit_code, run.stdout.splitlines()[-1]) == (0, "4 sentences: 1 passed, 3 updated")
    assert Path("s.txt").read_bytes() == file(2, "5  :  ", "0:I saw")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (f"{TWO}\n\t(S\n\t x)\n# why\n\t{HIGH}", f"{TWO}\n# why\n\t{HIGH}\n\t{LOW}"),
        (f"{TWO}\n  {HIGH}\n  ()", f"{TWO}\n  {HIGH}\n  {LOW}"),
        (f"I saw\n  {HIGH}\n1: {ONE}\n", f"0: I saw\n1: {ONE}\n"),
    ],
)
def test_update_replaces_only_the_trees_that_differ(check, before, after):
    check(before, "--update")
    assert Path("s.txt").read_text() == after
    assert check(after).exit_code == 0


def test_update_writes_nothing_if_any_file_is_bad(lrgen):
    Path("a.txt").write_text(ONE)
    Path("empty.txt").touch()
    for bad in ("empty.txt", "absent.txt", "-", "."):
        assert lrgen("test", "pp-attachment", "a.txt", bad, "--update").exit_code == 2
    assert Path("a.txt").read_text() == ONE
