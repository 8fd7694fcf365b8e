"""The shell through scripts: editing, saving, and losing nothing."""

import re
import subprocess
from pathlib import Path

import pytest

from lrgen.readers.bundled import bundled_grammars

RULES = """// the rules
* NODE N V
* PHRASE S
* VFEATURE NUM
* CONST SG PL
<S1> N() V(NUM =~ NUM(N))
     -> S(*V)  // agreement
<S2> V() -> S(*V)
"""
WORDS = "* LEXICON MORPH  // the words\ndogs : N(NUM=PL)\nbarks : V(NUM=SG)\n"


def counts(run):
    return [int(n) for n in re.findall(r"^(\d+) trees?", run.stdout, re.MULTILINE)]


def kept(run):
    return [Path(p).read_text() for p in re.findall(r"(?:copy is|kept) in (.*)", run.stderr)]


@pytest.mark.parametrize(
    ("name", "before", "commands", "after"),
    [
        (
            "g.lrg",
            '# é\ns : "a" -> x # one\n  | "b" ;',
            ['ed 1 s : "c" ;', "add", 's : "d"'],
            '# é\ns : "c" # one\n  | "b" ;\ns : "d" ;\n',
        ),
        (
            "g.lrg",
            '%import json\n%mode main { "{" -> push(main) }\n%extend value : "a" ;\n%reserved',
            ['ed 1 %extend value : "c" ;', 'add %override NUMBER = "1" "0"*', "add s : value"],
            '%import json\n%mode main { "{" -> push(main) }\n%extend value : "c" ;\n%reserved\n'
            '%override NUMBER = "1" "0"* ;\ns : value ;\n',
        ),
        (
            "g.y",
            "/* é */\n%%\ns : 'a' { f(); }\n  | ;\n%%\nint x;\n",
            ["ed 1 'c'", "ed 2", "'e'", "add s : 'd'"],
            "/* é */\n%%\ns : 'c' { f(); }\n  | 'e' ;\ns : 'd' ;\n%%\nint x;\n",
        ),
        (
            "g.cfg",
            "S -> 'a' | 'b' | T # é\nT -> 'x' |\n",
            ["ed 5 'y'", "ed 1 S -> 'c'", "ed 2 T -> 'b'"],
            "S -> 'c'\nT -> 'b'\nS -> T # é\nT -> 'x' | 'y'\n",
        ),
        (
            "g.pcfg",
            "S -> 'a' [0.5] | 'b' [0.5] # é\n",
            ["ed 1 'c'", "ed 2 'b' [0.3]", "add S -> 'd' [0.2]"],
            "S -> 'c' [0.5] | 'b' [0.3] # é\nS -> 'd' [0.2]\n",
        ),
        (
            "g.fcfg",
            "S -> N[A=1]\nN[A=1] -> 'a' | \\\n 'c' # é\n",
            ["ed 2 N[A=2] -> 'a'", "ed 1 N[A=?x]"],
            "S -> N[A=?x]\nN[A=2] -> 'a'\nN[A=1] -> \\\n 'c' # é\n",
        ),
        (
            "g.lark",
            'start: "a" // é\n  | "b" -> x\n',
            ['add more: "d"', 'ed 1 start: "c" | more', 'ed 3 "e" -> y'],
            'start: "c" | more // é\n  | "e" -> y\nmore: "d"\n',
        ),
        (
            "g.gramme",
            RULES + WORDS + "// é",
            ["ed S2 N() -> S(*N)", "add S3", "V() V() -> S()", "add c : N()"],
            RULES.replace("V() -> S(*V)", "N() -> S(*N)\n<S3> V() V() -> S()")
            + WORDS.replace("dogs", "c : N()\ndogs")
            + "// é",
        ),
    ],
    ids=["lrg", "lrg-extend", "yacc", "cfg", "pcfg", "fcfg", "lark", "gramme"],
)
@pytest.mark.parametrize(("codec", "newline"), [("latin-1", "\n"), ("utf-8-sig", "\r\n")])
def test_save_changes_only_what_was_edited(shell, name, before, commands, after, codec, newline):
    Path(name).write_bytes(before.replace("\n", newline).encode(codec))
    run = shell(name, *commands, "save", "c")
    assert (run.exit_code, counts(run)) == (0, [1]), run.stderr
    assert Path(name).read_bytes() == after.replace("\n", newline).encode(codec)


def test_a_rule_stays_disabled_through_edits_and_is_saved_as_it_is(shell):
    Path("g.cfg").write_text("S -> 'a'\nS -> 'b'\n")
    edits = "disable 2", "ed 1 'a' | 'c'", "b", "c", "ed 3 'd'", "d", "save", "enable 3", "d"
    assert counts(shell("g.cfg", *edits)) == [0, 1, 0, 1]
    assert Path("g.cfg").read_text() == "S -> 'a' | 'c'\nS -> 'd'\n"


