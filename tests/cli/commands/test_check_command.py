import json

import pytest

UNTIDY = '%left "!"\ns : "k" ;\n' + "".join(f'lost{n} : "k" ;\n' for n in range(5))


def test_all_errors_come_at_once(lrgen, grammar_file):
    grammar = grammar_file("s : one two ;")
    run = lrgen("check", grammar)
    assert (run.exit_code, run.stdout, run.stderr.count("error[undefined-symbol]")) == (2, "", 2)
    run = lrgen("check", grammar, "--format", "json")
    places = [(d["line"], d["column"]) for d in json.loads(run.stdout)["diagnostics"]]
    assert (run.exit_code, places) == (2, [(2, 5), (2, 9)])


def test_warnings_fail_only_a_strict_check(lrgen, grammar_file):
    run = lrgen("check", grammar_file(UNTIDY))
    assert run.exit_code == 0
    assert run.stderr.count("unreachable-symbol") == 5 and "useless-precedence" in run.stderr
    assert lrgen("check", "g.lrg", "--strict").exit_code == 1


def test_conflicts_are_counted_but_fail_nothing(lrgen):
    run = lrgen("check", "pp-attachment", "--strict")
    assert run.exit_code == 0 and "13 states, 2 shift/reduce conflicts" in run.stdout


def test_other_commands_show_only_a_few_warnings(lrgen, grammar_file):
    lines = lrgen("parse", grammar_file(UNTIDY), "--text", "k").stderr.splitlines()
    assert len(lines) == 4 and lines[-1].endswith("more warnings; run lrgen check g.lrg")


@pytest.mark.parametrize("command", ["check", "check --format json", "table", "generate"])
@pytest.mark.parametrize("letters", ["ab", "αβ"])
def test_an_exploding_pattern_does_not_wait_for_an_input(lrgen, grammar_file, command, letters):
    grammar = grammar_file(f"s : T ;\nT = /[{letters}]*{letters[0]}[{letters}]{{8}}/ ;")
    run = lrgen(*command.split(), grammar, "--max-dfa-states", "100")
    assert run.exit_code == 2 and "too-many-dfa-states" in run.stderr
    assert json.loads(run.stdout)["ok"] is False if "json" in command else not run.stdout
    assert lrgen(*command.split(), grammar).exit_code == 0


def test_check_warns_of_a_rule_that_is_never_reduced(lrgen, tmp_path):
    (tmp_path / "g.y").write_text("%%\ne : 'n' | e '[' { open(); } e ']' | e '[' e ']' ;")
    run = lrgen("check", tmp_path / "g.y", "--strict")
    assert run.exit_code == 1 and run.stdout.endswith("; 1 warning\n")
    assert "warning[never-reduced]: the mid-rule action $@1" in run.stderr
