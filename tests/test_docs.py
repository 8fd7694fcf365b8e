"""The examples in the manual run and print what it says, and its links lead somewhere."""

import os
import re
import shlex
import subprocess
import sys
from functools import cache

import pytest
from click.testing import CliRunner
from support.paths import ROOT

from lrgen.cli import main
from reference import expand

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def blocks(page):
    """Each fenced block's info string and text."""
    return re.findall(r"^```(.*)\n((?s:.*?))^```", page.read_text("utf-8"), re.MULTILINE)


def is_run(info):
    """Python, commands with their output, or a file that later blocks use."""
    return re.fullmatch(r"python|console|\w+ title=\S+( mode=append)?", info)


def examples(page):
    return [(info, body) for info, body in blocks(page) if is_run(info)]


def output_of(command):
    """A command that needs no shell runs in this process, which spares its start-up."""
    if re.fullmatch(r"""lrgen( [\w.,/=:-]+| '[^']*'| "[^"$`\\]*")*""", command):
        return CliRunner().invoke(main, shlex.split(command)[1:], catch_exceptions=False).output
    python = f'python() {{ "{sys.executable}" "$@"; }}'
    prelude = f'{python}; lrgen() {{ python "{ROOT / "cli.py"}" "$@"; }}; exec 2>&1; '
    env = {**os.environ, "PYTHONUTF8": "1"}
    printed = subprocess.run(["bash", "-c", prelude + command], capture_output=True, env=env)
    return printed.stdout.decode()


def check_session(session):
    """`...` stands for any lines, or for the rest of a line."""
    assert session.startswith("$ ")
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE):
        pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", shown)))
        output = output_of(command)
        assert output == shown or re.fullmatch(pattern, output, re.DOTALL), f"{command}\n{output}"


@pytest.mark.parametrize("page", list(filter(examples, PAGES)), ids=name_of)
def test_the_examples_do_what_the_page_says(engine, page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    names = {}
    for info, body in examples(page):
        if info == "python":
            exec(body, names)
        elif info == "console":
            check_session(body)
        else:
            path = re.search(r"title=(\S+)", info)[1]
            with open(path, "a" if "mode=append" in info else "w", encoding="utf-8") as file:
                file.write(body)


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_every_block_is_run_or_is_a_diagram(page):
    others = [info for info, _ in blocks(page) if not is_run(info) and info != "text"]
    assert others in ([], ["sh"] if page.name == "README.md" else [])  # the commands to install
    assert not re.search(r"^([ >]+```|[ >]*~~~)", page.read_text("utf-8"), re.MULTILINE)


@cache
def with_reference(page):
    return expand(page.read_text("utf-8"))


def anchors(page):
    text = re.sub(r"```.*?```", "", with_reference(page), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    slugs = {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}
    return slugs | set(re.findall(r"\{#(\S+)\}$", text, re.MULTILINE))


def links(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", with_reference(page), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        yield (page.parent / target).resolve() if target else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files_and_headings_of_the_project(page):
    assert [path for path, _ in links(page) if not path.exists()] == []
    assert [anchor for path, anchor in links(page) if anchor and anchor not in anchors(path)] == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) - {path for path, _ in links(PAGES[0])} <= {ROOT / "docs" / "index.md"}


def test_the_sites_navigation_has_every_page_once():
    navigation = (ROOT / "mkdocs.yml").read_text("utf-8").partition("\nnav:\n")[2]
    assert sorted(ROOT / "docs" / name for name in re.findall(r"\S+\.md", navigation)) == PAGES[1:]
