"""GrammE's notation: what each piece means, and what each mistake is told."""

import random
import unicodedata

import pytest

from lrgen import Grammar, GrammarError, LimitError, load_grammar
from lrgen.base.diagnostics import Source
from lrgen.grammar.features.gramme import (
    LEFT,
    RIGHT,
    AllOf,
    AnyOf,
    Atoms,
    Common,
    Compare,
    Constant,
    CopyHead,
    Holds,
    LexicalEntry,
    Nested,
    Not,
    Path,
    SetBit,
    SetValue,
)
from lrgen.grammar.lint import lint
from lrgen.readers.gramme import read_all, read_analysed, read_entries

NAMES = """\
* NODE A B C
* PHRASE S
* VFEATURE BASE F G
* DLINK L
* BFEATURE p q
* CONST X Y
"""
BASE, F, G, L = range(4)
X, Y = Constant(0, "X"), Constant(1, "Y")
P, Q = Holds(Path(0), 0), Holds(Path(0), 1)
RULE = "A -> S\n"

PAPER = """\
* NODE PRON NOUN VERB PUNC
* PHRASE NP VP S
* VFEATURE BASE AGR CASE TENSE subcat
* DLINK SBJ OBJ
* BFEATURE PROPER
* CONST P1SG P2SG P3SG P1PL P2PL P3PL NOM ACC PRES V1 V2 V4 V5
<NP1> PRON() → NP(*PRON)
<VP2> VERB(subcat =~ V2) NP(CASE =~ ACC)

→ VP(*VERB, OBJ = NP)
<S1> NP(CASE =~ NOM) VP(AGR =~ AGR(NP))

PUNC(BASE in ".", "?", "!")

→ S(*VP, SBJ = NP)
* LEXICON MORPH
want : VERB(BASE="want", AGR={P1SG, P2SG, P1PL, P2PL, P3PL}, TENSE=PRES)
NOUN(BASE="want", AGR=P3SG, CASE={NOM, ACC}, -PROPER)
// V4: VERB+INF, V5: VERB+NP+INF
* LEXICON SYNTAX
* SEARCHKEY base
want : VERB(subcat={V2, V4, V5})
"""


def read(text, names=NAMES):
    return Grammar.from_string(names + text, "gramme")


def rules(grammar):
    return [grammar.rule_text(rule.number) for rule in grammar.rules[1:]]


def checks(left):
    return read(f"{left} -> S").rules[1].features.checks


def errors(text, names=NAMES):
    with pytest.raises(GrammarError) as raised:
        read(text, names)
    return raised.value.diagnostics


def marked(diagnostic):
    return diagnostic.span.source.text[diagnostic.span.start : diagnostic.span.end]


def own(*features):
    return Path(0, features)


def test_the_papers_examples_4_and_9_load_as_printed():
    grammar = read(PAPER, "")
    assert rules(grammar) == ["NP → PRON", "VP → VERB NP", "S → NP VP PUNC"]
    assert grammar.names[grammar.start] == "S"
    rule = grammar.rules[3]
    assert (rule.features.name, rule.head, rule.features.links) == ("S1", 1, ("SBJ", "", ""))
    assert [(check.text, check.step) for check in rule.features.checks] == [
        ("CASE =~ NOM", 0),
        ("AGR =~ AGR(NP)", 1),
        ('BASE in ".", "?", "!"', 2),
    ]
    written = PAPER[rule.span.start : rule.span.end]
    assert written.startswith("<S1>") and written.endswith("SBJ = NP)")
    assert [entry.category for entry in grammar.features.morph["want"]] == ["VERB", "NOUN"]
    assert (list(grammar.features.syntax), grammar.features.search_key) == (["want"], 0)


