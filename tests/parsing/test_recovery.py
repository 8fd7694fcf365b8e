"""Recovery from syntax errors: the repairs, the trees, and Yacc's `error` token."""

import cProfile
import itertools
import pickle
import pstats
import random
import shutil
import subprocess

import pytest

import lrgen
from benchmarks.rows import recovery as benchmark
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


LETS = r"""
%skip / +/
%reserved
program : ("let" NAME "=" expr ";" | "print" expr ";")* ;
expr : NAME | STRING | "(" expr ")" | expr "+" NAME ;
NAME = /[a-z]+/ ;
STRING = /"([^"\\]|\\n)*"/ ;
"""


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("prnt x;", ["replaced 'prnt' with 'print'"]),
        ("let x = (a; prnt x;", ["inserted ')'", "did you mean 'print'?"]),
        (r'print ; print "a\q";', ["unexpected ';'", "bad escape"]),
        ('print a print "b;', ["inserted ';'", "unterminated string"]),
        ("print “a”;", ["no token matches"]),
    ],
)
def test_each_mistake_gets_one_message(text, said, strategy, backend):
    errors = recovering(LETS, strategy, backend).run(text).errors
    assert len(errors) == len(said)
    assert all(words in str(error) for words, error in zip(said, errors, strict=True))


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
    rng = random.Random(2)
    for parser, sentences in benchmark.suites(corpus, rng).values():
        assert benchmark.measure(parser, sentences, rng, 50)["tree"] >= 49


def outcome_of(parser, text):
    result = parser.run(text)
    nodes = [(n.symbol, n.start, n.end, getattr(n, "rule", 0)) for n in result.forest[0].walk()]
    return list(map(str, result.errors)), nodes


@pytest.mark.parametrize(
    ("grammar", "pieces"),
    [
        (lrgen.load_grammar("json"), [*"[]{},:@", '"a"', "1 "]),
        (Grammar.from_string(STATEMENTS, "yacc"), ["n;", "(n);", "{n;}", *"n+;(){}?"]),
        (Grammar.from_string(BLOCKS), ["a", "if a:\n  ", "\n", "\n  ", "\n    ", *"():"]),
        (Grammar.from_string('s : s s | "a" | "b" s "c" | "b" e "a" ; e : ;'), "abc?"),
        (Grammar.from_string("%token E 0\n%%\ns: l E ; l: 'a' | l '(' l E ;", "yacc"), "a(?"),
    ],
)
@pytest.mark.parametrize("steps", [20, 400])
def test_the_engine_repairs_as_the_reference_does(grammar, pieces, steps, monkeypatch):
    monkeypatch.setattr(mending, "STEPS_PER_ERROR", steps)
    rng = random.Random(steps)
    for strategy in "lr", "glr":
        engine, reference = (
            Parser(grammar, strategy, b, recover=True) for b in ("native", "python")
        )
        for text in ("".join(rng.choices(pieces, k=10)) for _ in range(12)):
            assert outcome_of(engine, text) == outcome_of(reference, text), text


def test_the_engine_builds_no_python_object_for_the_tokens_between_errors():
    def calls(items):
        parser, profile = recovering("json", "auto", "native"), cProfile.Profile()
        parser.parse("[1 2]")
        profile.runcall(parser.parse, "[" + "1, " * items + "2 3" + ", 4" * items + "]")
        return pstats.Stats(profile).total_calls

    assert calls(20_000) < calls(20) + 100


def test_a_later_error_is_worded_as_a_first_one_is(backend):
    text = "x = = 1\nif x thn y() end\nz = f(1,\n 2"
    plain, errors = (
        Parser(lrgen.load_grammar("lua")),
        recovering("lua", "auto", backend).run(text).errors,
    )
    firsts = [plain.run(t).error for t in ("\nif x thn y() end", "\n\nz = f(1,\n 2")]
    for first, later in zip(firsts, (errors[1], errors[-1]), strict=True):
        assert later.diagnostics[0].hint.startswith(first.diagnostics[0].hint + "; ")
    assert "did you mean 'then'" in str(errors[1]) and "'(' on line 3" in str(errors[-1])


def test_recovery_follows_a_stack_that_reads_another_token(backend):
    rules = """%skip / /
    s : s ";" t | t ; t : a ">>" "x" | b ">" ">" "y" ; a : "p" c ; b : d "q" ;
    c : "q" ; d : "p" ;"""
    parser = recovering(rules, "glr", backend)
    assert not parser.run("p q >> y ; p q >> x").errors
    assert [error.column for error in parser.run("p q >> y ; p q >> x x").errors] == [21]
