"""`%mode` in `.lrg`."""

import pytest
from support.grammars import lrg, problems_of

import lrgen
from lrgen.grammar.lexer_spec import LexRule
from lrgen.grammar.lint import lint

STRINGS = """
%mode main {
  "/*" -> skip, push(comment) ;
  '"' -> push(string) ;
  "{" -> push(main) ;
  "}" -> pop ;
}
%mode comment { "/*" -> skip, push(comment) ;  "*/" -> skip, pop ;  /(?s)./ -> skip ; }
%mode string { CHARS ;  "${" -> push(main) ;  '"' -> pop ; }
e : N | "{" e "}" | '"' (CHARS | "${" e "}")* '"' ;
N = /[0-9]+/ ;  CHARS = /[^"$]+/ ;
"""


def modes(grammar):
    return {mode.name: list(mode.rules) for mode in grammar.lexer.modes}


def test_main_has_its_entries_the_skips_and_the_tokens_that_no_mode_lists():
    grammar = lrg(STRINGS)
    ids, quote = grammar.ids, grammar.ids[r'"\""']
    assert (grammar.lexer.skips, lint(grammar)) == ((), ())
    assert modes(grammar) == {
        "main": [
            LexRule(None, r"/\*", push=1),
            LexRule(quote, push=2),
            LexRule(ids['"{"'], push=0),
            LexRule(ids['"}"'], pops=1),
            LexRule(None, r"\s+"),
            LexRule(ids["N"]),
        ],
        "comment": [
            LexRule(None, r"/\*", push=1),
            LexRule(None, r"\*/", pops=1),
            LexRule(None, "(?s)."),
        ],
        "string": [LexRule(ids["CHARS"]), LexRule(ids['"${"'], push=0), LexRule(quote, pops=1)],
    }


@pytest.mark.parametrize("is_skipped", [False, True])
def test_token_names_a_terminal_or_skipped_text_that_needs_no_definition(is_skipped):
    grammar = lrg(
        '%mode c { ">" -> token(C), switch(main) ; "a" /./ -> more }\n'
        '%mode main { OPEN -> more, pop, pop, push(c) ; }\nOPEN = "<" ;\n'
        + ('%skip C\ns : "a" ;' if is_skipped else 's : "a" C ;')
    )
    last = LexRule(grammar.ids.get("C"), ">", "C" * is_skipped, pops=1, push=0)
    assert (("C" in grammar.ids), ("OPEN" in grammar.ids)) == (not is_skipped, False)
    assert list(modes(grammar)) == ["main", "c"]
    assert modes(grammar) == {
        "main": [
            LexRule(None, "<", more=True, pops=2, push=1),
            LexRule(None, r"\s+"),
            LexRule(grammar.ids['"a"']),
        ],
        "c": [last, LexRule(None, "a", more=True), LexRule(None, ".", more=True)],
    }


def test_a_skipped_token_is_skipped_wherever_it_is_listed():
    text = '%skip C\n%mode main { C -> push(m) }\n%mode m { C /\\s+/ }\ns : "a" ; C = "c" ;'
    found = modes(lrg(text))
    assert found["main"][:2] == [LexRule(None, "c", "C", push=1), LexRule(None, r"\s+")]
    assert len(found["main"]) == 3
    assert found["m"] == [LexRule(None, "c", "C"), LexRule(None, r"\s+")]


def test_a_whole_file_brings_its_modes_and_blocks_of_one_name_join(load):
    grammar = load('%import "lib.lrg"\n%mode string { "$" }\ns : e "$" ;', lib=STRINGS)
    assert list(modes(grammar)) == ["main", "comment", "string"]
    assert modes(grammar)["string"][3:] == [LexRule(grammar.ids['"$"'])]


def test_chosen_names_are_refused_if_they_depend_on_modes(load):
    assert load('%import "lib.lrg" N CHARS\ns : N CHARS ;', lib=STRINGS).lexer.modes == ()
    with pytest.raises(lrgen.GrammarError, match=r"depends on the modes of lib\.lrg"):
        load('%import "lib.lrg" e\ns : e ;', lib=STRINGS)


@pytest.mark.parametrize(
    ("text", "code", "marked"),
    [
        ('%mode main { "a" -> push(mane) ; }', "undefined-symbol", "mane"),
        ('%mode main { "b" ; }', "bad-mode", '"b"'),
        ("%mode main { B ; }", "undefined-symbol", "B"),
        ("%mode main { s ; }", "not-a-token", "s"),
        ("%token B\n%mode main { B ; }", "bad-mode", "B"),
        ('%mode main { "b" -> skip, more ; }', "bad-mode", "more"),
        ('%mode main { "b" -> skip, token(T) ; }', "bad-mode", "token"),
        ('%mode main { "a" -> push(main), pop ; }', "bad-mode", "pop"),
        ('%mode main { "a" -> push(main), switch(main) ; }', "bad-mode", "switch"),
        ('%mode main { "a" ; "a" -> pop ; }', "bad-mode", '"a"'),
        ('%mode main { "a" -> skip ; }', "skipped-token", '"a"'),
        ('%mode main { "a" -> psuh(main) ; "a" }', "syntax", "psuh"),
        ('%mode main { "a" -> push ; }', "syntax", ";"),
        ('%mode main { "a" -> pop "a" ; }', "syntax", '"a"'),
        ("%mode main { -> pop ; }", "syntax", "->"),
        ('%mode main { "a" ;', "syntax", "s"),
        ("%mode { }", "syntax", "{"),
        ("%mode m { }", "bad-mode", "m"),
        ('%mode m { "a" -> push(m) ; }', "unreachable-mode", "m"),
        ('%mode main { "b" -> token(T) ; }', "unused-token", "T"),
        ('%indent N I D\nN = "n" ;\n%mode main { "b" -> token(I) ; }', "bad-indent", "I"),
    ],
)
def test_each_problem_is_reported_at_its_place(text, code, marked):
    assert problems_of(f'{text}\ns : "a" ;')[0] == (code, marked)
