"""The warning for patterns over which `re` takes exponential time."""

import random
from itertools import product

import pytest

from lrgen import Grammar
from lrgen.grammar.lint import lint
from lrgen.grammar.regex.backtracking import can_explode

NEEDS_RE = "(?P<again>z)(?P=again)"


def warned(text, syntax="lrg"):
    found = lint(Grammar.from_string(text, syntax))
    return [warning.span.line for warning in found if warning.code == "slow-pattern"]


@pytest.mark.parametrize(
    "pattern",
    [
        "(a+)+$",
        "(a+)+?b",
        "(a*)*b$",
        "(a|a)*?b",
        "(a|aa)+$",
        r"(\w+\s?)+$",
        r"(\d{1,3})+$",
        r'"(\\.|[^"])*?"',
        "(?i:a|xA|x)+$",
        "(?=(a+)+b)a",
        "(α|[α-ω]β?)+$",
    ],
)
def test_a_repeat_that_reads_a_text_twice_is_warned_of(pattern):
    assert warned(f"s : T ;\nT = /{pattern}/ ;") == []  # the automaton takes it
    pattern += NEEDS_RE
    assert warned(f"s : T ;\nT = /{pattern}/ ;") == [2]
    assert warned(f's : "k" ;\n\n%skip /{pattern}/') == [3]


@pytest.mark.parametrize(
    "pattern",
    [
        "(a+b)+$",
        "(a?)*b$",
        "(a|ab)+$",
        "(a|xA|x)+$",
        "(a++)+$",
        "(a{3})+$",
        "(a{4}b|a{5}b)+$",
        "a*a*a*b$",
        r"(\w+\b\s*)+$",
        r'"(\\.|[^"\\])*?"',
        "((a{200}){200}){200}$",
    ],
)
def test_other_patterns_are_not(pattern):
    assert warned(f"s : T ;\nT = /{pattern}{NEEDS_RE}/ ;") == []


def test_larks_own_strings_and_comments_are_not():
    names = "ESCAPED_STRING", "C_COMMENT", "CPP_COMMENT", "SIGNED_NUMBER", "NEWLINE"
    imports = "".join(f"%import common.{name}\n" for name in names)
    assert warned(f"start: {' '.join(names)}\n{imports}", "lark") == []


def test_a_repeated_choice_of_words_explodes_just_if_they_spell_one_text_in_two_ways():
    rng, verdicts = random.Random(0), set()
    for _ in range(200):
        words = ["".join(rng.choices("ab", k=rng.randint(1, 3))) for _ in range(3)]
        texts = ["".join(row) for n in range(1, 7) for row in product(words, repeat=n)]
        verdicts.add(is_ambiguous := len(set(texts)) < len(texts))
        assert can_explode(f"(({')|('.join(words)}))+") == is_ambiguous, words
    assert verdicts == {False, True}
