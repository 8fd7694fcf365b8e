"""What the shell holds between commands, and how it keeps edits from being lost."""

from __future__ import annotations

import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from platformdirs import user_state_dir

from lrgen.base.diagnostics import Source, listing
from lrgen.base.errors import FileError, UsageError
from lrgen.base.io.files import write_atomically
from lrgen.cli.workbench.analysis import SentenceAnalysis, SentenceOptions, ShellEngine
from lrgen.cli.workbench.regression import Case
from lrgen.cli.workbench.screen import Screen
from lrgen.cli.workbench.workspace import LoadOptions, Workspace
from lrgen.readers.textfile import TextFile


class User(Protocol):
    """A person at a terminal, or a script."""

    def command(self) -> str | None:
        """The next line, or None at the end."""

    def text(self, old: str, suffix: str) -> str:
        """The new text of a rule."""

    def end(self, status: int) -> None:
        """Exit, from a signal's handler."""

    def skip_text(self) -> None:
        """Skip the text of a rule that cannot be edited."""

    def file_text(self, old: str, suffix: str) -> str:
        """The new text of a whole file."""

    def confirm(self, question: str) -> bool | None:
        """The answer to a yes/no question, or None if nobody can be asked."""


class RejectedEdit(NamedTuple):
    """An edit that did not load."""

    text: str
    file: TextFile


@dataclass
class FeatureFilter:
    """Which features of one kind are printed."""

    default: bool = True
    exceptions: dict[str, bool] = field(default_factory=dict)

    def __contains__(self, name: str) -> bool:
        return self.exceptions.get(name, self.default)


class Session:
    user: User

    def __init__(self, load_options: LoadOptions, sentence_options: SentenceOptions) -> None:
        self.load_options, self.sentence_options = load_options, sentence_options
        self.screen = Screen()
        self.loaded: Workspace | None = None
        self.drafts: dict[str, RejectedEdit] = {}
        """Keyed by the argument of `ed` that reopens each. The latest is last."""
        self.sentence: Source | None = None
        self.case: Case | None = None
        """The sentence's test case, if it came from a file."""
        self.cases: list[Case] = []
        self.case_index = 0
        """The index of the current case in `cases`."""
        self.binary, self.valued = FeatureFilter(), FeatureFilter()
        self.as_links = False
        self.status = 0
        self.is_over = False
        self._engine: ShellEngine | None = None
        self._analysis: SentenceAnalysis | None = None

    @property
    def workspace(self) -> Workspace:
        if self.loaded is None:
            raise UsageError.of("no-grammar", "no grammar is loaded", hint="type: load FILE")
        return self.loaded

    @property
    def engine(self) -> ShellEngine:
        if self._engine is None or self._engine.workspace is not self.workspace:
            self._engine = ShellEngine(self.workspace, self.sentence_options)
        return self._engine

    @property
    def analysis(self) -> SentenceAnalysis:
        """The analysis of the last sentence, under the grammar as it is now."""
        engine, old = self.engine, self._analysis
        if self.sentence is None:
            message = "no sentence has been parsed"
            raise UsageError.of("no-sentence", message, hint="type one, or: run FILE")
        if old is None or old.engine is not engine or old.source is not self.sentence:
            old = self._analysis = engine.analyse(self.sentence)
        return old

    def shows(self, feature: str, is_binary: bool) -> bool:
        return feature in (self.binary if is_binary else self.valued)

    @property
    def unsaved(self) -> str:
        """A description of the unsaved edits, or ""."""
        edited = listing(file.path for file in (self.loaded.edited if self.loaded else ()))
        parts = [f"the edits to {edited}"] * bool(edited)
        return listing(parts + [f"the rejected text of 'ed {name}'" for name in self.drafts])

    def rescue(self) -> None:
        """Write a copy of every unsaved edit, when nobody can be asked what to do."""
        files = [("the edits to", file) for file in (self.loaded.edited if self.loaded else ())]
        files += [("a rejected edit to", draft.file) for draft in self.drafts.values()]
        kept = [(what, file, keep_copy(file.path, _bytes_of(file))) for what, file in files]
        for what, file, copy in kept:
            hint = f"a copy is in {copy}" if copy else "no copy could be written: the text follows"
            self.screen.remark("warning", "unsaved", f"not saved: {what} {file.path}", hint)
            self.screen.print_all(() if copy else file.text.expandtabs().splitlines())


def state_folder() -> str:
    return user_state_dir("lrgen", appauthor=False)


def keep_copy(path: str, data: bytes) -> str | None:
    """Write a file's content to a new folder, and return the copy's path."""
    for parent in _rescue_folders():
        with suppress(OSError, FileError):
            os.makedirs(parent, mode=0o700, exist_ok=True)
            folder = tempfile.mkdtemp(prefix="unsaved-", dir=parent)
            write_atomically(copy := os.path.join(folder, os.path.basename(path)), data)
            return copy
    return None


def _rescue_folders() -> Iterator[str]:
    yield state_folder()
    with suppress(OSError):
        yield tempfile.gettempdir()


def _bytes_of(file: TextFile) -> bytes:
    try:
        return file.encoded()
    except FileError:
        return file.text.encode("utf-8", "backslashreplace")
