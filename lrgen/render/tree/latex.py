"""A tree for LaTeX's `forest` package, with the words on one baseline."""

from __future__ import annotations

from collections.abc import Iterator

from lrgen.base.diagnostics import printable
from lrgen.render.document.tex import SYMBOLS
from lrgen.render.nlp.feature_labels import feature_labels
from lrgen.render.tree.values import with_values_as_tokens
from lrgen.trees.tokens import Token
from lrgen.trees.tree import Tree

DEEPEST_INDENT = 40

_AS_TEXT = str.maketrans(
    {
        **SYMBOLS,
        **{special: f"\\{special}" for special in "{}$&#_% "},
        **{special: f"{{{special}}}" for special in "[],="},  # which forest itself reads
        "\\": r"\textbackslash{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "'": r"\textquotesingle{}",
        "`": r"\textasciigrave{}",
        '"': r"\texttt{\char34}",  # of the default fonts, only the typewriter has it
        "-": "-{}",  # two would make a dash
    }
)


def tree_latex(tree: Tree) -> str:
    return "\n".join(latex_lines(tree))


def latex_lines(tree: Tree) -> Iterator[str]:
    line, closers = r"\begin{forest}", 0
    todo: list[tuple[Tree | Token | None, int]] = [(with_values_as_tokens(tree), 1)]
    while todo:
        node, depth = todo.pop()
        if node is None:
            closers += 1
            continue
        yield line + "]" * closers
        closers = 0
        line = f"{'  ' * min(depth, DEEPEST_INDENT)}[{_content(node)}"
        if isinstance(node, Token):
            word = rf"[{_text(node.text)}, tier=word, font=\bfseries, edge=dotted]"
            line = line[: line.index("[")] + word if node.anonymous else f"{line} {word}]"
        elif node.parts:
            todo += [(None, depth), *((child, depth + 1) for child in reversed(node.parts))]
        else:
            line += r" [{$\varepsilon$}]]"
    yield line + "]" * closers
    yield r"\end{forest}"


def _content(node: Tree | Token) -> str:
    if not node.features:
        return _text(node.symbol)
    rows = (rf"\\\scriptsize{_text(row)}" for row in feature_labels(node.features, whole=True))
    return f"{{{_text(node.symbol)}{''.join(rows)}}}, align=center, base=top"


def _text(text: str) -> str:
    return f"{{{printable(text).translate(_AS_TEXT)}}}"
