"""Which fixes are offered, and what they do to a parse."""

from functools import cache

import pytest

import lrgen
from lrgen.conflicts import mending


def mend(report, only=None):
    return mending.mend(report._found, only)


@cache
def explain(text, syntax="yacc"):
    return lrgen.explain_conflicts(lrgen.Grammar.from_string(text, syntax))


def grouped(table, text):
    """The text with each phrase of several symbols in brackets."""

    def show(node):
        if isinstance(node, lrgen.Token):
            return node.text
        parts = list(map(show, node.children))
        return f"({''.join(parts)})" if len(parts) > 1 else "".join(parts)

    return show(lrgen.Parser(table, "lr").parse(text.split()))[1:-1]


def infix(signs):
    return " | ".join(f'e "{sign}" e' for sign in signs.split())


C_LIKE = f"""%%\ne : 'n' | "-" e | "!" e | e "++" | e '[' e ']' | e '?' e ':' e | '(' 't' ')' e
    | {infix("* / + - << < == & ^ | && || = += ,")} ;"""
PASCAL_LIKE = f"""%token AND OR NOT DIV
    %%\ne : 'n' | "-" e | NOT e | e AND e | e OR e | e DIV e | {infix("^ + - < = <>")} ;"""


@pytest.mark.parametrize(
    ("grammar", "text", "expected"),
    [
        (C_LIKE, "n + n * n", "n+(n*n)"),
        (C_LIKE, "n - n - n", "(n-n)-n"),
        (C_LIKE, "- n * n ++", "(-n)*(n++)"),
        (C_LIKE, "! n [ n ] == n", "(!(n[n]))==n"),
        (C_LIKE, "( t ) n + n", "((t)n)+n"),
        (C_LIKE, "n = n += n || n && n", "n=(n+=(n||(n&&n)))"),
        (C_LIKE, "n | n ^ n & n == n < n << n", "n|(n^(n&(n==(n<(n<<n)))))"),
        (C_LIKE, "n ? n : n ? n : n + n , n", "(n?n:(n?n:(n+n))),n"),
        (PASCAL_LIKE, "NOT n = n AND n < n OR n", "((NOT(n=n))AND(n<n))ORn"),
        (PASCAL_LIKE, "- n ^ n ^ n DIV n", "(-(n^(n^n)))DIVn"),
    ],
)
def test_operators_get_the_levels_of_c_or_of_pascal(grammar, text, expected):
    report = explain(grammar)
    table = mend(report, "1a").table
    assert not table.has_conflicts
    assert grouped(table, text) == expected
    assert not report.fixes["1a"].safe
    assert mend(report).text == grammar


def test_new_operators_are_fitted_in_among_the_old():
    text = "%left '+'\n%right '^'\n%%\ne : 'n' | e '+' e | e '-' e | e '*' e | e '^' e | e '<' e ;"
    lines = mend(explain(text), "1").text.split("%%")[0].splitlines()
    assert lines == ["%left '<'", "%left '+' '-'", "%left '*'", "%right '^'"]


def test_a_tie_under_precedence_gets_an_associativity():
    text = "%precedence '+' '-'\n%left '*'\n%%\ne : 'n' | e '+' e | e '-' e | e '*' e ;"
    assert mend(explain(text), "1").text.startswith("%left '+' '-'\n%left '*'\n%%")


def test_a_conditional_takes_the_precedence_of_its_first_sign():
    report = explain("%right '?'\n%left '+'\n%%\ne : e '?' e ':' e | e '+' e | 'n' ;")
    mended = mend(report)
    assert "e ':' e %prec '?' |" in mended.text
    assert grouped(mended.table, "n ? n : n + n") == "n?n:(n+n)"


def test_a_fix_that_is_not_safe_shows_a_sentence_with_both_trees():
    change = explain("%%\ne : e '-' e | 'n' ;").fixes["1a"].change
    assert change.sentence == ("'n'", "'-'", "'n'", "'-'", "'n'")
    assert [len(child.children) for child in change.before.children] == [0, 0, 3]
    assert [len(child.children) for child in change.after.children] == [3, 0, 0]


