"""Reading ahead, which the Python backend does on long texts, gives what plain steps give."""

import random
import re

import pytest

from lrgen import Grammar, Parser, load_grammar
from lrgen.lexing import expression, feed
from lrgen.lexing.building import build_lexicon
from lrgen.lexing.lexicon import SKIPPED_TEXT, UNSURE
from lrgen.lexing.matching import Matching


def random_pattern(rng, depth):
    if not depth:
        return rng.choice(["a", "b", "c", "[ab]", "[^a]", "é", "[bé]", "."])
    left, right = random_pattern(rng, depth - 1), random_pattern(rng, rng.randrange(depth))
    forms = ["{}{}", "({}|{})", "({})*{}", "{}({})+", "{}({})?"] * 3 + ["{}(?!{})", "({})+?{}"]
    return rng.choice(forms).format(left, right)


@pytest.mark.parametrize("branches", [6, expression.MOST_BRANCHES])
def test_the_expression_finds_the_automatons_match_or_says_it_is_unsure(branches, monkeypatch):
    monkeypatch.setattr(expression, "MOST_BRANCHES", branches)
    rng, sure = random.Random(1), 0
    for _ in range(150):
        a, b, skip = (random_pattern(rng, depth) for depth in (3, 3, 1))
        priority = rng.choice(["", "", "%priority 1 A", "%priority -1 B"])
        source = f'%skip /{skip}/\ns : A B "ab" "c a" ;\nA = /{a}/ ;\nB = /{b}/ ;\n{priority}'
        lexicon = build_lexicon(Grammar.from_string(source))
        written, verdicts = expression.expression_of(lexicon)
        text = "".join(rng.choices("aaabbbccé\nλ ", k=200))
        pattern, matching = re.compile(written), Matching(lexicon, text)
        for start in range(len(text) + 1):
            match = pattern.match(text, start)
            if (verdict := verdicts[match.lastindex]) != UNSURE:
                sure += 1
                end, numbers = matching.best(start, 0, -1)
                terminals = {lexicon.matchers[n].terminal or SKIPPED_TEXT for n in numbers}
                assert (match.end(), {verdict}) == (end, terminals), (source, text[start:])
    assert sure > 2000


KEYWORDS = """%skip / +/
s : | s "if" NAME | s NAME ">" ">" | s ">>" ;
NAME = /[a-z]+/ ;
"""
FORKS = """%skip / +/
s : | s one "b" ">" ">" "!" | s two "b" ">>" "?" | s "?" ;
one : "a" ;  two : "a" ;
"""


def observed(parser, text):
    result = parser.run(text)
    tokens = result.forest.best().tokens() if result.forest else ()
    leaves = [(token.symbol, token.start, token.end) for token in tokens]
    return leaves, [str(error) for error in result.errors], result.stats


@pytest.mark.filterwarnings("ignore::lrgen.ConflictWarning")
@pytest.mark.parametrize(
    ("grammar", "opening", "phrases", "closing"),
    [
        (load_grammar("json"), "[", ["1.5e3, ", '"a\\n\\u00e9é",', '{"k": [true]},'], "0]"),
        (Grammar.from_string(KEYWORDS), "", ["if x ", "if if ", "y >> ", ">> ", "z > > "], ""),
        (Grammar.from_string(FORKS), "", ["ab>>! ", "? ", "ab> >!"] * 9 + ["a b >>?"], ""),
    ],
    ids=["json", "keywords", "forks"],
)
def test_reading_ahead_changes_no_token_count_or_error(
    backend, strategy, grammar, opening, phrases, closing, monkeypatch
):
    rng, verdicts = random.Random(2), set()
    plain, quick = Parser(grammar, strategy, "python"), Parser(grammar, strategy, backend)
    for size in [20] * 40 + [600]:
        text = opening + "".join(rng.choices(phrases, k=size)) + closing
        cut = rng.randrange(len(text))
        text = text[:cut] + rng.choice(["", "", "?", ">", '"']) + text[cut:]
        monkeypatch.setattr(feed, "CHARACTERS_PER_STATE", len(text) + 1)
        expected = observed(plain, text)
        monkeypatch.setattr(feed, "CHARACTERS_PER_STATE", 0)
        assert observed(quick, text) == expected, text
        verdicts.add(bool(expected[1]))
    assert verdicts == {True, False}
