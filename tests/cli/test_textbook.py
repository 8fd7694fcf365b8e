"""The sets, items, tables and moves in chapter 4 of Aho, Lam, Sethi and Ullman, "Compilers"."""

import csv
import io
import json
import re
from pathlib import Path

import pytest

GRAMMARS = {
    "expr": "E → E + T | T\nT → T * F | F\nF → ( E ) | id\n",
    "cc": "S' → S\nS → C C\nC → c C | d\n",
    "assign": "S → L = R | R\nL → * R | id\nR → L\n",
    "ll": "E → T E'\nE' → + T E' | ε\nT → F T'\nT' → * F T' | ε\nF → ( E ) | id\n",
}
FACTORS = "F → • ( E ); F → • id"
TERMS = f"T → • T * F; T → • F; {FACTORS}"
EXPR_ITEMS = [
    f"E' → • E; E → • E + T; E → • T; {TERMS}",
    "E' → E •; E → E • + T",
    "E → T •; T → T • * F",
    "T → F •",
    f"F → ( • E ); E → • E + T; E → • T; {TERMS}",
    "F → id •",
    f"E → E + • T; {TERMS}",
    f"T → T * • F; {FACTORS}",
    "E → E • + T; F → ( E • )",
    "E → E + T •; T → T • * F",
    "T → T * F •",
    "F → ( E ) •",
]
ASSIGN_ITEMS = [
    "S' → • S; S → • L = R; S → • R; L → • * R; L → • id; R → • L",
    "S' → S •",
    "S → L • = R; R → L •",
    "S → R •",
    "L → * • R; R → • L; L → • * R; L → • id",
    "L → id •",
    "S → L = • R; R → • L; L → • * R; L → • id",
    "L → * R •",
    "R → L •",
    "S → L = R •",
]
CC_ITEMS = [
    "S' → • S, $; S → • C C, $; C → • c C, c/d; C → • d, c/d",
    "S' → S •, $",
    "S → C • C, $; C → • c C, $; C → • d, $",
    "C → c • C, c/d; C → • c C, c/d; C → • d, c/d",
    "C → d •, c/d",
    "S → C C •, $",
    "C → c • C, $; C → • c C, $; C → • d, $",
    "C → d •, $",
    "C → c C •, c/d",
    "C → c C •, $",
]
EXPR_SLR = """\
state id + * ( ) $ E T F
0 s5 . . s4 . . 1 2 3
1 . s6 . . . acc . . .
2 . r2 s7 . r2 r2 . . .
3 . r4 r4 . r4 r4 . . .
4 s5 . . s4 . . 8 2 3
5 . r6 r6 . r6 r6 . . .
6 s5 . . s4 . . . 9 3
7 s5 . . s4 . . . . 10
8 . s6 . . s11 . . . .
9 . r1 s7 . r1 r1 . . .
10 . r3 r3 . r3 r3 . . .
11 . r5 r5 . r5 r5 . . ."""
CC_LR1 = """\
state c d $ S C
0 s3 s4 . 1 2
1 . . acc . .
2 s6 s7 . . 5
3 s3 s4 . . 8
4 r3 r3 . . .
5 . . r1 . .
6 s6 s7 . . 9
7 . . r3 . .
8 r2 r2 . . .
9 . . r2 . ."""
CC_LALR = """\
state c d $ S C
0 s36 s47 . 1 2
1 . . acc . .
2 s36 s47 . . 5
36 s36 s47 . . 89
47 r3 r3 r3 . .
5 . . r1 . .
89 r2 r2 r2 . ."""


@pytest.fixture(autouse=True)
def grammars(in_empty_folder):
    for name, text in GRAMMARS.items():
        Path(f"{name}.bnf").write_text(text, encoding="utf-8")


def item_sets(text):
    blocks = re.findall(r"^  State \d+.*\n((?:    .*\n)+)", text, re.MULTILINE)
    item = r"(?m)^ +(?:kernel|closure)? +(.*?)  "
    return ["; ".join(re.findall(item, block)) for block in blocks]


def grid(run):
    rows = csv.reader(io.StringIO(run.stdout))
    text = "\n".join(" ".join(cell.lstrip("'") or "." for cell in row) for row in rows)
    return re.sub(r"\b(s|r)[he](?=\d)", r"\1", text)


def test_first_and_follow(lrgen):
    found = json.loads(lrgen("table", "ll.bnf", "--sets", "--format", "json").stdout)
    assert found.pop("nullable") == ["E'", "T'"]
    assert {key: {n: " ".join(sorted(s)) for n, s in found[key].items()} for key in found} == {
        "first": {"E": "( id", "T": "( id", "F": "( id", "E'": "+", "T'": "*"},
        "follow": {"E": "$ )", "E'": "$ )", "T": "$ ) +", "T'": "$ ) +", "F": "$ ) * +"},
    }
    assert re.search(r"E' +yes +{ \+, ε } +{ \), \$ }", lrgen("table", "ll.bnf", "--sets").stdout)