@pytest.mark.parametrize("declarations", ["", "%left '+'\n%left '*'\n"])
def test_operators_behind_a_rule_are_written_into_the_expression(declarations):
    report = explain(f"{declarations}%%\ne : e op e\n  | 'n' ;\nop : '+' | '*' ;\n")
    (fix,) = report.fixes.values()
    assert (fix.kind, fix.safe) == ("rewrite", False)
    assert "do nothing" in fix.advice
    written = "%left '+'\n%left '*'\n%%\ne : e '+' e\n  | e '*' e\n  | 'n' ;\n"
    assert mend(report, "1a").text == written


def test_operators_with_actions_are_left_to_be_written_by_hand():
    report = explain("%%\ne : e op e { f($2); } | 'n' ;\nop : '+' { $$ = 1; } | '*' { $$ = 2; } ;")
    assert "e : e '*' e ;" in report.fixes["1a"].lines
    with pytest.raises(lrgen.UsageError, match="by hand"):
        mend(report, "1a")


def test_no_fix_leaves_a_rule_unreachable():
    report = explain("%%\ne : 'g' from | e '<' 'n' ;\nfrom : %empty | '<' 'n' | '<' 'f' ;")
    assert [fix.safe for fix in report.fixes.values()] == [True]


def test_a_fix_that_flips_another_cell_is_not_safe():
    text = """%left '+'\n%%\ne : d | e '+' e | '-' e %prec '+' ;
        d : 'n' | d '+' d | '-' d %prec '+' ;"""
    report = explain(text)
    assert mend(report).text == text
    assert all(group.why_no_fix or group.fixes[0].change for group in report.groups)


TWO_LISTS = "s : 'a' x x | 'b' y y ;\nx : 'p' | 'p' 'p' ;\ny : 'q' | 'q' 'q' ;"


def test_the_fixes_of_one_report_go_together():
    report = explain(f"%%\n{TWO_LISTS}")
    one, other = (set(report.fixes[name].lines) for name in ("1a", "2a"))
    assert not one & other
    assert "'a' 'p' 'p'" in report.fixes["1a"].note
    assert not mend(report).table.has_conflicts


def test_under_glr_a_fix_that_loses_a_sentence_is_not_safe():
    fix = explain(TWO_LISTS, "lrg").fixes["1a"]
    assert (fix.safe, fix.change.sentence, fix.change.after) == (False, ('"a"', '"p"', '"p"'), None)


def test_no_fix_is_safe_for_bisons_glr_parser():
    report = explain("%glr-parser\n%%\ns : 'i' s | 'i' s 'e' s | 'x' ;")
    assert [fix.safe for fix in report.fixes.values()] == [False]


@pytest.mark.parametrize(
    ("syntax", "text", "words"),
    [
        ("yacc", "%%\ns : a | b ; a : 'x' ; b : 'x' ;", "two reductions"),
        ("yacc", "%%\ne : 'n' | e '[' { open(); } e ']' | e '[' e ']' ;", "mid-rule"),
        ("lrg", 's : a "t" "1" | "e" "t" "2" ; a : "e" ;', "Write a out"),
        ("lrg", 's : ("a" s?)+ ;', "repetition"),
        ("lark", 'start : start "+" start | "n"', "no precedence"),
    ],
)
def test_a_group_with_no_fix_says_why(syntax, text, words):
    report = explain(text, syntax)
    (group,) = (group for group in report.groups if not group.fixes)
    assert words in group.why_no_fix


def test_a_saved_table_has_lines_to_type_and_no_edits(tmp_path):
    grammar = lrgen.Grammar.from_string('s : "if" s | "if" s "else" s | "x" ;')
    lrgen.build_table(grammar).save(tmp_path / "t.json")
    fix = lrgen.explain_conflicts(lrgen.load_table(tmp_path / "t.json")).fixes["1a"]
    assert fix.lines == ("%precedence NO_ELSE", '%precedence "else"', 's : "if" s %prec NO_ELSE ;')
    assert (fix.safe, fix.edits) == (True, ())


def test_ielr_is_declared_in_place_of_lalr():
    rules = "%%\ns : 'a' x 'c' | 'a' y 'd' | 'b' y 'c' | 'b' x 'd' ; x : 'e' ; y : 'e' ;"
    report = explain(f"%define lr.type lalr\n{rules}")
    assert report.fixes["1a"].change.before is None
    mended = mend(report, "1a")
    assert (mended.text, mended.table.has_conflicts) == (f"%define lr.type ielr\n{rules}", False)
