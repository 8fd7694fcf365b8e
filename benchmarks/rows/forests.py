"""The contenders on Python source, on ambiguous sentences, and on inputs that grow."""

from __future__ import annotations

import math
import re
import sysconfig
from collections.abc import Callable, Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import lrgen
from benchmarks.json_peers import digest
from benchmarks.measure import REFUSED, Job
from benchmarks.model import CORPUS

PHRASES = {
    "s": ["np vp", "s pp"],
    "np": ["N", "DET N", "np pp"],
    "pp": ["PREP np"],
    "vp": ["V np"],
}
WORDS = {"N": "I|man|park", "DET": "a|the", "V": "saw", "PREP": "in"}
SETTINGS = r"""%skip /\s+/
prog : (NAME "=" (NUM | '"' CHARS? '"') ";")* ;
NAME = /[a-z]+/ ;  NUM = /\d+/ ;  CHARS = /[^"]+/ ;
"""
LARK_SETTINGS = r"""%ignore /\s+/
start: (NAME "=" (NUM | "\"" CHARS? "\"") ";")*
NAME: /[a-z]+/
NUM: /\d+/
CHARS: /[^"]+/
"""


def library(modules: int | None) -> list[str]:
    paths = sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))[:modules]
    return [path.read_text("utf-8") + "\n" for path in paths]


def _nodes(tree: Any, branch: type) -> Iterator[Any]:
    todo = [tree]
    while todo:
        if (node := todo.pop()) is not None:
            yield node
        if isinstance(node, branch):
            todo += reversed(node.children)


def _python_job(
    parse: Callable[[str], Any],
    refusal: type[Exception],
    names: Callable[[Any], list[str]],
    modules: int | None,
    visit: bool,
) -> Job:
    def run(text: str) -> Any:
        try:
            return names(parse(text)) if visit else parse(text)
        except refusal:
            return None

    def answer(result: Any) -> str:
        if result is None:
            return REFUSED
        return digest(" ".join(result if visit else names(result)))

    parse("pass\n")
    return Job(run, library(modules), answer)


def our_python(modules: int | None, visit: bool) -> Job:
    def names(tree: lrgen.Tree) -> list[str]:
        return [n.symbol if isinstance(n, lrgen.Tree) else n.text for n in tree.walk()]

    spec = find_spec("lark")
    assert spec and spec.origin
    grammar = lrgen.load_grammar(Path(spec.origin).parent / "grammars" / "python.lark")
    parser = lrgen.Parser(grammar, backend="native")
    return _python_job(parser.parse, lrgen.ParseError, names, modules, visit)


def lark_python(modules: int | None, visit: bool) -> Job:
    from lark import Lark, Tree, UnexpectedInput
    from lark.indenter import PythonIndenter

    def names(tree: Any) -> list[str]:
        return [n.data if isinstance(n, Tree) else n.value for n in _nodes(tree, Tree)]

    options = {"parser": "lalr", "postlex": PythonIndenter(), "start": "file_input"}
    parser = Lark.open_from_package("lark", "python.lark", ["grammars"], **options)
    return _python_job(parser.parse, UnexpectedInput, names, modules, visit)


def settings(count: int) -> str:
    """With no quote in it, so that `CHARS` matches from anywhere to the end."""
    return "".join(f"{'abc'[n % 3] * (1 + n % 5)} = {n};\n" for n in range(count))


def our_settings(text: str) -> Job:
    parser = lrgen.Parser(lrgen.Grammar.from_string(SETTINGS), backend="native")
    parser.parse("")
    return Job(
        parser.parse,
        [text],
        lambda tree: digest([t.text for t in tree.tokens() if not t.anonymous]),
    )


def lark_settings(text: str) -> Job:
    import lark

    parser = lark.Lark(LARK_SETTINGS, parser="lalr", lexer="contextual")
    return Job(parser.parse, [text], lambda tree: digest([str(token) for token in tree.children]))


