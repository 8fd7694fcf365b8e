"""The bundled `toml`, against `tomllib`."""

from itertools import product

import pytest
from support.paths import GRAMMARS

from bundled.oracles import TOML_PIECES, by_lrgen, by_tomllib, mutants

VALID = [
    *(GRAMMARS / "toml.txt").read_text("utf-8").splitlines(),
    "",
    "\n\t# é\x80\r\n\n",
    "true = false\n1 = 2\n3.5 = 3.5\ninf = -inf\n1979-05-27 = 1979-05-27 # c\n-=+0",
    "a = [\n  1, # one\n\n  true\n  , [[2.5], []],\n  {b = [\n3]},\n]\n\n4 = {}\n",
    "[ a . 'b' ]\r\nc = 0b1_0\r\n[[d]]\n\n[[d]]\ne = 0o17 \n[\"\"]",
    'a = """\n""b\\ \t\r\n  \\"""c"""""\nd = """"""\ne = "\\t\\ud7ff\\U0010FFFF\t"',
    "a = '''\r\n''b\\'''''\nc = ''''''\nd = ''",
    "a = 1999-12-31 23:59:59.25z\nb = 2000-02-29t00:00:00-23:59\nc = 1e0_6\nd = 0xdead_BEEF",
]
INVALID_VALUES = [
    *(
        "",
        "01",
        "-01.5",
        "1_",
        "_1",
        "1__0",
        "0x_1",
        "+0x1",
        "0X1",
        "0o8",
        "1.",
        ".1",
        "1e",
        "1._0",
    ),
    *("True", "NaN", "truex", "1 2", "[,]", "[1,,]", "[1 2]", "{a=1,}", "{\n}", "{a=1\n}", "\n1"),
    *("24:00:00", "00:60:00", "00:00:61", "00:00", "00:00:00.", "2000-01-01T00:00:00+24:00"),
    *(r'"\ud800"', r'"\uDFFF"', r'"\U0000d800"', r'"\U00110000"', r'"\u12"', r'"\x41"', r'"\e"'),
    *('"""a""""""', "'''a''''''", '"""a', '"""\\ a"""', '"a\nb"', '"""\r"""', "1\r", "1\rb = 2"),
]
INVALID = [
    *(f"a = {value}" for value in INVALID_VALUES),
    *("[]", "[a.]", "[ [a]]", "[[a] ]", "[a] b = 1", '"""a""" = 1', "é = 1", "\ufeffa = 1"),
]


def differences(parser, texts):
    kinds = ((text, by_tomllib(text).kind, by_lrgen(parser, text).kind) for text in texts)
    return [text for text, theirs, ours in kinds if theirs not in (ours, "semantic")]


@pytest.mark.parametrize(("texts", "kind"), [(VALID, "valid"), (INVALID, "syntax")])
def test_the_verdict_is_tomllibs(toml, texts, kind):
    assert [text for text in texts if by_tomllib(text).kind != kind] == []
    assert differences(toml, texts) == []


def test_the_verdict_on_mutants_is_tomllibs_but_for_leap_seconds(toml):
    texts = [text for text in mutants(VALID, TOML_PIECES, 2000) if ":60" not in text]
    assert differences(toml, texts) == []


def test_each_control_character_is_allowed_where_tomllib_allows_it(toml):
    places = ("#{}x", "{}", 'a="{}"', "a='{}'", 'a="""{}"""', "a='''{}'''")
    characters = map(chr, [*range(0x21), 0x7F, 0x80])
    assert differences(toml, (p.format(c) for p, c in product(places, characters))) == []


def test_only_the_days_of_the_calendar_are_dates(toml):
    days = [f"a=2023-{month:02}-{day:02}" for month in range(14) for day in range(33)]
    years = [*range(1900, 2000), *range(100, 10_000, 100)]
    assert differences(toml, [*days, *(f"a={year:04}-02-29" for year in years)]) == []


@pytest.mark.parametrize("text", ["a=1\na=2", "[a]\n[a]", "a=23:59:60", "a=0000-01-01"])
def test_the_known_differences_from_tomllib(toml, text):
    assert by_tomllib(text).kind != "valid" and toml.parse(text)


def test_a_table_holds_its_pairs(toml):
    tree = toml.parse("1.2 = 1.2\n\n[a]\nb = [[true],\n]\n[[c]]\nd = {e = 'f'}")
    assert [child.sexpr() for child in tree.children] == [
        "(pair (key (BARE_KEY 1) (BARE_KEY 2)) (float (FLOAT 1.2)))",
        "(table (key (BARE_KEY a)) (pair (key (BARE_KEY b))"
        " (array (array (boolean (BOOLEAN true))))))",
        "(array_table (key (BARE_KEY c)) (pair (key (BARE_KEY d))"
        " (inline_table (pair (key (BARE_KEY e)) (string (LITERAL_STRING 'f'))))))",
    ]
    assert tree.children[0].child("value").child("value").text == "1.2"
