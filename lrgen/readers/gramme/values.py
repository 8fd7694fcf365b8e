"""Operands and actions, which nest in each other. Names are resolved as they are read.

An unknown name is reported and reading continues, so that one load shows every misspelling.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from lrgen.base.diagnostics import did_you_mean, listing
from lrgen.base.recursion import Call
from lrgen.grammar.features.gramme import (
    Action,
    Atom,
    Atoms,
    Common,
    CopyHead,
    Holds,
    Nested,
    Operand,
    Path,
    SetBit,
    SetValue,
    in_order,
)
from lrgen.readers.gramme.lexemes import GrammeCursor, unquoted
from lrgen.readers.gramme.names import Feature, Names
from lrgen.readers.lexemes import Lexeme

WRONG = Atoms(())
"""Replaces an operand after an error. Compare it with `is`, since it equals `{}`."""

_LARGEST = 2**53  # all whole numbers up to it are exact as floats


class GrammeElement(NamedTuple):
    """A daughter or a context, as written."""

    name: Lexeme
    number: int
    """From 0, or `LEFT` or `RIGHT`."""
    brackets: int
    """The index of the lexeme after the name."""


class ValueReader:
    """Reads within the brackets of one element, of a rule's result, or of a word's category."""

    def __init__(
        self,
        cursor: GrammeCursor,
        names: Names,
        elements: Sequence[GrammeElement] = (),
        own: int | None = None,
    ) -> None:
        self.cursor, self.names, self.elements = cursor, names, elements
        self.own = own
        """The element whose constraints are read. Actions have none."""
        self.needed: set[int] = set()
        """The elements that were named."""

    def actions(self, closer: str = ")") -> Call[tuple[Action, ...]]:
        """The actions up to a closing bracket, which is consumed."""
        cursor, actions, has_head = self.cursor, [], False
        while not cursor.accept(closer):
            if star := cursor.accept("*"):
                if has_head:
                    self.names.error(star, "bad-action", "there is already a head", "keep one '*'")
                has_head, head = True, self.element(cursor.expect("name", "a daughter"))
                action: Action | None = None if head is None else CopyHead(head)
            else:
                action = yield from self._action()
            if action:
                actions.append(action)
            if cursor.peek().kind != closer:
                cursor.expect(",", f"',' or '{closer}'")
        return tuple(actions)

    def _action(self) -> Call[Action | None]:
        cursor = self.cursor
        sign = cursor.accept("+", "-")
        name = cursor.expect("name", "a feature" if sign else "an action")
        if not sign:
            cursor.expect("=", hint="an action is *DAUGHTER, FEATURE = value, +f or -f")
            sign = cursor.accept("+", "-")
        feature = self.names.feature(name)
        if not sign:
            first, value = cursor.peek(), (yield from self.operand())
            return self._assignment(feature, value, first) if feature else None
        if feature and feature.is_binary:
            return SetBit(feature.number, sign.kind == "+")
        if feature and sign.kind == "+":
            message = f"'{name.text}' is not a binary feature"
            self.names.error(name, "bad-action", message, f"write {name.text} = value")
        return SetValue(feature.number, None) if feature else None

    def _assignment(self, feature: Feature, value: Operand | Holds, at: Lexeme) -> Action | None:
        name = feature.name
        if feature.is_binary:
            if isinstance(value, Path) and value.features:
                value = Holds(value)
            if isinstance(value, Holds):
                return SetBit(feature.number, value)
            fault = f"'{name}' is a binary feature", f"write +{name} or -{name}"
        elif isinstance(value, Holds):
            fault = f"'{name}' is not binary, but this value is", "declare both in the same way"
        elif feature.type == "DLINK" and not is_phrase(value):
            fault = (
                f"the DLINK '{name}' can only be set to a daughter",
                "a VFEATURE takes any value",
            )
        else:
            return SetValue(feature.number, value)
        if value is not WRONG:
            self.names.error(at, "bad-action", *fault)
        return None

    def operand(self, is_left: bool = False) -> Call[Operand | Holds]:
        """A value, or `Holds` for a binary feature."""
        first = self.cursor.peek()
        parts = [(yield from self._term(is_left))]
        while self.cursor.accept("&"):
            parts.append((yield from self._term(False)))
        if len(parts) == 1:
            return parts[0]
        sets = tuple(p for p in parts if isinstance(p, Atoms | Path) and not is_phrase(p))
        if len(sets) < len(parts):
            self.names.error(first, "bad-value", "'&' takes only atoms and sets of atoms")
        return Common(sets)

    def _term(self, is_left: bool) -> Call[Operand | Holds]:
        cursor = self.cursor
        if cursor.accept("["):
            with cursor.deeper():
                return Nested((yield self.actions("]")))
        if cursor.accept("{"):
            atoms: list[Atom] = []
            while not cursor.accept("}"):
                atoms += self.atom()
                if cursor.peek().kind != "}":
                    cursor.expect(",", "',' or '}'")
            return Atoms(in_order(atoms))
        if (name := cursor.peek()).kind == "name" and cursor.peek(1).kind in ("(", "#"):
            return self.path()
        is_feature = name.kind == "name" and self.names.find_feature(name)
        if is_feature and is_left:
            return self.path(is_feature=True)
        if name.kind != "name" or name.text in self.names.constants:
            return Atoms(self.atom())
        if is_feature or (self.elements and name.text in self.names.categories):
            return self.path()
        cursor.expect("name")
        if is_left:
            self.names.feature(name)
        else:
            known = [*self.names.constants, *(element.name.text for element in self.elements)]
            what = "constant or daughter" if self.elements else "constant"
            self.names.undefined(name, what, known, "CONST, or put it in quotes")
        return WRONG

    def atom(self) -> tuple[Atom, ...]:
        """One atom, or none after an error."""
        if string := self.cursor.accept("string"):
            return (unquoted(string.text),)
        if digits := self.cursor.accept("number"):
            if abs(number := float(digits.text)) >= _LARGEST:
                self.names.error(digits, "bad-value", "this number is too large", "use a string")
            return (int(number) if number.is_integer() else number,)
        name = self.cursor.expect("name", "a value")
        if constant := self.names.constants.get(name.text):
            return (constant,)
        self.names.undefined(name, "constant", self.names.constants, "CONST, or put it in quotes")
        return ()

    def path(self, is_feature: bool = False) -> Operand | Holds:
        """`F(G(NP))`, `F(G)`, `F` or `NP`. With `is_feature`, a lone name is a feature."""
        cursor = self.cursor
        name = cursor.expect("name", "a feature" if is_feature else "a daughter or a feature")
        if cursor.accept("("):
            feature = self.names.feature(name)
            with cursor.deeper():
                inner = self.path()
            cursor.expect(")")
        elif not is_feature and self._is_element(name):
            element = self.element(name)
            return WRONG if element is None else Path(element)
        else:
            feature = self.names.feature(name)
            inner = self._own(name) if feature else WRONG
        if isinstance(inner, Holds):
            self.names.error(name, "bad-value", f"a binary feature cannot hold '{name.text}'")
        if feature is None or not isinstance(inner, Path):
            return WRONG
        if feature.is_binary:
            return Holds(inner, feature.number)
        return Path(inner.element, (*inner.features, feature.number))

    def _own(self, name: Lexeme) -> Operand:
        if self.own is not None:
            return Path(self.own)
        daughters = [element.name.text for element in self.elements if element.number >= 0]
        hint = f"write {name.text}({daughters[0]})" if daughters else "a word's values are constant"
        self.names.error(name, "bad-value", f"'{name.text}' is a feature of nothing here", hint)
        return WRONG

    def _is_element(self, name: Lexeme) -> bool:
        is_here = any(element.name.text == name.text for element in self.elements)
        return is_here or not self.names.find_feature(name)

    def element(self, name: Lexeme) -> int | None:
        """The element that `NP` or `NP#2` means, or None after an error."""
        found = [element.number for element in self.elements if element.name.text == name.text]
        nth = self.cursor.expect("number", "a number") if self.cursor.accept("#") else None
        choices = {str(count): number for count, number in enumerate(found, 1)}
        spellings = listing((f"{name.text}#{count}" for count in choices), "or")
        if nth:
            found = [choices[nth.text]] if nth.text in choices else []
        elif len(found) == 2 and self.own in found:
            found.remove(self.own)
        if len(found) > 1:
            message = f"this rule has more than one '{name.text}'"
            self.names.error(name, "ambiguous-name", message, f"write {spellings}")
        elif not found:
            known = dict.fromkeys(element.name.text for element in self.elements)
            hint = f"write {spellings}" if spellings else did_you_mean(name.text, known)
            hint = hint or (f"it has {listing(known)}" if known else "a word has no daughters")
            message = f"there is no '{name.text}{'#' + nth.text if nth else ''}' in this "
            self.names.error(name, "undefined-name", message + ("rule" if known else "entry"), hint)
        elif found[0] < 0 and self.own is None:
            message = f"an action cannot read the context '{name.text}'"
            self.names.error(name, "bad-action", message, "only constraints can")
        else:
            self.needed.add(found[0])
            return found[0]
        return None


def is_phrase(value: Operand | Holds) -> bool:
    return isinstance(value, Path) and not value.features
