"""Annotated cells, and the saved table."""

import contextlib
import json
import pickle
import random
from dataclasses import replace

import jsonschema
import pytest
from support.grammars import count, lrg, random_grammars
from support.paths import ROOT

import lrgen

SAMPLE = ROOT / "tests" / "samples" / "table-v1.json"
SAMPLE_2 = SAMPLE.with_name("table-v2.json")


def test_a_cell_keeps_the_losers_with_the_reason(backend):
    table = lrgen.build_table(lrgen.load_grammar("calc"), backend=backend)
    state = 0
    for name in ("expr", '"*"', "expr"):
        state = table.goto(state, table.grammar.ids[name])

    def losers(terminal):
        return [(a.kind, a.removed) for a in table.cell(state, terminal).actions if a.removed]

    assert losers('"+"') == [("shift", '"*" binds tighter than "+"')]
    assert losers('"/"') == [("shift", '%left "*" "/"')]
    assert losers('"^"') == [("reduce", '"^" binds tighter than "*"')]
    assert table.cell(state, '"+"').conflict is None


def test_a_word_of_several_categories_is_a_shift_shift_conflict(backend):
    grammar = lrg('s : noun verb | verb ; noun = "saw" | "man" ; verb = "saw" ;')
    table = lrgen.build_table(grammar, backend=backend)
    assert list(table.shared_words()) == [("saw", ("noun", "verb"), (0,))]
    assert lrgen.Parser(table, backend=backend).strategy == "glr"


def test_saved_tables_follow_the_schema_and_load_whole(tmp_path):
    schema = json.loads((ROOT / "tables" / "table.schema.json").read_text("utf-8"))
    validator = jsonschema.Draft202012Validator(schema)
    validator.validate(json.loads(SAMPLE.read_text("utf-8")))
    for _, grammar in random_grammars(random.Random(1), 40, precedence=True):
        table = lrgen.build_table(grammar, backend="python")
        table.save(tmp_path / "t.json")
        validator.validate(json.loads((tmp_path / "t.json").read_text("utf-8")))
        loaded = lrgen.load_table(tmp_path / "t.json")
        assert loaded.grammar == grammar
        for state in table.states:
            cells = (list(t.cells(state, grammar.terminals)) for t in (loaded, table))
            assert next(cells) == next(cells)


def test_the_frozen_sample_of_version_1_loads(backend):
    parser = lrgen.Parser(lrgen.load_table(SAMPLE), backend=backend)
    assert str(parser.parse("1 - 2 - x")) == "(e (e (e (NUM 1)) - (e (NUM 2))) - (e (NAME x)))"
    assert [count(parser, text) for text in ("1 ? 2 ? 3", "1 < 2 < 3", "pi")] == [2, 0, 2]
    assert parser.grammar.symbols[parser.grammar.ids["group"]].strong


def frozen_grammars_of_version_2():
    """A file cannot have both `modes` and `skip_names`, so there are two."""
    grammar = lrgen.load_grammar(SAMPLE.with_name("frozen-v2.lrg"))
    indentation = replace(grammar.lexer.indentation, ignores_first_line=True)
    lexer = replace(grammar.lexer, indentation=indentation, first_match=True, ignores_parser=True)
    return {
        "table-v2.json": replace(grammar, lexer=lexer),
        "table-v2-skip-names.json": lrgen.load_grammar(SAMPLE.with_name("frozen-v2.lark")),
    }


def test_version_2_holds_the_whole_lexer(tmp_path):
    schema = json.loads((ROOT / "tables" / "table.schema.json").read_text("utf-8"))
    for name, grammar in frozen_grammars_of_version_2().items():
        lrgen.build_table(grammar).save(tmp_path / name)
        for path in SAMPLE.with_name(name), tmp_path / name:
            jsonschema.validate(json.loads(path.read_text("utf-8")), schema)
            assert lrgen.load_table(path).grammar == grammar
    assert grammar.lexer.skip_names == ("", "COMMENT")


@pytest.mark.parametrize("syntax", ["lark", "lrg"])
def test_in_version_1_the_syntax_lark_implies_its_lexer(tmp_path, syntax):
    grammar = lrgen.load_grammar(ROOT / "fuzz" / "seeds" / "blocks.lark")
    lrgen.build_table(grammar).save(tmp_path / "t.json")
    document = json.loads((tmp_path / "t.json").read_text("utf-8"))
    del document["first_match"], document["indentation"]["ignores_first_line"]
    (tmp_path / "t.json").write_text(json.dumps(document | {"version": 1, "syntax": syntax}))
    lexer = lrgen.load_table(tmp_path / "t.json").grammar.lexer
    assert lexer.first_match == lexer.indentation.ignores_first_line == (syntax == "lark")


