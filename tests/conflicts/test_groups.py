"""What is grouped with what, and what the groups and their symbols are called."""

import json

import pytest
from click.testing import CliRunner

import lrgen
from lrgen.cli import main
from lrgen.conflicts.explain import explain_conflicts
from lrgen.conflicts.groups import ClassifiedConflict
from lrgen.conflicts.names import display_name
from lrgen.render.reports.derivations import derivation_tree

MID_RULE = """%%
e : 'n'
  | e '[' { open(); } list ']'
  | e '[' e ']' ;
list : e | list ',' e ;
"""


def explain(text, syntax="yacc"):
    return explain_conflicts(lrgen.build_table(lrgen.Grammar.from_string(text, syntax)))


def tokens_of(report):
    return sorted(sorted(c.cell.terminal for c in group.conflicts) for group in report.groups)


def test_conflicts_that_share_only_a_left_side_are_apart():
    report = explain("%%\ns : x 'p' 'z' | x 'q' 'z' ; x : 'a' | 'a' 'p' | 'b' | 'b' 'q' ;")
    assert tokens_of(report) == [["'p'"], ["'q'"]]


def test_a_chain_of_conflicts_is_not_one_group():
    """Each rule has a token in common with the next, but the first has none with the last."""
    text = "%%\ns : x t 'z' ; t : 'p' | 'q' | 'r' ; x : 'a' | 'a' 'p' | 'b' | 'b' 'p' | 'b' 'q'"
    report = explain(f"{text} | 'c' | 'c' 'q' | 'c' 'r' | 'd' | 'd' 'r' ;")
    first, *_, last = report.conflicts
    assert not any({first, last} <= set(group.conflicts) for group in report.groups)
    assert len(report.groups) < 4


@pytest.mark.parametrize(
    "rules",
    [
        "e '+' e | '-' e | e '!' | e '?' e ':' e | e '[' e ']'",
        "e op e | '-' e | e '!' ; op : '+' | '*'",
        "e e | e '+' e | '+' e",
    ],
)
def test_all_the_operators_of_a_nonterminal_are_one_group(rules):
    report = explain(f"%%\ne : 'n' | {rules} ;")
    shapes = {c: ClassifiedConflict(report.table, c).shape for c in report.conflicts}
    (group,) = (g for g in report.groups if shapes[g.conflicts[0]] == "operators")
    assert set(group.conflicts) == {c for c in shapes if c.cell.conflict == "shift/reduce"}


@pytest.mark.parametrize(
    ("rules", "title"),
    [
        ("s : x 'p' 'z' ; x : 'a' | 'a' 'p'", "Reduce x, or shift 'p'?"),
        ("s : x 'p' 'z' ; x : %empty | 'p'", "Reduce an empty x, or shift 'p'?"),
        ("s : x | y ; x : 'a' ; y : 'a'", "Reduce x or y?"),
        ("s : 'a' x | 'a' 'b' x ; x : 'c' | 'b' 'c'", "Reduce x by which rule?"),
        ("s : 'i' s | 'i' s 'e' s | 'x'", "Which 'i' takes the dangling 'e'?"),
    ],
)
def test_a_title_is_the_question_that_the_parser_cannot_answer(rules, title):
    assert [group.title for group in explain(f"%%\n{rules} ;").groups] == [title]


def test_a_mid_rule_action_is_named_by_its_code_its_rule_and_its_line():
    report = explain(MID_RULE)
    (group,) = report.groups
    assert group.title == "Run the action { open(); } in e on line 3, or shift 'n'?"
    assert "$@" not in group.explanation
    tree = derivation_tree(group.conflicts[0].example.parses[1].derivation, report.table.grammar)
    assert [child.label for child in tree.children] == ["e", "'['", "{ open(); }", "list", "']'"]


def test_a_long_action_is_cut_and_a_saved_table_has_no_code(tmp_path):
    report = explain(MID_RULE.replace("open();", "open(first);\n then(second); and(third);"))
    assert display_name(report.table.grammar, "$@1") == "{ open(first); ... }"
    report.table.save(tmp_path / "table.json")
    (group,) = explain_conflicts(lrgen.load_table(tmp_path / "table.json")).groups
    assert group.title == "Run the action { ... } in e, or shift 'n'?"


def test_people_see_an_alias_and_json_keeps_the_name(tmp_path):
    (path := tmp_path / "g.y").write_text('%token LE "<=" N\n%%\ns : x LE N ; x : N | N LE ;')
    text = CliRunner().invoke(main, ["conflicts", str(path)]).stdout
    assert 'Reduce x, or shift "<="?' in text and 'Input: N • "<=" N' in text
    data = json.loads(CliRunner().invoke(main, ["conflicts", str(path), "--format", "json"]).stdout)
    assert "LE" in data["conflicts"][0]["example"]["sentence"]


def test_a_named_literal_of_another_format_is_no_alias():
    assert display_name(lrgen.Grammar.from_string('s : LE ; LE = "<=" ;'), "LE") == "LE"
