"""Yacc files give the rules, states and conflicts that Bison finds in them."""

import csv
import random
import shutil

import pytest
from support.bison import bison_report

import lrgen

SUM = "e: e '+' e | e '*' e | 'n';"
QUIRKS = {
    "mid-rule actions": "%%\ns: {} 'a' {} {} t {} | 'a' {$$=1;} 'b' {f($2);};\nt: {} {}",
    "typed mid-rule action": "%union {int i;}\n%%\ns: 'a' <i>{ $$ = 1; }[one] 'b' { f($one); }",
    "predicates": "%glr-parser\n%%\ns: %?{ a } 'a' | %? { b } 'a' {} | 'b' {} %?{ c }",
    "quotes in code": r"""%%
s: 'a' { "}\"}"; '}'; '\''; '"'; '\\'; '{{'; f(x, 'a}'); /* } ' */ // } " \
   }
   } 'b' { switch (c) { case'}': L'{'; } }""",
    "digraphs": "%%\ns: 'a' { if (x) <% y = 1 <<% 2; } } 'b' { { %> } 'c'",
    "prologue": "%{ /* %} */ char *s = \"%}\"; {\n%%\n%}\n%{ } %}\n%%\ns: 'a'\n%%\n{ x",
    "named references": "%%\ns[r] /* c */ : t[a] 'b' [ b ] {}[c] t\nt [x]\n: 'a'",
    "comments": "%token/**/A//x\nB/**/\n%%//\ns/**/:/***/A//|\n|/*;*/B/**/%prec/**/A/**/;//",
    "aliases": '%token A "a" B 300 _("b\\"") \'+\' "plus"\n%%\n'
    's: A | "a" | "b\\"" | B | "plus" | \'+\'',
    "alias after its use": '%left "+"\n%%\ne: e "+" e | e P e | \'n\';\n%token P "+";',
    "strings in a precedence line": '%left A "a"\n%%\ne: e A e | e "a" e | \'n\'',
    "second alias": '%token A "a" B "a"\n%token A "c"\n%%\ns: A | B | "a" | "c"',
    "equal characters": r"%% s: '\n' | '\012' | '\xa' | 'A' | '\101' | '\u0041' | '\"' | '" + "\"'",
    "strings by spelling": r'%% s: "A" | "\101" | ' + "'A'",
    "nested tags": "%token <a<b, c<d>>> A <x->y> B\n%type <m<n>> s\n%%\ns: A B {}",
    "semicolons": ";%token A;;\n%%\ns: t u ;; | A ; t: A u: | A t\n",
    "declarations among rules": f"%%\ns: e; %left '+'; {SUM} %left '*'; %start e; %code {{}};",
    "prec anywhere": "%left '+'\n%left U\n%%\ne: %prec U '-' e | '!' e %prec U {} "
    "| '~' e {} %prec U | e '+' e | 'n'",
    "undeclared prec": "%left '+'\n%%\ne: e '+' e %prec X | 'n'",
    "last terminal without precedence": "%left '+'\n%%\ne: e '+' 'x' e | 'n'",
    "no default precedence": "%no-default-prec\n%left '+' '*'\n%%\n" + SUM + "| e '-' e %prec '+'",
    "precedence alone": f"%precedence '+'\n%precedence '*'\n%%\n{SUM}",
    "old spellings": '%pure_parser\n%name-prefix="x"\n%error_verbose\n%token_table\n%term A, B\n'
    "%binary '+'\n%expect_rr 0\n%%\ne: e '+' e | A B",
    "options": '%require "3.0"\n%define api.pure\n%define api.prefix {p}\n'
    "%define parse.error verbose\n"
    "%code requires { struct a { int b; }; }\n%union u { int i; }\n%param {int a} {int b}\n"
    "%initial-action {}\n%destructor {} <*> <> s 'a'\n%printer {} <i>\n%locations\n%%\ns: 'a'",
    "glr": "%glr-parser\n%expect-rr 1\n%%\ns: a %dprec 1 %merge <f> | b %dprec 2 %merge <f>;"
    "a: 'x' %expect-rr 1; b: 'x' %expect 0 %expect-rr 1",
    "dots and dashes": "%token a.b .c\n%%\nx-y: a.b x-y.z; x-y.z: .c | %empty",
    "line directives": '#line 3 "a.y"\n%token A\n%%\n#line 9\ns: A',
    "error": "%%\ns: s error ';' | s YYerror ';' | YYUNDEF | %empty",
    "useless rules": "%nterm v\n%%\ns: 'a' | u 'b' | v; u: u {} 'c'; w: 'd'",
    "cut-off states": "%left 'a'\n%%\ns: t 'a' | 'a' u; t: %prec 'a'; u: u u | 'b'",
    "token 0": '%token END 0 "end of file"\n%%\ns: e END | e \';\' "end of file";' + SUM,
    "token 0 against the end": "%token END 0x0\n%%\ns: 'a' END | 'a' | t END | u; t: 'b'; u: 'b'",
    "YYEOF": "%%\ns: l | s l; l: 'a' ';' | 'a' YYEOF",
    "carriage returns": "%token A\r\n%%\r\ns: A { // }\r\n } A\r\n| A\r\n",
}


