"""`conflicts`, `compare` and `diff`, in every format."""

import json
import os
from html.parser import HTMLParser
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

from lrgen import Parser, load_grammar
from lrgen.parsing.parallel import progress

DANGLING = """%token IF ELSE X
%%
s : IF s
  | IF s ELSE s
  | X ;
"""
HOSTILE = ["<b>", "</script>", "|", "```", '\\"', "[a](b)", "{0}", "&amp;"]


@pytest.fixture
def dangling():
    def write(declarations="", name="if else.y"):
        Path(name).write_text(declarations + DANGLING)
        return name

    return write


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attrs)

    def handle_data(self, data):
        self.text += data


def as_json(lrgen, *arguments):
    return json.loads(lrgen(*arguments, "--format", "json").stdout)


def test_the_dangling_else_is_drawn_both_ways_beside_its_source_lines(lrgen, dangling):
    run = lrgen("conflicts", dangling())
    assert run.exit_code == 0
    assert "  if else.y:3  s : IF s\n  if else.y:4  s : IF s ELSE s\n" in run.stdout
    shift = "  Shift ELSE (LR's default):\n    IF IF s • ELSE s\n       ╘════ s ════╛\n"
    assert shift in run.stdout
    assert "  Reduce by s → IF s:\n    IF IF s • ELSE s\n       ╘ s ═╛\n" in run.stdout


def test_the_report_on_c_with_its_diffs_fits_three_screens(lrgen, corpus):
    lines = lrgen("conflicts", corpus / "yacc/c11.y").stdout.splitlines()
    assert sum(map(bool, lines)) < 72 and max(map(len, lines)) <= 100
    assert any("dangling ELSE" in line for line in lines)


def test_json_has_an_entry_for_each_cell_whose_example_has_two_trees(lrgen):
    data = as_json(lrgen, "conflicts", "pp-attachment")
    cells = [(c["state"], c["token"], c["kind"]) for c in data["conflicts"]]
    assert cells == [(11, "prep", "shift/reduce"), (12, "prep", "shift/reduce")]
    parser = Parser(load_grammar("pp-attachment"), tagged=True)
    for index, conflict in enumerate(data["conflicts"]):
        example = conflict["example"]
        assert example["ambiguous"] and index in data["groups"][conflict["group"]]["conflicts"]
        assert parser.forest(" ".join(f"w/{name}" for name in example["sentence"])).count() > 1
        assert [reading["action"]["default"] for reading in example["readings"]] == [True, False]


def test_all_shows_every_cell_and_a_limit_owns_up(lrgen):
    call = ("conflicts", "calc", "--ignore-precedence")
    assert lrgen(*call, "--all").stdout.count("Ambiguous input") == 6 * 5  # rules by operators
    assert "27 more conflicting cells" in lrgen(*call, "--limit", 3).stdout
    assert as_json(lrgen, *call, "--limit", 3)["omitted"] == 27


def test_of_many_groups_the_last_get_a_line_each_except_on_a_page(lrgen, monkeypatch, grammar_file):
    monkeypatch.setattr("lrgen.render.reports.conflicts.MOST_GROUPS", 1)
    rules = "".join(f'{n} : "{n}" {n} | "{n}" {n} "{n}!" | "{n}." ;' for n in "abc")
    name = grammar_file("s : a | b | c ;" + rules)
    brief = lrgen("conflicts", name).stdout
    assert brief.count("Ambiguous input") == 1 and "2 more groups" in brief
    for option in ("--all", "--format=html"):
        assert lrgen("conflicts", name, option).stdout.count("Ambiguous input") == 3


def test_settled_lists_what_precedence_decided(lrgen):
    settled = as_json(lrgen, "conflicts", "calc", "--settled")["settled"]
    plus = {s["winner"]: s["tokens"] for s in settled if '"+"' in s["rule"]["text"]}
    assert plus == {"reduce": ['"+"', '"-"'], "shift": ['"*"', '"/"', '"^"']}
    assert 'reduce on "+" "-"' in lrgen("conflicts", "calc", "--settled").stdout


def test_shared_words_are_listed_apart(lrgen, grammar_file):
    name = grammar_file('s : n | v ; n = "saw" ; v = "saw" ;')
    assert "'saw' is n or v" in lrgen("conflicts", name).stdout
    data = as_json(lrgen, "conflicts", name)
    assert data["conflicts"] == []
    assert data["shared_words"] == [{"word": "saw", "terminals": ["n", "v"], "states": [0]}]


@pytest.mark.parametrize(
    ("declarations", "complaint"),
    [
        ("", "1 shift/reduce conflict, but there is no %expect"),
        ("%expect 1\n", ""),
        ("%expect 2\n", "%expect says 2"),
        (
            "%glr-parser\n%expect 1\n%expect-rr 1\n",
            "0 reduce/reduce conflicts, but %expect-rr says 1",
        ),
    ],
)
def test_check_holds_the_counts_to_expect(lrgen, dangling, declarations, complaint):
    run = lrgen("conflicts", dangling(declarations), "--check")
    assert run.exit_code == bool(complaint) and complaint in run.stderr
    assert lrgen("conflicts", dangling(declarations)).exit_code == 0


