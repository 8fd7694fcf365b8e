"""`%expect`, rules that are never reduced, token 0 and the numbers of states, against Bison."""

import json
import random
import re
import shutil

import jsonschema
import pytest
from support.bison import bison_report, bison_verdict
from support.paths import ROOT

import lrgen
from lrgen.lr.bison_numbers import bison_state_numbers
from lrgen.lr.expectations import AllowedConflicts, expectations, unexpected_conflicts
from lrgen.lr.never_reduced import never_reduced, never_reduced_warnings

TWINS = "%%\ns: a | b; a: 'x'; b: 'x';"
MID_RULE = "%%\ne : 'n' | e '[' { open(); } list ']' | e '[' e ']' ;\nlist : e | list ',' e ;"
BISON_METHODS = {"lalr": "lalr", "lr1": "canonical-lr"}


@pytest.fixture
def bison(need, tmp_path):
    need(shutil.which("bison"), "bison is not installed")
    return lambda text, *options: bison_verdict(text, tmp_path, *options)


def table_of(text, method=None, syntax="yacc", **options):
    return lrgen.build_table(lrgen.Grammar.from_string(text, syntax), method, **options)


def among_useful(table, rules):
    useful = [rule.number for rule in table.automaton.items.analysis.useful_rules]
    return [useful.index(rule) for rule in rules]


def has_bisons_transitions(table, numbers, verdict):
    """Bison calls a token by its alias, so the names are matched as they are met."""
    names = {}
    for state in table.states:
        theirs = {target: name for name, target in verdict.transitions[numbers[state]].items()}
        for symbol, target in table.automaton.transitions(state).items():
            name = theirs.get(numbers[target])
            if name is None or names.setdefault(symbol, name) != name:
                return False
    plain = {s: n for s, n in names.items() if re.fullmatch(r"\w+|'\w'", n)}
    return numbers[0] == 0 and all(table.grammar.names[s] == n for s, n in plain.items())


def competes_with_accepting(table):
    """There Bison shifts token 0 and we accept, so precedence and the states differ."""
    state = table.automaton.accept_state
    options = table.options(state, table.grammar.lexer.end_token)
    return table.conflict_mask(state) & 1 or options != (None, ()) or table.rulings_of(state)


def random_yacc(rng, end_token):
    names, terminals = "SABC"[: rng.randint(1, 4)], ["'a'", "'b'", "T", "U", *["END"] * end_token]
    lines = ["%token T U", *["%token END 0"] * end_token, *["%glr-parser"] * (rng.random() < 0.2)]
    lines += rng.sample(["%token 'b'", "%type <x> U 'a'", f"%nterm {names[-1]}", '%token U "u"'], 2)
    for token in rng.sample(terminals, rng.randint(0, len(terminals))):
        lines.append(f"%{rng.choice(['left', 'right', 'nonassoc', 'precedence'])} {token}")
    rng.shuffle(lines)

    def alternative():
        words = rng.choices([*names, *terminals, "{}"], k=rng.choice([0, 1, 1, 2, 2, 3, 4]))
        if rng.random() < 0.08:
            expect = f"%expect{rng.choice(['', '', '-rr'])} {rng.randint(0, 1)}"
            words.insert(rng.randint(0, len(words)), expect)
        return " ".join(words)

    rules = (f"{n}: {' | '.join(alternative() for _ in range(rng.randint(1, 4)))}" for n in names)
    return "\n".join([*lines, "%%", *rules, ""])


