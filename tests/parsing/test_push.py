"""The push interface. What may come next is checked against the listed sentences of a language."""

import itertools
import sys

import pytest

import lrgen

BALANCED = 's : %empty | "(" s ")" s ;'
AMBIGUOUS = 's : %empty | "(" s ")" | s s ;'
SUMS = r"""%skip /\s+/
sum : sum "+" NUMBER | NUMBER ; NUMBER = /\d+/ ;"""


def parser_of(text, *arguments, **options):
    return lrgen.Parser(lrgen.Grammar.from_string(text), *arguments, **options)


def explore(push, fed, check, depth):
    check(push, fed)
    for terminal in push.expected if depth else ():
        if terminal != "$":
            branch = push.copy()
            branch.feed(terminal)
            explore(branch, fed + terminal.strip('"'), check, depth - 1)


@pytest.mark.parametrize(
    ("text", "strategy"),
    [(BALANCED, "lr"), (BALANCED, "glr"), (AMBIGUOUS, "auto"), (AMBIGUOUS, "shift-first")],
)
def test_expected_is_exact_on_brackets(text, strategy, backend):
    parser = parser_of(text, strategy, backend)

    def check(push, fed):
        closed = fed.count("(") == fed.count(")")
        assert push.expected == ('"("', "$" if closed else '")"')
        if closed:
            assert push.finish() == parser.parse(list(fed))
        with pytest.raises(lrgen.ParseError) as caught:
            push.feed(")") if closed else push.finish()
        assert caught.value.expected == push.expected

    explore(parser.push(), "", check, 6)


def test_expected_has_no_terminal_that_only_a_merged_lookahead_allows(strategy):
    parser = parser_of('s : "a" x "b" | "c" x "d" ; x : "x" ;', strategy)
    for first, last in ("ab", "cd"):
        push = parser.push()
        push.feed(first)
        push.feed("x")
        assert push.expected == (f'"{last}"',)


def test_glr_follows_every_reading():
    parser = parser_of('s : "a" s "a" | "b" s "b" | %empty ;')
    for word in itertools.product("ab", repeat=6):
        push = parser.push()
        for letter in word:
            push.feed(letter)
        assert ("$" in push.expected) == (word == word[::-1])


def test_a_refused_token_changes_nothing_and_copies_part_ways(strategy, backend):
    actions = {"NUMBER": int, "sum": lambda *parts: sum(parts[::2])}
    push = parser_of(SUMS, strategy, backend).push(actions)
    push.feed("NUMBER", "1")
    with pytest.raises(lrgen.ParseError, match="unexpected '22'") as caught:
        push.feed("NUMBER", "22")
    assert caught.value.column == 3
    other = push.copy()
    for branch, number in ((push, "10"), (other, "20")):
        branch.feed("+")
        branch.feed("NUMBER", number)
    assert (push.finish(), other.finish()) == (11, 21)


def test_tokens_keep_their_places(strategy, backend):
    parser = parser_of(SUMS, strategy, backend)
    tree, push = parser.parse("1 +\n  2"), parser.push()
    for token in tree.tokens():
        push.feed(token)
    assert push.finish() == tree
    assert [(t.line, t.column) for t in push.finish().tokens()] == [(1, 1), (1, 3), (2, 3)]


def test_an_early_finish_runs_no_action(strategy):
    calls = []
    push = parser_of(SUMS, strategy).push({"NUMBER": calls.append})
    push.feed("NUMBER", "1")
    push.feed("+")
    with pytest.raises(lrgen.ParseError, match="end of input"):
        push.finish()
    assert not calls


def test_yacc_supplies_its_end_token():
    grammar = lrgen.Grammar.from_string("%token EOF 0\n%token A\n%%\ns : A EOF ;", "yacc")
    push = lrgen.Parser(grammar).push({"s": lambda *children: len(children)})
    push.feed("A", "a")
    assert "$" in push.expected
    assert push.finish() == 2


@pytest.mark.parametrize(
    ("arguments", "words"),
    [(("NUMBR", "1"), "did you mean 'NUMBER'"), (("NUMBER", 1), "as str"), (("$",), "finish")],
)
def test_bad_tokens_are_refused(arguments, words):
    with pytest.raises(lrgen.UsageError, match=words):
        parser_of(SUMS).push().feed(*arguments)


def test_limits_hold_while_tokens_are_fed(backend):
    push = parser_of(AMBIGUOUS, "glr", backend, limits=lrgen.Limits(forest_nodes=50)).push()
    with pytest.raises(lrgen.LimitError, match="forest"):
        for terminal in "()" * 100:
            push.feed(terminal)


def test_limits_hold_when_the_tree_is_made(backend):
    def finish(**limits):
        push = parser_of('s : s s | "a" ;', "glr", backend, limits=lrgen.Limits(**limits)).push()
        for _ in range(20):
            push.feed("a")
        return push.finish()

    assert len(list(finish().tokens())) == 20
    with pytest.raises(lrgen.LimitError):
        finish(forest_nodes=300)


@pytest.mark.parametrize("strategy", ["lr", "glr"])
@pytest.mark.parametrize(
    "grammar", ['s : "a" s | "a" ;', 's : "a" t ; t : s | %empty ;', 's : "a" s "b"? | "a" ;']
)
def test_expected_after_each_token_takes_linear_work(grammar, strategy):
    def steps(count):
        push = parser_of(grammar, strategy, "python").push()
        for _ in range(count):
            push.feed("a")
            assert {'"a"', "$"} <= set(push.expected)
        return push._recogniser.steps

    assert 0 < steps(800) <= 4.5 * steps(200)


@pytest.mark.parametrize(
    "entry", [("NUMBER", "1"), ("NUMBER", "1", 1, 1), lrgen.Token("NUMBER", "1")]
)
def test_the_engine_takes_a_list_of_tokens_with_no_python_loop(entry, backend):
    def lines_run(count):
        events = []

        def trace(frame, event, argument):
            events.append(event)
            return trace

        tokens, before = [entry] * count, sys.gettrace()
        sys.settrace(trace)
        try:
            parser.parse(tokens)
        finally:
            sys.settrace(before)
        return len(events)

    parser = parser_of(r"s : NUMBER+ ; NUMBER = /\d+/ ;", backend=backend)
    parser.parse([entry])
    assert (lines_run(1000) == lines_run(10)) == (backend == "native")