def test_sarif_points_at_the_rules(lrgen, dangling):
    lrgen("conflicts", Path(dangling()).resolve(), "-o", "out.sarif")
    (run,) = json.loads(Path("out.sarif").read_text("utf-8"))["runs"]
    (result,) = run["results"]
    assert run["tool"]["driver"]["rules"][result["ruleIndex"]]["id"] == "ambiguity"
    region = {"startLine": 3, "startColumn": 5, "endLine": 3, "endColumn": 9}
    place = {"artifactLocation": {"uri": "if%20else.y"}, "region": region}
    assert result["locations"] == [{"physicalLocation": place}]
    assert result["relatedLocations"][0]["physicalLocation"]["region"]["startLine"] == 4


@pytest.mark.parametrize("form", ["text", "json", "markdown", "html"])
def test_a_saved_table_stands_for_its_grammar(lrgen, form):
    lrgen("table", "pp-attachment", "-o", "t.json")
    for call in (["conflicts"], ["compare"], ["diff", "calc"]):
        run = lrgen(*call, "t.json", "--format", form)
        assert run.exit_code == 0 and "VP → v NP" in run.stdout
    assert "startLine" in lrgen("conflicts", "t.json", "--format", "sarif").stdout


def test_the_methods_are_compared_from_the_start_that_is_asked_for(lrgen, grammar_file):
    lrgen("table", grammar_file('s : "x" e | "y" ; e : e "+" e | "n" ;'), "-o", "t.json")
    for name in ("g.lrg", "t.json"):
        assert "g.lrg: 2 rules" in lrgen("compare", name, "--start", "e").stdout
        assert lrgen("compare", name, "--start", "absent").exit_code == 2


@pytest.mark.parametrize("token", HOSTILE)
@pytest.mark.parametrize("call", [["conflicts"], ["compare"], ["diff", "json"]], ids=str)
def test_a_hostile_token_stays_text(lrgen, grammar_file, call, token):
    name = grammar_file(f'e : e "{token}" e | "x" ;')
    html = lrgen(*call, name, "--format", "html").stdout
    markdown = lrgen(*call, name, "--format", "markdown").stdout
    for page in (Page(html), Page(MarkdownIt().enable("table").render(markdown))):
        assert f'e "{token}" e' in page.text
        assert not page.tags & {"a", "b", "script", "link", "img"} and "src" not in page.attributes


@pytest.mark.parametrize("form", ["json", "html"])
def test_output_does_not_depend_on_the_hash_seed(process, form):
    for call in (["conflicts", "calc"], ["diff", "pp-attachment", "calc"]):
        call += ["--ignore-precedence", "--format", form]
        first, second = (process(*call, env={"PYTHONHASHSEED": s}).communicate()[0] for s in "12")
        assert first and first == second


def test_compare_shows_a_refused_method_and_goes_on(lrgen):
    run = lrgen("compare", "pp-attachment", "--max-states", 13)
    assert run.exit_code == 0 and "LR(1) is refused" in run.stdout
    methods = as_json(lrgen, "compare", "pp-attachment", "--max-states", 13)["methods"]
    assert [method.get("states") for method in methods] == [13, 13, 13, 13, None]
    assert lrgen("table", "pp-attachment", "--max-states", 12).exit_code == 2


def test_diff_fails_its_check_only_on_an_added_conflict(lrgen, dangling):
    settled, open_ = dangling("%right IF ELSE\n", "settled.y"), dangling()
    worse, better = (
        lrgen("diff", settled, open_, "--check"),
        lrgen("diff", open_, settled, "--check"),
    )
    assert (worse.exit_code, better.exit_code, lrgen("diff", settled, open_).exit_code) == (1, 0, 0)
    assert "IF IF X • ELSE X" in worse.stdout and "shift/reduce on ELSE" in better.stdout
    data = as_json(lrgen, "diff", settled, open_)
    assert data["summary"] == {"added": 1, "removed": 0, "unchanged": 0}


@pytest.mark.skipif(os.name != "posix", reason="needs a terminal")
@pytest.mark.parametrize(("quiet", "terminal"), [(0, True), (0, False), (3600, True)])
def test_the_bar_needs_a_terminal_and_a_long_run(monkeypatch, quiet, terminal):
    ours, theirs = os.openpty() if terminal else os.pipe()
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(progress, "FIRST_DRAWN", quiet)
    with open(theirs, "w", encoding="utf-8") as stream, monkeypatch.context() as patch:
        patch.setattr("sys.stderr", stream)
        with progress.Progress(title="Working") as bar:
            bar.reach(1, 2)
        print("end", file=stream, flush=True)
        shown = b""
        while b"end" not in shown:
            shown += os.read(ours, 4096)
    os.close(ours)
    assert (b"50%  Working" in shown) == (terminal and not quiet)
