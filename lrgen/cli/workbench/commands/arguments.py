"""The names of files among a command's arguments."""

from __future__ import annotations

import os
import re

from lrgen.base.errors import UsageError

PATH = r"""(?:"[^"]+"|'[^']+'|\S+)"""
NUMBER = r"[0-9]{1,1000}"


def paths_in(arguments: str) -> list[str]:
    """Quotes keep spaces, and a backslash is an ordinary character, as Windows needs."""
    if "\0" in arguments:
        raise UsageError.of("bad-argument", "a file's name cannot have a null character")
    words = re.findall(PATH, arguments)
    bare = (w[1:-1] if len(w) > 2 and w[0] == w[-1] in "'\"" else w for w in words)
    return [os.path.expanduser(word) for word in bare]
