"""The layout of a PLY or SLY module: the words in its strings, and its `precedence` tuple."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from lrgen.base.diagnostics import Source, Span
from lrgen.base.io.edits import Edit
from lrgen.readers.layout import NotEditable, TextLayout
from lrgen.readers.lexemes import Lexeme
from lrgen.readers.ply.static.values import PyFile
from lrgen.readers.ply.strings import written_words

_COMMA_AND_REST = re.compile(r"[ \t]*,[ \t]*(?:#[^\r\n]*)?(?:\r\n?|\n)")


def ply_level(associativity: str, names: Sequence[str]) -> str:
    """PLY has no level without an associativity. `right` is the one that shifts on a tie."""
    words = ["right" if associativity == "precedence" else associativity, *names]
    return f"({', '.join(map(_quoted, words))}),"


def _quoted(name: str) -> str:
    name = re.sub(r"""\A\\(['"])(.*)\\\1\Z""", r"\1\2\1", name)
    return name if name[0] in "'\"" else repr(name)


class PlyLayout(TextLayout):
    def __init__(self, source: Source) -> None:
        self._file = file = PyFile(source)
        self._nodes = list(ast.walk(file.tree))
        strings = (n for n in self._nodes if isinstance(n, ast.Constant) and type(n.value) is str)
        self._quotes = {
            word: source.text[span.end - 1]
            for span in dict.fromkeys(map(file.span, strings))
            for word in written_words(span)
        }
        lexemes = []
        for word in sorted(self._quotes, key=lambda word: word.start):
            text = source.text[word.start : word.end]
            kind = text if text in ("%prec", ":", "::=", "|") else "name"
            lexemes.append(Lexeme(kind, text, source, word.start, word.end, text[1:-1]))
        end = len(source.text)
        super().__init__(source, [*lexemes, *[Lexeme("end", "", source, end, end)] * 2])

    def alternative(self, span: Span) -> range:
        first, end = self.index(span), self.last_index(span) + 1
        if self.lexemes[first].start != span.start:  # an empty string, or one that is put together
            first = end = first + 1
        return range(first, end + 2 * (self.lexemes[end].kind == "%prec"))

    def mark(self, span: Span, name: str) -> Edit:
        if not self.alternative(span):
            raise NotEditable("its rule is not written out in one string")
        if name[0] in "'\"\\":
            quote = self._quotes[self.lexemes[self.alternative(span)[0]].span]
            other = "'" if quote == '"' else '"'
            name = other + _quoted(name)[1:-1] + other
        return super().mark(span, name)

    def declaration(self, associativity: str, names: Sequence[str]) -> list[str]:
        return [ply_level(associativity, names)]

    def first_declaration(self, lines: Sequence[str]) -> Edit:
        """It goes before the first function that has a rule."""
        for node in self._nodes:
            match node:
                case ast.Assign([ast.Name("precedence")], ast.Tuple([]) | ast.List([])):
                    at = self._file.span(node.value).start + 1
                    return Edit(at, at, " ".join(lines))
                case ast.Name("precedence", ast.Store()):
                    raise NotEditable("its precedence is computed")
        functions = [n for n in self._nodes if isinstance(n, ast.FunctionDef)]
        rules = [n for n in functions if n.name.startswith("p_")] or [
            function
            for cls in self._nodes
            if isinstance(cls, ast.ClassDef) and "Parser" in "".join(map(ast.unparse, cls.bases))
            for function in cls.body
            if isinstance(function, ast.FunctionDef)
        ]
        if not rules:
            raise NotEditable("its rules lie in an imported file")
        first = min(rules, key=lambda node: node.lineno)
        at = self._file.span([*first.decorator_list, first][0]).start
        margin, at = self.margin(at).removesuffix("@"), at - len(self.margin(at))
        text = self._joined(["precedence = (", *(f"    {line}" for line in lines), ")"], margin)
        return Edit(at, at, text + self.newline)

    def before_level(self, member: Span | None, lines: Sequence[str]) -> Edit:
        at = self._file.span(self._tuple(member)).start
        margin = self.margin(at)
        gap = " " if margin.strip() else self.newline + margin
        return Edit(at, at, "".join(line + gap for line in lines))

    def after_level(self, member: Span | None, lines: Sequence[str]) -> Edit:
        span = self._file.span(self._tuple(member))
        margin = re.sub(r"\S", " ", self.margin(span.start))
        if rest := _COMMA_AND_REST.match(self.source.text, span.end):
            return Edit(rest.end(), rest.end(), self._joined(lines, margin))
        text = "".join(f",{self.newline}{margin}{line[:-1]}" for line in lines)
        return Edit(span.end, span.end, text)

    def join_level(self, member: Span | None, names: Sequence[str]) -> Edit:
        end = self._file.span(self._tuple(member).elts[-1]).end
        return Edit(end, end, "".join(f", {_quoted(name)}" for name in names))

    def leave_level(self, members: Sequence[Span | None]) -> Iterator[Edit]:
        level = self._tuple(members[0])
        spans, whole = list(map(self._file.span, level.elts)), self._file.span(level)
        if len(members) < len(spans) - 1:
            yield from (Edit(a.end, b.end, "") for a, b in pairwise(spans) if b in members)
        else:
            comma = re.compile(r"\s*,|").match(self.source.text, whole.end)
            yield Edit(whole.start, comma.end() if comma else whole.end, "")

    def definition(self, name: Span) -> range:
        raise NotEditable("its functions would have to change too")

    def method_line(self, line: str) -> Edit:
        raise NotEditable("PLY builds only LALR tables")

    def continues_level(self, index: int) -> bool:
        return False

    def _tuple(self, member: Span | None) -> ast.Tuple | ast.List:
        """The level that holds a name."""
        self.index(member)
        for node in self._nodes:
            match node:
                case ast.Tuple() | ast.List() if member in [*map(self._file.span, node.elts)]:
                    if ast.unparse(node.elts[0]) in ("'left'", "'right'", "'nonassoc'"):
                        return node
        raise NotEditable("its precedence is computed")
