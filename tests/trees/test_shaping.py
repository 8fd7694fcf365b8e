"""Trees and forests of grammars with labels, names, inlining and dropped symbols."""

import copy
import itertools
import pickle
import random

import pytest
from support.grammars import lrg, random_text

import lrgen
from lrgen import Token, Tree

CALLS = r"""
%left "+" "-"
%right NEG
expr : expr "+" expr                      -> add
     | "-" expr %prec NEG                 -> negate
     | NAME "(" (expr ("," expr)*)? ")"   -> call
     | NUMBER
     ;
NUMBER = /\d+/ ;
NAME   = /[a-z]+/ ;
"""
LISTS = r"""
%skip /#.*/
%drop-punctuation
%collapse item
%inline pair
list : "[" items=(item % ",")* "]" ;
item : list | W | "(" ^pair ")" -> entry | "<" item ">" ;
pair : key=W op=(":" | "=") ^value=item ;
W = /\w+/ ;
"""


def test_labels_name_trees_and_helpers_do_not_show(strategy, backend):
    tree = lrgen.Parser(lrg(CALLS), strategy, backend).parse("f(1, -2, g()) + 3")
    assert tree.sexpr() == (
        "(add (call (NAME f) ( (expr (NUMBER 1)) , (negate - (expr (NUMBER 2))) ,"
        " (call (NAME g) ( )) )) + (expr (NUMBER 3)))"
    )
    match tree:
        case Tree("add", [Tree("call"), _, Tree("expr", [Token("NUMBER", digits)])]):
            assert digits == "3"
        case _:
            pytest.fail("no match")


def test_nothing_is_dropped_or_inlined_for_its_spelling():
    tree = lrgen.Parser(lrg('s : _a "," _B ; _a : "a" ; _B = "b" ;')).parse("a , b")
    assert tree == Tree("s", [Tree("_a", [Token('"a"', "a")]), Token('","', ","), Token("_B", "b")])


def test_names_and_heads_pass_through_inlined_rules_and_pickling(strategy, backend, tmp_path):
    lrgen.build_table(lrg(LISTS)).save(tmp_path / "t.json")
    table = lrgen.load_table(tmp_path / "t.json")
    assert table.grammar == lrg(LISTS)
    parsed = lrgen.Parser(table, strategy, backend).parse("[<a>, (k = v), []]")
    for tree in (parsed, pickle.loads(pickle.dumps(parsed)), copy.deepcopy(parsed)):
        assert tree.sexpr() == "(list (W a) (entry (W k) = (W v)) (list))"
        assert tree.children_named("items") == tree.children
        entry = tree.children[1]
        assert [entry.child(name).text for name in ("key", "op", "value")] == ["k", "=", "v"]
        assert (entry.child("other"), entry.head.text, tree.head.text) == (None, "v", "[")


@pytest.mark.parametrize(
    "side", ["xs=(W % C)+", 'xs=(W ("," W)*)', "xs=(W ~C?)+", 'xs=l ; l : W | l "," W ;\n%inline l']
)
def test_a_list_gives_its_name_to_its_items_alone(side):
    comma = 'C = "," ;' * ("C" in side)
    tree = lrgen.Parser(lrg(f"s : {side} ;\nW = /\\w/ ; {comma}")).parse("a, b, c")
    assert [token.text for token in tree.children_named("xs")] == ["a", "b", "c"]


@pytest.mark.parametrize(
    "side", ['"a" ^W+', '"a" ("," ^W)+', '"a" ("b" | ","? ^W) W*', '"a" ^(W | "b") W']
)
def test_a_head_inside_ebnf_is_its_first_occurrence(side):
    text = "a , x , y" if '("," ' in side else "a x y"
    assert lrgen.Parser(lrg(f"s : {side} ; W = /[x-z]/ ;")).parse(text).head.text == "x"


def test_blanks_count_in_comparisons_but_are_not_parts():
    word = Token("W", "w")
    tree = Tree("s", [None, word])
    assert (tree.parts, list(tree.walk())[1:], tree.head) == ((word,), [word], word)
    assert tree.sexpr() == "(s (W w))"
    assert tree != Tree("s", [word, None])
    assert {pickle.loads(pickle.dumps(tree))} == {tree}


