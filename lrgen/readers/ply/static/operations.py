"""The operators, functions and methods that the evaluator applies to constants.

Each raises one of `FAILURES` for anything else. None builds a value of unbounded size, or looks
inside nested containers. A set is a list here, so that it has an order.
"""

from __future__ import annotations

import ast
import operator
import re
import string
from collections.abc import Callable
from typing import Any

from lrgen.readers.ply.static.values import OTHER_TEXT, BeforeToken, Opaque

FAILURES = (TypeError, ValueError, LookupError, AttributeError, ArithmeticError)
LARGEST = 200_000
CONTAINERS = (list, tuple, dict)

LIBRARY: dict[str, Any] = {
    **{f"re.{name}": int(flag) for name, flag in re.RegexFlag.__members__.items()},
    **{f"string.{n}": text for n in string.__all__ if isinstance(text := getattr(string, n), str)},
}
CASES = ("lower", "upper", "casefold")
_OF_TEXT = (
    *CASES,
    *("capitalize", "title", "strip", "lstrip", "rstrip", "split", "splitlines"),
    *("startswith", "endswith", "removeprefix", "removesuffix", "isupper", "islower"),
)
MUTATORS = (
    *("append", "add", "extend", "update", "insert", "setdefault"),
    *("remove", "discard", "pop", "sort", "reverse", "clear"),
)


def plain(value: Any) -> Any:
    """The value, if it is a string, a number or None."""
    if value is None or isinstance(value, str | int):
        return value
    raise TypeError


def items_of(value: Any) -> list[Any]:
    if isinstance(value, (str, *CONTAINERS)):
        return list(value)
    raise TypeError


def _complete(value: Any) -> Any:
    """A container that has no unknown member."""
    if any(isinstance(item, Opaque) for item in items_of(value)):
        raise TypeError
    return value


def _check_size(size: int) -> None:
    if size > LARGEST:
        raise ValueError


def _check_format(template: str, arguments: list[Any]) -> None:
    """Refuse widths, and fields that reach into their arguments."""
    if re.search(r"%(?:\([^)]*\))?[-#+ .]*[\d*]", template):
        raise ValueError
    fields = template.count("%") + template.count("{")
    _check_size(fields * max((len(str(plain(each))) for each in arguments), default=0))


def binary(sign: ast.operator, left: Any, right: Any) -> Any:
    is_sequence = isinstance(left, list | tuple)
    match sign:
        case ast.Add() | ast.BitOr() if is_sequence and isinstance(right, Opaque):
            return type(left)([*left, right])
        case ast.Add() | ast.BitOr() if isinstance(left, Opaque) and type(right) in (list, tuple):
            return type(right)([left, *right])
        case ast.Add() | ast.BitOr() if is_sequence:
            return type(left)([*left, *items_of(right)])
        case ast.Add():
            return plain(left) + plain(right)
        case ast.BitOr():
            return left | right
        case ast.Sub() if is_sequence:
            gone = set(map(plain, items_of(right)))
            return [item for item in left if plain(item) not in gone]
        case ast.Sub():
            return plain(left) - plain(right)
        case ast.Mult() if isinstance(left, str):
            _check_size(len(left) * operator.index(right))
            return left * right
        case ast.Mod() if isinstance(left, str):
            given = right.values() if isinstance(right, dict) else right
            _check_format(left, list(given) if isinstance(right, tuple | dict) else [right])
            return left % right
    raise TypeError


def compared(sign: ast.cmpop, left: Any, right: Any) -> bool:
    is_negated = isinstance(sign, ast.NotIn | ast.NotEq | ast.IsNot)
    match sign:
        case ast.In() | ast.NotIn() if left is OTHER_TEXT and isinstance(right, CONTAINERS):
            return (left in _complete(right)) != is_negated
        case ast.In() | ast.NotIn():
            return (plain(left) in _complete(right)) != is_negated
        case ast.Eq() | ast.NotEq() if left is OTHER_TEXT and isinstance(right, str):
            return is_negated
        case ast.Eq() | ast.NotEq():
            return bool(plain(left) == plain(right)) != is_negated
        case ast.Is() | ast.IsNot() if right is None and not isinstance(left, Opaque):
            return (left is None) != is_negated
    orders = {ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge}
    return bool(orders[type(sign)](plain(left), plain(right)))


