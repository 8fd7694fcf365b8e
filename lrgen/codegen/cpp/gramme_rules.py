"""A GrammE grammar's constraints and actions as C++ functions, as in figure 7 of Shim and Yang.

They call the functions of native/standalone/features/constraints.hpp.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import groupby

from lrgen.base.diagnostics import text_at
from lrgen.grammar.features.gramme import (
    LEFT,
    RIGHT,
    Action,
    AllOf,
    Atom,
    Atoms,
    Common,
    Compare,
    Constant,
    Constraint,
    CopyHead,
    Gramme,
    GrammeRule,
    Holds,
    Nested,
    Not,
    Operand,
    SetBit,
)
from lrgen.grammar.model import Grammar, Rule
from lrgen.nlp.features.relevance import RulePlan
from lrgen.trees.features import value_text

_PLAIN = re.compile(r"[A-Za-z0-9]+(_[A-Za-z0-9]+)*")
_CONTEXTS = {LEFT: "s.left", RIGHT: "s.right"}
_LONGEST_NAME = 24


class RuleWriter:
    def __init__(self, gramme: Gramme, atoms: Mapping[Atom, int]) -> None:
        self._gramme, self._atoms = gramme, atoms
        self._named: dict[Atom, None] = dict.fromkeys(gramme.constants)

    def code(self, grammar: Grammar, plans: Mapping[int, RulePlan]) -> Iterator[str]:
        """The names, the functions, and `rule_functions`, which lists them by rule."""
        functions: list[str] = []
        rows = ["{nullptr, nullptr, nullptr}"]
        for _, alike in groupby(grammar.rules[1:], lambda rule: id(rule.features)):
            rule, *others = alike  # the rules of one PSEUDO share their functions
            row = self._rule(grammar, rule, plans[rule.number].rule, functions)
            rows += [row] * (1 + len(others))
        yield from self._names()
        yield from functions
        yield "const Functions rule_functions[] = {"
        yield from (f"    {row}," for row in rows)
        yield "};\n"

    def _names(self) -> Iterator[str]:
        for prefix, names in ("b", self._gramme.binary), ("f", self._gramme.valued):
            yield from _enum((_identifier(prefix, *pair), *pair) for pair in enumerate(names))
        yield from _enum((self._atom(a), self._atoms[a], _spelt(a)) for a in list(self._named))

    def _rule(self, grammar: Grammar, rule: Rule, needed: GrammeRule, lines: list[str]) -> str:
        """Adds a rule's functions to the lines, and gives its row."""
        whole = rule.features
        assert isinstance(whole, GrammeRule)
        if whole.is_word:
            return "{nullptr, nullptr, nullptr}"
        name, span = _identifier("rule", rule.number, whole.name), rule.span
        text = text_at(span) if span else grammar.rule_text(rule.number)
        lines += map(comment, re.split(r"\r\n?|\n", text))
        tests = ["nullptr"] * (len(rule.rhs) + 1)
        for step in sorted({check.step for check in whole.checks}):
            tests[step] = f"check_{'contexts' if step == len(rule.rhs) else step + 1}_of_{name}"
            lines.append(f"bool {tests[step]}(Scope& s) {{")
            for check in (check for check in whole.checks if check.step == step):
                lines.append(f"    {comment(check.text)}")
                lines.append(f"    if (!{self._constraint(check.constraint)}) return false;")
            lines.append("    return true;\n}")
        checks = f"checks_of_{name}" if whole.checks else "nullptr"
        if whole.checks:
            lines.append(f"const Test {checks}[] = {{{', '.join(tests)}}};")
        actions = in_chart = f"actions_of_{name}"
        lines.append(self._function(actions, whole.actions))
        if needed.actions != whole.actions:
            lines.append(self._function(in_chart := f"needed_of_{name}", needed.actions))
        lines.append("")
        return f"{{{checks}, {in_chart}, {actions}}}"

    def _function(self, name: str, actions: Sequence[Action]) -> str:
        steps = "".join(f"    draft{self._action(action)};\n" for action in actions)
        body = f"    Draft draft = s.draft();\n{steps}    return draft.done();"
        return f"Value {name}(Scope& s) {{\n{body}\n}}"

    def _constraint(self, constraint: Constraint) -> str:
        """A C++ expression that needs no parentheses after `!`."""
        if isinstance(constraint, Compare):
            test = "meet" if constraint.operator == "=~" else "is_member"
            return f"s.{test}({self._value(constraint.left)}, {self._value(constraint.right)})"
        if isinstance(constraint, Holds):
            value = self._value(constraint.path)
            if constraint.bit is None:
                return f"({value} != kNoValue)"
            return f"s.is_on({value}, {self._bit(constraint.bit)})"
        if isinstance(constraint, Not):
            return f"!{self._constraint(constraint.constraint)}"
        joint = " && " if isinstance(constraint, AllOf) else " || "
        return f"({joint.join(map(self._constraint, constraint.constraints))})"

    def _value(self, operand: Operand | None) -> str:
        if operand is None:
            return "kNoValue"
        if isinstance(operand, Atoms):
            atoms = ", ".join(map(self._atom, operand.members))
            return f"s.atom({atoms})" if len(operand.members) == 1 else f"s.set_of({{{atoms}}})"
        if isinstance(operand, Nested):
            return f"s.draft(){''.join(map(self._action, operand.actions))}.done()"
        if isinstance(operand, Common):
            return f"s.common({{{', '.join(map(self._value, operand.operands))}}})"
        value = _element(operand.element)
        for feature in operand.features:
            value = f"s.get({value}, {self._feature(feature)})"
        return value

    def _action(self, action: Action) -> str:
        if isinstance(action, CopyHead):
            return f".copy_head({_element(action.element)})"
        if isinstance(action, SetBit):
            on = action.on
            test = str(on).lower() if isinstance(on, bool) else self._constraint(on)
            return f".set_bit({self._bit(action.bit)}, {test})"
        return f".set_value({self._feature(action.feature)}, {self._value(action.operand)})"

    def _bit(self, bit: int) -> str:
        return _identifier("b", bit, self._gramme.binary[bit])

    def _feature(self, feature: int) -> str:
        return _identifier("f", feature, self._gramme.valued[feature])

    def _atom(self, atom: Atom) -> str:
        self._named[atom] = None
        if isinstance(atom, Constant):
            return _identifier("c", atom.number, atom.name)
        return _identifier("a", self._atoms[atom], _spelt(atom), numbered=True)