def test_a_node_that_rules_make_gets_a_word_rule_as_in_example_6():
    names = "* NODE NN VV\n* BFEATURE subjmark objmark\n* DLINK SBJ OBJ\n"
    text = "NN(+subjmark) VV(-SBJ) → VV(SBJ = NN)\nNN(+objmark) VV(-OBJ) → VV(OBJ = NN)"
    grammar = read(text, names)
    assert rules(grammar) == ["VV → NN VV", "VV → NN VV", "VV → VV'"]
    assert [rule.features.is_word for rule in grammar.rules[1:]] == [False, False, True]
    assert grammar.names[grammar.features.terminals["VV"]] == "VV'"
    assert grammar.rules[1].head == 1 and lint(grammar) == ()


def test_a_pseudo_makes_a_rule_for_each_member_as_in_example_8():
    text = "* PSEUDO ALLN = NN | PN | NU | NX\nALLN(...) → NP(...)"
    grammar = read(text, "* NODE NN PN NU NX\n* PHRASE NP\n")
    assert rules(grammar) == ["NP → NN", "NP → PN", "NP → NU", "NP → NX"]


def test_pseudos_nest_combine_and_pass_their_category_to_the_result():
    text = "* PSEUDO P = A | Q\n* PSEUDO Q = B | A\n@Q P P -> P#2(*P#2)"
    grammar = read(text)
    assert rules(grammar)[:4] == ["A → A A", "B → A B", "A → B A", "B → B B"]
    assert grammar.rules[1].features.left == ("B", "A")


@pytest.mark.parametrize(
    ("text", "meaning"),
    [
        ("+p | -q, +p", AnyOf((P, AllOf((Not(Q), P))))),
        ("+p, +q ; !(+p)", AnyOf((AllOf((P, Q)), Not(P)))),
        ("-L", Not(Holds(own(L)))),
        ("+P(B)", Holds(Path(1), 0)),
        ("+p(f)", Holds(own(F), 0)),
        ("f !~ X", Not(Compare("=~", own(F), Atoms((X,))))),
        ('F in "a", 2, Y, -1.5, X', Compare("in", own(F), Atoms((X, Y, -1.5, 2, "a")))),
        ("F in G(B)", Compare("in", own(F), Path(1, (G,)))),
        ("F(G) =~ F(G(B))", Compare("=~", own(G, F), Path(1, (G, F)))),
        ("F =~ G & {Y, X}", Compare("=~", own(F), Common((own(G), Atoms((X, Y)))))),
        (
            "F =~ [G=X, -q]",
            Compare("=~", own(F), Nested((SetValue(G, Atoms((X,))), SetBit(1, False)))),
        ),
        ("p =~ q", AnyOf((AllOf((P, Q)), AllOf((Not(P), Not(Q)))))),
        (r'F =~ {“a”, "\"//\u00e9"}', Compare("=~", own(F), Atoms(('"//é', "a")))),
    ],
)
def test_the_meaning_of_a_constraint(text, meaning):
    [check] = checks(f"A({text}) B")
    assert (check.constraint, check.text) == (meaning, text)


def test_a_list_after_in_ends_where_a_constraint_begins():
    found = checks("A(F in X, Y, G =~ X, F in {X}, X in G, +p)")
    assert [check.text for check in found] == ["F in X, Y", "G =~ X", "F in {X}", "X in G", "+p"]


def test_a_check_waits_for_the_last_element_that_it_needs():
    found = checks("@C(+p) A(+p, F =~ F(B), (+p(C#2) | +q)) B(+q(A)) @C(F =~ F(C))")
    steps = [(LEFT, 2), (0, 0), (0, 1), (0, 2), (1, 1), (RIGHT, 2)]
    assert [(check.element, check.step) for check in found] == steps
    assert found[-1].constraint.right == Path(LEFT, (F,))
    assert checks("A(+p(B), +q | +p) B")[0].step == 1


