"""The user's files as the editors see them: with line feeds, whatever the disk has."""

from __future__ import annotations

import os
import re
from contextlib import suppress
from dataclasses import replace
from difflib import SequenceMatcher
from hashlib import sha256
from itertools import accumulate

from lrgen.base.diagnostics import LINE_BREAK
from lrgen.base.errors import FileError
from lrgen.base.io.edits import Edit, edited
from lrgen.base.io.files import read_bytes
from lrgen.play.requests import LONGEST_TEXT
from lrgen.readers.textfile import TextFile
from lrgen.render.text import Json

_LINE = re.compile(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+")


class ChangedOnDisk(FileError):
    """The file is no longer what the page read."""


def with_line_feeds(text: str) -> str:
    return LINE_BREAK.sub("\n", text)


def check_length(name: str, text: str) -> None:
    if len(text) > LONGEST_TEXT:
        message = f"{name} passes the playground's limit of {LONGEST_TEXT:,} characters"
        raise FileError.of("file-too-large", message, hint="the other commands take larger files")


class EditedFile:
    """One of the files that the command line named."""

    def __init__(self, path: str, encoding: str | None) -> None:
        self.path, self._encoding = path, encoding
        self._file = self._read()

    @property
    def text(self) -> str:
        return with_line_feeds(self._file.text)

    def describe(self) -> Json:
        """The file as it is now. If it has become unreadable, as it was last read."""
        with suppress(FileError):
            self._file = self._read()
        version = _version(self._file.stored_bytes)
        return {"name": os.path.basename(self.path), "text": self.text, "version": version}

    def save(self, text: str, version: str, overwrite: bool) -> Json:
        """The lines that were not edited keep their bytes, so mixed line ends stay mixed."""
        exists = os.path.isfile(self.path)
        if not overwrite and (not exists or _version(read_bytes(self.path)) != version):
            what = "has changed on disk" if exists else "has been removed"
            raise ChangedOnDisk.of("changed-on-disk", f"{self.path} {what} since it was read")
        self.describe()
        edits = _line_edits(self._file, with_line_feeds(text))
        new = replace(self._file, text=edited(self._file.text, edits))
        new.check_writable()
        if exists:
            self._file.write_edits(edits)
        else:
            new.written()
        return self.describe()

    def _read(self) -> TextFile:
        if os.path.exists(self.path) and not os.path.isfile(self.path):
            raise FileError.of("cannot-read", f"cannot read {self.path}: it is not a plain file")
        file = TextFile.read(self.path, self._encoding)
        check_length(self.path, file.text)
        return file


def _version(data: bytes) -> str:
    return sha256(data).hexdigest()


def _line_edits(file: TextFile, text: str) -> list[Edit]:
    old, new = _LINE.findall(file.text), _LINE.findall(text)
    starts = [0, *accumulate(map(len, old))]
    changes = SequenceMatcher(None, list(map(with_line_feeds, old)), new).get_opcodes()
    return [
        Edit(starts[first], starts[last], "".join(new[low:high]).replace("\n", file.newline))
        for kind, first, last, low, high in changes
        if kind != "equal"
    ]
