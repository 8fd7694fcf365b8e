"""The reader of Penn Treebank brackets: `( (S (NP (PRP I)) (VP (VBD slept))) )`.

It also reads the Sejong treebank, which has a lexer of its own.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator

from lrgen.base.diagnostics import Source, Span, printable
from lrgen.base.errors import FileError
from lrgen.base.io.files import StrPath, file_error
from lrgen.base.io.text import read_source
from lrgen.grammar.accents import composed
from lrgen.nlp.sejong import is_sejong, sejong_lexemes
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

ROOT = "TOP"

_LEXEME = re.compile(r"[()]|[^\s()]+")
_PRINTED_ESCAPE = re.compile(r"\\x[0-9a-f]{2}|\\u[0-9a-f]{4}")
_FUNCTION_TAGS = re.compile(r"(?<=.)[-=|].*")
_OUTER_LABELS = ("", ROOT, "ROOT")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "__macosx")
_ESCAPES = str.maketrans({"(": "-LRB-", ")": "-RRB-"})
_BLANK = re.compile(r"\s")
_BRACKETS = {"-LRB-": "(", "-RRB-": ")", "-LSB-": "[", "-RSB-": "]", "-LCB-": "{", "-RCB-": "}"}


class _Open:
    def __init__(self, at: int) -> None:
        self.at, self.label = at, ""
        self.word: re.Match[str] | None = None
        self.children: list[Tree | Token] = []
        self.brackets = 0


def read_treebank(source: Source) -> Iterator[Tree]:
    """The sentences, each under `TOP`, with a `Token` for each tagged word.

    Function tags, indices and empty elements are removed, with the phrases that this empties.
    Trees of `CODE`, which is markup, are skipped. The word `-LRB-` is `(`, and so on.
    In Sejong's brackets the tokens are morphemes, and a label such as `NP_SBJ` stays whole.
    """

    def problem(at: int, message: str, hint: str = "") -> FileError:
        return FileError.of("bad-treebank", message, Span(source, at, at + 1), hint)

    stack: list[_Open] = []
    lexemes = sejong_lexemes(source) if is_sejong(source.text) else _LEXEME.finditer(source.text)
    for match in lexemes:
        if isinstance(match, Token):
            if not stack:
                raise problem(match.start, "text outside any tree")
            match.text = unescaped(match.text)
            stack[-1].children.append(match)
            stack[-1].brackets += 1
            continue
        at, text = match.start(), match[0]
        if text == "(":
            unlabelled = len(stack) > 1 and not stack[-1].label
            if unlabelled and source.text[stack[-1].at - 1] in "\r\n":
                hint = "a new tree begins in it"
                raise problem(stack[0].at, "this bracket is never closed", hint)
            stack.append(_Open(at))
        elif not stack:
            outside = "this bracket closes nothing" if text == ")" else "text outside any tree"
            raise problem(at, outside)
        elif text == ")":
            closed = stack.pop()
            if closed.word and closed.brackets:
                raise problem(closed.word.start(), "a word stands beside phrases", "give it a tag")
            node = _node(closed, source)
            if stack:
                stack[-1].brackets += 1
                if isinstance(node, Tree) and node.symbol == ROOT:  # a bracket without a label
                    stack[-1].children += node.children
                elif node:
                    stack[-1].children.append(node)
            elif node:
                yield node if node.symbol == ROOT and isinstance(node, Tree) else Tree(ROOT, [node])
        elif not stack[-1].label and not stack[-1].brackets:
            stack[-1].label = composed(text)
        elif stack[-1].word is None:
            stack[-1].word = match
        else:
            raise problem(at, "a tag has two words", "a bracket may be missing")
    if stack:
        raise problem(stack[0].at, "this bracket is never closed")


def treebank_files(paths: Iterable[StrPath]) -> Iterator[str]:
    """A folder stands for the files in and under it that are not hidden, in order of name."""
    for path in (os.fspath(path) for path in paths):
        if not os.path.isdir(path):
            yield path
            continue
        for folder, folders, names in os.walk(path, onerror=_unreadable):
            folders[:] = _shown(folders)
            yield from (os.path.join(folder, name) for name in _shown(names))


def _shown(names: list[str]) -> list[str]:
    shown = (name for name in names if name[0] != "." and name.lower() not in _SYSTEM_FILES)
    return sorted(shown, key=lambda name: (name.lower(), name))


def _unreadable(error: OSError) -> None:
    raise file_error("read", error.filename, error)


def read_treebanks(paths: Iterable[StrPath], encoding: str | None = None) -> Iterator[Tree]:
    for path in treebank_files(paths):
        yield from read_treebank(read_source(path, encoding))


def penn_brackets(tree: Tree) -> str:
    """A tree on one line, as `read_treebank` reads it."""
    parts = []
    todo: list[Tree | Token | None] = [tree]
    while todo:
        node = todo.pop()
        if isinstance(node, Tree):
            parts.append(f" ({node.symbol}")
            todo += (None, *reversed(node.parts))
        else:
            parts.append(f" ({node.symbol} {escaped(node.text)})" if node else ")")
    return "".join(parts)[1:]


def escaped(word: str) -> str:
    """A word as it can stand between brackets: `(` is `-LRB-`, and a blank is `_`."""
    return _BLANK.sub("_", word).translate(_ESCAPES)


def unescaped(word: str) -> str:
    """`-LRB-` is `(`, and so on. The escape of a control character stands for that character."""
    return _BRACKETS.get(word) or _PRINTED_ESCAPE.sub(_unprinted, word)


def _unprinted(escape: re.Match[str]) -> str:
    char = chr(int(escape[0][2:], 16))
    return char if printable(char) == escape[0] else escape[0]


def _node(closed: _Open, source: Source) -> Tree | Token | None:
    label = closed.label if closed.label.startswith("-") else _FUNCTION_TAGS.sub("", closed.label)
    if label in ("-NONE-", "CODE"):
        return None
    if word := closed.word:
        return Token(label, unescaped(word[0]), word.start(), word.end(), source)
    label = ROOT if label in _OUTER_LABELS else label
    return Tree(label, closed.children) if closed.children else None
