"""The reports from Python: their arguments, data and formats."""

import copy
import json
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

import lrgen
from lrgen.cli import main

DANGLING = "%token IF ELSE X\n%%\ns : IF s | IF s ELSE s | X ;\n"
SENTENCE = "I saw a man in the park"
NESTED = "IF IF X ELSE X"


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("if.y").write_text(DANGLING)
    Path("outer.y").write_text("%left IF ELSE\n" + DANGLING.replace("IF s |", "IF s %prec IF |"))
    Path("in.txt").write_text(f"X\n\n{NESTED}\nELSE\n")


INPUTS = {"inputs": [Path("in.txt")], "lines": True}
TWINS = {
    "conflicts if.y --settled": lambda: lrgen.explain_conflicts("if.y", settled=True),
    "conflicts if.y in.txt --lines": lambda: lrgen.explain_conflicts("if.y", **INPUTS),
    "conflicts pp-attachment --all --method lr1 --limit 3": lambda: lrgen.explain_conflicts(
        "pp-attachment", all=True, method="lr1", limit=3
    ),
    "diff outer.y if.y in.txt --lines": lambda: lrgen.diff_conflicts("outer.y", "if.y", **INPUTS),
    "trace if.y in.txt": lambda: parser_of("if.y").trace(Path("in.txt")),
}
SUFFIXES = {"conflicts": "txt json md html sarif", "diff": "txt json md html"}
SUFFIXES["trace"] = "txt json dot html"


def parser_of(name, *arguments, **options):
    return lrgen.Parser(lrgen.load_grammar(name), *arguments, **options)


@pytest.mark.parametrize("command", TWINS)
def test_a_saved_report_is_the_commands_file_even_after_pickling(command):
    report = TWINS[command]()
    copies = [report, pickle.loads(pickle.dumps(report)), copy.deepcopy(report)]
    for suffix in SUFFIXES[command.split()[0]].split():
        CliRunner().invoke(main, [*command.split(), "-o", f"a.{suffix}"], catch_exceptions=False)
        for each in copies:
            each.save(Path(f"b.{suffix}"))
            assert Path(f"b.{suffix}").read_bytes() == Path(f"a.{suffix}").read_bytes()
    assert f"{report}\n" == Path("a.txt").read_text("utf-8")
    assert report.to_dict() == json.loads(Path("a.json").read_bytes())
    assert len(repr(report)) < 100


def test_a_grammar_is_given_in_any_form():
    grammar = lrgen.load_grammar("if.y")
    lrgen.build_table(grammar, "lr1").save("if.json")
    forms = ["if.y", Path("if.y"), grammar, lrgen.build_table(grammar), "if.json"]
    reports = list(map(lrgen.explain_conflicts, forms))
    assert [report.table.method for report in reports] == ["lalr"] * 4 + ["lr1"]
    assert {group.cause for report in reports for group in report.groups} == {"ambiguity"}
    assert lrgen.explain_conflicts("if.json", method="slr").table.method == "slr"
    assert repr(reports[0]) == "<ConflictExplanation of if.y: 1 conflict, 1 group>"


def test_the_dragon_books_assignment_grammar_is_lalr_but_not_slr():
    text = "%token ID\n%%\nS : L '=' R | R ; L : '*' R | ID ; R : L ;"
    grammar = lrgen.Grammar.from_string(text, "yacc")
    methods = lrgen.compare_methods(grammar).methods
    figures = {name: (m.summary.states, m.summary.shift_reduce) for name, m in methods.items()}
    assert (figures["slr"], figures["lalr"], figures["lr1"]) == ((10, 1), (10, 0), (14, 0))
    assert list(lrgen.compare_methods(grammar, limits=lrgen.Limits(states=12)).refused) == ["lr1"]


def test_strategies_are_compared_on_texts_and_on_lists_of_words():
    inputs = iter([SENTENCE, iter(SENTENCE.split()), "saw"])
    report = lrgen.compare_methods("pp-attachment", inputs=inputs, resolver="high")
    report = pickle.loads(pickle.dumps(report))
    assert {name: (t.accepted, t.work.trees) for name, t in report.strategies.items()} == {
        "lr": (2, 2),
        "glr": (2, 4),
        "shift-first": (2, 2),
        "chart": (2, 4),
    }
    report.save("rows.csv")
    assert f"<input 2>,1,{SENTENCE},7," in Path("rows.csv").read_text()


