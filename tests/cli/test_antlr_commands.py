"""`.g4` files through the command line: their files, their mistakes, and the reports on them."""

import json
from pathlib import Path

import pytest

import lrgen as library
from lrgen.play.answers import VIEWS, answer
from lrgen.play.requests import PlayQuery
from lrgen.play.settings import PlaySettings
from lrgen.play.stages import Stages

TOKENS = "ID : [a-z]+ ; WS : ' ' -> skip ;"
OPERATORS = "e : <assoc=right> e '^' e | '-' e | e '*' e | e '+' e | e '!' | '~' e | ID ;"
STATEMENTS = f"""grammar S;
file : stat* EOF ;
stat : 'if' e stat ('else' stat)?  # branch
     | ID '*' ID ';'               # pointer
     | ':' e ';'                   # show
     | ID '*' e ';'                # scale
     ;
{OPERATORS} {TOKENS}"""


def write(**files):
    for name, text in files.items():
        Path(f"{name}.g4").write_text(text, encoding="utf-8")


def tree(lrgen, *arguments):
    result = lrgen("parse", *arguments, "--format", "antlr")
    assert result.exit_code == 0, result.stderr
    return result.stdout.removesuffix("\n")


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("a : X\nb : X ;", "syntax", 2),
        ("a : ( X\n;", "syntax", 3),
        ("a : X {\n;", "syntax", 2),
        ("a : 'x ;", "syntax", 2),
        ("a : [a-z] ;", "syntax", 2),
        ("a : 'a'..'z' ;", "syntax", 2),
        ("a : X -> skip ;", "syntax", 2),
        ("a : X ;\nb : c ;", "undefined-symbol", 3),
        ("a : X ;\na : X X ;", "duplicate-symbol", 3),
        ("a : X # one\n| X X ;", "bad-label", 3),
        ("a : X ;\nb : c X | X ;\nc : X? b ;", "left-recursion", 3),
        ("a : X\n| X? a X ;", "left-recursion", 3),
        ("a : a X ;", "left-recursion", 2),
        ("a : X\n| a X? ;", "left-recursion", 3),
        ("b : X? ;\na : (X | b)+ ;", "nullable-repetition", 3),
        ("a : X ;\nmode M;", "misplaced-rule", 3),
        ("import Nowhere; a : X ;", "not-found", 2),
    ],
)
def test_a_mistake_is_reported_with_its_line(text, code, line):
    with pytest.raises(library.GrammarError) as raised:
        library.Grammar.from_string(f"grammar T;\n{text}\nX : 'x' ;", "antlr")
    assert [(d.code, d.span.line) for d in raised.value.diagnostics] == [(code, line)]


def test_code_is_skipped_whatever_it_holds_and_listed_in_one_warning():
    grammar = library.Grammar.from_string(
        """grammar T; options { language = Java; }
        @parser::members { char c = '}'; /* } */ String s = "\\"}"; }
        a[int[] n] returns [int v] throws E locals [int w]
          @init { if (n) { } }
          : {ok()}?<fail={"no"}> (options { greedy = false; } : b[n[0]]) EOF ;
          catch [E e] { } finally { }
        b : X<node=Leaf> { f(); } ;
        X options { caseInsensitive = true; } : [x{] ;""",
        "antlr",
    )
    assert [note.message for note in grammar.notes] == [
        "code is not run: 1 predicate (line 5) and 5 actions (lines 2, 4, 6 and 7)"
    ]
    assert grammar.notes[0].hint.endswith(": {ok()}?")
    assert library.Parser(grammar).parse("X").text == "X"


def test_the_first_definition_among_imports_wins_depth_first(lrgen):
    write(
        M="grammar M; import A, B; s : x y EOF ; x : 'm' ;",
        A="parser grammar A; import C; x : 'a' ;",
        B="parser grammar B; y : 'b' ;",
        C="parser grammar C; import A; y : 'c' ;",
    )
    assert tree(lrgen, "M.g4", "--text", "mc") == "(s (x m) (y c) <EOF>)"


def test_a_lexer_grammar_is_found_or_named_or_used_alone(lrgen):
    write(XParser="parser grammar XParser; options { tokenVocab = XLexer; } s : ID EOF ;")
    assert "there is no XLexer.g4" in lrgen("check", "XParser.g4").stderr
    write(XLexer=f"lexer grammar XLexer; {TOKENS}", Y="lexer grammar Y; ID : [0-9] ;")
    assert tree(lrgen, "XParser.g4", "--text", "a") == "(s a <EOF>)"
    assert tree(lrgen, "XParser.g4", "--lexer", "Y.g4", "--text", "1") == "(s 1 <EOF>)"
    alone = lrgen("tokens", "XLexer.g4", "--text", "a b")
    assert (alone.stdout.count("ID"), "XParser.g4" in alone.stderr) == (2, True)


