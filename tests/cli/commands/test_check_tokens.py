"""What `check` says about tokens."""

import json
from pathlib import Path

import pytest

from lrgen.readers.bundled import bundled_grammars

STRING = """s : string* ;  string : '"' T* '"' ;\n"""
KEYWORDS = 's : "if" N "then" N | "end"i | N "=" N ;  N = /[a-z]+/ ;\n'


@pytest.fixture
def findings(lrgen):
    def check(text, name="g.lrg"):
        Path(name).write_text(text, encoding="utf-8")
        run = lrgen("check", name, "--format", "json")
        assert run.exit_code == 0, run.stderr
        return json.loads(run.stdout)["diagnostics"]

    return check


@pytest.mark.parametrize(
    ("skip", "token", "swallowed"),
    [
        ("/#.*/", '/[^"]+/', "'#\"'"),
        ("/#.*/", '/[^"]/', "'# '"),
        (r"/\s+/", '/[^"]/', "'  '"),
        (r"/\/\/.*/", '/[^"]/', "'//'"),
        (r"/\s+/", r'/[^"\n]+/', r"' \n'"),
    ],
)
def test_skipped_text_that_can_swallow_a_token_is_shown(findings, skip, token, swallowed):
    grammar = f"%skip {skip}\n{STRING}T = {token} ;\n"
    (found,) = findings(grammar)
    assert (found["severity"], found["code"], found["line"]) == ("warning", "swallowed-token", 3)
    assert f"T: {swallowed} is" in found["message"] and "%noskip" in found["hint"]
    assert findings(grammar + "%noskip string") == []
    modes = """%mode main { '"' -> push(in) ; }\n%mode in { T ; '"' -> pop ; }"""
    assert findings(grammar + modes) == []


@pytest.mark.parametrize(
    "grammar",
    [
        '%skip /\\s+/ /\\/\\/.*/\ns : N ("/" N)* ; N = /[0-9]+/ ;',
        "%skip /\\/\\/.*/ /--.*/\ns : OP* ; OP = /[-+*\\/]/ ;",
        "%skip /[ \\t]+/ /\\\\\\n/ /#.*/\ns : NEWLINE* ; NEWLINE = /\\r?\\n/ ;",
        f'%skip /\\s+/\n{STRING}T = /[^"]+/ ;',  # the token takes all the blanks, and wins the tie
        f'%skip /#.*/\n%priority 1 T\n{STRING}T = /[^"]+/ ;',
    ],
)
def test_a_token_that_is_safe_gets_no_warning(findings, grammar):
    assert findings(grammar) == []


def test_a_line_break_that_is_also_skipped_gets_a_warning(findings):
    (found,) = findings("%skip /\\s+/\ns : NEWLINE* ; NEWLINE = /\\n/ ;")
    assert found["code"] == "swallowed-token" and "%noskip" not in found["hint"]


@pytest.mark.parametrize("name", bundled_grammars())
def test_nothing_is_swallowed_in_a_bundled_grammar(lrgen, name):
    assert "swallowed-token" not in lrgen("check", name).stderr


def test_one_note_lists_the_keywords_that_pass_for_names(findings):
    (found,) = findings(KEYWORDS)
    assert (found["severity"], found["code"]) == ("note", "unreserved-keyword")
    assert found["hint"].endswith('%reserved "if" "then" "end"i')
    assert findings(KEYWORDS + found["hint"].partition("add ")[2]) == []
    (found,) = findings(KEYWORDS + '%reserved "if"\n%soft "end"i')
    assert found["hint"].endswith('%reserved "then"')


@pytest.mark.parametrize(
    "grammar",
    [
        's : ("true" | N)* ;  N = /[a-z]+/ ;',
        """s : "let" '"' T '"' ;  T = /[^"]+/ ;""",
        's : "+" OP ;  OP = /[-+]+/ ;',
    ],
)
def test_no_note_where_no_keyword_passes_for_a_name(findings, grammar):
    assert findings(grammar) == []


def test_a_format_is_not_told_of_directives_that_it_lacks(findings):
    assert findings('start: "if" N\nN: /[a-z]+/', "g.lark") == []
    (found,) = findings('start: "<" T* ">"\nT: /[^>]/\n%ignore /#.*/', "g.lark")
    assert found["code"] == "swallowed-token" and "%" not in found["hint"]


def test_a_note_names_each_pattern_that_needs_re(findings):
    (found,) = findings("s : A B ;\nA = /(['|]).*?\\1/ ;\nB = /\\ba.*?b(?!c)/ ;")
    assert (found["severity"], found["code"], found["line"]) == ("note", "needs-re", 2)


def test_notes_fail_nothing_and_other_commands_say_nothing(lrgen, grammar_file):
    run = lrgen("check", grammar_file(KEYWORDS), "--strict")
    assert run.exit_code == 0 and run.stdout.endswith("; no warnings\n") and "note[" in run.stderr
    grammar = grammar_file(f'{STRING}T = /[^"]/ ;')
    assert lrgen("check", grammar, "--strict").exit_code == 1
    assert lrgen("parse", grammar, "--text", '"a"').stderr == lrgen("table", grammar).stderr == ""
