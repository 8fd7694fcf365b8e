"""A grammar's definitions after `%import`, `%override` and `%extend`.

A definition that is imported only because another uses it is named `path__name`, as in Lark.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace
from importlib.util import find_spec

from lrgen.base.diagnostics import Source, did_you_mean
from lrgen.base.errors import GrammarError, LimitError
from lrgen.base.io.text import read_source
from lrgen.base.recursion import Call, each, run
from lrgen.readers.bounds import check_nesting
from lrgen.readers.lark.library import LIBRARIES
from lrgen.readers.lark.syntax import (
    LarkDefinition,
    LarkImport,
    Statements,
    SyntaxNode,
    statements_of,
    walk,
)

Definitions = dict[str, LarkDefinition]
_NAMED = ("rule", "terminal", "call", "alias")
_MOST_IMPORTS = 1000


def definitions_of(
    source: Source, statements: Statements, files: list[Source], chain: tuple[str, ...] = ()
) -> Call[Definitions]:
    """`files` gains each file that is read. `chain` has the paths of those that import this one."""
    chain = (*chain, os.path.realpath(source.name))
    merged: dict[tuple[str, ...], LarkImport] = {}
    for wanted in statements.imports:
        merged.setdefault(wanted.path, wanted).names.update(wanted.names)
    found: Definitions = {}
    for wanted in merged.values():
        for definition in _selection((yield _imported(wanted, source, files, chain)), wanted):
            _define(found, definition)
    for definition in statements.definitions:
        _define(found, definition)
    return found


def _define(found: Definitions, new: LarkDefinition) -> None:
    old = found.get(new.name)
    if old and not new.directive:
        message, hint = f"'{new.name}' is defined twice", "use %override or %extend"
        raise GrammarError.of("duplicate-symbol", message, new.span, hint)
    if new.directive and not old:
        message = f"there is no '{new.name}' to {new.directive[1:]}"
        raise GrammarError.of("undefined-symbol", message, new.span, did_you_mean(new.name, found))
    if old and new.directive == "%extend":
        if not (old.body and new.body) or old.parameters != new.parameters:
            reason = "has other parameters" if old.body else "is only declared"
            message = f"'{new.name}' {reason}, so this cannot extend it"
            raise GrammarError.of("bad-definition", message, new.span)
        new = replace(old, body=replace(old.body, parts=(new.body, *old.body.parts)))
    found[new.name] = replace(new, directive="")


def _imported(
    wanted: LarkImport, importer: Source, files: list[Source], chain: tuple[str, ...]
) -> Call[Definitions]:
    name = ".".join(wanted.path)
    if not wanted.relative and name in LIBRARIES:
        return {terminal: _library_terminal(wanted, terminal) for terminal in LIBRARIES[name]}
    path = _find(wanted, importer)
    if os.path.realpath(path) in chain:
        raise GrammarError.of("import-cycle", f"'{name}' imports itself", wanted.span)
    check_nesting(len(chain), "this import", wanted.span)
    if len(files) >= _MOST_IMPORTS:
        message = f"this import passes the limit of {_MOST_IMPORTS:,} imports"
        raise LimitError.of("too-large", message, wanted.span)
    files.append(source := read_source(path))
    return (yield from definitions_of(source, statements_of(source), files, chain))


def _library_terminal(wanted: LarkImport, name: str) -> LarkDefinition:
    pattern = SyntaxNode("library", wanted.span, f"{wanted.path[0]}.{name}")
    return LarkDefinition(
        name, wanted.span, SyntaxNode("choice", wanted.span, parts=(pattern,)), True
    )


def _find(wanted: LarkImport, importer: Source) -> str:
    """Lark's package is searched as data; it is never imported."""
    file = os.path.join(*wanted.path) + ".lark"
    if wanted.relative:
        folders, hint = [os.path.dirname(importer.name)], "it is looked for beside this grammar"
    else:
        package = find_spec("lark")
        roots = (package and package.submodule_search_locations) or ()
        folders = [os.path.join(root, "grammars") for root in roots]
        hint = (
            "put a dot before the name of a file beside this grammar; "
            "`python` and `lark` need Lark to be installed"
        )
    for folder in folders:
        if os.path.isfile(path := os.path.join(folder, file)):
            return path
    raise GrammarError.of("not-found", f"there is no grammar {file} to import", wanted.span, hint)


def _selection(offered: Definitions, wanted: LarkImport) -> list[LarkDefinition]:
    """The wanted definitions and all that they use, under their new names."""
    for name, new in wanted.names.items():
        if name not in offered:
            message = f"{'.'.join(wanted.path)} has no '{name}'"
            hint = did_you_mean(name, offered)
            raise GrammarError.of("undefined-symbol", message, wanted.span, hint)
        if name.isupper() != new.isupper():
            message = f"'{name}' and '{new}' must both be rules or both be terminals"
            raise GrammarError.of("bad-definition", message, wanted.span)
    needed, todo = set(wanted.names), list(wanted.names)
    while todo:
        body = offered[todo.pop()].body
        used = {n.text for n, _ in walk(body) if n.kind in _NAMED[:3]} if body else set()
        todo += (fresh := (used & offered.keys()) - needed)
        needed |= fresh

    def rename(name: str) -> str:
        hidden = "_" * name.startswith("_")
        return wanted.names.get(name) or hidden + "__".join((*wanted.path, name[len(hidden) :]))

    return [
        replace(
            definition,
            name=rename(name),
            body=definition.body and run(_renamed(definition.body, rename)),
            parameters=tuple(map(rename, definition.parameters)),
            indirect=name not in wanted.names,
        )
        for name, definition in offered.items()
        if name in needed
    ]


def _renamed(node: SyntaxNode, rename: Callable[[str], str]) -> Call[SyntaxNode]:
    text = rename(node.text) if node.kind in _NAMED else node.text
    return replace(node, text=text, parts=(yield each(_renamed(p, rename) for p in node.parts)))
