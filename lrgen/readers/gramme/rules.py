"""Rules as written, and the rules of the backbone that each one makes."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import product

from lrgen.base.diagnostics import Span
from lrgen.base.errors import LimitError
from lrgen.base.recursion import run
from lrgen.grammar.features.gramme import LEFT, RIGHT, Action, CopyHead, GrammeRule, Path, SetValue
from lrgen.readers.builder import Mention, RuleDraft
from lrgen.readers.gramme.constraints import ConstraintReader
from lrgen.readers.gramme.declarations import Declarations
from lrgen.readers.gramme.lexemes import GrammeCursor
from lrgen.readers.gramme.names import collecting
from lrgen.readers.gramme.values import GrammeElement, ValueReader
from lrgen.readers.lexemes import Lexeme

_MOST_DAUGHTERS = 1_000
_MOST_FROM_ONE = 10_000
_MOST_SYMBOLS = 1_000_000
_FORM = "a rule is <id> X(constraints) Y(constraints) -> W(actions)"


def each_rule(lexemes: Sequence[Lexeme]) -> Iterator[Sequence[Lexeme]]:
    """A rule ends after its result, or where the next id begins. A broken one is left out."""
    cursor, first, is_broken = GrammeCursor(lexemes), 0, False
    while (kind := cursor.peek().kind) != "end":
        cursor.at += 1
        is_broken |= kind == "broken"
        if kind == "->" and cursor.accept("name"):
            if cursor.accept("#"):
                cursor.accept("number")
            cursor.skip_brackets()
            cursor.at += _leftovers(cursor)
        elif cursor.peek().kind not in ("id", "end"):
            continue
        if not is_broken:
            yield lexemes[first : cursor.at]
        cursor.accept("|", ".")
        first, is_broken = cursor.at, False


def _leftovers(cursor: GrammeCursor) -> int:
    """How many lexemes after a result are on its line and begin no rule, as in `S -> NP VP`."""
    count, end = 0, cursor.lexemes[cursor.at - 1].end
    while (lexeme := cursor.peek(count)).kind not in ("end", "id", "broken"):
        gap = lexeme.source.text[end : lexeme.start]
        if "\n" in gap or "\r" in gap:
            break
        if lexeme.kind == "->":
            return 0
        count, end = count + 1, lexeme.end
    return 0 if count == 1 and cursor.peek().kind in ("|", ".") else count


class GrammeRuleReader:
    """Collects the drafts of all the rules, in their order."""

    def __init__(self, declarations: Declarations) -> None:
        self.declarations, self.names = declarations, declarations.names
        self.drafts: list[RuleDraft] = []
        self._ids: dict[str, Span] = {}
        self._links = {f.number for f in self.names.features.values() if f.type == "DLINK"}
        self._symbols = 0

    def read(self, lexemes: Sequence[Lexeme]) -> None:
        with collecting(self.names.diagnostics):
            span = Span(lexemes[0].source, lexemes[0].start, lexemes[-1].end)
            self._rule(GrammeCursor(lexemes), span)

    def _rule(self, cursor: GrammeCursor, span: Span) -> None:
        name, elements = self._id(cursor), self._elements(cursor)
        daughters = [element.name for element in elements if element.number >= 0]
        contexts = {e.number: self._context(e.name) for e in elements if e.number < 0}
        after_arrow, checks = cursor.at, []
        for element in elements:
            cursor.at = element.brackets
            with collecting(self.names.diagnostics):
                checks += ConstraintReader(cursor, self.names, elements, element.number).checks()
        cursor.at = after_arrow
        result = cursor.expect("name", "the rule's result", _FORM)
        values = ValueReader(cursor, self.names, elements)
        like = self._like(result, values)
        actions = run(values.actions()) if cursor.accept("(") else ()
        cursor.expect("end", "the end of the rule", "the daughters come first: NP() VP() -> S()")
        links = self._links_of(actions, len(daughters))
        left, right = contexts.get(LEFT, ()), contexts.get(RIGHT, ())
        features = GrammeRule(name, tuple(checks), actions, left, right, links)
        for categories in self._combinations(daughters, span):
            made = result.text if like is None else categories[like]
            rhs = [Mention(c, d.span) for c, d in zip(categories, daughters, strict=True)]
            head = _head(features, categories, made)
            draft = RuleDraft(Mention(made, result.span), rhs, span, head=head, features=features)
            self.drafts.append(draft)

    def _id(self, cursor: GrammeCursor) -> str:
        if not (lexeme := cursor.accept("id")):
            return ""
        name = lexeme.text[1:-1].strip()
        if name in self._ids:
            hint = f"the first is at {self._ids[name]}"
            self.names.error(lexeme, "duplicate-id", f"another rule has the id '{name}'", hint)
        self._ids.setdefault(name, lexeme.span)
        return name

    def _elements(self, cursor: GrammeCursor) -> list[GrammeElement]:
        """The left side and the arrow. Constraints are read later, as they may name any element."""
        elements: list[GrammeElement] = []
        daughters = 0
        while not (arrow := cursor.accept("->")):
            mark = cursor.accept("@")
            name = cursor.expect("name", "a category" if mark else "a category or '->'", _FORM)
            elements.append(GrammeElement(name, daughters, cursor.at))
            cursor.skip_brackets()
            if not mark:
                daughters += 1
            elif len(elements) == 1 or cursor.peek().kind == "->":
                elements[-1] = elements[-1]._replace(number=RIGHT if len(elements) > 1 else LEFT)
            else:
                hint = "a rule has at most one context at each end"
                raise mark.error("bad-context", "a context cannot stand here", hint)
        if not daughters:
            raise arrow.error("syntax", "this rule has no daughter", _FORM)
        if daughters > _MOST_DAUGHTERS:
            message = f"this rule has more than {_MOST_DAUGHTERS:,} daughters"
            raise LimitError.of("too-large", message, arrow.span, "split it into several")
        for element in elements:
            self.names.category(element.name)
        return elements

    def _context(self, name: Lexeme) -> tuple[str, ...]:
        members = self.declarations.members(name)
        if phrases := [m for m in members if self.names.categories.get(m) == "PHRASE"]:
            message = f"the PHRASE '{phrases[0]}' cannot be a context"
            self.names.error(name, "bad-context", message, "a context is one word: name a NODE")
        return members

    def _like(self, result: Lexeme, values: ValueReader) -> int | None:
        """The daughter whose category a `PSEUDO` result takes."""
        if self.names.category(result) != "PSEUDO":
            return None
        if all(e.name.text != result.text or e.number < 0 for e in values.elements):
            message = f"the PSEUDO '{result.text}' is the result, but not a daughter"
            raise result.error("bad-result", message, "name one category here")
        return values.element(result)

    def _links_of(self, actions: Sequence[Action], daughters: int) -> tuple[str, ...]:
        links = [""] * daughters
        for action in actions:
            match action:
                case SetValue(feature, Path(element)) if feature in self._links:
                    links[element] = self.names.valued[feature]
        return tuple(links)

    def _combinations(self, daughters: Sequence[Lexeme], span: Span) -> Iterator[tuple[str, ...]]:
        members = [self.declarations.members(daughter) for daughter in daughters]
        count = math.prod(map(len, members))
        self._symbols += (count - 1) * len(members)
        if count > _MOST_FROM_ONE or self._symbols > _MOST_SYMBOLS:
            message = "the PSEUDO categories here make too many rules"
            hint = (
                f"one rule may make {_MOST_FROM_ONE:,}; gather the categories in a PHRASE instead"
            )
            raise LimitError.of("too-large", message, span, hint)
        return product(*members)


def _head(rule: GrammeRule, categories: Sequence[str], made: str) -> int:
    for action in rule.actions:
        if isinstance(action, CopyHead):
            return action.element
    free = [at for at, link in enumerate(rule.links) if not link]
    return next((at for at in free if categories[at] == made), free[0] if free else 0)
