"""The constraints in the brackets of a daughter or a context."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, NamedTuple

from lrgen.base.diagnostics import Span
from lrgen.base.recursion import Call, run
from lrgen.grammar.features.gramme import (
    AllOf,
    AnyOf,
    Atoms,
    Check,
    Compare,
    Constraint,
    Holds,
    Not,
    Operand,
    Path,
    in_order,
)
from lrgen.readers.gramme.lexemes import GrammeCursor
from lrgen.readers.gramme.names import Names
from lrgen.readers.gramme.values import WRONG, GrammeElement, ValueReader, is_phrase
from lrgen.readers.lexemes import Lexeme

_AFTER_ERROR = AllOf(())


class _Conjunct(NamedTuple):
    constraint: Constraint
    needed: set[int]
    text: str
    span: Span


class ConstraintReader:
    """Reads the brackets of one element."""

    def __init__(
        self, cursor: GrammeCursor, names: Names, elements: Sequence[GrammeElement], own: int
    ) -> None:
        self.cursor, self.names, self.own = cursor, names, own
        self.values = ValueReader(cursor, names, elements, own)
        self.daughters = sum(element.number >= 0 for element in elements)

    def checks(self) -> list[Check]:
        """A check for each conjunct, or a single check if the brackets hold a top-level `|`."""
        cursor = self.cursor
        if not cursor.accept("(") or cursor.accept(")"):
            return []
        first, parts = cursor.at, [self._conjunct()]
        while self._goes_on():
            parts.append(self._conjunct())
        if cursor.peek().kind == "|":
            whole = run(self._alternatives(_all_of([part.constraint for part in parts])))
            needed = self.values.needed.union(*(part.needed for part in parts))
            parts = [_Conjunct(whole, needed, *cursor.written(first))]
        cursor.expect(")", "',', '|' or ')'")
        return [Check(p.constraint, self.own, self._step(p.needed), p.text, p.span) for p in parts]

    def _step(self, needed: set[int]) -> int:
        return self.daughters if min(needed) < 0 else max(needed)

    def _goes_on(self) -> bool:
        return bool(self.cursor.accept(",")) and self.cursor.peek().kind != ")"

    def _conjunct(self) -> _Conjunct:
        first, self.values.needed = self.cursor.at, {self.own}
        constraint = run(self._single())
        return _Conjunct(constraint, set(self.values.needed), *self.cursor.written(first))

    def _alternatives(self, first: Constraint) -> Call[Constraint]:
        options = [first]
        while self.cursor.accept("|"):
            options.append((yield from self._conjunction()))
        return AnyOf(tuple(options)) if len(options) > 1 else first

    def _conjunction(self) -> Call[Constraint]:
        parts = [(yield self._single())]
        while self._goes_on():
            parts.append((yield self._single()))
        return _all_of(parts)

    def _single(self) -> Call[Constraint]:
        cursor = self.cursor
        if cursor.accept("!"):
            with cursor.deeper():
                return Not((yield self._single()))
        if cursor.accept("("):
            with cursor.deeper():
                inner = yield from self._alternatives((yield from self._conjunction()))
            cursor.expect(")", "',', '|' or ')'")
            return inner
        if sign := cursor.accept("+", "-"):
            found = self.values.path(is_feature=True)
            holds = Holds(found) if isinstance(found, Path) else found
            if not isinstance(holds, Holds):
                return _AFTER_ERROR
            return holds if sign.kind == "+" else Not(holds)
        if cursor.peek().kind not in ("name", "string", "number", "{", "["):
            raise cursor.unexpected("a constraint", "such as +f, -f, F =~ value or F in a, b")
        return self._comparison()

    def _comparison(self) -> Constraint:
        cursor = self.cursor
        first, left = cursor.peek(), run(self.values.operand(is_left=True))
        if _is_in(operator := cursor.peek()):
            cursor.expect("name")
            return self._compare("in", left, self._list(), operator)
        if not cursor.accept("=~", "!~", "=", "==", "!="):
            if left is WRONG and operator.kind in (",", "|", ")"):
                return _AFTER_ERROR
            hint = f"to test the feature alone, write +{first.text} or -{first.text}"
            raise cursor.unexpected("'=~', '!~' or 'in'", hint if first.kind == "name" else "")
        if operator.kind not in ("=~", "!~"):
            message = f"a constraint cannot use '{operator.text}'"
            meant = "!~" if operator.kind == "!=" else "=~"
            self.names.error(operator, "syntax", message, f"compare with '{meant}'")
        match = self._compare("=~", left, run(self.values.operand()), operator)
        return Not(match) if operator.kind == "!~" else match

    def _list(self) -> Operand | Holds:
        """What follows `in`. The list continues past commas until a constraint begins."""
        cursor = self.cursor
        is_set, first = cursor.peek().kind == "{", run(self.values.operand())
        if is_set or not isinstance(first, Atoms):
            return first
        atoms = list(first.members)
        while cursor.peek().kind == "," and self._is_atom(cursor.peek(1), cursor.peek(2)):
            cursor.accept(",")
            atoms += self.values.atom()
        return WRONG if first is WRONG else Atoms(in_order(atoms))

    def _is_atom(self, item: Lexeme, after: Lexeme) -> bool:
        if item.kind not in ("name", "string", "number") or after.kind not in (",", "|", ")"):
            return False
        return item.text in self.names.constants or not self.names.find_feature(item)

    def _compare(
        self,
        operator: Literal["=~", "in"],
        left: Operand | Holds,
        right: Operand | Holds,
        at: Lexeme,
    ) -> Constraint:
        if left is WRONG or right is WRONG:
            return _AFTER_ERROR
        if isinstance(left, Holds) and isinstance(right, Holds) and operator == "=~":
            return AnyOf((AllOf((left, right)), AllOf((Not(left), Not(right)))))
        if isinstance(left, Holds) or isinstance(right, Holds):
            message = "a binary feature can only be compared with another, by '=~' or '!~'"
            self.names.error(at, "bad-constraint", message, "test it with +f or -f")
            return _AFTER_ERROR
        if is_phrase(left) or is_phrase(right):
            hint = "compare one of its features, as in AGR(NP)"
            self.names.error(at, "bad-constraint", "a whole phrase cannot be compared", hint)
        return Compare(operator, left, right)


def _is_in(lexeme: Lexeme) -> bool:
    return lexeme.kind == "name" and lexeme.text.lower() == "in"


def _all_of(parts: Sequence[Constraint]) -> Constraint:
    return parts[0] if len(parts) == 1 else AllOf(tuple(parts))
