"""Conflicts ranked by inputs, and the trees that an edit changes."""

import random

import pytest

import lrgen

RULES = """
s : IF s | IF s ELSE s | e ';' | a 'p' 'q' | b 'p' 'r' ;
a : 'z' ; b : 'z' ;
e : e '-' e | N ;
"""


def yacc(rules, declarations=""):
    return lrgen.Grammar.from_string(f"%token IF ELSE N\n{declarations}\n%%\n{rules}", "yacc")


def minus(operators):
    return "N" + " - N" * operators + " ;"


def uses(report):
    pairs = zip(report.groups, report.inputs.met, strict=True)
    return [(g.conflicts[0].cell.terminal, use.times, use.inputs) for g, use in pairs]


def changes(old, new, *inputs, **options):
    return lrgen.diff_conflicts(old, new, inputs=inputs, **options).inputs.changes


def text_of(span):
    return span.source.text[span.start : span.end]


@pytest.mark.parametrize("backend", ["python", None])
def test_groups_are_ranked_by_the_choices_that_lr_makes(backend):
    """Every operator but the first is a choice, and so is every ELSE."""
    inputs = [minus(4), minus(2), "IF IF N ; ELSE N ;"]
    report = lrgen.explain_conflicts(yacc(RULES), inputs=inputs, backend=backend)
    assert uses(report) == [("'-'", 4, 2), ("ELSE", 1, 1), ("'p'", 0, 0)]
    assert [str(use.example) for use in report.inputs.met] == [
        "<input 2>:1:7",
        "<input 3>:1:11",
        "None",
    ]
    report = lrgen.explain_conflicts(yacc(RULES), inputs=["z p q"] * 2 + [minus(2)])
    assert uses(report) == [("'p'", 2, 2), ("'-'", 1, 1), ("ELSE", 0, 0)]


def test_rejected_inputs_are_named_and_not_counted_unless_only_the_defaults_lose_them():
    report = lrgen.explain_conflicts(yacc(RULES), inputs=["N - N - N ?", "z p r", ""])
    assert [(each.name, each.error.column) for each in report.inputs.rejected] == [
        ("<input 1>", 11),
        ("<input 3>", 1),
    ]
    assert [each.name for each in report.inputs.lost] == ["<input 2>"]
    assert [use[1:] for use in uses(report)] == [(1, 1), (0, 0), (0, 0)]


def test_the_users_own_tokens_keep_their_lines():
    tokens = [("IF", "if", 1, 1), ("N", "7", 2, 3), (";", ";", 2, 4), ("ELSE", "else", 5, 1)]
    tokens += [("N", "8", 5, 6), (";", ";", 5, 7)]
    assert "<input 1>:5:1: • else 8;" in str(lrgen.explain_conflicts(yacc(RULES), inputs=[tokens]))


@pytest.mark.parametrize(("text", "token"), [(minus(2), "'-'"), ("z p q", "'p'")])
def test_the_limit_keeps_the_cells_that_are_met(text, token):
    report = lrgen.explain_conflicts(yacc(RULES), inputs=[text], limit=1)
    assert (uses(report), report.to_dict()["omitted"]) == ([(token, 1, 1)], 2)
    report = lrgen.explain_conflicts(yacc(RULES), inputs=[minus(2), "z p q"], limit=1)
    assert report.inputs.unexplained == 1


def test_the_smallest_part_that_is_regrouped_is_shown():
    old, new = yacc(RULES), yacc(RULES, "%left '-'")
    (change,) = changes(old, new, minus(1), f"IF {minus(5)} ELSE {minus(2)}")
    assert (change.kind, change.strategies) == ("regrouped", ("lr", "auto"))
    assert (text_of(change.span), change.span.column) == ("N - N - N", 33)
    assert change.old.sexpr() == "(e (e (N N)) - (e (e (N N)) - (e (N N))))"
    assert change.new.sexpr() == "(e (e (e (N N)) - (e (N N))) - (e (N N)))"


