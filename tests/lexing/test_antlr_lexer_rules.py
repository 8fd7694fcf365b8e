"""ANTLR's lexer rules. The expected tokens are those of the interpreter of ANTLR 4.13.2."""

from __future__ import annotations

import runpy
from pathlib import Path

import pytest

import lrgen
from lrgen.cli import main
from lrgen.lexing import cache
from lrgen.lexing.building import build_lexicon

NESTED = "C: '/*' (C | .)*? '*/'; X: .;"
STACKED = """A: 'a' -> pushMode(M), pushMode(N); Z: 'z';
    mode M; B: 'z' -> popMode; mode N; C: 'z' -> popMode;"""
KEPT = "Q: '<' -> more, mode(M); mode M; T: ('>' | EOF) -> mode(DEFAULT_MODE); K: . -> more;"
CASES = [
    ("A: 'if'; B: [a-z]+; S: ' ' -> skip;", "if iff", "A:if B:iff"),
    ("B: [a-z]+; A: 'if';", "if", "B:if"),
    ("A: 'a b'; B: [a-z]+; S: ' ' -> skip;", "a bc", "A:a b B:c"),
    (r"A: [a\-c\]]+; B: [b-]; C: ~('b' | 'x'..'z');", "a-c]bd", "A:a-c] B:b C:d"),
    (r"A: '\u{1F600}' '\uD83D\uDE00' '\'';", "😀😀'", "A:😀😀'"),
    (r"A: [\p{Lu}]; B: [\p{InGreek}]; C: [\P{L}]; D: .;", "Éβ1x", "A:É B:β C:1 D:x"),
    ("A: 'é'; B: .;", "e\u0301", "B:e B:\u0301"),
    ("options {caseInsensitive=true;} A: 'k'; B: ~[a-z]; C: .;", "K\u212aQ", "A:K B:\u212a C:Q"),
    (
        "options {caseInsensitive=true;} A options {caseInsensitive=false;}: 'a'; B: 'a';",
        "aA",
        "A:a B:A",
    ),
    ("K: I F; fragment I: [iI]; fragment F: 'f' | 'F'; X: .;", "iFi", "K:iF X:i"),
    ("A: '<' .*? '>'; X: .;", "<a>b>", "A:<a> X:b X:>"),
    ("A: '\"' ('\\\\\"' | .)*? '\"'; X: .;", '"\\""a"', 'A:"\\"" X:a X:"'),
    ("A: 'a' | 'a' .*? 'b'; X: .;", "acb", "A:a X:c X:b"),
    ("A: 'a' .*? 'b' | 'a'; X: .;", "acb", "A:acb"),
    ("A: 'a' ('x'?? | 'b') ( | 'c');", "abc", "A:abc"),
    (NESTED, "/*a/*b*/c*/*/", "C:/*a/*b*/c*/ X:* X:/"),
    (NESTED, "/*/*a*/", "C:/*/*a*/"),
    (NESTED, "/*a" * 20, " ".join(["X:/ X:* X:a"] * 20)),
    (NESTED, "/*a" * 20 + "*/", f"C:{'/*a' * 20}*/"),
    ("P: '(' (Q | 'a')* ')'; fragment Q: '[' P? ']'; X: .;", "([(a)])([)", "P:([(a)]) X:( X:[ X:)"),
    ("A: 'x'; B: 'x' EOF;", "xx", "A:x B:x"),
    ("A: '#' .*? (';' | EOF);", "#a;#b", "A:#a; A:#b"),
    ("A: 'a'; E: EOF;", "a", "A:a"),
    ("A: 'a'; E: EOF;", "", "E:"),
    (KEPT, "<a><b", "T:<a> T:<b"),
    ("A: 'a' -> pushMode(M); mode M; B: 'b'; E: -> popMode;", "abab", "A:a B:b E: A:a B:b"),
    ("S: '<' -> skip, pushMode(M); A: 'a'; mode M; B: . -> skip;", "a<b", "A:a"),
    (STACKED, "azzz", "A:a C:z B:z Z:z"),
    ("tokens {T} A: 'a' -> type(T); B: 'b' -> type(A);", "ab", "T:a A:b"),
    ("A: 'a'; Z: 'z' -> type(EOF);", "aza", "A:a"),
    ("channels {C} A: 'a' -> channel(C); B: 'b' -> channel(0); D: A 'd';", "abad", "B:b D:ad"),
]


