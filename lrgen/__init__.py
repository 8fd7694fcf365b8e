"""lrgen: an LR, GLR and shift-first parser generator.

The names in `__all__` are the public interface. Of the modules under this one, only
`resolvers` is public.
"""

from typing import TYPE_CHECKING

from lrgen import resolvers
from lrgen.base.diagnostics import Diagnostic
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
from lrgen.parsing.actions.visitors import Transformer, Visitor, located
from lrgen.parsing.loading import load_grammar, load_lattice, load_table
from lrgen.parsing.parser import Parser, Result
from lrgen.trees.forest.forest import Forest
from lrgen.trees.forest.readings import Reading
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

if TYPE_CHECKING:
    from lrgen.nlp.finisher.analyzer import Analyzer
else:

    def __getattr__(name: str) -> object:
        """Few programs need the finisher, so it is loaded on first use."""
        if name != "Analyzer":
            raise AttributeError(f"module 'lrgen' has no attribute '{name}'")
        from lrgen.nlp.finisher.analyzer import Analyzer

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
    "Hooks",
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
