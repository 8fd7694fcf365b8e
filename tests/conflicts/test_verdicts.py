"""Which cells are ambiguous and which are not, against brute force and on known hard cases."""

import itertools
import random
from collections import Counter

import pytest
from support.grammars import count, random_grammars

import lrgen
from lrgen.conflicts.explain import explain_conflicts
from lrgen.conflicts.model import MARK


def explain(text, method="lalr", **options):
    grammar = lrgen.Grammar.from_string(text, "yacc")
    return explain_conflicts(lrgen.build_table(grammar, method), **options)


def causes(report):
    return Counter(conflict.cause for conflict in report.conflicts)


def forks(table, sentence, highest=14):
    """The cells at which two accepting runs part, by trying every action on every stack."""
    grammar, terminals = table.grammar, [*sentence, 0]
    todo, moves = [((0,), 0)], {}
    while todo:
        stack, position = at = todo.pop()
        if at in moves or position == len(terminals) or len(stack) > highest:
            continue
        if len(moves) > 4000:
            return None
        target, rules = table.options(stack[-1], terminals[position])
        moves[at] = [] if target is None else [((*stack, target), position + 1)]
        for rule in (grammar.rules[number] for number in rules):
            rest = stack[: len(stack) - len(rule.rhs)]
            moves[at].append(((*rest, table.goto(rest[-1], rule.lhs)), position))
        todo += moves[at]
    live = {to for after in moves.values() for to in after if to[1] == len(terminals)}
    while new := {at for at in moves.keys() - live if live.intersection(moves[at])}:
        live |= new
    return {
        (stack[-1], grammar.names[terminals[position]])
        for (stack, position), after in moves.items()
        if sum(to in live for to in after) > 1
    }


def leaves(parse):
    return [(leaf.symbol, leaf.words) for leaf in parse.derivation.leaves()]


def check_verdicts(text, table, longest, budget=20_000):
    """Gives the causes of the cells that were checked."""
    grammar, checked = table.grammar, Counter()
    report = explain_conflicts(table, budget=budget)
    cleared = {
        (c.cell.state, c.cell.terminal): c.cause
        for c in report.conflicts
        if c.cause not in ("ambiguity", "undecided")
    }
    for length in range(longest + 1) if cleared else ():
        for sentence in itertools.product(grammar.terminals[1:], repeat=length):
            assert not cleared.keys() & (forks(table, sentence, 9) or ()), (text, sentence)
    checked.update(cleared.values())
    for conflict in [c for c in report.conflicts if c.cause in ("ambiguity", "undecided")][:8]:
        cell, parses = (conflict.cell.state, conflict.cell.terminal), conflict.example.parses
        for sentence in {parse.sentence for parse in parses}:
            if (found := forks(table, [grammar.ids[name] for name in sentence])) is not None:
                cause = conflict.cause
                if cell in found and cause == "undecided":  # the small budget may be to blame
                    alone = [(cell[0], grammar.ids[cell[1]])]
                    cause = explain_conflicts(table, cells=alone).conflicts[0].cause
                assert (cell in found) == (cause == "ambiguity"), (text, cell)
                checked[conflict.cause] += 1
        if conflict.cause == "ambiguity":
            one, other = parses
            assert one.action != other.action and leaves(one) == leaves(other), (text, cell)
            assert one.derivation.symbol == other.derivation.symbol
            assert (MARK.symbol, ()) in leaves(one)
    return checked


@pytest.mark.parametrize("precedence", [False, True])
def test_on_random_grammars_a_cell_is_called_ambiguous_only_if_two_parses_part_there(precedence):
    rng, checked = random.Random(11), Counter()
    for text, grammar in random_grammars(rng, 60, terminals="ab", precedence=precedence):
        if len(grammar.rules) <= 8:
            table = lrgen.build_table(grammar, rng.choice(["slr", "lalr"]))
            checked += check_verdicts(text, table, longest=4)
    assert checked["ambiguity"] > 30


def twin_grammar(rng):
    """Two sublanguages after one conflict: whether it is an ambiguity is whether they meet."""
    lines = ["%%", "s : x A | y B ; x : 'c' ; y : 'c' ;"]
    for name, inner in ("AC", "BD", "CC", "DD"):
        symbols = ["'a'", "'a'", "'b'", "'b'", name, inner, "C"]
        sides = (
            " ".join(rng.choices(symbols, k=rng.randint(1, 3))) for _ in range(rng.randint(2, 3))
        )
        lines.append(f"{name} : {' | '.join(dict.fromkeys(sides))} ;")
    return "\n".join(lines)


