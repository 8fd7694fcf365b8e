"""What a syntax error says. tests/codegen runs the same mistakes through generated parsers."""

import pickle
import re
import shutil
import subprocess
from pathlib import Path

import lark
import pytest
from click.testing import CliRunner
from support.mistakes import BLOCKS, MISTAKES

import lrgen
from lrgen.cli import main
from lrgen.runtime import hints, messages

GRAMMAR = lrgen.Grammar.from_string(BLOCKS)


def said(error):
    found = error.diagnostics[0]
    return f"{error.line}:{error.column} {found.message}; {found.hint}"


def hint(text, grammar, syntax="lrg", **options):
    parser = lrgen.Parser(lrgen.Grammar.from_string(grammar, syntax), **options)
    return parser.run(text).error.diagnostics[0].hint


@pytest.mark.parametrize("backend", ["native", "python"])
@pytest.mark.parametrize("strategy", ["lr", "glr", "shift-first", "chart", "earley"])
def test_every_strategy_says_the_same(strategy, backend):
    parser = lrgen.Parser(GRAMMAR, strategy, backend)
    assert {text: said(parser.run(text).error) for text in MISTAKES} == MISTAKES


def test_so_do_a_saved_table_a_pickle_and_the_command_line(tmp_path):
    lrgen.build_table(GRAMMAR).save(path := tmp_path / "blocks.json")
    parser = lrgen.Parser(lrgen.load_table(path))
    errors = {text: pickle.loads(pickle.dumps(parser.run(text).error)) for text in MISTAKES}
    assert {text: said(error) for text, error in errors.items()} == MISTAKES
    printed = CliRunner().invoke(main, ["parse", str(path), *(f"--text={t}" for t in MISTAKES)])
    assert all(error.diagnostics[0].hint in printed.stderr for error in errors.values())


def test_push_names_the_opener_and_the_misspelt_keyword():
    push = lrgen.Parser(GRAMMAR).push()
    push.feed("loop")
    with pytest.raises(lrgen.ParseError, match="the 'loop' on line 1 is still open"):
        push.finish()
    push.feed("NAME", "whiel")
    with pytest.raises(lrgen.ParseError, match="did you mean 'while'"):
        push.feed("NAME", "a")


def test_names_and_codes_stay_the_grammars_own():
    parser = lrgen.Parser(GRAMMAR)
    assert set(parser.run("x := 1").error.expected) == {'";"', '"+"', '"-"', "LE"}
    assert parser.run('x := "a').error.diagnostics[0].code == "unknown-token"


@pytest.mark.parametrize("backend", ["native", "python"])
def test_the_opener_is_found_where_the_defaults_of_lr_fail(backend):
    grammar = '%skip /\\s+/\ns : a "x" "y" | b "x" "(" s ")" ; a : "q" ; b : "q" ;'
    found = hint("q x\n( q x y", grammar, strategy="glr", backend=backend)
    assert found == "expected ')'; the '(' on line 2 is still open"


@pytest.mark.parametrize(
    ("syntax", "grammar"),
    [
        ("lrg", '%skip " "\ns : "a" (LE | NL) ; LE = "<=" ; NL = /\\r?\\n/ ;'),
        ("lark", 'start: "a" (LE | _END)\nLE: "<="\n_END: /(\\r?\\n)+/\n%ignore " "'),
        ("yacc", "%token LE \"<=\"\n%%\ns : 'a' LE | 'a' '\\n' ;"),
    ],
)
def test_a_token_is_shown_by_its_one_spelling(syntax, grammar):
    assert hint("a a", grammar, syntax) == "expected a line break or '<='"


def test_strings_and_comments_that_modes_read_are_called_that():
    grammar = lrgen.Grammar.from_string(r"""s : (NAME | TEXT)* ; NAME = /[a-z]+/ ;
        %mode main { / +/ -> skip ; "/*" -> skip, push(note) ; '"' -> more, push(text) ; }
        %mode note { "*/" -> skip, pop ; /./s -> skip ; }
        %mode text { '"' -> token(TEXT), pop ; /[^"\\\n]+/ -> more ; /\\[n"]/ -> more ; }""")
    for text, start in {
        "a /* b": "1:3 unterminated comment",
        'a "b': "1:3 unterminated string",
        'a "b\nc"': "1:3 unterminated string",
        'a "b\\q"': "1:5 bad escape '\\q'",
    }.items():
        assert said(lrgen.Parser(grammar).run(text).error).startswith(start)


def test_yacc_tokens_without_spellings_pair_by_their_names():
    grammar = """%token ID LPAREN RPAREN BEGIN_ END SEMI RETURN
        %%
        stmt : BEGIN_ stmts END | RETURN e SEMI ;
        stmts : %empty | stmts stmt ;
        e : ID | ID LPAREN e RPAREN ;"""
    assert hint("RETURN ID\nLPAREN ID", grammar, "yacc").endswith(
        "'LPAREN' on line 2 is still open"
    )
    assert hint("BEGIN_\nRETURN ID", grammar, "yacc").endswith("'BEGIN_' on line 1 is still open")


