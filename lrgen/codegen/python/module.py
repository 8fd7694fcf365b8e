"""A Python parser: one module with a table, and the parts of lrgen that its grammar needs."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import cache

import lrgen
from lrgen.codegen.python.constructors import constructor_of
from lrgen.codegen.python.linking import Linker
from lrgen.codegen.python.packing import pack_lexicon, pack_numbers, pack_table
from lrgen.codegen.python.pruning import pruned
from lrgen.codegen.recipe import PACKAGE, Recipe, banner
from lrgen.grammar.model import Grammar
from lrgen.grammar.wording import wording_of
from lrgen.lexing.building import build_lexicon
from lrgen.lexing.expression import expression_of
from lrgen.lexing.lexicon import Lexicon
from lrgen.lexing.unfinished import has_delimited_tokens
from lrgen.lr.frames import frames_of

_OFFERED = """ConflictWarning Diagnostic Error FileError Forest Hooks LimitError Limits ParseError
    Reading Result Span Token Transformer Tree UsageError Visitor located"""
_OFFERED_WITH_VALUES = ("named", "values")
_HANDED_OUT = "BaseParser Candidate Child Decision Grammar Phrase PushParser Table"
"""Further classes whose members users call."""
_DOCUMENTED = ("BaseParser", "Transformer", "Tree")
_NEVER_HELD = {
    "lrgen.render": "draw",
    "lrgen.readers": "read or write grammars",
    "lrgen.lr.store": "save its table",
    "lrgen.lr.graph": "make graphs",
    "lrgen.grammar.graph": "make graphs",
    "lrgen.parsing.strategies.with_features": "take an outside analyser",
}
_AMBIGUOUS = (
    "runtime.glr",
    "runtime.glr_scanning",
    "runtime.shift_first.parser",
    "parsing.strategies.by_chart",
)

_HEAD = '''\
"""{banner}

