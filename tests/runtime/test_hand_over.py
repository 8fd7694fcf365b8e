"""After a hand-over to GLR, the resolver still has the last word."""

import math
import random
import zlib

import pytest
from click.testing import CliRunner
from support.grammars import TRAP, lrg, random_grammars, sentences

import lrgen
from lrgen.cli import main
from lrgen.parsing.tracing import trace_of
from lrgen.render.trace.text import trace_lines
from lrgen.resolvers import Veto
from lrgen.resolvers.chain import NAMED
from lrgen.runtime.shift_first import parser as shift_first

GRAMMAR = lrgen.Grammar.from_string(TRAP, "nltk")
LEFT = "(E (E (E n) - (E n)) - (E n))"
RIGHT = "(E (E n) - (E (E n) - (E n)))"


def trap(count, last="q", operands=3):
    return f"x {'a ' * count}{' - '.join('n' * operands)} {last}"


def run(resolver, text, backend, grammar=GRAMMAR):
    return lrgen.Parser(grammar, backend=backend, resolver=resolver).run(text)


def vetoing(is_vetoed):
    return lambda decision: Veto(*(c for c in decision.candidates if is_vetoed(c)))


def postponed_first(decision):
    return [candidate for candidate in decision.candidates if candidate.postponed]


@pytest.mark.parametrize(
    ("resolver", "grouping"),
    [
        ("low", RIGHT),
        ("high", LEFT),
        ([lambda decision: None, postponed_first], LEFT),
        (vetoing(lambda c: c.symbol == "E" and not c.postponed), LEFT),
        ([vetoing(lambda c: c.postponed), "high"], RIGHT),
    ],
)
def test_ambiguity_in_one_part_does_not_change_how_another_is_grouped(backend, resolver, grouping):
    results = [run(resolver, trap(count), backend) for count in (0, 1, 7, 8, 30)]
    assert [str(result.forest.best().children[1]) for result in results] == [grouping] * 5
    assert [result.warnings for result in results] == [()] * 5
    assert (results[0].stats.handovers, results[-1].stats.handovers) == (0, 1)


def test_backing_up_stops_early_and_the_second_search_is_linear(backend, monkeypatch):
    assert run("high", trap(12), backend).stats.backups < 100
    assert run("high", trap(300), backend).stats.backups < 5 * 300
    monkeypatch.setattr(shift_first, "SPARE_STEPS", -(10**9))
    stats = run("high", trap(300, operands=20), backend).stats
    assert (stats.backups, stats.handovers) == (0, 1)
    assert stats.steps < 4 * 341


def test_backing_up_goes_on_if_the_forest_passes_its_limit(backend):
    limits = lrgen.Limits(forest_nodes=5)
    result = lrgen.Parser(GRAMMAR, backend=backend, resolver="high", limits=limits).run(trap(4))
    assert (str(result.forest.best().children[1]), result.stats.handovers) == (LEFT, 0)
    assert result.stats.backups > shift_first.SPARE_BACKUPS + 11**2 // 8


@pytest.mark.parametrize("steps", [2000, -1000])
def test_the_resolver_decides_among_the_reductions_of_a_failed_shift(backend, monkeypatch, steps):
    monkeypatch.setattr(shift_first, "SPARE_STEPS", steps)
    grammar = lrg('s : "x" "y" "1" | a "y" "2" | b "y" "2" ; a : "x" ; b : "x" ;')
    result = run(lambda d: [c for c in d.candidates if c.symbol == "b"], "x y 2", backend, grammar)
    assert str(result.forest.best()) == "(s (b x) y 2)"


def in_x(candidate):
    return candidate.symbol == "E" and any(left.symbol == "X" for left in candidate.left())


def test_a_veto_is_got_round_however_far_back_the_other_reading_begins(backend):
    grammar = lrgen.Grammar.from_string(
        TRAP + "S -> X F 's' | X G 's' | Y 'n' 's'\nF -> 'n'\nG -> 'n'", "nltk"
    )
    resolver = vetoing(lambda candidate: candidate.symbol in ("F", "G"))
    result = run(resolver, trap(30, "s", operands=1), backend, grammar)
    assert (result.forest.best().children[0].symbol, result.warnings) == ("Y", ())


def test_a_veto_that_goes_by_the_left_context_is_got_round(backend):
    result = run([vetoing(in_x), "high"], trap(30, "r"), backend)
    first, expression, _ = result.forest.best().children
    assert (first.symbol, str(expression), result.warnings) == ("Y", LEFT, ())


