import json
import random
from typing import get_args

import lrgen
from lrgen.parsing.tracing import trace_of
from lrgen.render.trace.dot import trace_dot
from lrgen.render.trace.text import trace_as_json, trace_lines
from lrgen.runtime.steps import StepKind


def random_traces(count):
    draw = random.Random(2)
    for _ in range(count):
        sides = (
            " | ".join(
                " ".join(draw.choices("SABxy", k=draw.randint(0, 3))) or "%empty" for _ in range(2)
            )
            for _ in range(3)
        )
        rules = "".join(f"{lhs} : {rhs} | x ;" for lhs, rhs in zip("SAB", sides, strict=True))
        grammar = lrgen.Grammar.from_string(rules + 'x = "a" | "b" ; y = "b" | "c" ;')
        text = "".join(draw.choices("aabc", k=draw.randint(0, 5)))
        for options in ({"strategy": "lr"}, {"strategy": "glr"}, {"resolver": "high"}):
            yield trace_of(lrgen.Parser(grammar, backend="python", **options), text)


def test_every_kind_of_step_is_told_alike_in_every_form():
    seen = set()
    for trace in random_traces(100):
        every = range(1, len(trace.steps) + 1)
        for numbers in (every[:40], every[-3:]):
            steps = json.loads(trace_as_json(trace, numbers))["steps"]
            text = "\n".join(trace_lines(trace, numbers))
            assert all(step["explanation"] in text for step in steps)
            assert all(("rule" in step) == (step["action"] == "reduce") for step in steps)
            assert trace_dot([(trace, numbers)]).count("labeljust") == len(numbers)
            seen.update(step["action"] for step in steps)
    assert seen == set(get_args(StepKind))
