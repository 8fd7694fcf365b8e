"""lrgen: an LR, GLR and shift-first parser generator.

The names in `__all__` are the public interface. Of the modules under this one, only
`resolvers` is public.
"""

from typing import TYPE_CHECKING

from lrgen import resolvers
from lrgen.actions.visitors import Transformer, Visitor, located
from lrgen.diagnostics import Diagnostic
from lrgen.errors import (
    BackendWarning,
    ConflictWarning,
    Error,
    FileError,
    GrammarError,
    LimitError,
    ParseError,
    UsageError,
)
from lrgen.grammar.model import Grammar
from lrgen.limits import Limits
from lrgen.loading import load_grammar, load_lattice, load_table
from lrgen.lr.build import build_table
from lrgen.lr.table import Table
from lrgen.parser import Parser, Result
from lrgen.trees.forest import Forest
from lrgen.trees.readings import Reading
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree
from lrgen.version import VERSION as _VERSION

if TYPE_CHECKING:
    from lrgen.chart.finisher.analyzer import Analyzer
else:

    def __getattr__(name: str) -> object:
        """Few programs need the finisher, so it is loaded on first use."""
        if name != "Analyzer":
            raise AttributeError(f"module 'lrgen' has no attribute '{name}'")
        from lrgen.chart.finisher.analyzer import Analyzer

        return Analyzer


__version__ = _VERSION

__all__ = [
    "Analyzer",
    "BackendWarning",
    "ConflictWarning",
    "Diagnostic",
    "Error",
    "FileError",
    "Forest",
    "Grammar",
    "GrammarError",
    "LimitError",
    "Limits",
    "ParseError",
    "Parser",
    "Reading",
    "Result",
    "Table",
    "Token",
    "Transformer",
    "Tree",
    "UsageError",
    "Visitor",
    "build_table",
    "load_grammar",
    "load_lattice",
    "load_table",
    "located",
    "resolvers",
]
