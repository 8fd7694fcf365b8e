"""A user's functions in place of a grammar's predicates, and hooks in ANTLR's lexer."""

import pickle
from functools import cache, partial

import pytest

import lrgen
from lrgen import Hooks, Parser, Token, UsageError

TOKENS = r"""
ID : [a-z]+ ; INT : [0-9]+ ;
COMMENT : '#' ~[\n]* -> channel(HIDDEN) ; NL : '\n' -> channel(HIDDEN) ; WS : ' ' -> skip ;
"""
CALLS = """
s : item* EOF ;
item : {this.isType()}? ID '(' ID ')' # cast | ID '(' ID ')' # call | INT {!this.isOdd()}? # even ;
"""


@cache
def grammar(rules, tokens=TOKENS):
    return lrgen.Grammar.from_string(f"grammar G; {rules} {tokens}", "antlr")


def labels(tree):
    return [child.symbol for child in tree.children if isinstance(child, lrgen.Tree)]


def is_type(at):
    return at.next().text == "int"


def is_odd(at):
    return int(at.previous().text) % 2


@pytest.fixture
def make(backend):
    return partial(Parser, backend=backend)


def test_a_false_predicate_leaves_the_choice_to_the_next_alternative(make):
    parser = make(grammar(CALLS), predicates={"isType": is_type})
    assert labels(parser.parse("int(a) f(b) int(c) 1")) == ["cast", "call", "cast", "even"]
    assert parser.forest("int(a) f(b) int(c)").count() == 4
    assert labels(make(grammar(CALLS)).parse("f(b)")) == ["cast"]


def test_the_error_names_the_predicate_that_left_no_derivation(make):
    parser = make(grammar(CALLS), predicates={"isType": False, "isOdd": is_odd})
    for text, offset in ("2 3 f(a)", 4), ("2 3", 3):
        error = parser.run(text).error
        assert (error.diagnostics[0].code, error.offset) == ("failed-predicate", offset)
        assert "{!this.isOdd()}? is false" in str(error) and "'item'" in str(error)
    assert parser.run("2 )").error.diagnostics[0].code == "syntax"
    assert parser.run("3 )").error.diagnostics[0].code == "syntax"
    assert parser.run("2 ?").error.diagnostics[0].code == "unknown-token"


@pytest.mark.parametrize(
    ("code", "supplied", "holds"),
    [
        ("this.a()", {"a": False}, False),
        ("!this->a()", {"a": False}, True),
        ("not self.a", {"a": True}, False),
        ("$p.a() && !b()", {"a": True}, True),
        ("a() && !b()", {"b": True}, False),
        ("!(a() || b())", {"a": False}, True),
        ("a() || b()", {"a": False}, True),
        ("a() || b()", {"a": False, "b": False}, False),
        ("a() && n > 2", {"a": True}, True),
        ("(int) n  >  2", {"(int)n > 2": False}, False),
        ("!a()", {"{ !a() }?": False, "a": False}, False),
        ('a("!&&", -1, L.ID, true)', {"a": lambda _, *x: x != ("!&&", -1, "ID", True)}, False),
        ("!" * 5000 + "a", {"!" * 5000 + "a": False}, False),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_key_is_a_method_or_a_whole_text(code, supplied, holds):
    parser = Parser(grammar(f"s : {{{code}}}? ID # yes | ID # no ;"), predicates=supplied)
    assert parser.parse("x").symbol == ("yes" if holds else "no")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"predicates": {"istype": True}}, "did you mean 'isType'"),
        ({"predicates": {"zzz": True}}, "it has 'isType' and 'isOdd'"),
        ({"predicates": {"isType": "yes"}}, "a function or a bool, not str"),
        ({"predicates": [is_type]}, "a dict of functions, not list"),
        ({"predicates": {"isType": True}, "strategy": "lr"}, "the strategy is lr"),
    ],
)
def test_bad_predicates_are_refused_at_once(options, message):
    with pytest.raises(UsageError, match=message):
        Parser(grammar(CALLS), **options)


def test_a_grammar_of_another_format_has_no_predicates():
    with pytest.raises(UsageError, match="it has none"):
        Parser(lrgen.load_grammar("calc"), predicates={"a": True})


def test_a_predicate_sees_the_tokens_around_it(make):
    seen = []

    def look(at):
        near = at.previous(3), at.previous(), at.next(), at.next(2)
        gaps = [[token.text for token in at.hidden(k)] for k in (-2, -1, 0, 1)]
        seen.append(([t.symbol for t in near], gaps, at.index, at.start, len(at.tokens)))
        return True

    parser = make(grammar("s : ID ID {look()}? INT EOF ;"), predicates={"look": look})
    parser.parse("\na b #x\n1#y")
    assert seen == [(["$", "ID", "INT", "$"], [["\n"], [], ["#x", "\n"], ["#y"]], 2, 8, 3)]


