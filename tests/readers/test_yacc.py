"""What the Yacc reader keeps, how its grammars take input, and how it refuses bad files."""

import json
import random

import jsonschema
import pytest
from support.paths import ROOT

import lrgen
from lrgen.parsing.tracing import trace_of

DECLARED = """%token END 0 NUM "number"
%expect 0
%expect-rr 0x10
%define lr.type canonical-lr
%%
s : e END %dprec 2 ;
e : e '+' { f("}"); } NUM
  | "number" ;
"""


def yacc(text):
    return lrgen.Grammar.from_string(text, "yacc")


def errors(text, syntax="yacc"):
    with pytest.raises(lrgen.GrammarError) as caught:
        lrgen.Grammar.from_string(text, syntax)
    return [(d.span.line, d.code) for d in caught.value.diagnostics if d.severity == "error"]


@pytest.mark.parametrize("suffix", [".y", ".yy", ".ypp", ".y++", ".yxx", ".bison"])
def test_declarations_and_lines_are_kept(tmp_path, suffix):
    (tmp_path / f"g{suffix}").write_text(DECLARED)
    grammar = lrgen.load_grammar(tmp_path / f"g{suffix}")
    assert (grammar.syntax, grammar.expect, grammar.method) == ("yacc", (0, 16), "lr1")
    assert [(r.dprec, r.span.line) for r in grammar.rules[1:]] == [(2, 6), (0, 7), (0, 7), (0, 8)]


def test_a_saved_table_keeps_the_declarations(tmp_path):
    grammar, path = yacc(DECLARED), tmp_path / "table.json"
    lrgen.build_table(grammar, "lalr").save(path)
    document = json.loads(path.read_text("utf-8"))
    jsonschema.validate(
        document, json.loads((ROOT / "tables/table.schema.json").read_text("utf-8"))
    )
    loaded = lrgen.load_grammar(path)
    assert (loaded, loaded.syntax) == (grammar, "yacc")
    for key in ("expect", "expect_rr", "default_method", "end_token", "syntax"):
        for value in (-1, "x", [], True):
            path.write_text(json.dumps({**document, key: value}))
            with pytest.raises(lrgen.GrammarError, match=key):
                lrgen.load_table(path)


def test_lrg_has_expect_and_dprec():
    grammar = lrgen.Grammar.from_string('%expect 1\n%expect-rr 2\ns : "a" %dprec 3 | "b" ;')
    assert (grammar.syntax, grammar.expect) == ("lrg", (1, 2))
    assert [rule.dprec for rule in grammar.rules] == [0, 3, 0]
    assert errors('%expect\ns : "a" %dprec x ;', "lrg") == [(2, "syntax"), (2, "syntax")]


@pytest.mark.parametrize(
    "code",
    [
        "n = 1'000; if (n) { m = 0xFF'FF; }",
        "if (n > 1'0) { c = u8'}'; } n = 2'0;",
        'auto s = R"x(} )" \n " {{)x"; s = u8R"(\\)";',
        "s := `}\n'\"`",
        "fn f<'a, 'b>(x: &'a T) -> &'static U { let y: &'b V = '}'; }",
        "'outer: loop { break 'outer; } let c = 'a';",
        'let s = r#"}"{{"#; let t = r"\\";',
        'String s = """\n } " \n""";',
        "\n#if 0\n it isn't\n#endif\n",
    ],
)
def test_code_of_other_languages_is_skipped(code):
    grammar = yacc(f"%{{ {code} %}}\n%%\ns: 'a' {{ {code} }} 'b' {{ {code} }}")
    assert grammar.rule_text(2) == "s → 'a' $@1 'b'"


def test_the_names_of_terminals_parse_back():
    grammar = yacc(
        r"""%token PLUS "'+'" LE "<=" Q "LE" '-' "minus"
        %%
        s: '+' PLUS "<=" Q "minus" ' ' '\n' '\'' '\\' '\240' "end if" "+" "" error a
        a: 'a'"""
    )
    names = [grammar.names[symbol] for symbol in grammar.rules[1].rhs[:-1]]
    assert names[:7] == ["'+'", "PLUS", "LE", "Q", "'-'", r"'\040'", r"'\n'"]
    tree = lrgen.Parser(grammar).parse(" ".join([*names, "a"]))
    assert [child.symbol for child in tree.children[:-1]] == names