It needs Python 3.11 or later, and nothing else. Call `parse(text)` or `forest(text)`, or make a
`Parser` with other options. As a script, it prints the trees of files or of standard input.
"""
# ruff: noqa
# fmt: off

from __future__ import annotations

'''
_TABLES = '''\
# The grammar, its table and its parser.

RuleFeatures: TypeAlias = None
GrammarFeatures: TypeAlias = None

_GRAMMAR = {grammar}

_TABLE = unpack_table(_GRAMMAR, """
{table}""")


def build_lexicon(grammar: Grammar, forms: object) -> Lexicon:
    return unpack_lexicon("""
{lexicon}""")


def expression_of(lexicon: Lexicon) -> Any:
    return unpack_numbers("""
{expression}""")


_WORDING, _FRAMES = unpack_numbers("""
{wording}""")


def wording_of(grammar: Grammar) -> Wording:
    return Wording(*_WORDING)


def frames_of(table: Table) -> list[int]:
    return list(_FRAMES)


def choose_backend(backend: str | None) -> Backend:
    return "python"


def table_of(options: ParserOptions) -> Table:
    if not _TABLE._is_for(options.method, options.start, options.ignore_precedence):
        raise left_out("build another table", has_full=False)
    return _TABLE
'''
_INTERFACE = '''\
class Parser(BaseParser):
    """The `Parser` of lrgen, for this grammar. Options default to those it was generated with."""

    def __init__(self, strategy: str | None = None, **options: Any) -> None:
        if strategy is None and "resolver" not in options:
            strategy, options["resolver"] = {strategy!r}, {resolver!r}
        options.setdefault("tagged", {tagged!r})
        super().__init__(_TABLE, strategy or "auto", "python", **options)


resolvers = SimpleNamespace(
{resolvers})
_parser = Parser()
parse = _parser.parse
forest = _parser.forest

__all__ = [
{offered}]

if __name__ == "__main__":
    sys.exit(run_script(_parser))
'''
_NO_RESOLVERS = '''\
Resolver: TypeAlias = Callable[..., object]
WordLattice: TypeAlias = Never


def resolvers_of(spec: object) -> tuple[Resolver, ...]:
    """The table has no conflicts, so a resolver would never be asked."""
    return ()


def _no_resolver(*arguments: object, **keywords: object) -> Never:
    raise left_out("make or ask a resolver")


'''
_IMPORTS = """\
import sys
from types import SimpleNamespace
from collections.abc import Callable
from typing import Any, Never, TypeAlias
from lrgen.base.errors import left_out
from lrgen.codegen.python.packing import unpack_lexicon, unpack_numbers, unpack_table
from lrgen.grammar.model import Grammar
from lrgen.grammar.wording import Wording
from lrgen.lexing.lexicon import Lexicon
from lrgen.codegen.python.script import run_script
from lrgen.lr.table import Table
from lrgen.native import Backend
from lrgen.parsing.options import ParserOptions
from lrgen.parsing.parser import BaseParser
"""


def python_parser(recipe: Recipe, full: bool = False) -> str:
    """With `full`, it holds even the parts that this grammar does not need."""
    offered = [*_OFFERED.split(), *_OFFERED_WITH_VALUES * _holds_values(recipe, full)]
    homes = {name: getattr(lrgen, name).__module__ for name in offered}
    names, held = lrgen.resolvers.__all__, _holds_ambiguity(recipe, full)
    interface = _INTERFACE.format(
        strategy=recipe.strategy,
        resolver=recipe.resolver,
        tagged=recipe.tagged,
        resolvers="".join(f"    {name}={name if held else '_no_resolver'},\n" for name in names),
        offered="".join(
            f'    "{name}",\n'
            for name in sorted([*homes, "Parser", "forest", "parse", "resolvers"])
        ),
    )
    homes |= dict.fromkeys(names if held else (), "lrgen.resolvers")
    runtime = linked_runtime(recipe, full, homes, interface)
    return with_tabs(f"{_HEAD.format(banner=banner(recipe.table.grammar))}{runtime}\n\n{interface}")


def linked_runtime(
    recipe: Recipe, full: bool, homes: dict[str, str], interface: str, typed: bool = False
) -> str:
    """The imports, definitions and tables that the code of an interface needs.

    `homes` gives the module of each name of lrgen whose members users call.
    """
    recipe.parser()  # checks the options
    grammar = recipe.table.grammar
    lexicon = None if grammar.lexer.splits_words else build_lexicon(grammar)
    parts = _parts_for(recipe, lexicon, full)
    parts["VALUES"] |= typed
    stand_ins = "" if parts["AMBIGUITY"] else _NO_RESOLVERS
    public, homes = [*homes, *_HANDED_OUT.split()], dict(homes)
    bare = replace(grammar, name=recipe.name, notes=(), files=(), expect_spans=(), bison_order=())
    tables = _TABLES.format(
        grammar=constructor_of(bare, homes),
        table=pack_table(recipe.table),
        wording=pack_numbers(wording_of(grammar), frames_of(recipe.table)),
        lexicon=pack_lexicon(lexicon) if lexicon else "",
        expression=pack_numbers(*expression_of(lexicon)) if lexicon else "",
    )
    roots = "".join(f"from {home} import {name}\n{name}\n" for name, home in homes.items())
    linker = Linker(lambda name: _source(name, tuple(parts.items())), public, _DOCUMENTED)
    imports, definitions = linker.link(_IMPORTS + roots + stand_ins + tables + interface)
    return f"{imports}\n{stand_ins}{definitions}\n\n{tables}"


def with_tabs(code: str) -> str:
    return re.sub(r"(?m)^(?: {4})+", lambda indent: "\t" * (len(indent[0]) // 4), code)


def _holds_ambiguity(recipe: Recipe, full: bool) -> bool:
    return (
        full or recipe.table.has_conflicts or recipe.can_tie or recipe.table.grammar.policy.ordered
    )


def _holds_values(recipe: Recipe, full: bool) -> bool:
    """Labels and named children show that a grammar was written for actions."""
    shapes = (rule.shape for rule in recipe.table.grammar.rules)
    return _holds_ambiguity(recipe, full) or any(s.label or any(s.roles) for s in shapes)


def _parts_for(recipe: Recipe, lexicon: Lexicon | None, full: bool) -> dict[str, bool]:
    """A value for each name in `lrgen.base.parts`."""
    grammar = recipe.table.grammar
    is_ambiguous = _holds_ambiguity(recipe, full)
    return {
        "ENGINE": False,
        "BUILDER": False,
        "AMBIGUITY": is_ambiguous,
        "PROCESSES": is_ambiguous,
        "ADVICE": is_ambiguous,
        "HOOKS": is_ambiguous or _suggests_hooks(grammar),
        "STREAMING": full,
        "VALUES": _holds_values(recipe, full),
        "EXCERPTS": full,
        "MEMOISED": lexicon is not None and lexicon.has_memoised_patterns,
        "TRACING": False,
        "FEATURES": False,
        "WEIGHTS": is_ambiguous or bool(grammar.log_weights),
        "CONTEXT": full or (lexicon is not None and _looks_around(lexicon)),
        "PUSHDOWNS": bool(lexicon and lexicon.irregular and grammar.lexer.ordered_patterns),
        "MODES": lexicon is not None and bool(grammar.lexer.modes),
        "UNSPACED": any(rule.unspaced for rule in grammar.rules),
        "END_TOKEN": grammar.lexer.end_token is not None,
        "ORDER": grammar.policy.ordered,
        "INDENTATION": grammar.lexer.indentation is not None,
        "NEAR_MISSES": bool(wording_of(grammar).words),
        "DELIMITED": lexicon is not None and has_delimited_tokens(lexicon),
        "ERROR_RULES": grammar.error_token is not None,
    }


def _looks_around(lexicon: Lexicon) -> bool:
    return bool(lexicon.irregular) or any(matcher.guards for matcher in lexicon.matchers)


def _suggests_hooks(grammar: Grammar) -> bool:
    """Whether it has indentation, or a token that matches no text or that no rule uses."""
    used = {symbol for rule in grammar.rules for symbol in rule.rhs}
    tokens = ((number, grammar.symbols[number]) for number in grammar.terminals[1:])
    return grammar.lexer.indentation is not None or any(
        number not in used or not (token.literals or token.patterns) for number, token in tokens
    )


@cache
def _source(module: str, settings: tuple[tuple[str, bool], ...]) -> str:
    parts, base = dict(settings), PACKAGE.joinpath(*module.split(".")[1:])
    path = base / "__init__.py" if base.is_dir() else base.with_suffix(".py")

    def refusal(imported: str) -> str | None:
        for start, work in _NEVER_HELD.items():
            if imported.startswith(start):
                return f'raise left_out("{work}", has_full=False)'
        is_held = parts["AMBIGUITY"] or imported.removeprefix("lrgen.") not in _AMBIGUOUS
        return None if is_held else 'raise left_out("parse ambiguously")'

    source = pruned(path.read_text("utf-8"), parts, refusal)
    source = re.sub(r"(?<![`.\w])Parser\b(?![`.] )", "BaseParser", source)
    return source + "from lrgen.base.errors import left_out\n" * ("def left_out" not in source)
