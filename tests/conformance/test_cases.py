"""The cases have what it takes to find a disagreement, even in a quick run."""

import pytest

from conformance.cases import FEATURE_FORMATS, STRATEGIES, Derived, Refused
from conformance.fixed import CASES
from conformance.random_cases import QUICK_SEEDS, random_case
from conformance.random_grammars import MAKERS
from conformance.routes import ROUTES


def cases_of(syntax):
    return [random_case(syntax, seed) for seed in range(QUICK_SEEDS)]


def inputs_of(syntax, kind):
    return [given for case in cases_of(syntax) for given in case.inputs if isinstance(given, kind)]


@pytest.mark.parametrize("syntax", MAKERS)
def test_each_format_has_accepted_refused_and_ambiguous_inputs(syntax):
    accepted, refused = inputs_of(syntax, Derived), inputs_of(syntax, Refused)
    assert len(accepted) >= 20
    assert len(refused) >= 20
    assert sum(given.ambiguous for given in accepted) >= 5
    for inputs in (accepted, refused):  # some for the routes that take tokens and pairs
        plain = [given for given in inputs if given.text == " ".join(given.text.split())]
        assert sum(given.terminals is not None for given in plain) >= 5


@pytest.mark.parametrize("syntax", [name for name in MAKERS if name not in FEATURE_FORMATS])
def test_each_format_has_grammars_with_and_without_conflicts(syntax):
    assert {"lr" in case.strategies for case in cases_of(syntax)} == {True, False}


@pytest.mark.parametrize("syntax", ["lrg", "yacc"])
def test_precedence_settles_conflicts(syntax):
    assert sum(case.table.summary.settled > 0 for case in cases_of(syntax)) >= 2


@pytest.mark.parametrize("syntax", FEATURE_FORMATS)
def test_features_refuse_sentences_of_the_rules(syntax):
    assert sum(given.offset is None for given in inputs_of(syntax, Refused)) >= 3


def test_yaccs_token_0_is_both_written_and_supplied():
    trees = [outcome.tree for given in inputs_of("yacc", Derived) for outcome in given.preferred]
    assert any("(END END)" in tree for tree in trees)
    assert any("(END)" in tree for tree in trees)


def test_larks_grammars_have_both_kinds_of_conflict_and_absent_parts():
    summaries = [case.table.summary for case in cases_of("lark")]
    assert any(summary.shift_reduce for summary in summaries)
    assert any(summary.reduce_reduce for summary in summaries)
    assert any("_" in tree.spans for i in inputs_of("lark", Derived) for tree in i.preferred)


def test_fixed_cases_have_their_own_names_and_give_reasons_for_known_routes():
    assert len({case.name for case in CASES}) == len(CASES)
    known = {*ROUTES, *STRATEGIES, "generated-python", "generated-cpp"}
    for case in CASES:
        assert all(name in known and reason for name, reason in case.without.items()), case.name
