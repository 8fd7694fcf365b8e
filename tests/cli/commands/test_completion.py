"""Shell completion, through the script that bash itself runs."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support.paths import CLI

COMPLETE = """
eval "$(lrgen completion bash)"
compopt() { echo "files"; }
COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
_lrgen_completion lrgen
echo "${COMPREPLY[@]}"
"""


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("lrgen con", "conflicts"),
        ("lrgen train pc", "pcfg"),
        ("lrgen parse --strat", "--strategy"),
        ("lrgen parse calc --strategy sh", "shift-first"),
        ("lrgen parse calc --resolver hi", "high"),
        ("lrgen table ca", "calc cards.y"),
        ("lrgen shell kor", "korean"),
        ("lrgen table zz", "files"),
        ("lrgen parse calc ca", "files"),
        ("lrgen train pcfg trees -o ca", "files"),
    ],
)
def test_bash_completes_commands_options_grammars_and_files(need, line, offered):
    bash = need(shutil.which("bash"), "bash is not installed")
    Path("cards.y").touch()
    Path("lrgen").write_text(f'#!/bin/sh\nexec "{sys.executable}" "{CLI}" "$@"\n')
    Path("lrgen").chmod(0o755)
    env = {**os.environ, "PATH": f"{Path.cwd()}{os.pathsep}{os.environ['PATH']}"}
    command = [bash, "-c", COMPLETE, "bash", *line.split()]
    done = subprocess.run(command, env=env, capture_output=True, text=True)
    assert (done.stdout.strip(), done.stderr) == (offered, "")
