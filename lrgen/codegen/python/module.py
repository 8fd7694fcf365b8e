"""A Python parser: one module that holds a table, and the sources that parsing needs."""

from __future__ import annotations

from dataclasses import fields, is_dataclass, replace
from types import ModuleType

import lrgen
from lrgen.base.diagnostics import Span
from lrgen.codegen.python.modules import is_left_out, sources_from
from lrgen.codegen.python.packing import pack
from lrgen.codegen.recipe import PACKAGE, Recipe, banner
from lrgen.lexing.lexicon import check_patterns

_NOT_OFFERED = {"BackendWarning", "Grammar", "GrammarError", "Parser", "Table", "build_table"}

_MODULE = '''\
"""{banner}

It needs Python 3.11 or later, and nothing else. Call `parse(text)` or `forest(text)`, or make a
`Parser` with other options. As a script, it prints the trees of files or of standard input.
"""
# ruff: noqa
# fmt: off
{loader}

# The modules of lrgen that parsing needs. None marks one that is left out.
_SOURCES: dict[str, str | None] = {{}}

{sources}
_module = _Runtime(__name__ + "._lrgen", _SOURCES).module

{names}

_GRAMMAR = {grammar}

_TABLE = _module("lrgen.codegen.python.packing").unpack(_GRAMMAR, """
{table}""")


class Parser(_module("lrgen.parsing.parser").Parser):
    """The `Parser` of lrgen, for this grammar. Options default to those it was generated with."""

    def __init__(self, strategy=None, **options):
        if strategy is None and "resolver" not in options:
            strategy, options["resolver"] = {strategy!r}, {resolver!r}
        options.setdefault("tagged", {tagged!r})
        super().__init__(_TABLE, strategy or "auto", "python", **options)


_parser = Parser()
parse = _parser.parse
forest = _parser.forest

__all__ = {offered}

if __name__ == "__main__":
    sys.exit(_module("lrgen.codegen.python.script").main(_parser))
'''


def python_parser(recipe: Recipe) -> str:
    recipe.parser()
    check_patterns(recipe.table.grammar)
    classes: dict[str, str] = {}
    pathless = replace(recipe.table.grammar, name=recipe.name, notes=(), files=())
    grammar = _expression(pathless, classes)
    offered = _offered()
    homes = {**classes, **offered}
    roots = ["lrgen.codegen.python.packing", "lrgen.codegen.python.script", *homes.values()]
    names = (
        f'{name} = _module("{home}")'
        + ("" if home == f"lrgen.{name}" else f".{name.removeprefix('_')}")
        for name, home in sorted(homes.items())
    )
    return _MODULE.format(
        banner=banner(recipe.table.grammar),
        loader=(PACKAGE / "codegen" / "python" / "loader.py").read_text("utf-8").partition("\n")[2],
        sources="\n".join(_entry(*entry) for entry in sources_from(roots).items()),
        names="\n".join(names),
        grammar=grammar,
        table=pack(recipe.table),
        strategy=recipe.strategy,
        resolver=recipe.resolver,
        tagged=recipe.tagged,
        offered=sorted([*offered, "Parser", "forest", "parse"]),
    )


def _offered() -> dict[str, str]:
    """The public names that make sense without the rest of lrgen, each with its module."""
    public = {name: getattr(lrgen, name) for name in lrgen.__all__ if name not in _NOT_OFFERED}
    homes = {
        name: value.__name__ if isinstance(value, ModuleType) else value.__module__
        for name, value in public.items()
    }
    return {name: home for name, home in homes.items() if not is_left_out(home)}


def _entry(name: str, source: str | None) -> str:
    if source is None:
        literal = "None"
    elif "'''" in source:
        literal = "'''" + source.replace("\\", "\\\\").replace("'", "\\'") + "'''"
    else:
        literal = f"r'''{source}'''"
    return f'_SOURCES["{name}"] = {literal}\n'


def _expression(value: object, classes: dict[str, str], depth: int = 0) -> str:
    """Code that makes a part of a grammar. The classes that it calls are noted with their homes.

    Places in the grammar's files are dropped, because they hold paths.
    """
    if isinstance(value, Span):
        return "None"
    if is_dataclass(value):
        name = f"_{type(value).__name__}"
        classes[name] = type(value).__module__
        given = ((f, getattr(value, f.name)) for f in fields(value) if f.init)
        opening, parts = (
            f"{name}(",
            [
                f"{field.name}={_expression(part, classes, depth + 1)}"
                for field, part in given
                if part != field.default and not isinstance(part, Span)
            ],
        )
        spread = depth == 0
    elif isinstance(value, tuple):
        opening, parts = "(", [_expression(part, classes, depth + 1) for part in value]
        spread = depth == 1 and any(map(is_dataclass, value))
    else:
        return ascii(value)
    if spread:
        margin = "\n" + "    " * depth
        return opening + "".join(f"{margin}    {part}," for part in parts) + f"{margin})"
    return opening + ", ".join(parts) + ("," if opening == "(" and len(parts) == 1 else "") + ")"
