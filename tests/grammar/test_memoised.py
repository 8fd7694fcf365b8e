"""No pattern runs for ever in silence. The time that `re` would take here is beyond any run."""

import random
import re

import pytest

import lrgen
from lrgen import Grammar, Parser
from lrgen.grammar.regex import memoised
from lrgen.grammar.regex.bounded import bounded_pattern
from lrgen.grammar.regex.memoised import MemoisedPattern

REGULAR = [
    "(a+)+$",
    "(a+)+b{300}",
    "(a*)*?b",
    "(?>(a+)+b)",
    "(a|a)+(bc)++",
    "(a|a){1,300}b",
    "(a?){40}a{40}(?>b)",
    r"(a+\B)+(?>b)",
    "((?=a)a|a)+(?>b)",
    "(?=(a+)+b)(?>a)",
    "((?>a)|a)+b",
    "a*a*a*a*a*a*a*a*a*a*a*a*(?>b)",
    "a(?:(?=a)|(?=a)){60}(?>b)",
]


def parser_of(pattern, **options):
    return Parser(Grammar.from_string(f"s : T ; T = /{pattern}/ ;"), **options)


def random_pattern(rng, depth):
    if not depth:
        return rng.choice(["a", "a", "b", "[ab]", ".", "A", "", r"\b", "$", "^", "(?<!b)", r"\1"])
    one, other = random_pattern(rng, depth - 1), random_pattern(rng, rng.randrange(depth))
    repeat = rng.choice(["*", "+", "?", "{2}", "{1,3}", "{2,}"]) + rng.choice(["", "", "?"])
    group = rng.choice(["?>", "?=", "?!", "?i:", "?(1)"])
    shapes = [one + other, f"(?:{one}|{other})", f"(?:{one}){repeat}", f"({group}{one}){other}"]
    return rng.choice([*shapes, *shapes[:3], f"(?:{one})++"])


def test_it_finds_the_match_that_re_finds():
    rng, ends = random.Random(0), set()
    for _ in range(500):
        pattern = rng.choice(["()", "(a|ab)", "(b)?", "(.+?)"]) + random_pattern(rng, 4)
        ours, theirs = MemoisedPattern(pattern), re.compile(pattern)
        for _ in range(6):
            text, start = "".join(rng.choices("aaabbA ", k=7)), rng.randrange(2)
            found, expected = ours.match(text, start), theirs.match(text, start)
            assert (found and found.span()) == (expected and expected.span()), (pattern, text)
            ends.add(found and found.end())
    assert ends == {None, *range(8)}


@pytest.mark.parametrize("pattern", [*REGULAR, r"(a+)+\1b", r"(x)?(?(1)a|(a+)+)b"])
def test_a_pattern_that_re_cannot_finish_refuses_its_input(backend, pattern):
    with pytest.raises(lrgen.ParseError):
        parser_of(pattern, backend=backend).parse("a" * 70 + "!")


@pytest.mark.parametrize("pattern", ["(a*)*?b", "(?>(a+)+b)", "((?>a+)b|a|a)+c", "(a|(?=a+)a)+b"])
def test_its_choices_grow_linearly(pattern, monkeypatch):
    monkeypatch.setattr(memoised, "MOST_CHOICES", 20)
    assert MemoisedPattern(pattern).match("a" * 1000) is None


def test_back_references_meet_a_limit(backend, monkeypatch):
    monkeypatch.setattr(memoised, "MOST_CHOICES", 2000)
    parser = parser_of(r"(a*)(a*)(a*)(a*)\1\2\3\4b", backend=backend)
    assert parser.parse("aaaab").text == "aaaab"
    with pytest.raises(lrgen.LimitError, match="too-much-backtracking"):
        parser.parse("a" * 100)


@pytest.mark.parametrize(
    "pattern", [r"""(["']).*?\1""", r"<<(\w+)\n(?s:.*?)\n\1", r'r(#*)".*?"\1', "(ab)++c", "a{300}"]
)
def test_ordinary_patterns_stay_with_re(pattern):
    assert isinstance(bounded_pattern(pattern), re.Pattern)


def test_the_opening_of_an_unclosed_token_is_bounded_too():
    with pytest.raises(lrgen.ParseError):
        parser_of(r"(a+)+b.*?\1").parse("a" * 60 + "!")


def test_a_lark_grammar_and_its_keywords_are_bounded():
    word = "a" * 60
    grammar = Grammar.from_string(f'start: T | "{word}"\nT: /(a*)*b/', "lark")
    assert Parser(grammar).run(word + "aé").error


@pytest.mark.parametrize("use_bytes", [False, True])
def test_larks_interface_is_bounded_beyond_ascii(engine, use_bytes):
    from lrgen.lark import Lark, UnexpectedCharacters

    parser = Lark("start: (T | U)+\nT: /(a+)+b/\nU: /[^a]/", parser="lalr", use_bytes=use_bytes)
    given = (lambda text: text.encode("latin-1")) if use_bytes else str
    assert [token.type for token in parser.parse(given("éaabé")).children] == ["U", "T", "U"]
    with pytest.raises(UnexpectedCharacters):
        parser.parse(given("a" * 60 + "é"))


def test_a_pattern_of_the_regex_package_is_warned_of():
    pytest.importorskip("regex")
    risky, safe = (Grammar.from_string(f"start: /{p}/", "lark") for p in (r"(a+)+\Kb", r"a+\Kb"))
    with pytest.warns(UserWarning, match="slow-pattern"):
        Parser(risky).run("ab")
    Parser(safe).run("ab")


def test_a_generated_parser_is_bounded_too(tmp_path):
    from lrgen.codegen.python.module import python_parser
    from lrgen.codegen.recipe import Recipe

    code = python_parser(Recipe(parser_of("(a+)+(?>b)").table))
    exec(code, names := {"__name__": __name__})
    assert names["parse"]("aab").text == "aab"
    with pytest.raises(names["ParseError"]):
        names["parse"]("a" * 70 + "!")
