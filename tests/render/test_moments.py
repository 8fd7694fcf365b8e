"""Each moment of a trace is a walk through the automaton, and its handle spells its rule."""

import random
from itertools import pairwise

import pytest

import lrgen
from lrgen.render.trace.moments import moment_after
from lrgen.render.trace.narration import Narrator


def random_grammar(rng):
    """With empty rules, cycles, a word of two categories and, in some, precedence."""
    symbols = ["S", "A", "B", "a", "b"]
    rules = ""
    for name in "SAB":
        sides = [" ".join(rng.choices(symbols, k=rng.randrange(5))) or "%empty" for _ in range(3)]
        rules += f"{name} : {' | '.join(dict.fromkeys([*sides, 'a', f'b {name}']))} ;\n"
    header = rng.choice(["", "%left a\n%right b\n"])
    return f'%skip / /\n{header}{rules}a = "x" | "z" ;\nb = "y" | "z" ;\n'


@pytest.mark.parametrize("strategy", ["lr", "glr", "shift-first"])
def test_a_moment_agrees_with_the_table_and_with_the_step_that_follows(strategy):
    rng, handles = random.Random(5), 0
    for _ in range(15):
        grammar = lrgen.Grammar.from_string(random_grammar(rng))
        resolver = {"resolver": "high"} if strategy == "shift-first" else {}
        parser = lrgen.Parser(grammar, strategy=strategy, **resolver)
        text = " ".join(rng.choices("xyz", k=rng.randrange(2, 7)))
        trace = parser.trace(text, first=rng.choice([1, 1, 2]), last=300)._run
        narrator, automaton = Narrator(trace), trace.table.automaton
        for number in range(trace.numbers.start - 1, trace.numbers.stop) if trace.steps else ():
            moment = moment_after(narrator, number)
            spelled = [automaton.access[state] for state in moment.path]
            assert all(
                automaton.goto(a, automaton.access[b]) == b for a, b in pairwise(moment.path)
            )
            if moment.handle:
                handles += 1
                assert tuple(spelled[slice(*moment.handle)]) == grammar.rules[moment.rule].rhs
            if moment.move:
                assert automaton.goto(*moment.move[:2]) == moment.move[2]
            if moment.terminals and number + 1 in trace.numbers:
                step = narrator.step(number + 1)
                assert step.state == moment.path[-1] or step.action in ("back-up", "error")
    assert handles > 40