def test_an_exception_from_a_predicate_reaches_the_caller(make):
    with pytest.raises(ZeroDivisionError):
        make(grammar(CALLS), predicates={"isType": lambda at: 1 / 0}).parse("f(a)")


def test_predicates_go_with_the_other_features(make, tmp_path):
    supplied = {"isType": is_type, "isOdd": is_odd}
    parser, text = make(grammar(CALLS), predicates=supplied), "f(a) #c\nint(b)"
    parser.table.save(tmp_path / "table.json")
    saved = make(lrgen.load_table(tmp_path / "table.json"), predicates=supplied)
    for each in saved, pickle.loads(pickle.dumps(parser)):
        assert labels(each.parse(text)) == ["call", "cast"]
    assert labels(parser.parse(parser.tokenize(text))) == ["call", "cast"]
    actions = {"call": lambda *_: 1, "cast": lambda *_: 10, "s": lambda *x: sum(x[:-1])}
    assert parser.parse(text, actions=actions) == 11
    recovering = make(grammar(CALLS), predicates=supplied, recover=True)
    assert labels(recovering.run("f(a int(b)").forest.best()) == ["call", "cast"]
    assert recovering.run("3 f(a)").error.diagnostics[0].code == "failed-predicate"
    kept = make(grammar(CALLS), predicates=supplied, keep_skipped="named").parse(text)
    assert "COMMENT" in [child.symbol for child in kept.children]
    with pytest.raises(UsageError, match="stream does not go with predicates"):
        parser.stream(text)


def test_a_false_predicate_among_other_errors_is_reported_and_loses_no_tree(make):
    parser = make(grammar(CALLS), predicates={"isType": is_type, "isOdd": is_odd}, recover=True)
    errors = []
    tree = parser.parse("f(a) 3 int(b) g(c h(d) 2 f(a) 5", on_error=errors.append)
    assert labels(tree) == ["call", "even", "cast", "call", "call", "even", "call", "even"]
    assert [error.offset for error in errors] == [7, 18, 31]


@pytest.mark.parametrize("recover", [False, True])
def test_a_filter_splits_a_token(make, recover):
    def parse(*pieces):
        def split(token, expected, state):
            return ([Token(*piece) for piece in pieces], state) if token.text == "abc" else None

        rules = grammar("s : ID INT ID ID EOF ;")
        return make(rules, hooks=Hooks(filter=split), recover=recover).parse(" abc d")

    tokens = parse(("ID", "a"), ("INT", ""), ("ID", "bc")).children[:-1]
    assert [(t.text, t.start) for t in tokens] == [("a", 1), ("", 2), ("bc", 2), ("d", 5)]
    with pytest.raises(UsageError, match="left out 'bc'"):
        parse(("ID", "a"))


def lexed(rules, text, make=Parser, **options):
    parser = make(grammar("s : .* EOF ;", rules), **options)
    tokens = parser.parse(text).children[:-1]
    assert list(tokens) == parser.tokenize(text)[: len(tokens)]
    return " ".join(f"{token.symbol}:{token.text}" for token in tokens)


@pytest.mark.parametrize(
    ("rules", "test", "text", "tokens"),
    [
        ("K : 'if' {p()}? ; ID : [a-z]+ ;", False, "if", "ID:if"),
        ("K : 'if' {p()}? ; ID : [a-z]+ ;", True, "if", "K:if"),
        ("A : {p()}? 'a' | 'b' ; C : . ;", lambda at: at.index == 0, "aab", "A:a C:a A:b"),
        ("A : ([a-z] {p()}?)+ ;", lambda at: at.offset - at.start < 3, "abcde", "A:ab A:cd A:e"),
        ("A : F+ ; C : . ; fragment F : '-' {p()}? ;", lambda at: at.offset < 2, "--", "A:- C:-"),
        ("A : '(' ({p()}? A)? ')' ; C : . ;", False, "(())", "C:( A:() C:)"),
        ("A : '<' .*? '>' {p()}? ;", lambda at: at.offset > 2, "<>><>", "A:<>> A:<>"),
        ("A : 'a' {p()}? EOF ; C : . ;", False, "a", "C:a"),
        ("A : 'a' {p()}? EOF ; C : . ;", True, "aa", "C:a A:a"),
        (
            "H : '#' -> channel(HIDDEN) ; A : 'a' {p()}? ; C : . ;",
            lambda at: at.hidden(),
            "a#a",
            "C:a A:a",
        ),
    ],
)
def test_a_lexer_predicate_stops_the_match_where_it_stands(make, rules, test, text, tokens):
    assert lexed(rules, text, make, predicates={"p": test}) == tokens


