"""Conflicts between token 0 and the end of input."""

import pytest

import lrgen
from lrgen.conflicts.explain import explain_conflicts


def explained(rules):
    table = lrgen.build_table(lrgen.Grammar.from_string(f"%token END 0\n%%\n{rules}", "yacc"))
    return explain_conflicts(table).conflicts


@pytest.mark.parametrize(
    ("rules", "kinds"),
    [
        ("s: 'a' END | 'a'", ["shift", "reduce"]),
        ("s: t END | u; t: 'a'; u: 'a'", ["reduce", "reduce"]),
        ("s: 'a' | s e END; e: %empty", ["accept", "reduce"]),
    ],
)
def test_a_sentence_that_may_end_with_the_token_or_not_is_ambiguous(rules, kinds):
    (conflict,) = explained(rules)
    assert conflict.cause == "ambiguity"
    assert conflict.example.sentence in (("'a'",), ("'a'", "END"))  # which are the same input
    actions = [parse.action for parse in conflict.example.parses]
    assert sorted(action.kind for action in actions) == sorted(kinds)
    assert set(actions) == set(conflict.cell.actions)


def test_it_is_no_ambiguity_if_a_later_token_tells_the_actions_apart():
    (conflict,) = explained("s: 'a' END 'b' | 'a'")
    assert conflict.cause in ("lookahead", "undecided")
