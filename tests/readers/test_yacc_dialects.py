"""Files that only look like Yacc's, code that only looks like another language's, and typos."""

import re
import shutil

import pytest
from support.bison import bison_report

import lrgen

DIALECTS = {
    "Happy": "{\nmodule Calc where\n}\n%name calc\n%tokentype { Token }\n%%\nE : int { $1 }\n",
    "Lemon": "%left PLUS.\n" + "expr(A) ::= expr(B) PLUS expr(C). { A = B + C; }\n" * 80,
    "Jison": '%lex\n%%\n\\s+ /* skip */\n"+" return "+";\n/lex\n%%\ne : e "+" e ;\n',
    "Racc": "class Calc\n  token NUM\nrule\n  e : NUM\nend\n",
    "grmtools": "%start E\n%%\nE -> Result<u64, ()>:\n  'INT' { Ok(1) } ;\n",
    "Menhir": "%token <int> INT\n%start <int> main\n%%\nmain: i = INT { i }\n",
}


def refusal(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    with pytest.raises(lrgen.GrammarError) as caught:
        lrgen.load_grammar(tmp_path / name)
    return caught.value.diagnostics


@pytest.mark.parametrize("dialect", DIALECTS)
def test_another_dialect_is_named_in_one_message(tmp_path, dialect):
    (error,) = refusal(tmp_path, "g.y", DIALECTS[dialect])
    assert error.code == "other-dialect" and dialect in error.message


def test_a_sign_of_a_dialect_in_a_comment_hides_no_error(tmp_path):
    (error,) = refusal(tmp_path, "g.y", "/*\nlist ::= item.\n*/\n%%\ns : 'ab' ;")
    assert (error.code, error.span.line) == ("syntax", 5)


@pytest.mark.parametrize(
    ("name", "line"),
    [("g.y", "%bad\n"), ("g.lrg", "%bad\n"), ("g.cfg", "S S\n"), ("g.gramme", "A() -> \n")],
)
def test_errors_are_capped(tmp_path, name, line):
    *errors, note = refusal(tmp_path, name, line * 100)
    assert [error.severity for error in errors] == ["error"] * 25 and errors[0].span.line == 1
    assert note.severity == "note" and re.match("7[56] more errors not shown", note.message)


@pytest.mark.parametrize(
    "rules",
    [
        "s: 'a' { x = `; }\n | 'b' { y = `; }\n | 'c'",
        "s: 'a' { x = 'a,}'; } | 'b'",
        "s: 'a' { x = 'a,{'; } | 'b' { x = 'a>}'; } | 'c'",
        "s: 'a' { x = y &'a}b'; } | 'b'",
    ],
)
def test_code_in_c_is_read_as_bison_reads_it(need, tmp_path, rules):
    need(shutil.which("bison"), "bison is not installed")
    grammar = lrgen.Grammar.from_string(f"%%\n{rules}", "yacc")
    assert len(grammar.rules) - 1 == len(bison_report(f"%%\n{rules}", tmp_path).rules)


def test_braces_in_raw_strings_of_go_swallow_no_alternative():
    assert len(lrgen.Grammar.from_string("%%\ns: 'a' { `{` } | 'b' { `}` }", "yacc").rules) == 3


def test_a_misspelt_variable_is_warned_of():
    text = "%define lr.typ ielr\n%define api.pure\n%define parser_class_name {P}\n%%\ns: 'a'"
    (warning,) = lrgen.Grammar.from_string(text, "yacc").notes
    assert (warning.span.line, warning.hint) == (1, "did you mean 'lr.type'?")