def test_a_saved_table_keeps_the_predicates_of_its_lexer(tmp_path):
    rules = r"K : 'if' {p(')%28\\')}? ; ID : [a-z]+ ;"
    lrgen.build_table(grammar("s : . EOF ;", rules)).save(tmp_path / "table.json")
    supplied = {"p": lambda at, text: text != ")%28\\"}
    parser = Parser(lrgen.load_table(tmp_path / "table.json"), predicates=supplied)
    assert parser.parse("if").children[0].symbol == "ID"


def test_a_lexer_predicate_cannot_see_the_tokens_ahead():
    with pytest.raises(UsageError, match=r"text\[offset:\]"):
        lexed("A : 'a' {p()}? ;", "a", predicates={"p": lambda at: at.next()})


def test_predicates_read_the_state_of_the_hooks(make):
    rules = "s : (ID | {deep()}? B | '(' | ')')* EOF ;"
    tokens = "B : 'b' ; X : 'x' {deep()}? -> skip ; ID : [a-z] ;"

    def count(token, expected, depth):
        return [token], depth + (token.text == "(") - (token.text == ")")

    options = {"hooks": Hooks(filter=count, state=0), "predicates": {"deep": lambda at: at.state}}
    parser = make(grammar(rules, tokens), **options)
    assert [token.text for token in parser.parse("x(xb)").children[:-1]] == ["x", "(", "b", ")"]
    assert parser.run("(b)b").error.offset == 3


@pytest.mark.parametrize("options", [{}, {"strategy": "glr"}, {"recover": True}])
def test_a_filter_is_shown_the_end_once_under_every_strategy(make, options):
    def close(token, expected, state):
        assert not expected and token.symbol != "EOF"
        return ([Token("INT", ""), token], state) if token.symbol == "$" else None

    parser = make(grammar("s : ID INT EOF ;"), hooks=Hooks(filter=close), **options)
    result = parser.run("a b" if "recover" in options else "a")
    assert len(result.errors) == ("recover" in options)
    assert [child.symbol for child in result.forest.best().children[-2:]] == ["INT", "EOF"]


@pytest.fixture(scope="module")
def with_modes(tmp_path_factory):
    folder = tmp_path_factory.mktemp("modes")
    (folder / "L.g4").write_text(
        """lexer grammar L; ID : [a-z]+ ; NOTE : '#' -> channel(HIDDEN) ; WS : ' ' -> skip ;
        mode RAW; TEXT : ~'.'+ ; DOT : '.' -> popMode ;"""
    )
    (folder / "P.g4").write_text("parser grammar P; options {tokenVocab=L;} s : .* EOF ;")
    return lrgen.load_grammar(folder / "P.g4")


def test_a_filter_changes_the_mode_and_hides_tokens(make, with_modes):
    def raw(token, expected, state):
        if token.text == "hide":
            return [Token("NOTE", token.text)], state
        return [token], state, "push(RAW)" if token.text == "raw" else ""

    parser = make(with_modes, hooks=Hooks(filter=raw), keep_skipped="named")
    shown = [(t.symbol, t.text) for t in parser.parse("raw a b.hide#c").children[:-1]]
    assert shown == [
        *[("ID", "raw"), ("TEXT", " a b"), ("DOT", ".")],
        *[("NOTE", "hide"), ("NOTE", "#"), ("ID", "c")],
    ]


def test_the_match_hook_changes_the_mode(with_modes):
    def quote(text, at, expected, state):
        return (None, at + 1, state, "switch(RAW)") if text.startswith("'", at) else None

    tokens = Parser(with_modes, hooks=Hooks(match=quote)).parse("a'b c").children[:-1]
    assert [token.text for token in tokens] == ["a", "b c"]


@pytest.mark.parametrize(
    ("commands", "message"),
    [("push(RAWW)", "did you mean 'RAW'"), ("jump", "the command 'jump'"), (1, "ends with 1")],
)
def test_a_bad_command_of_a_hook_is_refused(with_modes, commands, message):
    parser = Parser(with_modes, hooks=Hooks(filter=lambda token, _, s: ([token], s, commands)))
    with pytest.raises(UsageError, match=message):
        parser.parse("a")
