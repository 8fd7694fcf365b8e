"""Grammars as books print them. The tables are those of Aho, Lam, Sethi and Ullman, Compilers."""

import pytest

import lrgen
from lrgen.base.diagnostics import Source
from lrgen.readers import read_grammar
from lrgen.readers.notation import notation_of

EXPRESSIONS = "E → E + T | T\nT → T * F | F\nF → ( E ) | id"


def read(text):
    return lrgen.Grammar.from_string(text, "bnf")


def rules(grammar):
    return [grammar.rule_text(rule.number) for rule in grammar.rules]


def sides(grammar):
    return " ¦ ".join(text.partition(" → ")[2] for text in rules(grammar)[1:])


@pytest.mark.parametrize(
    "text",
    [
        "E->E+T|T\nT->T*F|F\nF->(E)|id",
        "E ::= E '+' T | T\r\nT ::= T \"*\" F | F\r\nF ::= ‘(’ E “)” | 'id'\r\n",
        "E −→ E + T ∣ T\rT ⟶ T * F | F\r𝐹\u00a0\uf0ae (E) | id",
        "E → E + T\n  | T\nT → T * F |\nF\nF → (\n    E )\n  → id",
        "(1) E → E + T   (4) T → F\n(2) E → T   (5) F → (E)\n(3) T → T * F\t(6) F → id",
        "1. E → E + T\n2.   | T\n3. T → T * F\n4.   | F\n5. F → (E)\n6.   | id",
        "E → E+T | T, T → T*F | F; F → (E) | id",
        "# sums\nE → E + T | T  # a T\n// products\nT → T * F /* x */ | F # factors\nF → (E) | id",
        "E → E₁ + T | T\nT → T_1 * F | F\nF → (E) | id    (4.1)",
        "E' → E\n" + EXPRESSIONS,
        "E′ → E $\n" + EXPRESSIONS,
    ],
)
def test_each_way_to_print_the_expression_grammar_gives_the_same_one(text):
    grammar = read(text)
    assert grammar == read(EXPRESSIONS)
    assert not grammar.notes
    assert sides(grammar) == "E + T ¦ T ¦ T * F ¦ F ¦ ( E ) ¦ id"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("S → CC\nC → cC | d", "C C ¦ c C ¦ d"),
        ("S → L=R | R\nL → ∗R | id\nR → L", "L = R ¦ R ¦ * R ¦ id ¦ L"),
        ("E → TE′\nE ′ → +TE ′ | ϵ\nT → id", "T E' ¦ + T E' ¦ ε ¦ id"),
        ("S → Aa | bAc | dc | bda\nA → d", "A a ¦ b A c ¦ d c ¦ b d a ¦ d"),
        ("S → 0S1 | 01", "0 S 1 ¦ 0 1"),
        ("A → A0 | A1 | 1", "A 0 ¦ A 1 ¦ 1"),
        ("S → SS+ | SS* | a", "S S + ¦ S S * ¦ a"),
        ("S → A₁A″\nA₁ → a\nA'' → b", "A₁ A'' ¦ a ¦ b"),
        ("S → if S then S | id:=S | id() | S<=S", "if S then S ¦ id := S ¦ id ( ) ¦ S <= S"),
        ("E → E < E | E > E | E || E | ID", "E < E ¦ E > E ¦ E || E ¦ ID"),
        ("<a b> ::= <a b><<c> | ⟨c⟩\n< c > ::= <the end>", "<a b> < <c> ¦ <c> ¦ <the end>"),
        ("a-list → a-list string-literal | a-list-x", "a-list string-literal ¦ a-list-x"),
        ("S → NP VP\nNP → Sam | I\nVP → don't", "NP VP ¦ Sam ¦ I ¦ don't"),
        ("R → R '|' R | R\\|a | R* | 'ε' | 'R' | $ a", "R | R ¦ R | a ¦ R * ¦ 'ε' ¦ 'R' ¦ '$' a"),
        ("E → λ x . E | λ", "λ x . E ¦ ε"),
        ("S → A # B | #\nA → epsilon\nB → | a", "A # B ¦ # ¦ ε ¦ ε ¦ a"),
        ("D → 0 | 1 | ... | 4 | 'a' | … | 'c'", "0 ¦ 1 ¦ 2 ¦ 3 ¦ 4 ¦ a ¦ b ¦ c"),
        ("<S> → a<S>b | ab", "a <S> b ¦ a b"),
        ('S → "\\" | "a" " " "\\""', "\\ ¦ a ' ' \""),
        ("T ::= T -> T | int", "T -> T ¦ int"),
        ("S → a | '..b", "a ¦ ' . . b"),
        ("S → a\n  | b\n    id := S", "a ¦ b id := S"),
    ],
)
def test_symbols_are_told_apart(text, expected):
    grammar = read(text)
    assert (sides(grammar), grammar.notes) == (expected, ())


