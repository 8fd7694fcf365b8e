"""What Jupyter's display hooks and `Tree.latex` return."""

import json
import sys
from xml.etree import ElementTree

import pytest

import lrgen

AWKWARD = ["<b>", '"', "\\", "{|}", "</script>", "&amp;", "한글"]


def parser(grammar):
    found = lrgen.Grammar.from_string(grammar) if ":" in grammar else lrgen.load_grammar(grammar)
    return lrgen.Parser(found, backend="python")


def texts(markup, tag):
    return [node.text for node in ElementTree.fromstring(markup).iterfind(f".//{{*}}{tag}")]


def test_a_notebook_shows_tokens_as_typed_without_graphviz(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    for module in ("graphviz", "pygraphviz"):
        monkeypatch.setitem(sys.modules, module, None)
    literals = " ".join(json.dumps(word, ensure_ascii=False) for word in AWKWARD)
    awkward = parser(f"s : a | b ; b : a ; a : {literals} ;")
    forest = awkward.forest("".join(AWKWARD))
    assert set(AWKWARD) <= set(texts(forest.best()._repr_svg_(), "text"))
    assert {*AWKWARD, "2 readings"} <= set(texts(forest._repr_svg_(), "text"))
    names = {awkward.grammar.names[terminal] for terminal in awkward.grammar.terminals}
    assert names <= set(texts(awkward.table._repr_html_(), "th"))


def test_the_grid_marks_the_two_conflicts_of_the_paper():
    cells = ElementTree.fromstring(parser("pp-attachment").table._repr_html_()).iter("td")
    assert [cell.text for cell in cells if "bold" in cell.get("style")] == ["re6, sh6", "re7, sh6"]


def test_what_is_too_big_is_abridged_or_left_to_repr():
    assert parser("calc").parse("1+" * 2000 + "1")._repr_svg_() is None
    assert parser('s : s s | "k" ;').forest("k" * 30)._repr_svg_() is None
    wide = parser("s : " + " | ".join(f'"w{n}"' for n in range(300)) + " ;")
    assert "Abridged to 60 states and 40 of 302 symbols" in wide.table._repr_html_()


@pytest.mark.parametrize(
    ("word", "written"),
    [
        ("a_b%#&$", r"a\_b\%\#\&\$"),
        ("{[,=]}", r"\{{[}{,}{=}{]}\}"),
        ("\\x^~", r"\textbackslash{}x\textasciicircum{}\textasciitilde{}"),
        ("<|>", r"\textless{}\textbar{}\textgreater{}"),
        ("a\nb", r"a\textbackslash{}nb"),
    ],
)
def test_latex_keeps_special_characters_as_text(word, written):
    assert f"[{{{written}}}, tier=word" in parser(f"s : {json.dumps(word)} ;").parse(word).latex()


def test_latex_takes_a_deep_tree():
    assert parser("calc").parse("1+" * 3000 + "1").latex().count("tier=word") == 6001
