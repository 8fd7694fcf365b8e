"""A document's blocks in each format."""

import subprocess
import sys

from lrgen.render.document.blocks import Code, Document, Grid, Paragraph, Section
from lrgen.render.document.page import document_html
from lrgen.render.document.terminal import document_lines
from lrgen.render.document.text import document_markdown, document_text
from lrgen.render.styled import ansi, plain, styled, wrap

DIFF = ["@@ -1 +1 @@", "-old <a>", "+new", " same"]


def document(*blocks):
    return Document("g.y", "summary", [Section("Title", blocks)])


def test_a_fix_stands_apart_with_its_code_under_it():
    blocks = Paragraph("Cause."), Paragraph("Do this.", "Fix"), Code(["%left A"]), Paragraph("End.")
    assert list(document_text(document(*blocks)))[2:] == [
        *("Title", "  Cause.", ""),
        *("  Fix: Do this.", "    %left A", ""),
        "  End.",
    ]


def test_only_a_diff_has_its_lines_coloured():
    lines = list(map(ansi, document_lines(document(Code(DIFF, "diff")), 80)))
    assert lines[-3:] == ["    \x1b[31m-old <a>\x1b[0m", "    \x1b[32m+new\x1b[0m", "     same"]
    assert list(map(ansi, document_lines(document(Code(DIFF)), 80)))[-2] == "    +new"


def test_a_diff_is_marked_in_markdown_and_html():
    assert list(document_markdown(document(Code(DIFF, "diff"))))[-6:] == ["```diff", *DIFF, "```"]
    lines = '<span class="removed">-old &lt;a&gt;</span>\n<span class="added">+new</span>\n same\n'
    assert lines in document_html(document(Code(DIFF, "diff")))


def test_wrapping_counts_columns_and_hangs():
    lines = plain(wrap(styled("나무 나무 나무 ab cd ef gh"), 14, "> ", "    "))
    assert list(lines) == ["> 나무 나무", "    나무 ab cd", "    ef gh"]


def test_a_narrow_table_wraps_its_headings_and_cuts_no_figure():
    grid = Grid([["a", "1,234,567", "2"]], ["Name", "Active arcs", "Time taken"], numeric=True)
    assert list(plain(document_lines(document(grid), 20)))[-3:] == [
        "          Active  Time",
        "  Name      arcs taken",
        "  a    1,234,567     2",
    ]


def test_parsing_and_a_piped_table_do_not_load_rich():
    code = """
import sys, lrgen.cli
for words in "parse calc --text 1", "check calc", "table calc":
    try:
        lrgen.cli.main(words.split())
    except SystemExit as end:
        assert not end.code
assert "rich" not in sys.modules
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True)
    assert done.returncode == 0, done.stderr
