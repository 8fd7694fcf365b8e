"""Keeps the worker to the files that the playground was given.

A grammar typed into the page can name any path, by an import or an include. The check is an audit
hook on `open`, so it holds for every reader without that reader's help. A hook cannot be removed,
so only the worker's own process installs it.
"""

from __future__ import annotations

import errno
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any

import lrgen
from lrgen.readers.bundled import bundled_grammars

_IMPORT_SYSTEM = ("<frozen importlib.", "<frozen zipimport>")
_REFUSAL = "the playground reads only what it was started with; save, and start it again"


class Confinement:
    def __init__(self, paths: Iterable[str]) -> None:
        self._files = set(map(os.path.realpath, paths))
        lark = find_spec("lark")
        libraries = (lark and lark.submodule_search_locations) or ()
        folders = list(map(os.path.dirname, (lrgen.__file__, *bundled_grammars().values())))
        folders += (os.path.join(folder, "grammars") for folder in libraries)
        self._folders = tuple(os.path.join(os.path.realpath(f), "") for f in folders)
        self._is_admitting = False
        self.refusals = 0

    def install(self) -> None:
        sys.addaudithook(self._audit)

    @contextmanager
    def admitting(self) -> Iterator[None]:
        """The files that are read in this block may be read from then on."""
        self._is_admitting = True
        try:
            yield
        finally:
            self._is_admitting = False

    def _audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event != "open" or isinstance(arguments[0], int):
            return
        if sys._getframe(1).f_code.co_filename.startswith(_IMPORT_SYSTEM):
            return
        path = os.path.realpath(os.fsdecode(arguments[0]))
        if self._is_admitting:
            self._files.add(path)
        is_known = path in self._files or path.startswith(self._folders)
        if not is_known or arguments[2] & (os.O_WRONLY | os.O_RDWR):
            self.refusals += 1
            raise PermissionError(errno.EACCES, _REFUSAL)