def key_of(value: Any) -> Any:
    return value if isinstance(value, Opaque) else plain(value)


def _dict(pairs: Any = (), /, **more: Any) -> dict[Any, Any]:
    pairs = pairs.items() if isinstance(pairs, dict) else map(items_of, items_of(pairs))
    return {**{key_of(key): value for key, value in pairs}, **more}


def _sorted(items: Any, key: Any = None, reverse: Any = False) -> list[Any]:
    by = None if key is None else {"len": len}[key.name]
    return sorted(map(plain, items_of(items)), key=by, reverse=bool(plain(reverse)))


def _set(items: Any = ()) -> list[Any]:
    return list(dict.fromkeys(map(key_of, items_of(items))))


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "list": lambda items=(): items_of(items),
    "tuple": lambda items=(): tuple(items_of(items)),
    "set": _set,
    "frozenset": _set,
    "dict": _dict,
    "collections.OrderedDict": _dict,
    "sorted": _sorted,
    "reversed": lambda items: items_of(items)[::-1],
    "zip": lambda *lists: list(zip(*(_complete(each) for each in lists), strict=False)),
    "enumerate": lambda items: list(enumerate(_complete(items))),
    "itertools.chain": lambda *lists: [item for each in lists[:20] for item in items_of(each)],
    "range": lambda *ends: list(range(*ends)[: LARGEST + 1]),
    "len": lambda items: len(_complete(items)),
    "str": lambda value: str(plain(value)),
    "int": lambda value: operator.index(value),
    "chr": chr,
    "ord": ord,
    "re.escape": re.escape,
    "before": BeforeToken,
}


def method(owner: Any, name: str, given: list[Any], named: dict[str, Any]) -> Any:
    if isinstance(owner, str):
        return _text_method(owner, name, given, named)
    if name in ("extend", "update") and isinstance(given[0] if given else None, Opaque):
        given = [{given[0]: given[0]}]
    match owner, name:
        case dict(), "keys" | "values" | "items":
            return list(getattr(owner, name)())
        case dict(), "get" if given[0] is OTHER_TEXT or plain(given[0]) is not None:
            return _complete(owner).get(*given)
        case dict(), "update":
            return owner.update(_dict(*given, **named))
        case dict(), "pop" | "setdefault":
            return getattr(owner, name)(plain(given[0]), *given[1:])
        case list(), "append" | "add":
            return owner.append(given[0])
        case list(), "extend" | "update":
            _check_size(len(owner))
            return owner.extend(items_of(given[0]))
        case list(), "remove" | "discard":
            return owner.remove(given[0]) if plain(given[0]) in owner else None
        case list(), "sort":
            return owner.__setitem__(slice(None), _sorted(owner, **named))
        case list(), "union":
            return _set(FUNCTIONS["itertools.chain"](owner, *given))
        case list() | dict(), "copy" | "insert" | "pop" | "reverse" | "clear":
            return getattr(owner, name)(*given)
    raise TypeError


def _text_method(text: str, name: str, given: list[Any], named: dict[str, Any]) -> Any:
    if name == "join":
        parts = items_of(given[0])
        _check_size(sum(len(plain(part)) + len(text) for part in parts))
        return text.join(parts)
    if name == "replace":
        _check_size(text.count(given[0]) * len(given[1]))
    elif name == "format":
        _check_format(text, [*given, *named.values()])
        for _, field, spec, _ in string.Formatter().parse(text):
            if spec or not re.fullmatch(r"\w*", field or ""):
                raise ValueError
    elif name not in _OF_TEXT:
        raise TypeError
    return getattr(text, name)(*given, **named)
