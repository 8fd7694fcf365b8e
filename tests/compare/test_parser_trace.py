"""`Parser.trace`."""

import pickle
import re

import pytest
from click.testing import CliRunner

import lrgen
from lrgen.cli import main

DRAGON = "%token id\n%%\nE : E '+' T | T ; T : T '*' F | F ; F : '(' E ')' | id ;"
SENTENCE = "I saw a man in the park"


def parser_of(name, *arguments, **options):
    return lrgen.Parser(lrgen.load_grammar(name), *arguments, **options)


def test_the_steps_are_the_dragon_books_moves():
    trace = lrgen.Parser(lrgen.Grammar.from_string(DRAGON, "yacc")).trace("id * id + id")
    moves = [step.rule or step.action[0] for step in trace.steps]
    assert moves == ["s", 6, 4, "s", "s", 6, 3, 2, "s", "s", 6, 4, 1, "a"]
    assert (trace.error, repr(trace)) == (None, "<ParseTrace by lr: 14 steps, accepted>")


def test_a_window_keeps_its_steps_and_a_rejection_is_no_exception():
    parser = parser_of("calc", recover=True)
    whole, part = parser.trace("1 + 2 + *"), parser.trace("1 + 2 + *", first=2, last=3)
    assert (whole.steps[-1].action, whole.error.column) == ("error", 9)
    assert (part.steps, part.total) == (whole.steps[1:3], len(whole.steps))


@pytest.mark.parametrize("strategy", ["lr", "glr", "shift-first", "chart", "earley"])
def test_the_parsers_strategy_is_traced(strategy):
    trace = parser_of("pp-attachment", strategy).trace(SENTENCE.split())
    assert (trace.strategy, trace.steps[-1].action) == (strategy, "accept")
    assert [s.explanation for s in trace.steps] == [
        step["explanation"] for step in pickle.loads(pickle.dumps(trace)).to_dict()["steps"]
    ]
    assert trace._repr_html_().startswith("<pre" if strategy in ("chart", "earley") else "<iframe")


def test_the_resolver_and_the_filter_are_obeyed():
    def actions(**options):
        return [step.action for step in parser_of("pp-attachment", **options).trace(SENTENCE).steps]

    assert "send-back" in actions(resolver="high")
    assert "send-back" not in actions(resolver="low")
    assert len(actions(filter="lc-la")) < len(actions(filter="none"))


def test_hooks_are_called_and_actions_are_not():
    grammar = lrgen.Grammar.from_string('%skip " "\ns : A A ; A = "a" ; B = "b" ;')
    hooks = lrgen.Hooks(
        filter=lambda token, _, state: ([] if token.text == "b" else [token], state)
    )
    parser = lrgen.Parser(grammar, hooks=hooks, actions={"s": lambda *_: 1 / 0})
    assert parser.trace("a b a").error is None
    assert lrgen.Parser(grammar).trace("a b a").error


@pytest.mark.parametrize("strategy", ["lr", "glr", "shift-first"])
def test_the_end_of_a_deep_parse_pickles(strategy):
    trace = parser_of("calc", strategy).trace("(" * 3000 + "1" + ")" * 3000, first=3000, last=3005)
    assert str(pickle.loads(pickle.dumps(trace))) == str(trace)


@pytest.mark.parametrize("strategy", ["lr", "glr", "shift-first"])
@pytest.mark.parametrize("end", ["1", "*"])
def test_a_long_trace_gives_the_commands_page(strategy, end, tmp_path):
    text = "1 + " * 400 + end
    arguments = ["trace", "calc", "--strategy", strategy, "--text", text, "--format", "html"]
    expected = CliRunner().invoke(main, arguments).stdout
    page = parser_of("calc", strategy).trace(text).render("html")
    assert page.replace("\\u003cinput>", "\\u003ctext>") == expected


@pytest.mark.parametrize(
    ("name", "options", "window", "message"),
    [
        ("calc", {}, {"first": 0}, "first is a whole number"),
        ("calc", {}, {"first": 3, "last": 2}, "last=2 is before first=3"),
        ("calc", {}, {"first": 99}, "past the last step"),
        ("calc", {"strategy": "two-phase"}, {}, "not a strategy to trace"),
        ("calc", {"best_first": True}, {}, "best-first"),
        ("calc", {"every_tokenisation": True}, {}, "one tokenisation"),
        ("english", {}, {}, "features"),
    ],
)
def test_what_cannot_be_traced_is_refused(name, options, window, message):
    with pytest.raises(lrgen.UsageError, match=re.escape(message)):
        parser_of(name, **options).trace("1", **window)


def test_arcs_make_no_page(tmp_path):
    with pytest.raises(lrgen.UsageError, match="text or JSON"):
        parser_of("calc", "chart").trace("1").save(tmp_path / "arcs.html")