@pytest.mark.parametrize("text", ["LE '+' '-'", "<= + minus", '"<=" + -'])
def test_a_word_is_a_name_an_alias_or_a_character(text):
    grammar = yacc("""%token LE "<=" '-' "minus"\n%%\ns: LE '+' '-'""")
    assert [t.symbol for t in lrgen.Parser(grammar).parse(text).children] == ["LE", "'+'", "'-'"]


@pytest.mark.parametrize(
    ("rules", "accepted", "rejected"),
    [
        ("s: 'a' END", ["a", "a END", "a END END"], ["", "END", "a a", "a END a"]),
        ("s: 'a'", ["a", "a END"], ["END", "END a"]),
        ("s: END", ["", "END"], ["a"]),
        ("s: l | s l; l: 'a' ';' | 'a' END", ["a ;", "a ; a", "a ; END", "a END"], [";"]),
        ("s: 'a' | '(' s ')' | '(' s END", ["( ( ( a", "( ( a ) END", "( ( a END"], ["( ("]),
        ("s: END s | 'a'", ["a"], [""]),
    ],
)
def test_token_0_may_be_typed_or_not(strategy, backend, rules, accepted, rejected):
    parser = lrgen.Parser(yacc(f"%token END 0\n%%\n{rules}"), strategy, backend)
    for text in accepted:
        assert parser.parse(text).symbol == "s"
        assert trace_of(parser, text).error is None
    for text in rejected:
        with pytest.raises(lrgen.ParseError):
            parser.parse(text)


def test_a_supplied_end_token_has_no_text():
    assert lrgen.Parser(yacc("%% s: 'a' YYEOF")).parse("a").sexpr() == "(s a (YYEOF))"


def test_the_first_word_chooses_among_start_symbols():
    parser = lrgen.Parser(yacc("%start a b\n%%\na: 'x'; b: 'x' 'y'"))
    assert parser.parse("YY_PARSE_b x y").children[1].symbol == "b"
    assert parser.run("YY_PARSE_a x y").error


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("%%\ns: 'a'\n { {\n}\nt: 'b'", [(3, "syntax")]),
        ("%%\ns: t\n/* t: 'b'", [(3, "syntax")]),
        ("\n%{ int x;\n%%\ns: 'a'", [(2, "syntax")]),
        ("%%\ns: 'a' {\n puts(\"x); }\n| u", [(3, "syntax")]),
        ("%token <a A\n%%\ns: A", [(1, "syntax")]),
        ("%token A\ns: A", [(2, "syntax")]),
        ("%%\ns: t;\nt 'a' | 'b';", [(3, "syntax")]),
        ("%token A\n%%\ns: A;\nA: 'a'", [(4, "duplicate-symbol")]),
        ("%token A 0\n%token B 0\n%%\ns: A", [(2, "duplicate-symbol")]),
        ("%left A\n%right A\n%%\ns: A", [(2, "duplicate-precedence")]),
        ("%start t\n%%\ns: 'a'", [(1, "undefined-symbol")]),
        ("%expect " + "9" * 5000 + "\n%%\ns: 'a'", [(1, "syntax")]),
        ("%%\ns: '\\q' | '\\x100'", [(2, "bad-escape"), (2, "bad-escape")]),
        (
            "%tokn A\n%define lr.type x\n%left\n;%%\ns: 'ab'\n| 'a' %empty\n| %prec ;\n| 'x\n| ) ;",
            [(line, "syntax") for line in (1, 2, 4, 5, 6, 7, 8, 9)],
        ),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_malformed_file_gets_every_error_with_its_line(text, expected):
    assert errors(text) == expected


def test_damaged_files_are_read_or_refused():
    rng, refused = random.Random(1), 0
    pieces = [
        *"{}<>'\"%:;|[]\\\n=0",
        "%%",
        "/*",
        "%prec",
        "%start",
        "%token",
        "%left",
        "%nterm",
        "e",
    ]
    for _ in range(3000):
        text = DECLARED
        for _ in range(rng.randint(1, 4)):
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 0, 1, 5, 200]) :]
        try:
            yacc(text)
        except lrgen.GrammarError as error:
            refused += "error[" in str(error)
    assert 1000 < refused < 3000


def test_a_grammar_is_a_graph_of_its_symbols():
    graph = yacc("%% s: s t t | t; t: 'a'").to_networkx()
    assert dict(graph.nodes(data="terminal")) == {"'a'": True, "s": False, "t": False}
    edges = [("s", "s", [1]), ("s", "t", [1, 2]), ("t", "'a'", [3])]
    assert sorted(graph.edges(data="rules")) == edges
