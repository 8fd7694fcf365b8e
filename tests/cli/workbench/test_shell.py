"""The shell through scripts: parsing and looking."""

import re
from pathlib import Path

import pytest

TWO = "I saw a man in the park"


def said(run):
    """What follows the line that tells of the loading."""
    assert run.exit_code == 0, run.stderr
    return run.stdout.splitlines()[1:]


def flat(run):
    return " ".join(" ".join(said(run)).split())


def test_a_script_gets_only_the_answers(shell):
    run = shell("english", "# a note", "", "I like Mary.", "*", "**", "quit", "I like Mary.")
    assert said(run) == ["1 tree", "0 I 1 like 2 Mary 3 . 4", "I like Mary."]  # the paper's 12


def test_the_papers_dependencies_and_spans(shell):
    text = flat(shell("english", "He loves Mary.", "lprint 1 3", "show dlink", "print 1"))
    assert '(VP [1:3] VP2 (BASE "love") (AGR P3SG) (TENSE PRES) (subcat V2) (OBJ NP[2:3])' in text
    assert '((SBJ PRON (BASE "he") (AGR P3SG) (CASE NOM) -PROPER) (OBJ NOUN (BASE "Mary")' in text


def test_features_can_be_hidden(shell):
    run = shell("english", "He loves Mary.", "vfeature no +case", "bfeature -PROPER", "print morph")
    assert "[0:1] He (PRON (CASE NOM)) [1:2] loves (VERB)" in flat(run)


def test_why_names_the_constraint(shell):
    assert "AGR of NP is P3SG" in flat(shell("english", "He like Mary.", "why"))


def test_why_without_features_gives_the_error_and_the_longest_phrases(shell):
    text = flat(shell("pp-attachment", "I saw a in the park", "why", "why NP 2 4"))
    assert "expected n the longest phrases: [0:1] NP: I" in text and "[3:6] PP: in the park" in text
    assert "rule 4 stops at 3: NP → det • n" in text


def test_a_span_shows_a_phrase_that_no_sentence_uses(shell):
    run = shell("pp-attachment", "add pair : det det", "a the", "print 0 2")
    assert 'pair [0:2]: 1 tree (pair (det* "a") (det "the"))' in flat(run)


def test_a_listing_is_capped_and_any_tree_can_be_reached(shell):
    lines = said(shell("pp-attachment", TWO + " in the park" * 3, "print", "print 42"))
    assert lines[0] == "42 trees" and "tree 20 of 42" in lines and "and 22 more" in lines
    assert sum(line == "(S" for line in lines) == 21


def test_rules_keep_their_numbers_while_one_is_disabled(shell):
    text = flat(shell("pp-attachment", "disable 2", TWO, "lprint", "enable 2", "rerun"))
    assert "1 tree" in text and "(PP [4:7] 6" in text and text.endswith("2 trees")


def test_so_do_those_of_nltk(shell):
    Path("g.fcfg").write_text("S -> X\nS -> N[A=1]\nN[A=1] -> 'a'\nN[A=2] -> 'b'\nX -> 'x'\n")
    text = flat(shell("g.fcfg", "disable 1", "a", "lprint", "b", "why"))
    assert "(S [0:1] 2 (N [0:1] 3" in text and "rule 2 (S → N) refuses" in text


@pytest.mark.parametrize(("grammar", "rules"), [("pp-attachment", "1 2"), ("english", "S1")])
def test_a_grammar_with_no_start_rule_left_has_no_trees(shell, grammar, rules):
    assert "0 trees" in flat(shell(grammar, f"disable {rules}", "I saw a man", "why", "print"))


def test_run_next_and_prev_walk_a_file(shell):
    Path("my s.txt").write_text(f"# c\nI saw a man\n2: {TWO}\nI saw\n")
    lines = said(shell("pp-attachment", 'run "my s.txt" 2', "next", "prev", "prev", "rerun"))
    assert lines[::2] == [f"[2] {TWO}", "[3] I saw", f"[2] {TWO}", "[1] I saw a man", "I saw a man"]


def test_an_unmet_expectation_fails_the_script(shell):
    Path("s.txt").write_text(f"1: I saw a man\n3: {TWO}\n")
    run = shell("pp-attachment", "run s.txt")
    assert run.exit_code == 1 and "expected 3 trees, found 2" in run.stdout


def test_a_sentence_may_begin_with_a_commands_name(shell):
    Path("g.cfg").write_text("S -> V | V 'me' | V 'me' 'flights'\nV -> 'show' | 'help' | 'save'\n")
    run = shell("g.cfg", "show me flights", "help me", "save me", "parse help", "show dlink")
    assert said(run) == ["1 tree"] * 4 + ["trees are shown as dlink"]
    assert shell("g.cfg", ":show me").exit_code == 2


def test_dribble_copies_commands_answers_and_errors(shell):
    shell("pp-attachment", "dribble log", TWO, "print 9", "dribble", "I saw a man")
    log = Path("log").read_text()
    assert log.startswith(f"> {TWO}\n2 trees\n> print 9\nerror[") and "1 tree\n" not in log


def test_a_saved_table_is_read_only(shell, lrgen):
    lrgen("table", "pp-attachment", "-o", "t.json")
    run = shell("t.json", TWO, "rules 6", "ed 1 n", "add x : n", "save", "disable 2", "rerun")
    assert re.findall(r"\d trees?", run.stdout) == ["2 trees", "1 tree"]
    assert run.stderr.count("error[read-only]") == 3


@pytest.mark.parametrize(
    "line",
    [
        *("print 0", "print 3", "print 4 2", "print 0 99", "print x", "print " + "9" * 5000),
        *("why XP", "why NP 5 1", "next", "run absent", "run .", "load absent", "load .", "load"),
        *("load calc json", "disable 0", "disable 99", "enable x", "ed", "ed 99 x", "rules zz"),
        *("bfeature +x", "vfeature +", "show x", "help x", "dribble .", "dribble no/log"),
        *("save no/g.lrg", "save g.txt", "save a\0.lrg", "load a\0", "dribble a\0", "run a\0"),
    ],
    ids=lambda line: repr(line[:20]),
)
def test_a_bad_command_is_an_error_and_the_script_goes_on(shell, line):
    run = shell("pp-attachment", TWO, line, "I saw a man")
    assert run.exit_code == 2 and run.stdout.endswith("1 tree\n")
    assert "(line 2 of the script)" in run.stderr and "internal" not in run.stderr


def test_commands_need_a_grammar(shell):
    run = shell("", "print", "a b", "load calc", "1 + 2")
    assert run.stderr.count("error[no-grammar]") == 2 and run.stdout.endswith("1 tree\n")
    assert (shell("absent.lrg", "help").exit_code, shell("absent.lrg", "help").stdout) == (2, "")


def test_a_script_may_be_utf16(lrgen):
    assert said(lrgen("shell", "calc", stdin="1 + 2\r\n**\r\n".encode("utf-16")))[1] == "1 + 2"


def test_rules_that_share_a_text_are_told_apart(shell):
    Path("g.lrg").write_text('s : "a" "b"? ;\n')
    listed = {line.partition("(as ")[2] for line in said(shell("g.lrg", "rules"))}
    assert listed == {'s → "a")', 's → "a" "b")'}
