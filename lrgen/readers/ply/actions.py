"""What a token function does: the token that it returns, and the states that it enters.

The evaluator reads the function once for a text that equals no constant, and once for each word of
the tables that it consults. Where a condition is unknown, it takes each branch in turn.
"""

from __future__ import annotations

import ast
from typing import Any, NamedTuple

from lrgen.base.diagnostics import Span
from lrgen.base.recursion import Call, run
from lrgen.readers.ply.static.evaluator import ModuleEvaluator
from lrgen.readers.ply.static.operations import CONTAINERS
from lrgen.readers.ply.static.values import Opaque, PyFunction, PyScope

_MOST_PATHS = 64
_STATE_CALLS = ("begin", "push_state", "pop_state")


class TokenEffect(NamedTuple):
    token: str | None
    """None if the text is skipped, and "" if the function raises an error."""
    moves: tuple[tuple[str, Any], ...] = ()
    """Each call that changes the state, with its argument."""


class _Raised(Exception):
    pass


class TokenFunctionReader(ModuleEvaluator):
    def __init__(self, modules: ModuleEvaluator, lexer: PyScope) -> None:
        super().__init__()
        self.modules, self.scopes, self._lexer = modules.modules, modules.scopes, lexer
        self._reading = modules
        self.words: dict[str, None] = {}
        """The strings that the function met when it was last read."""
        self._choices: list[bool] = []
        self._taken = 0
        self._moves: list[tuple[str, Any]] = []
        self._is_sure = True

    def effect(self, function: PyFunction, token: str, text: Any) -> tuple[TokenEffect, bool]:
        """The likeliest effect, and whether it is the only one."""
        found: dict[TokenEffect, None] = {}
        self._choices, self._is_sure, self.words = [], True, {}
        for _ in range(_MOST_PATHS):
            found[self._path(function, token, text)] = None
            while self._choices and self._choices[-1]:
                self._choices.pop()
            if not self._choices:
                break
            self._choices[-1] = True
        effects = [effect for effect in found if effect.token != ""] or [TokenEffect("")]
        best = min(effects, key=lambda e: (e.token is None, len(e.moves)))
        return best, self._is_sure and len(effects) == 1 and not self._choices

    def _path(self, function: PyFunction, name: str, text: Any) -> TokenEffect:
        self._taken, self._moves = 0, []
        token = PyScope("token", function.scope.file, names={"type": name, "value": text})
        given = [self._lexer, token] if self._lexer.kind == "instance" else [token]
        try:
            result = run(self.enter(function, given, {}, function.span))
        except _Raised:
            return TokenEffect("")
        kind = token.names["type"]
        if result is not None and not (result is token and isinstance(kind, str)):
            kind, self._is_sure = name, False
        return TokenEffect(None if result is None else str(kind), tuple(self._moves))

    def resolved(self, value: Any) -> Call[Any]:
        return self._reading.resolved(value)

    def truth(self, value: Any) -> bool | None:
        if not isinstance(value, Opaque):
            return bool(value)
        self._choices += [False] * (self._taken == len(self._choices))
        self._taken += 1
        return self._choices[self._taken - 1]

    def stored(self, value: Any, owner: PyScope) -> Any:
        """A flag, a counter or an empty stack outside the function is state, and so is unknown."""
        is_state = (
            value is None or isinstance(value, int) or (type(value) in CONTAINERS and not value)
        )
        return Opaque() if is_state and owner.kind != "call" else value

    def value(self, node: ast.expr | None, scope: PyScope) -> Call[Any]:
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Attribute):
            if node.func.attr in _STATE_CALLS:
                state = yield self.value(node.args[0] if node.args else None, scope)
                state = state if isinstance(state, str | PyScope) else None
                self._moves.append((node.func.attr, state))
                return None
            self._is_sure &= node.func.attr not in ("skip", "token", "input")
        found = yield super().value(node, scope)
        if not isinstance(node, ast.Attribute) or node.attr not in ("value", "type"):
            items = found if isinstance(found, CONTAINERS) else [found]
            self.words.update((str(item), None) for item in items if isinstance(item, str))
        return found

    def bind(self, owner: PyScope | PyFunction, name: Any, value: Any, at: Span) -> None:
        if isinstance(owner, PyScope) and owner.kind in ("call", "token"):
            owner.names[name] = value

    def assign(self, target: ast.expr, value: Any, scope: PyScope) -> Call[None]:
        if isinstance(target, ast.Attribute) and target.attr in ("lexpos", "index"):
            owner = yield self.value(target.value, scope)
            self._is_sure &= isinstance(owner, PyScope) and owner.kind == "token"
        yield super().assign(target, value, scope)

    def mutate(self, owner: Any, name: str, given: list[Any], named: Any, at: Span) -> Any:
        return Opaque(at)

    def maybe(self, blocks: list[list[ast.stmt]], scope: PyScope, at: Span) -> Call[Any]:
        for body in blocks:
            if self.truth(Opaque()):
                jump = yield self.block(body, scope)
                return jump if jump and jump.kind in (ast.Return, ast.Raise) else None
        return None

    def result(self, jump: Any, frame: PyScope, at: Span) -> Any:
        if jump and jump.kind is ast.Raise:
            raise _Raised
        return super().result(jump, frame, at)

    def call(self, callee: Any, given: list[Any], named: dict[str, Any], at: Span) -> Call[Any]:
        """An object that the function makes, such as a token's value, is of no interest."""
        if isinstance(callee, PyScope):
            return Opaque(at)
        return (yield super().call(callee, given, named, at))
