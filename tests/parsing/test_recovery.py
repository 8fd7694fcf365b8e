"""Recovery from syntax errors: the repairs, the trees, and Yacc's `error` token."""

import itertools
import pickle
import random
import runpy
import shutil
import subprocess

import pytest
from support.paths import ROOT

import lrgen
from lrgen import Grammar, Parser
from lrgen.parsing.recovery import repairer as mending

BLOCKS = r"""
%skip / +/
%indent NEWLINE INDENT DEDENT "(" ")"
file : line | file line ;
line : call NEWLINE | "if" call ":" NEWLINE INDENT file DEDENT ;
call : NAME | NAME "(" call ")" ;
NAME = /[a-z]+/ ;
NEWLINE = /\n/ ;
"""
STATEMENTS = """
%%
list : %empty | list stmt ;
stmt : expr ';' | '{' list '}' | error ';' ;
expr : term | expr '+' term ;
term : 'n' | '(' expr ')' | '(' error ')' ;
"""


def recovering(grammar, *arguments, **options):
    loaded = Grammar.from_string(grammar) if ":" in grammar else lrgen.load_grammar(grammar)
    return Parser(loaded, *arguments, recover=True, **options)


def repairs(result):
    return [error.diagnostics[0].hint.rsplit("; ", 1)[1] for error in result.errors]


def text_of(tree):
    return "".join(token.text for token in tree.tokens())


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[1 2]", ["inserted ','"]),
        ("[1,,2]", ["deleted ','"]),
        ('{"a" @ 1}', ["replaced '@' with ':'"]),
        ('[[1, 2, 3 4, 5, {"a" 1}, 6]', ["inserted ','", "inserted ':'", "inserted ']'"]),
    ],
)
def test_each_error_names_its_repair(text, expected, strategy, backend):
    result = recovering("json", strategy, backend).run(text)
    assert [hint.replace('"', "'") for hint in repairs(result)] == expected
    assert text_of(result.forest.best()) == text.replace(" ", "")


def test_the_tree_marks_what_is_missing_and_keeps_what_is_deleted():
    forest = recovering("calc").forest("(1 + * 2")
    tree = forest.best()
    assert "+ (error *) (expr (NUMBER 2))) (missing (" in tree.sexpr()
    assert pickle.loads(pickle.dumps(forest)).best() == pickle.loads(pickle.dumps(tree)) == tree
    assert tree.rule == recovering("calc").parse("(1)").rule


@pytest.mark.parametrize(
    "rules",
    [
        's : s s | "a" | "b" s "c" ;',
        's : e s "b" | "a" ; e : | "c" ;',
        's : "a" s "a" | "b" s "b" | "c" | ;',
        's : s | t "c" ; t : t t | "a" | ;',
        's : ("a" | "b" s "c")+ ;',
    ],
)
@pytest.mark.filterwarnings("ignore::lrgen.ConflictWarning")
def test_every_short_text_gets_a_whole_tree_and_the_plain_first_error(rules, strategy):
    parser = recovering(rules, strategy)
    plain = Parser(parser.table, strategy)
    for text in map("".join, (p for n in range(4) for p in itertools.product("abc?", repeat=n))):
        error, result = plain.run(text).error, parser.run(text)
        if error and error.diagnostics[0].code != "endless-reductions":
            assert (result.error.offset, result.error.expected) == (error.offset, error.expected)
            assert text_of(result.forest.best()) == text


def test_without_a_budget_tokens_are_skipped_and_phrases_completed(monkeypatch):
    monkeypatch.setattr(mending, "STEPS_PER_ERROR", 0)
    tree = recovering("json").parse('[{"a": [1 : : }, ' + "[" * 3000)
    assert tree.rule and text_of(tree) == '[{"a":[1::},' + "[" * 3000


def test_a_token_that_can_be_empty_is_not_skipped_for_ever():
    result = recovering("%skip /j*/\ntop : W ;\nW = /k*/ ;").run("z")
    assert [error.offset for error in result.errors] == [0]
    assert text_of(result.forest.best()) == "z"


def test_tokens_after_a_repair_are_cut_in_context():
    parser = recovering('%skip / /\ns : t | s ";" t | s ">>" ; t : "n" | "n" "<" t ">" ;')
    assert len(parser.run("n n ; n<n<n>> ; n<n<n>>").errors) == 1


@pytest.mark.parametrize(
    "text", ["f(a\nb\nc\n", "a\n  b\n  c\nd\n", "if a:\nb\nc\n", "if a:\n    b\n  c\nd\n"]
)
def test_one_slip_in_an_indented_text_is_one_error(text):
    result = recovering(BLOCKS).run(text)
    assert len(result.errors) == 1
    assert text_of(result.forest.best()) == text.replace(" ", "")


def test_the_users_own_tokens_are_not_scanned_again():
    tokens = [("[", "["), ("NUMBER", "one"), ("NUMBER", "two"), ("]", "]")]
    assert len(recovering("json").run(tokens).errors) == 1


def test_an_error_rule_holds_the_popped_phrases_and_the_discarded_tokens():
    parser = Parser(Grammar.from_string(STATEMENTS, "yacc"), recover=True)
    assert "(stmt (error (expr (term n)) + + n) ;)" in parser.parse("n ; n + + n ; n ;").sexpr()


def test_error_rules_report_where_bison_does(need, tmp_path):
    need(shutil.which("bison") and shutil.which("cc"), "no bison or no C compiler")
    head = "%{\n#include <stdio.h>\nint yylex(void); void yyerror(const char *);\n%}"
    tail = r"""%%
    char line[99]; int at;
    int yylex(void) { return line[at++]; }
    void yyerror(const char *m) { printf("%d ", at - 1); }
    int main(void) { while (scanf("%s", line) > 0) { at = 0; yyparse(); puts(""); } }
    """
    (tmp_path / "g.y").write_text(head + STATEMENTS + tail)
    for command in (["bison", "g.y"], ["cc", "g.tab.c"]):
        subprocess.run(command, cwd=tmp_path, check=True)
    rng = random.Random(0)
    pieces = ["n;", "n+n;", "(n);", "{n;}", *"n+;(){}"]
    texts = ["".join(rng.choices(pieces, k=10)) for _ in range(300)]
    output = subprocess.check_output([tmp_path / "a.out"], input="\n".join(texts), text=True)
    parser = Parser(Grammar.from_string(STATEMENTS, "yacc"), recover=True)
    for text, line in zip(texts, output.splitlines(), strict=True):
        result = parser.run(" ".join(text))
        assert [(e.offset + 1) // 2 for e in result.errors] == list(map(int, line.split())), text
        assert text_of(result.forest.best()) == text


def test_98_percent_of_texts_with_one_wrong_token_get_a_tree(corpus):
    benchmark = runpy.run_path(str(ROOT / "benchmarks" / "recovery.py"))
    rng = random.Random(2)
    for parser, sentences in benchmark["suites"](corpus, rng).values():
        assert benchmark["measure"](parser, sentences, rng, 50)["tree"] >= 49
