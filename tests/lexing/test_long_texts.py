"""The Python backend's short cuts for long texts give what its plain steps give."""

import random

import pytest

from lrgen import Grammar, Parser, load_grammar
from lrgen.grammar.regex.dfa import UNICODE
from lrgen.lexing import expression, scanner
from lrgen.lexing.lexer import Lexer
from lrgen.lexing.lexicon import Lexicon
from lrgen.runtime.lr import parse_lr


def random_pattern(rng, depth):
    if not depth:
        return rng.choice(["a", "b", "c", "[ab]", "[^a]", "é", "[bé]", "."])
    left, right = random_pattern(rng, depth - 1), random_pattern(rng, rng.randrange(depth))
    return rng.choice(["{}{}", "({}|{})", "({})*{}", "{}({})+", "{}({})?"]).format(left, right)


@pytest.mark.parametrize("branches", [6, expression.MOST_BRANCHES])
def test_the_expression_finds_the_automatons_match_or_says_it_is_unsure(branches, monkeypatch):
    monkeypatch.setattr(expression, "MOST_BRANCHES", branches)
    rng, sure = random.Random(1), 0
    for _ in range(150):
        a, b, skip = (random_pattern(rng, depth) for depth in (3, 3, 1))
        grammar = Grammar.from_string(f'%skip /{skip}/\ns : A B "ab" ;\nA = /{a}/ ;\nB = /{b}/ ;')
        lexicon = Lexicon(grammar, UNICODE)
        text = "".join(rng.choices("aaabbbccé\nλ", k=200))
        for start in range(len(text) + 1):
            match = lexicon.expression.pattern.match(text, start)
            verdict = lexicon.expression.verdicts[match.lastindex]
            if verdict != expression.UNSURE:
                sure += 1
                categories = () if verdict == expression.SKIPPED else (verdict,)
                assert (match.end(), categories) == lexicon.matches(text, start)[0]
    assert sure > 2000


KEYWORDS = """%skip / +/
s : | s "if" NAME | s NAME ">" ">" | s ">>" ;
NAME = /[a-z]+/ ;
"""


@pytest.mark.parametrize(
    ("grammar", "opening", "phrases", "closing"),
    [
        (load_grammar("json"), "[", ["1.5e3, ", '"a\\n\\u00e9é",', '{"k": [true]},'], "0]"),
        (Grammar.from_string(KEYWORDS), "", ["if x ", "if if ", "y >> ", ">> ", "z > > "], ""),
    ],
)
def test_reading_ahead_changes_no_token_record_or_error(
    grammar, opening, phrases, closing, monkeypatch
):
    monkeypatch.setattr(scanner, "CHARACTERS_PER_STATE", 0)
    rng, table, lexer = random.Random(2), Parser(grammar).table, Lexer(grammar)
    verdicts = set()
    for _ in range(100):
        text = opening + "".join(rng.choices(phrases, k=20)) + closing
        cut = rng.randrange(len(text))
        source = lexer.prepare(text[:cut] + rng.choice(["", "", "?", ">", '"']) + text[cut:])
        quick, plain = lexer.scanner(source), lexer.scanner(source)
        outcome = parse_lr(table, quick)
        assert outcome == parse_lr(table, plain, lambda step: None)
        assert (quick.kinds, quick.starts, quick.ends) == (plain.kinds, plain.starts, plain.ends)
        verdicts.add(outcome.accepted)
    assert verdicts == {True, False}
