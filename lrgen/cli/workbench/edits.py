"""Replacing a rule in a file, and adding a rule or a word, in the grammar's own notation.

In GrammE an edit replaces a whole rule, which keeps its id unless the text has one. Elsewhere it
replaces one alternative. In NLTK's formats that keeps its left side and weight unless the text has
them. In the others the left side cannot change, and a Yacc action after the alternative stays.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from lrgen.base.diagnostics import LINE_BREAK, Span
from lrgen.grammar.model import Grammar, Rule
from lrgen.readers.notation import GrammeNotation, Replacement, notation_of
from lrgen.readers.textfile import TextFile


class FileEdit(NamedTuple):
    file: TextFile
    start: int
    end: int
    """The offsets of the new text."""


def rule_text(grammar: Grammar, rule: Rule) -> str:
    if rule.span is None:
        return grammar.rule_text(rule.number)
    return notation_of(grammar).rule_text(grammar, rule, rule.span)


def replaced(file: TextFile, grammar: Grammar, rule: Rule, span: Span, new: str) -> FileEdit:
    return _applied(file, notation_of(grammar).replacement(grammar, rule, span, new))


def added(file: TextFile, grammar: Grammar, new: str) -> FileEdit:
    notation = notation_of(grammar)
    return _inserted(file, notation.end_of_rules(grammar, file.source), notation.terminated(new))


def added_word(files: Iterable[TextFile], new: str) -> FileEdit | None:
    """If the text is a GrammE lexicon entry, put it at the top of the first MORPH lexicon."""
    for file in files if GrammeNotation.ENTRY.match(new) else ():
        if heading := GrammeNotation.LEXICON.search(file.text):
            return _inserted(file, heading.end(), new)
    return None


def _inserted(file: TextFile, at: int, line: str) -> FileEdit:
    is_open = at > 0 and file.text[at - 1] not in "\r\n"
    return _applied(file, Replacement(at, at, "\n" * is_open + line + "\n"))


def _applied(file: TextFile, change: Replacement) -> FileEdit:
    edited = file.spliced(change.start, change.end, change.before + change.rule + change.after)
    start = change.start + len(LINE_BREAK.sub(file.newline, change.before))
    return FileEdit(edited, start, start + len(LINE_BREAK.sub(file.newline, change.rule)))
