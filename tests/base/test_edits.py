"""Unified diffs, judged by Git."""

import random
import shutil
import subprocess

import pytest

from lrgen.base.io.edits import Edit, LinedText, edited, edits_between, merged


def random_edits(rng):
    text = "".join(rng.choices(["a", "b", "\n", "\n", "\r\n"], k=rng.randint(1, 60)))
    cuts = sorted(rng.choices(range(len(text) + 1), k=2 * rng.randint(1, 4)))
    new = ("".join(rng.choices("xa\n", k=rng.randint(0, 4))) for _ in cuts)
    return text, merged(map(Edit, cuts[::2], cuts[1::2], new))


@pytest.mark.skipif(not shutil.which("git"), reason="Git is not installed")
def test_git_applies_the_hunks(tmp_path):
    rng, expected, patch = random.Random(1), {}, ""
    for name in range(300):
        text, edits = random_edits(rng)
        if edited(text, edits) not in (text, ""):
            (tmp_path / str(name)).write_bytes(text.encode())
            expected[str(name)] = edited(text, edits)
            patch += f"--- a/{name}\n+++ b/{name}\n" + "".join(LinedText(text).hunks(edits, 3))
    command = ["git", "apply", "--whitespace=nowarn"]
    subprocess.run(command, input=patch.encode(), cwd=tmp_path, check=True)
    assert {name: (tmp_path / name).read_bytes().decode() for name in expected} == expected


def test_the_edits_between_two_texts_lead_from_one_to_the_other():
    rng = random.Random(2)
    for _ in range(200):
        text, edits = random_edits(rng)
        new = edited(text, edits)
        assert edited(text, edits_between(text, new)) == new
