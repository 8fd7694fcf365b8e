"""The conflict, comparison and diff pages, in a browser."""

import subprocess
import sys

import pytest

HOSTILE = r"""%skip / /
e : e "<b>" e | e "</script>" e | e "{|}" e | e "\"" e | e "\\" e | "한글" ;
"""
TEXT = "한글 <b> 한글 </script> 한글 {|} 한글"
COMMANDS = {
    "conflicts": ["conflicts", "g.lrg", "--all"],
    "methods": ["compare", "g.lrg"],
    "strategies": ["compare", "g.lrg", "--text", TEXT, "--text", "한글 <b>"],
    "diff": ["diff", "json", "g.lrg"],
}


@pytest.fixture(params=COMMANDS)
def report(request, tmp_path):
    (tmp_path / "g.lrg").write_text(HOSTILE, "utf-8")
    command = [sys.executable, "-m", "lrgen", *COMMANDS[request.param], "-o", "page.html"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    return tmp_path / "page.html"


def test_tokens_appear_as_typed_and_make_no_elements(page, report):
    page.open(report)
    text = page.inner_text("body")
    assert all(token in text for token in ("<b>", "</script>", "{|}"))
    assert page.locator("script, b").count() == 0


def test_the_page_fits_a_phone_and_follows_the_colour_scheme(page, report):
    page.set_viewport_size({"width": 390, "height": 844})
    page.open(report)
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    colours = set()
    for scheme in ("light", "dark"):
        page.emulate_media(color_scheme=scheme)
        colours.add(page.evaluate("getComputedStyle(document.body).color"))
    assert len(colours) == 2


def test_the_index_of_conflict_groups_leads_to_their_drawn_derivations(page, corpus, tmp_path):
    command = ["conflicts", corpus / "yacc" / "onetrueawk.y", "-o", tmp_path / "awk.html"]
    subprocess.run([sys.executable, "-m", "lrgen", *command], check=True, capture_output=True)
    page.open(tmp_path / "awk.html")
    page.get_by_role("link", name="dangling ELSE").press("Enter")
    group = page.locator(":target")
    assert "dangling ELSE" in group.inner_text()
    assert 0 <= group.bounding_box()["y"] + 1 < 768
    assert page.locator("svg").count() >= 20
