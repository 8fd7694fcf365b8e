"""A module that has been read, seen as PLY's reflection would see it."""

from __future__ import annotations

import ast
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from lrgen.base.diagnostics import Source
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import run
from lrgen.readers.builder import Builder
from lrgen.readers.ply.rules import unreadable
from lrgen.readers.ply.static.evaluator import ModuleEvaluator
from lrgen.readers.ply.static.statements import GRAMMAR_NAME
from lrgen.readers.ply.static.values import (
    Opaque,
    PyFunction,
    PyImport,
    PyScope,
)


class PlyModule:
    def __init__(self, source: Source) -> None:
        self.builder, self.evaluator = Builder(source), ModuleEvaluator()
        self.module = run(self.evaluator.module(source))
        self.top = self.builder.span(0, 0)

    @property
    def imported(self) -> list[str]:
        return [module.file.source.name for module in self.evaluator.modules.values()][1:]

    def report_gaps(self, scope: PyScope) -> None:
        """Those in the files that define a parser or a lexer."""
        sources = [each.file.source for each in (scope, *scope.bases)]
        for span, gap in self.evaluator.gaps.items():
            if span.source in sources:
                self.builder.warn("not-static", f"lrgen {gap}", span)

    def scopes_of(self, module: PyScope, prefix: str) -> Iterator[PyScope]:
        """The module, its classes, and the variables of its functions that define rules."""
        yield from [scope for scope in self.evaluator.scopes if scope.file is module.file]
        for function in list(module.names.values()):
            if isinstance(function, PyFunction) and function.scope is module:
                inner = (n.name for n in function.node.body if isinstance(n, ast.FunctionDef))
                if any(name.startswith(prefix) for name in inner):
                    if "<locals>" not in function.names:
                        run(self.evaluator.enter(function, [], {}, function.span))
                    frame = function.names["<locals>"]
                    yield replace(frame, name=function.node.name, names=module.names | frame.names)

    def instance(self, scope: PyScope) -> PyScope:
        if scope.kind != "class":
            return scope
        instance: PyScope = run(self.evaluator.call(scope, [], {}, self.top))
        instance.sly = scope.sly
        return instance

    def members(self, scope: PyScope) -> dict[str, Any]:
        """Those that PLY looks at, with imports followed."""
        members = {}
        for name, value in scope.members().items():
            if isinstance(name, Opaque):
                unreadable(self.builder, "what this defines", name)
            elif GRAMMAR_NAME.fullmatch(str(name)):
                members[name] = found = run(self.evaluator.resolved(value))
                if isinstance(found, Opaque) and isinstance(value, PyImport) and name != "tokens":
                    message = f"cannot find {found.name}, which {value.file.source.name} imports"
                    hint = "lrgen looks beside that file, and in the packages around it"
                    raise GrammarError.of("not-found", message, hint=hint)
        return members

    def arguments(self, function: str, *scopes: PyScope) -> dict[str, Any]:
        """The keyword arguments of the calls of `lex` or `yacc`, wherever they stand."""
        found: dict[str, Any] = {}
        evaluator, files = self.evaluator, [scope.file for scope in scopes]
        todo: list[tuple[ast.AST, PyScope]]
        todo = [(m.file.tree, m) for m in evaluator.modules.values() if m.file in files]
        for node, scope in todo:  # which grows meanwhile
            match node:
                case ast.FunctionDef():
                    scope = PyScope("call", scope.file, outer=scope)
                    run(evaluator.parameters(node.args, scope, [], {}, scope.file.span(node)))
                case ast.Call(ast.Name(name) | ast.Attribute(attr=name)) if name == function:
                    found.update({"module": True} if node.args else {})
                    for keyword in node.keywords:
                        value = run(evaluator.value(keyword.value, scope))
                        found.setdefault(keyword.arg or "", value)
            todo += ((child, scope) for child in ast.iter_child_nodes(node))
        return found
