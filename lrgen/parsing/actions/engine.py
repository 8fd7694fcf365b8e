"""A plan, as the engine reads it. `native/binding/machine.hpp` is the other end."""

from __future__ import annotations

import inspect
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import fields
from enum import IntEnum
from sys import intern
from types import MemberDescriptorType, MethodType
from typing import TYPE_CHECKING, Any, NamedTuple

from lrgen import native
from lrgen.base.diagnostics import Span
from lrgen.grammar.model import RuleId
from lrgen.lr.rows import Rows, int_array
from lrgen.parsing.actions.keywords import PLACE_SLOTS, Keyword, KeywordCall
from lrgen.parsing.actions.lookup import NamedAction, SemanticAction, is_located, place_error
from lrgen.parsing.actions.values import Collect, ConstantAction, FromText, NthChild, Unquoted
from lrgen.trees.tokens import Token

if TYPE_CHECKING:
    from lrgen.parsing.actions.plan import Plan

_LARGEST = 2**31 - 1


class Opcode(IntEnum):
    """`Plan::Opcode` in `native/binding/actions/plan.hpp` says what each takes."""

    CALL, TOKEN, CONSTANT, TEXT, INT, FLOAT, NUMBER, UNQUOTED = range(8)
    CHILD, LIST, DICT, PAIR, INSTANCE, NODE, NAMED_TUPLE = range(8, 15)


class Instruction(NamedTuple):
    opcode: Opcode
    numbers: Sequence[int] = ()
    operand: object = None
    keywords: Sequence[Keyword] = ()


def compile_plan(plan: Plan, outer: str) -> tuple[native.engine.Plan, tuple[object, ...]]:
    """The integers, and the objects. Instructions are listed for the rules and then the tokens."""
    grammar, actions = plan.grammar, (*plan.rule_actions, *plan.token_actions)
    instructions = [
        *map(_for_rule, plan.rule_actions, plan.keyword_calls),
        *map(_for_token, plan.token_actions),
    ]
    for rule in _unread_rules(plan):
        instructions[rule] = Instruction(Opcode.CONSTANT)
    numbers = {outer: -1, "": 0}

    def number(role: str) -> int:
        return numbers.setdefault(role, len(numbers) - 1)

    rows = (
        plan.steps,
        (rule.rhs for rule in grammar.rules),
        ([number(role) for role in roles] for roles in plan.roles),
        ([int(i.opcode), *i.numbers] for i in instructions),
        ([n for k in i.keywords for n in (number(k.role), int(k.is_list))] for i in instructions),
    )
    flags = int_array(plan.rule_flags), int_array(plan.token_flags)
    steps, rhs, roles, code, keywords = (Rows(row).to_native() for row in rows)
    calls = (
        tuple(map(_unwrapped, actions)),
        tuple(instruction.operand for instruction in instructions),
        (*plan.symbols, *grammar.names),
        tuple(symbol.anonymous for symbol in grammar.symbols),
        *(Token, Span, place_error),
    )
    return native.engine.Plan(steps, rhs, *flags, roles, code, keywords), calls


def _unread_rules(plan: Plan) -> set[RuleId]:
    """The rules whose tree or node is always dropped, and so need not be built."""
    rules, rules_of = plan.grammar.rules, defaultdict(list)
    for rule, action, call in zip(rules, plan.given_actions, plan.keyword_calls, strict=True):
        if rule.number and (action is None or (call and call.is_node_class)):
            rules_of[rule.lhs].append(rule.number)
    todo = list({*range(len(rules))}.difference(*rules_of.values()))
    for number in todo:
        for index, symbol in enumerate(rules[number].rhs):
            if index not in rules[number].shape.dropped:
                todo += rules_of.pop(symbol, ())
    return {number for numbers in rules_of.values() for number in numbers}


def _unwrapped(action: Any) -> Any:
    """Without `named` and `located`, which only pass their arguments on."""
    while True:
        function: Any = action.__func__ if isinstance(action, MethodType) else action
        is_ours = function is not None and getattr(function, "_lrgen_wrapper", None) is function
        if not (is_ours or isinstance(function, NamedAction)):
            return action
        inner = function.__wrapped__
        action = inner if function is action else MethodType(inner, action.__self__)


def _for_token(action: SemanticAction | None) -> Instruction:
    if action is None:
        return Instruction(Opcode.TOKEN)
    return _for_text(_common(action)) or Instruction(Opcode.CALL)


