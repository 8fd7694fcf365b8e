"""PLY and SLY modules. The oracles are PLY and SLY themselves, which run the module."""

import re
import sys
import textwrap
import types
from pathlib import Path
from random import Random
from unittest import mock

import pytest
from ply import lex, yacc

import lrgen
from lrgen.conflicts.mending import mend

SAMPLE = Path(__file__).parents[2] / "fuzz" / "seeds" / "statements.py"
QUIET = {"errorlog": yacc.NullLogger()}
ACTION = "    p[0] = ('e', *(s.value if s.type == 'e' else s.type for s in p.slice[1:]))\n"
ERRORS = "def t_error(t): raise SyntaxError\ndef p_error(p): raise ZeroDivisionError\n"


@pytest.fixture
def write(tmp_path):
    def written(text, name="parser.py"):
        (path := tmp_path / name).parent.mkdir(exist_ok=True)
        path.write_text(textwrap.dedent(text), "utf-8")
        return path

    return written


@pytest.fixture
def imported(monkeypatch):
    def run(path):
        module = types.ModuleType(path.stem)
        module.__file__ = str(path)
        monkeypatch.setitem(sys.modules, path.stem, module)
        exec(compile(path.read_text("utf-8"), str(path), "exec"), vars(module))
        return module

    return run


def ply_parser(module):
    return yacc.yacc(module=module, debug=False, write_tables=False, **QUIET)


def with_warnings(module):
    logger = mock.Mock()
    options = {"debuglog": yacc.NullLogger(), "errorlog": logger, "write_tables": False}
    parser = yacc.yacc(module=module, debug=True, **options)
    return parser, [call.args for call in logger.warning.call_args_list]


def rules_of(grammar):
    names = [name.strip("'") for name in grammar.names]
    return [(names[rule.lhs], tuple(names[s] for s in rule.rhs)) for rule in grammar.rules[1:]]


def nested(node):
    if isinstance(node, lrgen.Tree):
        return (node.symbol, *map(nested, node.children))
    return node.symbol.strip("'")


def tokens_of(node):
    if isinstance(node, lrgen.Tree):
        return [token for child in node.children for token in tokens_of(child)]
    return [(node.symbol.strip("'"), node.text)]


def or_none(function, *arguments):
    try:
        return function(*arguments)
    except (lrgen.ParseError, SyntaxError, ZeroDivisionError):
        return None


def any_tokens(names):
    sides = "".join(f"\n    | s {name}" for name in names)
    return f'def p_s(p):\n    """s : {sides}\n    """\n'


def errors_of(path):
    with pytest.raises(lrgen.GrammarError) as raised:
        lrgen.load_grammar(path)
    return [(found.code, found.span and found.span.line) for found in raised.value.diagnostics]


@pytest.mark.parametrize("seed", range(25))
def test_random_operators_get_the_rules_conflicts_and_trees_of_ply(seed, write, imported):
    rng, signs = Random(seed), ["A", "B", "C", "'+'"]
    kinds = ["left", "right", "nonassoc"]
    levels = [(rng.choice(kinds), sign.strip("'")) for sign in rng.sample(signs, rng.randint(1, 3))]
    text = f"tokens = 'A B C N'.split()\nliterals = '+'\nprecedence = {levels}\n{ERRORS}"
    text += "".join(f"t_{name} = '{name.lower()}'\n" for name in "ABCN")
    forms = ["e {} e", "e {} e", "e {} e", "{} e"]
    sides = [rng.choice(forms).format(sign) for sign in signs]
    sides[0] += f" %prec {levels[0][1]!r}".replace("'", "" if levels[0][1] != "+" else "'")
    for number, side in enumerate(["N", *sides]):
        text += f'def p_{9 - number}(p):\n    "e : {side}"\n{ACTION}'
    module, grammar = imported(path := write(text)), lrgen.load_grammar(path)
    (theirs, log), lexer = with_warnings(module), lex.lex(module, **QUIET)
    assert rules_of(grammar) == [(p.name, p.prod) for p in theirs.productions[1:]]
    ours = lrgen.Parser(grammar)
    counts = [entry[1] for entry in log if "shift/reduce" in entry[0]]
    assert ours.table.summary.shift_reduce == sum(counts)
    for _ in range(20):
        words = "n".join(rng.choices(["a", "b", "c", "+", "ab", "+c"], k=3)).join("nn")
        tree = or_none(ours.parse, words)
        assert (tree and nested(tree)) == or_none(theirs.parse, words, lexer), words


PATTERNS = ["a", "ab", "a+", "a|ab", "[ab]+", "b a", "a+?b", r"a\b", "c.*?c", "ab(?=c)", "[bc]a*"]
PATTERNS += [r"(a|c)\w", "abc", r"\ a", "(?<=a)b", "c"]