def test_the_python_grammar_of_lark_is_summed_up_without_display_names():
    parser = lrgen.Parser(lrgen.load_grammar(Path(lark.__file__).parent / "grammars/python.lark"))
    for text, part in {
        "x = 1 +\n": "unexpected line break; expected an expression",
        "f(1,\n  [2\n": "the '[' on line 2 is still open",
        "if x:\ny\n": "expected an indent",
        "whle x:\n  pass\n": "did you mean 'while'",
        'x = """a\nb\n': "1:5 unterminated string",
    }.items():
        assert part in said(parser.run(text).error)


def test_display_names_survive_imports_and_to_text(tmp_path):
    (tmp_path / "a.lrg").write_text(
        '%display "a bit" bit\n%display "a B" B\nbit : "0" | "1" ; B = "b" ;'
    )
    main_file = tmp_path / "b.lrg"
    main_file.write_text('%display "\\"b\\"" B\n%import "a.lrg" bit -> digit B\ns : digit | B ;')
    grammar = lrgen.load_grammar(main_file)
    for each in grammar, lrgen.Grammar.from_string(grammar.to_text(), "nltk"):
        assert lrgen.Parser(each).run("").error.diagnostics[0].hint == 'expected a bit or "b"'


@pytest.mark.parametrize(
    ("line", "problem"),
    [
        ('%display s "a start"', "a name in quotes after %display"),
        ('%display "a start"', "%display needs a name"),
        ('%display "a start" t', "no rule or token is called 't'"),
    ],
)
def test_a_wrong_display_line_is_reported(line, problem):
    with pytest.raises(lrgen.GrammarError, match=problem):
        lrgen.Grammar.from_string(f'{line}\ns : "a" ;')


def test_a_hint_is_worded_once_and_only_when_it_is_read(monkeypatch):
    calls = []
    monkeypatch.setattr(
        messages, "misspelt_here", lambda *given: calls.append(1) or hints.misspelt_here(*given)
    )
    words = " | ".join(f"'word{n}'" for n in range(500))
    grammar = lrgen.Grammar.from_string(f"S -> Noun\nNoun -> 'house' | {words}", "nltk")
    error = lrgen.Parser(grammar).run("huose").error
    assert (error.column, error.diagnostics[0].message, calls) == (1, "unknown word 'huose'", [])
    assert str(error) == str(error)
    assert (error.diagnostics[0].hint, calls) == ("expected a noun; did you mean 'house'?", [1])


LUA = {
    "x = 1\ny = f(1,\n2": "expected ')'",
    "if x then\n  y()\nz()": "expected 'end'",
    "function f()\n  if x then\n    y()\nend": "expected 'end'",
    "local function f(a)\n  return a": "expected 'end'",
    "x = 1\nwhile x\ndo\n  y()": "expected 'end'",
    "for i = 1, 2 do\n  if i then\n  else if j then\n  end\nend": "expected 'end'",
    "x = 1\nrepeat\n  y()\nend": "expected 'until'",
    "t = {\n  a = 1\n  b = 2\n}": "expected '}'",
    "f(function()\n  g()\nend\nx = 1": "expected ')'",
    "x = (1 +\n 2]": "expected ')'",
    "if x\n  print(1)\nend": "expected 'then'",
    "for k in pairs(t)\n  print(k)\nend": "expected 'do'",
    "if x = 1 then end": "expected 'then'",
    "x = 1 +\n* 2": "expected an expression",
    "local 1 = 2": "a name",
    "x = 1\nend": "unexpected 'end'",
    'x = 1\ny = "abc\nz = 2': "unterminated string",
    "x = [==[abc]]": "unterminated string",
    "x = 1\n--[[ abc": "unterminated comment",
    'x = 1\ny = "C:\\Users"': "bad escape '\\U'",
    "if x thn y() end": "did you mean 'then'",
    "whle x do end": "did you mean 'while'",
    "fucntion f() end": "did you mean 'function'",
    "f = fucntion(a) return a end": "did you mean 'function'",
    "if x then\nelsif y then\nend": "did you mean 'elseif'",
}


@pytest.fixture(scope="module")
def lua():
    return lrgen.Parser(lrgen.load_grammar("lua"))


@pytest.mark.parametrize("text", LUA)
def test_lua_names_the_line_and_the_opener_that_luac_does(lua, need, text):
    luac = need(shutil.which("luac5.4"), "luac5.4 is not installed")
    theirs = subprocess.run([luac, "-p", "-"], input=text, capture_output=True, text=True).stderr
    ours = said(lua.run(text).error)
    assert LUA[text] in ours
    assert ours.partition(":")[0] == re.search(r"stdin:(\d+):", theirs)[1]
    if opener := re.search(r"to close ('.+') at line (\d+)", theirs):
        assert f"the {opener[1]} on line {opener[2]} is still open" in ours