@pytest.mark.parametrize(
    ("name", "method", "expected"),
    [("expr", "slr", EXPR_ITEMS), ("assign", "lr0", ASSIGN_ITEMS), ("cc", "lr1", CC_ITEMS)],
)
def test_item_sets_from_the_grammar_and_from_its_saved_table(
    lrgen, backend, name, method, expected
):
    options = "--method", method, "--backend", backend
    assert item_sets(lrgen("table", f"{name}.bnf", *options, "--items").stdout) == expected
    lrgen("table", f"{name}.bnf", *options, "-o", "saved.json")
    assert item_sets(lrgen("table", "saved.json", "--items").stdout) == expected


def test_tables(lrgen):
    assert grid(lrgen("table", "expr.bnf", "--method", "slr", "--format", "csv")) == EXPR_SLR
    assert grid(lrgen("table", "cc.bnf", "--method", "lr1", "--format", "csv")) == CC_LR1
    text = lrgen("table", "cc.bnf").stdout
    titles, head = re.search(r"(.*ACTION.*)\n(.*)", text).groups()
    assert (titles.index("ACTION"), titles.index("GOTO")) == (head.index("c"), head.index("S"))


def test_lalr_states_named_by_what_they_merge_give_the_books_table(lrgen):
    states = json.loads(lrgen("table", "cc.bnf", "--items", "--format", "json").stdout)["states"]
    names = ["".join(map(str, state["merged"])) for state in states]
    ours = grid(lrgen("table", "cc.bnf", "--format", "csv"))
    assert re.sub(r"(?<!r)\d", lambda number: names[int(number[0])], ours) == CC_LALR
    for options in ["--items"], ["--state", 3], ["--format", "dot"]:
        text = lrgen("table", "cc.bnf", *options).stdout
        assert "merges LR(1) states 3 and 6" in text and "C → • d, c/d/$" in text
        cut_short = lrgen("table", "cc.bnf", *options, "--max-states", 8).stdout
        assert "more than 8 states" in cut_short and "C → • d, c/d/$" in cut_short


def test_the_lalr_lookaheads_of_the_assignment_grammar(lrgen):
    states = json.loads(lrgen("table", "assign.bnf", "--items", "--format", "json").stdout)
    kernels = [[i["lookaheads"] for i in s["items"] if i["kernel"]] for s in states["states"]]
    end, both = ["$"], ["=", "$"]
    assert kernels == [
        [end],
        [end],
        [end, end],
        [end],
        [both],
        [both],
        [end],
        [both],
        [both],
        [end],
    ]


@pytest.mark.parametrize("command", ["table", "conflicts"])
def test_an_slr_conflict_names_its_follow_set(lrgen, command):
    text = " ".join(lrgen(command, "assign.bnf", "--method", "slr").stdout.split())
    assert "state 2 on =" in text and "FOLLOW(R) = { =, $ } contains =" in text
    assert "FOLLOW" not in lrgen(command, "assign.bnf", "--method", "lr0").stdout


def test_the_moves_on_a_sum_of_products(lrgen):
    text = lrgen("trace", "expr.bnf", "--text", "id*id+id", "--format", "markdown").stdout
    rows = re.findall(r"(?m)^\| \d+ \| (.*?) \| (.*?) \| (.*?) \|", text.replace("\\", ""))
    assert [stack for stack, _, _ in rows] == [
        *("0", "0 5", "0 3", "0 2", "0 2 7", "0 2 7 5", "0 2 7 10"),
        *("0 2", "0 1", "0 1 6", "0 1 6 5", "0 1 6 3", "0 1 6 9", "0 1"),
    ]
    assert rows[5] == ("0 2 7 5", "T * id", "+ id $")
    assert "id * ( id + id ) $" in lrgen("trace", "expr.bnf", "--text", "id*(id+id)").stdout


@pytest.mark.parametrize("suffix", ["txt", "md", "html", "tex", "json", "dot"])
def test_sets_and_items_go_alone_and_together(lrgen, suffix):
    for options in ["--sets"], ["--items"], ["--sets", "--items"]:
        assert lrgen("table", "cc.bnf", *options, "-o", f"out.{suffix}").exit_code == 0
        text = Path(f"out.{suffix}").read_text("utf-8")
        assert ("follow" in text.lower()) == ("--sets" in options)
        assert ("merge" in text) == ("--items" in options)


def test_sets_need_no_table_and_cover_unreached_rules(lrgen):
    Path("g.bnf").write_text("S → a S | b\nU → u | ε\n", encoding="utf-8")
    run = lrgen("table", "g.bnf", "--sets", "--max-states", 1, "--format", "json")
    assert json.loads(run.stdout) == {
        "nullable": ["U"],
        "first": {"S": ["a", "b"], "U": ["u"]},
        "follow": {"S": ["$"], "U": []},
    }
