"""Tables that were saved in version 2, from each kind of grammar, load whole and parse."""

import json

import jsonschema
import pytest
from support.paths import ROOT

import lrgen

SAMPLES = ROOT / "tests" / "samples"
SCHEMA = json.loads((ROOT / "tables" / "table.schema.json").read_text("utf-8"))


@pytest.mark.parametrize(
    ("name", "grammar", "lexer", "text", "tree"),
    [
        (
            "antlr",
            "Frozen.g4",
            None,
            "IF a /* x /* y */ */ b;",
            "(file (branch IF (e (ID a)) (plain (e (ID b)) ;)) (EOF))",
        ),
        (
            "shapes",
            "frozen-v2-shapes.lrg",
            None,
            "a + b, 2026-01",
            "(list (add (NAME a) + (NAME b)) (DATE 2026-01))",
        ),
        (
            "flex",
            "frozen-v2-flex.y",
            "frozen-v2-flex.l",
            'say! "hi"',
            "(s (s (WORD say)) (TEXT hi))",
        ),
    ],
)
def test_a_frozen_table_has_the_grammar_of_its_source(backend, name, grammar, lexer, text, tree):
    path = SAMPLES / f"table-v2-{name}.json"
    jsonschema.validate(json.loads(path.read_text("utf-8")), SCHEMA)
    table = lrgen.load_table(path)
    assert table.grammar == lrgen.load_grammar(SAMPLES / grammar, lexer=lexer and SAMPLES / lexer)
    assert lrgen.Parser(table, backend=backend).parse(text).sexpr() == tree
