"""Python identifiers for a grammar's names, which can be any text."""

from __future__ import annotations

import ast
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping
from keyword import iskeyword

RESERVED_FIELDS = ("start", "end", "line", "column", "_source", "_lrgen_fields")


class Namespace:
    """Hands out each name once, and no keyword."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.taken = set(taken)

    def add(self, name: str) -> str:
        """The name, or else the first that is free of `name_`, `name_2`, `name_3` ..."""
        free, tries = name, 1
        while free in self.taken or iskeyword(free):
            free, tries = f"{name}_{tries if tries > 1 else ''}", tries + 1
        self.taken.add(free)
        return free

    def add_all(self, wanted: Mapping[str, str]) -> dict[str, str]:
        """For each key, a name like its value. Keys that can stay as they are have first choice."""
        order = sorted(wanted, key=lambda key: wanted[key] != key or iskeyword(key))
        return {key: self.add(wanted[key]) for key in order}


def _words(name: str) -> list[str]:
    """Python compares identifiers in the form NFKC."""
    text = unicodedata.normalize("NFKC", re.sub("['\u2032](?=['\u2032]*$)", " prime", name))
    return "".join(c if c != "_" and f"a{c}".isidentifier() else " " for c in text).split()


def _begun(name: str, prefix: str) -> str:
    name = unicodedata.normalize("NFKC", name)
    return name if name.isidentifier() else unicodedata.normalize("NFKC", prefix + name)


def camel_case(name: str) -> str:
    """`if_stmt`, `if-stmt` and `ifStmt` are `IfStmt`. `NP` stays, and `E'` is `EPrime`."""
    return _begun("".join(word[0].upper() + word[1:] for word in _words(name)), "Rule")


def snake_case(name: str) -> str:
    """Empty if the name has no letter or digit."""
    joined = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", "_".join(_words(name))).lower()
    return joined and _begun(joined, "n")


def field_name(name: str) -> str:
    """A child's name as it is, unless Python would refuse it, change it or take it as special."""
    is_usable = name.isidentifier() and unicodedata.is_normalized("NFKC", name)
    return name if is_usable and not name.startswith("__") else _begun("_".join(_words(name)), "n")


def names_in(tree: ast.Module) -> set[str]:
    """Every name that some code reads or defines, attributes and parameters apart."""
    return {name for name, _, _ in _mentions(tree)}


def renamed(code: str, tree: ast.Module, new: Mapping[str, str]) -> str:
    """The code with other names for some of its classes, globals and imports."""
    lines = code.encode().splitlines(keepends=True)  # `ast` counts columns in bytes
    edits = [(node.lineno, node.col_offset, name, form) for name, node, form in _mentions(tree)]
    for number, column, name, form in sorted((e for e in edits if e[2] in new), reverse=True):
        line = lines[number - 1]
        rest = re.sub(rf"\b{name}\b", form.format(name, new[name]), line[column:].decode(), count=1)
        lines[number - 1] = line[:column] + rest.encode()
    return b"".join(lines).decode()


def _mentions(tree: ast.Module) -> Iterator[tuple[str, ast.stmt | ast.expr | ast.alias, str]]:
    """Each with its node, and a format that makes its replacement of the old and the new name."""
    for node in ast.walk(tree):
        match node:
            case ast.Name(name) | ast.ClassDef(name) | ast.alias(_, str(name)):
                yield name, node, "{1}"
            case ast.alias(name):
                yield name, node, "{0} as {1}"
            case ast.AnnAssign(_, ast.Name("TypeAlias"), ast.Constant(str(name)) as text):
                yield from ((word, text, "{1}") for word in re.findall(r"\w+", name))
            case ast.Call(maker, [ast.Constant(str(name)) as text, *_]):
                if ast.unparse(maker).endswith(("TypeVar", "NewType", "ParamSpec", "cast")):
                    yield from ((word, text, "{1}") for word in re.findall(r"\w+", name))
