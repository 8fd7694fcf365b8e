"""The part of a typed module that people read: its classes, its unions and its visitor."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence

from lrgen.base.diagnostics import text_at
from lrgen.codegen.python.typed.names import (
    RESERVED_FIELDS,
    Namespace,
    camel_case,
    field_name,
    snake_case,
)
from lrgen.grammar.fields import UNNAMED, Field, FieldAnalysis, Held, NodeType
from lrgen.grammar.model import Grammar, Rule

WIDTH = 100
_HIDEABLE = ("end_column", "end_line", "mro", "span", "text")
"""A field with one of these names takes the place of the attribute that it inherits."""
_STANDARD_HOMES = {"list": "builtins", "field": "dataclasses"}
_MOST_RULES_SHOWN = 8
OFFERED = """Error Hooks Limits Node ParseError Parser Span Token Visit Visitor
    children parse parse_all walk"""
"""What every typed module has beside its classes and unions."""


class Classes:
    """The grammar's names are kept. Where the module's own names clash with them, those change."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar, analysis = grammar, FieldAnalysis(grammar)
        self.nodes, self._root = analysis.nodes, analysis.root
        members = _members_of_unions(analysis)
        self._space = Namespace()
        self.classes = self._space.add_all({name: camel_case(name) for name in self.nodes})
        taken = self._space.taken
        wanted = {n: "Any" * (camel_case(n) in taken) + camel_case(n) for n in members}
        names = self._space.add_all(wanted)
        self.unions = {names[name]: held for name, held in members.items()}
        self.names = [*self.classes.values(), *self.unions]
        self.fields = {name: _field_names(node) for name, node in self.nodes.items()}
        self._order = {name: number for number, name in enumerate(self.nodes)}
        self._own: dict[str, str] = {}

    def rename_clashing(self, others: Collection[str]) -> dict[str, str]:
        """New names for those of the module's other names that a class or a union has taken."""
        others = {*others, *OFFERED.split(), "T", "TypeAlias", "TypedVisitor", "list"}
        clashing = sorted(self._space.taken.intersection(others))
        self._space.taken.update(others, *(names.values() for names in self.fields.values()))
        self._own = {name: self._space.add(name) for name in clashing}
        return self._own

    def renamings(self) -> Iterator[str]:
        """Where a name is not the one that a user would guess, a sentence that says so."""
        for name, given in self.classes.items():
            if given != camel_case(name):
                yield f"the class for '{name}' is {given}"
            for child, field in self.fields[name].items():
                if child not in (field, UNNAMED):
                    yield f"the child '{child}' of {given} is the field {field}"
        for name in sorted(self._own.keys() & OFFERED.split()):
            yield f"the grammar takes the name {name}, so lrgen's {name} is {self._own[name]}"

    def own(self, name: str) -> str:
        return self._own.get(name, name)

    @property
    def root(self) -> str:
        return " | ".join(self._types(self._root))

    def text(self) -> str:
        aliases: dict[str, str] = {}
        classes = [self._class(node, aliases) for node in self.nodes.values()]
        lines = [
            _wrapped(f"{name}: {self.own('TypeAlias')} = ", self._types(held, {}))
            for name, held in self.unions.items()
        ]
        imports = []
        for name, alias in aliases.items():
            if name in _STANDARD_HOMES:
                imports.append(f"from {_STANDARD_HOMES[name]} import {name} as {alias}\n")
            else:
                lines.append(f"{alias} = {name}\n")
        blocks = ["".join(imports), *classes, "".join(lines), self._visitor()]
        return "\n\n".join(filter(None, blocks))

    def _class(self, node: NodeType, aliases: dict[str, str]) -> str:
        names = self.fields[node.name]

        def visible(name: str) -> str:
            """In a class, a field hides the global of the same name."""
            if name in names.values() and name not in aliases:
                aliases[name] = self._space.add(name)
            return aliases[name] if name in names.values() else name

        lines = [
            "@dataclass(slots=True, eq=False, repr=False)\n",
            f"class {self.classes[node.name]}({self.own('Node')}):\n",
            _docstring(self._grammar, [self._grammar.rules[number] for number in node.rules]),
            "\n" * bool(node.fields),
        ]
        for field in node.fields:
            name, types = names[field.name], [visible(t) for t in self._types(field.holds)]
            opening = f"    {name}: "
            if field.cardinality == "optional" and "None" not in types:
                types.append("None")
            brackets = (f"{visible('list')}[", "]") if field.cardinality == "many" else None
            if name in _HIDEABLE:
                kind = " | ".join(types).join(brackets or ("", ""))
                ignored = "assignment, override, misc, unused-ignore"
                lines.append(f"{opening}{kind} = {visible('field')}()  # type: ignore[{ignored}]\n")
            else:
                lines.append(_wrapped(opening, types, brackets))
        return "".join(lines)

    def _types(
        self, holds: frozenset[Held], unions: dict[str, frozenset[Held]] | None = None
    ) -> list[str]:
        """The largest unions that fit, then the other classes."""
        types, left = [], set(holds)
        fitting = [u for u in (self.unions if unions is None else unions).items() if u[1] <= holds]
        for name, members in sorted(fitting, key=lambda union: -len(union[1])):
            if len(members & left) > 1 or members == holds == left:
                types.append(name)
                left -= members
        nodes = sorted(
            (held for held in left if isinstance(held, str)), key=self._order.__getitem__
        )
        types += [self.classes[name] for name in nodes]
        types += [self.own("Token")] * any(isinstance(held, int) for held in left)
        return types + ["None"] * (None in left)

    def _visitor(self) -> str:
        result, space = self.own("T"), Namespace()
        wanted = {name: f"visit_{snake_case(name)}" for name in self.classes.values()}
        methods = space.add_all(wanted) | {self.own("Token"): space.add("visit_token")}
        returns = f"{result} | {self.own('Visit')}[{result}]"
        lines = [
            f"class {self.own('Visitor')}({self.own('TypedVisitor')}[{result}]):\n",
            '    """Override the methods for the nodes that matter, and call `visit`."""\n\n',
            "    _methods = {\n",
            *(f'        {kind}: "{method}",\n' for kind, method in methods.items()),
            "    }\n",
        ]
        for kind, method in methods.items():
            lines.append(f"\n    def {method}(self, node: {kind}) -> {returns}:\n")
            lines.append("        return self.generic_visit(node)\n")
        return "".join(lines)