@pytest.mark.parametrize("text", ["", "  # c\n", " [ a ,(k:<v>) , [ ] ]# c\n[]\t"])
def test_kept_text_rebuilds_the_source(strategy, backend, text):
    grammar = lrg("%collapse file\nfile : e list* e ; e : ;" + LISTS)
    forest = lrgen.Parser(grammar, strategy, backend, keep_skipped=True).forest(text)
    tokens = list(forest.best().tokens())
    assert "".join(token.text for token in tokens) == text
    assert all((token.symbol == "$skip") == (token.text[0] in " #\t") for token in tokens)
    assert forest.best() in forest


@pytest.mark.parametrize("rules", ['c : "k"+ ;', 'c : c "k" | "k" ;', '%inline c\nc : "k" c? ;'])
def test_long_lists_and_deep_trees_need_no_recursion(strategy, backend, rules):
    forest = lrgen.Parser(lrg(rules), strategy, backend).forest("k " * 5000)
    tree = forest.best()
    assert (forest.count(), tree.sexpr().count("k"), tree.head.start) == (1, 5000, 0)
    assert pickle.loads(pickle.dumps(tree)) == copy.copy(tree) == tree
    if (strategy, backend) == ("glr", "native"):
        assert tree in forest
        assert forest.filter(lambda reading: reading.head).best() == tree


def shaped_forests(rng, number):
    while number:
        words = []
        for word in random_text(rng, "ab").split():
            if word[0] == '"':
                word = rng.choice(["", "", "~"]) + word + rng.choice(["", "", "?", "+"])
            words.append(f"-> x {word}" if word in "|;" and rng.random() < 0.2 else word)
        shapes = [f"{rng.choice(['%inline', '%collapse'])} {n}\n" for n in "SAB" if n in words]
        try:
            grammar = lrg("".join(s for s in shapes if rng.random() < 0.7) + " ".join(words))
        except lrgen.GrammarError:
            continue
        parser, number = lrgen.Parser(grammar, "glr"), number - 1
        texts = (" ".join(w) for n in range(4) for w in itertools.product("ab", repeat=n))
        forests = filter(None, (parser.run(text).forest for text in texts))
        yield [forest for forest in forests if forest.count() <= 12]


def test_membership_and_filters_agree_with_listing_the_trees():
    checked = 0
    for forests in shaped_forests(random.Random(6), 80):
        trees = {tree for forest in forests for tree in forest}
        for forest in forests:
            assert {tree for tree in trees if tree in forest} == set(forest)
            kept = forest.filter(
                lambda reading: [True, *(child.head for child in reading.children)]
            )
            assert sorted(map(str, kept)) == sorted(map(str, forest))
            assert kept.best() == forest.best()
            checked += 1
    assert checked > 100


def test_forests_and_callbacks_see_no_helper(backend):
    grammar = lrg('s : "go" ^p+ ; p : W W? ; W = /[a-d]/ ;')
    forest = lrgen.Parser(grammar, "glr", backend).forest("go a b c d")
    rows = [[part.symbol for part in parts] for _, parts in forest.root.readings()]
    assert sorted(rows) == [['"go"', *"p" * n] for n in (2, 3, 3, 3, 4)]  # 4 as sums of 1s and 2s
    seen = set()

    def has_three(reading):
        seen.update(part.symbol for part in (reading, *reading.children))
        return reading.symbol != "s" or (len(reading.children), reading.head.text) == (4, "a")

    assert forest.filter(has_three).count() == 3
    assert seen == {"s", "p", "W", '"go"'}
    assert len(forest.best(score=lambda reading: reading.symbol == "p").children) == 5


def test_a_resolver_sees_the_items_of_a_list(backend):
    seen = set()

    def look(decision):
        for candidate in decision.candidates:
            phrases = (*candidate.children, *candidate.left(), *decision.stack())
            seen.update(part.symbol for part in phrases)

    grammar = lrg('e : e "!"+ e | "n" ;')
    lrgen.Parser(grammar, backend=backend, resolver=look).parse("n ! ! n ! n")
    assert seen == {"e", '"!"'}
