"""What statements bind.

Where a condition is unknown, both branches are read "in doubt". A variable that is set in doubt
becomes unknown, unless it is part of the grammar: that is kept, with a warning.
"""

from __future__ import annotations

import ast
import re
from abc import abstractmethod
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from lrgen.base.diagnostics import Span
from lrgen.base.recursion import Call, each
from lrgen.readers.ply.static import operations
from lrgen.readers.ply.static.expressions import ExpressionEvaluator
from lrgen.readers.ply.static.values import Opaque, PyFunction, PyImport, PyScope, placed

GRAMMAR_NAME = re.compile(r"[pt]_.*|tokens|literals|precedence|states|start")


class Jump(NamedTuple):
    """How a block was left early."""

    kind: type[ast.stmt]
    value: Any = None


class StatementEvaluator(ExpressionEvaluator):
    def __init__(self) -> None:
        super().__init__()
        self.doubt: Span | None = None
        self.gaps: dict[Span, str] = {}
        """What could not be read, and may belong to the grammar."""
        self.scopes: list[PyScope] = []
        """Every module and class that has been read."""

    @abstractmethod
    def import_all(self, found: PyImport, scope: PyScope, at: Span) -> Call[None]: ...

    @contextmanager
    def doubting(self, at: Span | None) -> Iterator[None]:
        outer, self.doubt = self.doubt, at
        try:
            yield
        finally:
            self.doubt = outer

    def block(self, body: list[ast.stmt], scope: PyScope) -> Call[Jump | None]:
        for node in body:
            if jump := (yield self._statement(node, scope)):
                return Jump(*jump)
        return None

    def bind(self, owner: PyScope | PyFunction, name: Any, value: Any, at: Span) -> None:
        is_sly = isinstance(owner, PyScope) and owner.sly and owner.kind == "class"
        if self.doubt and (is_sly or (isinstance(name, str) and GRAMMAR_NAME.fullmatch(name))):
            if isinstance(owner, PyScope) and owner.kind in ("module", "class"):
                self.gaps[self.doubt] = "cannot tell whether this runs, and so assumes that it does"
        elif self.doubt and not isinstance(value, PyFunction | PyScope | PyImport):
            value = Opaque(self.doubt)
        owner.names[name] = value
        if isinstance(owner, PyScope) and is_sly:
            owner.history.append((name, value))

    def assign(self, target: ast.expr, value: Any, scope: PyScope) -> Call[None]:
        self.spend(1, at := scope.file.span(target))
        match target:
            case ast.Name():
                self.bind(scope, target.id, value, at)
            case ast.Tuple() | ast.List():
                fits = isinstance(value, list | tuple) and len(value) == len(target.elts)
                for index, part in enumerate(target.elts):
                    yield self.assign(part, value[index] if fits else Opaque(at), scope)
            case ast.Starred():
                yield self.assign(target.value, Opaque(at), scope)
            case ast.Attribute():
                if isinstance(
                    owner := (yield self.value(target.value, scope)), PyScope | PyFunction
                ):
                    self.bind(owner, target.attr, value, at)
            case ast.Subscript(value=ast.Name(id=name)) if scope.sly and name.isupper():
                scope.history.append(((name, (yield self.value(target.slice, scope))), value))
            case ast.Subscript():
                owner, key = yield from self._values(scope, target.value, target.slice)
                if isinstance(owner, dict):
                    key = key if isinstance(key, str | int) and not self.doubt else Opaque(at)
                    self.mutate(owner, "update", [{key: value}], {}, at)
                elif isinstance(owner, list):
                    self.mutate(owner, "append", [Opaque(at)], {}, at)

    def mutate(self, owner: Any, name: str, given: list[Any], named: Any, at: Span) -> Any:
        """A change that may or may not happen, or that fails, leaves an unknown member."""
        result = self.apply(at, operations.method, owner, name, given, named)
        if self.doubt or isinstance(result, Opaque):
            self.apply(at, operations.method, owner, "update", [Opaque(self.doubt or at)], {})
        return result

    def _statement(self, node: ast.stmt, scope: PyScope) -> Call[Any]:
        self.spend(1, at := scope.file.span(node))
        match node:
            case ast.Expr():
                yield self.value(node.value, scope)
            case ast.Assign() | ast.AnnAssign() if node.value:
                value = yield self.value(node.value, scope)
                for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                    yield self.assign(target, value, scope)
            case ast.AugAssign():
                sides = yield from self._values(scope, node.target, node.value)
                value = self.apply(at, operations.binary, node.op, *sides)
                yield self.assign(node.target, value, scope)
            case ast.Delete():
                yield each(self._delete(target, scope) for target in node.targets)
            case ast.FunctionDef():
                yield self._function(node, scope, at)
            case ast.ClassDef():
                yield self._class(node, scope, at)
            case ast.Import():
                for alias in node.names:
                    module = alias.name if alias.asname else alias.name.partition(".")[0]
                    self.bind(scope, alias.asname or module, PyImport(scope.file, 0, module), at)
            case ast.ImportFrom():
                for alias in node.names:
                    found = PyImport(scope.file, node.level, node.module or "", alias.name)
                    if alias.name == "*":
                        yield self.import_all(found, scope, at)
                    else:
                        self.bind(scope, alias.asname or alias.name, found, at)
            case ast.If():
                if (holds := self.truth((yield self.value(node.test, scope)))) is not None:
                    return (yield self.block(node.body if holds else node.orelse, scope))
                return (
                    yield self.maybe([node.orelse, node.body], scope, scope.file.span(node.test))
                )
            case ast.For():
                return (yield self._loop(node, scope))
            case ast.While():
                return (yield self.maybe([node.body], scope, scope.file.span(node.test)))
            case ast.Match():
                blocks = [case.body for case in node.cases]
                return (yield self.maybe(blocks, scope, scope.file.span(node.subject)))
            case ast.Try():
                return (yield self.block([*node.body, *node.orelse, *node.finalbody], scope))
            case ast.With():
                return (yield self.block(node.body, scope))
            case ast.Return():
                return Jump(ast.Return, (yield self.value(node.value, scope)))
            case ast.Raise() | ast.Break() | ast.Continue():
                return Jump(type(node))
        return None

    def maybe(self, blocks: list[list[ast.stmt]], scope: PyScope, at: Span) -> Call[Jump | None]:
        """Blocks that may or may not run. If one returns, the function's result is unknown."""
        with self.doubting(at):
            jumps = yield from each(self.block(body, scope) for body in blocks)
        if any(jump and jump.kind is ast.Return for jump in jumps):
            scope.names["return"] = Opaque(at)
        return None

    def _loop(self, node: ast.For, scope: PyScope) -> Call[Jump | None]:
        at = scope.file.span(node.iter)
        items = self.apply(at, operations.items_of, (yield self.value(node.iter, scope)))
        if isinstance(items, Opaque):
            yield self.assign(node.target, items, scope)
            return (yield from self.maybe([node.body], scope, at))
        for item in items:
            yield self.assign(node.target, item, scope)
            jump: Jump | None = yield self.block(node.body, scope)
            if jump and jump.kind is not ast.Continue:
                return None if jump.kind is ast.Break else jump
        return (yield from self.block(node.orelse, scope))

    def _delete(self, target: ast.expr, scope: PyScope) -> Call[None]:
        if isinstance(target, ast.Name):
            scope.names.pop(target.id, None)
            scope.history.append((target.id, None))
        elif isinstance(target, ast.Subscript) and scope.sly:
            yield self.assign(target, None, scope)
        elif isinstance(target, ast.Subscript):
            owner, key = yield from self._values(scope, target.value, target.slice)
            self.mutate(owner, "pop", [key], {}, scope.file.span(target))

    def _function(self, node: ast.FunctionDef, scope: PyScope, at: Span) -> Call[None]:
        first, doc = node.body[0], None
        if isinstance(first, ast.Expr) and (text := ast.get_docstring(node, clean=False)):
            doc = placed(text, scope.file.span(first.value))
        function = PyFunction(node, scope, {"__doc__": doc, "__name__": node.name})
        self.bind(scope, node.name, (yield self._decorated(node, function, scope)), at)

    def _class(self, node: ast.ClassDef, scope: PyScope, at: Span) -> Call[None]:
        cls = PyScope("class", scope.file, node.name, scope)
        lines: list[PyScope] = []
        for base in (yield from self._values(scope, *node.bases)):
            if isinstance(base, PyScope):
                lines += [base, *base.bases]
                cls.sly = cls.sly or base.sly
            elif isinstance(base, Opaque):
                if found := re.fullmatch(
                    r"(?:(?:.*\.)?_?sly\.(?:\w+\.)?)?(Lexer|Parser)", base.name
                ):
                    cls.sly = found[1]
                elif base.name.partition(".")[0] not in ("object", "abc", "typing"):
                    cls.names[Opaque(base.span or at)] = base
        self.spend(len(lines), at)
        cls.bases = list(dict.fromkeys(lines[::-1]))[::-1]  # a shared base comes last
        yield self.block(node.body, cls)
        self.scopes.append(cls)
        self.bind(scope, node.name, (yield self._decorated(node, cls, scope)), at)

    def _decorated(
        self, node: ast.FunctionDef | ast.ClassDef, value: Any, scope: PyScope
    ) -> Call[Any]:
        """A decorator that cannot be followed is taken to change nothing."""
        for decorator in node.decorator_list[::-1]:
            at = scope.file.span(decorator)
            result = yield self.call((yield self.value(decorator, scope)), [value], {}, at)
            if isinstance(result, PyFunction | PyScope):
                value = result
            elif GRAMMAR_NAME.fullmatch(node.name) or "decorators" in value.names:
                self.gaps[at] = "cannot follow this decorator, and so ignores it"
        return value
