"""The parsers that are generated in both languages, each with inputs and the library's answers."""

import random
from dataclasses import replace
from typing import NamedTuple

import pytest
from support.grammars import TRAP, lrg, random_grammars, sentences
from support.mistakes import BLOCKS, MISTAKES
from support.paths import GRAMMARS

import lrgen
from lrgen.codegen.recipe import Recipe
from lrgen.grammar.lexer_spec import Indentation
from lrgen.grammar.model import Shape

WAYS = [("lr", None), ("glr", None), ("shift-first", "low"), ("auto", "high")]

YACC = """%token END 0 NUM LE "<="
%left '+'
%nonassoc LE
%%
top : e END | e ';' | d ;
e : e '+' e | e LE e | NUM ;
d : 'x' a %dprec 1 | 'x' b %dprec 2 ;
a : NUM ;
b : NUM ;
"""
HOSTILE = r'''%skip / +/
문장 : 문장 말 | 말 ;
말 : "*/" | '"""' | "\'\'\'" | "??/" | "\\" | "\n" | "\0" "1"
   | "한글" | "{table}" | "\u2028" | 낱말 ;
낱말 = /\w+😀/ ;
'''
CONTEXT = r"""s : "if" NAME | NAME "=" NAME | "<" "<" NUMBER ">" ">"
  | NAME ">>" A "!" | NAME ">>" B "?" ;
NAME = /[a-z]+/ ; NUMBER = /\d+/ ; A = /\d[xy]/ ; B = /\d[yz]/ ;
"""
EBNF = r"""%collapse item
list : "[" entry=(item ("," item)*)? "]" -> row | "<" "x"* ">" ;
item : NUMBER | list | "-" item ;
NUMBER = /[0-9]+/ ;
"""


class Case(NamedTuple):
    recipe: Recipe
    texts: list[str]


def mutated(rng, texts):
    """The texts, and each with a character deleted, with one doubled, and cut short."""
    cuts = [(text, rng.randrange(len(text))) for text in texts if text]
    changed = ((t[:i] + t[i + 1 :], t[: i + 1] + t[i:], t[:i]) for t, i in cuts)
    return [*texts, *(text for three in changed for text in three), "", "q" * 50, "\t\x7f"]


def shaped():
    grammar = lrg("""
        list : "[" items "]" | "[" none "]" ;
        items : items "," item | item ;
        item : NUMBER | list | "-" item ;
        none : %empty ;
        NUMBER = /\\d+/ ;""")
    shapes = {
        1: Shape(dropped=(0, 2), roles=("", "entry", "")),
        2: Shape(label="nothing", dropped=(0, 2), blanks=(1, 3)),
        3: Shape(inline=True, dropped=(1,)),
        4: Shape(inline=True),
        **dict.fromkeys((5, 6, 7), Shape(collapse=True)),
    }
    rules = (replace(rule, shape=shapes.get(rule.number, rule.shape)) for rule in grammar.rules)
    return replace(grammar, rules=tuple(rules))


def indented():
    grammar = lrgen.Grammar.from_string("""%skip / +/
        %token IN OUT
        block : block line | line ;
        line : NAME NL | NAME "(" NAME ")" NL | NAME ":" NL IN block OUT ;
        NAME = /[a-z]+/ ; NL = /\\r?\\n/ ;""")
    marks = (grammar.ids[name] for name in ("NL", "IN", "OUT"))
    brackets = ((grammar.ids[name],) for name in ('"("', '")"'))
    indentation = Indentation(*marks, *brackets)
    return replace(grammar, lexer=replace(grammar.lexer, indentation=indentation))


def families(rng):
    """Each grammar with its inputs, the ways to parse them, and whether they are tagged."""
    auto = [("auto", None)]
    for name in ("calc", "json", "operators", "pp-attachment"):
        texts = (GRAMMARS / f"{name}.txt").read_text("utf-8").splitlines()
        yield lrgen.load_grammar(name), texts, WAYS if name == "pp-attachment" else auto, False
    texts = ["I/n saw/v a/det man/n", "I/n ///", "/n", "x", "I/n\u3000saw/v é/n"]
    yield lrgen.load_grammar("pp-attachment"), texts, auto, True
    texts = ["NUM + NUM", "NUM <= NUM LE NUM", "NUM ; END END", "x NUM", "NUM END", "NUM ; ;"]
    yield lrgen.Grammar.from_string(YACC, "yacc"), texts, auto, False
    hostile = replace(lrgen.Grammar.from_string(HOSTILE), name='/far/away/a"""*/\n??=\\')
    yield (
        hostile,
        ["*/ \"\"\" ''' ??/ \\ \n \x001 한글 {table} \u2028 글😀", "\0 2", "é" * 50],
        auto,
        False,
    )
    texts = ["if if", "if = if", "<<1>>", "a >> 1y ?", "a >> 1y !", "a >> 1x ?", "<<1>>>", "<< if"]
    yield lrg(CONTEXT), texts, [*auto, WAYS[2]], False
    yield lrgen.Grammar.from_string(BLOCKS), list(MISTAKES), auto, False
    yield shaped(), ["[1, -2, [3], [ ]]", "[]", "[[[1]]]"], auto, False
    yield lrg(EBNF), ["[1, -2, [3], [ ], < >, <x x>]"], auto, False
    texts = ["a:\n  b\r\n  c:\n    d(\nx)\ne", "a:\n    b\n  c\n", "a\n b\n", "a:\nb"]
    yield indented(), texts, auto, False
    for way, (_, grammar) in zip(WAYS, random_grammars(rng, 4, lexicon=True), strict=True):
        yield grammar, list(map(" ".join, sentences(rng, grammar, 30))), [way], False
    texts = [f"x {'a ' * count}n - n - n q" for count in (1, 8, 30)]  # the longer two hand over
    yield lrgen.Grammar.from_string(TRAP, "nltk"), texts, WAYS[3:], False


@pytest.fixture(scope="session")
def cases():
    rng = random.Random(6)
    return [
        Case(
            Recipe(lrgen.build_table(grammar, backend="python"), *way, tagged), mutated(rng, texts)
        )
        for grammar, texts, ways, tagged in families(rng)
        for way in ways
    ]
