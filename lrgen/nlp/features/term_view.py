"""The terms of an `.fcfg` grammar as the values of `Features`."""

from __future__ import annotations

from collections import Counter
from typing import Any

from lrgen.grammar.features.logic import Expression
from lrgen.grammar.features.terms import (
    KIND,
    NODES,
    Bindings,
    Join,
    Struct,
    Term,
    Variable,
    is_logic,
    is_logic_set,
    items_of,
    resolved,
)
from lrgen.nlp.features.logic_text import logic_text
from lrgen.trees.features import Choice, Features, Logic, Name


class TermView:
    """Terms as users see them. A feature that nothing has bound is left out."""

    def __init__(self, bindings: Bindings) -> None:
        self._bindings = bindings
        self._shown: dict[Term, Any] = {}
        self._names: dict[Variable, str] = {}
        self._copies = Counter[str]()
        self._taken: set[str] = set()

    def value(self, term: Term) -> Any:
        todo = [(term := resolved(term, self._bindings), False)]
        unfilled = []
        while todo:
            node, is_ready = todo.pop()
            if is_ready:
                self._shown[node] = tuple(map(self._known, self._parts(node)))
            elif type(node) is Join and (is_logic(node) or is_logic_set(node)):
                self._shown[node] = self._open_logic(node)
            elif type(node) in (Struct, Join) and node not in self._shown:
                if type(node) is Struct and KIND not in node:
                    self._shown[node] = Features({})
                    unfilled.append(node)
                else:
                    self._shown[node] = Name("...")  # if it holds itself
                    todo.append((node, True))
                todo += ((part, False) for part in reversed(self._parts(node)))
        for node in unfilled:
            named = zip(sorted(node), self._parts(node), strict=True)
            bound = ((name, part) for name, part in named if type(part) is not Variable)
            self._shown[node]._values.update((name, self._known(part)) for name, part in bound)
        return self._known(term)

    def _open_logic(self, join: Join) -> Logic | Choice:
        if not is_logic(join):
            members = (
                self._open_logic(p) if type(p) is Join else self._known(p) for p in join.parts
            )
            return Choice(tuple(sorted(members, key=repr)))
        expression, *variables = join.parts
        for hole, variable in enumerate(variables):
            if variable not in self._names:
                self._names[variable] = self._new_name(expression.hole_name(hole))
        return Logic(logic_text(expression, [self._names[variable] for variable in variables]))

    def _new_name(self, name: str) -> str:
        """Each use of a rule has free variables of its own: `@x`, `@x2` and so on."""
        stem = name.rstrip("0123456789")
        while name in self._taken:
            self._copies[stem] += 1
            name = f"{stem}{self._copies[stem] + 1}"
        self._taken.add(name)
        return name

    def _parts(self, node: Struct | Join) -> list[Term]:
        parts = node.parts if isinstance(node, Join) else items_of(node)
        return [resolved(part, self._bindings) for part in parts]

    def _known(self, term: Term) -> Any:
        if type(term) in NODES:
            return self._shown.get(term, Name("_"))
        if isinstance(term, frozenset):
            return Choice(tuple(sorted(map(self._known, term), key=repr)))
        if isinstance(term, Expression):
            return Logic(logic_text(term))
        return Name(term) if isinstance(term, str) else term
