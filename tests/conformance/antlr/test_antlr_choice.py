"""ANTLR's choice among derivations, by every route. These tests need no Java."""

import json
import pickle
import runpy
from itertools import islice
from random import Random

import pytest

import lrgen
from lrgen import Forest
from lrgen.codegen.python.module import python_parser
from lrgen.codegen.recipe import Recipe

TOKENS = "A : 'a' ; B : 'b' ; C : 'c' ; WS : ' ' -> skip ;"
SUFFIXES = ["", "", "", "?", "*", "+", "??", "*?", "+?"]

LANGUAGE = """grammar X;
prog : stats+=stat* EOF ;
stat : name=ID '=' value=expr (';' | EOF)                 # Assign
     | 'if' cond=expr 'then' yes=stat ('else' no=stat)?   # If
     | '{' .*? '}'                                        # Raw
     ;
expr : <assoc=right> l=expr '^' r=expr                    # Pow
     | '-' e=expr                                         # Neg
     | l=expr op=('+' | '-') r=expr                       # Add
     | e=expr '!'                                         # Fact
     | n=INT                                              # Num
     ;
ID : [a-z]+ ; INT : [0-9]+ ; WS : ' ' -> skip ;
"""
TEXT = "if 1 then if 2 then { x } else { } y = -2^3^4 - 5!"
TREE = (
    "(prog (If if (Num (INT 1)) then (If if (Num (INT 2)) then (Raw { (ID x) }) else (Raw { })))"
    " (Assign (ID y) = (Fact (Add (Neg - (Pow (Num (INT 2)) ^ (Pow (Num (INT 3)) ^ (Num (INT 4)))))"
    " - (Num (INT 5))) !) (EOF)) (EOF))"
)


def g4(rules):
    return lrgen.Grammar.from_string(f"grammar G; {rules} {TOKENS}", "antlr")


def nested(node):
    """A token is its text."""
    is_tree = isinstance(node, lrgen.Tree)
    return (node.symbol, *map(nested, node.children)) if is_tree else node.text