def _for_rule(action: SemanticAction, call: KeywordCall | None) -> Instruction:
    found = _for_text(_common(action)) or _for_children(_common(action))
    return found or _for_class(_unwrapped(action), is_located(action), call) or _for_call(call)


def _common(action: SemanticAction) -> object:
    return action.__wrapped__ if isinstance(action, NamedAction) else action


def _for_text(action: Any) -> Instruction | None:
    if type(action) is ConstantAction:
        return Instruction(Opcode.CONSTANT, (), action.value)
    if type(action) is FromText:
        return Instruction(Opcode[action.kind.upper()])
    if type(action) is Unquoted:
        return Instruction(Opcode.UNQUOTED, _clamped(action.quotes), action.escapes or None)
    return None


def _for_children(action: Any) -> Instruction | None:
    if type(action) is NthChild:
        return Instruction(Opcode.CHILD, _clamped(action.index))
    if type(action) is not Collect:
        return None
    opcode, pick = Opcode[action.kind.upper()], slice(None) if action.pick is None else action.pick
    if not isinstance(pick, slice):
        return Instruction(opcode, _clamped(0, *pick))
    step, stop = pick.step or 1, _LARGEST if pick.stop is None else pick.stop
    return Instruction(opcode, _clamped(step, pick.start or 0, stop)) if step > 0 else None


def _clamped(*numbers: int) -> list[int]:
    return [max(-_LARGEST, min(number, _LARGEST)) for number in numbers]


def _for_call(call: KeywordCall | None) -> Instruction:
    if call is None:
        return Instruction(Opcode.CALL)
    names = tuple(intern(keyword.parameter) for keyword in call.keywords)
    return Instruction(Opcode.CALL, (), names, call.keywords)


def _for_class(kind: Any, takes_span: bool, call: KeywordCall | None) -> Instruction | None:
    """The instruction that fills in an instance, if to call the class would do no more."""
    if call and call.is_node_class:
        names = [*(keyword.parameter for keyword in call.keywords), *PLACE_SLOTS]
        return Instruction(Opcode.NODE, (), _targets(kind, names), call.keywords)
    if not isinstance(kind, type) or type(kind).__call__ is not type.__call__:
        return None
    opcode, names = Opcode.NAMED_TUPLE, _fields_of_named_tuple(kind)
    if not names:
        opcode, names = Opcode.INSTANCE, _fields_of_dataclass(kind, call is None, takes_span)
    keywords = {keyword.parameter: keyword for keyword in call.keywords} if call else {}
    if not names or (call and {*keywords} != {*names[takes_span:]}):
        return None
    ordered = [keywords[name] for name in names[takes_span:]] if call else []
    return Instruction(opcode, (), _targets(kind, names), ordered)


def _fields_of_named_tuple(kind: Any) -> list[str]:
    made_by = getattr(kind.__new__, "__globals__", {}).get("_tuple_new")
    is_plain = (
        issubclass(kind, tuple) and made_by is tuple.__new__ and kind.__init__ is tuple.__init__
    )
    return list(kind._fields) if is_plain and not inspect.isabstract(kind) else []


def _fields_of_dataclass(kind: Any, by_position: bool, takes_span: bool) -> list[str]:
    """Nothing unless `dataclass` wrote an `__init__` that only stores each of its arguments."""
    owner = next(base for base in kind.__mro__ if "__init__" in vars(base))
    code = getattr(kind.__init__, "__code__", None)
    if "__dataclass_fields__" not in vars(owner) or code is None:
        return []
    names = [field.name for field in fields(owner)]
    parameters = code.co_varnames[1 : code.co_argcount + code.co_kwonlyargcount]
    is_plain = (
        code.co_qualname.startswith("__create_fn__.")
        and list(parameters) == names
        and code.co_argcount > (len(names) if by_position else takes_span)
        and kind.__new__ is object.__new__
        and (kind.__setattr__ is object.__setattr__ or owner.__dataclass_params__.frozen)
        and not hasattr(kind, "__post_init__")
    )
    return names if is_plain else []


def _targets(kind: type, names: Sequence[str]) -> tuple[object, ...]:
    """For each attribute its slot, or else its name."""

    def target(name: str) -> object:
        slot = inspect.getattr_static(kind, name, None)
        is_own = type(slot) is MemberDescriptorType and slot.__objclass__ in kind.__mro__
        return slot if is_own else intern(name)

    return tuple(map(target, names))