@pytest.mark.parametrize(
    ("text", "passes"),
    [
        ("%expect-rr 1\n" + TWINS, False),
        ("%expect 0\n%expect-rr 1\n" + TWINS, False),
        ("%glr-parser\n%expect-rr 1\n" + TWINS, True),
        ("%expect-rr 1\n%%\ns: 'a'", True),
        ("%expect 1\n%%\ne: e '+' e %expect 1 | 'n'", True),
        ("%expect 1\n%%\ne: e '+' e %expect 2 | 'n'", False),
        ("%expect 1\n%%\ne: e '+' e | 'n' %expect 1", False),
        ("%%\ne: e '+' e %expect 1 | 'n'", False),
        ("%expect 1\n%%\ns: 'a' {} %expect 1 'b' %expect 0 | 'a' 'b'", True),
        ("%expect 1\n%%\ns: 'a' {} 'b' %expect 1 | 'a' 'b'", False),
        ("%glr-parser\n%expect-rr 1\n%%\ns: a | b; a: 'x' %expect-rr 1; b: 'x'", True),
        ("%glr-parser\n%expect-rr 1\n%%\ns: a | b; a: 'x' %expect 0; b: 'x'", False),
        ("%token END 0\n%left 'a'\n%left END\n%%\ns: 'a' END | 'a'", True),
        ("%token END 0\n%%\ns: 'a' END | 'a'", False),
    ],
)
def test_the_verdict_on_expectations_is_bisons(bison, text, passes):
    assert (not unexpected_conflicts(table_of(text))) == passes == bison(text).passes


def test_lrg_needs_no_glr_parser_for_expect_rr():
    assert not unexpected_conflicts(
        table_of('%expect-rr 1\ns: a | b; a: "x"; b: "x";', None, "lrg")
    )


@pytest.mark.parametrize(
    ("syntax", "rules"), [("yacc", "%%\ne: e '+' e | 'n'"), ("lrg", 'e: e "+" e | "n";')]
)
def test_expectations_know_where_they_are_written(syntax, rules):
    text = f"%expect 7\n%expect-rr  10\n%expect   3\n{rules}"
    found = [
        (text[e.span.start : e.span.end], text[e.number_span.start : e.number_span.end], e.found)
        for e in expectations(table_of(text, None, syntax))
    ]
    assert found == [("%expect", "3", 1), ("%expect-rr", "10", 0)]


def test_only_the_cells_of_a_count_that_is_met_are_allowed():
    rules = "%%\ns: e | a | b; a: 'x'; b: 'x'; e: e '+' e %expect {} | '-' e | 'n'"

    def allowed(text):
        table = table_of(text)
        return [c.actions[-1].number for c in table.conflicts() if c in AllowedConflicts(table)]

    assert sorted(allowed("%expect 2\n" + rules.format(1))) == [6, 7]
    assert allowed("%expect 2\n" + rules.format(5)) == [7]
    assert allowed("%glr-parser\n%expect-rr 1\n" + rules.format(1)) == [5]


def test_a_saved_table_has_the_same_verdict_and_numbers(tmp_path):
    table, path = table_of("%expect 1\n%%\ne: e '+' e %expect 2 | 'n'"), tmp_path / "t.json"
    table.save(path)
    document, loaded = json.loads(path.read_text("utf-8")), lrgen.load_table(path)
    jsonschema.validate(
        document, json.loads((ROOT / "tables/table.schema.json").read_text("utf-8"))
    )
    assert loaded.grammar == table.grammar
    assert "%expect says 2" in unexpected_conflicts(loaded)[0].message
    assert bison_state_numbers(loaded) == bison_state_numbers(table) == [0, 2, 1, 4, 5]
    for key, value in ("parser", "lalr"), ("bison_order", [0, 1, 1, 2]), ("bison_order", [9]):
        path.write_text(json.dumps(document | {key: value}))
        with pytest.raises(lrgen.GrammarError, match=key):
            lrgen.load_table(path)


def test_the_frozen_sample_of_a_yacc_grammar_loads():
    grammar = lrgen.load_grammar(ROOT / "tests/samples/frozen-v2.y")
    loaded = lrgen.load_grammar(ROOT / "tests/samples/table-v2-yacc.json")
    assert (loaded, loaded.bison_order) == (grammar, grammar.bison_order)
    assert (loaded.policy.parser, loaded.rules[1].expect) == ("glr", (1, 0))


def test_a_mid_rule_action_that_is_never_reduced_is_named(bison):
    table = table_of(MID_RULE)
    assert never_reduced(table) == bison(MID_RULE).never_reduced == [2]
    (warning,) = never_reduced_warnings(table)
    assert (warning.severity, warning.span.line, warning.span.column) == ("warning", 2, 17)
    assert warning.message.startswith("the mid-rule action $@1 of e → e '[' $@1 list ']' is never")


