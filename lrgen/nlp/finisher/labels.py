"""Penn labels, split by what the rules above them depend on: `VP=finite`, `NP=flat`.

Without that the parser would take any verb phrase for any other, and so could not tell a good tag
from a bad one.
"""

from __future__ import annotations

import re

from lrgen.base.io.json_file import Value
from lrgen.grammar.accents import composed
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

_LABEL = re.compile(r"[^\s()]+")
_FORMS = {"TO": "to", "VB": "base", "VBG": "ing", "VBN": "en"}
_FORMS |= dict.fromkeys(("VBD", "VBP", "VBZ", "MD"), "finite")


def refined(node: Tree | Token) -> str:
    kind = "" if isinstance(node, Token) else _kind(node)
    return f"{node.symbol}={kind}" if kind else node.symbol


def plain(label: str) -> str:
    """The label as a tree shows it. A treebank's own labels are cut at `=` when they are read."""
    return label.partition("=")[0] or label


def read_label(value: Value) -> str:
    value.require(_LABEL.fullmatch(value.of(str)), "is not a name")
    return composed(value.of(str))


def _kind(phrase: Tree) -> str:
    if phrase.symbol in ("S", "VP"):
        return _verb_form(phrase)
    if phrase.symbol != "NP" or not phrase.parts:
        return ""
    if phrase.parts[-1].symbol == "POS":
        return "owner"
    return "flat" if all(isinstance(part, Token) for part in phrase.parts) else ""


def _verb_form(phrase: Tree) -> str:
    head: Tree | Token | None = phrase
    while isinstance(head, Tree):
        if form := next((_FORMS[p.symbol] for p in head.parts if p.symbol in _FORMS), ""):
            return form
        head = next((part for part in head.parts if part.symbol == "VP"), None)
    return ""
