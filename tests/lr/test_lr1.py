"""IELR(1) and canonical LR(1) on known grammars, their limits, and tables as graphs."""

import csv

import pytest
from support.grammars import count, lrg

import lrgen
from lrgen.lr.methods import budget
from lrgen.lr.table import METHODS

MYSTERIOUS = 'S : "a" A "d" | "b" B "d" | "a" B "e" | "b" A "e" ; A : "c" ; B : "c" ;'
INVASIVE = '%left "a"\nS : "a" A "a" | "b" A "b" ; A : "a" | "a" "a" ;'


def test_splitting_one_state_removes_a_conflict_that_lalr_makes(backend):
    lalr, ielr, lr1 = (
        lrgen.build_table(lrg(MYSTERIOUS), method, backend=backend).summary
        for method in ("lalr", "ielr", "lr1")
    )
    assert [(s.states, s.reduce_reduce) for s in (lalr, ielr, lr1)] == [(13, 2), (14, 0), (14, 0)]


@pytest.mark.parametrize(("method", "trees"), [("lalr", 0), ("ielr", 1), ("lr1", 1)])
def test_precedence_acts_only_in_the_context_of_its_conflict(backend, strategy, method, trees):
    parser = lrgen.Parser(lrg(INVASIVE), strategy, backend, method=method)
    assert (count(parser, "b a a b"), count(parser, "a a a a")) == (trees, 0)


def test_a_rule_that_lost_to_the_shift_does_not_come_back_by_merging(backend):
    """After `x`, A beats the shift before B is judged. After `y`, B loses before C wins."""
    grammar = lrg("""
        %left LOW
        %left "t"
        %left HIGH
        S : "x" F "t" | "x" A "t" | "x" B "u" | "x" C "u" | "x" D
          | "y" F "t" | "y" A "v" | "y" B "t" | "y" C "t" | "y" D ;
        F : "a" ; A : "a" %prec HIGH ; B : "a" %prec LOW ; C : "a" %prec HIGH ; D : "a" "t" ;
    """)
    parsers = (lrgen.Parser(grammar, "glr", backend, method=m) for m in ("lalr", "ielr", "lr1"))
    assert [count(parser, "y a t") for parser in parsers] == [3, 2, 2]


def test_real_grammars_have_the_counts_of_bison(corpus, engine):
    with (corpus / "yacc" / "expected.tsv").open() as file:
        rows = [row for row in csv.reader(file, delimiter="\t") if row[1] in ("ielr", "lr1")]
    assert len(rows) > 20
    for name, method, *counts in rows:
        table = lrgen.build_table(lrgen.load_grammar(corpus / "yacc" / f"{name}.y"), method)
        assert list(map(str, table.summary[:4])) == counts, (name, method)


@pytest.mark.parametrize(
    ("name", "method"), [("onetrueawk", "ielr"), ("php", "ielr"), ("c11", "lr1")]
)
def test_both_backends_agree_on_real_grammars(corpus, engine, name, method):
    grammar = lrgen.load_grammar(corpus / "yacc" / f"{name}.y")
    ours, twin = (lrgen.build_table(grammar, method, backend=b) for b in ("python", "native"))
    assert ours.automaton.successors == twin.automaton.successors
    assert ours.lookaheads == twin.lookaheads


@pytest.mark.parametrize("method", METHODS)
def test_the_state_limit_is_exact(backend, method):
    grammar, states = lrg(MYSTERIOUS), 14 if method in ("ielr", "lr1") else 13
    for limit in (states, 2**63 - 1):
        table = lrgen.build_table(
            grammar, method, backend=backend, limits=lrgen.Limits(states=limit)
        )
        assert len(table.states) == states
    with pytest.raises(lrgen.LimitError, match=f"limit of {states - 1} states") as raised:
        lrgen.build_table(grammar, method, backend=backend, limits=lrgen.Limits(states=states - 1))
    hint = raised.value.diagnostics[0].hint
    assert "--max-states" in hint
    assert ("ielr" in hint) == (method == "lr1")


def test_ielr_refuses_when_its_steps_run_out(backend, monkeypatch):
    monkeypatch.setattr(lrgen.Limits, "states", 1)
    monkeypatch.setattr(budget, "STEPS_PER_STATE", 1)
    with pytest.raises(lrgen.LimitError, match="limit of 14 steps"):
        lrgen.build_table(lrg(MYSTERIOUS), "ielr", backend=backend, limits=lrgen.Limits(states=14))


@pytest.mark.parametrize("limit", [0, -1, 2.5, "9", None, True])
def test_a_bad_limit_is_a_usage_error(limit):
    with pytest.raises(lrgen.UsageError, match="limit states"):
        lrgen.build_table(lrg(MYSTERIOUS), limits=lrgen.Limits(states=limit))


def test_the_method_of_a_grammar_is_the_default(tmp_path):
    (tmp_path / "g.y").write_text("%define lr.type ielr\n%%\ns : 'a' ;\n")
    grammar = lrgen.load_grammar(tmp_path / "g.y")
    assert lrgen.Parser(grammar).table.method == "ielr"
    assert lrgen.Parser(grammar, method="slr").table.method == "slr"


@pytest.mark.parametrize("method", ["ielr", "lr1"])
def test_split_states_survive_saving(tmp_path, method):
    lrgen.build_table(lrg(INVASIVE), method).save(tmp_path / "table.json")
    table = lrgen.load_table(tmp_path / "table.json")
    assert (table.method, count(lrgen.Parser(table), "b a a b")) == (method, 1)


def test_the_graph_has_the_states_and_transitions():
    graph = lrgen.build_table(lrg(MYSTERIOUS)).to_networkx()
    assert (len(graph), graph.number_of_edges()) == (13, 13)
    [merged] = (state for state, conflict in graph.nodes(data="conflict") if conflict)
    assert graph.nodes[merged]["kernel"] == ('A → "c" •', 'B → "c" •')
    entries = [edge for _, _, edge in graph.in_edges(merged, data=True)]
    assert entries == [{"label": '"c"', "kind": "shift"}] * 2
    [last] = (state for state, accepts in graph.nodes(data="accepts") if accepts)
    assert graph.edges[0, last] == {"label": "S", "kind": "goto"}
