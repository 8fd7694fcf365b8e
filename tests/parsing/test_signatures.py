"""An action that could not take its named children is refused when the parser is made."""

from dataclasses import dataclass

import pytest

import lrgen
from lrgen import located, named

GRAMMAR = lrgen.Grammar.from_string("""%drop-punctuation
s : targets=(X % ",")+ "=" value=X  -> assign
  | "?" X X?                        -> query ;
X = /[a-z]/ ;
""")


@dataclass
class Assign:
    target: list
    value: str


def test_the_error_names_the_rules_place_the_parameter_and_the_near_miss():
    with pytest.raises(lrgen.UsageError) as caught:
        lrgen.Parser(GRAMMAR, actions={"assign": named(Assign)})
    (found,) = caught.value.diagnostics
    assert (
        found.message == "the action for 'assign', Assign, has no parameter for the child 'targets'"
    )
    assert (found.span.line, found.hint) == (2, "it has 'target'; did you mean 'targets'?")


@pytest.mark.parametrize(
    ("label", "action", "message"),
    [
        ("assign", lambda targets, value, extra: 0, "needs 'extra'"),
        ("assign", lambda valeu, **others: 0, "(?s)needs 'valeu'.*did you mean 'value'"),
        ("assign", lambda targets, /, value: 0, "'targets' by position only"),
        ("assign", lambda *children: 0, "no parameter for the child 'targets'"),
        ("assign", located(lambda targets, value: 0), "both the span and the child as 'targets'"),
        ("assign", located(lambda *, targets, value: 0), "cannot take 1 argument"),
        ("query", lambda first: 0, "cannot take 2 arguments"),
        ("query", lambda first, second: 0, "needs 'second'"),
    ],
)
def test_each_kind_of_mismatch_is_refused(label, action, message):
    with pytest.raises(lrgen.UsageError, match=message):
        lrgen.Parser(GRAMMAR, actions=named({label: action}))


class Methods:
    @located
    def assign(self, span, value, targets, extra=1):
        return len(targets)

    def query(self, first, second=None):
        return 2


@pytest.mark.parametrize("actions", [Methods(), {"assign": dict, "query": lambda *children: 2}])
def test_what_can_bind_is_taken(actions):
    parser = lrgen.Parser(GRAMMAR, actions=named(actions))
    assert parser.parse("a,b=c") and parser.parse("?a") == parser.parse("?ab") == 2