def test_under_glr_only_precedence_makes_a_rule_useless():
    def severities(text, syntax):
        return [found.severity for found in never_reduced_warnings(table_of(text, None, syntax))]

    assert severities("%glr-parser\n" + TWINS, "yacc") == []
    assert severities('s: a | b | c; a: "x"; b: "x"; c: "x";', "lrg") == ["note"]
    assert severities('%right "x"\ns: a "x" | "x" "x"; a: "x";', "lrg") == ["warning"]


@pytest.mark.parametrize(
    ("levels", "tree"),
    [
        ("%left 'a'\n%left END", "(s (long a (END)))"),
        ("%left END\n%left 'a'", "(s (short a))"),
        ("%nonassoc END 'a'", None),
    ],
)
def test_precedence_decides_between_token_0_and_the_end(strategy, backend, levels, tree):
    text = f"%token END 0\n{levels}\n%%\ns: short | long | 'b'; short: 'a'; long: 'a' END"
    forest = lrgen.Parser(table_of(text), strategy, backend).run("a").forest
    assert (forest and [each.sexpr() for each in forest]) == (tree and [tree])


@pytest.mark.parametrize(
    ("rules", "kind"),
    [("s: 'a' END | 'a'", "shift/reduce"), ("s: t END | u; t: 'b'; u: 'b'", "reduce/reduce")],
)
def test_a_conflict_with_the_end_is_a_cell(rules, kind):
    table = table_of(f"%token END 0\n%%\n{rules}")
    assert [(cell.terminal, cell.conflict) for cell in table.conflicts()] == [("END", kind)]


@pytest.mark.parametrize(("method", "end_token"), [("lalr", False), ("lalr", True), ("lr1", False)])
def test_random_grammars_agree_with_bison(bison, tmp_path, method, end_token):
    rng, passed, unreduced, numbered = random.Random(5), 0, 0, 0
    for _ in range(120):
        text = f"%define lr.type {BISON_METHODS[method]}\n{random_yacc(rng, end_token)}"
        if (report := bison_report(text, tmp_path)) is None:
            continue
        text = "%expect {}\n%expect-rr {}\n".format(*report.counts[2:]) + text
        table, verdict = table_of(text), bison(text)
        if numbers := bison_state_numbers(table):
            assert has_bisons_transitions(table, numbers, verdict), text
            numbered += 1
        if method == "lalr" and not (end_token and competes_with_accepting(table)):
            assert (not unexpected_conflicts(table)) == verdict.passes, text
            if "%glr-parser" not in text:
                assert among_useful(table, never_reduced(table)) == verdict.never_reduced, text
        passed += verdict.passes
        unreduced += bool(verdict.never_reduced)
    assert min(passed, unreduced, numbered) > 15


def test_real_grammars_agree_with_bison(bison, corpus, engine):
    for name in ("c11", "go", "jq", "onetrueawk", "plpgsql", "cmake_java"):
        text = (corpus / "yacc" / f"{name}.y").read_text("utf-8")
        table, verdict = table_of(text), bison(text)
        assert has_bisons_transitions(table, bison_state_numbers(table), verdict), name
        assert among_useful(table, never_reduced(table)) == verdict.never_reduced, name
        assert (not unexpected_conflicts(table)) == verdict.passes, name


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ('s: "a";', {"syntax": "lrg"}),
        ("%%\ns: 'a'", {"method": "slr"}),
        ("%%\ns: 'a'", {"method": "ielr"}),
        ("%start s t\n%%\ns: 'a'; t: 'b'", {}),
        ("%define lr.keep-unreachable-state\n%%\ns: 'a'", {}),
        ("%left 'a'\n%%\ns: t 'a' | 'a' 'b'; t: %prec 'a'", {"ignore_precedence": True}),
    ],
)
def test_there_are_no_numbers_where_bison_builds_another_automaton(text, options):
    assert bison_state_numbers(table_of(text, **options)) is None
