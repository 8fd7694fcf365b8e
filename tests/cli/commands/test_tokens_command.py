import json
from pathlib import Path

COMMENTED = "%skip NOTE\ns : W* ; W = /\\w+/ ; NOTE = /#.*/ ;"


def test_tokens_are_aligned_even_if_they_are_no_sentence(lrgen, backend):
    run = lrgen("tokens", "json", "--backend", backend, stdin=']\n\n         12 "a\\n"')
    assert (run.exit_code, run.stderr) == (0, "")
    assert run.stdout.splitlines() == [
        """1:1   "]"     ']'""",
        """3:10  NUMBER  '12'""",
        """3:13  STRING  '"a\\\\n"'""",
    ]


def test_skipped_text_is_shown_under_its_names(lrgen, grammar_file):
    run = lrgen("tokens", grammar_file(COMMENTED), "--text", "a\n#b", "--skipped")
    assert run.stdout.splitlines() == ["1:1  W      'a'", "1:2  $skip  '\\n'", "2:1  NOTE   '#b'"]
    assert lrgen("tokens", "g.lrg", "--text", "a\n#b").stdout == "1:1  W  'a'\n"


def test_unknown_text_comes_after_the_tokens_before_it(lrgen):
    run = lrgen("tokens", "calc", "--text", "1 @ 2", "--text", "3")
    assert run.exit_code == 1
    assert run.stdout == "# <text 1>\n1:1  NUMBER  '1'\n\n# <text 2>\n1:1  NUMBER  '3'\n"
    assert run.output.index("'1'") < run.output.index("unknown-token") < run.output.index("'3'")


def test_json_has_a_line_for_each_input(lrgen):
    Path("in.txt").write_text("1\n\n 22 @\n")
    run = lrgen("tokens", "calc", "in.txt", "absent.txt", "--lines", "-o", "out.json")
    good, bad, absent = map(json.loads, Path("out.json").read_text().splitlines())
    token = {"symbol": "NUMBER", "text": "22", "start": 1, "end": 3, "line": 3, "column": 2}
    assert (run.exit_code, run.stdout, "error" in good) == (2, "", False)
    assert (bad["input"], bad["line"], bad["tokens"]) == ("in.txt", 3, [token])
    assert (bad["error"]["offset"], absent["error"]["code"]) == (4, "cannot-read")


def test_an_input_that_cannot_be_read_leaves_the_output_file(lrgen):
    Path("out.txt").write_text("old")
    assert lrgen("tokens", "calc", "absent.txt", "-o", "out.txt").exit_code == 2
    assert Path("out.txt").read_text() == "old"
    assert lrgen("tokens", "calc", "--text", "", "-o", "out.txt").exit_code == 0
    assert Path("out.txt").read_text() == ""


def test_tagged_words_are_tokens_and_features_are_refused(lrgen):
    assert lrgen("tokens", "pp-attachment", "--tagged", stdin="Ada/n").stdout == "1:1  n  'Ada'\n"
    run = lrgen("tokens", "english", "--text", "He")
    assert run.exit_code == 2 and "features-ignored" in run.stderr
