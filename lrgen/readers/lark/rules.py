"""Lark's rules as plain rules, each with the shape that Lark gives its trees."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.base.diagnostics import Span
from lrgen.base.errors import GrammarError, LimitError
from lrgen.base.recursion import Call, each, run
from lrgen.grammar.model import Shape
from lrgen.readers.builder import Builder, Mention, RuleDraft
from lrgen.readers.ebnf import (
    Alternation,
    Expander,
    Part,
    Repeat,
    SymbolRef,
    each_in_rows,
    optional,
    spelling,
)
from lrgen.readers.lark.syntax import SyntaxNode, deepest_first
from lrgen.readers.lark.templates import Instance

_MOST_RULES = 4096  # of one alternative; Lark multiplies all options out
_MOST_REPEATS = 10_000
_SPELLED_OUT = 50  # as in Lark, a longer `~` goes into helper rules and adds no None
_LONGEST_SPELLING = 400


def add_rules(builder: Builder, instances: dict[str, Instance], names: dict[str, str]) -> None:
    """`names` has the name that each terminal takes in the grammar."""
    writer = _RuleTranslator(builder, instances, names)
    for name, instance in instances.items():
        writer.add(name, instance)
    writer.finish()
    unique: dict[tuple[str, ...], RuleDraft] = {}
    for draft in builder.drafts:
        unique.setdefault(tuple(mention.name for mention in (draft.lhs, *draft.rhs)), draft)
    ranks = {name: instance.definition.priority for name, instance in instances.items()}
    builder.drafts = _prioritised(list(unique.values()), ranks)


def _prioritised(drafts: list[RuleDraft], ranks: dict[str, int]) -> list[RuleDraft]:
    """LR reduces by the earlier rule. GLR prefers the derivation whose children rank highest."""
    if not any(ranks.values()):
        return drafts
    drafts.sort(key=lambda draft: -ranks.get(draft.lhs.name, 0))
    sums = [sum(ranks.get(mention.name, 0) for mention in draft.rhs) for draft in drafts]
    dprecs = {total: dprec for dprec, total in enumerate(sorted(set(sums)), 1)}
    return [draft._replace(dprec=dprecs[total]) for draft, total in zip(drafts, sums, strict=True)]


class _RuleTranslator:
    def __init__(
        self, builder: Builder, instances: dict[str, Instance], names: dict[str, str]
    ) -> None:
        self._expander = Expander(builder, _MOST_RULES)
        self._instances, self._names = instances, names
        self._helpers: list[tuple[SymbolRef, list[tuple[Part, ...]]]] = []
        self._keeps_tokens = False
        self._repeats: dict[Part, Repeat] = {}

    def add(self, name: str, instance: Instance) -> None:
        definition, inline = instance.definition, name.startswith("_")
        self._keeps_tokens = "!" in definition.modifiers
        for node in deepest_first(instance.body):
            if node.kind == "repeat" and node.text in "*+":
                run(self._part(node))
        for alias, row in _alternatives(instance.body):
            if alias and inline:
                message = f"'{definition.name}' is inlined, so it cannot have an alias"
                raise GrammarError.of("bad-definition", message, alias.span)
            template = definition.name if definition.parameters and not inline else ""
            collapse = "?" in definition.modifiers and not alias
            shape = Shape(alias.text if alias else template, inline, collapse)
            draft = RuleDraft(Mention(name, definition.span), (), row.span, shape=shape)
            self._expander.add(draft, run(self._row(row)))

    def finish(self) -> None:
        for helper, rows in self._helpers:
            lhs = Mention(helper.name, helper.span)
            for row in rows:
                self._expander.add(RuleDraft(lhs, (), helper.span, shape=Shape(inline=True)), row)
        self._expander.finish()

    def _row(self, node: SyntaxNode) -> Call[tuple[Part, ...]]:
        return each(map(self._part, node.parts if node.kind == "row" else (node,)))

    def _part(self, node: SyntaxNode) -> Call[Part]:
        span = node.span
        if node.kind == "terminal":
            return SymbolRef(self._names[node.text], span, node.dropped and not self._keeps_tokens)
        if node.kind == "rule":
            if node.text not in self._instances:
                message = f"the template '{node.text}' needs arguments"
                raise GrammarError.of("bad-template", message, span)
            return SymbolRef(node.text, span)
        if node.kind == "alias":
            raise GrammarError.of("unsupported", "an alias inside brackets is not supported", span)
        if node.kind == "choice":
            return Alternation((yield each(map(self._row, node.parts))), span)
        inner = yield self._part(node.parts[0])
        if node.kind == "maybe":
            return optional(inner, span, (yield self._size(node)))
        if node.text == "~":
            return self._counted(inner, *node.counts, span)
        if node.text == "?":
            return optional(inner, span)
        repeated = self._repeats.setdefault((yield _symbols(inner)), Repeat(inner, span))
        return repeated if node.text == "+" else optional(repeated, span)

    def _size(self, node: SyntaxNode) -> Call[int]:
        """How many Nones stand for this when it is absent."""
        if node.kind == "terminal":
            return self._keeps_tokens or not node.dropped
        if node.kind == "rule":
            return not node.text.startswith("_")
        sizes = yield from each(map(self._size, node.parts))
        if node.kind == "repeat" and node.text != "?":
            return sizes[0] * node.counts[1] if node.counts[1] < _SPELLED_OUT else 0
        return sum(sizes) if node.kind == "row" else max(sizes)

    def _counted(self, part: Part, least: int, most: int, span: Span) -> Part:
        if most > _MOST_REPEATS:
            message = f"a repeat of more than {_MOST_REPEATS:,} is too large"
            raise LimitError.of("too-large", message, span, "use * or +")
        if isinstance(part, Alternation) and (
            most > 4 or len(run(spelling(part))) > _LONGEST_SPELLING
        ):
            part = self._helper([(part,)], span)
        if most < _SPELLED_OUT:
            return Alternation(tuple((part,) * count for count in range(least, most + 1)), span)
        rest: tuple[Part, ...] = ()
        for _ in range(most - least):
            rest = (self._helper([(), (part, *rest)], span),)
        return self._helper([(*(part,) * least, *rest)], span)

    def _helper(self, rows: list[tuple[Part, ...]], span: Span) -> SymbolRef:
        self._helpers.append((SymbolRef(f"~{len(self._helpers) + 1}", span), rows))
        return self._helpers[-1][0]


def _symbols(part: Part) -> Call[Part]:
    """The key by which Lark shares a rule among repeats. The first repeat decides what is kept."""
    if isinstance(part, Alternation):
        return Alternation((yield each_in_rows(part.alternatives, _symbols)), part.span)
    return SymbolRef(part.name, part.span) if isinstance(part, SymbolRef) else part


def _alternatives(choice: SyntaxNode) -> Iterator[tuple[SyntaxNode | None, SyntaxNode]]:
    """Each row with its alias. `%extend` nests choices, and so do brackets around a whole row."""
    todo = [choice]
    while todo:
        if (node := todo.pop()).kind == "alias":
            yield node, node.parts[0]
        elif node.kind == "choice" or [part.kind for part in node.parts] == ["choice"]:
            todo += reversed(node.parts)
        else:
            yield None, node