def _members_of_unions(analysis: FieldAnalysis) -> dict[str, frozenset[Held]]:
    """For each rule that stands for one child, and is not just a class, what that child can be."""
    grammar, members = analysis.grammar, {}
    for symbol in grammar.nonterminals:
        name = grammar.names[symbol]
        if symbol == grammar.start and not analysis.is_one_child(symbol):
            holds = analysis.root
        elif not grammar.symbols[symbol].helper and analysis.is_one_child(symbol):
            holds = frozenset().union(*(field.holds for field in analysis.fields_under(symbol)))
        else:
            continue
        if holds - {None} and holds != {name}:
            members[name] = holds
    return members


def _field_names(node: NodeType) -> dict[str, str]:
    def wanted(field: Field) -> str:
        if field.name == UNNAMED:
            return "children" if field.cardinality == "many" else "child"
        return field_name(field.name)

    return Namespace(RESERVED_FIELDS).add_all({field.name: wanted(field) for field in node.fields})


def _wrapped(opening: str, types: Sequence[str], brackets: tuple[str, str] | None = None) -> str:
    line = opening + " | ".join(types).join(brackets or ("", ""))
    if len(line) <= WIDTH:
        return f"{line}\n"
    margin, (left, right) = " " * (len(opening) - len(opening.lstrip())), brackets or ("(", ")")
    return (
        f"{opening}{left}\n{margin}    " + f"\n{margin}    | ".join(types) + f"\n{margin}{right}\n"
    )


def _docstring(grammar: Grammar, rules: Iterable[Rule]) -> str:
    """The node's alternatives as the grammar has them."""
    lines = list(dict.fromkeys(map(_escaped, _alternatives(grammar, rules))))
    if len(lines) > _MOST_RULES_SHOWN:
        lines[_MOST_RULES_SHOWN - 1 :] = [f"and {len(lines) - _MOST_RULES_SHOWN + 1} more"]
    if len(lines) == 1:
        return f'    """{lines[0]}{" " * lines[0].endswith(chr(34))}"""\n'
    return '    """' + "".join(f"{line}\n    " for line in lines) + '"""\n'


def _alternatives(grammar: Grammar, rules: Iterable[Rule]) -> Iterator[str]:
    """One that has options, groups or names is shown as it was written."""
    by_place: defaultdict[object, list[Rule]] = defaultdict(list)
    for rule in rules:
        by_place[rule.span or rule.number].append(rule)
    for first, *others in by_place.values():
        if (others or first.shape.roles) and (span := first.span):
            written = " ".join(text_at(span).split())
            yield f"{grammar.names[first.lhs]} → {re.sub(r' -> [^ ]+$', '', written)}"
        else:
            yield grammar.rule_text(first.number)


def _escaped(text: str) -> str:
    shown = (c if c.isprintable() and c != "\\" else ascii(c)[1:-1] for c in text)
    return re.sub(r'"(?=")', r'\\"', "".join(shown))
