"""Skipped text under its own names: in trees, in lists of tokens, and for actions."""

import pickle

import pytest
from support.grammars import lrg

import lrgen
from lrgen import Parser, located

GRAMMAR = lrg(r"""%skip COMMENT
    s : pair* ;  pair : W ~"=" W ;
    W = /[a-z]+/ ;  COMMENT = /#.*/ ;""")
TEXT = "#1\na #2\n#3\n= b c=d #4"


@pytest.fixture(params=["auto", "lr", "glr", "shift-first", "chart", "earley"])
def make(request, backend):
    return lambda grammar=GRAMMAR, **options: Parser(grammar, request.param, backend, **options)


def comments(tokens):
    return [(token.text, token.line) for token in tokens if token.symbol == "COMMENT"]


def test_named_text_is_in_the_smallest_phrase_round_it(make):
    tree = make(keep_skipped="named").parse(TEXT)
    assert "".join(token.text for token in tree.tokens()) == TEXT
    assert comments(tree.children) == [("#1", 1), ("#4", 4)]
    assert comments(tree.children[2].children) == [("#2", 2), ("#3", 3)]


def test_true_gives_one_token_for_each_stretch(make):
    skipped = (t.text for t in make(keep_skipped=True).parse(TEXT).tokens() if t.symbol == "$skip")
    assert list(skipped) == ["#1\n", " #2\n#3\n", " ", " ", " #4"]


@pytest.mark.parametrize("keep", [True, "named"])
def test_a_forest_holds_its_trees(make, keep):
    parser = make(keep_skipped=keep)
    forest = parser.forest(TEXT)
    assert forest.best() in forest
    assert pickle.loads(pickle.dumps(forest)).best() == forest.best()
    assert parser.parse(TEXT.replace("#2", "#5")) not in forest


def test_every_tree_of_an_ambiguous_text_has_the_comments(backend):
    grammar = lrg('%skip COMMENT\ne : e e | "a" ;  COMMENT = /#.*/ ;')
    forest = Parser(grammar, backend=backend, keep_skipped="named").forest("a #1\na #2\na")
    assert [comments(tree.tokens()) for tree in forest] == [[("#1", 1), ("#2", 2)]] * 2
    assert all(tree in forest for tree in forest)


def test_a_name_can_be_both_skipped_and_a_terminal(make):
    text = 'start: "a" NOTE "b" "c"\nNOTE: /#./\n%ignore NOTE'
    forest = make(lrgen.Grammar.from_string(text, "lark"), keep_skipped="named").forest("a#1b#2c")
    assert [token.text for token in forest.best().tokens() if token.symbol == "NOTE"] == [
        "#1",
        "#2",
    ]
    assert forest.best() in forest


def test_recovery_keeps_the_names(make):
    tree = make(keep_skipped="named", recover=True).parse("a #1\n b #2\nc = = #3\nd #4")
    assert comments(tree.tokens()) == [("#1", 1), ("#2", 2), ("#3", 3), ("#4", 4)]


def test_a_comment_made_by_modes_is_one_token(make):
    grammar = lrg("""%skip COMMENT
        %mode main { "(" -> more, push(outer) ; }
        %mode outer { "(" -> more, push(inner) ;  ")" -> token(COMMENT), pop ;  /./ -> more ; }
        %mode inner { "(" -> more, push(inner) ;  ")" -> more, pop ;  /./ -> more ; }
        s : "a"* ;""")
    tree = make(grammar, keep_skipped="named").parse("a (b (c)) a()")
    assert comments(tree.tokens()) == [("(b (c))", 1), ("()", 1)]


def test_comments_between_indented_lines_come_once(make):
    grammar = lrgen.Grammar.from_string(r"""%skip " " COMMENT
        %indent NL IN DE
        s : ("a" NL (IN s DE)?)+ ;  NL = /\n/ ;  COMMENT = /#.*/ ;""")
    text, called = "#1\na #2\n#3\n  a\n #5\na #6", []
    tree = make(grammar, keep_skipped="named").parse(text)
    make(grammar).parse(text, actions={"COMMENT": called.append})
    assert "".join(token.text for token in tree.tokens()) == text
    assert called == [text for text, _ in comments(tree.tokens())] == ["#1", "#2", "#3", "#5", "#6"]


def test_actions_are_called_in_the_order_of_the_text_and_give_no_value(make):
    called = []
    actions = {"COMMENT": lambda text: called.append(text) or "unused", "W": called.append}
    actions |= {"pair": lambda *values: len(values), "s": lambda *values: values}
    assert make(actions=actions).parse(TEXT) == (2, 2)
    assert called == ["#1", "a", "#2", "#3", "b", "c", "d", "#4"]


def test_a_located_action_gets_the_token(make):
    class Collector(list):
        @located
        def COMMENT(self, token):
            self.append(token)

    make().parse(TEXT, actions=(found := Collector()))
    assert comments(found) == [("#1", 1), ("#2", 2), ("#3", 3), ("#4", 4)]


def test_a_prefix_has_only_the_comments_inside_it(make):
    text, called = "#0\n? #1\na = #2\nb #3\n?", []
    tree, end = make(keep_skipped="named").parse_prefix(text, 4)
    assert "".join(token.text for token in tree.tokens()) == text[4:end] == " #1\na = #2\nb"
    make().parse_prefix(text, 4, actions={"COMMENT": called.append})
    assert called == [text for text, _ in comments(tree.tokens())] == ["#1", "#2"]
    assert comments(make(keep_skipped=True).parse_prefix(text, 4)[0].tokens()) == []


def test_tokenize_lists_skipped_text_on_request(make):
    def symbols(keep):
        return [token.symbol for token in make(keep_skipped=keep).tokenize("a #1\n#2")]

    assert symbols(False) == ["W"] and symbols(True) == ["W", "$skip"]
    assert symbols("named") == ["W", "$skip", "COMMENT", "$skip", "COMMENT"]


def test_a_misspelt_value_is_refused():
    with pytest.raises(lrgen.UsageError, match="not 'names'"):
        Parser(GRAMMAR, keep_skipped="names")
