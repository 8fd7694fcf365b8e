"""Tokens from parts, keywords, `%ignorecase`, `EOF` and `%noskip` in `.lrg`."""

import itertools
import re

import pytest
from support.grammars import lrg, problems_of

import lrgen
from lrgen.grammar.lint import lint
from lrgen.grammar.model import Symbol
from lrgen.grammar.regex.patterns import compile_pattern

NAME = "NAME = /[a-z]+/ ;"


def token(grammar, name):
    return grammar.symbols[grammar.ids[name]]


def terminals(grammar):
    return list(grammar.names[1 : grammar.terminal_count])


def test_a_part_is_no_terminal_unless_it_is_also_used_alone():
    text = 'HEX = "0x" DIGIT+ ("_" DIGIT+)* ; DIGIT = /[0-9a-f]/ ;'
    grammar = lrg(f"s : HEX ; {text}")
    assert (terminals(grammar), lint(grammar)) == (["HEX"], ())
    assert lrgen.Parser(grammar).parse("0xff_0").sexpr() == "(s (HEX 0xff_0))"
    assert terminals(lrg(f"s : HEX DIGIT ; {text}")) == ["HEX", "DIGIT"]


def test_an_alternative_of_one_literal_stays_a_literal():
    found = token(lrg('s : T ; T = "a" | K | "c" "d" | /e/ ; K = "b"i ;'), "T")
    assert (found.literals, found.caseless, found.patterns) == (("a", "b"), ("b",), ("cd", "e"))


PARTS = r"""
    /a|b/ /a/i /(?i)b|a/ /(?s)(?i)A./ /(a|b)\1/ /(?P<x>a|b)(?P=x)/ /(?P<x>a)?(?(x)b|A)/
    /(a)?(b)(?(1)\2|A)/ /(?:a)(b)\1/ /[(]|[\1a]/ /\141(b)\1/ /a#b/x /(?x:a)b/ /(?#()a/ /a{/ /2}/
""".split()  # noqa: SIM905


def test_a_part_keeps_the_meaning_that_it_has_alone():
    texts = ["".join(t) for n in range(1, 7) for t in itertools.product("abA", repeat=n)]
    texts += ["a{", "2}", "a{2}"]

    def language(part):
        body, _, flags = part[1:].rpartition("/")
        return set(filter(re.compile(f"(?{flags})" * bool(flags) + body).fullmatch, texts))

    languages = {part: language(part) for part in PARTS}
    for one, other in itertools.product(PARTS, repeat=2):
        grammar = lrg(f"s : T ; T = {one} U ; U = ({other}) ;")
        pattern = compile_pattern(*token(grammar, "T").patterns)
        joined = {a + b for a in languages[one] for b in languages[other]}
        assert set(filter(pattern.fullmatch, texts)) == joined.intersection(texts), (one, other)


@pytest.mark.parametrize(
    ("body", "text", "matched"),
    [
        ('"ab"+', "ababb", "abab"),
        ('"a"i "b"', "Ab", "Ab"),
        ('"a"i "b"', "AB", None),
        ('"." ("a" | "b" "c")* "d"?', ".abcad", ".abcad"),
        ('"." "a"', "xa", None),
        ('"<" /./*? ">"', "<a>b>", "<a>"),
        ('"a"+? "b"??', "aab", "a"),
        ('"é"+', "ée\u0301", "ée\u0301"),
        ('K "!"? ; K = "a" | "ab"', "ab!", "ab!"),
    ],
)
def test_groups_and_repeats_are_those_of_patterns(body, text, matched):
    match = compile_pattern(*token(lrg(f"s : T ; T = {body} ;"), "T").patterns).match(text)
    assert (match and match[0]) == matched


def test_parts_that_double_or_nest_meet_a_limit():
    def chain(link, length):
        links = (f"T{n} = {link} ;".replace("@", f"T{n + 1}") for n in range(length))
        return f's : T0 ; {"".join(links)} T{length} = "a" ;'

    assert token(lrg(chain("@", 5000)), "T0").literals == ("a",)
    with pytest.raises(lrgen.LimitError, match="300,000 characters"):
        lrg(chain("@ @", 60))
    with pytest.raises(lrgen.LimitError, match="100 levels"):
        lrg(chain('"x" @', 5000))
    with pytest.raises(lrgen.LimitError, match="100 levels"):
        lrg("s : T ; T = " + "(" * 5000)