def mode_of(**rule):
    return {"modes": [{"name": "main", "rules": [rule]}]}


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        (mode_of(terminal=0), r"modes\[0\]\.rules\[0\]\.terminal has a value out of range"),
        (mode_of(terminal=99), "terminal has a value out of range"),
        (mode_of(terminal=1), "matches nothing"),
        (mode_of(terminal=1, pattern="a"), "gives text to a change of indentation"),
        (mode_of(), "matches nothing"),
        (mode_of(pattern="("), "pattern is not a valid pattern"),
        (mode_of(pattern=r"\p{Elvish}"), "pattern is not a valid pattern"),
        (mode_of(pattern="a", push=1), "push has a value out of range"),
        (mode_of(pattern="a", pops=-1), "pops has a value out of range"),
        (mode_of(pattern="a", pops=True), "pops is not a whole number"),
        (mode_of(terminal=5, pattern="a", more=True), "more than one of"),
        ({"modes": [{"name": "m", "rules": []}] * 2}, "distinct names"),
        ({"skip": [" "]}, "though there are modes"),
        ({"skip_names": ["A"]}, "a name for each skip"),
        ({"reserved": ["else"]}, r"reserved\[0\] is no literal"),
        ({"soft": ["if"]}, "soft has a reserved word"),
        ({"first_match": 1}, "first_match is not true or false"),
    ],
)
def test_a_damaged_lexer_is_refused_with_the_cause(tmp_path, keys, complaint):
    (tmp_path / "t.json").write_text(json.dumps(json.loads(SAMPLE_2.read_text("utf-8")) | keys))
    with pytest.raises(lrgen.GrammarError, match=complaint):
        lrgen.load_table(tmp_path / "t.json")


def test_a_used_table_pickles(backend):
    parser = lrgen.Parser(lrgen.load_grammar("calc"), backend=backend)
    tree = parser.parse("1+2")
    assert (
        lrgen.Parser(pickle.loads(pickle.dumps(parser.table)), backend=backend).parse("1+2") == tree
    )


@pytest.mark.parametrize(
    ("edit", "complaint"),
    [
        (lambda text: text[: len(text) // 2], "not valid JSON"),
        (lambda text: "{}", "not an lrgen table"),
        (lambda text: text.replace('"version":1', '"version":99'), "upgrade lrgen"),
        (lambda text: text.replace('"name":"NUM"', '"name":""'), r"terminals\[6\]\.name is empty"),
        (lambda text: text.replace('"strong":true', '"literals":["x"]'), "has literals"),
        (lambda text: text.replace('"shift":0', '"shift":999', 1), r"states\[0\]\.shift"),
    ],
)
def test_a_damaged_file_is_refused_with_the_cause(tmp_path, edit, complaint):
    (tmp_path / "t.json").write_text(edit(SAMPLE.read_text("utf-8")), "utf-8")
    with pytest.raises(lrgen.GrammarError, match=complaint):
        lrgen.load_table(tmp_path / "t.json")


def test_every_part_of_the_automaton_must_follow_from_the_grammar(tmp_path):
    def lists(document):
        rows = [row for row in document["rows"] if isinstance(row, list)]
        return rows + [
            state.get(k, []) for state in document["states"] for k in ("kernel", "reduce")
        ]

    def refuses(document):
        (tmp_path / "t.json").write_text(json.dumps(document))
        with pytest.raises(lrgen.GrammarError, match=r"damaged: (states|rows)\["):
            lrgen.load_table(tmp_path / "t.json")

    whole = json.loads(SAMPLE.read_text("utf-8"))
    for entries in lists(whole):
        for at in range(len(entries)):
            removed = entries.pop(at)
            refuses(whole)
            entries.insert(at, removed)
    refuses(whole | {"rules": [*whole["rules"], {"lhs": 9, "rhs": [6, 6]}]})
    refuses(whole | {"states": [*whole["states"], whole["states"][-1]]})


def test_a_saved_table_is_held_to_the_limit_of_states():
    assert len(lrgen.load_table(SAMPLE, limits=lrgen.Limits(states=15)).states) == 15
    with pytest.raises(lrgen.LimitError, match="14 states"):
        lrgen.load_table(SAMPLE, limits=lrgen.Limits(states=14))


def places(value):
    for key in list(value) if isinstance(value, dict) else range(len(value)):
        yield value, key
        if isinstance(value[key], dict | list):
            yield from places(value[key])


def test_no_edit_of_a_file_harms_a_parser(tmp_path, backend):
    rng, loaded = random.Random(2), 0
    for _ in range(400):
        document = json.loads(SAMPLE.read_text("utf-8"))
        del document["conflicts"]
        holder, key = rng.choice(list(places(document)))
        holder[key] = rng.choice([*range(-1, 14), None, "f", [], {}, True, [1], 2**40])
        (tmp_path / "t.json").write_text(json.dumps(document))
        with contextlib.suppress(lrgen.GrammarError):
            table = lrgen.load_table(tmp_path / "t.json")
            loaded += 1
            for strategy in ("lr", "glr", "shift-first"):
                result = lrgen.Parser(table, strategy, backend).run("(1 - x) ? pi < 3 ? 4")
                assert result.error or result.forest.best().sexpr()
    assert 0 < loaded < 200


def test_a_failed_save_leaves_nothing_behind(tmp_path):
    with pytest.raises(lrgen.FileError, match="cannot write"):
        lrgen.load_table(SAMPLE).save(tmp_path / "missing" / "t.json")
    assert not list(tmp_path.iterdir())