def our_phrases(text: str) -> Job:
    parser = lrgen.Parser(lrgen.load_grammar("pp-attachment"), "glr", "native")
    return Job(parser.forest, [text], lrgen.Forest.count)


def _phrase_rules(end: str) -> tuple[str, str]:
    rules = "".join(f"{name}: {' | '.join(ways)}{end}" for name, ways in PHRASES.items())
    return rules, "".join(f"{name}: /{words}/{end}" for name, words in WORDS.items())


def earley_phrases(text: str) -> Job:
    import lark
    from lark.parsers.earley_forest import SymbolNode

    counts: dict[int, int] = {}

    def count(node: Any) -> int:
        if isinstance(node, SymbolNode) and id(node) not in counts:
            counts[id(node)] = sum(count(way.left) * count(way.right) for way in node.children)
        return counts.get(id(node), 1)

    grammar = "".join(_phrase_rules("\n")) + '%ignore " "'
    parser = lark.Lark(grammar, start="s", parser="earley", lexer="basic", ambiguity="forest")
    return Job(parser.parse, [text], count)


def parglare_phrases(text: str) -> Job:
    import parglare

    grammar = parglare.Grammar.from_string("terminals\n".join(_phrase_rules(";\n")))
    return Job(parglare.GLRParser(grammar).parse, [text], lambda forest: forest.solutions)


def sentences(name: str) -> list[tuple[int, str]]:
    """The corpus's sentences for a grammar, each after its number of trees."""
    listed = (CORPUS / "nltk" / f"{name}_sentences.txt").read_text("latin-1")
    return [(int(n), text) for n, text in re.findall(r"^(\d+) *: *(.*)$", listed, re.MULTILINE)]


def our_forests(name: str, most: int | None, strategy: str = "glr") -> Job:
    grammar = lrgen.load_grammar(CORPUS / "nltk" / f"{name}.cfg", encoding="latin-1")
    parser, texts = (
        lrgen.Parser(grammar, strategy, "native"),
        [t for _, t in sentences(name)[:most]],
    )
    parser.run(texts[0])
    return Job(parser.run, texts, lambda result: result.forest.count() if result.forest else 0)


def nltk_forests(name: str, most: int | None) -> Job:
    import nltk

    grammar = nltk.CFG.fromstring((CORPUS / "nltk" / f"{name}.cfg").read_text("latin-1"))
    parser = nltk.parse.LeftCornerChartParser(grammar, max_time=None)

    def run(text: str) -> Any:
        try:
            return parser.chart_parse(text.split())
        except ValueError:  # an unknown word
            return None

    def trees(chart: Any) -> int:
        @cache
        def count(edge: Any) -> int:
            return sum(math.prod(map(count, way)) for way in chart.child_pointer_lists(edge))

        if chart is None:
            return 0
        whole = chart.select(start=0, end=chart.num_leaves(), lhs=grammar.start())
        return sum(count(edge) for edge in whole if edge.is_complete())

    return Job(run, [text for _, text in sentences(name)[:most]], trees)


def _parser_of(rules: str) -> lrgen.Parser:
    parser = lrgen.Parser(lrgen.Grammar.from_string(f"%skip / /\n{rules}"), backend="native")
    parser.forest("x x x")
    return parser


def our_list(rules: str, length: int) -> Job:
    """The answer is the share of the tokens that are in the tree."""
    parse = _parser_of(rules).parse
    return Job(parse, ["x " * length], lambda tree: sum(1 for _ in tree.tokens()) / length)


def our_worst_case(length: int) -> Job:
    """The answer is by how much the count of trees misses that of the grammar's recurrence."""
    trees, pairs = [0, 1], [0, 0]
    for n in range(2, length + 1):
        pairs.append(sum(trees[k] * trees[n - k] for k in range(1, n)))
        trees.append(pairs[n] + sum(trees[k] * pairs[n - k] for k in range(1, n)))
    parser = _parser_of('S : S S S | S S | "x" ;')
    return Job(parser.forest, ["x " * length], lambda forest: forest.count() - trees[length])