def test_a_comparison_takes_the_blanks_in_a_lark_tree():
    grammar = lrgen.Grammar.from_string('start: A [B]\nA: "a"\nB: "b"\n', "lark")
    assert lrgen.compare_methods(grammar, inputs=["a"]).strategies["lr"].accepted == 1


def test_a_diff_counts_conflicts():
    there, back = lrgen.diff_conflicts("outer.y", "if.y"), lrgen.diff_conflicts("if.y", "outer.y")
    assert (there.added, there.removed, there.unchanged, len(there.groups)) == (1, 0, 0, 1)
    assert (back.added, back.removed, back.groups, back.inputs) == (0, 1, (), None)


def test_a_deep_derivation_pickles():
    chain = "".join(f"a{n} : a{n + 1} ;\n" for n in range(600))
    text = f"%%\ns : a0 | b ;\n{chain}a600 : 'x' ; b : 'x' ;"
    report = lrgen.explain_conflicts(lrgen.Grammar.from_string(text, "yacc"))
    assert '"parent": 500' in report.render("json")
    assert pickle.loads(pickle.dumps(report)).to_dict() == report.to_dict()


BAD_CALLS = {
    "grammar is a Grammar, .* not int": lambda: lrgen.explain_conflicts(3),
    "new is a Grammar, .* not Parser": lambda: lrgen.diff_conflicts("calc", parser_of("calc")),
    "from_string": lambda: lrgen.compare_methods(DANGLING),
    "did you mean 'lalr'": lambda: lrgen.explain_conflicts("calc", method="lalr1"),
    "budget is a whole number": lambda: lrgen.explain_conflicts("calc", budget=0),
    "limit is a whole number": lambda: lrgen.diff_conflicts("calc", "calc", limit="5"),
    "not a backend": lambda: lrgen.explain_conflicts("calc", backend="rust"),
    "limits is an lrgen.Limits": lambda: lrgen.compare_methods("calc", limits=5),
    "not one str": lambda: lrgen.explain_conflicts("calc", inputs="1 + 2"),
    "not one .*Path": lambda: lrgen.explain_conflicts("calc", inputs=Path("in.txt")),
    "list of inputs, not int": lambda: lrgen.compare_methods("calc", inputs=1),
    "input 2 must be .* not int": lambda: lrgen.explain_conflicts("calc", inputs=["1", 2]),
    "a text or a file, not list": lambda: lrgen.compare_methods("calc", inputs=[["1"]], lines=True),
    "lines needs inputs": lambda: lrgen.explain_conflicts("calc", lines=True),
    "resolver needs inputs": lambda: lrgen.compare_methods("calc", resolver="high"),
    "lr or auto": lambda: lrgen.diff_conflicts("calc", "calc", inputs=["1"], strategy="chart"),
    "ranking by inputs would ignore": lambda: lrgen.explain_conflicts("english", inputs=["a"]),
    "CSV needs inputs": lambda: lrgen.compare_methods("calc").save("a.csv"),
    "use the suffix .txt, .tex, .md, .json": lambda: lrgen.diff_conflicts("calc", "calc").save("a.sarif"),
    "expected a path": lambda: lrgen.explain_conflicts("calc").save(None),
    "'md' is not a format": lambda: lrgen.explain_conflicts("calc").render("md"),
}


@pytest.mark.parametrize("message", BAD_CALLS)
def test_a_bad_argument_is_named(message):
    with pytest.raises(lrgen.UsageError, match=message):
        BAD_CALLS[message]()
    assert not list(Path().glob("a.*"))


def test_a_missing_folder_is_a_file_error():
    with pytest.raises(lrgen.FileError, match="cannot write"):
        lrgen.explain_conflicts("calc").save("nowhere/a.json")


def test_reports_are_loaded_on_use_and_need_no_other_package_for_their_data():
    script = """
import sys
before = set(sys.modules)
import lrgen
assert "explain_conflicts" in dir(lrgen)
assert not [m for m in sys.modules if m.startswith(("lrgen.compare", "lrgen.conflicts"))]
assert lrgen.explain_conflicts("pp-attachment", inputs=["I saw a man"]).groups
assert not [m for m in sys.modules if m.startswith("lrgen.render")]
assert {m.split(".")[0] for m in set(sys.modules) - before} - sys.stdlib_module_names == {"lrgen"}
"""
    subprocess.run([sys.executable, "-c", script], check=True)
