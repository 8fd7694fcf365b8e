"""Reports as the output of a notebook's cell."""

import lrgen

HOSTILE = '%skip / /\ne : e "</iframe>" e | e "\\"" e | "n" ;'


def show(page, tmp_path, report):
    path = tmp_path / "notebook.html"
    path.write_text(f'<meta charset="utf-8"><h1>Mine</h1>{report._repr_html_()}', "utf-8")
    page.open(path)
    return page.frames[1]


def test_a_report_fits_its_frame_and_leaves_the_notebooks_style_alone(page, tmp_path):
    frame = show(page, tmp_path, lrgen.compare_methods("json"))
    assert "LALR(1)" in frame.inner_text("body")
    assert frame.evaluate("innerHeight - document.documentElement.offsetHeight") in range(10)
    assert page.evaluate("getComputedStyle(document.body).maxWidth") == "none"


def test_the_users_text_stays_text(page, tmp_path):
    grammar = lrgen.Grammar.from_string(HOSTILE)
    frame = show(page, tmp_path, lrgen.explain_conflicts(grammar, inputs=['n </iframe> n " n']))
    assert 'n </iframe> n • " n' in frame.inner_text("body")
    assert page.inner_text("body").strip() == "Mine"


def test_a_link_in_the_contents_stays_in_the_report(page, tmp_path):
    report = lrgen.compare_methods("pp-attachment", inputs=["I saw a man in the park"])
    frame = show(page, tmp_path, report)
    frame.click("nav li:last-child a")
    frame.wait_for_url("about:srcdoc#*")
    assert frame.evaluate("scrollY") > 0


def test_a_trace_can_be_stepped_through(page, tmp_path):
    trace = lrgen.Parser(lrgen.load_grammar("calc")).trace("1 + 2")
    frame = show(page, tmp_path, trace)
    frame.click("h1")
    page.keyboard.press("ArrowRight")
    assert "1 / 7" in frame.inner_text("body")
    assert trace.steps[1].explanation in frame.inner_text("body")
