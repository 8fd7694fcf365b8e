"""What holds for every command: help, exit statuses, streams and output files."""

import json
import os
import re
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import click
import pytest
from support.paths import ROOT

from lrgen import native
from lrgen.cli import COMMANDS, main
from lrgen.cli.commands.train import train

MANY_TREES = ("parse", "pp-attachment", "--all", "--text", "I saw a man" + " in the park" * 30)
CLAUSES = """%skip " "
s : np vp | np "," np "," vp ; np : "Ann" | "our" "pilot" ; vp : "slept" ;"""
TRAINERS = [["train", name] for name in train.commands]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


def python(code):
    return subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS), *TRAINERS], ids=" ".join)
def test_the_examples_in_the_help_run(lrgen, command, monkeypatch):
    monkeypatch.setattr("lrgen.play.launch.serve", lambda server, opens_browser: None)
    Path("training.txt").write_text("saw man with telescope V\n")
    Path("sentences.txt").write_text("I saw a man in the park\n")
    Path("clauses.lrg").write_text(CLAUSES)
    Path("clauses.txt").write_text("Ann, our pilot, slept\n")
    Path("trees.mrg").write_text((ROOT / "tests/samples/trees.mrg").read_text())
    examples = lrgen(*command, "--help").stdout.partition("Examples:\n")[2].split("\n\n")[0]
    assert examples
    for example in examples.splitlines():
        status = lrgen(*shlex.split(example.partition(" > ")[0])[1:]).exit_code
        assert status == ("--recover" in example), example  # that one's input has errors


def test_help_lists_daily_things_first_and_rare_ones_last(lrgen):
    commands = lrgen("--help").stdout.partition("Everyday commands:")[2]
    listed = re.findall(r"^  (\w+)", commands, re.MULTILINE)
    assert listed[0] == "parse" and sorted(listed) == sorted(COMMANDS)
    text = lrgen("parse", "--help").stdout
    order = ("Common options:", "  --text ", "  --count ", "Grammar:", "limits:", "  --max-trees ")
    assert sorted(order, key=text.index) == list(order)


@pytest.mark.parametrize("name", COMMANDS)
def test_help_lists_every_option_with_its_choices(lrgen, name):
    text = lrgen(name, "--help").stdout
    rows = dict(re.findall(r"^  (?:-\w, )?(--[\w-]+)(.*(?:\n {20}.*)*)", text, re.MULTILINE))
    for option in main.get_command(click.Context(main), name).params:
        if isinstance(option, click.Option):
            row = re.sub(r"(?<=-)\n +", "", rows[option.opts[-1]])
            assert option.help
            assert set(getattr(option.type, "choices", ())) <= set(re.findall(r"[\w-]+", row))


def test_bundled_grammars_parse_their_listed_samples(lrgen):
    lines = lrgen("grammars").stdout.splitlines()
    assert {"calc", "json", "pp-attachment"} <= {line.split()[0] for line in lines}
    for line, sample in zip(lines[::2], lines[1::2], strict=True):
        assert lrgen("parse", line.split()[0], stdin=sample.partition("sample:")[2]).exit_code == 0
    assert lrgen("grammars", "calc").stdout == (ROOT / "grammars/calc.lrg").read_text()


def test_the_version_names_the_backend(lrgen):
    assert ("python" if native.MISSING else "native") + " backend" in lrgen("--version").stdout


def test_without_the_engine_the_version_and_a_warning_say_so():
    start = "import sys; sys.modules['lrgen.native._engine'] = None; from lrgen.cli import main; "
    assert "python backend: the native engine" in python(start + "main(['--version'])").stdout
    run = python(start + "main(['parse', 'calc', '--count', '--text', '1'])")
    assert run.stdout == "1\n" and run.stderr.startswith("warning[no-native-engine]: ")


def test_parsing_loads_no_drawing_library():
    code = """import sys; from lrgen.cli import main
try: main(['parse', 'calc', '--count', '--text', '1'])
finally: print({'graphviz', 'lrgen.cli.commands.table', 'subprocess'} & set(sys.modules))"""
    assert python(code).stdout == "1\nset()\n"


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ("table calk", "did you mean 'calc'?"),
        ("grammars jsn", "did you mean 'json'?"),
        ("parse calc absent.txt", "cannot read absent.txt"),
        ("parse calc --encoding none", "no text encoding"),
        ("parse calc --strategy lr --resolver low --text 1", "a resolver guides shift-first"),
        # These come before the grammar is even looked for.
        ("table absent -o t.xyz", "use the suffix"),
        ("trace absent -o t.csv", "use the suffix"),
        ("table absent -o t.csv --format json", "contradicts"),
        ("table absent -o no/t.csv", "there is no directory no"),
    ],
)
def test_a_bad_call_exits_2_with_its_cause(lrgen, arguments, complaint):
    run = lrgen(*arguments.split(), stdin="1")
    assert (run.exit_code, run.stdout) == (2, "")
    assert complaint in run.stderr


def test_an_input_is_never_overwritten(lrgen):
    Path("data.json").write_text("[]")
    assert lrgen("parse", "json", "data.json", "-o", "./data.json").exit_code == 2
    assert Path("data.json").read_text() == "[]"


def test_syntax_and_encoding_can_be_named(lrgen):
    Path("rules").write_bytes("S -> '나무'\n".encode("cp949"))
    options = ("--syntax", "nltk", "--encoding", "cp949", "--format", "sexpr")
    assert lrgen("parse", "rules", *options, stdin="나무".encode("cp949")).stdout == "(S 나무)\n"


def test_an_ascii_console_gets_plain_text_but_exact_json(process):
    env = {"PYTHONIOENCODING": "ascii"}
    call = ("trace", "pp-attachment", "--resolver", "low", "--text", "I saw a man in the park")
    text = process(*call, env=env).communicate()[0].decode("ascii")
    assert "d-shift" in text and "VP -> v NP" in text
    steps = json.loads(process(*call, "--format", "json", env=env).communicate()[0])["steps"]
    assert "NP → n" in steps[1]["explanation"]


@posix
@pytest.mark.parametrize(("interrupt", "status"), [(False, 141), (True, 130)])
def test_an_endless_listing_streams_and_stops_quietly(process, interrupt, status):
    def default_sigint():
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with process(*MANY_TREES, "--backend", "python", preexec_fn=default_sigint) as run:
        assert run.stdout.readline().startswith(b"# tree 1 of ")
        if interrupt:
            run.send_signal(signal.SIGINT)
            run.stdout.read()
        run.stdout.close()
        assert (run.stderr.read(), run.wait()) == (b"", status)


@posix
@pytest.mark.parametrize(("no_color", "coloured"), [("", True), ("1", False)])
def test_a_terminal_gets_colour_unless_it_is_declined(process, no_color, coloured):
    ours, theirs = os.openpty()
    env = {"NO_COLOR": no_color, "TERM": "xterm"}
    process("parse", "calc", "--text", "+", env=env, stderr=theirs).communicate()
    shown = os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert b"error[syntax]" in shown and (b"\x1b[" in shown) == coloured
