"""Examples, causes, groups and fixes, checked by parsing and against brute force."""

import itertools
import random
import re
from collections import Counter

import pytest
from support import oracles
from support.grammars import count, lrg, random_grammars

import lrgen
from lrgen.conflicts.explain import explain_conflicts
from lrgen.conflicts.model import MARK
from lrgen.grammar.lint import lint

pytestmark = pytest.mark.usefixtures("engine")


def explain(grammar, method="lalr", **options):
    return explain_conflicts(lrgen.build_table(grammar, method), **options)


def words(sentence):
    return [name.strip('"') for name in sentence]


def assert_derives(grammar, node):
    if node.rule is not None:
        rule = grammar.rules[node.rule]
        names = [child.symbol for child in node.children if child is not MARK]
        assert [node.symbol, *names] == [grammar.names[s] for s in (rule.lhs, *rule.rhs)]
        for child in node.children:
            assert_derives(grammar, child)


def takes_action(table, conflict, parse):
    """Whether some accepting run of the table takes the reading's action at the reading's place."""
    grammar, cell = table.grammar, conflict.cell
    terminals = [*(grammar.ids[name] for name in parse.sentence), 0]
    wanted = (
        cell.state,
        parse.position,
        parse.action.number * (parse.action.kind == "reduce") if parse.action.number else 0,
    )
    assert grammar.names[terminals[parse.position]] == cell.terminal
    todo = [((0,), 0, False)]
    seen = set(todo)
    for stack, position, taken in todo:
        target, rules = table.options(stack[-1], terminals[position])
        moves = [] if target is None else [(0, (*stack, target), position + 1)]
        for rule in (grammar.rules[number] for number in rules):
            rest = stack[: len(stack) - len(rule.rhs)]
            moves.append((rule.number, (*rest, table.goto(rest[-1], rule.lhs)), position))
        for action, after, read in moves:
            now = taken or (stack[-1], position, action) == wanted
            if read == len(terminals):
                if now:
                    return True
            elif len(after) < 16 and (after, read, now) not in seen:
                seen.add((after, read, now))
                todo.append((after, read, now))
        if len(todo) > 3000:
            return None
    return False


@pytest.mark.parametrize("seed", range(4))
def test_on_random_grammars_every_claim_of_a_report_holds(seed):
    rng, causes, checked = random.Random(seed), Counter(), 0
    for text, grammar in random_grammars(rng, 40, precedence=seed % 2):
        if len(grammar.rules) > 8:
            continue
        report = explain(grammar, rng.choice(["lr0", "slr", "lalr"]), budget=10_000)
        table, parser = report.table, lrgen.Parser(report.table, "glr")
        assert [c.cell for c in report.conflicts] == list(table.conflicts())
        for conflict in report.conflicts[:12]:
            example = conflict.example
            causes[conflict.cause] += 1
            assert example.ambiguous == (conflict.cause == "ambiguity")
            if example.ambiguous:
                assert count(parser, words(example.sentence)) >= 2, text
                assert len({parse.sentence for parse in example.parses}) == 1
            if conflict.cause == "lookahead":
                assert example.shares_prefix, text
            for parse in example.parses:
                assert_derives(grammar, parse.derivation)
                verdict = takes_action(table, conflict, parse)
                assert verdict is not False, (text, conflict.cell)
                checked += bool(verdict)
    assert checked > 50
    assert causes["ambiguity"] > 3 * causes["undecided"]


def test_a_grammar_with_no_conflict_called_ambiguous_or_undecided_has_no_ambiguous_sentence():
    cleared = 0
    for text, grammar in random_grammars(random.Random(7), 600, terminals="ab"):
        if len(grammar.rules) > 7 or lint(grammar):
            continue
        report = explain(grammar, budget=5000)
        if report.groups and {group.cause for group in report.groups} <= {"lookahead", "merging"}:
            cleared += 1
            sentences = (s for n in range(6) for s in itertools.product("ab", repeat=n))
            assert all(oracles.count_trees(grammar, s) <= 1 for s in sentences), text
    assert cleared >= 3


