"""Running the command line as a user does."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner
from support.paths import CLI

from lrgen import native
from lrgen.cli import main


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def lrgen(monkeypatch):
    """Runs a command in this process. An exception that escapes it fails the test."""
    monkeypatch.setattr(native, "_warn_once", lambda: None)

    def run(*arguments, stdin=None):
        return CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)

    return run


@pytest.fixture
def shell(lrgen, monkeypatch, tmp_path):
    """Runs lines as a script of `lrgen shell`."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    return lambda grammar, *lines: lrgen("shell", *grammar.split(), stdin="\n".join(lines))


@pytest.fixture
def process():
    """Starts a command as a process of its own."""

    def start(*arguments, env=None, **streams):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
        command = [sys.executable, str(CLI), *arguments]
        return subprocess.Popen(command, env={**os.environ, **(env or {})}, **streams)

    return start


@pytest.fixture
def grammar_file():
    def write(text):
        Path("g.lrg").write_text("%skip /\\s+/\n" + text, encoding="utf-8")
        return "g.lrg"

    return write
