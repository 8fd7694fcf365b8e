"""Pictures are read back from the SVG, on both routes to Graphviz."""

import json
import re
import shutil
import sys
from itertools import pairwise
from xml.etree import ElementTree

import pytest

import lrgen
from lrgen.render.automaton_dot import automaton_dot
from lrgen.render.layout import lay_out
from lrgen.render.trace_dot import trace_dot
from lrgen.render.tree_dot import trees_dot

SENTENCE = "I saw a man in the park"
AWKWARD = ["<b>", '"', "\\", "\\N", "&amp;", "{|}", "]", "한글"]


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


@pytest.mark.parametrize("strategy", ["glr", "shift-first"])
def test_frames_are_in_reading_order_and_do_not_overlap(route, strategy):
    trace = parser(strategy=strategy).trace(SENTENCE + " with a dog")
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
    words = "".join(AWKWARD) + "a\nb"
    forest = awkward.forest(words)
    for source in (
        trees_dot([("", forest.best())]),
        trees_dot([("", forest)]),
        whole(awkward.trace(words)),
    ):
        assert {*AWKWARD, "a\\nb"} <= {text for *_, text in texts(source)}
    edges = {text.strip() for *_, text in texts(automaton_dot(awkward.table))}
    assert set(awkward.grammar.names[1:-1]) <= edges


def test_the_automaton_names_its_conflicts(route):
    shown = [text for *_, text in texts(automaton_dot(parser().table))]
    assert shown.count("shift/reduce on prep") == 2


def test_huge_drawings_are_refused():
    for drawing in (
        parser("json").parse("[" + "1," * 1000 + "1]"),
        parser("calc").parse("1+" * 100 + "1"),
        parser("calc").forest("1+" * 100 + "1"),
        parser().forest("I saw a man" + " in the park" * 30),
    ):
        with pytest.raises(lrgen.LimitError, match="limit of"):
            trees_dot([("", drawing)])


def test_without_graphviz_the_error_says_what_to_install(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setitem(sys.modules, "pygraphviz", None)
    with pytest.raises(lrgen.Error, match=r"lrgen\[render\].*x\.dot needs neither"):
        lay_out("digraph {}", "svg")
