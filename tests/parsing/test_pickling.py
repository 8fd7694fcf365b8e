"""Parsers, results and errors survive pickling and copying."""

import copy
import operator
import pickle

import pytest
from support import workers

import lrgen
from lrgen import Grammar, Parser, native
from lrgen.parsing.options import STRATEGIES
from lrgen.parsing.strategies import choice

TEXT = workers.sentence(2)
FCFG = "S -> N[NUM=?n] V[NUM=?n]\nN[NUM=sg] -> 'he'\nV[NUM=sg] -> 'runs'\nV[NUM=pl] -> 'run'"
PCFG = "S -> S S [0.4] | 'a' [0.6]"
CASES = [
    *(("pp-attachment", {"strategy": name}, TEXT) for name in STRATEGIES),
    *(("pp-attachment", {"resolver": r}, TEXT) for r in ("high", "minimal", workers.fussy)),
    ("pp-attachment", {"start": "NP", "method": "lr1"}, "a man in the park"),
    ("pp-attachment", {"start": "NP", "filter": "lc"}, "a man in the park"),
    ("pp-attachment", {"tagged": True}, "Kim/n likes/v tea/n"),
    ("calc", {"resolver": "operators", "ignore_precedence": True}, "1 + 2 * 3"),
    ("calc", {"every_tokenisation": True}, "12 + 3"),
    ("json", {"keep_skipped": True}, "[1, 2]"),
    ("json", {"recover": True}, "[1 2, [3,]"),
    ("json", {}, "[1 2]"),
    ("english", {}, "I saw a dog on the hill."),
    ("english", {"morphology": workers.morphology}, "Kim sleeps."),
    ((FCFG, "fcfg"), {}, "he runs"),
    ((PCFG, "pcfg"), {"best_first": True}, "a a a"),
    (('start: A+ ["b"]\nA: "a"', "lark"), {}, "aa"),
    (("%%\ns: s 'a' | 'a';", "yacc"), {}, "a a"),
]


def pickled(value):
    return pickle.loads(pickle.dumps(value))


def outline(result):
    errors = [(type(error), str(error), vars(error)) for error in result.errors]
    trees = [(tree, tree.log_probability) for tree in result.forest or ()]
    return result.strategy, trees, errors, result.warnings, result.stats, result.tokens


def parser_of(grammar, options, backend):
    is_named = isinstance(grammar, str)
    grammar = lrgen.load_grammar(grammar) if is_named else Grammar.from_string(*grammar)
    return Parser(grammar, backend=backend, **options)


@pytest.mark.parametrize("again", [pickled, copy.deepcopy])
@pytest.mark.parametrize(("grammar", "options", "text"), CASES)
def test_a_copy_parses_alike_before_and_after_use(backend, again, grammar, options, text):
    parser = parser_of(grammar, options, backend)
    fresh, result = again(parser), parser.run(text)
    expected = outline(result)
    assert outline(fresh.run(text)) == outline(again(parser).run(text)) == expected
    assert outline(again(result)) == expected
    assert again(parser.grammar) == parser.grammar
    for tree in result.forest or ():
        assert again(tree) == tree
        assert again(list(tree.tokens())) == list(tree.tokens())


@pytest.mark.parametrize(("grammar", "options", "text"), CASES)
def test_results_from_a_worker_are_those_of_run(backend, grammar, options, text):
    parser = parser_of(grammar, options, backend)
    (result,) = parser.parse_many([text], jobs=2)
    assert outline(result) == outline(pickled(result)) == outline(parser.run(text))


def test_the_table_is_not_built_again(tmp_path, monkeypatch):
    parser = Parser(lrgen.load_grammar("calc"))
    parser.table.save(tmp_path / "t.json")
    saved = Parser(lrgen.load_table(tmp_path / "t.json"))
    monkeypatch.delattr(choice, "table_for")
    assert pickled(parser).parse("1+2") == pickled(saved).parse("1+2") == parser.parse("1+2")


def test_actions_limits_and_a_resolvers_file_come_along(tmp_path):
    (path := tmp_path / "pairs.txt").write_text("saw in\n")
    limits = lrgen.Limits(states=500)
    parser = Parser(lrgen.load_grammar("pp-attachment"), resolver=path, limits=limits)
    data = pickle.dumps(parser)
    path.unlink()
    assert pickle.loads(data).parse(TEXT) == parser.parse(TEXT)
    assert pickle.loads(data)._options.limits == limits
    acting = Parser(Grammar.from_string('S : "a" ;'), actions={"S": operator.attrgetter("text")})
    assert pickled(acting).parse("a") == "a"


def test_a_parser_unpickled_without_the_engine_uses_python(engine, monkeypatch):
    parser = Parser(lrgen.load_grammar("calc"), backend="native")
    tree, data = pickled(parser.parse("1+2")), pickle.dumps(parser)
    monkeypatch.setattr(native, "MISSING", "the native engine was not built")
    monkeypatch.setattr(native, "_warn_once", lambda: None)
    monkeypatch.delattr(native, "engine")
    again = pickle.loads(data)
    assert (again.backend, again.parse("1+2")) == ("python", tree)


class Refusal(lrgen.ParseError):
    def __init__(self, word, *, why):
        super().__init__(lrgen.Diagnostic("error", "refused", word), ("n",))
        self.why = why


def test_every_exception_keeps_its_attributes():
    kinds = [getattr(lrgen, name) for name in lrgen.__all__ if name.endswith(("Error", "Warning"))]
    for error in (*(kind.of("code", "text") for kind in kinds), Refusal("man", why="no")):
        error.add_note("a note")
        for again in (pickled(error), copy.deepcopy(error)):
            assert (type(again), again.args, vars(again)) == (type(error), error.args, vars(error))
