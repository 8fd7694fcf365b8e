"""`lrgen parse --recover`."""

import json

import pytest

CALL = ("parse", "json", "--recover", "--text", "[1 2, 3, 4, @ 5]")


@pytest.mark.parametrize("form", ["text", "sexpr", "latex", "dot"])
def test_all_errors_and_the_tree_are_printed(lrgen, form):
    run = lrgen(*CALL, "--format", form)
    assert (run.exit_code, run.stderr.count("error[")) == (1, 2)
    assert "missing" in run.stdout and "@" in run.stdout


def test_json_lists_the_errors_beside_the_tree(lrgen):
    answer = json.loads(lrgen(*CALL, "--format", "json").stdout)
    assert [error["offset"] for error in answer["errors"]] == [3, 12]
    assert (answer["accepted"], answer["count"], len(answer["trees"])) == (False, 0, 1)