@pytest.mark.parametrize("count", [0, 30])
def test_a_veto_that_leaves_no_tree_is_overruled_there_alone_with_a_warning(backend, count):
    resolver = vetoing(lambda c: c.symbol == "Y" or (c.symbol == "E" and not c.postponed))
    parser = lrgen.Parser(GRAMMAR, backend=backend, resolver=resolver)
    with pytest.warns(lrgen.ConflictWarning, match="vetoed rule 8 .* no reading without a veto"):
        assert str(parser.parse(trap(count)).children[1]) == LEFT
    (warning,) = parser.run(trap(count)).warnings
    assert (warning.code, warning.span.start, warning.span.end) == ("veto-overruled", 0, 1)


def test_the_command_line_shows_the_warning(monkeypatch):
    monkeypatch.setitem(NAMED, "never", vetoing(lambda candidate: True))
    command = ["parse", "pp-attachment", "--resolver", "never", "--text", "I saw a man in the park"]
    result = CliRunner().invoke(main, command)
    assert result.exit_code == 0 and "warning[veto-overruled]" in result.stderr


def test_a_vetoed_category_is_named(backend):
    grammar = lrg('s : verb "!" | noun "?" ; noun = "saw" ; verb = "saw" ;')
    (warning,) = run(vetoing(lambda c: c.symbol == "verb"), "saw !", backend, grammar).warnings
    assert "vetoed taking this word as verb" in warning.message


def test_a_trace_shows_the_second_search():
    trace = trace_of(lrgen.Parser(GRAMMAR, resolver="high"), trap(8))
    actions = [step.action for step in trace.steps]
    second = trace.steps[actions.index("hand-over") :]
    assert second[0].stack.below is None
    assert sum(step.action == "send-back" for step in second) == 1
    assert "dead-end" not in [step.action for step in second]
    text = " ".join(" ".join(trace_lines(trace, trace.numbers[-len(second) :])).split())
    assert "start again with its forest" in text
    assert "the forest rules out rule 6" in text


def test_ask_puts_no_question_twice(monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin.readline", lambda: "\n")
    assert run("ask", trap(8), "python").stats.handovers == 1
    questions = capsys.readouterr().err.split("Which reading?")[1:]
    assert sum("[Y x]" in question for question in questions) == 1


def by_the_words(decision):
    around = decision.word(decision.position - 1) + decision.word(decision.position)
    return sorted(decision.candidates, key=lambda c: zlib.crc32(f"{c!r}{around}".encode()))


def ambiguous_inputs(seed, backend, grammars):
    """With empty rules, cycles, words of two categories and precedence."""
    rng = random.Random(seed)
    for text, grammar in random_grammars(rng, grammars, lexicon=seed % 2, precedence=seed > 1):
        glr = lrgen.Parser(grammar, "glr", backend, method=rng.choice(["lr0", "slr", "lalr"]))
        for words in sentences(rng, grammar, 8)[-4:]:
            if (forest := glr.run(words).forest) and forest.count() > 1:
                yield text, glr.table, words, forest


def test_an_immediate_hand_over_gives_the_tree_of_unlimited_backing_up(backend, monkeypatch):
    monkeypatch.setattr(shift_first, "SPARE_BACKUPS", 10**6)
    compared, grammars = 0, 40 if backend == "native" else 10
    inputs = (case for seed in range(4) for case in ambiguous_inputs(seed, backend, grammars))
    for text, table, words, forest in inputs:
        for resolver in ("low", "high", by_the_words):
            parser = lrgen.Parser(table, backend=backend, resolver=resolver)
            monkeypatch.setattr(shift_first, "SPARE_STEPS", -(10**6))
            at_once = parser.run(words)
            assert at_once.stats.handovers and at_once.forest.best() in forest, (text, words)
            monkeypatch.setattr(shift_first, "SPARE_STEPS", 0)
            if forest.count() < math.inf and not (alone := parser.run(words)).stats.handovers:
                assert at_once.forest.best() == alone.forest.best(), (text, words, resolver)
                compared += 1
    assert compared > grammars


@pytest.mark.parametrize("seed", range(4))
def test_a_veto_is_overruled_only_if_every_tree_has_a_vetoed_rule(engine, monkeypatch, seed):
    monkeypatch.setattr(shift_first, "SPARE_STEPS", -(10**6))
    resolver = vetoing(lambda candidate: candidate.rule and candidate.rule % 3 == 0)
    for text, table, words, forest in ambiguous_inputs(seed, "native", 25):
        if forest.count() > 50:
            continue
        one, other = (run(resolver, words, backend, table) for backend in ("native", "python"))
        assert (one.forest.best(), one.stats) == (other.forest.best(), other.stats), (text, words)
        assert one.warnings == other.warnings
        for tree in forest if one.warnings else ():
            rules = [node.rule for node in tree.walk() if isinstance(node, lrgen.Tree)]
            assert any(rule % 3 == 0 for rule in rules), (text, words)
