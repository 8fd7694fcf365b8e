"""The shell's conflicts, state and trace."""

from pathlib import Path

import pytest

SENTENCE = "I saw a man in the park"


@pytest.mark.parametrize(
    ("line", "command"),
    [
        ("conflicts", ["conflicts"]),
        ("conflicts all", ["conflicts", "--all"]),
        ("state 12", ["table", "--state", 12]),
        (f"trace {SENTENCE}", ["trace", "--text", SENTENCE]),
        (f"trace shift-first {SENTENCE}", ["trace", "--strategy=shift-first", "--text", SENTENCE]),
    ],
)
def test_the_shell_prints_what_the_command_does(shell, lrgen, line, command):
    run, expected = shell("pp-attachment", line), lrgen(*command, "pp-attachment").stdout
    assert run.exit_code == 0 and expected and run.stdout.endswith(expected)


def test_they_follow_the_edits_and_the_last_sentence(shell, grammar_file):
    grammar = grammar_file('e : e "+" e | "n" ;')
    run = shell(grammar, "n + n +", "conflicts", 'add %left "+"', "conflicts", "trace lr")
    before, after = run.stdout.split("no conflicts")
    assert "1 shift/reduce conflict" in before and "rejected: " in after


def test_a_copy_has_no_colour(shell, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert "\x1b[" in shell("pp-attachment", "dribble log", "conflicts").stdout
    copy = Path("log").read_text("utf-8")
    assert "ambiguity" in copy and "\x1b" not in copy


@pytest.mark.parametrize(
    ("grammar", "lines", "complaint"),
    [
        ("calc", ["state 99"], "the states are 0 to 17"),
        ("calc", ["state x"], "usage: state N"),
        ("calc", ["trace"], "no sentence has been parsed"),
        ("calc", ["disable 8", "conflicts"], "'expr' derives nothing"),
        ("english", ["trace He loves Mary."], "would ignore this grammar's features"),
        ("", ["conflicts"], "no grammar is loaded"),
    ],
)
def test_what_cannot_be_shown_is_refused(shell, grammar, lines, complaint):
    run = shell(grammar, *lines)
    assert run.exit_code == 2 and complaint in run.stderr


def test_a_sentence_may_begin_with_their_names(shell, grammar_file):
    run = shell(grammar_file('s : NAME "=" NAME ; NAME = /[a-z]+/ ;'), "trace = x", "state = x")
    assert run.stdout.endswith("1 tree\n1 tree\n")
