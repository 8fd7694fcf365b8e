"""`generate --ast`: the trees have their declared types, and lose nothing of the text."""

import copy
import dataclasses
import itertools
import pickle
import random
import subprocess
import sys
import types
import typing

import pytest
from bundled.oracles import LUA_PIECES, mutants
from bundled.test_lua import VALID as LUA
from bundled.test_toml import VALID as TOML
from support.grammars import lrg
from support.paths import ROOT

import lrgen
from lrgen.codegen.python.typed.module import typed_module
from lrgen.codegen.recipe import Recipe

_numbers = itertools.count()


def source_of(grammar, **options):
    return typed_module(Recipe(lrgen.build_table(grammar)), **options).text


def module_of(grammar, **options):
    module = types.ModuleType(f"typed_{next(_numbers)}")
    sys.modules[module.__name__] = module
    exec(source_of(grammar, **options), vars(module))
    return module


@pytest.fixture(scope="module")
def bundled():
    return {name: module_of(lrgen.load_grammar(name)) for name in ("lua", "toml", "calc", "json")}


def has_type(value, kind):
    if typing.get_origin(kind) is list:
        return type(value) is list and all(has_type(v, *typing.get_args(kind)) for v in value)
    return isinstance(value, kind)


def check_types(module, tree, hints={}):  # noqa: B006
    assert isinstance(tree, *typing.get_args(module.Parser.__orig_bases__[0]))
    for node in module.walk(tree):
        if type(node) not in hints:
            hints[type(node)] = typing.get_type_hints(type(node))
        for name in node.__match_args__:
            assert has_type(getattr(node, name), hints[type(node)][name]), (node, name)


def fields(kind):
    return {name: kind.__annotations__[name] for name in kind.__match_args__}


@pytest.mark.parametrize("backend", ["native", "python"])
@pytest.mark.parametrize(("name", "texts"), [("lua", LUA), ("toml", TOML)])
def test_each_field_has_its_type_and_the_trees_children_of_its_name(bundled, name, texts, backend):
    module, plain = bundled[name], lrgen.Parser(lrgen.load_grammar(name))
    parser = module.Parser(backend=backend)
    for text in texts:
        check_types(module, typed := parser.parse(text))
        for node, tree in zip(module.walk(typed), plain.parse(text).walk(), strict=True):
            assert node.text == text[tree.start : tree.end]
            if isinstance(tree, lrgen.Tree):
                assert type(node).__name__ == tree.symbol.title().replace("_", "")
                for field in node.__match_args__:
                    value = getattr(node, field)
                    found = value if type(value) is list else [value] * (value is not None)
                    assert [c.text for c in found] == [
                        text[c.start : c.end] for c in tree.children_named(field)
                    ]


def test_a_name_is_one_optional_or_many_through_inlined_rules(bundled):
    lua = bundled["lua"]
    assert fields(lua.NumericFor) == {
        "name": "Token",
        "initial": "Expression",
        "limit": "Expression",
        "step": "Expression | None",
        "body": "Block",
    }
    assert fields(lua.Assignment) == {"targets": "list[Variable]", "values": "list[Expression]"}
    assert typing.get_args(lua.AnyCall) == (lua.Call, lua.MethodCall)
    (statement,) = lua.parse("\n  a = 1", name="x.lua").body.statements
    assert str(statement.span) == "x.lua:2:3" and not hasattr(statement, "__dict__")
    with pytest.raises(lrgen.ParseError, match=r"x\.lua:1:5"):
        lua.parse("a = = 1", name="x.lua")


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ('A ":" b', {"a": "Token", "b": "B"}),
        ('"[" (b % ",")* "]"', {"bs": "list[B]"}),
        ('"(" (b ("," b)*)? ")"', {"bs": "list[B]"}),
        ('"[" b? ":" b? "]"', {"b1": "B | None", "b2": "B | None"}),
        ('"pub"? "fn" A', {"pub": "Token | None", "a": "Token"}),
        ('"let" x=A ("=" y=b)? ";"', {"x": "Token", "y": "B | None"}),
        ('x=A ("+" | "-") y=A ";"', {"x": "Token", "child": "Token", "y": "Token"}),
        ('b (("+" | "-") b)*', {"children": "list[B | Token]"}),
        ('A | (A "+")+', {"children": "list[Token]"}),
        ("b=A b", {"b": "Token", "b_": "B"}),
    ],
)
def test_children_without_a_name_get_fields(rule, expected):
    assert fields(module_of(lrg(f's : {rule} ; b : A ; A = "a" ;')).S) == expected


def random_part(rng, symbols, depth):
    if depth == 0 or rng.random() < 0.55:
        return rng.choice(symbols)
    rows = (random_row(rng, symbols, depth - 1) for _ in range(rng.choice((1, 1, 2))))
    group = f"({' | '.join(rows)})"
    return rng.choice((f"{group}?", f"{group}*", f"{group}+", group, f'({group} % ",")+'))


def random_row(rng, symbols, depth):
    return " ".join(random_part(rng, symbols, depth) for _ in range(rng.randint(1, 3)))


