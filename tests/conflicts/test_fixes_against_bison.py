"""Bison judges the files that fixes make."""

import os
import random
import re
import shutil

import pytest
from support.bison import bison_automaton
from support.grammars import random_text

import lrgen
from lrgen.base.io.edits import edited
from lrgen.conflicts.mending import mend

pytestmark = pytest.mark.skipif(not shutil.which("bison"), reason="Bison is not installed")
SEEDS = int(os.environ.get("LRGEN_SEEDS", 12))


def check(text, folder, each_fix=True):
    """Gives the numbers of shift/reduce conflicts before and after the safe fixes."""

    def by_bison(text):
        (folder / "g.y").write_text(text, "utf-8")
        return bison_automaton(folder / "g.y")

    old = by_bison(text)
    report = lrgen.explain_conflicts(lrgen.Grammar.from_string(text, "yacc"), budget=50_000)
    for fix in report.fixes.values() if each_fix else ():
        if fix.edits and fix.kind == "precedence":
            new = by_bison(edited(text, fix.edits))
            assert new.accepts, (text, fix)
            assert new.conflicts == tuple(map(int.__sub__, old.conflicts, fix.removes)), (text, fix)
            assert new.useless <= old.useless, (text, fix)
            assert not fix.safe or new.actions == old.actions, (text, fix)
    mended = mend(report._found)
    new, summary = by_bison(mended.text), mended.table.summary
    assert (new.accepts, new.useless, new.actions) == (True, old.useless, old.actions), text
    assert new.conflicts == (summary.shift_reduce, summary.reduce_reduce), text
    return old.conflicts[0], new.conflicts[0]


@pytest.mark.parametrize("precedence", [False, True])
def test_random_grammars(precedence, tmp_path):
    rng, removed, tried = random.Random(16), 0, 0
    while tried < SEEDS:
        text = random_text(rng, "abcd", precedence).replace('"', "'")
        text = re.sub("^S", "%%\nS", text, count=1, flags=re.MULTILINE)
        try:
            table = lrgen.build_table(lrgen.Grammar.from_string(text, "yacc"))
        except lrgen.GrammarError:
            continue
        if 0 < table.summary.shift_reduce < 12:
            before, after = check(text, tmp_path)
            removed, tried = removed + before - after, tried + 1
    assert removed > SEEDS // 4


@pytest.mark.parametrize("name", ["c11", "cmake_java", "php", "onetrueawk"])
def test_real_grammars_lose_most_of_their_conflicts(name, corpus, tmp_path):
    path = corpus / "yacc" / f"{name}.y"
    before, after = check(path.read_text("utf-8"), tmp_path, each_fix=name == "c11")
    assert after <= before // 2


@pytest.mark.parametrize(
    "text",
    [
        "%token IF ELSE X %expect 1 %% s : IF s | IF s ELSE s | X",
        "%token IF ELSE X\n%%\ns : IF s[a] { $$ = $a; } | IF s ELSE s | X ;",
        '%token ELSE "else" X\n%%\ns : "i f" s | "i f" s "else" s | X ;',
        '%%\ns : "i f" s | "i f" s "e l" s | \'\\x41\' ;',
        "%%\ns : 'i' s e | 'x' ;\ne /* : */ : | 'e' s ;",
        "%%\ns : 'i' s e | 'x' ;\ne : 'e' s | ;",
        "%%\ns : 'i' s e | 'x' ;\ne : 'e' s | /* none */ { none(); } ;",
        "%token NONE\n%%\ns : 'i' s %prec NONE | 'i' s 'e' s | 'x' ;",
        "%no-default-prec\n%left 'i'\n%%\ns : 'i' s | 'i' s 'e' s | 'x' ;",
        "%left '+' /* a\n b */ %left '*' // c\n%%\ns : 'i' s | 'i' s 'e' s | 'x' | 'x' '+' ;",
        "%%\ns : 'i' s | 'i' s 'e' s | e ;\n%left '+' ;\ne : e '+' e | 'x' ;",
        "%expect 1\n%%\ns : 'i' s %expect 1 | 'i' s 'e' s | 'x' ;",
        "%{ int NO_ELSE; %}\n%token ELSE\n%%\ns : 'i' s | 'i' s ELSE s | 'x' ;",
    ],
)
def test_the_edits_fit_every_way_of_writing(text, tmp_path):
    assert check(text, tmp_path, each_fix="s %expect" not in text) == (1, 0)
