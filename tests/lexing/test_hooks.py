"""A user's own code in the lexer."""

import itertools
import pickle
import re

import pytest
from support.grammars import lrg

import lrgen
from lrgen import Hooks, Parser, Token

WORDS = lrg("s : (WORD | NUMBER | MARK)* ;\nWORD = /[a-z]+/ ;\n%token NUMBER MARK")
COUNTED = lrg('%token DATA\ns : (SIZE DATA ";")* ;\nSIZE = /[0-9]:/ ;')


@pytest.fixture(params=["auto", "lr", "glr", "shift-first", "chart", "earley"])
def strategy(request):
    return request.param


def texts(tree):
    return [token.text for token in tree.tokens()]


def numbers(text, at, expected, state):
    found = re.compile("[0-9]+").match(text, at)
    return found and ("NUMBER", found.end(), state)


def note_size(token, expected, size):
    return ([token], int(token.text[0])) if token.symbol == "SIZE" else None


def data(text, at, expected, size):
    """It trusts `expected`: anywhere else, `size` is None."""
    return ("DATA", at + size, None) if "DATA" in expected else None


SIZES = Hooks(match=data, filter=note_size)


def test_the_match_hook_comes_before_the_grammars_tokens(strategy, backend):
    tree = Parser(COUNTED, strategy, backend, hooks=SIZES).parse("3: ; ; 0:; 2:1:;")
    assert texts(tree) == ["3:", " ; ", ";", "0:", "", ";", "2:", "1:", ";"]


def test_after_a_syntax_error_nothing_is_expected(strategy):
    error = Parser(COUNTED, strategy, hooks=SIZES).run("1:a; ; ; ;").error
    assert (error.column, error.expected) == (6, ("SIZE", "$"))


def test_recovery_keeps_the_state(strategy):
    """Hooks are not shown a token that a repair inserts, so `size` can be None after all."""
    hooks = Hooks(match=lambda *given: given[-1] and data(*given), filter=note_size)
    result = Parser(COUNTED, strategy, hooks=hooks, recover=True).run("1:a 2:b;; ; 1:;;")
    assert result.errors[0].column == 5
    kept = [token.text for token in result.forest.best().tokens() if token.symbol == "DATA"]
    assert kept == ["a", "b;", ";"]


def test_a_filter_retypes_drops_and_inserts(strategy, backend):
    def edit(token, expected, state):
        edits = {"one": [Token("NUMBER", "one")], "um": [], "b": [Token("MARK", ""), token]}
        return (edits[token.text], state) if token.text in edits else None

    tree = Parser(WORDS, strategy, backend, hooks=Hooks(filter=edit)).parse("a um one b um")
    found = [(token.symbol, token.start, token.end) for token in tree.tokens()]
    assert found == [("WORD", 0, 1), ("NUMBER", 5, 8), ("MARK", 8, 8), ("WORD", 9, 10)]


def test_a_filter_sees_the_tokens_that_no_rule_uses(strategy):
    def pragmas(token, expected, is_on):
        if token.symbol == "PRAGMA":
            return [], token.text == "#on"
        return [token] * is_on, is_on

    grammar = lrg("s : WORD* ; WORD = /[a-z]+/ ; PRAGMA = /#[a-z]+/ ;")
    parser = Parser(grammar, strategy, hooks=Hooks(filter=pragmas, state=True))
    assert texts(parser.parse("a #off b #on c #off")) == ["a", "c"]


def test_each_stack_of_glr_has_its_own_state():
    """One stack reads `ab` and the other `a`, `b`. The hook then matches as many dots."""

    def count(token, expected, tokens):
        return [token], tokens + 1

    def dots(text, at, expected, tokens):
        return ("DOTS", at + tokens, tokens) if text.startswith("." * max(1, tokens), at) else None

    grammar = lrg("""%token DOTS
        s : x "!" "ab" DOTS "."? -> one | y "!" "a" "b" DOTS -> two ;
        x : %empty ;  y : %empty ;""")
    forest = Parser(grammar, "glr", hooks=Hooks(match=dots, filter=count, state=0)).forest("!ab...")
    found = {tree.symbol: texts(tree)[1:] for tree in forest}
    assert found == {"one": ["ab", "..", "."], "two": ["a", "b", "..."]}


def test_a_state_need_not_be_hashable(strategy):
    def once(token, expected, seen):
        return [token] * (token.text not in seen), [*seen, token.text]

    parser = Parser(WORDS, strategy, hooks=Hooks(filter=once, state=[]))
    assert texts(parser.parse("a b a c")) == texts(parser.parse("a b c b")) == ["a", "b", "c"]


def test_hooks_go_with_indentation(strategy):
    grammar = lrgen.Grammar.from_string(r"""%skip " "
        %token NUMBER
        %indent NL IN DE
        s : (NUMBER NL (IN s DE)?)+ ;  NL = /\n/ ;""")
    seen = set()
    hooks = Hooks(match=numbers, filter=lambda token, *_: seen.add(token.symbol))
    tree = Parser(grammar, strategy, hooks=hooks).parse("1\n  22\n\n  3\n4")
    symbols = " ".join(token.symbol for token in tree.tokens())
    assert symbols == "NUMBER NL IN NUMBER NL NUMBER NL DE NUMBER NL"
    assert seen == {"NUMBER", "NL", "IN", "DE", "$"}


def test_the_state_outlives_a_mode(strategy):
    def number(token, expected, count):
        is_third = token.symbol == "W" and count == 2
        return [Token("THIRD", token.text) if is_third else token], count + (token.symbol == "W")

    grammar = lrg("""%token THIRD
        %mode main { "<" -> push(tag) ;  W ; }
        %mode tag { ">" -> pop ;  W ; }
        s : W "<" W ">" THIRD ;  W = /[a-z]/ ;""")
    assert Parser(grammar, strategy, hooks=Hooks(filter=number, state=0)).parse("a <b> c")


