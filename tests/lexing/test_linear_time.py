"""The characters that the lexer examines grow in step with the text."""

from types import SimpleNamespace

import pytest
from conformance.lexer_cases import ASSIGNMENTS
from support.token_sets import random_languages, random_text

from lrgen import Grammar, Parser, load_grammar
from lrgen.lexing import feed
from lrgen.lexing.lexer import Lexer
from lrgen.lexing.matching import CHECKPOINT, Matching

pytestmark = pytest.mark.filterwarnings("ignore::lrgen.ConflictWarning")

COMMENTS = """
%skip " "
%mode main { "/*" -> skip, push(comment) ; }
%mode comment { "/*" -> skip, push(comment) ;  "*/" -> skip, pop ;  /(?s)./ -> skip ; }
s : ("a" | "/" | "*")* ;
"""
FORKS = 's : | s x "b" ">" ">" | s y "b" /(>>[ab]*)+!|>>/ ; x : "a" ; y : "a" ;'
CASES = {  # a grammar, and an accepted text with what is repeated between bars
    "catch-all": (ASSIGNMENTS, "|a = 1;\n|"),
    "escapes": ("%import json\n%start value", '["|\\"|"]'),
    "reps": ('s : ("a" | /a*b/)* ;', "|a|"),
    "two-phases": ('s : ("a" | "b" | /(ab)*c/ | /(ba)*d/)* ;', "|ab|"),
    "look-ahead": ("s : (/a(?=a*b)/ | /b(?![ab]*c)/)* ;", "|a|b"),
    "nested-look-ahead": ("s : (/a(?=(a(?!a*c))*b)/ | 'b')* ;", "|a|b"),
    "lazy": (r's : ("<" | /<.*?>/)* ;', "|<|"),
    "guards": ('s : "a"* | "!" /a|a+b/ ;', "|a|"),
    "cut-words": ('s : "1"* | "!" /1[01]+/ ;', "|1|"),
    "skips": ('%skip / / / *#/\ns : "a" ;', "| |a"),
    "nested-comments": (COMMENTS, "a /* |/* a */ |*/"),
    "deep-comments": (COMMENTS, "a |/* ||*/ |"),
    "indentation": ('%skip / /\n%indent NL I D\ns : ("a" NL)* ; NL = /\\n/ ;', "a|\n  |\na"),
}
SETUPS = {
    **{name: {"strategy": name} for name in ("lr", "glr", "shift-first")},
    "recover": {"strategy": "lr", "recover": True},
}


@pytest.fixture(params=["plain", "ahead"])
def examined(request, monkeypatch):
    """Counts what the automaton and the expression for reading ahead examine in a parse."""
    matchings, ahead = [], []
    make_matching, make_expression = Matching.__init__, Lexer._expression

    def listed(self, *arguments):
        make_matching(self, *arguments)
        matchings.append(self)

    def counted(self, lexicon):
        def finditer(*arguments):
            for match in pattern.finditer(*arguments):
                ahead.append(len(match[0]))
                yield match

        pattern, verdicts = make_expression(self, lexicon)
        return SimpleNamespace(finditer=finditer), verdicts

    def count(parser, text):
        parser.run(text[:1])  # building the lexicon examines some literals
        del matchings[:], ahead[:]
        result = parser.run(text)
        return sum(ahead) + sum(matching.examined for matching in matchings), result

    monkeypatch.setattr(Matching, "__init__", listed)
    monkeypatch.setattr(Lexer, "_expression", counted)
    monkeypatch.setattr(feed, "CHARACTERS_PER_STATE", 0 if request.param == "ahead" else 10**9)
    return count


def pumped(template, times):
    return "".join(part * (times if n % 2 else 1) for n, part in enumerate(template.split("|")))


def assert_linear(examined, parser, template, times=150):
    """Four times the text takes sixteen times the work if that is quadratic."""
    (few, _), (many, result) = (examined(parser, pumped(template, n)) for n in (times, 4 * times))
    assert many <= 5 * few + 200, (template, few, many)
    return result


@pytest.mark.parametrize(
    ("examined", "setup"),
    [*(("plain", setup) for setup in SETUPS), ("ahead", "lr")],
    indirect=["examined"],
)
@pytest.mark.parametrize("case", CASES)
def test_accepted_and_refused_texts_take_linear_work(examined, case, setup):
    source, template = CASES[case]
    parser = Parser(Grammar.from_string(source), backend="python", **SETUPS[setup])
    assert not assert_linear(examined, parser, template).errors
    opened = "|".join(template.split("|")[:2]) + "|"
    assert assert_linear(examined, parser, opened + "@").errors
    assert assert_linear(examined, parser, "@" + template).errors
    assert_linear(examined, parser, opened)


def test_each_level_of_look_ahead_adds_work_and_does_not_multiply_it(examined):
    pattern = "a" + "(?=(a" * 3 + ")*b)" * 3
    parser = Parser(Grammar.from_string(f"s : /{pattern}/* 'b' ;"), "lr", "python")
    work, result = examined(parser, "a" * 200 + "b")
    assert not result.errors
    assert work < 4 * 2 * CHECKPOINT * 200


def test_stacks_that_fork_at_every_phrase_take_linear_work(examined):
    parser = Parser(Grammar.from_string(FORKS), "glr", "python")
    assert assert_linear(examined, parser, "|ab>>|", 100).forest.count() == 2**400
    assert assert_linear(examined, parser, "|ab>>|a", 100).errors


@pytest.mark.parametrize(
    ("source", "template"),
    [(ASSIGNMENTS, "|a = 1;\nc = ;\n|"), (CASES["reps"][0], "|aaa@|"), (COMMENTS, "|a */ @ /* |")],
    ids=["catch-all", "reps", "comments"],
)
def test_recovery_from_many_errors_takes_linear_work(examined, source, template):
    parser = Parser(Grammar.from_string(source), "lr", "python", recover=True)
    assert assert_linear(examined, parser, template, 30).errors


def test_every_tokenisation_of_json_takes_linear_work(examined):
    parser = Parser(load_grammar("json"), backend="python", every_tokenisation=True)
    assert assert_linear(examined, parser, '[|{"key": [12, true]}, |0]', 50).forest.count() == 1


def test_random_token_sets_take_linear_work(examined):
    for language, source, grammar, rng in random_languages("linear", 60):
        print(source)
        parser, text = Parser(grammar, "lr", "python"), random_text(rng, language) or "a"
        start = rng.randrange(len(text))
        end = rng.randint(start + 1, len(text))
        assert_linear(examined, parser, f"{text[:start]}|{text[start:end]}|{text[end:]}", 200)