def test_actions_keep_their_order():
    rule = read("A A -> S(*A#2, L = A#1, F = G(A#1), +p, -q, -G, p = q(A#2))").rules[1]
    assert rule.features.actions == (
        CopyHead(1),
        SetValue(L, Path(0)),
        SetValue(F, Path(0, (G,))),
        SetBit(0, True),
        SetBit(1, False),
        SetValue(G, None),
        SetBit(0, Holds(Path(1), 1)),
    )
    assert (rule.head, rule.features.links) == (1, ("L", ""))


@pytest.mark.parametrize(
    ("text", "head"), [("A B -> S(L=A)", 1), ("A S B -> S", 1), ("A B -> S", 0), ("A -> S(L=A)", 0)]
)
def test_the_head_of_a_rule_without_a_star(text, head):
    assert read(text + "\nC -> S").rules[1].head == head


def test_a_name_that_is_also_a_feature_is_resolved_by_its_place():
    names = "* NODE DET\n* PHRASE S\n* VFEATURE det PAST\n* CONST PAST\n"
    rule = read("DET(PAST =~ PAST) -> S(DET = DET, past = DET(DET))", names).rules[1].features
    assert rule.checks[0].constraint == Compare("=~", own(1), Atoms((Constant(0, "PAST"),)))
    assert rule.actions == (SetValue(0, Path(0)), SetValue(1, own(0)))


def test_macros_nest_continue_and_may_follow_their_use():
    text = "* DEFINE BOTH = ONE, \\\n  F =~ G(A)\nA(BOTH, ONE) -> S\n* DEFINE ONE = +p"
    found = read(text).rules[1].features.checks
    assert [check.text for check in found] == ["+p", "F =~ G(A)", "ONE"]


def test_layout_comments_and_scripts_are_free():
    text = (
        "# one\n/* two\n*/ <규칙-1> संज्ञा // three\r\n N'(\n# four\n+격)\n -> 문장; <2> N' -> 문장\n"
    )
    grammar = read(text + "* NODE संज्ञा,\n    N'\n*phrase 문장\n* BFEATURE\t격", "")
    assert rules(grammar) == ["문장 → संज्ञा N'", "문장 → N'"]
    assert grammar.rules[1].features.name == "규칙-1"


@pytest.mark.parametrize(
    ("text", "start"),
    [("* START T\nA -> T\nT -> S", "T"), ("A -> T\nT -> S", "S"), ("A -> T\nT -> U", "U")],
)
def test_the_start_symbol(text, start):
    grammar = read("* PHRASE U T\n" + text)
    assert grammar.names[grammar.start] == start


WORDS = [".", ":", "don't", "#", "*", "(", '"', "/", "->", "<b>", "@", "10:30", "A", "a(b)"]


@pytest.mark.parametrize("word", WORDS)
def test_a_word_is_any_text_without_a_blank(word):
    gramme = read(f"{RULE}* LEXICON MORPH\nx : C\n{word} : A()\n  B\ny: C").features
    assert gramme.morph[word] == (LexicalEntry("A"), LexicalEntry("B"))
    text = f"x : C() {word} : A() B y: C"
    found = read_analysed(gramme, Source("<input>", text))
    assert [(text[start:end], entries) for start, end, entries in found] == [*gramme.morph.items()]


def test_a_repeated_word_adds_only_new_analyses():
    apart = unicodedata.normalize("NFD", "책")
    text = f'* LEXICON MORPH\n책 : A(+p, F=X)\n{apart} : A(F=X, +p) B\n"a b" : C\n\nA\n  B -> S'
    grammar = read(text)
    assert {w: len(e) for w, e in grammar.features.morph.items()} == {"책": 2, "a b": 1}
    assert rules(grammar) == ["S → A B"]


def test_an_analysers_string_may_name_its_word():
    gramme = read(RULE).features
    expected = (LexicalEntry("A", (SetValue(BASE, Atoms(("a : b",))),)), LexicalEntry("B"))
    for text in ('A(base="a : b") B()', 'w : A(BASE="a : b")\nB'):
        assert read_entries(gramme, Source("<word>", text)) == expected
    for text in ("S()", "A(F=Z)", "A(F=X"):
        with pytest.raises(GrammarError):
            read_entries(gramme, Source("<word>", text))
    with pytest.raises(GrammarError, match="expected a word and its analyses"):
        read_analysed(gramme, Source("<input>", "He loves Mary"))


