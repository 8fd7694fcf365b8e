"""The lexer of the Sejong treebank's brackets: `(NP_SBJ 새/NNG + 가/JKS)`.

The innermost bracket is a phrase over the tagged morphemes of one word. A morpheme may itself be a
bracket, a plus or a slash: `(/SS`, `+/SW`, `//SP`. Between the trees stand the sentences, each
after `;`, and the lines of a TEI header.
"""

from __future__ import annotations

import re
from collections.abc import Iterator

from lrgen.base.diagnostics import Source, Span
from lrgen.base.errors import FileError
from lrgen.trees.tokens import Token

_TAG = r"[A-Z][A-Z0-9_]*(?:-[IR])?(?![^\s+)])"
_LEXEME = re.compile(
    rf"(?<![^\r\n])[ \t]*(?!./{_TAG})"
    r"(?P<aside><(?i:teiHeader)\b(?s:.*?)</(?i:teiHeader)>|[;<][^\r\n]*)"
    r"|(?<=\()[A-Z_]+(?=\+)"
    rf"|(?:\+(?!/{_TAG})\s*)?(?P<word>[()]|[^\s()]+?)(?:__\d+)?/(?P<tag>{_TAG})"
    r"|[()+]|[^\s()+]+"
)
_SEJONG_LEAF = re.compile(
    r"\(\s*(?:[SXLRQ]|[NVADI]P|VNP)(?:_[A-Z]+)*[\s+]+(?:[()]|[^\s()]+?)/"
    r"(?:NN[GPB]|N[PRFVA]|V[VAX]|VC[PN]|MM|MA[GJ]|IC|JK[SCGOBVQ]|J[XC]|E[PFC]|ET[NM]"
    r"|XPN|XS[NVA]|XR|S[FPSEOLHWN])[\s+)]"
)
_PENN_LEAF = re.compile(r"\(\s*[^\s()]+\s+[^\s()/]+\s*\)")
_BESIDE_TREES = re.compile(r"(?<![^\r\n])[ \t]*[;<][^\r\n]*")


def is_sejong(text: str) -> bool:
    """Whether most leaves have one of Sejong's phrase labels, and then a morpheme and its tag."""
    leaves = len(_SEJONG_LEAF.findall(text))
    return leaves > 0 and leaves > len(_PENN_LEAF.findall(_BESIDE_TREES.sub("", text)))


def sejong_lexemes(source: Source) -> Iterator[re.Match[str] | Token]:
    """The brackets and labels, and a token for each morpheme, without its sense number."""
    opened: list[int] = []
    last = ""
    for match in _LEXEME.finditer(source.text):
        if match["aside"]:
            if opened:
                span = Span(source, opened[0], opened[0] + 1)
                raise FileError.of("bad-treebank", "this bracket is never closed", span)
        elif match["tag"]:
            yield Token(match["tag"], match["word"], *match.span("word"), source)
        elif match[0] != "+":
            if match[0] == "(":
                opened.append(match.start())
            elif match[0] == ")":
                del opened[-1:]
            elif opened and last != "(":
                span, hint = Span(source, *match.span()), "write morpheme/TAG"
                raise FileError.of("bad-treebank", "this morpheme has no tag", span, hint)
            yield match
        last = match[0]
