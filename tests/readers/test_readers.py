"""The .lrg and .cfg readers, decoding, and lint."""

import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.grammars import count, lrg

import lrgen
from lrgen.base.io.text import decode
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.digraph import members_of
from lrgen.grammar.lint import lint


def problems(text, syntax="lrg"):
    try:
        found = lint(lrgen.Grammar.from_string(text, syntax))
    except lrgen.GrammarError as error:
        found = error.diagnostics
    return [(d.severity, d.code, d.span and (d.span.line, d.span.column)) for d in found]


def nltk_parser(text):
    return lrgen.Parser(lrgen.Grammar.from_string(text, "nltk"), backend="python")


def test_a_diagnostic_shows_the_place_and_a_hint():
    with pytest.raises(lrgen.GrammarError) as caught:
        lrgen.Grammar.from_string('expr : "1"\n     | expr "*" exprr ;')
    assert str(caught.value).splitlines() == [
        "error[undefined-symbol]: no rule or token is called 'exprr'",
        "  <grammar>:2:17",
        '2 |      | expr "*" exprr ;',
        "  |                 ^^^^^ did you mean 'expr'?",
    ]


def test_a_broken_grammar_gets_all_its_errors_at_once():
    text = 'a : b "x\nb : c\nd = /(/ ;\n%lefty "+"\ne : "y" %prec NONE | f ;\nb = "z" ;'
    assert [(code, place) for _, code, place in problems(text)] == [
        ("syntax", (1, 7)),
        ("duplicate-symbol", (2, 1)),
        ("undefined-symbol", (2, 5)),
        ("syntax", (2, 6)),
        ("bad-pattern", (3, 6)),
        ("syntax", (4, 1)),
        ("undefined-precedence", (5, 15)),
        ("undefined-symbol", (5, 22)),
    ]


@pytest.mark.parametrize(
    ("text", "severity", "code", "place"),
    [
        ("", "error", "no-rules", None),
        ("s : s ;", "error", "unproductive-symbol", (1, 1)),
        ('%start t\ns : "x" ;', "error", "undefined-symbol", (1, 8)),
        ('%start T\ns : T ; T = "x" ;', "error", "not-a-rule", (1, 8)),
        ('s : "" ;', "error", "empty-literal", (1, 5)),
        ('s : "\\q" ;', "error", "bad-escape", (1, 6)),
        ('s : "x" %empty ;', "error", "syntax", (1, 9)),
        ('%left s\ns : "x" ;', "error", "bad-precedence", (1, 7)),
        ('%left "x" "x"\ns : "x" ;', "error", "duplicate-precedence", (1, 11)),
        ('%skip NL\ns : "k" NL ; NL = "\\n" ;', "error", "skipped-token", (1, 7)),
        ('s : "x" ; t : "y" ;', "warning", "unreachable-symbol", (1, 11)),
        ('s : "x" | t ; t : t "y" ;', "warning", "unproductive-symbol", (1, 15)),
        ('s : "x" ; T = "y" ;', "warning", "unused-token", (1, 11)),
        ('s : "x" | e s e ; e : ;', "warning", "cycle", (1, 1)),
        ('s : "x" | "x" ;', "warning", "duplicate-rule", (1, 11)),
        ("s : W ; W = /k*/ ;", "warning", "empty-match", (1, 13)),
    ],
)
def test_each_problem_is_reported_at_its_place(text, severity, code, place):
    assert problems(text) == [(severity, code, place)]


def test_names_may_be_in_any_script():
    grammar = lrg('문장 : संज्ञा Δ ; संज्ञा = "나는" ; Δ = /[\\/#]+/ ; # a comment')
    tree = lrgen.Parser(grammar, backend="python").parse("나는 /#")
    assert tree.sexpr() == "(문장 (संज्ञा 나는) (Δ /#))"


def test_first_and_follow_are_those_of_the_dragon_books_expression_grammar():
    grammar = lrg('E : T E2 ; E2 : "+" T E2 | ; T : F T2 ; T2 : "*" F T2 | ; F : "(" E ")" | "i" ;')
    analysis = Analysis(grammar)

    def spelt(sets, name):
        return {grammar.names[t].strip('"') for t in members_of(sets[grammar.ids[name]])}

    assert {grammar.names[symbol] for symbol in analysis.nullable} == {"E2", "T2"}
    assert [spelt(analysis.first, n) for n in ("E", "E2", "T2")] == [set("(i"), {"+"}, {"*"}]
    assert [spelt(analysis.follow, n) for n in "ETF"] == [set(")$"), set("+)$"), set("+*)$")]


def test_nltk_terminals_and_nonterminals_can_share_a_spelling():
    parser = nltk_parser("S -> a 'a' | \"it's\" \\\n  'o\\'clock' # note\r\na->'#'")
    assert parser.parse("# a").sexpr() == "(S (a #) a)"
    assert count(parser, "it's o'clock") == 1


def test_nltk_empty_quotes_are_not_an_empty_rule():
    assert count(nltk_parser("Top -> 'k' End\nEnd -> 'z' |"), "k") == 1
    assert count(nltk_parser("Top -> 'k' End\nEnd -> 'z' | ''"), "k") == 0
    assert problems("Top -> 'k' End\nEnd -> 'z' | ''", "nltk") == [
        ("warning", "empty-terminal", (2, 14))
    ]


def test_nltk_starts_at_the_first_rule_and_warns_of_what_that_leaves_out():
    text = "Leaf -> 'k'\nSum -> Leaf | Sum '&' Leaf"
    assert problems(text, "nltk") == [("warning", "unreachable-symbol", (2, 1))]
    assert count(nltk_parser(text), "k & k") == 0
    assert count(nltk_parser("%start Sum\n" + text), "k & k") == 1


def test_nltk_takes_undefined_symbols_and_repeated_rules_with_a_warning():
    text = "S -> 'x' | Gone | 'x'"
    codes = [("warning", "undefined-symbol", (1, 12)), ("warning", "duplicate-rule", (1, 19))]
    assert problems(text, "nltk") == codes
    assert count(nltk_parser(text), "x") == 1


def test_nltk_reports_every_bad_line():
    found = problems("S -> 'x' [N=1]\nS 'y'\nS -> 'z", "nltk")
    assert [place for _, _, place in found] == [(1, 10), (2, 3), (3, 6)]


PIECES = [*"sT:=;|\"'/\\[(#\n ", "->", '"x"', "/x/", "%prec", "%left", "%start", "%skip", "%empty"]


@settings(derandomize=True, max_examples=500, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES), max_size=14), st.sampled_from(["lrg", "nltk"]))
def test_any_text_is_a_grammar_or_a_grammar_error(pieces, syntax):
    with contextlib.suppress(lrgen.GrammarError):
        grammar = lrgen.Grammar.from_string("".join(pieces), syntax)
        assert lrgen.build_table(grammar, backend="python").summary.states >= 2


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_common_encodings_are_recognised(codec):
    assert decode("S -> 'café' 'größer' 'à'".encode(codec), "g").text == "S -> 'café' 'größer' 'à'"


def test_an_encoding_in_doubt_is_refused_until_it_is_named():
    data = "S -> '나는'".encode("cp949")
    with pytest.raises(lrgen.FileError, match=r"g:1:7[\s\S]*--encoding"):
        decode(data, "g")
    assert decode(data, "g", "cp949").text == "S -> '나는'"
