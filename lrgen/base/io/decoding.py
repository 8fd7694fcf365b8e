"""The decoder for all input, whether it is read whole, by lines or by blocks.

A byte-order mark (BOM) decides the encoding, and so do the zero bytes of UTF-16 and UTF-32.
Otherwise the first block that is not ASCII decides: UTF-8 if it is valid, else the encoding that
the user named, else Windows-1252 while the text looks Western. So `--encoding` can be given for a
set of files of which some are UTF-8.
"""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable, Iterator
from itertools import chain

from lrgen.base import parts
from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import FileError, UsageError
from lrgen.base.io.files import BLOCK

# UTF-32 comes first, since its marks begin like UTF-16's.
_WIDE_CODECS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_BOMS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
_WORD_BYTES = bytes(range(0x30, 0x100))
"""Bytes below 0x30 are never part of a multi-byte character, so it is safe to cut after one."""
BOMS_AT_LINE_START = re.compile("(?<![^\r\n])\ufeff+")
_CONTROLS = re.compile("[\x01-\x08\x0e-\x19\x1c-\x1f]")
_LONGEST_EXCERPT = 1000


def codec_named(encoding: object) -> str:
    """Python's name for a text encoding. Raises `UsageError` if there is none."""
    try:
        if isinstance(encoding, str):
            b"\0\0\0\0".decode(encoding, "replace")
            name = codecs.lookup(encoding).name
            if "escape" not in name and name != "punycode":
                return {"utf-8-sig": "utf-8"}.get(name, name)
    except (LookupError, ValueError):
        pass
    hint = "some are utf-8, utf-16, latin-1, cp1250, cp1251, cp949, shift-jis and gbk"
    raise UsageError.of("bad-argument", f"there is no text encoding {encoding!r}", hint=hint)


class Decoder:
    """Decodes one file."""

    def __init__(self, name: str, encoding: str | None) -> None:
        self._name = name
        self._named = codec_named(encoding) if encoding else None
        self.codec = self._named or "utf-8"
        self.is_marked = False
        if parts.STREAMING:
            self.is_eager = False
            """Whether plain ASCII or UTF-8 is yielded before its line is complete."""
        self._decoder = codecs.getincrementaldecoder(self.codec)()
        self._is_settled = self._is_guessed = False
        self._line, self._line_so_far, self._last = 1, "", "\n"

    def texts(self, blocks: Iterable[bytes]) -> Iterator[str]:
        """The text, without BOMs or a final Ctrl-Z. A line is yielded as soon as it is complete."""
        held = ""
        for text in self._decoded(iter(blocks)):
            text = held + text
            end = len(text.rstrip("\r\n"))
            end = end - 1 if text.endswith("\x1a", 0, end) and len(text) - end < 3 else len(text)
            held = text[end:]
            if end:
                yield text[:end]

    def _decoded(self, blocks: Iterator[bytes]) -> Iterator[str]:
        head = b""
        for block in blocks:
            head += block
            if len(head) >= 4 or head.endswith((b"\n", b"\r")):
                break
            if parts.STREAMING and self.is_eager and re.fullmatch(rb"[ -~]{2,}", head):
                break
        self._begin(head)
        held = b""
        for block in chain([head], blocks):
            data, held = held + block, b""
            if not self._is_settled:
                end = _detectable_length(data)
                if parts.STREAMING and self.is_eager:
                    may_be_utf8 = not (self._named or self._is_guessed)
                    if data.isascii() or (may_be_utf8 and _try_decode(data, "utf-8")):
                        end = len(data)
                data, held = data[:end], data[end:]
            yield from self._block(data, False)
        yield from self._block(held, True)

    def _begin(self, head: bytes) -> None:
        marked = next((codec for mark, codec in _BOMS.items() if head.startswith(mark)), None)
        self.is_marked = marked is not None
        if parts.BUILDER and self._name.lower().endswith(".py"):
            self._named = _declared_by_python(head) or self._named
            self.codec = self._named or self.codec
            self._decoder = codecs.getincrementaldecoder(self.codec)()
        if codec := marked or _unmarked_wide(head[:4096], self._named):
            self._settle(codec)
        elif b"a\n".decode(self.codec, "replace") != "a\n":  # UTF-16 or EBCDIC is named
            text = _try_decode(head, "utf-8")
            is_plain = text is not None and "\0" not in text and not _CONTROLS.search(text)
            has_order = self.codec not in ("utf-16", "utf-32")
            self._settle("utf-8" if is_plain else self.codec + ("" if has_order else "-le"))
        elif self._named == "utf-8":
            self._settle("utf-8")

    def _settle(self, codec: str) -> None:
        self.codec, self._is_settled = codec, True
        self._decoder = codecs.getincrementaldecoder(codec)()

    def _block(self, data: bytes, is_last: bool) -> Iterator[str]:
        suspect = None if self._is_settled or data.isascii() else self._detect(data)
        if suspect is not None:
            start = len(re.split(rb"[\x80-\xff]", data, maxsplit=1)[0])
            yield self._consume(data[:start].decode())
            self._consume(data[start:suspect].decode("cp1252", "replace"))
            raise self._error(data, data[max(start, suspect) :])
        state = self._decoder.getstate()
        try:
            text = self._decoder.decode(data, is_last)
        except UnicodeError as error:
            data = state[0] + data
            at = getattr(error, "start", 0)
            self._decoder.setstate((b"", state[1]))
            self._decoder.errors = "replace"
            yield self._consume(self._decoder.decode(data[:at]))
            raise self._error(data, data[at:]) from None
        yield self._consume(text)

    def _detect(self, data: bytes) -> int | None:
        """Choose the encoding from non-ASCII data. If none fits, return the offending offset."""
        text = None if self._is_guessed else _try_decode(data, "utf-8")
        if text is not None:
            if not (self._named and _is_utf8_by_chance(text, _try_decode(data, self._named))):
                self._settle("utf-8")
            return None
        from lrgen.base.io.code_pages import first_non_western, is_mostly_utf8

        if not self._is_guessed and is_mostly_utf8(data) and not self._is_short_and_named(data):
            self._settle("utf-8")
        elif self._named:
            self._is_settled = True
        elif (suspect := first_non_western(data)) is not None:
            return suspect
        else:
            self._settle("cp1252")
            self._is_settled, self._is_guessed = False, True
        return None

    def _is_short_and_named(self, data: bytes) -> bool:
        """A few words of any code page can be mostly UTF-8 by chance."""
        return bool(self._named) and sum(byte > 127 for byte in data) < 40

    def _consume(self, text: str) -> str:
        """Count the lines, and strip the BOMs: files that were concatenated have several."""
        if "\ufeff" in text:
            if self.is_marked:
                text = text.replace("\ufeff", "")
            else:
                text = BOMS_AT_LINE_START.sub("", self._last + text)[1:]
        self._line += text.count("\n") - (self._last == "\r" and text.startswith("\n"))
        if "\r" in text:
            self._line += text.count("\r") - text.count("\r\n")
        start = max(text.rfind("\n"), text.rfind("\r")) + 1
        self._line_so_far = text[start:] if start else self._line_so_far[-BLOCK:] + text
        self._last = text[-1:] or self._last
        return text

    def _error(self, data: bytes, rest: bytes) -> FileError:
        from lrgen.base.io.code_pages import is_binary, is_mostly_utf8, likely_encodings

        codec = self.codec if self._is_settled else "utf-8"
        before = self._line_so_far
        line = Source(self._name, before + rest[:_LONGEST_EXCERPT].decode(codec, "replace"))
        span = Span(Source(self._name, line.line_text(1), self._line), len(before), len(before) + 1)
        message = f"{self._name} is not {codec.upper()} text"
        hint = "name its encoding with --encoding, or save it as UTF-8"
        if codec in _WIDE_CODECS:
            message += ": it is cut short or damaged"
            hint = "save it again, as UTF-8"
        elif is_binary(data):
            message += ": it looks like binary data"
            hint = "unpack it, or save it as plain text; if it is UTF-16, give --encoding utf-16"
        elif codec == "utf-8" and self._is_settled and (self.is_marked or is_mostly_utf8(data)):
            message = f"{self._name} is mostly UTF-8, but line {self._line} has a byte that is not"
            hint = f"retype the byte 0x{rest[0]:02X}: no --encoding reads a mixture"
        elif parts.ADVICE and (likely := likely_encodings(rest if data[:4096].isascii() else data)):
            message += f": it may be {likely}"
        return FileError.of("bad-encoding", message, span, hint)


