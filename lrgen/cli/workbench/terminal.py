"""A person at a terminal: the prompt, its history, questions and the editor."""

from __future__ import annotations

import asyncio
import os
import shlex
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from contextlib import suppress

from prompt_toolkit import PromptSession
from prompt_toolkit.application import get_app_or_none
from prompt_toolkit.history import FileHistory
from prompt_toolkit.output import create_output

from lrgen.base.diagnostics import printable
from lrgen.base.errors import FileError, UsageError
from lrgen.base.io.files import reason_of
from lrgen.base.io.text import read_source
from lrgen.cli.workbench.completion import ShellCompleter
from lrgen.cli.workbench.session import Session, state_folder

PROMPT = "lrgen> "


class _History(FileHistory):
    """If the history file cannot be read or written, history lasts for this run only."""

    def load_history_strings(self) -> Iterable[str]:
        try:
            return super().load_history_strings()
        except OSError:
            return ()

    def store_string(self, string: str) -> None:
        with suppress(OSError, UnicodeError):
            os.makedirs(os.path.dirname(self.filename), mode=0o700, exist_ok=True)
            super().store_string(string)


class Terminal:
    def __init__(self, session: Session) -> None:
        self._screen = session.screen
        self._ending: int | None = None
        self._output = None if sys.stdout.isatty() else create_output(always_prefer_tty=True)
        self._prompt = PromptSession[str](
            history=_History(os.path.join(state_folder(), "history")),
            completer=ShellCompleter(session),
            complete_while_typing=False,
            output=self._output,
        )

    def command(self) -> str | None:
        sys.stdout.flush()
        try:
            return self._read(self._prompt, PROMPT)
        except EOFError:
            return None
        except Exception as error:  # it would only fail again
            raise OSError(f"the terminal failed: {error}") from error

    def text(self, old: str, suffix: str) -> str:
        editor = _editor()
        text = _edited(editor, old, suffix) if editor else self._ask("rule> ", old)
        self._screen.copy(text.rstrip())
        return text

    def skip_text(self) -> None:
        """At a terminal the text is typed only on request, so there is none to skip."""

    def file_text(self, old: str, suffix: str) -> str:
        if not (editor := _editor()):
            raise UsageError.of("no-editor", "to edit a whole file, set VISUAL or EDITOR")
        return _edited(editor, old, suffix)

    def confirm(self, question: str) -> bool | None:
        while True:
            typed = self._ask(f"{printable(question)} [y/N] ").strip().lower()
            if typed in ("y", "yes", "n", "no", ""):
                return typed.startswith("y")

    def end(self, status: int) -> None:
        """A prompt is closed first: raising inside its event loop would print a traceback."""
        try:
            loop = asyncio.get_running_loop()
        except RuntimeError:
            sys.exit(status)
        self._ending = status
        loop.call_soon_threadsafe(_close_prompt)

    def _read(self, session: PromptSession[str], prompt: str, default: str = "") -> str:
        try:
            return session.prompt(prompt, default=default)
        finally:
            if self._ending is not None:
                sys.exit(self._ending)

    def _ask(self, prompt: str, default: str = "") -> str:
        """Ctrl-D gives no answer, and so changes nothing."""
        sys.stdout.flush()
        default = default.replace("\r\n", "\n")
        try:
            return self._read(PromptSession[str](output=self._output), prompt, default)
        except EOFError:
            if not sys.stdin.isatty():  # it hung up
                raise
            return ""


def _close_prompt() -> None:
    app = get_app_or_none()
    if app and app.future and not app.future.done():
        app.exit(result="")
    else:  # it is about to open, or is closing anyway
        asyncio.get_running_loop().call_later(0.05, _close_prompt)


def _editor() -> str:
    return os.environ.get("VISUAL", "").strip() or os.environ.get("EDITOR", "").strip()


def _edited(editor: str, old: str, suffix: str) -> str:
    handler = signal.signal(signal.SIGINT, lambda *_: None)  # leave Ctrl-C to the editor
    try:
        with tempfile.TemporaryDirectory(prefix="lrgen-") as folder:
            path = os.path.join(folder, "edit" + suffix)
            with open(path, "w", encoding="utf-8", errors="replace", newline="") as file:
                file.write(old if old.endswith(("\r", "\n")) else old + "\n")
            status = subprocess.call([*shlex.split(editor, posix=os.name == "posix"), path])
            text = read_source(path).text
    except (OSError, ValueError) as error:
        raise FileError.of("no-editor", f"cannot run {editor}: {reason_of(error)}") from None
    finally:
        signal.signal(signal.SIGINT, handler)
    if status:
        raise UsageError.of("cancelled", f"{editor} ended with status {status}: nothing changed")
    return text if old.endswith(("\r", "\n")) else text.rstrip("\r\n")
