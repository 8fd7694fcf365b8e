"""`cache`, `save` and `load` of `lrgen.lark`."""

import io
import pickle

import lark
import pytest
from lark.exceptions import ConfigurationError

from lrgen.lark import Lark, storage

pytestmark = pytest.mark.usefixtures("engine")

GRAMMAR = 'start: (WORD | pair)+\npair.2: "if"i ["=" WORD]\n%import .words.WORD\n%ignore " "'
TEXT = "a IF if = b"


@pytest.fixture
def path(tmp_path):
    (tmp_path / "words.lark").write_text("WORD: /[a-z]+/")
    (tmp_path / "main.lark").write_text(GRAMMAR)
    return tmp_path / "main.lark"


@pytest.mark.parametrize("is_named", [True, False])
def test_a_cache_saves_reading_until_an_import_changes(path, monkeypatch, is_named):
    def build(**options):
        return Lark.open(str(path), parser="lalr", cache=cache, **options)

    monkeypatch.setenv("LRGEN_CACHE", str(path.parent / "folder"))
    cache = str(path.parent / "cache") if is_named else True
    expected = lark.Lark.open(str(path), parser="lalr", maybe_placeholders=False).parse(TEXT)
    build()
    with monkeypatch.context() as patch:
        patch.delattr(storage, "load_grammar")
        assert build(maybe_placeholders=False).parse(TEXT) == expected
    assert [name for name, *_ in build().grammar.rule_defs] == ["start", "pair"]
    (path.parent / "words.lark").write_text("WORD: /[0-9]+/")
    assert build().parse("12").children == ["12"]


def test_a_pickle_is_never_loaded(path, monkeypatch):
    cache = path.parent / "cache"
    theirs = lark.Lark.open(str(path), parser="lalr", cache=str(cache))
    theirs.save(saved := io.BytesIO())
    monkeypatch.delattr(pickle, "load")
    monkeypatch.delattr(pickle, "loads")
    assert Lark.open(str(path), parser="lalr", cache=str(cache)).parse(TEXT) == theirs.parse(TEXT)
    with pytest.raises(ConfigurationError, match="pickle"):
        Lark.load(io.BytesIO(saved.getvalue()))


def test_a_damaged_or_unwritable_cache_does_no_harm(path):
    cache = path.parent / "cache"
    expected = Lark.open(str(path), parser="lalr", cache=str(cache)).parse(TEXT)
    cache.write_bytes(cache.read_bytes().replace(b"a-z", b"0-9"))
    for place in (cache, path.parent, cache / "below"):
        assert Lark.open(str(path), parser="lalr", cache=str(place)).parse(TEXT) == expected


def test_a_saved_parser_takes_its_transformer_anew(path):
    class Count(lark.Transformer):
        start = len

    parser, file = Lark.open(str(path), parser="lalr", transformer=Count()), io.BytesIO()
    with pytest.raises(ConfigurationError, match="transformer"):
        parser.save(file)
    parser.save(file, exclude_options=["transformer"])
    assert Lark.load(io.BytesIO(file.getvalue()), transformer=Count()).parse(TEXT) == 3