@pytest.fixture
def bison(need, tmp_path):
    need(shutil.which("bison"), "bison is not installed")
    return lambda text: bison_report(text, tmp_path)


def counts(grammar):
    return tuple(lrgen.build_table(grammar, "lalr").summary[:4])


def test_real_grammars_have_the_counts_of_bison(corpus, engine):
    with open(corpus / "yacc" / "expected.tsv") as file:
        rows = [row for row in csv.reader(file, delimiter="\t") if row[1] == "lalr"]
    found = {row[0]: counts(lrgen.load_grammar(corpus / "yacc" / f"{row[0]}.y")) for row in rows}
    assert rows
    assert found == {row[0]: tuple(map(int, row[2:])) for row in rows}


@pytest.mark.parametrize("quirk", QUIRKS)
def test_a_quirk_is_read_as_bison_reads_it(bison, quirk):
    grammar = lrgen.Grammar.from_string(QUIRKS[quirk], "yacc")
    table = lrgen.build_table(grammar, "lalr")
    useful = table.automaton.items.analysis.useful_rules[1:]
    rules = [(grammar.names[rule.lhs], len(rule.rhs)) for rule in useful]
    assert (tuple(table.summary[:4]), rules) == bison(QUIRKS[quirk])


def random_yacc(rng):
    names, terminals = "SABCD"[: rng.randint(1, 5)], ["'a'", "'b'", "'c'", "D_"]
    lines = ["%token D_ P", *["%no-default-prec"] * (rng.random() < 0.1)]
    ranked = rng.sample([*terminals, "P"], rng.randint(1, 5))
    while ranked:
        kind = rng.choice(["left", "left", "right", "nonassoc", "precedence"])
        size = rng.randint(1, 2)
        lines.append(f"%{kind} {' '.join(ranked[:size])}")
        del ranked[:size]

    def alternative():
        words = rng.choices([*names, *names, *terminals, "{}"], k=rng.choice([0, 1, 1, 2, 2, 3, 4]))
        if rng.random() < 0.4:
            words.insert(rng.randint(0, len(words)), f"%prec {rng.choice([*terminals, 'P'])}")
        return " ".join(words)

    rules = (f"{n}: {' | '.join(alternative() for _ in range(rng.randint(1, 4)))}" for n in names)
    return "\n".join([*lines, "%%", *rules, ""])


def test_random_grammars_with_precedence_have_the_counts_of_bison(bison):
    rng, useless, cut_off = random.Random(3), 0, 0
    for _ in range(250):
        text = random_yacc(rng)
        report = bison(text)
        if report is None:
            with pytest.raises(lrgen.GrammarError, match="derives no sentence"):
                lrgen.Grammar.from_string(text, "yacc")
            continue
        grammar = lrgen.Grammar.from_string(text, "yacc")
        assert counts(grammar) == report.counts, text
        useless += report.counts[0] < len(grammar.rules) - 1
        cut_off += report.counts[1] < len(lrgen.build_table(grammar, ignore_precedence=True).states)
    assert useless > 10 and cut_off > 10
