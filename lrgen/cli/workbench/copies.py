"""A grammar under another name: its files in another folder, or all of them joined in one."""

from __future__ import annotations

import os
import re
from dataclasses import replace

from lrgen.base.errors import FileError, GrammarError, UsageError
from lrgen.cli.workbench.workspace import Workspace
from lrgen.readers import syntax_of
from lrgen.readers.notation import GrammeNotation
from lrgen.readers.textfile import TextFile


def copy_of(workspace: Workspace, target: str) -> tuple[Workspace, list[TextFile]]:
    """The copy and the files to write. It is first loaded from memory, and must be equal."""
    if os.path.isdir(target) or target.endswith(("/", os.sep)):
        roots, files = _in_folder(workspace, target)
        hint = "the files that it imports or includes must be found from there"
        others: list[TextFile] = []
    else:
        main = workspace.main
        if workspace.load_options.syntax is None and syntax_of(target) != syntax_of(main.path):
            message = f"{target} could not be loaded again: its name does not tell the format"
            hint = f"use the suffix {os.path.splitext(main.path)[1]}, or end a folder's name with /"
            raise UsageError.of("unknown-format", message, hint=hint)
        joined, others = _joined(workspace)
        roots, files = (target,), [replace(joined, path=target)]
        hint = "save it beside the files that it imports, or save its files to a folder"
    try:
        copy = workspace.moved(roots, files + others)
    except GrammarError as error:
        hint = f"{error.diagnostics[0].message}; {hint}"
    else:
        if copy.grammar == workspace.grammar:
            return copy, files
    raise FileError.of("cannot-write", f"the grammar would not be the same in {target}", hint=hint)


def _in_folder(workspace: Workspace, folder: str) -> tuple[tuple[str, ...], list[TextFile]]:
    files = workspace.files.values()
    base = os.path.commonpath([os.path.dirname(os.path.abspath(file.path)) for file in files])

    def moved(path: str) -> str:
        return os.path.join(folder, os.path.relpath(path, base))

    return tuple(map(moved, workspace.roots)), [replace(f, path=moved(f.path)) for f in files]


def _joined(workspace: Workspace) -> tuple[TextFile, list[TextFile]]:
    """One file with every `INCLUDE` expanded, and the files that nothing includes."""
    main, left = workspace.main, dict(workspace.files)
    if len(left) == 1:
        return main, []

    def text_of(path: str) -> str:
        file = left.pop(os.path.realpath(path), None)
        if file is None:
            return ""

        def included(line: re.Match[str]) -> str:
            inner = text_of(os.path.join(os.path.dirname(file.path), line[1]))
            return f"// {line[0].strip()}\n{inner}"

        return GrammeNotation.INCLUDE.sub(included, file.text)

    joined = main.spliced(0, len(main.text), "\n\n".join(map(text_of, workspace.roots)))
    if len({file.codec for file in workspace.files.values()}) > 1:
        joined = replace(joined, codec=workspace.load_options.encoding or "utf-8")
    return joined, list(left.values())
