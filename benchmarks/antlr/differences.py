"""Where our tokens, tree or verdict first differ from ANTLR's.

Tokens agree in start, end and name, unless ANTLR made the name up for a literal. A channel's number
is not compared. Trees agree in every rule and leaf; a `# label` counts as its rule, since ANTLR's
interpreter has no labels. A verdict is whether the text is accepted.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from benchmarks.antlr.interpreter import Answer
from lrgen import ParseError, Parser, Token, Tree

CLOSE, EOF = ")", -1


def preorder(tree: Tree, labels: Mapping[str, str]) -> list[str | int]:
    """A tree as `Interpret.java` writes one. ANTLR's interpreter names rules, and not labels."""
    found: list[str | int] = []
    todo: list[Tree | Token | None] = [tree]
    while todo:
        if (node := todo.pop()) is None:
            found.append(CLOSE)
        elif isinstance(node, Tree):
            found.append(labels.get(node.symbol, node.symbol))
            todo += [None, *reversed(node.children)]
        else:
            found.append(EOF if _is_end(node) else node.start)
    return found


def _is_end(token: Token) -> bool:
    return token.symbol == "EOF" and token.start == token.end


def _first_unequal(theirs: Sequence[Any], ours: Sequence[Any]) -> int | None:
    return next((n for n, (a, b) in enumerate(zip_longest(theirs, ours)) if a != b), None)


def _place(text: str, offset: int) -> str:
    line, column = text.count("\n", 0, offset) + 1, offset - text.rfind("\n", 0, offset)
    return f"{line}:{column}"


def _brief(error: ParseError) -> str:
    return " ".join(str(error).split())[:240]


def token_difference(
    parser: Parser[Tree], text: str, answer: Answer, hidden: bool = False
) -> str | None:
    """Their places, and their names unless ANTLR made those up. With `hidden`, on every channel."""
    theirs = [tuple(token) for *token, channel in answer["tokens"] if hidden or channel == 0]
    try:
        ours = [(t.symbol, t.start, t.end) for t in parser.tokenize(text) if not _is_end(t)]
    except ParseError as error:
        return f"only we find no tokens: {_brief(error)}"
    for a, b in zip_longest(theirs, (token for token in ours if token[0] != "$skip")):
        if not (a and b and a[1:] == b[1:] and a[0] in ("", b[0])):
            x, y = (f"{t[0]} {text[t[1] : t[2]][:60]!r}" if t else "nothing" for t in (a, b))
            return f"at {_place(text, (a or b)[1])} ANTLR has {x} and we have {y}"
    return None


def tree_difference(
    parser: Parser[Tree], text: str, answer: Answer, labels: Mapping[str, str]
) -> str | None:
    try:
        theirs, ours = answer["tree"], preorder(parser.parse(text), labels)
    except ParseError as error:
        early = "" if answer["whole"] else " (ANTLR stops before the end)"
        return f"only we reject it{early}: {_brief(error)}"
    if (at := _first_unequal(theirs, ours)) is None:
        return None
    words = {start: repr(text[start:end][:20]) for _, start, end, _ in answer["tokens"]}
    words |= {EOF: "<EOF>", CLOSE: CLOSE}
    x, y = (
        " ".join(words.get(node, f"({node}") for node in nodes[max(at - 4, 0) : at + 8])
        for nodes in (theirs, ours)
    )
    offset = next((node for node in theirs[at:] if isinstance(node, int) and node >= 0), len(text))
    return f"at {_place(text, offset)}\n    ANTLR: {x}\n    lrgen: {y}"


def verdict_difference(parser: Parser[Tree], text: str, answer: Answer) -> str | None:
    try:
        parser.parse(text)
    except ParseError as error:
        if "error" in answer:
            return None
        early = "" if answer["whole"] else " (ANTLR stops before the end)"
        return f"only we reject it{early}: {_brief(error)}"
    return f"only ANTLR rejects it: {answer['error'][:160]}" if "error" in answer else None


def difference(
    parser: Parser[Tree], text: str, answer: Answer, labels: Mapping[str, str]
) -> str | None:
    """In all that the answer has."""
    if "tokens" in answer and (found := token_difference(parser, text, answer)):
        return found
    if "tree" in answer:
        return tree_difference(parser, text, answer, labels)
    return verdict_difference(parser, text, answer)
