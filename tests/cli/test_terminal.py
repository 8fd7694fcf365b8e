"""Colour, width and spacing, in a terminal, a pipe and a file."""

import os
import re
import struct
from contextlib import suppress
from pathlib import Path

import pytest
from rich.cells import cell_len
from support.paths import ROOT

COLOUR = re.compile(r"\x1b\[[\d;]*m")
CALLS = [
    "conflicts pp-attachment",
    "conflicts calc --ignore-precedence --all",
    "diff calc pp-attachment",
    "table calc",
    "table pp-attachment --state 12",
]
DANGLING = "%token IF ELSE X\n%%\ns : IF s | IF s ELSE s | X ;"


@pytest.fixture
def in_terminal(process):
    fcntl, termios = pytest.importorskip("fcntl"), pytest.importorskip("termios")

    def run(call, columns, **environment):
        ours, theirs = os.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, columns, 0, 0))
        environment = {"TERM": "xterm", "PYTHONUTF8": "1", **environment}
        with process(*call.split(), env=environment, stdout=theirs):
            os.close(theirs)
            shown = b""
            with suppress(OSError):  # Linux ends a terminal's output with an error
                while chunk := os.read(ours, 65536):
                    shown += chunk
        os.close(ours)
        return shown.decode().replace("\r\n", "\n")

    return run


def widest(text):
    return max(map(cell_len, COLOUR.sub("", text).split("\n")))


@pytest.mark.parametrize("columns", [80, 140])
def test_a_report_fills_its_terminal_in_colour(in_terminal, columns):
    shown = in_terminal("conflicts pp-attachment", columns)
    assert COLOUR.search(shown) and columns - 15 < widest(shown) <= columns


@pytest.mark.parametrize("setting", [{"NO_COLOR": "1"}, {"TERM": "dumb"}, {"FORCE_COLOR": "0"}])
def test_colour_can_be_turned_off(in_terminal, setting):
    shown = in_terminal("conflicts pp-attachment", 60, **setting)
    assert "\x1b" not in shown and 50 < widest(shown) <= 60


def test_columns_overrides_the_terminal(in_terminal):
    assert 50 < widest(in_terminal("table calc", 140, COLUMNS="60")) <= 60


@pytest.mark.parametrize("call", CALLS)
def test_colour_changes_no_text_and_a_file_ignores_the_environment(lrgen, monkeypatch, call):
    piped = lrgen(*call.split()).stdout
    monkeypatch.setenv("FORCE_COLOR", "1")
    coloured = lrgen(*call.split()).stdout
    assert "\x1b" not in piped and coloured != piped == COLOUR.sub("", coloured)
    monkeypatch.setenv("COLUMNS", "50")
    lrgen(*call.split(), "-o", "out.txt")
    assert Path("out.txt").read_text("utf-8") == piped


@pytest.mark.parametrize("form", ["json", "markdown", "html"])
def test_only_text_is_coloured(lrgen, monkeypatch, form):
    monkeypatch.setenv("FORCE_COLOR", "1")
    assert "\x1b" not in lrgen("conflicts", "pp-attachment", "--format", form).stdout


@pytest.mark.parametrize("columns", ["", "0", "-3", "wide", "9" * 5000])
def test_a_senseless_width_is_ignored(lrgen, monkeypatch, columns):
    monkeypatch.setenv("FORCE_COLOR", "1")
    usual = lrgen("conflicts", "pp-attachment").stdout
    monkeypatch.setenv("COLUMNS", columns)
    assert lrgen("conflicts", "pp-attachment").stdout == usual


@pytest.mark.parametrize("call", CALLS)
def test_a_pipe_ignores_columns(lrgen, monkeypatch, call):
    usual = lrgen(*call.split()).stdout
    monkeypatch.setenv("COLUMNS", "40")
    assert lrgen(*call.split()).stdout == usual


def test_a_comparison_fits_80_columns(lrgen, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    monkeypatch.setenv("FORCE_COLOR", "1")
    run = lrgen("compare", "pp-attachment", ROOT / "grammars/pp-attachment.txt", "--lines")
    assert "Hand-overs" in run.stdout and widest(run.stdout) <= 80


def test_a_grid_in_panels_keeps_every_action(lrgen, monkeypatch):
    def actions():
        return sorted(re.findall(r"\b(?:sh|re)\d+", lrgen("table", "calc").stdout))

    whole = actions()
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("NO_COLOR", "1")
    monkeypatch.setenv("COLUMNS", "50")
    assert lrgen("table", "calc").stdout.count("\n  state  ") > 1 and actions() == whole


@pytest.mark.parametrize("command", ["conflicts", "table"])
def test_the_users_text_is_neither_markup_nor_control(lrgen, grammar_file, monkeypatch, command):
    monkeypatch.setenv("FORCE_COLOR", "1")
    grammar = grammar_file('e : e "[/red]" e | e ":smile:" e | "\x1b[2J" ;')
    shown = COLOUR.sub("", lrgen(command, grammar).stdout)
    assert '"[/red]"' in shown and '":smile:"' in shown
    assert "\x1b" not in shown and r"\x1b[2J" in shown


def test_bisons_numbers_stand_beside_ours(lrgen):
    """In Bison's report on this grammar, the conflict is in state 4 and `s → X •` is state 2."""
    Path("if.y").write_text(DANGLING)
    assert "state 4 (Bison 4) on ELSE" in lrgen("table", "if.y").stdout
    assert re.search(r"\n  3 +2 +re3", lrgen("table", "if.y").stdout)
    assert lrgen("table", "if.y", "--state", 3).stdout.startswith("State 3 (Bison 2)\n")
    assert "Bison" not in lrgen("table", "if.y", "--format", "csv").stdout


def test_the_list_of_rules_marks_those_that_are_never_reduced(lrgen):
    Path("g.y").write_text("%right 'y'\n%%\ns: a | b | c 'y' | 'y' 'y'; a: 'x'; b: 'x'; c: 'y'")
    text = lrgen("table", "g.y").stdout
    assert "b → 'x'  (reduced only by GLR)\n" in text and "c → 'y'  (never reduced)\n" in text