def test_rejected_edits_leave_the_grammar_and_are_kept(shell):
    Path("g.cfg").write_text("S -> 'a'\n")
    run = shell("g.cfg", "ed 1 'b", "add S => 'c'", "add S => 'd'", "a", "save")
    assert (run.exit_code, counts(run), Path("g.cfg").read_text()) == (2, [1], "S -> 'a'\n")
    assert kept(run) == ["S -> 'b\n", "S -> 'a'\nS => 'c'\n", "S -> 'a'\nS => 'd'\n"]
    mended = shell("g.cfg", "add S => 'c'", "ed", "S -> 'c'", "c", "save")
    assert (counts(mended), kept(mended)) == ([1], [])


def test_the_text_for_a_missing_rule_is_not_run(shell):
    assert counts(shell("calc", "ed 99", "1", "2")) == [1]


@pytest.mark.parametrize("last", ["", "quit", "load calc"])
def test_unsaved_edits_are_named_and_copied(shell, last):
    Path("g.cfg").write_text("S -> 'a'\n")
    run = shell("g.cfg", "ed 1 'b'", last)
    assert "not saved: the edits to g.cfg" in run.stderr and kept(run) == ["S -> 'b'\n"]
    assert Path("g.cfg").read_text() == "S -> 'a'\n"


def test_a_failed_load_keeps_the_edits(shell):
    assert counts(shell("calc", 'add expr : "x"', "load absent", "x")) == [1]


@pytest.mark.parametrize("included", [False, True])
def test_several_files_are_saved_in_place_joined_or_in_a_folder(shell, included):
    main = RULES + '* INCLUDE "words.gramme"\n' * included
    Path("g.gramme").write_text(main)
    Path("words.gramme").write_text(WORDS)
    both = "g.gramme" + " words.gramme" * (not included)
    edits = "add bark : V(NUM=PL)", "ed S2 N() -> S(*N)"
    for target, saved in [
        ("all.gramme", "all.gramme"),
        ("copy/", " ".join(f"copy/{name}" for name in both.split())),
        ("", both),
    ]:
        assert (Path("g.gramme").read_text(), Path("words.gramme").read_text()) == (main, WORDS)
        run = shell(both, *edits, f"save {target}")
        assert (run.exit_code, kept(run)) == (0, []), run.stderr
        assert counts(shell(saved, "dogs bark", "dogs", "dogs barks")) == [1, 1, 0]
    assert "// the words" in Path("all.gramme").read_text()


def test_a_lexicon_joins_the_loaded_grammar(shell):
    Path("g.gramme").write_text(RULES)
    Path("words.gramme").write_text(WORDS)
    assert counts(shell("g.gramme", "barks", "load words.gramme", "rerun")) == [0, 1]


def test_a_copy_is_refused_where_its_imports_are_not_found(shell):
    Path("t.lrg").write_text('t : "a" ;\n')
    Path("g.lrg").write_text('%import "t.lrg"\ns : t ;\n')
    run = shell("g.lrg", "save far/", 'ed 2 "b"')
    assert "would not be the same" in run.stderr and "imported from t.lrg" in run.stderr
    assert not Path("far").exists()


def test_the_bundled_grammars_are_never_written(shell):
    path = Path(bundled_grammars()["calc"])
    before, beside = path.read_bytes(), path.with_name("new.lrg")
    saves = "save", f"save {path}", f"save {beside}", f"dribble {beside}", "save mine.lrg"
    run = shell("calc", 'add expr : "x"', *saves)
    assert run.stderr.count("error[cannot-write]") == 4
    assert path.read_bytes() == before and not beside.exists()
    assert Path("mine.lrg").read_bytes() == before + b'expr : "x" ;\n'


def test_a_script_keeps_what_it_overwrites(shell):
    Path("old.lrg").write_text("precious")
    assert kept(shell("calc", "save old.lrg")) == ["precious"]


def test_a_character_that_the_encoding_lacks_is_not_lost(shell):
    Path("g.cfg").write_bytes(before := "S -> 'é'\n".encode("latin-1"))
    run = shell("g.cfg", "add S -> '한'", "save")
    assert run.exit_code == 2 and Path("g.cfg").read_bytes() == before and "한" in kept(run)[0]


def test_a_file_that_changed_on_disk_is_not_overwritten(process, tmp_path):
    Path("g.cfg").write_text("S -> 'a'\n")
    env = {"XDG_STATE_HOME": str(tmp_path / "state")}
    running = process("shell", "g.cfg", env=env, stdin=subprocess.PIPE)
    assert running.stdout.readline().startswith(b"loaded")
    Path("g.cfg").write_text("S -> 'z'\n")
    _, errors = running.communicate(b"ed 1 'b'\nsave\n")
    assert running.returncode == 2 and b"changed on disk" in errors and b"a copy is in" in errors
    assert Path("g.cfg").read_text() == "S -> 'z'\n"


def test_a_yacc_alternative_keeps_its_left_side_and_shows_its_precedence(shell):
    Path("g.y").write_text("%left P\n%%\ns : 'a' %prec P | 'b' ;\n")
    run = shell("g.y", "ed 1 t : 'c'", "rules 1")
    assert "alternative of s" in run.stderr and run.stdout.endswith("1  s : 'a' %prec P\n")