@pytest.mark.parametrize(
    ("text", "expected", "place", "message"),
    [
        ("S → a S b | ab", "a S b ¦ ab", "ab", "one terminal"),
        ("S → aS | bb", "a S ¦ b b", "bb", "2 symbols: b b"),
        ("E → E1 + x | x", "E + x ¦ x", "E1", "with a subscript"),
        ("S -> A .\nA -> a | .", "A ¦ a ¦ ε", ".", "not read as a terminal"),
        ("S → a # one | b", "a", "#", "start of a comment"),
        ("<n> ::= <digit>+", "<digit> +", "+", "no EBNF"),
        ("L ::= 'x' { ',' 'x' }", "x { , x }", "{", "no EBNF"),
        ("<expr> ::= x | - <exrp>", "x ¦ - <exrp>", "<exrp>", "on no left side"),
        ("<l> ::= <x> {, <x>}", "<x> { , <x> }", "{", "no EBNF"),
        ("S → a S | empty", "a S ¦ ε", "empty", "read as ε"),
        ("E → x E'", "x E'", "E'", "on no left side"),
    ],
)
def test_a_guess_is_a_warning_at_its_place(text, expected, place, message):
    grammar = read(text)
    (note,) = grammar.notes
    assert (sides(grammar), text[note.span.start : note.span.end]) == (expected, place)
    assert message in note.message


@pytest.mark.parametrize(
    ("text", "line", "column", "words"),
    [
        ("| a", 1, 1, "continues the production above"),
        ("S → a\nb c", 2, 1, "indent this line"),
        ("a B → c", 1, 1, "a left side is one name"),
        ("s : a ;", 1, 1, ".lrg"),
        ("S → a S → b", 1, 9, "second arrow"),
        ("S → 'abc", 1, 5, "never closed"),
        ("S → a /* b", 1, 7, "never closed"),
        ("%lefft +\nS → a", 1, 1, "did you mean '%left'"),
        ("S → a %prec", 1, 7, "takes one name"),
        ("S → a\x00", 1, 6, "unexpected"),
    ],
)
def test_an_error_names_its_place_and_cause(text, line, column, words):
    with pytest.raises(lrgen.GrammarError) as caught:
        read(text)
    first = caught.value.diagnostics[0]
    assert (first.span.line, first.span.column) == (line, column)
    assert words in str(first)


@pytest.mark.parametrize(
    ("text", "method", "states", "conflicts"),
    [
        (EXPRESSIONS, "slr", 12, 0),
        ("S' → S\nS → CC\nC → cC | d", "lr1", 10, 0),
        ("S' → S\nS → CC\nC → cC | d", "lalr", 7, 0),
        ("S → L = R | R\nL → *R | id\nR → L", "slr", 10, 1),
        ("S → L = R | R\nL → *R | id\nR → L", "lalr", 10, 0),
    ],
)
def test_the_tables_have_the_books_sizes(text, method, states, conflicts):
    table = lrgen.build_table(read(text), method=method)
    assert (len(table.states), len(list(table.conflicts()))) == (states, conflicts)


@pytest.mark.parametrize(
    ("text", "first"),
    [
        ("S → a", "S' → S"),
        ("E → a E'\nE' → b", "E'' → E"),
        ("<s> → a", "<s'> → <s>"),
        ("(0) Goal → List\n(1) List → a", "Goal → List"),
        ("S → E $\nE → a", "S → E"),
        ("S → E\nE → a", "S' → S"),
        ("S' → S\nS → a S' | b", "S'' → S'"),
    ],
)
def test_a_grammar_is_augmented_once(text, first):
    assert rules(read(text))[0] == first


def test_a_saved_table_reads_and_shows_bare_symbols(tmp_path):
    lrgen.build_table(read("E → E − <number> | (E) | id")).save(tmp_path / "e.json")
    parser = lrgen.Parser(lrgen.load_table(tmp_path / "e.json"))
    assert parser.parse("id-number − <number>").sexpr() == "(E (E (E id) - number) − <number>)"
    with pytest.raises(lrgen.ParseError, match=r"expected '\)' or -"):
        parser.parse("(id")


@pytest.mark.parametrize(
    ("syntax", "text", "hint"),
    [
        ("lrg", 'a : "x" | ε ;', "write %empty"),
        ("yacc", "%%\na : 'x' | epsilon ;", "write %empty"),
        ("lark", 'start: "x" | ε', "write nothing"),
        ("nltk", "S -> 'x' | ε", "write nothing"),
        ("lrg", "E -> E + T | T", "suffix .bnf"),
        ("lrg", '<e> ::= "x"', "suffix .bnf"),
        ("yacc", "E → E + T", "suffix .bnf"),
        ("lark", 'start ::= "x"', "suffix .bnf"),
        ("nltk", "E -> E + T | T", "suffix .bnf"),
        ("nltk", "E -> 'a' + T", None),
        ("lrg", 'a : "x" -> ;', None),
    ],
)
def test_other_formats_hint_at_the_books_notation(syntax, text, hint):
    try:
        first = lrgen.Grammar.from_string(text, syntax).notes[0]
    except lrgen.GrammarError as error:
        first = error.diagnostics[0]
    assert hint in first.hint if hint else ".bnf" not in first.hint


def test_an_alternative_is_quoted_and_replaced_as_it_is_written():
    source = Source("g.bnf", "(1) S′ ⟶ aS′b  # nested\n  |\n")
    grammar = read_grammar(source)
    notation, (_, nested, empty) = notation_of(grammar), grammar.rules
    assert notation.rule_text(grammar, nested, nested.span) == "S′ ⟶ aS′b"
    start, end, new, *_ = notation.replacement(grammar, empty, empty.span, "S' -> c")
    assert source.text[:start] + new + source.text[end:] == "(1) S′ ⟶ aS′b  # nested\n  | c\n"
