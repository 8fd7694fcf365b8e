"""The definitions of lrgen that some names lead to, as the text of one flat module.

A method is kept if the kept code mentions its name, or if users may call it. All top-level names
must differ from each other, so that nothing has to be renamed.
"""

from __future__ import annotations

import ast
import io
import re
import tokenize
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache

_FUNCTIONS = (ast.FunctionDef, ast.ClassDef)


@dataclass(eq=False)
class SourceModule:
    lines: list[str]
    tree: ast.Module
    definitions: defaultdict[str, list[ast.stmt]] = field(default_factory=lambda: defaultdict(list))
    imports: dict[str, str] = field(default_factory=dict)
    """For each name that comes from lrgen, its module."""
    standard: dict[str, str] = field(default_factory=dict)
    """For each other imported name, the start of the statement that imports it."""


class Linker:
    def __init__(
        self, read: Callable[[str], str], public: Collection[str], documented: Collection[str]
    ) -> None:
        """`read` gives a module's source. Users call the members of the `public` classes.

        Only the `documented` definitions keep their docstrings, and only the first line.
        """
        self._read, self._public, self._documented = read, public, documented
        self._supplied: Collection[str] = ()
        self._modules: dict[str, SourceModule] = {}
        self._homes: dict[str, SourceModule] = {}
        self._kept: set[ast.AST] = set()
        self._mentioned: set[str] = set()
        self._waiting: defaultdict[str, list[tuple[SourceModule, ast.stmt]]] = defaultdict(list)
        self._standard: defaultdict[str, set[str]] = defaultdict(set)

    def link(self, code: str) -> tuple[str, str]:
        """The imports and the definitions that stand in for the imports of some code.

        What that code defines itself takes the place of lrgen's definition of the same name.
        """
        main = _read_module(code)
        self._supplied = main.definitions.keys()
        todo = [(main, node) for node in main.tree.body]
        while todo:
            module, node = todo.pop()
            if node not in self._kept:
                self._kept.add(node)
                todo += self._needed_by(module, node)
        order: dict[str, None] = {}
        seen: set[str] = set()
        for name in sorted(self._modules):
            self._sort(name, order, seen)
        imports = []
        for start, names in sorted(self._standard.items(), key=lambda s: (s[0] != "import", s)):
            joined = sorted(names) if start == "import" else [", ".join(sorted(names))]
            imports += [f"{start} {name}\n" for name in joined]
        return "".join(imports), "\n\n".join(filter(None, map(self._text, order)))

    def _needed_by(
        self, module: SourceModule, top: ast.stmt
    ) -> list[tuple[SourceModule, ast.stmt]]:
        needed: list[tuple[SourceModule, ast.stmt]] = []
        parts: Iterable[ast.AST] = [top]
        if isinstance(top, ast.ClassDef):
            methods = [node for node in top.body if isinstance(node, ast.FunctionDef)]
            parts = [node for node in ast.iter_child_nodes(top) if node not in methods]
            for method in methods:
                is_public = top.name in self._public and not method.name.startswith("_")
                if not {"native", "networkx"}.isdisjoint(_mentions(method)[0]):
                    continue
                if is_public or method.name.endswith("__") or method.name in self._mentioned:
                    needed.append((module, method))
                else:
                    self._waiting[method.name].append((module, method))
        for names, attributes in map(_mentions, parts):
            self._mentioned.update(attributes)
            for attribute in attributes:
                needed += self._waiting.pop(attribute, [])
            for name in names:
                needed += self._definition(module, name)
        return needed

    def _definition(self, module: SourceModule, name: str) -> list[tuple[SourceModule, ast.stmt]]:
        while name in module.imports and name not in self._supplied:
            module = self._module(module.imports[name])
            assert name in module.imports or name in module.definitions, f"{name} is left out"
        if name in module.standard:
            self._standard[module.standard[name]].add(name)
        if name in self._supplied or name not in module.definitions:
            return []
        nodes = module.definitions[name]
        is_import = isinstance(nodes[0], ast.If) and f"import {name}" in ast.unparse(nodes[0])
        for bound in _names_defined(nodes[0]) if isinstance(nodes[0], ast.Assign) else [name]:
            home = self._homes.setdefault(bound, module)
            assert home is module or is_import, f"two modules define {bound}"
        return [(module, node) for node in nodes]

    def _module(self, name: str) -> SourceModule:
        if name not in self._modules:
            self._modules[name] = _read_module(self._read(name))
        return self._modules[name]

    def _sort(self, name: str, order: dict[str, None], seen: set[str]) -> None:
        """Put a module after those that it imports at its top."""
        if name in self._modules and name not in seen:
            seen.add(name)
            for node in self._modules[name].tree.body:
                has_stand_ins = isinstance(node, ast.If) and node.orelse  # for late imports
                for statement in ast.walk(node) if has_stand_ins else [node]:
                    self._sort(getattr(statement, "module", ""), order, seen)
            order[name] = None

    def _text(self, name: str) -> str:
        module = self._modules[name]
        texts: list[str] = []
        was_long = False
        for node in filter(self._kept.__contains__, module.tree.body):
            is_long = isinstance(node, _FUNCTIONS)
            texts.append("\n\n" * bool(texts and (is_long or was_long)) + self._cut(module, node))
            was_long = is_long
        return f"# From {name}.\n\n{''.join(texts)}" if texts else ""

    def _cut(self, module: SourceModule, top: ast.stmt) -> str:
        """Without unused methods, imports of lrgen, and the notes that only maintainers need."""
        lines = {number: module.lines[number] for number in _lines_of(top)}
        is_documented = getattr(top, "name", "") in self._documented
        for node, parent in _statements(top):
            if not lines[node.lineno - 1]:
                continue
            is_first = node is getattr(parent, "body", [None])[0]
            is_for_users = is_documented and is_first and not _is_private(parent)
            is_method = (
                isinstance(node, ast.FunctionDef)
                and parent is top
                and isinstance(top, ast.ClassDef)
            )
            if (
                (is_method and node not in self._kept)
                or _is_own_import(node)
                or (
                    _is_docstring(node)
                    and not is_for_users
                    and len(getattr(parent, "body", [])) > 1
                )
            ):
                lines.update(dict.fromkeys(_lines_of(node), ""))
            elif _is_docstring(node) and len(rows := _lines_of(node)) > 1:
                summary = lines[rows[0]].rstrip()
                lines.update(dict.fromkeys(rows, "") | {rows[0]: f'{summary}"""\n'})
        text = "".join(lines.values())
        text = _without_comments(text)
        text = re.sub(r"\n\n+", "\n\n", re.sub(r":\n\n+", ":\n", text)).rstrip()
        return f"{text}\n    pass\n" if text.endswith(":") else f"{text}\n"


