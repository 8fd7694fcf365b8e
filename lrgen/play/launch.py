"""Starting the playground from what the command line names, and stopping it."""

from __future__ import annotations

import os
import signal
import sys
import threading
import webbrowser
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace

from lrgen.base.errors import UsageError
from lrgen.base.io.text import read_input, read_source
from lrgen.native import choose_backend
from lrgen.parsing.loading import load
from lrgen.play.examples import examples
from lrgen.play.files import EditedFile, check_length, with_line_feeds
from lrgen.play.routes import Routes
from lrgen.play.server import PlayServer
from lrgen.play.settings import PlaySettings
from lrgen.play.shell import opening_state
from lrgen.play.supervisor import Supervisor
from lrgen.readers.bundled import bundled_grammars
from lrgen.render.text import Json
from lrgen.resolvers.chain import resolvers_of

_ENDINGS = ("SIGINT", "SIGTERM", "SIGHUP")


@contextmanager
def open_playground(
    settings: PlaySettings,
    grammar: str | None,
    file: str | None,
    text: str | None,
    chosen: Json,
    port: int,
) -> Iterator[PlayServer]:
    """A server that is listening. `chosen` has the options that the page starts with.

    The grammar's text is not checked here, so that one with errors can be opened.
    """
    files, example = {}, next(iter(examples())) if grammar is None else ""
    if grammar in bundled_grammars() or (grammar in examples() and not os.path.exists(grammar)):
        example = grammar
    elif grammar is not None:
        if not os.path.exists(grammar):
            load(grammar)  # for the error that every command gives
        files["grammar"] = own = EditedFile(grammar, settings.encoding)
        settings = replace(settings, grammar_path=grammar, grammar_text=own.text)
    if file is not None and os.path.isfile(file):
        files["input"] = EditedFile(file, settings.encoding)
    elif file is not None:  # a pipe is read once, and cannot be saved
        text = read_input(file, settings.encoding).text
    if text is not None:
        check_length("the input", text := with_line_feeds(text))
    if settings.lexer_files.paths and example:
        raise UsageError.of("bad-argument", "--lexer needs the file of a Yacc grammar")
    for path in filter(None, settings.lexer_files):
        read_source(path, settings.encoding)  # so that a missing one is an error now
    resolvers_of(settings.resolvers)  # so that a wrong one is an error now
    settings = replace(settings, backend=choose_backend(settings.backend))
    opening = opening_state(settings, example, text, chosen)
    with _ending_on_signals(), PlayServer(port) as server, closing(Supervisor(settings)) as runner:
        server.routes = Routes(runner, files, opening)
        yield server


def serve(server: PlayServer, opens_browser: bool) -> None:
    """Until a signal ends it. Without a display, no browser of the terminal is started."""
    has_display = any(map(os.getenv, ("BROWSER", "DISPLAY", "WAYLAND_DISPLAY")))
    if opens_browser and (has_display or sys.platform in ("darwin", "win32")):
        threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
    server.serve_forever()


@contextmanager
def _ending_on_signals() -> Iterator[None]:
    """The first signal ends the block. Later ones are ignored, so the worker is always stopped."""
    numbers = [getattr(signal, name) for name in _ENDINGS if hasattr(signal, name)]
    numbers = [n for n in numbers if n == signal.SIGINT or signal.getsignal(n) != signal.SIG_IGN]

    def end(number: int, _: object) -> None:
        for each in numbers:
            signal.signal(each, signal.SIG_IGN)
        sys.exit(128 + number)

    with ExitStack() as stack:
        for number in numbers if threading.current_thread() is threading.main_thread() else ():
            stack.callback(signal.signal, number, signal.signal(number, end))
        yield