@pytest.mark.parametrize("seed", range(30))
def test_random_lexers_give_the_tokens_of_ply(seed, write, imported):
    rng = Random(seed)
    names = [f"T{number}" for number in range(7)]
    text = f"tokens = {[*names, 'KEY']}\nliterals = 'abc'\nt_ignore = ' '\nt_x_ignore = 'c '\n"
    text += f"states = [('x', {rng.choice(['inclusive', 'exclusive'])!r})]\nt_x_KEY = 'bb'\n"
    bodies = ["pass", "return t", "t.type = {'ab': 'KEY'}.get(t.value, t.type); return t"]
    bodies += ["t.lexer.begin('x'); return t", "t.lexer.begin('INITIAL')"]
    for name, pattern in zip(names, rng.sample(PATTERNS, 7), strict=True):
        name = f"t_{rng.choice(['', '', 'x_', 'ANY_'])}{name}"
        function = f"def {name}(t):\n    r'{pattern}'\n    {rng.choice(bodies)}\n"
        text += rng.choice([function, f"{name} = r'{pattern}'\n"])
    text += "t_ignore_D = 'd'\ndef t_ANY_error(t): raise SyntaxError\n"
    text += any_tokens([*names, "KEY", "'a'", "'b'", "'c'"])
    path = write(f"from ply import lex\n{text}def build(): return lex.lex(module=MODULE)\n")
    lexer, parser = lex.lex(imported(path), **QUIET), lrgen.Parser(lrgen.load_grammar(path))
    assert not parser.grammar.notes
    for _ in range(40):
        lexer.begin("INITIAL")
        lexer.input(words := "".join(rng.choices("aabbc ", k=7)))
        assert tokens_of(parser.parse(words)) == [(t.type, t.value) for t in lexer], words


def test_keywords_flags_and_a_stack_of_states_give_the_tokens_of_ply(imported):
    lexer = lex.lex(imported(SAMPLE), reflags=re.VERBOSE | re.IGNORECASE, **QUIET)
    lexer.input(text := 'If 1.5 iffy = 2**3 * "if # 1"; # no\n eLSE X = 4;')
    tree = lrgen.Parser(lrgen.load_grammar(SAMPLE)).parse(text)
    assert tokens_of(tree) == [(token.type, token.value) for token in lexer]


SLY = r"""
    from sly import Lexer, Parser

    class Words(Lexer):
        tokens = {NAME, LET, PLUS, MINUS, TEXT}
        literals = {"=", ","}
        ignore = " "
        ignore_comment = r"\#.*"
        NAME = r"[a-z]+"
        NAME["let"] = LET
        PLUS = r"\+"
        MINUS = "-"

        @_("<", r"\(")
        def opener(self, t):
            self.push_state(Inside)

    class Inside(Lexer):
        tokens = {TEXT}
        TEXT = "[^>]+"

        @_(">")
        def closer(self, t):
            self.pop_state()

    class Lets(Parser):
        tokens = Words.tokens
        precedence = (("left", PLUS, MINUS),)

        @_('LET NAME { "," NAME } [ "=" sum ]', "sum { PLUS|MINUS TEXT } ','")
        def line(self, p): pass

        @_("sum PLUS sum", "NAME")
        def sum(self, p): pass

        @_("MINUS sum %prec PLUS")
        @_("TEXT")
        def sum(self, p): pass
"""


def test_a_table_that_ignores_case_holds_only_what_the_pattern_matches(write, imported):
    text = "tokens = ['ID', 'ELSE', 'BIG']\nt_BIG = '[A-Z]'\nt_ignore = ' '\n" + ERRORS
    text += "def t_ID(t):\n '[a-z][a-zA-Z]*'\n if t.value.upper() in ('ELSE',): t.type = 'ELSE'\n"
    path = write(text + " return t\n" + any_tokens(["ID", "ELSE", "BIG"]))
    (lexer := lex.lex(imported(path), **QUIET)).input(words := "else eLsE Else elses")
    tree = lrgen.Parser(lrgen.load_grammar(path)).parse(words)
    assert tokens_of(tree) == [(token.type, token.value) for token in lexer]


def test_sly_classes_give_the_rules_and_tokens_of_sly(write, imported, monkeypatch):
    monkeypatch.setattr("sly.yacc._gencount", 0)
    module, grammar = imported(path := write(SLY)), lrgen.load_grammar(path)
    theirs = module.Lets._grammar.Productions[1:]
    assert sorted(rules_of(grammar)) == sorted((p.name, p.prod) for p in theirs)
    text = "let a, lets = -b + <let #> # c"
    tokens = [(token.type, token.value) for token in module.Words().tokenize(text)]
    assert tokens_of(lrgen.Parser(grammar).parse(text)) == tokens


