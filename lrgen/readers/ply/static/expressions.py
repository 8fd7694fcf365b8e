"""The value of an expression, or an `Opaque` where only running it would tell."""

from __future__ import annotations

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import Any

from lrgen.base.diagnostics import Span
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import Call, each
from lrgen.readers.ply.static import operations
from lrgen.readers.ply.static.operations import CONTAINERS, FAILURES, LARGEST, items_of, plain
from lrgen.readers.ply.static.values import (
    OTHER_TEXT,
    Opaque,
    PyFunction,
    PyImport,
    PyMethod,
    PyScope,
    place_of,
    placed,
)

MOST_STEPS = 1_000_000
_MISSING = object()
_NAMESPACES = ("globals", "locals", "vars", "super")


class ExpressionEvaluator(ABC):
    def __init__(self) -> None:
        self.steps = 0

    @abstractmethod
    def call(self, callee: Any, given: list[Any], named: dict[str, Any], at: Span) -> Call[Any]: ...

    @abstractmethod
    def assign(self, target: ast.expr, value: Any, scope: PyScope) -> Call[None]: ...

    @abstractmethod
    def resolved(self, value: Any) -> Call[Any]:
        """What an imported name stands for. Any other value is itself."""

    def truth(self, value: Any) -> bool | None:
        return None if isinstance(value, Opaque) else bool(value)

    def stored(self, value: Any, owner: PyScope) -> Any:
        """What reading a variable of a scope gives."""
        return value

    def spend(self, steps: int, at: Span) -> None:
        self.steps += steps
        if self.steps > MOST_STEPS:
            message = "reading this module takes too many steps"
            hint = "lrgen does not run it; write the rules and tokens out as constants"
            raise GrammarError.of("not-static", message, at, hint)

    def apply(self, at: Span, function: Callable[..., Any], *given: Any) -> Any:
        """An operation on constants. If one is unknown, the result has that one's place."""
        flat = [x for value in given for x in (value[:9] if isinstance(value, list) else [value])]
        try:
            result = function(*given)
        except FAILURES:
            return Opaque(next((x.span for x in flat if isinstance(x, Opaque) and x.span), at))
        sizes = [len(x) for x in (result, *flat) if isinstance(x, (str, *CONTAINERS))]
        self.spend(sum(sizes) // 50, at)
        if max(sizes, default=0) > LARGEST or (isinstance(result, int) and abs(result) >> 64):
            return Opaque(at)
        if type(result) is str:
            return placed(result, next(filter(None, map(place_of, flat)), at))
        return result

    def value(self, node: ast.expr | None, scope: PyScope) -> Call[Any]:
        if node is None:
            return None
        self.spend(1, at := scope.file.span(node))
        match node:
            case ast.Constant(value=str(text)):
                return placed(text, at)
            case ast.Constant(value=int() | None):
                return node.value
            case ast.Name():
                return (yield self._variable(node.id, scope, at))
            case ast.Attribute():
                return (yield self.attribute((yield self.value(node.value, scope)), node.attr, at))
            case ast.Tuple() | ast.List() | ast.Set():
                items = yield self._items(node.elts, scope)
                return tuple(items) if isinstance(node, ast.Tuple) else items
            case ast.Dict():
                pairs: list[Any] = []
                for key, item in zip(node.keys, node.values, strict=True):
                    pair = yield from self._values(scope, key, item)
                    is_spread = key is None and isinstance(pair[1], dict)
                    pairs += pair[1].items() if is_spread else [pair if key else (Opaque(at),) * 2]
                return self.apply(at, operations.FUNCTIONS["dict"], pairs)
            case ast.BinOp():
                sides = yield from self._values(scope, node.left, node.right)
                return self.apply(at, operations.binary, node.op, *sides)
            case ast.Compare(ops=[sign], comparators=[right]):
                sides = yield from self._values(scope, node.left, right)
                return self.apply(at, operations.compared, sign, *sides)
            case ast.UnaryOp(op=ast.Not()):
                holds = self.truth((yield self.value(node.operand, scope)))
                return Opaque(at) if holds is None else not holds
            case ast.UnaryOp(op=ast.USub()):
                return self.apply(at, lambda n: -n, (yield self.value(node.operand, scope)))
            case ast.BoolOp():
                for operand in node.values[:-1]:
                    holds = self.truth(last := (yield self.value(operand, scope)))
                    if holds is None:
                        return last
                    if holds == isinstance(node.op, ast.Or):
                        return holds if isinstance(last, Opaque) and not holds else last
                return (yield self.value(node.values[-1], scope))
            case ast.IfExp():
                if (holds := self.truth((yield self.value(node.test, scope)))) is not None:
                    return (yield self.value(node.body if holds else node.orelse, scope))
            case ast.Subscript(slice=ast.Slice(lower=low, upper=high, step=step)):
                parts = yield from self._values(scope, node.value, low, high, step)
                return self.apply(at, lambda whole, *ends: whole[slice(*ends)], *parts)
            case ast.Subscript():
                parts = yield from self._values(scope, node.value, node.slice)
                return self.apply(at, lambda whole, key: whole[plain(key)], *parts)
            case ast.JoinedStr():
                parts = yield from self._values(scope, *node.values)
                text = self.apply(at, operations.method, "", "join", [parts], {})
                return placed(text, at) if isinstance(text, str) else text
            case ast.FormattedValue(conversion=-1, format_spec=None):
                inner = yield self.value(node.value, scope)
                return self.apply(at, operations.FUNCTIONS["str"], inner)
            case ast.ListComp() | ast.SetComp() | ast.GeneratorExp() | ast.DictComp():
                inner = PyScope("call", scope.file, outer=scope)
                items = yield self._comprehension(node, node.generators, inner)
                is_dict = isinstance(node, ast.DictComp)
                return self.apply(at, operations.FUNCTIONS["dict"], items) if is_dict else items
            case ast.Lambda():
                body = ast.copy_location(ast.Return(node.body), node)
                fields: dict[str, Any] = {"args": node.args, "body": [body], "decorator_list": []}
                named_form = ast.copy_location(ast.FunctionDef(name="lambda", **fields), node)
                return PyFunction(named_form, scope, {})
            case ast.Call():
                callee = yield self.value(node.func, scope)
                given, named = (yield self._items(node.args, scope)), dict[str, Any]()
                for keyword in node.keywords:
                    found = yield self.value(keyword.value, scope)
                    spread = found if isinstance(found, dict) else {}
                    named.update({keyword.arg: found} if keyword.arg else spread)
                if isinstance(callee, Opaque) and not given and callee.name in _NAMESPACES:
                    return _namespace(callee.name, scope, at)
                return (yield self.call(callee, given, named, at))
        return Opaque(at)

    def attribute(self, owner: Any, name: str, at: Span) -> Call[Any]:
        if isinstance(owner, PyScope):
            if owner.kind == "instance" and name == "__class__":
                return owner.bases[0]
            found = owner.get(name, _MISSING)
            if found is _MISSING and owner.kind == "module" and owner.name:
                found = PyImport(owner.file, 1, "", name)
            if isinstance(found, PyFunction) and owner.kind == "instance":
                return PyMethod(found, owner.outer or owner)
            if found is not _MISSING:
                return self.stored((yield self.resolved(found)), owner)
        elif isinstance(owner, PyFunction):
            return owner.names.get(name, Opaque(at))
        elif owner is OTHER_TEXT or isinstance(owner, (str, *CONTAINERS)):
            return PyMethod(name, owner)
        known = owner.name if isinstance(owner, Opaque) else ""
        return operations.LIBRARY.get(f"{known}.{name}", Opaque(at, f"{known[-80:]}.{name}"))

    def _values(self, scope: PyScope, *nodes: ast.expr | None) -> Call[tuple[Any, ...]]:
        return each(self.value(node, scope) for node in nodes)

    def _items(self, nodes: list[ast.expr], scope: PyScope) -> Call[list[Any]]:
        items: list[Any] = []
        for node in nodes:
            if isinstance(node, ast.Starred):
                found = yield self.value(node.value, scope)
                found = self.apply(at := scope.file.span(node), items_of, found)
                items += found if isinstance(found, list) else [found]
                self.spend(len(items) // 50, at)
            else:
                items.append((yield self.value(node, scope)))
        return items

    def _variable(self, name: str, scope: PyScope, at: Span) -> Call[Any]:
        holder: PyScope | None = scope
        while holder and name not in holder.names:
            if holder.sly and name.isupper() and name[0] != "_":  # even if the module has it
                return placed(name, at)
            holder = holder.outer
        if holder is None:
            return Opaque(at, name)
        found = self.stored((yield self.resolved(holder.names[name])), holder)
        if isinstance(found, Opaque) and found.name:
            return operations.LIBRARY.get(found.name, Opaque(at, found.name))
        return found

    def _comprehension(
        self, node: Any, loops: list[ast.comprehension], scope: PyScope
    ) -> Call[list[Any]]:
        is_dict = isinstance(node, ast.DictComp)
        if not loops:
            parts = yield from self._values(
                scope, *[node.key, node.value] if is_dict else [node.elt]
            )
            return [parts if is_dict else parts[0]]
        source = yield self.value(loops[0].iter, scope)
        source = self.apply(at := scope.file.span(node), items_of, source)
        if isinstance(source, Opaque):
            return [source]
        items: list[Any] = []
        for item in source:
            yield self.assign(loops[0].target, item, scope)
            tests = list(map(self.truth, (yield from self._values(scope, *loops[0].ifs))))
            if False not in tests:
                is_sure = None not in tests
                items += (
                    (yield self._comprehension(node, loops[1:], scope)) if is_sure else [Opaque(at)]
                )
        return items


def _namespace(function: str, scope: PyScope, at: Span) -> Any:
    if function == "super":
        return parent_of(scope.names.get("__class__"), scope.names.get("self"), at)
    while function == "globals" and scope.outer:
        scope = scope.outer
    return scope.names


def parent_of(cls: Any, instance: Any, at: Span) -> Any:
    """What `super(cls, instance)` gives."""
    if isinstance(instance, PyScope) and any(cls is base for base in instance.bases[:-1]):
        later = instance.bases[instance.bases.index(cls) + 1 :]
        return PyScope("instance", instance.file, outer=instance, bases=later)
    return Opaque(at)
