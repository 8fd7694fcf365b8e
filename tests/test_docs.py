"""The examples in the manual run and print what it says, and its links lead somewhere."""

import os
import re
import subprocess
import sys

import pytest
from support.paths import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def name_of(page):
    return page.relative_to(ROOT).as_posix()


def examples(page):
    """The blocks of Python, of commands with their output, and of files that have a title."""
    blocks = re.findall(r"^```(.*)\n((?s:.*?))^```", page.read_text("utf-8"), re.MULTILINE)
    return [(info, body) for info, body in blocks if re.search("^(python|console)$|title=", info)]


def check_session(session):
    """`...` stands for any lines, or for the rest of a line."""
    python = f'python() {{ "{sys.executable}" "$@"; }}'
    prelude = f'{python}; lrgen() {{ python "{ROOT / "cli.py"}" "$@"; }}; exec 2>&1; '
    for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", session, re.MULTILINE):
        env = {**os.environ, "PYTHONUTF8": "1"}
        printed = subprocess.run(["bash", "-c", prelude + command], capture_output=True, env=env)
        pattern = ".*".join(map(re.escape, re.split(r"\.\.\.\n?", shown)))
        output = printed.stdout.decode()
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


def anchors(page):
    text = re.sub(r"```.*?```", "", page.read_text("utf-8"), flags=re.DOTALL)
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        yield (page.parent / target).resolve() if target else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_links_lead_to_files_and_headings_of_the_project(page):
    assert [path for path, _ in links(page) if not path.exists()] == []
    assert [anchor for path, anchor in links(page) if anchor and anchor not in anchors(path)] == []


def test_the_readme_lists_every_page():
    assert set(PAGES[1:]) - {path for path, _ in links(PAGES[0])} == set()
