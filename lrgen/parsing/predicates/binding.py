"""From the text of a predicate to the user's functions that decide it.

The text is code in some other language, and is never run. It is only taken apart as far as it is
names and calls joined by `!`, `&&` and `||`, to find what the user has supplied.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

from lrgen.base.diagnostics import did_you_mean, listing
from lrgen.base.errors import UsageError

Supplied: TypeAlias = Mapping[str, Callable[..., object] | bool]
Test: TypeAlias = Callable[[Any], object]
"""From a `PredicateContext` to whether a predicate holds there."""

_MOST_OPERATORS = 100
"""The functions below recurse, so a predicate with more is known only by its whole text."""
_STRING = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""
_OPERATOR = re.compile(rf"{_STRING}|&&|\|\||!=|!|->|::|\$|\s+")
_ESCAPE = re.compile(r"""\\(?:([\\'"bfnrt0]|u[0-9a-fA-F]{4})|.)""")
"""Any but the common ones stays as it is written."""
_IN_PYTHON = {"&&": " and ", "||": " or ", "!": " not ", "->": ".", "::": ".", "$": ""}


def bind(texts: Iterable[str], supplied: Supplied) -> dict[str, Test]:
    """A test for each of a grammar's predicates of which something is supplied."""
    if not isinstance(supplied, Mapping):
        message = f"predicates is a dict of functions, not {type(supplied).__name__}"
        raise UsageError.of("bad-argument", message)
    parsed = {text: _parsed(text) for text in texts}
    names = dict.fromkeys(name for tree in parsed.values() for name in _names_in(tree))
    wholes = {_without_blanks(text) for text in parsed}
    by_text = {}
    for key, value in supplied.items():
        if not isinstance(key, str) or not (key in names or _as_whole(key) in wholes):
            known = [
                *names,
                *(text.strip() for text, tree in parsed.items() if not _names_in(tree)),
            ]
            hint = did_you_mean(str(key), [*known, *map(str.strip, parsed)])
            hint = hint or (f"it has {listing(map(repr, known))}" if known else "it has none")
            message = f"the grammar has no predicate {key!r}"
            raise UsageError.of("unknown-predicate", message, hint=hint)
        if not (callable(value) or isinstance(value, bool)):
            message = f"the predicate {key!r} is a function or a bool, not {type(value).__name__}"
            raise UsageError.of("bad-argument", message)
        by_text[_as_whole(key)] = value
    tests = {}
    for text, tree in parsed.items():
        if (whole := by_text.get(_without_blanks(text))) is not None:
            tests[text] = _called(whole, ())
        elif tree and any(name in supplied for name in _names_in(tree)):
            tests[text] = _test_of(tree, supplied, True)
    return tests


def _without_blanks(text: str) -> str:
    return re.sub(rf"({_STRING})|\s+", lambda found: found[1] or "", text)


def _as_whole(key: str) -> str:
    """A key may have the braces and the question mark."""
    return re.sub(r"(?s)^\{(.*)\}\?$", r"\1", _without_blanks(key))


def _parsed(text: str) -> ast.expr | None:
    def translated(found: re.Match[str]) -> str:
        piece = _ESCAPE.sub(lambda escape: escape[0] if escape[1] else "\\" + escape[0], found[0])
        return " " if piece.isspace() else _IN_PYTHON.get(piece, piece)

    if len(re.findall(r"[^\w\s]|\b(?:not|if|lambda)\b", text)) > _MOST_OPERATORS:
        return None
    try:
        return ast.parse(_OPERATOR.sub(translated, text).strip(), mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None


def _names_in(tree: ast.expr | None) -> list[str]:
    match tree:
        case ast.BoolOp(values=operands):
            return [name for operand in operands for name in _names_in(operand)]
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            return _names_in(operand)
        case ast.Call(func=callee) if name := _last_name(callee):
            return [name]
    return [name] if (name := _last_name(tree)) else []


def _last_name(tree: ast.expr | None) -> str:
    match tree:
        case ast.Name(id=name) | ast.Attribute(attr=name):
            return name
    return ""


def _test_of(tree: ast.expr, supplied: Supplied, otherwise: bool) -> Test:
    """What is not supplied has the value `otherwise`, which is whichever helps the whole hold."""
    match tree:
        case ast.BoolOp(op=operator, values=operands):
            tests = [_test_of(operand, supplied, otherwise) for operand in operands]
            joined = all if isinstance(operator, ast.And) else any
            return lambda at: joined(test(at) for test in tests)
        case ast.UnaryOp(op=ast.Not(), operand=operand):
            test = _test_of(operand, supplied, not otherwise)
            return lambda at: not test(at)
    name = next(iter(_names_in(tree)), "")
    arguments = tree.args if isinstance(tree, ast.Call) else []
    return _called(supplied.get(name, otherwise), tuple(map(_argument, arguments)))


def _argument(tree: ast.expr) -> object:
    """The value of a literal, the last part of a name such as `MyLexer.ID`, or else the text."""
    match tree:
        case ast.Constant(value=value):
            return value
        case ast.UnaryOp(op=ast.USub(), operand=ast.Constant(value=int(value))):
            return -value
        case ast.Name(id="true" | "false" as word):
            return word == "true"
    return _last_name(tree) or ast.unparse(tree)


def _called(value: Callable[..., object] | bool, arguments: tuple[object, ...]) -> Test:
    if isinstance(value, bool):
        return lambda _: value
    return (lambda at: value(at, *arguments)) if arguments else value