MYSTERIOUS = 's : "a" x "c" | "a" y "d" | "b" y "c" | "b" x "d" ; x : "e" ; y : "e" ;'
ASSIGNMENT = 's : l "=" r | r ; l : "*" r | "i" ; r : l ;'


@pytest.mark.parametrize(
    ("text", "method", "cure"),
    [
        (MYSTERIOUS, "lalr", "ielr"),
        (ASSIGNMENT, "slr", "lalr"),
        ('s : "a" s | "a" ;', "lr0", "slr"),
    ],
)
def test_the_textbook_artefacts_of_merging_get_the_weakest_method_that_cures_them(
    text, method, cure
):
    (group,) = explain(lrg(text), method).groups
    assert group.cause == "merging"
    assert [fix.lines for fix in group.fixes] == [(f"--method {cure}",)]


@pytest.mark.parametrize(
    "text",
    [
        's : x "t" "1" | y "t" "2" ; x : "e" ; y : "e" ;',
        's : x "(" e ")" "1" | y "(" e ")" "2" ; x : "k" ; y : "k" ; e : "n" | "(" e ")" ;',
    ],
)
def test_a_conflict_that_a_later_token_settles_needs_lookahead(text):
    (group,) = explain(lrg(text)).groups
    one, other = group.conflicts[0].example.parses
    assert (group.cause, group.fixes) == ("lookahead", ())
    assert (one.sentence[-1], other.sentence[-1]) == ('"1"', '"2"')


def test_a_conflict_in_a_state_that_precedence_cuts_off_is_left_out():
    text = '%left "k"\ntop : head "k" ; head : "k" | "k" "k" dup ; dup : one | two ;'
    assert explain(lrg(text + 'one : "z" ; two : "z" ;')).groups == ()


def test_palindromes_get_a_pair_of_examples_within_the_budget():
    report = explain(lrg('pal : "p" pal "p" | ;'), budget=20_000)
    (conflict,) = report.conflicts
    assert (conflict.cause, conflict.example.shares_prefix) == ("undecided", True)
    assert report.steps <= 20_000


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ('s : "if" s | "if" s "else" s | "x" ;', 'Which "if" takes the dangling "else"?'),
        ('e : e "+" e | e "*" e | "-" e | "n" ;', "How do the operators of e group?"),
    ],
)
def test_a_suggested_fix_works_when_it_is_typed_in(text, title):
    (group,) = explain(lrg(text)).groups
    assert group.title == title
    declarations = ""
    for line in group.fixes[0].lines:
        if line.startswith("%"):
            declarations += line + "\n"
        else:
            rhs, mark = re.fullmatch(r"\w+ : (.*) (%prec .*) ;", line).groups()
            text = text.replace(f"{rhs} |", f"{rhs} {mark} |", 1)
    assert not lrgen.build_table(lrg(declarations + text)).has_conflicts


def test_cells_past_the_limit_are_counted():
    report = explain(lrg('e : e "+" e | e "*" e | "n" ;'), limit=3)
    assert (len(report.conflicts), report.omitted) == (3, 1)


@pytest.mark.parametrize(("name", "least"), [("c11", 2), ("onetrueawk", 100), ("lfortran", 150)])
def test_every_conflict_of_a_real_grammar_gets_an_example_that_parses(corpus, name, least):
    report = explain(lrgen.load_grammar(corpus / "yacc" / f"{name}.y"), budget=350_000)
    parser = lrgen.Parser(report.table, "glr")
    assert report.omitted == 0
    for example in (conflict.example for conflict in report.conflicts):
        assert example.parses
        assert all(count(parser, r.sentence) > example.ambiguous for r in example.parses)
    assert sum(conflict.example.ambiguous for conflict in report.conflicts) >= least