def comment(text: str) -> str:
    """A `//` comment with no line continuation, control or bidirectional characters."""
    unseen = ("Cc", "Cf", "Cs", "Zl", "Zp")
    shown = "".join(ascii(c)[1:-1] if unicodedata.category(c) in unseen else c for c in text)
    line = f"// {shown}".rstrip()
    return line + " //" * line.endswith(("\\", "??/"))


def _identifier(prefix: str, number: int, name: str, numbered: bool = False) -> str:
    """`f_AGR`; or with its number, if only some of the name's characters can be kept."""
    if _PLAIN.fullmatch(name) and not numbered:
        return f"{prefix}_{name}"
    return "_".join([f"{prefix}{number}", *re.findall(r"[A-Za-z0-9]+", name[:_LONGEST_NAME])])


def _enum(members: Iterable[tuple[str, int, str]]) -> Iterator[str]:
    lines = [
        f"    {name} = {number}," + f"  {comment(text)}" * (name[2:] != text)
        for name, number, text in members
    ]
    yield from ("enum : Int {", *lines, "};\n") if lines else ()


def _spelt(atom: Atom) -> str:
    return atom.name if isinstance(atom, Constant) else value_text(atom)


def _element(element: int) -> str:
    return _CONTEXTS.get(element, f"s.daughters[{element}]")
