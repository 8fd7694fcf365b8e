"""Terminals of `.lark` grammars: the libraries, and first-match meaning."""

import random
import re
from itertools import product

import pytest

from lrgen import Grammar, ParseError, Parser
from lrgen.grammar.regex.first_match import as_re_matches
from lrgen.readers.lark.library import LIBRARIES

lark = pytest.importorskip("lark")

PIECES = [*'019.eE+-"\\afGz_ \t\r\n\f\xa0#/*é', "/*", "*/", "//", "--", "1.", "e-1"]


@pytest.mark.parametrize("library", LIBRARIES)
def test_the_libraries_match_what_those_of_lark_match(library):
    rng = random.Random(1)
    texts = ["".join(rng.choices(PIECES, k=rng.randint(1, 5))) for _ in range(4000)]
    texts += [f"{a}{text}{b}" for text in texts for a, b in ('""', ("/*", "*/"))]
    for name, (ours, length) in LIBRARIES[library].items():
        end = '"!"' if name.startswith("_STRING") else ""  # alone, these can be empty
        peer = lark.Lark(f"%import {library}.{name}\nT: {name} {end}\nstart: T", parser="lalr")
        theirs = peer.terminals[0].pattern
        assert end or len(theirs.value) == length
        patterns = re.compile(ours + end.strip('"')), re.compile(theirs.to_regexp())
        for text in texts:
            first, second = (
                match and match[0] for match in (p.match(text + "!") for p in patterns)
            )
            assert first == second, (name, text)


def random_regex(rng, depth=0):
    if depth == 3 or rng.random() < 0.25:
        return rng.choice(["a", "b", "[ab]", "[^a]"])
    left, right = random_regex(rng, depth + 1), random_regex(rng, depth + 1)
    repeat = rng.choice(["?", "*", "+", "{1,2}"])
    return rng.choice([left + right, f"(?:{left}|{right})", f"(?:{left}){repeat}"])


def test_a_pattern_stays_in_the_automaton_only_if_its_first_match_is_the_longest():
    rng = random.Random(2)
    texts = ["".join(chars) for chars in product("ab", repeat=5)]
    kept = [
        regex for regex in (random_regex(rng) for _ in range(400)) if as_re_matches(regex) == regex
    ]
    assert 200 < len(kept) < 400
    for regex, text in product(kept, texts):
        ends = [end for end in range(6) if re.fullmatch(regex, text[:end])]
        match = re.match(regex, text)
        assert (match and match.end()) == max(ends, default=None), (regex, text)


def test_overlapping_terminals_are_chosen_as_by_lark():
    for seed in range(100):
        rng = random.Random(seed)
        grammar = "start: (A | B | C | D)+\nD: /[ab]/\n" + "".join(
            f"{name}{rng.choice(['', '', '.1'])}: /{random_regex(rng, 1)}[ab]/\n" for name in "ABC"
        )
        peer, parser = (
            lark.Lark(grammar, parser="lalr"),
            Parser(Grammar.from_string(grammar, "lark")),
        )
        for text in ["".join(rng.choices("ab", k=6)) for _ in range(8)]:
            expected = [(token.type, str(token)) for token in peer.parse(text).children]
            assert [(t.symbol, t.text) for t in parser.parse(text).children] == expected, grammar


def test_a_regex_does_not_reach_past_its_first_match():
    with pytest.raises(ParseError):
        Parser(Grammar.from_string("start: /a|ab/", "lark")).parse("ab")
