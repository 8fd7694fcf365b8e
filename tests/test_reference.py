"""The docstrings and the help that the reference is made from are complete, and true."""

import doctest
import json
import re
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner
from support.paths import ROOT

import lrgen
from lrgen.cli import main
from reference import api, commands, expand
from reference.docstrings import as_markdown, names_in

NAMES = api.public_names()


@pytest.fixture(scope="module")
def api_page():
    return expand((ROOT / "docs/reference/api.md").read_text("utf-8"))


def entries_in(name):
    return names_in(api.docstring_of(name), "Args", "Attributes")


def is_entry(name):
    owner = api.owner_of(name)
    return owner and name.rpartition(".")[2] in entries_in(owner)


def test_help_describes_every_public_name_and_member():
    assert [name for name in NAMES if not (api.docstring_of(name) or is_entry(name))] == []


def test_a_docstring_begins_with_a_whole_sentence():
    """Generated parsers keep only the first line."""
    lines = {name: text.split("\n")[0] for name in NAMES if (text := api.docstring_of(name))}
    assert [name for name, line in lines.items() if not line.endswith(".")] == []


def test_parser_has_an_entry_for_each_argument():
    arguments = [parameter.name for parameter in api.parameters_of("Parser")]
    assert sorted(names_in(api.docstring_of("Parser"), "Args")) == sorted(arguments)


def test_every_optional_argument_is_described_and_every_described_one_exists():
    wrong = []
    for name in NAMES:
        parameters = api.parameters_of(name) or []
        text = api.docstring_of(name)
        described = {*entries_in(name), *re.findall(r"`(\w+)`", text)}
        optional = {p.name for p in parameters if p.default is not p.empty}
        unknown = set(names_in(text, "Args")) - {p.name for p in parameters}
        wrong += (f"{name}({argument})" for argument in (optional - described) | unknown)
    assert wrong == []


@pytest.mark.parametrize("name", [name for name in NAMES if ">>>" in api.docstring_of(name)])
def test_the_examples_in_a_docstring_run(engine, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest(
        api.docstring_of(name), {"lrgen": lrgen}, name, "", 0
    )
    report = []
    doctest.DocTestRunner(verbose=False).run(test, out=report.append)
    assert "".join(report) == ""


def test_the_api_page_has_every_public_name_once_and_nothing_else(api_page):
    shown = re.findall(r"\{#lrgen\.(\S+)\}", api_page)
    assert sorted(shown) == sorted(name for name in NAMES if not is_entry(name))


def test_the_reference_shows_nothing_private(api_page):
    text = api_page + commands.entries()
    public = {*lrgen.__all__, "lark"}
    assert set(re.findall(r"\blrgen\.(\w+)", text)) <= public
    assert set(re.findall(r"(?<![\w*])_[a-z]\w+|<\w+ .* at 0x", text)) <= {"_input", "_parser"}


def test_the_reference_names_every_option():
    lines = (ROOT / "tests/surface.txt").read_text("utf-8").splitlines()
    page = expand((ROOT / "docs/reference/command-line.md").read_text("utf-8"))
    flags = {flag for line in lines for flag in re.findall(r"--[\w-]+", line)}
    assert flags - set(re.findall(r"--[\w-]+", page)) == set()


def test_sections_become_tables_and_text_stays_text():
    docstring = "A <b> of `Tree`s *.\n\nArgs:\n    a, b(c, d): One\n        `x|y`."
    assert as_markdown(docstring, {"Tree": "#t"}).split("\n") == [
        r"A &lt;b> of [`Tree`](#t)s \*.",
        "",
        "| Argument | Meaning |",
        "| --- | --- |",
        r"| `a`, `b(c, d)` | One `x\|y`. |",
    ]


def keys_of(value):
    """But for those that are data, such as the names of symbols."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield key
            if key not in (
                "first",
                "follow",
                "transitions",
                "features",
                "times",
                "finished",
                "causes",
            ):
                yield from keys_of(inner)
    elif isinstance(value, list):
        for inner in value:
            yield from keys_of(inner)


SENTENCE = '--text "I saw a man in the park" --text "I saw"'


@pytest.mark.parametrize(
    "command",
    [
        "check pp-attachment",
        "check broken.lrg",
        f"parse pp-attachment {SENTENCE} --probability --stats",
        "parse json --text [1 --recover",
        'parse english --text "He loves Mary."',
        "tokens json --text [@",
        "table calc --summary",
        "table calc --sets --items",
        f"conflicts pp-attachment {SENTENCE}",
        "conflicts calc --settled",
        f"compare pp-attachment {SENTENCE}",
        "diff calc pp-attachment",
        "diff left.lrg right.lrg --text aaa --text b",
        "test pp-attachment sentences.txt",
        f"trace pp-attachment --strategy lr,glr,shift-first {SENTENCE}",
        f"trace pp-attachment --strategy chart {SENTENCE}",
        "phases json",
        "score trees.mrg trees.mrg",
    ],
)
def test_the_reference_has_every_key_of_a_commands_json(engine, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("broken.lrg").write_text("s : t ;")
    Path("left.lrg").write_text('s : s "a" | "a" ;')
    Path("right.lrg").write_text('s : "a" s | "a" ;')
    Path("sentences.txt").write_text("1: I saw a man in the park\n")
    Path("trees.mrg").write_text("(S (NP (NN rain)) (VP (VBZ falls)))")
    printed = CliRunner().invoke(main, [*shlex.split(command), "--format", "json"]).stdout
    values = json.loads("[" + re.sub(r"(?m)\}\n(?=\{)", "},", printed) + "]")
    notes = {c.command_path: commands.notes_of(c.command) for c in commands.contexts()}
    notes["Result.stats"] = api.docstring_of("Result")
    text = notes[f"lrgen {command.split()[0]}"]
    for _ in range(2):  # "as in `lrgen parse`", which refers on to `lrgen check`
        text += "".join(other for name, other in notes.items() if f"`{name}" in text)
    described = {*re.findall(r"`(\w+)`", text), *re.findall(r"(\w+)[,:] ", text)}
    assert values
    assert sorted(set(keys_of(values)) - described) == []
