"""`--resolver` in all its forms, and `lrgen train`."""

import os
import subprocess
from pathlib import Path

import pytest

SENTENCE = "I aimed a rifle at the target"
LOW, HIGH = "(S (NP", "(S (S"


def attachment(lrgen, *resolvers):
    flags = [f"--resolver={resolver}" for resolver in resolvers]
    result = lrgen("parse", "pp-attachment", *flags, "--text", SENTENCE, "--format", "sexpr")
    return " ".join(result.stdout.split()[:2])


def test_names_files_and_chains_choose_the_attachment(lrgen):
    Path("bound").write_text("aim at\n")
    Path("other").write_text("rely on\n")
    assert attachment(lrgen, "low") == attachment(lrgen, "other") == LOW
    assert attachment(lrgen, "high") == attachment(lrgen, "bound", "low") == HIGH
    assert attachment(lrgen, "other", "high") == HIGH


@pytest.mark.parametrize(("label", "expected"), [("N", LOW), ("V", HIGH)])
def test_a_trained_model_attaches_as_its_data_did(lrgen, label, expected):
    Path("cases").write_text(f"1 aimed rifle at target {label}\n")
    assert lrgen("train", "attachment", "cases", "-o", "model.json").exit_code == 0
    assert attachment(lrgen, "model.json") == expected


def test_training_names_a_bad_line_and_writes_nothing(lrgen):
    Path("cases").write_text("aimed rifle at target V\nnonsense\n")
    result = lrgen("train", "attachment", "cases", "-o", "model.json")
    assert result.exit_code == 2
    assert "cases:2" in result.stderr
    assert not Path("model.json").exists()


def test_a_file_of_operators_groups_as_the_same_declarations_in_the_input(lrgen):
    Path("table").write_text("infixl 6 -\n")
    for resolver, text in (("table", "a - b - c"), ("operators", "infixl 6 -; a - b - c")):
        result = lrgen(
            "parse", "operators", "--resolver", resolver, "--text", text, "--format=sexpr"
        )
        assert "(expr (NAME b))) (OP -) (expr (NAME c))" in result.stdout


def test_an_unknown_resolver_is_a_bad_call(lrgen):
    result = lrgen("parse", "pp-attachment", "--resolver", "hihg", "--text", SENTENCE)
    assert result.exit_code == 2
    assert "did you mean 'high'" in result.stderr


@pytest.mark.parametrize("form", ["text", "json", "dot"])
def test_a_trace_runs_up_to_a_resolvers_error(lrgen, form):
    text = "infix 4 ==; a == b == c"
    result = lrgen("trace", "operators", "--resolver=operators", "--text", text, "--format", form)
    assert result.exit_code == 1
    assert "cannot mix" in result.stderr
    assert "error: cannot mix" in result.stdout
    assert "shift" in result.stdout


def test_compare_asks_each_question_once(lrgen):
    result = lrgen("compare", "pp-attachment", "--resolver=ask", "--text", SENTENCE, stdin="2\n")
    assert result.stderr.count("Which reading?") == 1
    assert "the strategies differ on 1" in result.stdout


@pytest.mark.parametrize(("answer", "expected"), [(b"1\n", LOW), (b"9\n2\n", HIGH)])
def test_ask_turns_to_the_terminal_when_the_text_is_piped(process, answer, expected):
    fcntl, termios = pytest.importorskip("fcntl"), pytest.importorskip("termios")
    keyboard, terminal = os.openpty()
    child = process(
        *("parse", "pp-attachment", "--resolver=ask", "--format=sexpr"),
        stdin=subprocess.PIPE,
        stderr=terminal,
        start_new_session=True,
        preexec_fn=lambda: fcntl.ioctl(2, termios.TIOCSCTTY, 0),
    )
    try:
        os.write(keyboard, answer)
        assert child.communicate(SENTENCE.encode(), timeout=30)[0].decode().startswith(expected)
        assert b"Which reading?" in os.read(keyboard, 4096)
    finally:
        child.kill()
        os.close(keyboard)
        os.close(terminal)


def test_minimal_prefers_the_reading_with_fewer_phrases(lrgen, grammar_file):
    grammar = grammar_file('S : "a" X | Y ; X : "b" ; Y : "a" "b" "c" | "a" "b" ;')
    result = lrgen("parse", grammar, "--resolver=minimal", "--text", "a b", "--format=sexpr")
    assert result.stdout.startswith("(S (Y")
