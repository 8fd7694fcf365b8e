"""Real processes, with a poor locale, a closed pipe or a full disk."""

import os
import subprocess
import sys

import pytest
from support.paths import ROOT

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full and LC_ALL")

ASCII = {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
CALLS = [
    "--help",
    "table --help",
    "table pp-attachment",
    "conflicts pp-attachment",
    "trace calc --text 1+2",
    "parse korean --lines grammars/korean.txt",
    "shell calc",
]


def run(words, stdout=subprocess.PIPE, **environment):
    return subprocess.run(
        [sys.executable, "-m", "lrgen", *words],
        input=b"1+2\nrules\n",
        stdout=stdout,
        stderr=subprocess.PIPE,
        env=os.environ | environment,
        cwd=ROOT,
        check=False,
    )


@pytest.mark.parametrize("call", CALLS)
def test_output_survives_its_console(call):
    plain = run(call.split(), **ASCII, NO_COLOR="1", FORCE_COLOR="1")
    assert (plain.returncode, plain.stdout.isascii()) == (0, True)
    assert b"\x1b" not in plain.stdout + plain.stderr
    with open("/dev/full", "wb") as disk:
        full = run(call.split(), disk)
    assert (full.returncode, b"error[cannot-write]" in full.stderr) == (2, True)
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        closed = run(call.split(), pipe)
    assert (closed.returncode, b"Error" in closed.stderr) == (141, False)


@pytest.mark.parametrize("locale", [ASCII, {"PYTHONIOENCODING": "cp1252"}])
@pytest.mark.parametrize("codec", ["utf-8", "cp949"])
def test_arguments_are_read_whatever_the_locale(locale, codec, tmp_path):
    (grammar := tmp_path / "문법.lrg").write_text('s : "a" ; 문장 : "사과" ;', "utf-8")
    options = ["--start", "문장".encode(codec), "--text", "사과".encode(codec)]
    done = run(["parse", grammar, *options, "--encoding", codec, "--format", "sexpr"], **locale)
    assert done.stdout.decode() == "(문장 사과)\n", done.stderr