def test_every_misspelling_is_reported_with_a_suggestion():
    text = PAPER.replace("(subcat =~ V2) NP", "(suvcat =~ V22) NPP").replace("-PROPER", "-PROPR")
    found = [(marked(d), d.hint) for d in errors(text, "")]
    meant = [("suvcat", "subcat"), ("V22", "V2"), ("NPP", "NP"), ("NP", "NPP"), ("PROPR", "PROPER")]
    assert found == [(wrong, f"did you mean '{right}'?") for wrong, right in meant]


@pytest.mark.parametrize(
    ("text", "place", "words"),
    [
        ("A(F = X) -> S", "=", "compare with '=~'"),
        ("A(p) -> S", ")", "write +p or -p"),
        ("A(p =~ X) -> S", "=~", "binary feature"),
        ("A(F =~ B) B -> S", "=~", "whole phrase"),
        ("A(F =~ x) -> S", "x", "did you mean 'X'"),
        ("A(F =~ 99999999999999999) -> S", "99999999999999999", "too large"),
        ("A A -> S(*A)", "A", "A#1 or A#2"),
        ("A -> S(*A#2)", "A", "no 'A#2'"),
        ("A B -> S(*A, *B)", "*", "already a head"),
        ("@A B -> S(F = F(A))", "A", "cannot read the context"),
        ("@S B -> S", "S", "cannot be a context"),
        ("A @B C -> S", "@", "each end"),
        ("@A -> S", "->", "no daughter"),
        ("A -> S(L = X)", "X", "only be set to a daughter"),
        ("A -> S(+F)", "F", "not a binary feature"),
        ("A -> S(F = G)", "G", "write G(A)"),
        ("S -> A B", "B", "daughters come first"),
        ("<a> A -> S\n<a> B -> S", "<a>", "another rule"),
        ("<a> A(+p -> S\n<b> B -> S", "(", "never closed"),
        ('A(F =~ "x) -> S', '"x) -> S', "never closed"),
        ("* PSEUDO P = A | B\nA -> P", "P", "not a daughter"),
        ("* PSEUDO P = A | P\nP -> S", "P", "uses itself"),
        ("* DEFINE M = N\n* DEFINE N = M\n" + RULE, "M", "M → N → M"),
        ("* DEFINE M = +r\nA(M) -> S", "M", "'r', in the macro 'M'"),
        ("* DEFINE X = Y\n" + RULE, "X", "hides a declared name"),
        ("* NODES D\n" + RULE, "NODES", "did you mean 'NODE'"),
        ("* BFEATURE f\n" + RULE, "f", "already declared as a VFEATURE"),
        ("* START B\n" + RULE, "B", "no rule makes"),
        (RULE + "w : A()\nv : B()", "w", "outside a lexicon"),
        (RULE + "* LEXICON MORPH\nw : S()", "S", "is a NODE"),
        (RULE + "* LEXICON MORPH\nw : A(F=X\nv : B()", "(", "never closed"),
        (RULE + "* LEXICON MORPH\nw : A\nNew York : B()", "New", "no blank"),
        (RULE + "* LEXICON SYNTAX\n* SEARCHKEY p", "p", "must be a VFEATURE"),
    ],
)
def test_a_mistake_gets_one_error_at_its_place(text, place, words):
    [error] = errors(text)
    assert marked(error) == place and words in f"{error.message} {error.hint}"


def test_a_syntax_lexicon_needs_a_search_key_unless_there_is_base():
    assert read(RULE + "* LEXICON SYNTAX").features.search_key == BASE
    assert errors(RULE + "* LEXICON SYNTAX", "* NODE A\n* PHRASE S\n")[0].code == "no-search-key"