def grammar_of(folder: Path, rules: str) -> lrgen.Grammar:
    (folder / "L.g4").write_text(f"lexer grammar L;\n{rules}", "utf-8")
    (folder / "P.g4").write_text("parser grammar P; options {tokenVocab=L;} s: .* EOF;")
    return lrgen.load_grammar(folder / "P.g4")


def tokens_of(parser: lrgen.Parser[lrgen.Tree], text: str) -> str:
    return " ".join(f"{t.symbol}:{t.text}" for t in parser.tokenize(text) if t.symbol != "EOF")


@pytest.mark.parametrize(("rules", "text", "expected"), CASES)
def test_tokens_are_antlrs(tmp_path: Path, rules: str, text: str, expected: str) -> None:
    grammar = grammar_of(tmp_path, rules)
    lrgen.build_table(grammar).save(tmp_path / "table.json")
    for source in grammar, lrgen.load_table(tmp_path / "table.json"):
        for backend in "python", "native":
            assert tokens_of(lrgen.Parser(source, backend=backend), text) == expected


@pytest.mark.parametrize("backend", ["python", "native"])
def test_a_rule_nests_to_any_depth(tmp_path: Path, backend: str) -> None:
    grammar = grammar_of(tmp_path, "P: '(' P* ')'; D: [0-9] D?;")
    nest, digits = "(" * 3000 + ")" * 3000, "1" * 3000
    assert (
        tokens_of(lrgen.Parser(grammar, backend=backend), nest + digits) == f"P:{nest} D:{digits}"
    )


def test_a_lazy_rule_whose_automaton_is_too_large_runs_with_a_stack(tmp_path: Path) -> None:
    grammar = grammar_of(tmp_path, f"A: '<' .*? 'a' {'. ' * 14} '>'; X: .;")
    text = "<aa" + "b" * 14 + ">"
    assert build_lexicon(grammar).irregular
    assert tokens_of(lrgen.Parser(grammar), text + ">") == f"A:{text} X:>"


def test_hidden_tokens_are_kept_by_name(tmp_path: Path) -> None:
    grammar = grammar_of(tmp_path, "A: 'a'; C: '#' -> channel(HIDDEN); S: ' ' -> skip;")
    assert tokens_of(lrgen.Parser(grammar, keep_skipped="named"), "a# a") == "A:a C:# $skip:  A:a"


def test_a_large_lexer_comes_from_the_cache(
    tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    rules = "".join(f"K{n}: 'keyword{n}';" for n in range(250)) + NESTED
    text, expected = "keyword17/*/**/*/", "K17:keyword17 C:/*/**/*/"
    grammar = grammar_of(tmp_path, rules)
    assert tokens_of(lrgen.Parser(grammar, cache=tmp_path), text) == expected
    changed = grammar_of(tmp_path, rules.replace("keyword17'", "other'"))
    assert tokens_of(lrgen.Parser(changed, cache=tmp_path), "other") == "K17:other"
    monkeypatch.delattr(cache, "build_lexicon")
    for backend in "python", "native":
        assert tokens_of(lrgen.Parser(grammar, cache=tmp_path, backend=backend), text) == expected


def test_a_generated_module_runs_a_recursive_rule(tmp_path: Path) -> None:
    grammar_of(tmp_path, f"{NESTED} mode M; Y: .;")
    with pytest.raises(SystemExit, match="0"):
        main(["generate", str(tmp_path / "P.g4"), "-o", str(tmp_path / "p.py")])
    tree = runpy.run_path(str(tmp_path / "p.py"))["parse"]("/*/**/*/x")
    assert [token.text for token in tree.tokens() if token.text] == ["/*/**/*/", "x"]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("A: B;", "called 'B'"),
        ("A: 'a'? A 'b' | 'c';", "left-recursive"),
        ("A: '';", "cannot be empty"),
        ("A: [z-a];", "is empty"),
        ("A: ~'ab';", "more than one character"),
        (r"A: '\q';", "no escape"),
        (r"A: [\p{Leter}];", "no Unicode property"),
        ("A: 'a' -> pushMode(M);", "no mode is called"),
        ("A: 'a' -> type;", "takes an argument"),
        ("A: 'a' -> skipp;", "no lexer command"),
        ("".join(f"A{n}: A{n + 1}+ A{n + 1};" for n in range(40)) + "A40: 'a';", "too large"),
    ],
)
def test_a_bad_rule_is_reported_with_its_line(tmp_path: Path, rules: str, message: str) -> None:
    with pytest.raises((lrgen.GrammarError, lrgen.LimitError), match=message) as caught:
        grammar_of(tmp_path, rules)
    assert "L.g4:2:" in str(caught.value)
