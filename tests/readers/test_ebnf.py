"""EBNF in `.lrg`: the language that it stands for, and what is said about it."""

import contextlib
import itertools
import math
import random
import re
import subprocess
import sys
import warnings

import pytest
from support.grammars import count, lrg

import lrgen
from lrgen.grammar.lint import lint


def problems(text):
    try:
        found = lint(lrgen.Grammar.from_string(text))
    except lrgen.GrammarError as error:
        found = error.diagnostics
    return [(d.code, d.span.column) for d in found]


def random_expression(rng, depth):
    """The same language in EBNF and as a pattern."""
    if depth == 0:
        letter = rng.choice("ab")
        return f'{rng.choice(["", "", "~"])}"{letter}"', letter
    (x, p), (y, q) = (random_expression(rng, rng.randrange(depth)) for _ in range(2))
    return rng.choice(
        [
            (f"{x} {y}", p + q),
            (f"{x} {y}", p + q),
            (f"({x} | {y})", f"(?:{p}|{q})"),
            (f"({x} % {y})+", f"(?:{p}(?:{q}{p})*)"),
            (f"({x} % {y})*", f"(?:{p}(?:{q}{p})*)?"),
            *((f"({x}){sign}", f"(?:{p}){sign}") for sign in "?*+"),
        ]
    )


def test_random_expressions_accept_what_re_accepts(backend):
    rng = random.Random(6)
    texts = ["".join(letters) for n in range(5) for letters in itertools.product("ab", repeat=n)]
    for _ in range(60):
        rows = [random_expression(rng, rng.randint(1, 3)) for _ in range(rng.randint(1, 4))]
        side, pattern = " ".join(row[0] for row in rows), "".join(row[1] for row in rows)
        parser = lrgen.Parser(lrg(f"s : {side} ;"), "glr", backend)
        accepted = [text for text in texts if parser.run(text).forest]
        assert accepted == [text for text in texts if re.fullmatch(pattern, text)], side


def test_inlining_loses_no_reading(backend):
    rules = 'row : cell | row cell ; cell : p | q | r ; p : "n" ; q : "n" | "n" "u" ; r : "n" "u" ;'
    for directive in ("", "%inline cell\n", "%inline cell row\n"):
        assert count(lrgen.Parser(lrg(directive + rules), "glr", backend), "n u n") == 4
    forest = lrgen.Parser(lrg("%inline cell row\n" + rules), "glr", backend).forest("n u n")
    found = sorted("".join(child.symbol for child in tree.children) for tree in forest)
    assert found == ["qp", "qq", "rp", "rq"]


@pytest.mark.parametrize(
    ("rules", "text"),
    [
        ('top : items ; items : "k"? | "k"? items ;', "k"),
        ('g : "k" | g g* ;', "k k"),
        ('%left "k"\n%left G\ng : "k" | g g* %prec G ;', "k k"),
        ('top : (o+)* ; o : "k" | ;', "k"),
        ('top : ("k"?)* ;', "k"),
    ],
)
def test_cyclic_ebnf_ends_with_all_the_tokens_or_a_diagnostic(strategy, backend, rules, text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lrgen.ConflictWarning)
        result = lrgen.Parser(lrg(rules), strategy, backend).run(text)
    if result.forest is None:
        assert strategy != "glr" or "%prec" in rules  # precedence can remove every reading
        assert result.error.diagnostics
    for tree in itertools.islice(result.forest or (), 20):
        assert [token.text for token in tree.tokens()] == text.split()


@pytest.mark.parametrize("rules", ['top : (o+)* ; o : "k" | ;', 'top : ("k"?)* ;'])
def test_a_nullable_repetition_is_infinite_and_gets_a_warning(backend, rules):
    forest = lrgen.Parser(lrg(rules), "glr", backend).forest("k")
    assert forest.count() == math.inf
    assert forest.best() in forest
    assert list(forest.root.readings())
    assert {code for code, _ in problems(rules)} == {"nullable-repetition"}


def test_twenty_options_make_few_rules_and_no_conflicts(strategy, backend):
    grammar = lrg('top : "go" ' + " ".join(f'"o{n}"?' for n in range(20)) + " ;")
    parser = lrgen.Parser(grammar, strategy, backend)
    assert len(grammar.rules) <= 2 + 2 * 20
    assert not parser.table.has_conflicts
    assert parser.parse("go o3 o19").sexpr() == "(top go o3 o19)"
    assert count(parser, "go o4 o3") == 0


def test_names_and_drops_on_a_repeated_symbol_add_no_conflict():
    grammar = lrg('s : xs=A+ "x" | ys=A+ "y" | ~A+ "z" | ^A* "w" ; A = "a" ;')
    assert not lrgen.build_table(grammar).has_conflicts