class Backtracker:
    """A random grammar, and a top-down parser that gives its derivations in ANTLR's order.

    An element is a token, a rule or a list of alternatives, with a suffix. `e` is left-recursive.
    """

    def __init__(self, rng):
        self.rng = rng
        self.rules = {
            "s": [[(rng.choice("xe"), rng.choice("*+")), *self.row("xye", 0)]],
            "x": self.block("ye", 2),
            "y": [[(rng.choice("ABC"), ""), *self.row("xy", 0)], *self.block("", 1)],
        }
        kinds = rng.choices(["left", "right", "prefix", "suffix"], k=rng.randint(1, 4))
        self.operators = [(kind, rng.choice("ABC")) for kind in [*kinds, "left"]]

    def row(self, names, depth):
        rng, row = self.rng, []
        for _ in range(rng.randint(1, 2)):
            is_block = depth and rng.random() < 0.4
            atom = self.block(names, depth - 1) if is_block else rng.choice("AABBC." + names * 2)
            row.append((atom, rng.choice(SUFFIXES)))
        return row

    def block(self, names, depth):
        rows = [self.row(names, depth) for _ in range(self.rng.randint(1, 3))]
        for row in rows:  # nothing may be empty
            if all(suffix[:1] in ("?", "*") for _, suffix in row):
                row.insert(self.rng.randint(0, len(row)), (self.rng.choice("AB"), ""))
        return rows

    def text(self):
        def spelt(atom):
            if isinstance(atom, str):
                return atom
            return f"({' | '.join(' '.join(spelt(a) + s for a, s in row) for row in atom)})"

        forms = {"left": "e {} e", "right": "<assoc=right> e {} e", "prefix": "{} e"}
        operators = [forms.get(kind, "e {}").format(token) for kind, token in self.operators]
        rules = [f"{name} : {spelt(rows)[1:-1]} ;" for name, rows in self.rules.items()]
        return f"top : s EOF ; {' '.join(rules)} e : {' | '.join(operators)} | A ;"

    def first_tree(self, word):
        self.word = word
        trees = (found for found, end in self.atom("s", 0) if end == len(word))
        return next((("top", *found, "") for found in trees), None)

    def atom(self, atom, at):
        if isinstance(atom, list):
            for row in atom:
                yield from self.sequence(row, at)
        elif atom == "e":
            yield from (((tree,), end) for tree, end in self.operand(len(self.operators), at))
        elif atom in self.rules:
            yield from ((((atom, *row),), end) for row, end in self.atom(self.rules[atom], at))
        elif at < len(self.word) and atom in (".", self.word[at].upper()):
            yield (self.word[at],), at + 1

    def sequence(self, row, at):
        if not row:
            yield (), at
            return
        (atom, suffix), rest = row[0], row[1:]
        sign, is_lazy = suffix[:1], len(suffix) == 2
        again = [(atom, "*" + suffix[1:])] if sign in ("*", "+") else []
        if is_lazy and sign != "+":
            yield from self.sequence(rest, at)
        ends = set()  # of two derivations with one end, the later can never be first
        for head, middle in self.atom(atom, at):
            if middle not in ends:
                ends.add(middle)
                yield from ((head + t, end) for t, end in self.sequence(again + rest, middle))
        if not is_lazy and sign in ("?", "*"):
            yield from self.sequence(rest, at)

    def operand(self, count, at):
        """With the first `count` operators."""
        for index, (kind, token) in enumerate(self.operators):
            if kind == "prefix" and self.word[at : at + 1] == token.lower():
                for inner, end in self.operand(index + 1, at + 1):
                    yield from self.loop(count, ("e", token.lower(), inner), end)
        if self.word[at : at + 1] == "a":
            yield from self.loop(count, ("e", "a"), at + 1)

    def loop(self, count, left, at):
        word = self.word[at : at + 1]
        usable = [(i, k) for i, (k, t) in enumerate(self.operators[:count]) if t.lower() == word]
        for index, kind in usable:
            if kind in ("left", "right"):
                for right, end in self.operand(index + (kind == "right"), at + 1):
                    yield from self.loop(count, ("e", left, word, right), end)
        if any(kind == "suffix" for _, kind in usable):
            yield from self.loop(count, ("e", left, word), at + 1)
        yield left, at


def check_random_grammar(seed, longest=6):
    model = Backtracker(rng := Random(seed))
    grammar = g4(model.text())
    parsers = [lrgen.Parser(grammar, "glr", backend) for backend in ("native", "python")]
    words = ["".join(rng.choices("aaabbc", k=rng.randint(1, longest))) for _ in range(40)]
    sentences = (word for word in words if parsers[0].run(word).forest)
    for word in [*islice(sentences, 4), *words[:2]]:
        expected, runs = model.first_tree(word), [p._run(word, for_tree=True) for p in parsers]
        assert runs[0].stats == runs[1].stats, (model.text(), word)
        whole = [parser.run(word).forest for parser in parsers]
        searched = [forest and Forest(forest._arena, forest._root, True) for forest in whole]
        for forest in [*(run.forest for run in runs), *searched]:
            found = forest and nested(forest.best())
            assert found == expected, (model.text(), word)


def test_the_tree_is_the_first_that_backtracking_finds(engine):
    for seed in range(20):
        check_random_grammar(seed)


@pytest.fixture(scope="module")
def language():
    return lrgen.Grammar.from_string(LANGUAGE, "antlr")


@pytest.mark.parametrize("strategy", ["auto", "earley", "chart"])
def test_each_general_strategy_chooses_alike(language, strategy, backend):
    assert lrgen.Parser(language, strategy, backend).parse(TEXT).sexpr() == TREE


def test_a_forest_has_every_reading_and_no_levels(language, backend):
    parser = lrgen.Parser(language, backend=backend, start="expr")
    forest, symbols = parser.forest("2^2^2^2^2"), set()
    assert forest.count() == len(set(forest)) == 14  # a Catalan number
    assert forest[0] == parser.parse("2^2^2^2^2") == pickle.loads(pickle.dumps(forest)).best()
    assert parser.forest("-1^2-3!").filter(lambda reading: symbols.add(reading.symbol) or True)
    assert symbols == {"Neg", "Pow", "Add", "Fact", "Num"}


