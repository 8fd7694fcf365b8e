"""The base class of the visitors of typed trees."""

from __future__ import annotations

from collections.abc import Generator
from types import GeneratorType
from typing import Any, ClassVar, Generic, TypeAlias, TypeVar

from lrgen.base.diagnostics import did_you_mean
from lrgen.base.errors import UsageError
from lrgen.parsing.typed.nodes import TypedNode, children
from lrgen.trees.tokens import Token

_Visited = TypeVar("_Visited")
Visit: TypeAlias = Generator[TypedNode | Token, _Visited, _Visited]
"""What a visitor's method returns if it yields children, to be sent their results."""


class TypedVisitor(Generic[_Visited]):
    """Calls the method for a node's class. Without one, it goes on to the node's children."""

    _methods: ClassVar[dict[type, str]] = {}
    """The generated subclass lists its methods here."""
    _overridden: ClassVar[set[str]] = set()

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        generated = next(base for base in cls.__mro__ if "_methods" in vars(base))
        known = [*cls._methods.values(), "generic_visit"]
        cls._overridden = {n for n in known if getattr(cls, n) is not getattr(generated, n)}
        for name in vars(cls):
            if name.startswith("visit_") and name not in known:
                meant = did_you_mean(name[6:], (method[6:] for method in known[:-1]))
                if meant:
                    message = f"{cls.__name__}.{name} would never be called"
                    raise UsageError.of(
                        "bad-action", message, hint=meant.replace("'", "'visit_", 1)
                    )

    def visit(self, node: TypedNode | Token) -> _Visited:
        """The result of the node's method. The children that a method yields are visited too."""
        waiting: list[Generator[Any, Any, Any]] = [(child for child in [node])]
        result: Any = None
        failure: Exception | None = None
        while True:
            try:
                node = waiting[-1].throw(failure) if failure else waiting[-1].send(result)
                failure = None
            except StopIteration as done:
                result, failure = done.value, None
                waiting.pop()
            except Exception as error:
                failure = error
                waiting.pop()
            else:
                try:
                    result = self._begin(node)
                except Exception as error:
                    failure = error
                if not failure and type(result) is GeneratorType:
                    waiting.append(result)
                    result = None
            if len(waiting) == 1:
                if failure:
                    raise failure
                return result  # type: ignore[no-any-return]

    def generic_visit(self, node: TypedNode | Token) -> _Visited | Visit[_Visited]:
        """Visit the children. The result is None."""
        for child in children(node):
            self.visit(child)
        return None  # type: ignore[return-value]

    def _begin(self, node: TypedNode | Token) -> Any:
        name = next(filter(None, map(self._methods.get, type(node).__mro__)), None)
        if name is None:
            message = f"only a node of this module can be visited, not {type(node).__name__}"
            raise UsageError.of("bad-argument", message)
        if name in self._overridden or "generic_visit" in self._overridden:
            return getattr(self, name)(node)
        return None if isinstance(node, Token) else children(node)
