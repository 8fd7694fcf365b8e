"""`lrgen parse --stream`."""

import json
import subprocess

import pytest


@pytest.mark.parametrize("form", ["text", "sexpr", "phrase", "latex", "dot"])
def test_an_item_is_printed_as_it_would_be_by_itself(lrgen, form):
    alone = [lrgen("parse", "json", "--text", t, "--format", form).stdout for t in ("1", "[2]")]
    streamed = lrgen("parse", "json", "--stream", "--format", form, stdin="[1, [2]]").stdout
    assert streamed.count("value") == "".join(alone).count("value") > 0
    assert form == "phrase" or streamed == "".join(alone)


def test_json_has_a_line_for_each_item_and_then_the_error(lrgen):
    result = lrgen("parse", "json", "--stream", "--format", "json", stdin="[1,\n2,\n}")
    *items, last = map(json.loads, result.stdout.splitlines())
    assert [item["start"] for item in items] == [1, 4]
    assert (last["error"]["line"], result.exit_code) == (3, 1)


def test_recovery_reports_each_error_and_goes_on(lrgen):
    result = lrgen("parse", "json", "--stream", "--recover", "--format", "sexpr", stdin="[1 2 , 3")
    assert (len(result.stdout.splitlines()), result.exit_code) == (3, 1)
    assert result.stderr.count("error[syntax]") == 2


def test_an_item_is_printed_while_the_pipe_is_open(process):
    with process("parse", "json", "--stream", "--format", "sexpr", stdin=subprocess.PIPE) as child:
        child.stdin.write(b"[true")
        child.stdin.flush()
        assert child.stdout.readline() == b"(value true)\n"
        child.stdin.write(b"]")
    assert child.returncode == 0


@pytest.mark.parametrize("flags", ["--stream --count", "--stream --lines", "--item value"])
def test_what_does_not_go_with_it_is_refused(lrgen, flags):
    result = lrgen("parse", "json", "--text", "[1]", *flags.split())
    assert result.exit_code == 2
    assert "--stream" in result.stderr
