"""Documents compile with pdfLaTeX in one run, fit the page, and keep the user's text as text."""

import re
import shutil
import string
import subprocess
from dataclasses import replace

import pytest

import lrgen
from lrgen.render.document.blocks import Document, Paragraph, Section, Sheet
from lrgen.render.document.page import document_html
from lrgen.render.document.tex import SYMBOLS
from lrgen.render.formats import laid_out
from lrgen.render.table.formats import TableParts

NAMES = [
    *string.punctuation.replace("$", ""),
    *(r"\end{document}", r"\\[", "^^M", "--", "!`", "a$b", "<b>", "a\nb", "\x7f"),
    *("한글", "éïçąß", "😀", "e\u0301", "\u200b", "".join(SYMBOLS), "x" * 400),
]


@pytest.fixture
def pages(need, tmp_path):
    """Compiles LaTeX, and gives the number of pages."""
    need(shutil.which("pdflatex"), "there is no pdflatex")

    def compile_(source):
        (tmp_path / "a.tex").write_text("".join(source), encoding="utf-8")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "a.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=120)
        log = (tmp_path / "a.log").read_text("latin-1")
        assert done.returncode == 0, log[-1500:]
        assert not re.findall("(?m)^(?:Overfull|Missing character).*", log)
        return int(re.search(r"Output written on a.pdf \((\d+) page", log)[1])

    return compile_


def hostile_document():
    tokens = [f"t{n}" for n in range(len(NAMES))]
    rules = f"s : s s | {' | '.join(tokens)} ;" + "".join(f'{t} = "{t}" ;' for t in tokens)
    grammar, renamed = lrgen.Grammar.from_string(rules), dict(zip(tokens, NAMES, strict=True))
    symbols = tuple(replace(s, name=renamed.get(s.name, s.name)) for s in grammar.symbols)
    grammar = replace(grammar, symbols=symbols, name="100%_{#1}.lrg")
    document = TableParts(grammar, True, lrgen.build_table(grammar, "slr")).document()
    prose = [Section(name, [Paragraph(name, name)]) for name in NAMES]
    return replace(document, blocks=[*document.blocks, *prose])


def test_hostile_names_in_a_wide_and_long_table(pages):
    source = "".join(laid_out(hostile_document(), "latex"))
    assert source.count(r"\end{document}") == 1 and source.count("{ACTION}") > 3
    assert pages(source) > 10


def test_hostile_names_stay_text_in_html():
    page = document_html(hostile_document())
    assert "<b>" not in page and '<th scope="col">&lt;b&gt;</th>' in page


def test_a_cell_that_is_longer_than_a_page_continues_on_the_next(pages):
    sheet = Sheet([["a", "word " * 3000]], ["name", "words"])
    assert pages(laid_out(Document("Title", "summary", [sheet]), "latex")) >= 3


@pytest.mark.parametrize("options", [{"strategy": "glr"}, {"resolver": "high"}, {"filter": "lc"}])
def test_traces(pages, options):
    parser = lrgen.Parser(lrgen.load_grammar("pp-attachment"), **options)
    source = parser.trace("I saw a man in the park with a dog").render("latex")
    assert "accepted in" in source and pages(source) >= 1


def test_a_conflict_report(pages):
    assert pages(lrgen.explain_conflicts(lrgen.load_grammar("pp-attachment")).render("latex")) >= 1
