"""A module of typed nodes, which imports its parser from lrgen or else holds it."""

from __future__ import annotations

import ast
import base64
import builtins
import zlib
from dataclasses import replace
from typing import NamedTuple

import lrgen
from lrgen.codegen.python.module import linked_runtime, with_tabs
from lrgen.codegen.python.typed.classes import OFFERED, Classes
from lrgen.codegen.python.typed.names import names_in, renamed
from lrgen.codegen.python.typed.unnamed import with_implicit_names
from lrgen.codegen.recipe import Recipe, banner
from lrgen.lr.items import Items
from lrgen.lr.store.writer import dump_table
from lrgen.lr.table import Table

_HEAD = '''\
"""{banner}

`parse(text)` returns a typed tree. Make a `Parser` for other options. It needs {needs}.
"""
# ruff: noqa
# fmt: off

from __future__ import annotations

'''
_HOMES = {
    **dict.fromkeys(("Error", "Hooks", "Limits", "ParseError", "Span", "Token"), "lrgen"),
    "TypedNode": "lrgen.parsing.typed.nodes",
    "children": "lrgen.parsing.typed.nodes",
    "walk": "lrgen.parsing.typed.nodes",
    "TypedParser": "lrgen.parsing.typed.parser",
    "TypedVisitor": "lrgen.parsing.typed.visiting",
    "Visit": "lrgen.parsing.typed.visiting",
}
_STANDARD = "from dataclasses import dataclass, field\nfrom typing import TypeAlias, TypeVar\n"
_BASE = '''\
T = TypeVar("T")


class Node(TypedNode):
    """The base of this grammar's nodes, with `start`, `end`, `line`, `column` and `text`."""

    __slots__ = ()
'''
_PARSER = '''\
class {parser}({base}[{root}]):
    """Takes the options of lrgen's parser, such as `recover`."""

    _table = _TABLE
    _defaults = {defaults}
    _classes = {{
{classes}    }}


_parser = {parser}()
parse = _parser.parse
parse_all = _parser.parse_all

__all__ = [
{offered}]
'''


class TypedModule(NamedTuple):
    text: str
    renamings: list[str]


def typed_module(recipe: Recipe, standalone: bool = False, full: bool = False) -> TypedModule:
    """With `full`, a standalone module holds even the parts that this grammar does not need."""
    recipe.parser()
    grammar = with_implicit_names(recipe.table.grammar, recipe.tagged)
    table = replace(recipe.table, automaton=replace(recipe.table.automaton, items=Items(grammar)))
    classes, tables = Classes(grammar), ""
    if standalone:
        prelude = _runtime(replace(recipe, table=table), full)
    else:
        prelude = f"{_STANDARD}\n{_imports()}"
        tables = f'_TABLE = packed_table("""\n{pack_saved(table)}""")\n\n\n'
    prelude = _without_clashes(f"{prelude}\n{_BASE}", classes)
    needs = "nothing else" if standalone else "lrgen"
    head = _HEAD.format(banner=banner(grammar), needs=needs)
    text = f"{head}{prelude}\n\n{classes.text()}\n\n{tables}{_parser(recipe, classes)}"
    return TypedModule(text, list(classes.renamings()))


def pack_saved(table: Table) -> str:
    """In the format of saved tables, which later versions of lrgen read too."""
    return base64.encodebytes(zlib.compress(dump_table(table).encode())).decode()


def _runtime(recipe: Recipe, full: bool) -> str:
    """What the module would import from lrgen, with other names for what it defines itself."""
    public = [*(name for name in _HOMES if _HOMES[name] == "lrgen"), "Transformer", "Visitor"]
    homes = _HOMES | {name: getattr(lrgen, name).__module__ for name in public}
    uses = f"{_STANDARD}dataclass, field, TypeAlias, TypeVar\n"
    code = linked_runtime(recipe, full, homes, uses, typed=True)
    new = {"Node": "ArenaNode", "T": "_Anything", "Visitor": "TreeVisitor"}
    return with_tabs(renamed(code, ast.parse(code), new))


def _imports() -> str:
    homes = _HOMES | {"packed_table": _HOMES["TypedParser"]}
    return "".join(
        f"from {home} import {', '.join(name for name in homes if homes[name] == home)}\n"
        for home in dict.fromkeys(homes.values())
    )


def _without_clashes(code: str, classes: Classes) -> str:
    """Rename whatever in the code has the name of a grammar's class, even a built-in."""
    tree = ast.parse(code)
    new = classes.rename_clashing({*names_in(tree), "_TABLE"})
    hidden = (f"from builtins import {n} as {new[n]}\n" for n in new if hasattr(builtins, n))
    return "".join(hidden) + renamed(code, tree, new)


def _parser(recipe: Recipe, classes: Classes) -> str:
    rows = []
    for name, kind in classes.classes.items():
        changed = {child: field for child, field in classes.fields[name].items() if child != field}
        rows.append(f"        {name!r}: ({kind}, {changed!r}),\n")
    offered = [*classes.names, *map(classes.own, OFFERED.split())]
    return _PARSER.format(
        parser=classes.own("Parser"),
        base=classes.own("TypedParser"),
        root=classes.root,
        defaults=(recipe.strategy, recipe.resolver, recipe.tagged),
        classes="".join(rows),
        offered="".join(f'    "{name}",\n' for name in sorted(offered)),
    )
