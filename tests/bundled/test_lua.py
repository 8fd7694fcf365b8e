"""The bundled `lua`, against `luac -p` and the reference manual."""

from functools import cache
from itertools import product

import pytest
from support.paths import GRAMMARS

import lrgen
from bundled import oracles
from bundled.oracles import LUA_PIECES, by_lrgen, mutants

VALID = [
    *(GRAMMARS / "lua.txt").read_text("utf-8").replace("δ", "é").splitlines(),
    "",
    "#!/usr/bin/lua -- [[\nreturn #t;",
    "::top:: ;; while a do\r\n  if b then break elseif c then goto top else end\r\nend",
    "for i = 1, 2, 3 do\n  repeat local a, b <const> = 1, 2 until a\nend\ndo return end",
    "function a.b:c(d, ...)\n  a[1], (b).c = function() end, ...\n  a:b{1; c = 2,}'d'[[e]]\nend",
    "a = {3., .5e-3, 0xA.8p+1, 0x.1, 0xe+1, 1 .. 2, a..5, 7 // 2 << 1 ~ ~0, not a ~= b}",
    "a = \"\\z\n  \\0\\25x\\255\\0999\\xfF\\u{07FFFFFFF}\\\r\n\\\n\r\\'\" .. '\\\"\0'",
    "--[==[\n]] ]=]\n]==] a = [=[\n]]]=] --[ line\r--[=x\n---[[\nb = a--[[c]]-1 --",
    f"a = [{'=' * 300}[ ]{'=' * 299}] ]{'=' * 301}] ]{'=' * 300}]",
]
INVALID_VALUES = [
    *("3x", "0x", "1..2", "1e", "1e+", "0x1p", "1.2.3", "1_0", "0x.p1", "1y = 2", "0xfg = 1"),
    *(r'"\256"', r'"\xf"', r'"\u{}"', r'"\u{80000000}"', r'"\u{1"', r'"\q"', '"a\nb"', "'a\rb'"),
    *(
        "[[a",
        "[=[a]]",
        "[=a",
        "end",
        "goto",
        "a...5",
        "{,}",
        "{1,,}",
        "f(1,)",
        "a:b",
        "é",
        "1 != 2",
    ),
]
INVALID = [
    *(f"x = {value}" for value in INVALID_VALUES),
    *("--[[ a", "--[=[ a ]]", "local a <const>= 1", "a", "(a)", "f() = 1", "(a) = 1", "'a':b()"),
    *("return 1 a = 1", "return;;", "function f(..., a) end", "function a:b.c() end", " #a"),
    *("a = 1\n#b", "a\r\n=\r\n\r\n)", "if a then\n  b = 1 +\nend\nc = 2"),
]
LEVELS = ["or", "and", "< > <= >= ~= ==", "|", "~", "&", "<< >>", "..", "+ -", "* / // %", "^"]
"""From section 3.4.8 of the manual. `..` and `^` group to the right."""


@pytest.fixture(scope="module")
def by_luac(need):
    need(oracles.LUAC, "luac5.4 is not installed")
    return cache(oracles.by_luac)


@pytest.mark.parametrize(("texts", "kind"), [(VALID, "valid"), (INVALID, "syntax")])
def test_the_verdict_is_luacs(lua, by_luac, texts, kind):
    assert [text for text in texts if by_luac(text).kind != kind] == []
    assert [text for text in texts if by_lrgen(lua, text)[:2] != by_luac(text)[:2]] == []


def test_mutants_get_luacs_verdict_and_mostly_its_line(lua, by_luac):
    verdicts = [(t, by_luac(t), by_lrgen(lua, t)) for t in mutants(VALID, LUA_PIECES, 600)]
    assert [t for t, theirs, ours in verdicts if theirs.kind not in (ours.kind, "semantic")] == []
    same = [theirs.line == ours.line for _, theirs, ours in verdicts if theirs.kind == "syntax"]
    assert len(same) > 200 and sum(same) >= 0.9 * len(same)


@pytest.mark.parametrize(
    ("text", "ours", "theirs"),
    [("a = [[\n", 1, 2), ('a = "\\\n\n"', 1, 2), ("do\n", 1, 2), ("\n\r)", 3, 2)],
)
def test_the_known_differences_from_luacs_line(lua, by_luac, text, ours, theirs):
    assert (by_lrgen(lua, text).line, by_luac(text).line) == (ours, theirs)


def value_of(lua, expression):
    return lua.parse(f"return {expression}").children[0].children[0].child("values")


def test_operators_bind_as_the_manual_says(lua):
    level = {operator: n for n, operators in enumerate(LEVELS) for operator in operators.split()}
    for first, second in product(level, repeat=2):
        to_the_right = level[first] < level[second] or first == second in ("..", "^")
        top = value_of(lua, f"a {first} b {second} c").child("operator").text
        assert top == (first if to_the_right else second), (first, second)
    for unary, binary in product(("not", "#", "-", "~"), level):
        top = value_of(lua, f"{unary} a {binary} b").symbol
        assert top == ("unary" if binary == "^" else "binary"), (unary, binary)


@pytest.mark.parametrize(
    ("text", "statements"),
    [
        ("a = f\n(g)()", ["assignment"]),
        ("f()\n(g)()", ["call"]),
        ("f()\n(g).a = 1", ["assignment"]),
        ("a = f;\n(g)()", ["assignment", "call"]),
        ("a = 1\n(g):h()", ["assignment", "method_call"]),
    ],
)
def test_a_parenthesis_continues_a_call_across_a_line_break(lua, text, statements):
    assert [child.symbol for child in lua.parse(text).children[0].children] == statements


def test_an_unclosed_long_comment_is_reported_where_it_opens(lua):
    with pytest.raises(lrgen.ParseError, match="unterminated comment") as caught:
        lua.parse("a = 1\nb = 2 --[[\nc = 3")
    assert (caught.value.line, caught.value.column) == (2, 7)
