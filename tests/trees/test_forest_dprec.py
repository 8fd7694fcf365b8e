"""`%dprec` in forests and in shift-first, and against a GLR parser that Bison generates."""

import shutil
import subprocess
from itertools import islice

import pytest

import lrgen
from lrgen.runtime.shift_first import parser as shift_first
from tests.support.grammars import lrg

STATEMENTS = [
    ("stmt", "expr ';'"),
    ("stmt", "decl"),
    ("expr", "'x'"),
    ("expr", "'T' '(' expr ')'"),
    ("expr", "expr '+' expr"),
    ("expr", "expr '=' expr"),
    ("decl", "'T' name ';'"),
    ("decl", "'T' name '=' expr ';'"),
    ("name", "'x'"),
    ("name", "'(' name ')'"),
]
DRIVER = """%%
int yylex(void) { int c = getchar(); return c == EOF ? 0 : c; }
void yyerror(const char *message) { puts(message); }
int main(void) { return yyparse(); }
"""


def reductions(tree):
    below = [reductions(child) for child in tree.children if isinstance(child, lrgen.Tree)]
    return [rule for rules in below for rule in rules] + [tree.rule]


@pytest.mark.parametrize("dprecs", [(1, 2), (2, 1)])
def test_a_declaration_or_an_expression_as_in_bison(dprecs, backend, need, tmp_path):
    bison, gcc = (need(shutil.which(tool), f"no {tool}") for tool in ("bison", "gcc"))
    marks = [f"%dprec {number}" for number in dprecs] + [""] * 8
    rules = "".join(
        f'{lhs}: {rhs} {mark} {{ printf("{number} "); }};\n'
        for number, ((lhs, rhs), mark) in enumerate(zip(STATEMENTS, marks, strict=True), 1)
    )
    head = "%{\n#include <stdio.h>\nint yylex(void); void yyerror(const char *);\n%}\n"
    path = tmp_path / "s.y"
    path.write_text(f"{head}%glr-parser\n%right '='\n%left '+'\n%%\n{rules}{DRIVER}")
    subprocess.run([bison, "-Wnone", "-o", "s.c", "s.y"], cwd=tmp_path, check=True)
    subprocess.run([gcc, "-o", "s", "s.c"], cwd=tmp_path, check=True)
    parser = lrgen.Parser(lrgen.load_grammar(path), strategy="glr", backend=backend)
    for text in ["T(x);", "T(x)=x+x;", "T(x)=T(x)=x+x+x;", "T(x)+x;", "Tx=x;", "T((x));"]:
        peer = subprocess.check_output([tmp_path / "s"], input=text, text=True)
        assert reductions(parser.parse(" ".join(text))) == list(map(int, peer.split()))


@pytest.mark.parametrize(
    ("first", "second", "rule"),
    [("%dprec 1", "%dprec 2", 2), ("", "%dprec 2", 1), ("%dprec 2", "%dprec 2", 1)],
)
def test_dprec_beats_size_when_both_rules_have_one(first, second, rule, backend):
    grammar = lrg(f's : "a" {first} | t {second} ; t : "a" ;')
    forest = lrgen.Parser(grammar, strategy="glr", backend=backend).forest("a")
    assert [tree.rule for tree in forest] == [rule, 3 - rule]
    assert forest.filter(lambda reading: reading.rule != rule).best().rule == 3 - rule


def test_a_cycle_that_wins_still_gives_a_finite_tree(backend):
    grammar = lrg('s : s %dprec 2 | "a" %dprec 1 ;')
    assert lrgen.Parser(grammar, strategy="glr", backend=backend).parse("a").sexpr() == "(s a)"


def test_a_cyclic_forest_lists_the_winner_and_then_the_rest_by_size(backend):
    grammar = lrg('s : s | "a" %dprec 1 | t %dprec 2 ; t : u ; u : "a" ;')
    forest = lrgen.Parser(grammar, strategy="glr", backend=backend).forest("a")
    trees = [reductions(tree) for tree in islice(forest, 6)]
    assert trees[:4] == [[5, 4, 3], [2], [2, 1], [2, 1, 1]]
    assert sorted(trees[4:]) == [[2, 1, 1, 1], [5, 4, 3, 1]]


@pytest.mark.parametrize(("mark", "symbol"), [("%dprec 1", "u"), ("", "t")])
def test_shift_first_reduces_by_the_higher_dprec(mark, symbol, backend):
    grammar = lrg(f's : t | u ; t : "a" {mark} ; u : "a" %dprec 2 ;')
    parser = lrgen.Parser(grammar, strategy="shift-first", backend=backend)
    assert parser.parse("a").children[0].symbol == symbol


def test_the_hand_over_honours_dprec_as_backing_up_does(backend, monkeypatch):
    monkeypatch.setattr(shift_first, "SPARE_STEPS", -1000)
    grammar = lrg('s : t | u ; t : "a" %dprec 1 ; u : "a" %dprec 2 ;')
    result = lrgen.Parser(grammar, strategy="shift-first", backend=backend).run("a")
    assert (result.stats.handovers, result.forest.best().rule) == (1, 2)
