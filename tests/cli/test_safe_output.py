"""What reaches a terminal, what JSON can hold, and what a signal leaves behind."""

import json
import os
import re
import runpy
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from support.paths import CLI

from lrgen import build_table, load_grammar
from lrgen.cli.output import Output
from lrgen.render.text import count_as_json

ODD = "a\x1b[2J\0\x9b\u202e\u2066b"
RAW = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
MODEL = Path(__file__).parents[1] / "samples" / "pcfg-model-v1.json"


@pytest.fixture(autouse=True)
def files(in_empty_folder):
    Path("g.cfg").write_text(f"S -> S S | '{ODD}'\n", "utf-8")
    Path("in.txt").write_text(f"{ODD} {ODD} {ODD}\n", "utf-8")


@pytest.mark.parametrize(
    "command",
    [
        *(f"parse g.cfg in.txt --format {form}" for form in ("text", "sexpr", "antlr", "json")),
        *(f"analyze MODEL in.txt --format {form}" for form in ("text", "sexpr", "json")),
        *(f"{name} g.cfg in.txt" for name in ("tokens", "trace", "test")),
        *(f"{name} g.cfg" for name in ("table", "conflicts", "compare")),
        "parse calc in.txt",
        f"check g.cfg {ODD}",
    ],
)
def test_no_control_or_bidirectional_character_is_printed(lrgen, command):
    shown = lrgen(*(MODEL if word == "MODEL" else word for word in command.split())).output
    assert "\\u202e" in shown
    assert not RAW.search(shown)


def test_data_keeps_its_characters(lrgen):
    record = json.loads(lrgen("parse", "g.cfg", "--text", ODD, "--format", "json").stdout)
    assert record["trees"][0]["children"][0]["text"] == ODD
    assert "\u202e" in lrgen("parse", "g.cfg", "in.txt", "--format", "conllu").stdout


def test_data_is_escaped_on_a_terminal(capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    Output("csv").write(["a\u202e\r\n"])
    Output("patch").write_bytes(b"\x1b\xe9\n")
    assert capsys.readouterr().out == "a\\u202e\n\\x1b\\xe9\n"


def test_a_recorded_tree_may_hold_a_raw_direction_mark(lrgen):
    Path("m.cfg").write_text("S -> W\nW -> 'a\u200f'\n", "utf-8")
    Path("r.txt").write_text("a\u200f\n  (S (W a\u200f))\n", "utf-8")
    assert lrgen("test", "m.cfg", "r.txt").exit_code == 0


def test_a_count_is_a_number_while_json_can_load_it(lrgen):
    Path("n.cfg").write_text(
        "S -> S W | W\nW -> A | B | C | D | E | F | G | H | I | J\n"
        + "".join(f"{name} -> 'x'\n" for name in "ABCDEFGHIJ")
    )
    for words, count in (3, 1000), (4300, "1" + "0" * 4300):
        result = lrgen("parse", "n.cfg", "--text", "x " * words, "--count", "--format", "json")
        assert json.loads(result.stdout)["count"] == count
    assert json.loads(json.dumps(count_as_json("9" * 4300))) == 10**4300 - 1


def test_a_generated_parser_places_its_caret_without_wcwidth(lrgen):
    Path("k.lrg").write_text("w = /[^!]+/ ;\ns : w ;\n")
    lrgen("generate", "k.lrg", "-o", "k.py")
    assert "wcwidth" not in Path("k.py").read_text("utf-8")
    module = runpy.run_path("k.py")
    with pytest.raises(module["ParseError"]) as raised:
        module["parse"]("\u1112\u1161\u11ab\u1100\u116e\u11a8\u110b\u1165!")
    assert "  | " + " " * 6 + "^" in str(raised.value)


def test_the_shell_and_fixes_keep_the_bytes_of_an_undeclared_encoding(lrgen):
    comment = "/* Thanks to Hélène and Tomás */\n".encode("latin-1")
    Path("e.y").write_bytes(comment + b"%token N\n%%\ne: N | 'i' e | 'i' e 'e' e ;\n")
    assert "bad-encoding" not in lrgen("shell", "e.y", stdin="N\n").output
    lrgen("conflicts", "e.y", "--fix")
    assert Path("e.y").read_bytes().startswith(comment)
    assert not build_table(load_grammar("e.y")).has_conflicts


@pytest.mark.skipif(not hasattr(signal, "SIGHUP"), reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_the_old_file_and_no_other(name):
    os.mkdir("out")
    Path("out/t.txt").write_text("old")
    command = [sys.executable, CLI, "parse", "calc", "--lines", "-o", "out/t.txt"]
    number, pipe = getattr(signal, name), subprocess.PIPE

    def heed():
        signal.signal(number, signal.SIG_DFL)

    with subprocess.Popen(command, stdin=pipe, stderr=pipe, preexec_fn=heed) as process:
        process.stdin.write(b"1 + 2\n+\n")
        process.stdin.flush()
        assert b"error" in process.stderr.readline()  # so the first tree is in the draft
        assert len(os.listdir("out")) == 2
        process.send_signal(number)
        assert process.wait(60) == -number
    assert os.listdir("out") == ["t.txt"]
    assert Path("out/t.txt").read_text() == "old"