def short_sentences(grammar, length=5, most=60):
    found = {t: {(s.literals or ("x",))[0]} for t, s in enumerate(grammar.symbols) if s.literals}
    for _, rule in itertools.product(range(4), grammar.rules[1:]):
        rows = {""}
        for symbol in rule.rhs:
            joined = (a + b for a in rows for b in found.get(symbol, ()))
            rows = set(
                sorted((t for t in joined if len(t) <= length), key=lambda t: (len(t), t))[:most]
            )
        found.setdefault(rule.lhs, set()).update(rows)
    return sorted(found.get(grammar.start, ()))[: 2 * most]


def test_different_texts_have_different_trees_in_random_grammars_without_names():
    rng, symbols = random.Random(3), ["X", "X", "Y", '"+"', '"-"']
    for _ in range(25):
        text = f"""{rng.choice(("", "%collapse t", "%inline t", "%collapse s t"))}
            s : {random_row(rng, [*symbols, "t", "t"], 1)} | {random_row(rng, symbols, 1)} ;
            t : {random_row(rng, symbols, 1)} ;  X = "x" ;  Y = "y" ;"""
        module, seen = module_of(grammar := lrg(text)), {}
        for sentence in short_sentences(grammar):
            check_types(module, tree := module.parse(sentence))
            assert seen.setdefault(repr(tree), sentence) == sentence, text


@pytest.mark.parametrize(
    ("syntax", "text", "inputs"),
    [
        ("bnf", "E → E + T | T\nT → ( E ) | id | E'\nE' → - T", ["id + ( id )", "- id", "id"]),
        ("yacc", "%token N\n%%\ns : s {f();} ',' N | N | %empty ;", ["N , N", "N", ", N", ""]),
        ("nltk", "S -> NP 'ran'\nNP -> 'I' | 'a' N\nN -> 'dog'", ["I ran", "a dog ran"]),
        (
            "lark",
            'start: _item+\n_item: "(" [W] [N] ")" | call\n?call: W ["!" N]\nW: "w"\nN: "1"',
            ["(w)", "(1)", "()", "w", "w!1", "w(w1)"],
        ),
    ],
)
def test_other_formats_have_typed_trees(syntax, text, inputs):
    module = module_of(lrgen.Grammar.from_string(text, syntax))
    trees = [module.parse(text) for text in inputs]
    for tree in trees:
        check_types(module, tree)
    assert all(a != b for a, b in itertools.combinations(trees, 2))


CLASHES = r'''%skip / +/
node : start=token end=token? line=W? ":" list=W* ";" else=W text=W self=W Token=token __x=W
     | "1" x=true -> value_error
     | "2" x=(table | visitor | any | t | typed_node)  -> parser
     | "3" if_stmt ifStmt field=W span=W* ;
token : "(" W ")" ;  true : "t" -> true | '"""' "\\" "\n" '"' -> token ;
table : "T" ;  visitor : "V" ;  any : "A" ;  t : "t" ;  typed_node : "N" ;
if_stmt : "i" ;  ifStmt : "j" ;
W = /w\d?/ ;
'''


@pytest.mark.parametrize("standalone", [False, True])
def test_the_grammars_names_win_over_the_modules_own(standalone):
    m = module_of(lrgen.Grammar.from_string(CLASHES), standalone=standalone)
    node = m.parse(" (w1) w2 : w3 ; w4 w5 w6 (w7) w8")
    assert (node.start, node.start_.text, node.end_, node.line_.text) == (1, "(w1)", None, "w2")
    assert [t.text for t in (*node.list, node.else_, node.text, node.self, node.x)] == [
        *("w3", "w4", "w5", "w6", "w8")
    ]
    assert type(node) is m.Node and isinstance(node, m.Node_) and type(node.Token) is m.Token
    assert type(node.else_) is m.Token_ and pickle.loads(pickle.dumps(node)) == node
    assert m.parse("1 t") == m.ValueError(m.True_()) and m.parse("2 T") == m.Parser(m.Table())
    assert [type(c) for c in m.children(m.parse("3 i j w"))][1:3] == [m.IfStmt, m.IfStmt_]
    with pytest.raises(ValueError, match="not a strategy"):
        m.Parser_("fast")


def test_a_label_can_be_called_like_a_token_and_a_grammar_can_have_no_class():
    module = module_of(lrg('s : mro=word x=word -> word ;  word = "w" ;'))
    assert module.parse("w w") == module.Word(*[lrgen.Token("word", "w")] * 2)
    assert module_of(lrg('%collapse s\ns : W ;  W = "w" ;')).parse("w").text == "w"


def test_the_engine_builds_nodes_without_calling_python(bundled, engine):
    def calls(text):
        events = []
        sys.setprofile(lambda *event: events.append(None))
        parser.parse(text)
        sys.setprofile(None)
        return len(events)

    parser = bundled["toml"].Parser(backend="native")
    assert calls("a = 1") and calls("a = [1]") == calls(f"a = [{'{b = 1},' * 50}]")