def test_a_filtered_forest_gives_the_first_tree_that_is_left(backend):
    parser = lrgen.Parser(g4("s : x+ EOF ; x : A+ ;"), backend=backend)
    short = parser.forest("aaaaa").filter(lambda r: r.symbol != "x" or len(r.children) < 3)
    assert [x.text for x in short.best().children[:-1]] == ["aa", "aa", "a"]


def test_a_push_parser_chooses_alike(language, backend):
    parser = lrgen.Parser(language, backend=backend)
    pushed = parser.push()
    for token in parser.tokenize(TEXT):
        pushed.feed(token)
    assert pushed.finish().sexpr() == TREE


def test_a_saved_table_chooses_alike(language, tmp_path):
    lrgen.build_table(language).save(path := tmp_path / "x.json")
    assert lrgen.load_table(path).grammar == language
    assert lrgen.Parser(lrgen.load_table(path)).parse(TEXT).sexpr() == TREE
    document = json.loads(path.read_text())
    document["rules"][1]["origin"]["fork"] = 99
    path.write_text(json.dumps(document))
    with pytest.raises(lrgen.GrammarError, match="fork"):
        lrgen.load_table(path)


def test_a_generated_module_chooses_alike(language, tmp_path):
    recipe = Recipe(lrgen.build_table(language), "auto", None, False)
    (path := tmp_path / "x.py").write_text(python_parser(recipe, False), "utf-8")
    assert runpy.run_path(str(path))["parse"](TEXT).sexpr() == TREE


def test_labels_name_the_actions_and_their_arguments(language, backend):
    actions = {
        "Num": lambda n: int(n.text),
        "Pow": lambda **named: named["l"] ** named["r"],
        "Add": lambda **named: named["l"] - named["r"],
    }
    parser = lrgen.Parser(language, backend=backend, start="expr", actions=lrgen.named(actions))
    assert parser.parse("2^3^2 - 10 - 2") == 500


@pytest.mark.parametrize(
    ("rules", "tree"),
    [
        ("s : x EOF ; x : A (B | EOF)? ;", ("s", ("x", "a", ""), "")),
        ("s : x EOF ; x : A (B | EOF)?? ;", ("s", ("x", "a"), "")),
        ("s : A | A EOF ;", ("s", "a", "")),
        ("s : A | A EOF B ;", ("s", "a")),
    ],
)
def test_eof_matches_any_number_of_times(rules, tree, backend):
    assert nested(lrgen.Parser(g4(rules), backend=backend).parse("a")) == tree


def test_a_start_rule_without_eof_stops_early_with_a_warning(backend):
    parser = lrgen.Parser(grammar := g4("s : A (B A)* ;"), backend=backend)
    with pytest.warns(lrgen.ConflictWarning, match="rest of the input is ignored"):
        assert parser.parse("a b a c a").text == "a b a"
    assert parser.run("a b c").error.offset == 4
    assert parser.parse_prefix("a b a c $")[1] == 5
    assert lrgen.Parser(grammar, backend=backend, recover=True).run("a b a c").error.offset == 6


@pytest.mark.parametrize(
    ("rules", "piece", "growth"),
    [
        ("s : batch* EOF ; batch : stat+ C? ; stat : A B? ;", "a b a ", 2),
        ("s : x* y+ EOF ; x : A ; y : A | B ;", "a ", 2),
        ("s : (e C)* e EOF ; e : <assoc=right> e B e | e B B | A ;", "a b ", 4),
    ],
)
def test_pruning_bounds_the_work(rules, piece, growth, backend):
    parser = lrgen.Parser(g4(rules), backend=backend)
    short, long = (parser._run(piece * count + "a", for_tree=True) for count in (20, 40))
    assert long.forest
    assert long.stats.reductions < 1.1 * growth * short.stats.reductions
