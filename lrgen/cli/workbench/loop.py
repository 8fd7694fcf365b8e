"""Reading commands until the end, whatever goes wrong in one of them."""

from __future__ import annotations

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial

from lrgen.base.errors import Error
from lrgen.cli.console import BAD_CALL
from lrgen.cli.workbench.commands import filing
from lrgen.cli.workbench.commands.table import execute
from lrgen.cli.workbench.script import Script
from lrgen.cli.workbench.session import Session, User
from lrgen.parsing.parallel.memory import within_memory


def run_shell(session: Session, grammars: tuple[str, ...]) -> int:
    """Run the shell and return its exit status, which is always 0 at a terminal."""
    is_person = bool(sys.stdin and sys.stdin.isatty())
    if is_person:
        from lrgen.cli.workbench.terminal import Terminal

        session.user = Terminal(session)
        session.screen.print("Type a sentence, or 'help' for the commands.")
    else:
        session.user = Script(session.load_options.encoding)
    try:
        with _ending_on_signals(session.user):
            if grammars:
                _attempt(session, partial(filing.open_grammar, session, grammars))
            while not session.is_over and (is_person or session.loaded or not grammars):
                _attempt(session, partial(_take_command, session))
    finally:
        if not session.is_over:
            session.rescue()
        session.screen.stop_dribble()
    return 0 if is_person else session.status


def _take_command(session: Session) -> None:
    line = session.user.command()
    if line is None:
        filing.quit_(session, "")
    else:
        session.screen.copy(f"> {line}")
        execute(session, line)


def _attempt(session: Session, action: Callable[[], None]) -> None:
    try:
        within_memory(action)
    except KeyboardInterrupt:
        if isinstance(session.user, Script):
            raise
        session.screen.print("cancelled")
    except Error as error:
        _fail(session, error)
    except EOFError:  # the terminal is gone
        sys.exit(BAD_CALL)
    except OSError:  # a standard stream failed, so nothing can be reported
        raise
    except Exception as error:  # a bug in lrgen must not lose the user's edits
        _fail(session, Error.of("internal", f"lrgen failed: {type(error).__name__}: {error}"))


def _fail(session: Session, error: Error) -> None:
    session.status = BAD_CALL
    first, *others = error.diagnostics
    if isinstance(session.user, Script) and session.user.line:
        first = replace(first, message=f"{first.message} (line {session.user.line} of the script)")
    session.screen.report(first, *others)


@contextmanager
def _ending_on_signals(user: User) -> Iterator[None]:
    """Unwind when the terminal closes or the process is told to end, so that edits are rescued."""
    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, n) for n in ("SIGTERM", "SIGHUP") if is_main and hasattr(signal, n)]
    heeded = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in heeded:
        signal.signal(number, lambda number, _: user.end(128 + number))
    try:
        yield
    finally:
        for number in heeded:
            signal.signal(number, signal.SIG_DFL)