@lru_cache(maxsize=2000)
def _without_comments(source: str) -> str:
    lines = io.StringIO(source).readlines()
    for token in tokenize.generate_tokens(io.StringIO(source).readline):
        if token.type == tokenize.COMMENT and not token.string.startswith("# type:"):
            row, column = token.start
            code = lines[row - 1][:column].rstrip()
            lines[row - 1] = f"{code}\n" if code else ""
    return "".join(lines)


@lru_cache(maxsize=500)
def _read_module(source: str) -> SourceModule:
    module = SourceModule(source.splitlines(keepends=True), ast.parse(source))
    for node in ast.walk(module.tree):
        if isinstance(node, ast.ImportFrom) and _is_own_import(node):
            module.imports.update((alias.name, node.module or "") for alias in node.names)
    names: list[str] = []
    for node in module.tree.body:
        if isinstance(node, ast.Import | ast.ImportFrom):
            start = f"from {node.module} import" if isinstance(node, ast.ImportFrom) else "import"
            for alias in () if _is_own_import(node) else node.names:
                module.standard[alias.name] = start
        elif not _is_docstring(node):
            names = list(_names_defined(node)) or names * isinstance(node, ast.Expr)
            for name in names:
                module.definitions[name].append(node)
    return module


@lru_cache(maxsize=10_000)
def _mentions(top: ast.AST) -> tuple[list[str], list[str]]:
    """The names that some code reads, and the attributes."""
    nodes = list(ast.walk(top))
    names = (n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load))
    return list(dict.fromkeys(names)), [n.attr for n in nodes if isinstance(n, ast.Attribute)]


def _names_defined(node: ast.stmt) -> Iterator[str]:
    if isinstance(node, _FUNCTIONS):
        yield node.name
    elif isinstance(node, ast.Assign | ast.AnnAssign):
        for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
            yield from (name.id for name in ast.walk(target) if isinstance(name, ast.Name))
    elif isinstance(node, ast.If):
        yield from (name for inner in node.body for name in _names_defined(inner))
    elif isinstance(node, ast.Import | ast.ImportFrom) and not _is_own_import(node):
        yield from (alias.name for alias in node.names)


@lru_cache(maxsize=2000)
def _statements(top: ast.AST) -> list[tuple[ast.stmt, ast.AST]]:
    pairs = ((n, parent) for parent in ast.walk(top) for n in ast.iter_child_nodes(parent))
    return [(node, parent) for node, parent in pairs if isinstance(node, ast.stmt)]


def _lines_of(node: ast.stmt) -> range:
    first = min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
    return range(first - 1, node.end_lineno or 0)


def _is_own_import(node: ast.AST) -> bool:
    return isinstance(node, ast.ImportFrom) and (node.module or "").partition(".")[0] == "lrgen"


def _is_docstring(node: ast.stmt) -> bool:
    return isinstance(node, ast.Expr) and isinstance(getattr(node.value, "value", None), str)


def _is_private(node: ast.AST) -> bool:
    return not isinstance(node, _FUNCTIONS) or node.name.startswith("_")