def _declared_by_python(head: bytes) -> str | None:
    """The encoding that a comment on one of the first two lines names, as in PEP 263."""
    found = re.match(rb"(?:[ \t]*(?:#.*)?\r?\n)??[ \t]*#.*?coding[:=][ \t]*([-\w.]+)", head[:1000])
    try:
        codec = found and codec_named(found[1].decode())
    except UsageError:
        return None
    return codec if codec != "utf-8" else None


def _detectable_length(data: bytes) -> int:
    """How many bytes detection can use now: whole lines, or whole words of a very long line."""
    end = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
    if len(data) - end < BLOCK:
        return end
    end = len(data.rstrip(_WORD_BYTES))
    return end if len(data) - end < BLOCK else len(data)


def _try_decode(data: bytes, codec: str) -> str | None:
    """The text, or None if it is not in this encoding. A full block may end mid-character."""
    try:
        return codecs.getincrementaldecoder(codec)().decode(data, len(data) < BLOCK)
    except UnicodeError:
        return None


def _is_utf8_by_chance(as_utf8: str, as_named: str | None) -> bool:
    """Whether a few letters of the named encoding happen to be UTF-8, as CP949's 책 is å."""
    foreign = set(re.findall(r"[^\0-\x7f]", as_utf8))
    if as_named is None or len(foreign) > 3 or max(foreign, default="") > "\u07ff":
        return False
    is_in_a_word = re.search(r"[A-Za-z][^\0-\x7f]|[^\0-\x7f][A-Za-z]", as_utf8)
    return not is_in_a_word and re.sub(r"[\0-\x7f]", "", as_named).isalpha()


def _unmarked_wide(head: bytes, named: str | None) -> str | None:
    """UTF-16 and UTF-32 are recognised by the zero bytes of their ASCII characters."""
    if b"\0" not in head or named in _WIDE_CODECS:
        return None
    narrow = head.decode("utf-8", "replace")
    is_narrow = "\ufffd" not in narrow and not _CONTROLS.search(narrow)
    shares = {}
    for codec in _WIDE_CODECS:
        try:
            text = codecs.getincrementaldecoder(codec)().decode(head)
        except UnicodeError:
            continue
        if text and "\0" not in text and not _CONTROLS.search(text):
            share = len(text.encode("ascii", "ignore")) / len(text)
            is_prose = "".join(text.split()).isprintable() and re.search("[ \r\n]", text)
            if (share > 0.5 and len(head) != 3) or (is_prose and not is_narrow):
                shares[codec] = share
    return max(shares, key=shares.__getitem__, default=None)
