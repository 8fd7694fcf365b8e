"""Pictures are read back from the SVG, on both routes to Graphviz."""

import json
import re
import shutil
import sys
from itertools import combinations, pairwise, product
from math import comb
from operator import mul
from xml.etree import ElementTree

import pytest

import lrgen
from lrgen.parsing.tracing import trace_of
from lrgen.render.scene.graphviz import lay_out
from lrgen.render.table.automaton_dot import around_dot, automaton_dot
from lrgen.render.trace.dot import trace_dot
from lrgen.render.tree.dot import SceneBuilder, trees_dot

SENTENCE = "I saw a man in the park"
AWKWARD = ["<b>", '"', "\\", "\\N", "&amp;", "{|}", "</script>", "]", "한글"]


@pytest.fixture(params=["dot", "pygraphviz"])
def route(request, monkeypatch, tmp_path):
    if request.param == "pygraphviz":
        pytest.importorskip("pygraphviz")
        monkeypatch.setenv("PATH", str(tmp_path))
    elif not shutil.which("dot"):
        pytest.skip("there is no dot program")


def parser(grammar="pp-attachment", **options):
    found = lrgen.Grammar.from_string(grammar) if ":" in grammar else lrgen.load_grammar(grammar)
    return lrgen.Parser(found, backend="python", **options)


def texts(source):
    """Each piece of text with its place, from left to right."""
    nodes = ElementTree.fromstring(lay_out(source, "svg")).iterfind(".//{*}text")
    return sorted((float(n.get("x")), float(n.get("y")), n.text) for n in nodes)


def whole(trace):
    return trace_dot([(trace, range(1, len(trace.steps) + 1))])


@pytest.mark.parametrize(("form", "mark"), [("png", b"\x89PNG"), ("pdf", b"%PDF")])
def test_images_are_of_their_format(route, form, mark):
    assert lay_out(trees_dot([("", parser().parse(SENTENCE))]), form).startswith(mark)


def test_words_stand_in_order_on_one_baseline(route):
    forest = parser().forest(SENTENCE)
    for drawing in (*forest, forest):
        words = [t for t in texts(trees_dot([("", drawing)])) if t[2] in SENTENCE.split()]
        assert [text for _, _, text in words] == SENTENCE.split()
        assert len({y for _, y, _ in words}) == 1


def test_a_forest_marks_its_ambiguity_even_in_a_cycle(route):
    for forest in (parser().forest(SENTENCE), parser('s : s | "k" ;').forest("k")):
        assert [text for *_, text in texts(trees_dot([("", forest)]))].count("2 readings") == 1


def test_a_forest_shows_spans_and_gives_each_edge_its_own_line(route):
    forest = parser().forest(SENTENCE + " with a dog")
    shown = {text for *_, text in texts(trees_dot([("", forest)]))}
    assert {f"{start}\N{EN DASH}10" for start in (0, 1, 2, 4, 5, 7)} <= shown
    points = [point for link in SceneBuilder().scene(forest).links for point in set(link.path[3:])]
    assert len(points) == len(set(points))


def test_a_node_in_svg_tells_its_tokens_and_its_rule():
    forest = parser().forest(SENTENCE)
    for drawing in (forest, forest.best()):
        assert 'data-start="2" data-end="4" data-rule="4"' in drawing._repr_svg_()


@pytest.mark.parametrize("strategy", ["glr", "shift-first"])
def test_frames_are_in_reading_order_and_do_not_overlap(route, strategy):
    trace = trace_of(parser(strategy=strategy), SENTENCE + " with a dog")
    frames = []
    for group in ElementTree.fromstring(lay_out(whole(trace), "svg")).iterfind(".//{*}g"):
        if group.get("class") == "cluster" and (caption := group.findtext("{*}text")):
            outline = list(map(float, re.findall(r"-?[\d.]+", group.find("{*}path").get("d"))))
            frames.append((int(caption.split(".")[0]), outline[::2], outline[1::2]))
    frames.sort()
    assert len(frames) == len(trace.steps)
    for (_, xs, ys), (_, next_xs, next_ys) in pairwise(frames):
        beside = max(xs) < min(next_xs) and min(next_ys) < max(ys) and min(ys) < max(next_ys)
        assert beside or max(ys) < min(next_ys)


def test_tokens_appear_as_typed(route):
    literals = [json.dumps(word, ensure_ascii=False) for word in [*AWKWARD, "a\nb"]]
    awkward = parser(f"s : {' '.join(literals)} ;")
    twice = parser(f"s : a | b ; a : {' '.join(literals)} ; b : a ;")
    words = "".join(AWKWARD) + "a\nb"
    forest = awkward.forest(words)
    for source in (
        trees_dot([("", forest.best())]),
        trees_dot([("", twice.forest(words))]),
        whole(trace_of(awkward, words)),
    ):
        assert {*AWKWARD, "a\\nb"} <= {text for *_, text in texts(source)}
    for source in (automaton_dot(awkward.table), around_dot(awkward.table, 0, 20)):
        assert set(awkward.grammar.names[1:-1]) <= {text.strip() for *_, text in texts(source)}


def test_the_automaton_names_its_conflicts(route):
    shown = [text for *_, text in texts(automaton_dot(parser().table))]
    assert shown.count("shift/reduce on prep") == 2


def test_a_long_list_is_drawn_with_its_words_in_order(route):
    numbers = list(map(str, range(500)))
    shown = texts(trees_dot([("", parser("calc").parse("+".join(numbers)))]))
    words = [(y, text) for _, y, text in shown if text.isdigit()]
    assert [text for _, text in words] == numbers
    assert len({y for y, _ in words}) == 1


@pytest.mark.parametrize(
    ("grammar", "text"),
    [
        ("pp-attachment", SENTENCE + " with a dog" * 2),
        ('s : s s | s | e "k" | t ; t : s ; e : | e e ;', "kkk"),
        ('s : s s s | s s | "k" ;', "kkkkk"),
    ],
)
def test_no_line_runs_behind_a_node_and_no_nodes_overlap(grammar, text):
    forest = parser(grammar).forest(text)
    for scene in map(SceneBuilder().scene, (forest, forest[1])):
        for a, b in combinations(scene.marks, 2):
            assert a.y != b.y or abs(a.x - b.x) >= (a.width + b.width) / 2
        for link in scene.links:
            others = [mark for mark in scene.marks if mark not in (link.parent, link.child)]
            for start, t in product(range(0, len(link.path) - 1, 3), (0, 0.25, 0.5, 0.75)):
                weights = [comb(3, i) * t**i * (1 - t) ** (3 - i) for i in range(4)]
                piece = zip(*link.path[start : start + 4], strict=True)
                x, y = (sum(map(mul, weights, axis)) for axis in piece)
                assert all(
                    abs(x - m.x) >= m.width / 2 or abs(y - m.y) >= m.height / 2 for m in others
                )


def test_huge_drawings_are_refused():
    for drawing in (
        parser("json").parse("[" + "1," * 4000 + "1]"),
        parser().forest("I saw a man" + " in the park" * 30),
    ):
        with pytest.raises(lrgen.LimitError, match="limit of"):
            trees_dot([("", drawing)])


def test_without_graphviz_the_error_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    with pytest.raises(lrgen.Error, match=r"pygraphviz.*x\.dot needs neither"):
        lay_out("digraph {}", "svg")
