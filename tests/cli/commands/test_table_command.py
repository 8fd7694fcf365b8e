import csv
import io
import json
from pathlib import Path

# Figure 2 of Lee and Hwang, in which states 7 and 9 have each other's numbers.
FIGURE_2 = """\
state;det;n;v;prep;$;NP;PP;VP;S
0;sh3;sh4;;;;2;;;1
1;;;;sh6;acc;;5;;
2;;;sh7;sh6;;;9;8;
3;;sh10;;;;;;;
4;;;re3;re3;re3;;;;
5;;;;re2;re2;;;;
6;sh3;sh4;;;;11;;;
7;sh3;sh4;;;;12;;;
8;;;;re1;re1;;;;
9;;;re5;re5;re5;;;;
10;;;re4;re4;re4;;;;
11;;;re6;re6, sh6;re6;;9;;
12;;;;re7, sh6;re7;;9;;
"""
RENUMBERED = {"7": "9", "9": "7", "sh9": "sh7"}


def test_the_grid_is_the_papers(lrgen):
    rows = csv.DictReader(io.StringIO(lrgen("table", "pp-attachment", "--format", "csv").stdout))
    ours = [{key: RENUMBERED.get(cell, cell) for key, cell in row.items()} for row in rows]
    ours.sort(key=lambda row: int(row["state"]))
    assert ours == list(csv.DictReader(io.StringIO(FIGURE_2), delimiter=";"))


def test_text_explains_each_conflict(lrgen):
    run = lrgen("table", "pp-attachment")
    assert run.exit_code == 0
    assert "on prep: shift/reduce\n    re7  VP → v NP •\n    sh6  PP → • prep NP" in run.stdout


def test_removed_actions_stay_in_their_cells_with_the_reason(lrgen, grammar_file):
    text = lrgen("table", grammar_file('%nonassoc "~"\ne : e "~" e | "n" ;')).stdout
    assert "[re1], [sh]" in text
    assert 'error, neither shift nor re1 (%nonassoc "~")' in text


def test_words_of_several_categories_are_shift_shift(lrgen, grammar_file):
    grammar = grammar_file('s : a c | b ; a = "x" | "y" ; b = "x" ; c = "y" ;')
    text = lrgen("table", grammar).stdout
    assert "'x' is a or b: shift/shift in state 0" in text
    assert "'y' is a or c: no state takes both" in text


def test_the_summary_has_the_promised_keys(lrgen):
    run = lrgen("table", "pp-attachment", "--summary", "--format", "json", "--method", "slr")
    counts = {"rules": 7, "states": 13, "shift_reduce": 2, "reduce_reduce": 0}
    assert json.loads(run.stdout) == {"method": "slr", **counts, "shift_shift": 0, "settled": 0}


def test_a_saved_table_stands_for_its_grammar(lrgen):
    assert lrgen("table", "calc", "-o", "T.JSON").stdout == ""
    run = lrgen("parse", "T.JSON", "--text", "1-2", "--format", "sexpr")
    assert run.stdout == "(expr (expr (NUMBER 1)) - (expr (NUMBER 2)))\n"


def test_one_state_is_shown_in_full(lrgen):
    text = lrgen("table", "pp-attachment", "--state", 0).stdout
    assert "$accept → • S" in text and "NP → • det n" in text and "det  sh3" in text
    assert "0 to 12" in lrgen("table", "pp-attachment", "--state", 13).stderr


def test_a_large_table_is_abridged_as_text_but_whole_as_csv(lrgen, grammar_file):
    grammar = grammar_file("s : " + " | ".join(f'"w{n}"' for n in range(1100)) + " ;")
    text = lrgen("table", grammar).stdout
    assert "Too large for a grid" in text and len(text.splitlines()) < 60
    rows = list(csv.reader(io.StringIO(lrgen("table", grammar, "--format", "csv").stdout)))
    assert (len(rows), len(rows[-1])) == (1 + 1102, 1 + 1100 + 2)
    run = lrgen("table", grammar, "-o", "a.svg")
    assert run.exit_code == 2 and "limit of 100 states" in run.stderr
    assert not Path("a.svg").exists()
