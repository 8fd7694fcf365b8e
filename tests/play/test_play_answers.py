"""What the playground's worker answers, without a process or a browser."""

import shutil
from dataclasses import replace

import pytest
from support.paths import ROOT

import lrgen
from lrgen.play import stages as stages_module
from lrgen.play.answers import VIEWS, answer
from lrgen.play.examples import examples
from lrgen.play.requests import PlayQuery
from lrgen.play.settings import PlaySettings
from lrgen.play.stages import Stages
from lrgen.readers import SYNTAXES, syntax_of


def query_of(name, **others):
    example = examples()[name]
    return PlayQuery(
        example=name, grammar=example.grammar, **{"input": example.samples[0]} | others
    )


@pytest.fixture
def stages():
    return Stages(PlaySettings())


@pytest.mark.parametrize("name", examples())
def test_each_example_has_a_tree_whose_nodes_lead_to_the_text(stages, name):
    reply = answer(stages, query := query_of(name, view="tree"))
    assert reply["input"]["summary"].startswith("Accepted") and 'data-start="0"' in reply["svg"]
    words = "".join(query.input[start:end] for start, end in reply["tokens"])
    assert query.input.split()[0] in words


@pytest.mark.parametrize("view", VIEWS)
def test_each_view_is_shown_and_exported_in_each_of_its_formats(stages, need, view):
    need(view != "automaton" or shutil.which("dot"), "Graphviz is not installed")
    reply = answer(stages, query := query_of("ambiguous-sums", view=view))
    assert len(reply.keys() & {"svg", "html", "frame", "rows"}) == 1
    for suffix in reply["exports"]:
        file = answer(stages, replace(query, export=suffix))["file"]
        assert file["name"] == f"ambiguous-sums-{view}{suffix}" and "id" in file["text"]


def test_an_exported_page_is_the_standalone_one(stages):
    file = answer(stages, query_of("pp-attachment", view="conflicts", export=".html"))["file"]
    assert file["text"] == lrgen.explain_conflicts("pp-attachment").render("html")


@pytest.mark.parametrize("syntax", SYNTAXES)
def test_every_format_is_read(syntax):
    seeds = sorted((ROOT / "fuzz" / "seeds").iterdir())
    path = next(path for path in seeds if syntax_of(path.name) == syntax)
    stages = Stages(PlaySettings(grammar_path=str(path)))
    reply = answer(stages, PlayQuery(grammar=path.read_text("utf-8")))
    assert "failure" not in reply
    assert len(reply["grammar"]["rules"]) == len(lrgen.load_grammar(path).rules)


def test_only_a_change_of_the_grammar_builds_a_table(stages, monkeypatch):
    built, build = [], stages_module.table_for
    monkeypatch.setattr(
        stages_module, "table_for", lambda *a, **k: built.append(1) or build(*a, **k)
    )
    for text, view, strategy in (("1", "tree", "lr"), ("1 +", "steps", "glr"), ("", "table", "lr")):
        answer(stages, query_of("calc", input=text, view=view, strategy=strategy))
    assert built == [1]
    assert "SLR" in answer(stages, query_of("calc", method="slr"))["grammar"]["summary"]
    assert built == [1, 1]


def test_each_tree_of_a_forest_can_be_chosen(stages):
    query = query_of("ambiguous-sums", input="id+id+id+id", view="outline", export=".sexpr")
    trees = {answer(stages, replace(query, number=n))["file"]["text"] for n in range(1, 8)}
    assert len(trees) == 5  # the Catalan number


def test_a_tree_too_large_to_draw_is_outlined(stages):
    reply = answer(stages, query_of("json", input="[" * 2000 + "]" * 2000, view="tree"))
    assert "too large to draw" in reply["note"] and len(reply["rows"]) == 3000


def test_a_crowded_forest_is_drawn_only_on_request(stages):
    query = query_of("ambiguous-sums", input="+".join(["id"] * 8), view="tree")
    assert "readings" not in answer(stages, query)["svg"]
    assert "7 readings" in answer(stages, replace(query, forest=True))["svg"]
