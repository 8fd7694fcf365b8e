"""lrgen: an LR, GLR and shift-first parser generator.

The names in `__all__` are the public interface. Of the modules under this one, only
`resolvers` is public.
"""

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
from lrgen.loading import load_grammar, load_table
from lrgen.lr.build import build_table
from lrgen.lr.table import Table
from lrgen.parser import Parser, Result
from lrgen.trees.forest import Forest
from lrgen.trees.readings import Reading
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree
from lrgen.version import VERSION

__version__ = VERSION

__all__ = [
    "BackendWarning",
    "ConflictWarning",
    "Diagnostic",
    "Error",
    "FileError",
    "Forest",
    "Grammar",
    "GrammarError",
    "LimitError",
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
    "load_table",
    "located",
    "resolvers",
]
