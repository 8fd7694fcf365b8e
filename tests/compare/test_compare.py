"""The methods side by side, on the textbook grammars that tell them apart."""

import pytest

import lrgen
from lrgen.base.limits import use_limits
from lrgen.compare.methods import RefusedBuild, compare_methods
from lrgen.render.table.grid import grid_row

# Aho, Lam, Sethi and Ullman, Compilers: grammars 4.1 and 4.49, and example 4.58.
NOT_LR0 = "%token i\n%%\nE : E '+' T | T ; T : T '*' F | F ; F : '(' E ')' | i ;"
NOT_SLR = "%token i\n%%\nS : L '=' R | R ; L : '*' R | i ; R : L ;"
NOT_LALR = "%token a b c d e\n%%\nS : a A d | b B d | a B e | b A e ; A : c ; B : c ;"
AMBIGUOUS = "%token i\n%%\nE : E '+' E | i ;"


def compared(text, **options):
    return compare_methods(lrgen.Grammar.from_string(text, "yacc"), **options)


@pytest.mark.parametrize(
    ("text", "methods", "tokens"),
    [
        (NOT_LR0, "lr0", {"'*'"}),
        (NOT_SLR, "lr0 slr", {"'='"}),
        (NOT_LALR, "lr0 slr lalr", {"d", "e"}),
        (AMBIGUOUS, "lr0 slr lalr ielr lr1", {"'+'"}),
    ],
)
def test_a_conflict_lasts_until_the_method_that_the_textbook_names(text, methods, tokens):
    comparison = compared(text)
    fate, names = comparison.fates[0], comparison.grammar.names
    assert fate.methods == tuple(methods.split())
    assert {names[token] for actions in fate.competing for token in actions.tokens} == tokens


def test_sizes_are_those_of_the_textbook():
    builds = {build.method: build for build in compared(NOT_LR0).builds}
    assert (builds["slr"].summary.states, builds["lr1"].summary.states) == (12, 22)
    assert builds["slr"].entries == 45  # figure 4.37: 36 actions and 9 gotos


@pytest.mark.parametrize("text", [NOT_SLR, NOT_LALR, AMBIGUOUS])
def test_entries_are_the_filled_cells_of_the_printed_grid(text):
    comparison = compared(text)
    for build in comparison.builds:
        table = lrgen.build_table(comparison.grammar, build.method)
        assert build.entries == sum(len(grid_row(table, state)) for state in table.states)


def test_a_refused_method_leaves_the_others_standing():
    with use_limits(lrgen.Limits(states=15)):
        comparison = compared(NOT_LR0)
    assert [r.method for r in comparison.results if isinstance(r, RefusedBuild)] == ["lr1"]
    assert len(comparison.builds) == 4
    with pytest.raises(lrgen.LimitError), use_limits(lrgen.Limits(states=5)):
        compared(NOT_LR0)
