"""The table cache: faithful, never stale, and harmless when damaged or unusable."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from support.grammars import count, lrg, random_grammars

import lrgen
from lrgen.lr import build
from lrgen.lr.store import cache

SUM = lrg('e : e "+" e | "n" ;')


@pytest.fixture
def builds(monkeypatch):
    """The methods of the tables that were really built."""
    built, real = [], build.build_automaton
    monkeypatch.setattr(
        build, "build_automaton", lambda *a, **k: built.append(a[1]) or real(*a, **k)
    )
    return built


def content(table):
    rows = (table.automaton.kernels, table.automaton.successors, table.automaton.reductions)
    return table.method, rows, table.lookaheads, table.rulings


def test_a_cached_table_equals_the_built_one(tmp_path, backend, builds):
    for _, grammar in random_grammars(random.Random(1), 30, precedence=True):
        built = lrgen.build_table(grammar, "ielr", backend=backend, cache=tmp_path)
        builds.clear()
        assert content(
            lrgen.build_table(grammar, "ielr", backend=backend, cache=tmp_path)
        ) == content(built)
        assert builds == []


def test_a_table_cached_for_lr_keeps_its_conflicts_for_glr(tmp_path, backend, builds):
    lrgen.Parser(SUM, "lr", backend, cache=tmp_path)
    assert count(lrgen.Parser(SUM, "glr", backend, cache=tmp_path), "n + n + n") == 2
    assert builds == ["lalr"]


def test_other_options_precedence_or_version_are_other_entries(tmp_path, backend, monkeypatch):
    left = lrg('%left "+"\ne : e "+" e | "n" ;')
    trees = [
        count(lrgen.Parser(grammar, "glr", backend, cache=tmp_path, **options), "n + n + n")
        for grammar, options in [
            (SUM, {}),
            (left, {}),
            (left, {"ignore_precedence": True}),
            (left, {"method": "slr"}),
        ]
    ]
    monkeypatch.setattr(cache, "VERSION", "99")
    lrgen.build_table(SUM, backend=backend, cache=tmp_path)
    assert (trees, len(list(tmp_path.iterdir()))) == ([2, 1, 2, 1], 5)


def test_an_edit_to_an_import_is_seen(tmp_path, backend):
    (tmp_path / "top.lrg").write_text('%import "item.lrg"\ntop : item ;')
    for definition, text in (('"k"', "k"), ('"z"', "z"), ('"z" "z"', "zz")):
        (tmp_path / "item.lrg").write_text(f"item : {definition} ;")
        grammar = lrgen.load_grammar(tmp_path / "top.lrg")
        assert count(lrgen.Parser(grammar, backend=backend, cache=tmp_path / "cache"), text) == 1


@pytest.mark.parametrize(
    "damage", [lambda d: d[: len(d) // 2], lambda d: b"", lambda d: d[:-9] + b"\7" * 9]
)
def test_a_damaged_entry_is_built_again(tmp_path, backend, builds, damage):
    expected = content(lrgen.build_table(SUM, backend=backend, cache=tmp_path))
    (entry,) = tmp_path.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    for _ in range(2):
        assert content(lrgen.build_table(SUM, backend=backend, cache=tmp_path)) == expected
    assert len(builds) == 2


def test_a_cache_that_cannot_be_written_is_skipped(tmp_path, backend):
    (tmp_path / "file").write_text("")
    assert count(lrgen.Parser(SUM, backend=backend, cache=tmp_path / "file" / "cache"), "n") == 1


def test_concurrent_writers_leave_one_whole_entry(tmp_path, backend):
    with ThreadPoolExecutor(8) as pool:
        tables = list(
            pool.map(lambda _: lrgen.build_table(SUM, backend=backend, cache=tmp_path), range(32))
        )
    assert all(content(table) == content(tables[0]) for table in tables)
    assert len(list(tmp_path.iterdir())) == 1


def test_only_its_own_entries_are_removed_when_the_cache_is_full(tmp_path, monkeypatch):
    (tmp_path / "notes.txt").write_text("mine" * 1000)
    monkeypatch.setattr(cache, "MOST_BYTES", 1000)
    for length in range(1, 12):
        lrgen.build_table(lrg("s : " + '"x" ' * length + ";"), backend="python", cache=tmp_path)
    assert 0 < sum(path.stat().st_size for path in tmp_path.glob("*.lrgen-table")) <= 1000
    assert (tmp_path / "notes.txt").exists()