def test_a_class_takes_rules_from_its_base_and_its_lexer_from_a_package(write):
    write("", "pack/__init__.py")
    write("class Lex:\n    tokens = ('N',)\n    t_N = '[0-9]'\n    literals = '+'", "pack/lexer.py")
    write("class Base:\n  def p_n(self, p): 'e : N'\n  def p_x(self, p): 'e : '", "pack/base.py")
    text = """
        from pack.lexer import Lex
        from . import base
        class Sums(base.Base):
            def __init__(self, start="sum"):
                self.tokens = Lex().tokens
                yacc.yacc(module=self, start=start)
            def p_x(self, p): "sum : e '+' e"
    """
    tree = lrgen.Parser(lrgen.load_grammar(write(text, "pack/sums.py"))).parse("1+2")
    assert nested(tree) == ("sum", ("e", "N"), "+", ("e", "N"))


def test_a_parser_whose_tokens_are_elsewhere_can_be_given_its_lexer(write):
    path = write("from far.away import tokens\ndef p_s(p): \"s : N '+' N\"")
    lexer = write("t_N = r'\\d+'\nt_X = 'x'\nliterals = '+'", "words.py")
    assert nested(lrgen.Parser(lrgen.load_grammar(path)).parse("N + N")) == ("s", "N", "+", "N")
    parser = lrgen.Parser(grammar := lrgen.load_grammar(path, lexer=lexer))
    assert [note.code for note in grammar.notes] == ["not-static", "unknown-token"]
    assert tokens_of(parser.parse("12+3")) == [("N", "12"), ("+", "+"), ("N", "3")]
    assert or_none(parser.parse, "12+x3") is None


def test_rules_that_the_module_makes_from_a_template_are_those_of_ply(write, imported):
    text = """
        tokens = tuple(map(lambda word: word.upper(), ["a", "b"]))
        def p_s(p): "s : A_list B_list"
        def listed(name):
            def rule(p): pass
            rule.__doc__ = "%s_list : %s\\n| {0}_list {0}".format(name) % (name, name)
            return rule
        for name in tokens:
            globals()[f"p_{name}"] = listed(name)
    """
    theirs = ply_parser(imported(path := write(text))).productions[1:]
    assert rules_of(lrgen.load_grammar(path)) == [(p.name, p.prod) for p in theirs]


def test_the_module_is_never_run_and_what_is_unknown_is_listed_with_its_line(write, tmp_path):
    text = f"""\
        open({str(tmp_path / "ran")!r}, "w")
        tokens = ["A", "B"] + more()
        t_A = pattern()
        def t_B(t):
            "b"
            if t.lexer.depth: return t
        if os.environ:
            def p_s(p): "s : A B"
        p_t = made()
        exec(code)
    """
    notes = lrgen.load_grammar(write(text)).notes
    assert sorted(n.span.line for n in notes if n.code == "not-static") == [2, 3, 4, 7, 9, 10]
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("text", "code", "line"),
    [
        ("x = 1\nprint 'old'", "bad-python", 2),
        ("x = 1", "no-rules", None),
        ("from gone import precedence\ndef p_s(p): 's : A'", "not-found", None),
        ("tokens = ['A']\ndef p_s(p):\n '''s : A\n | B'''", "undefined-symbol", 4),
        ("tokens = ['A']\ndef p_s(p):\n '''s : A\n | A'''", "duplicate-rule", 4),
        ("tokens = ['A']\ndef p_s(p): 's : A | A A'", "syntax", 2),
        ("tokens = ['A']\ndef p_s(p): 's : A %prec X'", "undefined-precedence", 2),
        ("tokens = ['A']\nt_A = '#'\ndef p_s(p): 's : A'", "bad-pattern", 2),
        ("tokens = ['A']\nprecedence = ('left', 'A')\ndef p_s(p): 's : A'", "bad-precedence", 2),
        ("x = 'a' * 99999\nfor a in x:\n for b in x[:9]: y = x + x", "not-static", 3),
    ],
)
def test_a_bad_module_gets_an_error_with_its_line(text, code, line, write):
    assert errors_of(write(text))[0] == (code, line)


@pytest.mark.parametrize("old", ['precedence = (("right", "POWER"),)', ""])
def test_conflicts_point_into_docstrings_and_ply_accepts_their_fixes(old, write, imported):
    text = SAMPLE.read_text("utf-8").replace('precedence = (("right", "POWER"),)', old)
    grammar = lrgen.load_grammar(path := write(text))
    span = grammar.rules[2].span
    assert text[span.start : span.end] == "IF sum statement"
    for _ in range(2):
        report = lrgen.explain_conflicts(lrgen.build_table(lrgen.load_grammar(path)))
        mend(report, "1a").write()
    assert "%prec NO_ELSE" in path.read_text("utf-8")
    assert not any("conflict" in entry[0] for entry in with_warnings(imported(path))[1])


def test_a_saved_table_keeps_the_precedence_of_ply(tmp_path):
    (table := lrgen.build_table(lrgen.load_grammar(SAMPLE))).save(tmp_path / "table.json")
    assert lrgen.load_table(tmp_path / "table.json").grammar == table.grammar
