"""Rules with their templates filled in and their literals turned into terminals."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from lrgen.base.diagnostics import did_you_mean
from lrgen.base.errors import GrammarError, LimitError
from lrgen.base.recursion import Call, each, run
from lrgen.readers.lark.definitions import Definitions
from lrgen.readers.lark.syntax import LarkDefinition, SyntaxNode, deepest_first
from lrgen.readers.lark.terminals import Terminals

_LITERALS = ("string", "regex", "range")
_LONGEST_NAME = 2000
_MOST_INSTANCES = 10_000


class Instance(NamedTuple):
    definition: LarkDefinition
    body: SyntaxNode
    """Its leaves are rules and terminals."""


def instances_of(definitions: Definitions, terminals: Terminals) -> dict[str, Instance]:
    """Each plain rule by its name, and each use of a template as `name{arguments}`."""
    return _TemplateExpander(definitions, terminals).fill()


class _TemplateExpander:
    def __init__(self, definitions: Definitions, terminals: Terminals) -> None:
        self._definitions, self._terminals = definitions, terminals
        self._waiting: list[tuple[str, LarkDefinition, dict[str, SyntaxNode]]] = []
        self._called: set[str] = set()

    def fill(self) -> dict[str, Instance]:
        for name, definition in self._definitions.items():
            _check(definition, self._definitions)
            if not (definition.is_terminal or definition.parameters):
                self._waiting.append((name, definition, {}))
        found = {}
        for name, definition, arguments in self._waiting:  # which grows meanwhile
            assert definition.body is not None
            nodes = deepest_first(definition.body)
            for kinds in (_LITERALS, ("call",)):  # Lark's order gives Lark's `__ANON_n`
                for node in nodes:
                    if node.kind in kinds:
                        run(self._filled(node, definition, arguments))
            body = run(self._filled(definition.body, definition, arguments))
            found[name] = Instance(definition, body)
        return found

    def _filled(
        self, node: SyntaxNode, owner: LarkDefinition, arguments: dict[str, SyntaxNode]
    ) -> Call[SyntaxNode]:
        if node.kind in _LITERALS:
            dropped = node.dropped and "!" not in owner.modifiers
            return SyntaxNode("terminal", node.span, self._terminals.name_of(node), dropped=dropped)
        if node.kind in ("rule", "terminal"):
            return arguments.get(node.text, node)
        parts = yield from each(self._filled(part, owner, arguments) for part in node.parts)
        if node.kind == "call":
            return self._call(node, arguments.get(node.text, node).text, parts)
        return replace(node, parts=parts)

    def _call(self, node: SyntaxNode, callee: str, given: tuple[SyntaxNode, ...]) -> SyntaxNode:
        template = self._definitions.get(callee)
        wanted = template.parameters if template else ()
        if template is None or len(wanted) != len(given):
            message = f"'{callee}' takes {len(wanted)} arguments, not {len(given)}"
            raise GrammarError.of("bad-template", message, node.span)
        name = f"{callee}{{{','.join(part.text for part in given)}}}"
        if name not in self._called:
            self._called.add(name)
            if len(name) > _LONGEST_NAME or len(self._called) > _MOST_INSTANCES:
                message = f"the template '{callee}' keeps making new rules"
                hint = (
                    f"the limit is {_MOST_INSTANCES:,} uses of templates, "
                    f"each of {_LONGEST_NAME:,} characters when written out"
                )
                raise LimitError.of("too-large", message, node.span, hint)
            self._waiting.append((name, template, dict(zip(wanted, given, strict=True))))
        return SyntaxNode("rule", node.span, name)


def _check(definition: LarkDefinition, definitions: Definitions) -> None:
    name, parameters = definition.name, definition.parameters
    if definition.is_terminal or definition.body is None:
        return
    if "?" in definition.modifiers and name.startswith("_"):
        message = f"'{name}' is always inlined, so it cannot have '?'"
        raise GrammarError.of("bad-definition", message, definition.span)
    for index, parameter in enumerate(parameters):
        if parameter in definitions or parameter in parameters[:index]:
            message = f"the parameter '{parameter}' has the name of a rule or of another parameter"
            raise GrammarError.of("bad-template", message, definition.span)
    for node in deepest_first(definition.body):
        named = node.kind in ("rule", "terminal", "call")
        if named and node.text not in definitions and node.text not in parameters:
            message = f"no rule or token is called '{node.text}'"
            hint = did_you_mean(node.text, definitions)
            raise GrammarError.of("undefined-symbol", message, node.span, hint)
