"""A file that is edited in memory, and written back in the encoding that it came in."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from lrgen.base.diagnostics import LINE_BREAK, Source, Span
from lrgen.base.errors import FileError
from lrgen.base.io.decoding import BOMS_AT_LINE_START
from lrgen.base.io.edits import Edit, edited
from lrgen.base.io.files import read_bytes, write_atomically
from lrgen.base.io.text import blocks_of, decoder_for
from lrgen.readers.bundled import bundled_grammars
from lrgen.readers.undeclared import LOSSLESS


@dataclass(frozen=True)
class TextFile:
    path: str
    text: str
    stored_text: str
    stored_bytes: bytes
    """What the disk held when the file was last read or written."""
    codec: str
    mark: str
    """The byte-order mark, or ""."""

    @classmethod
    def read(cls, path: str, encoding: str | None = None) -> TextFile:
        data = read_bytes(path)
        decoder = decoder_for(path, encoding)
        text = "".join(decoder.texts(blocks_of(data)))
        return cls(path, text, text, data, decoder.codec, "\ufeff" * decoder.is_marked)

    @classmethod
    def of_grammar(cls, path: str, encoding: str | None = None) -> TextFile:
        """The file of a grammar that has been loaded, perhaps without a known encoding."""
        try:
            return cls.read(path, encoding)
        except FileError as error:
            if encoding or error.diagnostics[0].code != "bad-encoding":
                raise
        return cls.read(path, LOSSLESS)

    @property
    def source(self) -> Source:
        return Source(self.path, self.text)

    @property
    def is_edited(self) -> bool:
        return self.text != self.stored_text

    @property
    def newline(self) -> str:
        found = LINE_BREAK.search(self.text)
        return found[0] if found else "\n"

    @property
    def changed_on_disk(self) -> bool:
        return os.path.isfile(self.path) and read_bytes(self.path) != self.stored_bytes

    def spliced(self, start: int, end: int, new: str) -> TextFile:
        """A copy with a range replaced by `new`, converted to the file's line endings."""
        new = LINE_BREAK.sub(self.newline, new)
        return replace(self, text=self.text[:start] + new + self.text[end:])

    def encoded(self) -> bytes:
        try:
            return (self.mark + self.text).encode(self.codec)
        except UnicodeEncodeError as error:
            at = error.start - len(self.mark)
            message = f"cannot write {self.path}: its encoding, {self.codec}, lacks this character"
            raise FileError.of("cannot-write", message, Span(self.source, at, at + 1)) from None

    def check_writable(self) -> None:
        """Raise any foreseeable error now, so that a set of files is not half written."""
        if is_bundled(self.path):
            message = f"cannot write {self.path}: it is among the bundled grammars"
            raise FileError.of("cannot-write", message, hint="work on a copy")
        self.encoded()

    def byte_edits(self, edits: Iterable[Edit]) -> list[Edit]:
        """Edits to the stored text as edits to the stored bytes, which Latin-1 stands for."""
        raw = self.stored_bytes.decode(self.codec, "replace")
        dropped = [found.span() for found in BOMS_AT_LINE_START.finditer(raw)]

        def place(offset: int) -> int:
            for start, end in dropped:
                offset += end - start if start <= offset else 0
            return len(raw[:offset].encode(self.codec, "replace"))

        def data(text: str) -> str:
            return replace(self, text=text, mark="").encoded().decode("latin-1")

        return [Edit(place(start), place(end), data(text)) for start, end, text in edits]

    def write_edits(self, edits: Sequence[Edit]) -> None:
        """Every other byte of the file stays as it is."""
        self.check_writable()
        data = edited(self.stored_bytes.decode("latin-1"), self.byte_edits(edits)).encode("latin-1")
        read_back = BOMS_AT_LINE_START.sub("", data.decode(self.codec, "replace"))
        if read_back.replace("\x1a", "") != edited(self.text, edits).replace("\x1a", ""):
            message = f"cannot write {self.path}: an edit in {self.codec} would change other text"
            raise FileError.of("cannot-write", message, hint="save it as UTF-8")
        if not os.access(self.path, os.W_OK):
            raise FileError.of("cannot-write", f"cannot write {self.path}: it is read-only")
        write_atomically(self.path, data)

    def written(self) -> TextFile:
        self.check_writable()
        data = self.encoded()
        write_atomically(self.path, data)
        return replace(self, stored_text=self.text, stored_bytes=data)


def is_bundled(path: str) -> bool:
    folders = {os.path.dirname(os.path.realpath(p)) for p in bundled_grammars().values()}
    return os.path.realpath(path).startswith(tuple(folder + os.sep for folder in folders))