def test_a_hook_can_skip_text_under_a_name(strategy):
    def comment(text, at, expected, state):
        return {"(": ("NOTE", at + 3, state), "~": (None, at + 1, state)}.get(text[at : at + 1])

    grammar = lrg("%skip NOTE\ns : W* ; W = /[a-z]/ ; NOTE = /#.*/ ;")
    parser = Parser(grammar, strategy, hooks=Hooks(match=comment), keep_skipped="named")
    assert [t.symbol for t in parser.parse("a(b)~c").tokens()] == ["W", "NOTE", "$skip", "W"]


def test_actions_get_the_hooks_tokens(strategy, backend):
    actions = {"NUMBER": int, "WORD": len, "s": lambda *values: sum(values)}
    parser = Parser(WORDS, strategy, backend, hooks=Hooks(match=numbers), actions=actions)
    assert parser.parse("40 ab") == 42


def test_under_lr_an_action_runs_before_the_next_token_is_read(backend):
    events = []
    grammar = lrg('s : d* ; d : W ";" ; W = /[a-z]/ ;')
    hooks = Hooks(filter=lambda token, *_: events.append(token.text))
    Parser(grammar, "lr", backend, hooks=hooks).parse(
        "a; b;", actions={"d": lambda name, _: events.append(name.text.upper())}
    )
    assert events == ["a", ";", "A", "b", ";", "B", ""]


def test_a_parser_with_hooks_pickles(strategy):
    parser = pickle.loads(pickle.dumps(Parser(COUNTED, strategy, hooks=SIZES)))
    assert texts(pickle.loads(pickle.dumps(parser.run("1:;;"))).forest.best()) == ["1:", ";", ";"]


@pytest.mark.parametrize("jobs", [None, 2])
def test_each_of_many_inputs_starts_with_the_first_state(jobs):
    results = Parser(COUNTED, hooks=SIZES).parse_many(["1:a;", "9:", "2:ab;"], jobs=jobs)
    codes = [result.error and result.error.diagnostics[0].code for result in results]
    assert codes == [None, "bad-hook", None]


def test_tokenize_and_parse_prefix_call_the_hooks(strategy):
    parser = Parser(COUNTED, strategy, hooks=SIZES)
    assert [token.text for token in parser.tokenize("2:;;;")] == ["2:", ";;", ";"]
    assert parser.parse_prefix("?? 2:;;; ?", 2)[1] == 8


@pytest.mark.parametrize("hook", ["match", "filter"])
@pytest.mark.parametrize("kind", [KeyError, TypeError, StopIteration])
def test_an_exception_from_a_hook_reaches_the_caller(strategy, hook, kind):
    def fail(*_):
        raise kind("mine")

    parser = Parser(WORDS, strategy, hooks=Hooks(**{hook: fail}))
    for call in parser.parse, parser.run, parser.tokenize, parser.parse_prefix:
        with pytest.raises(kind, match="mine"):
            call("a")


def empty_marks(text, at, expected, state):
    return "MARK", at, state


@pytest.mark.parametrize(
    ("hooks", "complaint"),
    [
        (Hooks(match=lambda *_: "WORD"), "the match hook returned 'WORD'"),
        (Hooks(match=lambda *_: ("WORD", 1)), "the match hook returned"),
        (Hooks(match=lambda *_: ("WORD", 9, None)), "an end from 0 to 3"),
        (Hooks(match=lambda *_: ("WORD", -1, None)), "an end from 0 to 3"),
        (Hooks(match=lambda *_: (None, 0, None)), "must not be empty"),
        (Hooks(match=lambda *_: ("WORDS", 1, None)), "did you mean 'WORD'"),
        (Hooks(match=empty_marks), "without end"),
        (Hooks(match=empty_marks, filter=lambda *_: ([], None)), "without end"),
        (Hooks(filter=lambda token, *_: [token]), "the filter returned"),
        (Hooks(filter=lambda token, *_: (token, None)), "the filter returned"),
        (Hooks(filter=lambda token, *_: (["WORD"], None)), "the filter gave 'WORD'"),
        (Hooks(filter=lambda token, *_: ([Token("WORD", "z")], None)), "the filter gave"),
        (Hooks(filter=lambda token, *_: ([token, token], None)), "the filter gave"),
        (Hooks(filter=lambda token, *_: ([Token("s", "")], None)), "no terminal"),
        (Hooks(filter=lambda *_: (itertools.repeat(Token("MARK", "")), None)), "without end"),
    ],
)
@pytest.mark.parametrize("strategy", ["lr", "glr", "chart"])
def test_a_bad_answer_is_reported_at_its_place(strategy, hooks, complaint):
    with pytest.raises(lrgen.UsageError, match=complaint) as caught:
        Parser(WORDS, strategy, hooks=hooks).parse("a b")
    diagnostic = caught.value.diagnostics[0]
    assert (diagnostic.code, diagnostic.span.start) == ("bad-hook", 0)


def test_bad_hooks_are_refused_at_once():
    with pytest.raises(lrgen.UsageError, match="a hook is a function, not str"):
        Hooks(match="numbers")
    with pytest.raises(lrgen.UsageError, match="not function"):
        Parser(WORDS, hooks=numbers)
    with pytest.raises(lrgen.UsageError, match="a grammar of words"):
        Parser(lrgen.Grammar.from_string("S -> 'a'", "nltk"), hooks=Hooks())
