"""The limit `nesting`, in every way that a grammar can nest."""

import inspect
import json
import pickle
import sys
from pathlib import Path

import pytest

import lrgen
from lrgen.conflicts.explain import explain_conflicts
from lrgen.grammar.lint import lint

HIGHEST = 200
CALLERS_DEPTH = 500
GRAMME = "* NODE A\n* PHRASE S\n* BFEATURE p, q\n* VFEATURE F\n* LEXICON MORPH\na : A(+p)\n"


def gramme(rule):
    return GRAMME.replace("* LEXICON", f"{rule}\n* LEXICON")


def chain(line, depth):
    return "".join(line.format(n, n + 1) + "\n" for n in range(depth))


def pattern(depth):
    return "(b|c" * depth + ")*" * depth + "a"


# Each gives a grammar that is nested n deep, and in which "a" is a sentence.
WAYS = {
    "groups.lrg": lambda n: 's : "a" ' + 'x=("b" ' * n + ")*" * n + " ;",
    "options.lrg": lambda n: 's : "a" ' + '~("b" | "c" ' * n + ")?" * n + " ;",
    "separators.lrg": lambda n: "s : " + '("a" % ' * n + '"b"' + ")+" * n + " ;",
    "twice.lrg": lambda n: "s : " + (' "a" ' + '("b" ' * n + ")*" * n + ' "c"? |') * 2 + '"d" ;',
    "heads.lrg": lambda n: "s : ^" + "(" * n + '"a"' + ' "b"?)+' * n + " ;",
    "irregular.lrg": lambda n: f"s : /{pattern(n)}$/ ;",
    "empty.lrg": lambda n: "s : /(?=" + "(b|c" * (n - 1) + "){0,1}" * (n - 1) + ")a/ ;",
    "both.lrg": lambda n: 's : "a" ' + '("b" ' * n + f"/{pattern(n)}/" + ")*" * n + " ;",
    "pattern.lrg": lambda n: f"s : /{pattern(n)}/ ;",
    "lookahead.lrg": lambda n: "s : /" + "(?=" * n + "a" + ")" * n + "a/ ;",
    "groups.lark": lambda n: 'start: "a" ' + '("b" ' * n + ")*" * n,
    "options.lark": lambda n: 'start: "a" ' + '["b" | "c" ' * n + "]" * n,
    "alternatives.lark": lambda n: "start: " + '("b" | ' * n + '"a"' + ")" * n,
    "templates.lark": lambda n: "t{x}: x\nstart: " + "t{" * n + '"a"' + "}" * n,
    "brackets.lark": lambda n: "start: A\nA: " + "(" * n + '"a"' + ")" * n,
    "terminals.lark": lambda n: "start: T0\n" + chain("T{}: T{}", n) + f'T{n}: "a"',
    "repeats.lark": lambda n: "start: /" + pattern(n - 2) + "/ | /" + "(" * n + "d" + ")" * n + "/",
    "pattern.lark": lambda n: "start: /" + "(" * n + "a" + ")" * n + "/",
    "structures.fcfg": lambda n: "S[F=?x] -> A[F=?x]\nA" + "[F=" * n + "1" + "]" * n + " -> 'a'",
    "lists.fcfg": lambda n: "S[F=" + "[" * (n - 1) + "1" + "]" * (n - 1) + "] -> 'a'",
    "slashes.fcfg": lambda n: "S" + "/A" * n + " -> 'a'",
    "tuples.fcfg": lambda n: "S[F=" + "(" * (n - 1) + "1" + ")" * (n - 1) + "] -> 'a'",
    "sets.fcfg": lambda n: "S[F=" + "{" * (n - 1) + "1" + "}" * (n - 1) + "] -> 'a'",
    "brackets.gramme": lambda n: gramme("A(" + "(+q | +p, " * n + "+p" + ")" * n + ") -> S"),
    "nots.gramme": lambda n: gramme("A(+p | " + "!" * n + "+p) -> S"),
    "paths.gramme": lambda n: gramme("A -> S(F=" + "F(" * n + "A" + ")" * n + ")"),
    "structures.gramme": lambda n: gramme("A -> S(" + "F=[" * n + "]" * n + ")"),
    "entries.gramme": lambda n: gramme("A -> S") + ("a : A(" + "F=[" * n + "]" * n + ")\n") * 2,
    "compared.gramme": lambda n: gramme("A(+p | F =~ " + "[F=" * n + "1" + "]" * n + ") -> S"),
    "macros.gramme": lambda n: gramme(
        chain("* DEFINE M{} = M{}", n - 1) + f"* DEFINE M{n - 1} = +p\nA(M0) -> S"
    ),
}
IMPORTS = {
    ".lrg": ('%import "f{}.lrg"', 'start : "a" ;'),
    ".lark": ("%import .f{}.start", 'start: "a"'),
}


