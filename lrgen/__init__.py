"""lrgen: an LR, GLR and shift-first parser generator.

The names in `__all__` are the public interface. Of the modules under this one, only
`resolvers` and `lark` are public.
"""

from typing import TYPE_CHECKING

from lrgen.base.diagnostics import Diagnostic, Span
from lrgen.base.errors import (
    BackendWarning,
    ConflictWarning,
    Error,
    FileError,
    GrammarError,
    LimitError,
    ParseError,
    UsageError,
)
from lrgen.base.limits import Limits
from lrgen.base.version import VERSION as _VERSION
from lrgen.grammar.model import Grammar
from lrgen.lexing.hooks import Hooks
from lrgen.lr.build import build_table
from lrgen.lr.table import Table
from lrgen.parsing.loading import load_grammar, load_lattice, load_table
from lrgen.parsing.parser import Parser
from lrgen.parsing.result import Result
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

if TYPE_CHECKING:
    from lrgen import resolvers
    from lrgen.compare.reports.comparison import Comparison, compare_methods
    from lrgen.compare.reports.difference import GrammarDiff, diff_conflicts
    from lrgen.compare.reports.explanation import ConflictExplanation, explain_conflicts
    from lrgen.compare.reports.trace import ParseTrace
    from lrgen.nlp.finisher.analyzer import Analyzer
    from lrgen.parsing.actions.lookup import named
    from lrgen.parsing.actions.values import values
    from lrgen.parsing.actions.visitors import Transformer, Visitor, located
    from lrgen.parsing.predicates.context import PredicateContext
    from lrgen.trees.forest.readings import Reading
else:
    _LOADED_ON_USE = {
        "Analyzer": "nlp.finisher.analyzer",
        "Comparison": "compare.reports.comparison",
        "ConflictExplanation": "compare.reports.explanation",
        "GrammarDiff": "compare.reports.difference",
        "ParseTrace": "compare.reports.trace",
        "PredicateContext": "parsing.predicates.context",
        "Reading": "trees.forest.readings",
        "Transformer": "parsing.actions.visitors",
        "Visitor": "parsing.actions.visitors",
        "compare_methods": "compare.reports.comparison",
        "diff_conflicts": "compare.reports.difference",
        "explain_conflicts": "compare.reports.explanation",
        "located": "parsing.actions.visitors",
        "named": "parsing.actions.lookup",
        "values": "parsing.actions.values",
    }

    def __getattr__(name: str) -> object:
        """What a plain parse does not need is loaded on first use."""
        from importlib import import_module

        if name == "resolvers":
            return import_module("lrgen.resolvers")
        if name not in _LOADED_ON_USE:
            raise AttributeError(f"module 'lrgen' has no attribute '{name}'")
        value = globals()[name] = getattr(import_module(f"lrgen.{_LOADED_ON_USE[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LOADED_ON_USE, "resolvers"})


__version__ = _VERSION

__all__ = [
    "Analyzer",
    "BackendWarning",
    "Comparison",
    "ConflictExplanation",
    "ConflictWarning",
    "Diagnostic",
    "Error",
    "FileError",
    "Forest",
    "Grammar",
    "GrammarDiff",
    "GrammarError",
    "Hooks",
    "LimitError",
    "Limits",
    "ParseError",
    "ParseTrace",
    "Parser",
    "PredicateContext",
    "Reading",
    "Result",
    "Span",
    "Table",
    "Token",
    "Transformer",
    "Tree",
    "UsageError",
    "Visitor",
    "build_table",
    "compare_methods",
    "diff_conflicts",
    "explain_conflicts",
    "load_grammar",
    "load_lattice",
    "load_table",
    "located",
    "named",
    "resolvers",
    "values",
]
