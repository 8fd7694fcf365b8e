"""Lark's interface on lrgen's engine: `from lrgen.lark import Lark`.

Lark reads the grammar, and lends its classes. The engine lexes, parses and builds the trees.
Every other name is Lark's own.
"""

from __future__ import annotations

import sys
from importlib import import_module
from typing import Any

try:
    from lark import TextSlice  # which older releases lack
except ImportError:
    raise ImportError("lrgen.lark needs Lark 1.3: pip install 'lrgen[lark]'", name="lark") from None

from lark import (
    Discard,
    GrammarError,
    LarkError,
    LexError,
    ParseError,
    ParseTree,
    Token,
    Transformer,
    Transformer_NonRecursive,
    Tree,
    UnexpectedCharacters,
    UnexpectedEOF,
    UnexpectedInput,
    UnexpectedToken,
    Visitor,
    logger,
    v_args,
)

from lrgen.lark.facade import Lark

__all__ = [
    "Discard",
    "GrammarError",
    "Lark",
    "LarkError",
    "LexError",
    "ParseError",
    "ParseTree",
    "TextSlice",
    "Token",
    "Transformer",
    "Transformer_NonRecursive",
    "Tree",
    "UnexpectedCharacters",
    "UnexpectedEOF",
    "UnexpectedInput",
    "UnexpectedToken",
    "Visitor",
    "logger",
    "v_args",
]

# So that `from lrgen.lark.exceptions import VisitError` works too.
_MODULES = "ast_utils common exceptions grammar indenter lexer reconstruct tree utils visitors"
sys.modules.update({f"{__name__}.{m}": import_module(f"lark.{m}") for m in _MODULES.split()})


def __getattr__(name: str) -> Any:
    """Lark's modules and its version, for code that says `lark.exceptions.VisitError`."""
    if name == "__version__":
        return import_module("lark").__version__
    try:
        return import_module(f"lark.{name}")
    except ModuleNotFoundError as error:
        if error.name != f"lark.{name}":
            raise
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