def test_rules_are_in_file_order_and_helpers_are_spelt_as_written():
    grammar = lrg('s : "a"? (t % ",")+ ; t : ("b" | "c" t)+ ;')
    assert [grammar.rule_text(n) for n in (1, 2, 3)] == [
        's → "a" (t % ",")+',
        's → (t % ",")+',
        't → ("b" | "c" t)+',
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('s : "a"? "a"? | "b"? ;', []),
        ('s : "a"? | "a"? ;', [("duplicate-rule", 12)]),
        ('s : "a" ; t : ("b" | "c")* "d"+ ;', [("unreachable-symbol", 11)]),
        ('s : "a" | t+ ; t : t "b"? ;', [("unproductive-symbol", 16)]),
        ('s : "a"? "b"? x* %prec P ;', [("undefined-symbol", 15), ("undefined-precedence", 24)]),
        ('s : "a" ("b"?)+ ;', [("nullable-repetition", 9)]),
        ('s : ("b"? % ",")+ ;', []),
        ('%start s t\ns : "a" ; t : "b" ; u : "c" ;', [("unreachable-symbol", 21)]),
        ('%start s t\ns : "a" ; t : t ;', [("unproductive-symbol", 11)]),
        ('s : ("a" ;', [("syntax", 10)]),
        ('s : "a"+? ;', [("syntax", 9)]),
        ('s : ("a" % ",") ;', [("syntax", 17)]),
        ('s : ("a" -> x) ;', [("syntax", 10)]),
        ('s : "a" -> x "b" ;', [("syntax", 14)]),
        ('s : ^"a" (^"b")? ;', [("syntax", 10)]),
        ('s : x=~"a" ;', [("syntax", 5)]),
        ('%inline t\ns : "a" ;', [("undefined-symbol", 9)]),
        ('%drop T\ns : "a" ;', [("undefined-symbol", 7)]),
        ('%priority 1 T\ns : "a" ;', [("undefined-symbol", 13)]),
        ('%indent A B\ns : "a" ;', [("bad-indent", 1)]),
    ],
    ids=lambda value: str(value)[:30],
)
def test_each_written_place_gets_one_message(text, expected):
    assert problems(text) == expected


def test_deeply_nested_lists_give_a_flat_tree():
    grammar = lrg("s : " + 'x=("a" ' * 32 + ' "b"?)*' * 32 + " ;")
    assert lrgen.Parser(grammar, "glr").parse("a a b").sexpr() == "(s a a b)"


def test_any_text_is_a_grammar_or_a_grammar_error():
    pieces = [*"sT()?*+|^~%;=\n ", "x=", "->", '"x"', '"x"i', "/x/", "s :", "-", "1"]
    pieces += ["%drop ", "%inline ", "%indent ", "%priority ", "%import ", "%prec ", "%skip "]
    rng, read = random.Random(6), 0
    for _ in range(3000):
        text = 's : "y" | ' + "".join(rng.choices(pieces, k=rng.randint(0, 7)))
        with contextlib.suppress(lrgen.GrammarError):
            lint(lrgen.Grammar.from_string(text + rng.choice([";", ";", ""])))
            read += 1
    assert read > 100


def test_caseless_literals_inline_patterns_and_priorities(strategy, backend):
    grammar = lrg('%priority 1 X\ns : "select"i /[0-9]+/ (X | W)* ; X = /x/i ; W = /[a-zX]+/ ;')
    tree = lrgen.Parser(grammar, strategy, backend).parse("SeLect 12 Xyz")
    assert tree.sexpr() == "(s SeLect 12 (X X) (W yz))"


def test_indentation_with_brackets(strategy, backend):
    grammar = lrgen.Grammar.from_string(
        '%skip / +/\n%indent NL IN OUT "(" ")"\n%drop NL IN OUT\n'
        'file : line+ ; line : (W | "(" W* ")") NL (IN line+ OUT)? ; W = /\\w+/ ; NL = /\\n/ ;'
    )
    tree = lrgen.Parser(grammar, strategy, backend).parse("a\n  (b\nc)\nd")
    assert tree.sexpr() == "(file (line (W a) (line ( (W b) (W c) ))) (line (W d)))"


def test_any_rule_can_be_the_start():
    grammar = lrg('%start s t\ns : "a" ; t : "b"+ ;')
    assert [grammar.names[start] for start in grammar.starts] == ["s", "t"]
    assert lrgen.Parser(grammar.with_start("t")).parse("b b").sexpr() == "(t b b)"
    for name in ("u", '"a"', '"b"+', "$accept", None):
        with pytest.raises(lrgen.UsageError):
            grammar.with_start(name)


def test_a_conflict_report_quotes_an_alternative_once_and_its_fix_works(tmp_path):
    rule = 's : "if" s ("else" s)? -> branch'
    (path := tmp_path / "g.lrg").write_text(f'{rule} ; s : "x" ;')
    command = [sys.executable, "-m", "lrgen", "conflicts", str(path)]
    lines = subprocess.run(command, capture_output=True, encoding="utf-8").stdout.splitlines()
    assert [line.strip() for line in lines if "g.lrg:1" in line] == [f"g.lrg:1  {rule}"]
    fixed = lrgen.explain_conflicts(path).fixed_text()
    assert f"{rule} %prec NO_ELSE ;" in fixed
    assert not lrgen.build_table(lrg(fixed)).has_conflicts
