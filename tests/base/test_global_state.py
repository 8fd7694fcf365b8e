"""The library changes none of the interpreter's settings, even for a moment."""

import gc
import pickle
import sys
import warnings

import pytest

import lrgen

DEEP = 50
GRAMMARS = {
    "g.lrg": "s : /[[a](?!x)/ " + '("b" ' * DEEP + ")?" * DEEP + " ;",
    "g.lark": 'start: /[[a]+/ | "b"',
    "g.y": "%%\ns : 'a' ;",
    "g.cfg": "S -> 'a'",
    "g.fcfg": "S" + "[F=" * DEEP + "1" + "]" * DEEP + " -> 'a'",
    "g.gramme": "* NODE A\n* PHRASE S\nA -> S\n* LEXICON MORPH\na : A\n",
}


def settings():
    filters = id(warnings.filters), tuple(warnings.filters)
    return filters, sys.getrecursionlimit(), gc.isenabled(), gc.get_threshold()


@pytest.mark.parametrize("name", GRAMMARS)
def test_no_setting_changes_during_a_load_a_parse_or_a_save(name, backend, tmp_path):
    (tmp_path / name).write_text(GRAMMARS[name])
    seen, profiler = {settings()}, sys.getprofile()
    sys.setprofile(lambda _frame, event, _: event == "call" and seen.add(settings()))
    try:
        grammar = lrgen.load_grammar(tmp_path / name)
        assert pickle.dumps(lrgen.Parser(grammar, backend=backend).parse("a"))
        if grammar.features is None:
            lrgen.build_table(grammar).save(tmp_path / "t.json")
            assert lrgen.load_table(tmp_path / "t.json")
    finally:
        sys.setprofile(profiler)
    assert len(seen) == 1