@pytest.fixture(autouse=True)
def usual_stack(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    before = sys.getrecursionlimit()
    sys.setrecursionlimit(1000)
    yield
    after = sys.getrecursionlimit()
    sys.setrecursionlimit(before)
    assert after == 1000


def from_deep_stack(work):
    def descend(frames):
        return descend(frames - 1) if frames else work()

    return descend(CALLERS_DEPTH - len(inspect.stack(0)))


def load(name, text, nesting=None):
    Path(name).write_text(text)
    return lrgen.load_grammar(name, limits=nesting and lrgen.Limits(nesting=nesting))


@pytest.mark.parametrize("way", WAYS)
def test_the_limit_is_exact(way):
    assert load(way, WAYS[way](7), nesting=7).rules
    with pytest.raises(lrgen.LimitError, match=r"(?s)limit of 7 levels.*:\d+:\d+.*--max-nesting"):
        load(way, WAYS[way](8), nesting=7)


@pytest.mark.parametrize("way", ["groups.lrg", "pattern.lrg", "groups.lark", "slashes.fcfg"])
def test_fifty_thousand_levels_are_refused(way):
    with pytest.raises(lrgen.LimitError, match="limit of 100 levels"):
        load(way, WAYS[way](50_000))


@pytest.mark.parametrize("way", WAYS)
def test_the_highest_limit_works_all_the_way_to_a_parse(way):
    def work():
        grammar = load(way, WAYS[way](HIGHEST), nesting=HIGHEST)
        assert all(map(str, lint(grammar)))
        tree = lrgen.Parser(grammar).forest("a").best()
        assert (tree.start, tree.end) == (0, 1) and tree.sexpr()
        assert grammar.features is None or str(tree.features)
        copy = pickle.loads(pickle.dumps(grammar))
        assert copy == grammar and hash(copy) == hash(grammar)
        assert pickle.loads(pickle.dumps(tree)) == tree
        if grammar.features is None:
            lrgen.build_table(grammar).save("t.json")
            table = lrgen.load_table("t.json", limits=lrgen.Limits(nesting=HIGHEST))
            assert lrgen.Parser(table).forest("a").best() == tree

    from_deep_stack(work)


def test_conflicts_are_explained_at_the_highest_limit():
    text = 's : s s | "a" ' + '("b" ' * HIGHEST + '"c")? "d"' * HIGHEST + " ;"
    table = from_deep_stack(lambda: lrgen.build_table(load("g.lrg", text, nesting=HIGHEST)))
    assert from_deep_stack(lambda: explain_conflicts(table)).groups


def test_no_higher_limit_can_be_set():
    with pytest.raises(lrgen.UsageError, match="nesting"):
        lrgen.Limits(nesting=HIGHEST + 1)


@pytest.mark.parametrize("suffix", IMPORTS)
def test_imports_nest(suffix):
    line, last = IMPORTS[suffix]
    for n in range(1, HIGHEST + 1):
        Path(f"f{n}{suffix}").write_text(line.format(n + 1) if n < HIGHEST else last)
    grammar = from_deep_stack(lambda: load(f"f0{suffix}", line.format(1), nesting=HIGHEST))
    assert lrgen.Parser(grammar).parse("a").symbol == "start"
    with pytest.raises(lrgen.LimitError, match="this import passes"):
        load(f"f0{suffix}", line.format(1), nesting=HIGHEST - 1)


@pytest.mark.parametrize(
    ("regex", "depth"),
    [
        (r"((\(\([((]a))", 2),
        (r"([])]([^])](\)(a))))", 4),
        (r"(?i)(((?#(()a))(b)", 2),
        ("(?x)(# ))\n(# ((\n(a)))", 3),
        ("(?x:(?-x:#(a)))#(b)", 3),
    ],
)
def test_only_the_brackets_of_groups_count_in_a_pattern(regex, depth):
    lrgen.build_table(lrgen.Grammar.from_string("s : /a/ ;")).save("t.json")
    document = json.loads(Path("t.json").read_text())
    document["skip"] = [regex]
    Path("t.json").write_text(json.dumps(document))
    assert lrgen.load_table("t.json", limits=lrgen.Limits(nesting=depth))
    with pytest.raises(lrgen.LimitError, match=r"pattern skip\["):
        lrgen.load_table("t.json", limits=lrgen.Limits(nesting=depth - 1))


@pytest.mark.parametrize("regex", ["(?:){999999999}a", "b|((a?){200}c?){200}", "(?=(|a){10001}?)a"])
def test_a_pattern_may_not_go_round_for_long_without_reading(regex):
    for name, text in ("g.lrg", f"s : /{regex}/ ;"), ("g.lark", f"start: /{regex}/"):
        with pytest.raises(lrgen.LimitError, match="can be empty more than 10,000 times"):
            load(name, text)


def test_other_long_repeats_are_read():
    grammar = load("g.lrg", "s : /(a?){0,99999}b{20000}(c?){300}/ ;")
    assert lrgen.Parser(grammar).parse("a" + "b" * 20_000).end == 20_001


def test_json_files_nest_but_not_in_their_strings():
    def lattice(depth):
        edges = [{"from": 0, "to": 1, "word": '\\"' + "[" * 200}]
        head = json.dumps({"format": "lrgen-lattice", "version": 1, "edges": edges})
        Path("l.json").write_text(f'{head[:-1]}, "x": {"[" * depth}{"]" * depth}}}')
        return lrgen.load_lattice("l.json")

    assert len(lattice(99).edges) == 1
    for depth in 100, 50_000:
        with pytest.raises(lrgen.LimitError, match=r"l\.json passes the limit of 100 levels"):
            lattice(depth)
