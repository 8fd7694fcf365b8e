"""The trees and plots of the comparison page."""

from click.testing import CliRunner

from lrgen.cli import main


def open_comparison(page, tmp_path, *texts):
    call = ["compare", "pp-attachment", "--resolver", "high", "-o", str(tmp_path / "page.html")]
    assert CliRunner().invoke(main, call + [f"--text={text}" for text in texts]).exit_code == 0
    page.open(tmp_path / "page.html")


def test_each_tree_is_drawn_with_its_own_phrases_highlighted(page, tmp_path):
    open_comparison(page, tmp_path, "I saw a man in the park")
    low, high = page.locator(".figures figure").all()
    assert high.locator("figcaption").inner_text() == "shift-first"
    assert low.locator(".focus text").all_text_contents() == ["VP", "NP"]
    assert high.locator(".focus text").all_text_contents() == ["S", "VP"]
    for figure in low, high:
        words = sorted(figure.locator(".word text").all_text_contents())
        assert words == ["I", "a man", "in the park", "saw"]
    assert page.locator(".plot").count() == 0  # one length makes no plot


def test_times_are_not_plotted(page, tmp_path):
    open_comparison(page, tmp_path, "I saw a man", "I saw a man in the park")
    titles = [text.split()[0] for text in page.locator(".plots figcaption").all_inner_texts()]
    assert titles == ["Steps", "Nodes", "Trees"]
