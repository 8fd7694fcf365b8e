"""The shell through a real terminal. Each step waits for its answer, never for a time."""

import os
import re
import shlex
import signal
import sys
from pathlib import Path

import pytest
from support.paths import CLI

pexpect = pytest.importorskip("pexpect")
pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")

GRAMMAR = "S -> 'a'  # first\nS -> 'zebra'\n"
READING = "\x1b[?2004h"  # bracketed paste, which a prompt turns on once the terminal is raw
UP, CTRL_C, CTRL_D = "\x1b[A", "\x03", "\x04"


class Terminal:
    def __init__(self, grammar, env):
        command = [str(CLI), "shell", grammar]
        options = {"env": env, "encoding": "utf-8", "timeout": 120, "dimensions": (40, 200)}
        self.child = pexpect.spawn(sys.executable, command, **options)
        self.child.delaybeforesend = None
        self.sees(READING)

    def sees(self, *texts):
        for text in texts:
            self.child.expect_exact(text)

    def type(self, keys, *answers):
        self.child.send(keys)
        self.sees(*answers)

    def enter(self, line, *answers):
        self.type(line + "\r", *answers, READING)

    def asked(self, keys, question):
        self.type(keys, READING, question)

    def leave(self, keys=CTRL_D):
        self.child.send(keys)
        self.child.expect(pexpect.EOF)
        assert "Traceback" not in self.child.before
        return self.child.wait()


@pytest.fixture
def start(tmp_path):
    Path("g.cfg").write_text(GRAMMAR)
    started = []

    def run(grammar="g.cfg", **changes):
        env = {**os.environ, "TERM": "xterm", "PROMPT_TOOLKIT_NO_CPR": "1", "VISUAL": ""}
        env |= {"EDITOR": "", "HOME": str(tmp_path), "XDG_STATE_HOME": str(tmp_path / "state")}
        started.append(Terminal(grammar, env | changes))
        return started[-1]

    yield run
    for terminal in started:
        terminal.child.close(force=True)


def editor(old, new):
    """An editor that makes one replacement."""
    code = f"p = Path(argv[1]); p.write_text(p.read_text().replace({old!r}, {new!r}))"
    imports = "from pathlib import Path; from sys import argv; "
    return shlex.join([sys.executable, "-c", imports + code])


def test_tab_completes_commands_files_rules_features_categories_and_words(start):
    Path("quiz.txt").write_text("He loves Mary.\n")
    terminal = start("english")
    for typed, rest, answer in [
        ("run qu", "iz.txt", "1 with trees"),
        ("rer", "un", "1 tree"),
        ("disable IN", "F1", "disabled <INF1>"),
        ("bfeature -PRO", "PER", "-PROPER +MASS"),
        ("rules NB", "AR", "<N2>"),
        ("He loves Mar", "y", "0 trees"),
    ]:
        terminal.type(typed + "\t", rest)
        terminal.enter("", answer)
    assert terminal.leave() == 0


def test_history_lasts_from_one_run_to_the_next(start):
    first = start()
    first.enter("zebra", "1 tree")
    first.leave()
    second = start()
    second.sees("lrgen>")
    second.type(UP, "zebra")
    second.enter("", "1 tree")


def test_a_history_that_cannot_be_written_is_no_failure(start):
    Path("state").touch()
    terminal = start()
    terminal.enter("zebra", "1 tree")
    assert terminal.leave() == 0


def test_ed_opens_the_editor_on_a_rule_or_a_file(start):
    terminal = start(EDITOR=editor("'a'", "'b' 'a'"))
    terminal.enter("ed 1", "changed 1")
    terminal.enter("ed g.cfg", "changed g.cfg")
    terminal.enter("b b a", "1 tree")
    terminal.enter("save", "saved g.cfg")
    assert terminal.leave() == 0
    assert Path("g.cfg").read_text() == GRAMMAR.replace("'a'", "'b' 'b' 'a'")


@pytest.mark.parametrize(("name", "error"), [("false", "status 1"), ("./absent", "cannot run")])
def test_an_editor_that_fails_changes_nothing(start, name, error):
    terminal = start(VISUAL=name)
    terminal.enter("ed 1", error)
    assert terminal.leave() == 0


def test_without_an_editor_the_prompt_holds_the_rule_and_then_the_rejected_text(start):
    terminal = start()
    terminal.asked("ed 2\r", "'zebra'")
    terminal.enter(" 'x", "never closed")
    terminal.asked("ed\r", "'x")
    terminal.enter("'", "changed 2")
    terminal.enter("zebra x", "1 tree")


def test_leaving_loading_and_overwriting_ask_first(start):
    terminal = start()
    terminal.enter("ed 1 'b'", "changed 1")
    for keys, answer in [("quit\r", "n\r"), (CTRL_D, CTRL_D), ("load calc\r", CTRL_C)]:
        terminal.asked(keys, "without saving?")
        terminal.type(answer, READING)
    terminal.enter("b", "1 tree")
    Path("g.cfg").write_text("theirs")
    terminal.asked("save\r", "Overwrite it?")
    terminal.enter("", "nothing is saved")
    assert Path("g.cfg").read_text() == "theirs"
    terminal.asked("save\r", "Overwrite it?")
    terminal.enter("y", "saved g.cfg")
    terminal.enter("ed 1 'c'", "changed 1")
    terminal.asked(CTRL_D, "without saving?")
    assert terminal.leave("y\r") == 0
    assert Path("g.cfg").read_text() == GRAMMAR.replace("'a'", "'b'")


def test_ctrl_c_cancels_a_line_or_a_parse(start):
    Path("g.cfg").write_text("S -> S S | 'a'\n")
    Path("long.txt").write_text(("a " * 300 + "\n") * 1000)
    terminal = start()
    terminal.type("qui" + CTRL_C, "cancelled", READING)
    terminal.type("run long.txt\r", "[1] a")
    terminal.type(CTRL_C, "cancelled", READING)
    terminal.enter("a a a", "2 trees")


@pytest.mark.parametrize("ending", [signal.SIGTERM, signal.SIGHUP])
def test_edits_outlive_the_process(start, ending):
    terminal = start()
    terminal.enter("ed 1 'b'", "changed 1")
    terminal.child.kill(ending)
    terminal.leave("")
    copy = re.search(r"a copy is in (\S+)", terminal.child.before)[1]
    assert Path(copy).read_text() == GRAMMAR.replace("'a'", "'b'")
