"""The statements of several files, with each `INCLUDE` in its place."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence

from lrgen.base.diagnostics import Source
from lrgen.base.errors import FileError, GrammarError
from lrgen.readers.builder import Builder
from lrgen.readers.gramme.lexemes import GrammeCursor, unquoted
from lrgen.readers.gramme.names import collecting
from lrgen.readers.gramme.outline import Declaration, Outliner, Statement
from lrgen.readers.lexemes import Lexeme


class Files:
    """Reads each file once, however often it is named."""

    def __init__(self, builder: Builder, open_source: Callable[[str], Source]) -> None:
        self.builder, self.open_source = builder, open_source
        self.given: dict[str, Source] = {}
        self.seen: set[str] = set()
        self.todo: list[Iterator[Statement]] = []
        self.is_complete = True
        """Whether every included file could be read."""

    def statements(self, sources: Sequence[Source]) -> Iterator[Statement]:
        self.given = {_identity(source.name): source for source in sources}
        for source in sources:
            if _identity(source.name) not in self.seen:
                self._enter(source)
            while self.todo:
                statement = next(self.todo[-1], None)
                if statement is None:
                    self.todo.pop()
                elif isinstance(statement, Declaration) and statement.keyword == "INCLUDE":
                    with collecting(self.builder.diagnostics):
                        self._include(GrammeCursor(statement.lexemes))
                else:
                    yield statement

    def _enter(self, source: Source) -> None:
        if self.seen:
            self.builder.files.append(source.name)
        self.seen.add(_identity(source.name))
        self.todo.append(iter(Outliner(source, self.builder.diagnostics).outline()))

    def _include(self, cursor: GrammeCursor) -> None:
        cursor.expect("name")
        name = cursor.expect("string", "a file's name in quotes")
        cursor.expect("end", "the end of the line")
        path = os.path.join(os.path.dirname(name.source.name), unquoted(name.text))
        if (identity := _identity(path)) not in self.seen:
            was_complete, self.is_complete = self.is_complete, False
            self._enter(self.given.get(identity) or self._open(path, name))
            self.seen.add(identity)
            self.is_complete = was_complete

    def _open(self, path: str, name: Lexeme) -> Source:
        if os.path.exists(path) and not os.path.isfile(path):
            raise name.error("cannot-read", f"cannot read {path}: it is not a plain file")
        try:
            return self.open_source(path)
        except FileError as error:
            fault = error.diagnostics[0]
            hint = fault.hint or "the path is relative to the file that includes it"
            raise GrammarError.of(
                fault.code, fault.message, fault.span or name.span, hint
            ) from None


def _identity(path: str) -> str:
    try:
        return os.path.realpath(path)
    except ValueError:  # reading it will say what is wrong
        return path