def test_on_random_twins_no_cell_that_a_later_token_settles_is_ambiguous():
    rng, checked = random.Random(3), Counter()
    for _ in range(60):
        try:
            grammar = lrgen.Grammar.from_string(text := twin_grammar(rng), "yacc")
        except lrgen.GrammarError:  # its start symbol derives nothing
            continue
        checked += check_verdicts(text, lrgen.build_table(grammar), longest=6, budget=8000)
    assert min(checked["lookahead"], checked["ambiguity"]) > 15


def test_a_cell_whose_own_example_has_two_trees_is_ambiguous():
    """Twin grammars of expressions give the search too much to try before the last `z`."""
    text = "%%\ns : a t | b u ; a : 'x' ; b : 'x' ;\n"
    for name in "tu":
        text += f"{name} : {name}0" + " 'z'" * 14 + f" ; {name}8 : 'n' | '(' {name}0 ')' ;\n"
        for level, sign in enumerate("+-*/%^&<"):
            this, tighter = f"{name}{level}", f"{name}{level + 1}"
            text += f"{this} : {this} '{sign}' {tighter} | {tighter} ;\n"
    report = explain(text, budget=5000)
    assert causes(report) == {"ambiguity": 2}
    assert report.groups[0].conflicts[0].example.sentence == ("'x'", "'n'", *["'z'"] * 14)


def test_a_call_that_could_be_the_next_statement_is_ambiguous_as_in_lua():
    report = explain("""%token REPEAT UNTIL NAME NIL STRING
        %%
        block : %empty | block stat ;
        stat : call | REPEAT block UNTIL exp ;
        exp : NIL | STRING | prefix ;
        prefix : NAME | call | '(' exp ')' ;
        call : prefix args ;
        args : '(' ')' | '(' exp ')' | STRING ;""")
    assert causes(report) == {"ambiguity": 2}


@pytest.mark.parametrize("size", [30, 50])
def test_all_the_cells_of_many_operators_are_ambiguous_for_a_few_steps_each(size):
    signs = [f"O{number}" for number in range(size)]
    rules = "".join(f" | e {sign} e" for sign in signs)
    report = explain(f"%token N {' '.join(signs)}\n%%\ne : N{rules} ;")
    assert {conflict.example.sentence for conflict in report.conflicts} == {
        ("N", left, "N", right, "N") for left in signs for right in signs
    }
    assert (causes(report), len(report.groups)) == ({"ambiguity": size**2}, 1)
    assert report.steps < 20 * size**2


def test_brackets_that_nest_and_hold_an_ambiguity_do_not_hide_what_follows_them():
    report = explain("""%%
        s : x '(' e ')' '1' | y '(' f ')' '2' ; x : 'k' ; y : 'k' ;
        e : 'n' | '(' e ')' | '[' one ']' | '[' two ']' ; one : 'n' ; two : 'n' ;
        f : 'n' | '(' f ')' | '[' 'n' ']' ;""")
    assert {c.cell.terminal: c.cause for c in report.conflicts} == {
        "'('": "lookahead",
        "']'": "ambiguity",
    }


@pytest.mark.parametrize(
    "rules",
    [
        "s : 'a' END | 'a'",
        "s : t END | u ; t : 'b' ; u : 'b'",
        "s : x 'c' END | y 'c' ; x : 'd' ; y : 'd'",
        "s : 'a' | s o END ; o : %empty",
    ],
)
def test_token_0_and_the_end_of_input_are_the_same_input(rules):
    (conflict,) = explain(f"%token END 0\n%%\n{rules}").conflicts
    one, other = (tuple(w for w in p.sentence if w != "END") for p in conflict.example.parses)
    assert (conflict.cause, one) == ("ambiguity", other)


@pytest.mark.parametrize(("budget", "starved"), [(1000, 1), (1_000_000, 0)])
def test_a_cell_is_starved_only_while_a_larger_budget_is_worth_trying(budget, starved):
    report = explain("%%\npal : 'p' pal 'p' | %empty ;", budget=budget)
    assert (causes(report), report.starved) == ({"undecided": 1}, starved)


def test_hardly_any_cell_of_the_real_grammars_is_undecided(corpus):
    total = Counter()
    for name in ("c11", "cmake_java", "lfortran", "onetrueawk", "php"):
        table = lrgen.build_table(lrgen.load_grammar(corpus / "yacc" / f"{name}.y"))
        report, parser = explain_conflicts(table), lrgen.Parser(table, "glr")
        total += causes(report)
        for conflict in (c for c in report.conflicts if c.cause == "undecided"):
            assert [count(parser, parse.sentence) for parse in conflict.example.parses] == [1, 1]
    assert total["undecided"] <= 0.005 * total.total()