@pytest.mark.parametrize(
    ("rules", "start"),
    [
        ("a : ID ; b : ID EOF ; c : a EOF ;", "c"),
        ("a : ID ; b : c c ; c : ID ;", "a"),
        ("a : ID ; b : a a ;", "b"),
    ],
)
def test_the_default_start_rule(rules, start):
    grammar = library.Grammar.from_string(f"grammar T; {rules} {TOKENS}", "antlr")
    assert library.Parser(grammar).parse("x x" if start == "b" else "x").symbol == start


def test_a_tree_is_printed_as_antlr_prints_it(lrgen):
    write(T="grammar T; s : error none EOF # all ; error : ANY ; none : ; ANY : .+ ;", S=STATEMENTS)
    assert tree(lrgen, "T.g4", "--text", "a\t(\r\n") == r"(s (error a\t(\r\n) none <EOF>)"
    result = lrgen("parse", "S.g4", "--start", "e", "--text", "a+b*c", "--format", "antlr")
    assert (result.stdout, result.stderr) == ("(e (e a) + (e (e b) * (e c)))\n", "")
    mended = lrgen("parse", "S.g4", "--text", ":a :b;", "--recover", "--format", "antlr")
    assert mended.stdout == "(file (stat : (e a) <missing ';'>) (stat : (e b) ;) <EOF>)\n"


def test_precedence_causes_neither_conflicts_nor_ambiguities(lrgen):
    write(E=f"grammar E; s : e EOF ; {OPERATORS} {TOKENS}")
    result = lrgen("conflicts", "E.g4", "--check")
    assert (result.exit_code, result.stdout) == (0, "E.g4: no conflicts\n")
    met = lrgen("conflicts", "E.g4", "--text", "-a^b^c! + ~d*e + f*-g^h!")
    assert met.stdout == "E.g4: 1 input, 0 ambiguous\n"


def test_conflicts_are_told_by_rule_and_alternative(lrgen):
    write(S=STATEMENTS)
    report = lrgen("conflicts", "S.g4").stdout
    assert "stat, alternative 1: 'if' e stat ('else' stat)?" in report
    assert "(ambiguity)" in report
    assert "e[" not in report
    assert "3 rules" in lrgen("check", "S.g4").stdout


def test_ambiguous_inputs_are_counted_by_the_alternatives_that_compete(lrgen):
    write(S=STATEMENTS)
    texts = "long * name; :a*b+c;\na * b;", "c * dd; if a if b :c; else :d;", "a * b + c;", "a"
    arguments = (part for text in texts for part in ("--text", text.replace("\n", " ")))
    inputs = json.loads(lrgen("conflicts", "S.g4", *arguments, "--format", "json").stdout)["inputs"]
    assert (inputs["count"], inputs["ambiguous"], len(inputs["rejected"])) == (4, 2, 1)
    found = [
        (a["taken"]["alternative"], a["other"]["alternative"], a["times"], a["example"]["text"])
        for a in inputs["ambiguities"]
    ]
    assert found == [(2, 4, 3, "a * b;"), (1, 1, 1, "if a if b :c; else :d;")]


def test_other_formats_have_their_ambiguities_reported_too(lrgen, grammar_file):
    grammar = grammar_file('e : e "-" e | "n" ;')
    report = lrgen("conflicts", grammar, "--text", "n - n - n", "--text", "n - n").stdout
    assert "Inputs are ambiguous in e (1 place)" in report
    assert "[e n - n] - [e n]" in report
    assert "[e n] - [e n - n]" in report


def test_a_cached_grammar_is_read_again_when_its_lexer_changes(tmp_path):
    parser = "parser grammar P; options { tokenVocab = L; } s : ID {f();} EOF ;"
    write(P=parser + " " * 20_000, L=f"lexer grammar L; {TOKENS}")
    first, second = (library.load_grammar("P.g4", cache=tmp_path / "cache") for _ in range(2))
    assert len(list((tmp_path / "cache").iterdir())) == 1
    assert (first, first.notes, first.rules[1].span) == (second, second.notes, second.rules[1].span)
    write(L="lexer grammar L; ID : [0-9] ;")
    assert library.Parser(library.load_grammar("P.g4", cache=tmp_path / "cache")).parse("1")


def test_the_playground_shows_every_view():
    stages = Stages(PlaySettings(grammar_path="S.g4"))
    assert answer(stages, PlayQuery(grammar=STATEMENTS))["grammar"]["problems"] == []
    for view in set(VIEWS) - {"automaton"}:
        reply = answer(stages, PlayQuery(grammar=STATEMENTS, input=":a+b*c;", view=view))
        assert "failure" not in reply, view
        assert reply["input"]["summary"].startswith("Accepted")
