"""Lee and Hwang's grammar, table and walk through "I saw a man in the park"."""

import pytest
from support.grammars import catalan, lrg

import lrgen
from lrgen.lr.table import ACCEPT
from lrgen.parsing.tracing import trace_of

SENTENCE = "I saw a man in the park"
LOW = "(S (NP (n I)) (VP (v saw) (NP (NP (det a) (n man)) (PP (prep in) (NP (det the) (n park))))))"
HIGH = "(S (S (NP (n I)) (VP (v saw) (NP (det a) (n man)))) (PP (prep in) (NP (det the) (n park))))"

FIGURE_2 = {
    0: "det:sh3 n:sh4 NP:2 S:1",
    1: "prep:sh6 $:acc PP:5",
    2: "v:sh7 prep:sh6 PP:9 VP:8",
    3: "n:sh10",
    4: "v:re3 prep:re3 $:re3",
    5: "prep:re2 $:re2",
    6: "det:sh3 n:sh4 NP:11",
    7: "det:sh3 n:sh4 NP:12",
    8: "prep:re1 $:re1",
    9: "v:re5 prep:re5 $:re5",
    10: "v:re4 prep:re4 $:re4",
    11: "v:re6 prep:re6 prep:sh6 $:re6 PP:9",
    12: "prep:re7 prep:sh6 $:re7 PP:9",
}


@pytest.fixture(scope="module")
def grammar():
    return lrgen.load_grammar("pp-attachment")


@pytest.mark.parametrize("method", ["slr", "lalr"])
def test_the_table_is_figure_2_with_states_7_and_9_exchanged(grammar, backend, method):
    table = lrgen.build_table(grammar, method, backend=backend)
    theirs = {state: {7: 9, 9: 7}.get(state, state) for state in table.states}
    ours = {theirs[state]: set() for state in table.states}
    for state in table.states:
        row = ours[theirs[state]]
        for terminal in grammar.terminals:
            name, (target, rules) = grammar.names[terminal], table.options(state, terminal)
            row.update(f"{name}:re{rule}" for rule in rules)
            if target is not None:
                row.add(f"{name}:acc" if target == ACCEPT else f"{name}:sh{theirs[target]}")
        for symbol in grammar.nonterminals:
            if (target := table.goto(state, symbol)) is not None:
                row.add(f"{grammar.names[symbol]}:{theirs[target]}")
    assert ours == {state: set(row.split()) for state, row in FIGURE_2.items()}


def test_the_two_conflicts_carry_their_items(grammar, backend):
    conflicts = list(lrgen.build_table(grammar, backend=backend).conflicts())
    assert [(c.state, c.terminal, c.conflict) for c in conflicts] == [
        (11, "prep", "shift/reduce"),
        (12, "prep", "shift/reduce"),
    ]
    assert [a.items for a in conflicts[1].actions] == [("PP → • prep NP",), ("VP → v NP •",)]


@pytest.mark.parametrize(
    ("resolver", "expected", "tree"),
    [("low", [3, 4, 4, 6, 5, 7, 1], LOW), ("high", [3, 4, 4, 6, 7, 1, "pseudo-shift", 2], HIGH)],
)
def test_shift_first_takes_the_papers_steps(grammar, backend, resolver, expected, tree):
    parser = lrgen.Parser(grammar, "shift-first", backend, resolver=resolver)
    steps = trace_of(parser, SENTENCE).steps
    assert [s.rule or s.action for s in steps if s.action in ("reduce", "pseudo-shift")] == expected
    assert [s.position for s in steps if s.action == "delta-shift"] == [4]
    assert [s.action for s in steps].count("decide") == 1
    result = parser.run(SENTENCE)
    assert result.forest.best().sexpr() == tree
    assert (result.stats.delta_shifts, result.stats.decisions, result.stats.backups) == (1, 1, 0)


def test_glr_finds_both_attachments_the_low_one_first(grammar, backend):
    forest = lrgen.Parser(grammar, backend=backend).forest(SENTENCE)
    assert [tree.sexpr() for tree in forest] == [LOW, HIGH]


def test_lr_shifts_and_warns_at_the_word(grammar, backend):
    with pytest.warns(lrgen.ConflictWarning, match=r"shift/reduce.*rule 7[\s\S]*<input>:1:13"):
        assert lrgen.Parser(grammar, "lr", backend).parse(SENTENCE).sexpr() == LOW


def test_forty_phrases_have_catalan_41_trees_and_any_can_be_had(grammar, backend):
    forest = lrgen.Parser(grammar, "glr", backend).forest("I saw a man" + " in the park" * 40)
    assert forest.count() == catalan(41)
    picked = [forest[index] for index in (0, 1, catalan(41) // 2, -1)]
    assert len(set(picked)) == 4
    assert all(tree in forest for tree in picked)
    with pytest.raises(IndexError):
        forest[catalan(41)]


def every_choice(table, text, backend):
    """The trees of all the runs that differ in what the resolver says."""

    def follow_script(decision):
        if len(asked) >= len(script):
            scripts.extend([*asked, other] for other in range(1, len(decision.candidates)))
        asked.append(script[len(asked)] if len(asked) < len(script) else 0)
        return decision.candidates[asked[-1]]

    parser, scripts = lrgen.Parser(table, backend=backend, resolver=follow_script), [[]]
    while scripts:
        script, asked = scripts.pop(), []
        result = parser.run(text)
        assert (result.stats.backups, result.stats.handovers) == (0, 0)
        yield result.forest.best().sexpr()


@pytest.mark.parametrize("phrases", range(6))
def test_following_every_choice_gives_each_glr_tree_once(grammar, backend, phrases):
    parser, text = lrgen.Parser(grammar, "glr", "python"), "I saw a man" + " in the park" * phrases
    trees = sorted(every_choice(parser.table, text, backend))
    assert trees == sorted(tree.sexpr() for tree in parser.forest(text))
    assert len(trees) == catalan(phrases + 1)


def test_following_every_choice_gives_glrs_trees_of_an_expression(backend):
    parser, text = lrgen.Parser(lrg('e : e "-" e | "x" ;'), "glr", "python"), "x" + " - x" * 5
    assert set(every_choice(parser.table, text, backend)) == {
        tree.sexpr() for tree in parser.forest(text)
    }
