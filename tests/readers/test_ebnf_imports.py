"""`%import` in `.lrg`."""

import os

import pytest

import lrgen
from lrgen.grammar.lint import lint

SUMS = '%skip " "\n%left "+"\n%left "*"\nsum : sum "+" sum | product ;\n'
SUMS += 'product : product "*" product | N ;\nN = /\\d/ ;\nother : "o" ;'


def test_a_whole_file_brings_its_skips_and_precedence_but_not_its_start(load):
    grammar = load('%import "sums.lrg"\ntop : sum "!" ;', sums="%start other\n" + SUMS)
    parser = lrgen.Parser(grammar)
    assert parser.strategy == "lr"
    assert (parser.parse("1 + 2 + 3 !").rule, lint(grammar)) == (1, ())


def test_chosen_names_bring_only_what_they_need_and_can_be_renamed(load):
    grammar = load('%import "sums.lrg" product N -> D\nsum : product N ; N = "n" ;', sums=SUMS)
    assert "other" not in grammar.ids
    assert not grammar.lexer.skips
    assert lrgen.Parser(grammar).parse("1n").sexpr() == "(sum (product (D 1)) (N n))"


def test_a_diamond_counts_once_and_paths_start_from_the_importing_file(load):
    grammar = load(
        '%import "lib/a.lrg"\n%import "lib/b.lrg"\ntop : a | b ;',
        lib__a='%import "../sums.lrg" product\na : "a" product ;',
        lib__b='%import "../sums.lrg" sum\nb : "b" sum ;',
        sums=SUMS,
    )
    assert lrgen.Parser(grammar, "glr").forest("b1+2*3*4+5").count() == 1
    assert [p.name for p in sorted(grammar.precedences, key=lambda p: p.level)] == ['"+"', '"*"']
    assert {os.path.basename(path) for path in grammar.files} == {"a.lrg", "b.lrg", "sums.lrg"}


def test_a_bundled_grammar_is_imported_by_name():
    grammar = lrgen.Grammar.from_string(
        "%import json NUMBER\n%import pp-attachment n\ns : NUMBER n ;"
    )
    assert lrgen.Parser(grammar).parse("-1e3man").sexpr() == "(s (NUMBER -1e3) (n man))"


def test_drops_do_not_leak_to_the_importer(load):
    grammar = load('%import "a.lrg"\ns : a "," ;', a='%drop ","\na : "a" "," ;')
    assert lrgen.Parser(grammar).parse("a,,").sexpr() == "(s (a a) ,)"


@pytest.mark.parametrize(
    ("line", "other", "expected"),
    [
        ('"a.lrg"', '\n%import "main.lrg"', ("import-cycle", "a.lrg", 2)),
        ('"a.lrg"', '\n\nt : "x" missing ;', ("undefined-symbol", "a.lrg", 3)),
        ('"a.lrg"', '\nt : "x" ) ;', ("syntax", "a.lrg", 2)),
        ('"a.lrg"', 't : "x" ;\ns : "y" ;', ("duplicate-symbol", "a.lrg", 2)),
        ('"a.lrg" t u -> t', 't : "x" ;\nu : "y" ;', ("duplicate-symbol", "a.lrg", 2)),
        ('"a.lrg" tt', 't : "x" ;', ("undefined-symbol", "main.lrg", 1)),
        ('"gone.lrg"', "", ("bad-import", "main.lrg", 1)),
        ('"."', "", ("bad-import", "main.lrg", 1)),
        ('"a\\0"', "", ("bad-import", "main.lrg", 1)),
        ("jsno", "", ("bad-import", "main.lrg", 1)),
    ],
)
def test_a_problem_is_reported_in_its_own_file(load, line, other, expected):
    with pytest.raises(lrgen.GrammarError) as caught:
        load(f"%import {line}\ns : t ;", a=other)
    found = caught.value.diagnostics
    assert [(d.code, os.path.basename(d.span.source.name), d.span.line) for d in found] == [
        expected
    ]


def test_a_long_chain_of_imports_meets_a_limit(load):
    files = {f"f{n}": f'%import "f{n + 1}.lrg"\n' * 2 for n in range(400)}
    with pytest.raises(lrgen.LimitError, match="100 levels"):
        load('%import "f0.lrg"\ns : "x" ;', **files)


LIST = 'list : "[" item* "]" ; item : N | "x" ; N = D+ ; D = /[0-9]/ ;'


def accepted(grammar, *texts):
    parser = lrgen.Parser(grammar)
    return [text for text in texts if not parser.run(text).error]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ("", ["[x]", "[1]"]),
        ('%extend item : "y" | list ;', ["[x]", "[1]", "[y]", "[[]]"]),
        ('%override item : "y" ;', ["[y]"]),
        ('%override list : "[" list? "]" ;', ["[[]]"]),
        ('%extend N = "y" ;', ["[x]", "[1]", "[y]"]),
        ('%extend D = "y" ;', ["[x]", "[1]", "[y]"]),
        ('%override N="y";', ["[x]", "[y]"]),
        ('%override item : "y" ;\n%extend item : "x" ;', ["[x]", "[y]"]),
    ],
)
@pytest.mark.parametrize("names", ["", "list"])
def test_imported_rules_see_a_change_which_does_not_move_the_start(load, change, expected, names):
    grammar = load(f'{change}\n%import "lib.lrg" {names}', lib=LIST)
    assert accepted(grammar, "[x]", "[1]", "[y]", "[[]]") == expected
    assert "D" not in grammar.ids


@pytest.mark.parametrize("order", ["a lib", "lib a"])
def test_an_override_holds_however_else_the_original_is_imported(load, order):
    main = "".join(f'%import "{name}.lrg"\n' for name in order.split())
    files = {"a": '%import "lib.lrg"\n%override item : "y" ;', "lib": LIST}
    assert accepted(load(main, **files), "[x]", "[y]", "[z]") == ["[y]"]
    assert accepted(load(main + '%override item : "z" ;', **files), "[x]", "[y]", "[z]") == ["[z]"]


def test_a_change_follows_a_renaming(load):
    files = {"a": '%import "lib.lrg"\n%override item : "y" ;', "lib": LIST}
    grammar = load('%import "a.lrg" list item -> it\n%extend it : "z" ;', **files)
    assert accepted(grammar, "[x]", "[y]", "[z]") == ["[y]", "[z]"]


@pytest.mark.parametrize(
    ("main", "complaint"),
    [
        ('%extend itme : "y" ;', "no 'itme' to extend(?s:.*)did you mean 'item'"),
        ('own : "o" ;\n%override own : "y" ;', "no imported 'own' to override"),
        ('%extend item = "y" ;', "'item' is a rule"),
        ('%override N : "y" ;', "'N' is a token"),
        ('%extend "y" ;', "expected a rule or a token after %extend"),
        ('item : "y" ;', "or use %extend or %override"),
        ('%import "a.lrg"\n%import "b.lrg"', "'item' is also defined at"),
    ],
)
def test_a_change_that_cannot_be_made_is_refused(load, main, complaint):
    other = '%import "lib.lrg"\n%override item : "y" ;'
    with pytest.raises(lrgen.GrammarError, match=complaint) as caught:
        load(f'%import "lib.lrg"\n{main}', lib=LIST, a=other, b=other)
    assert len(caught.value.diagnostics) == 1