def test_declaring_what_the_defaults_did_changes_nothing():
    assert changes(yacc(RULES), yacc(RULES, "%right '-'"), *map(minus, range(6))) == ()


def test_a_change_says_whether_it_is_yaccs_or_that_of_lrgen_parse():
    """Of two reductions LR takes the earlier rule, and `parse` the one with fewer nodes."""
    old, new = (yacc(f"s : a | c ; c : b ; {r}") for r in ("a : N ; b : N ;", "b : N ; a : N ;"))
    assert [(c.kind, c.strategies) for c in changes(old, new, "N")] == [("relabelled", ("lr",))]
    assert changes(old, new, "N", strategy="auto") == ()
    new = yacc("s : a %dprec 1 | c %dprec 2 ; c : b ; a : N ; b : N ;", "%glr-parser")
    assert [change.strategies for change in changes(old, new, "N")] == [("auto",)]
    assert "only for lrgen parse" in str(lrgen.diff_conflicts(old, new, inputs=["N"]))


def test_inputs_that_are_newly_rejected_come_first():
    old, new = yacc("s : N | N N ;"), yacc("s : N | IF ;")
    found = lrgen.diff_conflicts(old, new, inputs=["IF", "N", "N N", "ELSE"]).inputs
    assert [(c.kind, str(c.span)) for c in found.changes] == [
        ("rejected", "<input 3>:1:3"),
        ("accepted", "<input 1>:1:1"),
    ]
    assert (found.count, found.changed, [r.name for r in found.rejected]) == (4, 2, ["<input 4>"])


def test_mid_rule_actions_are_no_part_of_a_tree():
    old, new = yacc("s : N {a();} N ;"), yacc("s : IF {b();} N | N {a();} N {c();} {d();} ;")
    assert changes(old, new, "N N") == ()


def test_a_change_under_an_empty_node_is_seen():
    old, new = yacc("s : a N ; a : %empty ;"), yacc("s : a N ; a : b ; b : %empty ;")
    assert [change.new.sexpr() for change in changes(old, new, "N")] == ["(s (a (b)) (N N))"]


def test_a_forest_past_the_limit_leaves_lrs_verdict():
    limits = lrgen.Limits(forest_nodes=2000)
    old, new = yacc(RULES), yacc(RULES, "%left '-'")
    found = lrgen.diff_conflicts(old, new, inputs=[minus(60)], limits=limits).inputs
    assert ([c.strategies for c in found.changes], len(found.too_large)) == ([("lr",)], 1)


def test_a_deep_tree_gives_a_short_report():
    old, new = yacc("s : s N | N ;"), yacc("s : N s | N ;")
    report = lrgen.diff_conflicts(old, new, inputs=["N " * 5000])
    assert report.inputs.changed == 1
    assert len(str(report)) < 3000


def test_an_input_is_listed_exactly_if_its_trees_are_unequal():
    rng, listed = random.Random(1), 0

    def grammar():
        bodies = ["", "N", "IF", "a", "b", "a b", "N a", "b N", "IF s", "a IF b", "b b N"]
        rules = (f"{lhs} : {' | '.join(rng.sample(bodies, 3))} | N ;" for lhs in "sab")
        return yacc("\n".join(rules))

    for _ in range(60):
        old, new = grammar(), grammar()
        texts = ["", "N", "IF", "N N", "IF N", "N IF N", "N N N"]
        for strategy in "lr", "auto":
            parsers = [lrgen.Parser(each, strategy) for each in (old, new)]
            forests = [[parser.run(text).forest for parser in parsers] for text in texts]
            differing = {
                f"<input {number}>"
                for number, pair in enumerate(forests, 1)
                if len({forest and forest.best() for forest in pair}) > 1
            }
            report = lrgen.diff_conflicts(old, new, inputs=texts, limit=1, budget=1)
            found = (c for c in report.inputs.changes if strategy in c.strategies)
            assert {change.span.source.name for change in found} == differing
            assert report.render("markdown")
            listed += len(differing)
    assert listed > 200