def test_an_ambiguous_input_has_a_preferred_tree_and_all_the_others():
    module = module_of(lrg('e : left=e "+" right=e -> add | "1" -> one ;'))
    trees = list(module.parse_all("1+1+1+1"))
    assert len(set(map(repr, trees))) == 5 and trees[0] == module.parse("1+1+1+1")


@pytest.mark.parametrize("backend", ["native", "python"])
def test_a_recovered_tree_has_its_declared_types(bundled, backend):
    lua, errors = bundled["lua"], []
    parser = lua.Parser(backend=backend)
    for text in mutants(LUA[3:9], LUA_PIECES, 25):
        check_types(lua, parser.parse(text, recover=True, on_error=errors.append))
    assert len(errors) > 10
    (call,) = parser.parse("f(1, 2", recover=True).body.statements
    assert [argument.text for argument in call.arguments] == ["1", "2"]
    with pytest.raises(lrgen.ParseError):
        lua.Parser(recover=True).parse_all("f(1, 2")


def test_nothing_recurses_on_depth(bundled):
    json, text = bundled["json"], "[" * 5000 + "1" + "]" * 5000
    tree = json.parse(text)
    assert tree == json.parse(text) != json.parse(text.replace("1", "2"))
    assert pickle.loads(pickle.dumps(tree)).child.values[0].end == len(text) - 1
    assert repr(tree).endswith("Token('NUMBER', '1'))" + "]))" * 5000)

    class Depth(json.Visitor[int]):
        def visit_value(self, node):
            return (yield node.child) or 0

        def visit_array(self, node):
            return 1 + (yield node.values[0])

    assert Depth().visit(tree) == 5000 and json.Visitor().visit(tree) is None


def test_nodes_copy_and_keep_their_places(bundled):
    tree = bundled["json"].parse('\n [1, {"a": 2}]').child
    deep, shallow = copy.deepcopy(tree), copy.copy(tree)
    assert deep == tree and deep.values[1] is not tree.values[1] and deep.values[1].column == 6
    assert shallow.values is tree.values and dataclasses.replace(tree, values=[]).line == 2


def test_a_visitor_passes_exceptions_up_and_refuses_a_misspelt_method(bundled):
    json = bundled["json"]

    class Catcher(json.Visitor[str]):
        def visit_token(self, node):
            raise KeyError(node.text)

        def visit_array(self, node):
            try:
                yield node.values[0]
            except KeyError as error:
                return error.args[0]

    assert Catcher().visit(json.parse("[7]").child) == "7"
    with pytest.raises(KeyError):
        Catcher().visit(json.parse("7"))
    with pytest.raises(lrgen.UsageError, match="did you mean 'visit_member'"):
        type("Slip", (json.Visitor,), {"visit_Member": lambda self, node: None})


USER = """
from typing import assert_never, assert_type
import clashes, lua, toml

def plain(value: toml.Value) -> object:
    match value:
        case toml.Array(items):
            return [plain(item) for item in items]
        case toml.InlineTable(pairs):
            return {pair.key.parts[0].text: plain(pair.value) for pair in pairs}
        case toml.String() | toml.Integer() | toml.Float() | toml.Boolean():
            return value.value.text
        case toml.DateTime() | toml.Date() | toml.Time():
            return value.line
        case _:
            assert_never(value)

class Depth(lua.Visitor[int]):
    def visit_nil(self, node: lua.Nil) -> int:
        return 0
    def visit_binary(self, node: lua.Binary) -> lua.Visit[int]:
        return 1 + max((yield node.left), (yield node.right))

for statement in assert_type(lua.parse("", name="a"), lua.Chunk).body.statements:
    if isinstance(statement, lua.NumericFor):
        assert_type(statement.step, lua.Expression | None)
        assert_type(Depth().visit(statement.limit), int)
        statement.step.line  # type: ignore[union-attr]
"""


def test_modules_and_code_that_narrows_on_them_pass_mypy(tmp_path):
    pytest.importorskip("mypy")
    grammars = {name: lrgen.load_grammar(name) for name in ("lua", "toml")}
    for name, grammar in (grammars | {"clashes": lrgen.Grammar.from_string(CLASHES)}).items():
        text = source_of(grammar, standalone=name == "clashes")
        (tmp_path / f"{name}.py").write_text(text, "utf-8")
    (tmp_path / "user.py").write_text(USER, "utf-8")
    files = [str(path) for path in tmp_path.glob("*.py")]
    command = [sys.executable, "-m", "mypy", "--strict", *files]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout


def test_a_standalone_module_runs_without_lrgen(bundled, tmp_path):
    (tmp_path / "t.py").write_text(source_of(lrgen.load_grammar("toml"), standalone=True), "utf-8")
    code = f"import sys; sys.path.append('.'); import t; print(ascii([*map(t.parse, {TOML!a})]))"
    command = [sys.executable, "-I", "-S", "-W", "error", "-c", code]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert (done.stderr, done.stdout) == ("", ascii([*map(bundled["toml"].parse, TOML)]) + "\n")
