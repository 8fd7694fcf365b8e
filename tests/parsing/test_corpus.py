"""Real grammars and texts with published answers."""

import json

import pytest
from support.grammars import count

import lrgen


@pytest.fixture(scope="module", params=[("atis", 98), ("commandtalk", 162)], ids=lambda p: p[0])
def case(request, corpus, engine):
    name, number = request.param
    lines = (corpus / "nltk" / f"{name}_sentences.txt").read_text("latin-1").splitlines()
    pairs = [line.split(":", 1) for line in lines if line[:1].isdigit()]
    assert len(pairs) == number
    table = lrgen.build_table(lrgen.load_grammar(corpus / "nltk" / f"{name}.cfg"))
    return table, [(int(trees), text) for trees, text in pairs]


def test_glr_gives_the_published_counts(case):
    table, pairs = case
    parser = lrgen.Parser(table, "glr")
    assert [count(parser, text) for _, text in pairs] == [trees for trees, _ in pairs]


@pytest.mark.parametrize("resolver", ["low", "high"])
def test_shift_first_accepts_exactly_the_grammatical_sentences(case, resolver):
    table, pairs = case
    parser, glr = lrgen.Parser(table, resolver=resolver), lrgen.Parser(table, "glr")
    for trees, text in pairs:
        forest = parser.run(text).forest
        assert forest.best() in glr.forest(text) if trees else forest is None


def test_the_saved_table_is_compact_and_loads_whole(case, tmp_path):
    table, _ = case
    table.save(tmp_path / "table.json")
    assert table.summary.reduce_reduce > 1_000_000
    assert (tmp_path / "table.json").stat().st_size < 8_000_000
    loaded = lrgen.load_table(tmp_path / "table.json")
    assert loaded.automaton.successors == table.automaton.successors
    assert (loaded.grammar, loaded.lookaheads) == (table.grammar, table.lookaheads)


def value_of(tree):
    return json.loads("".join(token.text for token in tree.tokens()))


def test_json_accepts_the_test_suite_and_keeps_every_token(corpus, backend, strategy):
    parser = lrgen.Parser(lrgen.load_grammar("json"), strategy, backend)
    texts = [path.read_text("utf-8") for path in (corpus / "json").glob("y_*.json")]
    assert len(texts) == 95
    assert [value_of(parser.parse(text)) for text in texts] == list(map(json.loads, texts))