def test_an_import_brings_the_parts_of_a_token(load):
    lib = '%left "."\nN = D+ "." D+ ; D = /[0-9]/ ; other : D ;'
    grammar = load('%import "lib.lrg" N -> REAL\ns : REAL ;', lib=lib)
    assert (terminals(grammar), grammar.precedences) == (["REAL"], ())
    assert lrgen.Parser(grammar).parse("1.50").sexpr() == "(s (REAL 1.50))"


def test_a_reserved_word_that_no_rule_uses_is_a_terminal():
    grammar = lrg(f'%reserved "if" "goto"i "END" DO\ns : "if" "end"i DO NAME ; DO = "do" ; {NAME}')
    assert grammar.lexer.reserved == ("if", "goto", "end", "do")
    assert terminals(grammar) == ['"if"', '"end"i', "DO", "NAME", '"goto"i']
    assert lint(grammar) == ()


def test_a_caseless_reserved_word_covers_a_literal_of_one_case():
    grammar = lrg(f'%reserved "end"i\ns : "end" NAME ; {NAME}')
    assert token(grammar, '"end"i').caseless == ("END",)
    assert (grammar.lexer.reserved, lint(grammar)) == (("end", "END"), ())
    assert lrgen.Parser(grammar).strategy == "lr"


@pytest.mark.parametrize("gap", ["\n", " ", " ; "])
def test_a_bare_reserved_takes_what_a_pattern_matches_but_the_soft_words(gap):
    rules = f's : "if" "+" "a1" "print" "END"i "DO" K NAME ; K = "or" ; {NAME}'
    lexer = lrg(f'%soft "print"\n%reserved{gap}{rules}').lexer
    assert (lexer.reserved, lexer.soft) == (("if", "END", "or"), ("print",))


def test_chosen_names_bring_only_their_own_keywords(load):
    lib = f'%reserved "if" "or" "goto"\na : "if" OR ; OR = "or" ; b : "do" NAME ; {NAME}'
    assert load('%import "lib.lrg" a\ns : a ;', lib=lib).lexer.reserved == ("if", "or")
    assert load('%import "lib.lrg" b\ns : b ;', lib=lib).lexer.reserved == ()


def test_ignorecase_holds_for_literals_patterns_parts_and_skips():
    text = '%ignorecase\n%skip "rem"\ns : "let" N H /x/ ; N = /[a-f]+/ ; H = "0x" /[a-f]/ ;'
    assert lrgen.Parser(lrg(text)).parse("LET REM Ab 0XF X").sexpr() == "(s LET (N Ab) (H 0XF) X)"
    modes = lrg('%ignorecase\n%mode main { "rem" /x/ -> skip ; }\ns : "a" ;').lexer.modes
    assert [rule.pattern for rule in modes[0].rules[:2]] == ["(?i)rem", "(?i)x"]


def test_literals_that_differ_in_case_become_one_terminal():
    grammar = lrg(
        '%ignorecase\n%reserved "If"\n%left "OR" "or"\n%drop "oR"\n'
        's : "if" K | "IF" K | "IF"i "ß" "SS" | s "Or" s ; K = "k" | "K" ;'
    )
    assert terminals(grammar) == ['"if"', '"ß"', '"SS"', '"Or"', "K"]
    assert (grammar.lexer.reserved, lint(grammar)) == (("if",), ())
    assert not lrgen.build_table(grammar).has_conflicts
    assert lrgen.Parser(grammar).parse("iF K or if k").sexpr() == "(s (s iF (K K)) (s if (K k)))"


def test_ignorecase_comes_with_a_whole_file_and_is_never_lost(load):
    lib = '%ignorecase\na : "a" ;'
    assert lrgen.Parser(load('%import "lib.lrg"\ns : a "b" ;', lib=lib)).parse("AB")
    assert lrgen.Parser(load('%ignorecase\n%import "lib.lrg" a\ns : a ;', lib=lib)).parse("A")
    with pytest.raises(lrgen.GrammarError, match="add %ignorecase"):
        load('%import "lib.lrg" a\ns : a ;', lib=lib)


