"""Calls and imports: the rest of the evaluator.

It follows the module's own functions, as projects use them to make rules from templates. Nothing
else is called but the few operations of `operations.py`, and only `.py` files nearby are read.
"""

from __future__ import annotations

import ast
import os
from typing import Any

from lrgen.base.diagnostics import Source, Span
from lrgen.base.io.text import read_source
from lrgen.base.recursion import Call
from lrgen.readers.ply.static import operations
from lrgen.readers.ply.static.expressions import parent_of
from lrgen.readers.ply.static.statements import StatementEvaluator
from lrgen.readers.ply.static.values import (
    OTHER_TEXT,
    Opaque,
    PyFile,
    PyFunction,
    PyImport,
    PyMethod,
    PyScope,
)

_TOOLS = frozenset({"ply", "_ply", "sly", "_sly"})
_REFLECTION = ("getattr", "hasattr", "setattr", "delattr", "dir", "type")
_MOST_CALLS = 8


class ModuleEvaluator(StatementEvaluator):
    def __init__(self) -> None:
        super().__init__()
        self.modules: dict[str, PyScope] = {}
        self.yacc_calls: list[dict[str, Any]] = []
        """The keyword arguments of each call of `yacc` that was met."""
        self.frames: list[PyScope] = []
        """The variables of the functions that are being followed."""
        self._following: set[PyImport] = set()

    def module(self, source: Source) -> Call[PyScope]:
        is_package = os.path.basename(source.name) == "__init__.py"
        scope = PyScope("module", PyFile(source), "package" * is_package)
        scope.names["__name__"] = os.path.basename(source.name).removesuffix(".py")
        self.modules[os.path.abspath(source.name)] = scope
        self.scopes.append(scope)
        with self.doubting(None):
            yield self.block(scope.file.tree.body, scope)
        return scope

    def resolved(self, value: Any) -> Call[Any]:
        if not isinstance(value, PyImport):
            return value
        dotted = ".".join(filter(None, (value.module, value.name)))
        if value in self._following:
            return Opaque(name=dotted)
        self._following.add(value)
        try:
            if inner := (yield self._imported(value, dotted)):
                return inner
            module = value.name and (yield self._imported(value, value.module))
            if module and value.name in module.names:
                return (yield self.resolved(module.names[value.name]))
            return Opaque(name=dotted)
        finally:
            self._following.remove(value)

    def import_all(self, found: PyImport, scope: PyScope, at: Span) -> Call[None]:
        if module := (yield self._imported(found, found.module)):
            public = [name for name in module.names if not str(name).startswith("_")]
            listed = module.names.get("__all__")
            for name in listed if isinstance(listed, list | tuple) else public:
                if isinstance(name, str | Opaque) and name in module.names:
                    scope.names[name] = module.names[name]
        elif _TOOLS.isdisjoint(found.module.split(".")):
            self.gaps[at] = "cannot find this module, and so reads no rule or token from it"

    def _imported(self, found: PyImport, dotted: str) -> Call[PyScope | None]:
        """An absolute name is looked for beside the file, and beside each package around it."""
        parts, name = list(filter(None, dotted.split("."))), found.file.source.name
        if not _TOOLS.isdisjoint(parts) or name.startswith("<"):
            return None
        folders = [os.path.join(os.path.dirname(name), *[os.pardir] * (found.level - 1))]
        while not found.level and os.path.isfile(os.path.join(folders[-1], "__init__.py")):
            folders.append(os.path.join(folders[-1], os.pardir))
            if os.path.abspath(folders[-1]) == os.path.abspath(folders[-2]):
                break
        for stem in (os.path.join(folder, *parts) for folder in folders):
            for path in (os.path.join(stem, "__init__.py"), *[f"{stem}.py"] * bool(parts)):
                if os.path.isfile(path):
                    known = self.modules.get(os.path.abspath(path))
                    if known and known.file is found.file and not found.level:
                        continue
                    return known or (yield self.module(read_source(os.path.normpath(path))))
        return None

    def call(self, callee: Any, given: list[Any], named: dict[str, Any], at: Span) -> Call[Any]:
        match callee:
            case PyFunction():
                return (yield self.enter(callee, given, named, at))
            case PyMethod(function=PyFunction() as function):
                return (yield self.enter(function, [callee.owner, *given], named, at))
            case PyMethod(function="TOKEN" | "_" | "wraps" as name) if given:
                return _decorate(name, callee.owner, given[0])
            case PyMethod(function=str(name)) if callee.owner is OTHER_TEXT:
                return OTHER_TEXT if name in operations.CASES else Opaque(at)
            case PyMethod(function=str(name)) if name in operations.MUTATORS:
                return self.mutate(callee.owner, name, given, named, at)
            case PyMethod(function=str(name)):
                return self.apply(at, operations.method, callee.owner, name, given, named)
            case PyScope(kind="class"):
                instance = PyScope("instance", callee.file, bases=[callee, *callee.bases])
                if isinstance(initialiser := callee.get("__init__"), PyFunction):
                    yield self.enter(initialiser, [instance, *given], named, at)
                return instance
            case Opaque():
                return (yield self._built_in(callee.name, given, named, at))
        return Opaque(at)

    def enter(
        self, function: PyFunction, given: list[Any], named: dict[str, Any], at: Span
    ) -> Call[Any]:
        """What a function returns. A parameter that has no value is unknown."""
        home, node = function.scope, function.node
        if len(self.frames) >= _MOST_CALLS or any(f.name == str(id(node)) for f in self.frames):
            return Opaque(at)
        outer = home.outer if home.kind == "class" else home
        frame = PyScope("call", home.file, str(id(node)), outer, names={"__class__": home})
        self.frames.append(frame)
        try:
            yield self.parameters(node.args, frame, given, named, at)
            jump = yield self.block(node.body, frame)
        finally:
            self.frames.pop()
        function.names["<locals>"] = frame
        return self.result(jump, frame, at)

    def result(self, jump: Any, frame: PyScope, at: Span) -> Any:
        if jump and jump.kind is ast.Raise:
            return Opaque(at)
        return frame.names.get("return", jump.value if jump else None)

    def parameters(
        self, node: ast.arguments, frame: PyScope, given: list[Any], named: dict[str, Any], at: Span
    ) -> Call[None]:
        order = [each.arg for each in (*node.posonlyargs, *node.args)]
        defaults: dict[str, Any] = dict(zip(order[::-1], node.defaults[::-1], strict=False))
        defaults.update(zip((each.arg for each in node.kwonlyargs), node.kw_defaults, strict=True))
        known = {**named, **dict(zip(order, given, strict=False))}
        for name in dict.fromkeys((*order, *defaults)):
            if name not in known and defaults.get(name):
                known[name] = yield self.value(defaults[name], frame)
            frame.names[name] = known.pop(name, Opaque(at))
        for rest, value in (node.vararg, tuple(given[len(order) :])), (node.kwarg, known):
            if rest:
                frame.names[rest.arg] = value

    def _built_in(self, name: str, given: list[Any], named: dict[str, Any], at: Span) -> Call[Any]:
        last = name.rpartition(".")[2]
        if last in ("TOKEN", "Token", "_", "wraps") and given:
            return PyMethod("TOKEN" if last == "Token" else last, given)
        if last == "yacc":
            self.yacc_calls.append(named)
        elif name == "exec":
            self.gaps[at] = "does not run exec, and so misses what it defines"
        elif name == "super" and len(given) == 2:
            return parent_of(given[0], given[1], at)
        elif name == "map" and len(given) == 2 and isinstance(given[1], operations.CONTAINERS):
            results = []
            for item in list(given[1]):
                self.spend(1, at)
                results.append((yield self.call(given[0], [item], {}, at)))
            return results
        elif name.startswith("str.") and given and isinstance(given[0], str):
            return (yield self.call(PyMethod(last, given[0]), given[1:], named, at))
        elif name in _REFLECTION and given and isinstance(given[0], PyScope | PyFunction):
            return (yield self._reflect(name, given[0], given[1:], at))
        elif function := operations.FUNCTIONS.get(name):
            return self.apply(at, lambda *values: function(*values, **named), *given)
        return Opaque(at)

    def _reflect(self, name: str, owner: Any, given: list[Any], at: Span) -> Call[Any]:
        members = owner.members() if isinstance(owner, PyScope) else owner.names
        match name, given:
            case "type", [] if isinstance(owner, PyScope):
                return (yield self.attribute(owner, "__class__", at))
            case "dir", []:
                return sorted(key for key in members if isinstance(key, str))
            case "hasattr", [str(key)]:
                return key in members
            case "getattr", [str(key), *_] if key in members:
                return (yield self.attribute(owner, key, at))
            case "delattr", [str(key)]:
                owner.names.pop(key, None)
            case "setattr", [key, value]:
                self.bind(owner, key if isinstance(key, str) else Opaque(at), value, at)
        return Opaque(at)


def _decorate(name: str, arguments: list[Any], function: Any) -> Any:
    """PLY's `@TOKEN(...)`, SLY's `@_(...)`, and `@wraps(...)`, which stands for what it wraps."""
    first = arguments[0]
    if name == "wraps" or not isinstance(function, PyFunction):
        return first if name == "wraps" else function
    if name == "_":
        function.names["decorators"] = [*arguments, *function.names.get("decorators", ())]
    else:
        function.names["regex"] = regex_of(first) if isinstance(first, PyFunction) else first
    return function


def regex_of(function: PyFunction) -> Any:
    return function.names.get("regex", function.names.get("__doc__"))
