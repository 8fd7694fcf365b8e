"""The automaton against `re`, on random patterns."""

import random
import re
from dataclasses import replace

import pytest
from support.slow_lexer import match_ends

import lrgen

ATOMS = [
    *"aabbK.",
    "é",
    "ß",
    "😀",
    r"\n",
    r"\d",
    r"\W",
    r"\s",
    "[a-c]",
    "[^a]",
    r"[^\w\n]",
    "[b-éa]",
]
ANCHORS = [r"\b", r"\B", "^", "$", "(?m:^)", "(?m:$)", r"\A", r"\Z", r"(?a:\b)"]
REPEATS = ["*", "+", "?", "{2}", "{1,3}", "{2,}", "{,2}"]
ALPHABETS = ["ab", "aab \n", "aabbkK\u212a\néÉß😀 1٣_"]


def random_pattern(rng, depth, kinds):
    if depth == 0:
        return rng.choice(ATOMS[: rng.choice([4, None])])
    a, b = (random_pattern(rng, rng.randrange(depth), kinds) for _ in "ab")
    repeat, atom, sign = rng.choice(REPEATS), rng.choice(ATOMS[:8]), rng.choice("=!")
    forms = [a + b, a + b, f"(?:{a}|{b})", f"({a}|)", f"(?:{a}){repeat}"]
    forms.append(f"(?{rng.choice('iasm')}:{a})")
    if "assertions" in kinds:
        behind = rng.choice([atom, atom + "a", f"{atom}(?{sign}{b})", rf"\b{atom}", "a|b", "^a"])
        forms += [f"{a}(?{sign}{b})", f"(?{sign}{a}){b}", f"{atom}{repeat}+{b}"]
        forms += [f"{a}(?<{sign}{behind})", f"(?<{sign}{behind}){a}"]
        forms += [a + rng.choice(ANCHORS), rng.choice(ANCHORS) + a]
    if "lazy" in kinds:
        forms += [f"(?:{a}){repeat}?{b}", f"{b}(?:{a}){repeat}?"]
    if "atomic" in kinds:
        forms += [f"(?>{a}+)", f"(?:{a}{b}){repeat}+"]
    return rng.choice(forms)


def matches(backend, make_pattern, first_match=False):
    """For random patterns and texts: the end of lrgen's match from an offset, or that offset."""
    rng, matched, in_automaton = random.Random(5), 0, 0
    for _ in range(150):
        pattern = make_pattern(rng)
        try:
            re.compile(pattern)
        except re.error:
            continue
        grammar = lrgen.Grammar.from_string(f"s : T ; T = /{pattern}/ ;")
        grammar = replace(grammar, lexer=replace(grammar.lexer, first_match=first_match))
        parser = lrgen.Parser(grammar, "lr", backend)
        is_irregular = bool(parser._strategy.runtimes.lexer.lexicon("").irregular)
        in_automaton += not is_irregular
        for _ in range(25):
            text = "".join(rng.choices(rng.choice(ALPHABETS), k=rng.randint(1, 6)))
            start = rng.randrange(min(3, len(text)))
            try:
                end = parser.parse_prefix(text, start)[1]
            except lrgen.ParseError:
                end = start
            matched += end > start
            yield pattern, text, start, end, is_irregular
    assert matched > 100
    assert in_automaton > 60


def end_by_re(pattern, text, start):
    match = re.compile(pattern).match(text, start)
    return match.end() if match else start


@pytest.mark.parametrize("kinds", ["plain", "assertions", "assertions atomic"])
def test_a_pattern_matches_as_much_as_it_can(backend, kinds):
    for *case, end, is_irregular in matches(backend, lambda rng: random_pattern(rng, 4, kinds)):
        longest = max(match_ends(*case), default=case[2])
        assert end == (end_by_re(*case) if is_irregular else longest), case


def test_a_lazy_repeat_stops_where_it_does_in_re(backend):
    def make(rng):
        body, rest = (random_pattern(rng, 3, "assertions lazy") for _ in "ab")
        return f"{rng.choice(['', 'a'])}(?:{body}){rng.choice(['*', '+', '?', '{1,3}'])}?{rest}"

    for *case, end, _ in matches(backend, make):
        if "+?" not in case[0] and "{1,3}?" not in case[0]:
            assert end == end_by_re(*case), case
        assert end in (case[2], *match_ends(*case)) and end >= end_by_re(*case), case


def test_a_match_beside_a_lazy_repeat_is_no_shorter_than_that_of_re(backend):
    for *case, end, _ in matches(backend, lambda rng: random_pattern(rng, 4, "assertions lazy")):
        assert end in (case[2], *match_ends(*case)) and end >= end_by_re(*case), case


@pytest.mark.parametrize(("ending", "first_match"), [("(?=)", False), ("(?!z)", True)])
def test_the_first_match_is_that_of_re(backend, ending, first_match):
    def make(rng):
        return random_pattern(rng, 4, "assertions lazy atomic") + ending

    for *case, end, _ in matches(backend, make, first_match):
        assert end == end_by_re(*case), case


@pytest.mark.parametrize(
    ("pattern", "text", "token"),
    [
        (r"\/\*.*?\*\/", "/* a */ b */", "/* a */"),
        ("a|ab*?c", "abbcc", "abbc"),
        ("a+?|aab", "aab", "aab"),
        ("(a|ab)c??", "abc", "ab"),
        ("a*+|b", "b", "b"),
        ("a|ab(?=)", "ab", "a"),
    ],
)
def test_only_a_lazy_repeat_gives_up_a_longer_match(backend, pattern, text, token):
    parser = lrgen.Parser(lrgen.Grammar.from_string(f"s : /{pattern}/ ;"), "lr", backend)
    assert text[: parser.parse_prefix(text)[1]] == token