def test_a_lexicon_alone_says_how_to_use_it():
    [error] = errors("* LEXICON MORPH\nhe : PRON()", "")
    assert "only a lexicon" in error.message and "INCLUDE" in error.hint


def test_warnings_are_for_true_repeats_and_phrases_that_no_rule_makes():
    grammar = read("* PHRASE T\n<a> A(+p) -> S\nA(-p) -> S\n<b> A(+p) -> S\nS(+p) -> S(-p)\nT -> S")
    found = [(warning.code, marked(warning)) for warning in lint(grammar)]
    assert found == [("duplicate-rule", "<b> A(+p) -> S"), ("unproductive-symbol", "T")]


def test_each_included_file_is_read_once_in_its_place(tmp_path):
    (tmp_path / "parts").mkdir()
    main, names = tmp_path / "main.gramme", tmp_path / "parts" / "names"
    main.write_text('A -> S\n* INCLUDE "parts/names"\nC -> S\n* INCLUDE "parts/../parts/names"')
    names.write_text(NAMES + '* INCLUDE "../main.gramme"\nB -> S')
    grammar = load_grammar(main)
    assert (rules(grammar), grammar.files) == (["S → A", "S → B", "S → C"], (str(names),))
    names.unlink()
    with pytest.raises(GrammarError, match=r"cannot read .*\n.*main.gramme:2:11"):
        load_grammar(main)


def test_several_sources_are_one_grammar_and_includes_go_through_the_opener():
    opened = []

    def open_source(path):
        opened.append(path)
        return Source(path, NAMES)

    words = Source("words", "* LEXICON MORPH\nw : A()")
    main = Source("main", '* INCLUDE "names"\n* INCLUDE "words"\n' + RULE)
    assert read_all([main, words], open_source).features.morph == {"w": (LexicalEntry("A"),)}
    assert opened == ["names"]


TOO_MUCH = {
    "brackets": "A(" + "(" * 5000 + "+p" + ")" * 5000 + ") -> S",
    "nots": "A(" + "!" * 5000 + "+p) -> S",
    "paths": "A -> S(F=" + "F(" * 5000 + "A" + ")" * 5001,
    "structures": "A -> S(" + "F=[" * 5000 + "]" * 5000 + ")",
    "chain": "".join(f"* DEFINE M{n} = M{n + 1}\n" for n in range(5000)) + RULE,
    "doubling": "".join(f"* DEFINE M{n} = M{n + 1} M{n + 1}\n" for n in range(60)) + RULE,
    "combinations": "* PSEUDO P = A | B\n" + "P " * 60 + "-> S",
    "daughters": "A " * 5000 + "-> S",
}


@pytest.mark.parametrize("name", TOO_MUCH)
def test_what_would_never_end_is_refused(name):
    with pytest.raises(LimitError):
        read(TOO_MUCH[name])


def test_the_deepest_nesting_that_is_allowed_loads():
    deep = "F=[" * 100 + "]" * 100
    text = f"A({'(+p | +q, ' * 100}+p{')' * 100}) -> S({deep})\n"
    grammar = read(f"{text * 2}* LEXICON MORPH\nw : A({deep}) A({deep})")
    assert len(grammar.features.morph["w"]) == len(lint(grammar)) == 1


def test_a_damaged_grammar_loads_or_gets_an_error_with_a_place():
    chance = random.Random(1)
    pieces = [*'()[]{}<>@*#,|:&!+-="\\\n', "->", "=~", " in ", "/*", "NP", "* DEFINE NP = ", ""]
    for _ in range(1500):
        text = PAPER
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(text))
            text = text[:at] + chance.choice(pieces) + text[at + chance.randint(0, 6) :]
        try:
            read(text, "")
        except GrammarError as error:
            assert all(d.span or d.code == "no-rules" for d in error.diagnostics) and str(error)
