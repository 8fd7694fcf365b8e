"""What a trace says when a resolver leaves nothing to choose."""

from lrgen import Parser, load_grammar
from lrgen.parsing.tracing import trace_of
from lrgen.render.trace.text import trace_lines
from lrgen.resolvers.protocol import Veto


def test_a_veto_of_every_candidate_is_named_as_the_cause():
    parser = Parser(load_grammar("pp-attachment"), resolver=lambda d: Veto(*d.candidates))
    trace = trace_of(parser, "I saw a man in the park")
    text = "\n".join(trace_lines(trace, range(1, len(trace.steps) + 1)))
    assert "decide shift/reduce: the resolver vetoed every candidate" in text
    assert "cannot go on" not in text