def test_eof_is_the_end_of_input_unless_it_is_defined():
    rule = 's : "a" ("\\n" | EOF) ;'
    grammar = lrg(rule)
    assert grammar.symbols[grammar.lexer.end_token] == Symbol("EOF")
    for definition in ('EOF = "." ;', 'EOF : "." ;', "%token EOF"):
        assert lrg(rule + definition).lexer.end_token is None


def test_noskip_marks_a_rule_and_helpers_of_its_own():
    grammar = lrg('%noskip b\ns : "-"+ b ; b : "-"+ ("x" "y"+)* ;')
    unspaced = {grammar.names[rule.lhs] for rule in grammar.rules if rule.unspaced}
    spaced = {grammar.names[rule.lhs] for rule in grammar.rules if not rule.unspaced}
    assert unspaced == {"b", '"-"+\'', '("x" "y"+)+', '"y"+'}
    assert spaced == {"$accept", "s", '"-"+'}


def test_blocks_in_brackets_come_with_their_indent(load):
    lib = '%indent NL IN DE\n%blocks_in_brackets\nb : NL IN DE ; NL = "\\n" ; c : "c" ;'
    assert load('%import "lib.lrg" b\ns : b ;', lib=lib).lexer.indentation.blocks_in_brackets
    assert load('%import "lib.lrg" c\ns : c ;', lib=lib).lexer.indentation is None
    assert not load(lib.replace("%blocks_in_brackets", "")).lexer.indentation.blocks_in_brackets


def test_skipped_tokens_keep_their_names():
    lexer = lrg('%skip C\ns : "a" ; C = "#" | /;.*/ ;').lexer
    assert (lexer.skips, lexer.skip_names) == ((r"\s+", r"\#", ";.*"), ("", "C", "C"))
    assert lrg('s : "a" ;').lexer.skip_names == ()


@pytest.mark.parametrize(
    ("text", "code", "marked"),
    [
        ('s : A ; A = "a" B? ; B = "b" A ;', "token-cycle", "A"),
        ('s : A ; A = "a" DIGT ; DIGIT = "0" ;', "undefined-symbol", "DIGT"),
        ('s : A ; A = "a" s ;', "not-a-token", "s"),
        ('s : A ; A = "a" EOF ;', "not-a-token", "EOF"),
        ('%token B\ns : A ; A = "a" B ;', "not-a-token", "B"),
        ('s : A ; A = ("a" | "b" ;', "syntax", ";"),
        ('s : A ; A = ("a" | ) ;', "syntax", ")"),
        ('s : A ; A = "a"++ ;', "syntax", "+"),
        ('s : A ; A = "a" B ; B = ;', "syntax", ";"),
        ('s : A ; A = "a"\nt : A ;', "syntax", ""),
        ('s : A ; A = "a"? B ; B = /b*/ ;', "empty-match", "A"),
        ("s : A ; A = B ; B = /b*/ ;", "empty-match", "A"),
        ('%reserved "a"\n%soft "a"\ns : "a" ;', "duplicate-keyword", '"a"'),
        ('%soft "b"\ns : "a" ;', "unused-token", '"b"'),
        ('%soft\ns : "a" ;', "syntax", "%soft"),
        ("%reserved A\ns : A ; A = /a/ ;", "not-a-keyword", "A"),
        ('%reserved if\ns : "if" ;', "undefined-symbol", "if"),
        ('%noskip A\ns : A ; A = "a" ;', "undefined-symbol", "A"),
        ('%blocks_in_brackets\ns : "a" ;', "bad-indent", "%blocks_in_brackets"),
    ],
)
def test_each_problem_is_reported_once_at_its_place(text, code, marked):
    assert problems_of(text) == [(code, marked)]


def test_a_part_may_match_the_empty_string():
    assert problems_of('s : A ; A = "a" /x*/ B ; B = /b*/ ;') == []
