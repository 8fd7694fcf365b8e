"""`\\p{...}` in patterns, against `unicodedata` and the `regex` package."""

import re
import subprocess
import sys
import unicodedata
from importlib.metadata import metadata

import pytest
import regex
from support.paths import ROOT

import lrgen
from lrgen.grammar.regex.atoms import Atom, edges_of
from lrgen.grammar.regex.patterns import as_re_pattern, compile_pattern
from lrgen.grammar.regex.properties import property_edges

EVERY = "".join(map(chr, range(sys.maxunicode + 1)))
SAMPLE = "aZé_ -^]\\p1٣हि漢αΩ€\n\U0001f600\U0010ffff"
DATA = (ROOT / "lrgen" / "grammar" / "regex" / "properties.txt").read_text("ascii")


def edges(pattern):
    return tuple(edge for run in pattern.finditer(EVERY) for edge in run.span())


def test_general_categories_are_those_of_python():
    categories = list(map(unicodedata.category, EVERY))
    for name in ("L", "Lu", "Mn", "Nd", "Sc", "Zs", "C", "Cn", "Co", "Cs", "Cf"):
        flags = "".join("y" if category.startswith(name) else "n" for category in categories)
        assert property_edges(name) == tuple(e for m in re.finditer("y+", flags) for e in m.span())


def test_identifiers_are_those_of_python_but_for_the_underscore():
    starts, continues = (compile_pattern(rf"\p{{XID_{end}}}") for end in ("Start", "Continue"))
    assert starts.findall(EVERY) == [c for c in EVERY if c.isidentifier() and c != "_"]
    assert continues.findall(EVERY) == [c for c in EVERY if f"a{c}".isidentifier()]


@pytest.mark.parametrize(
    "name", ["Alphabetic", "White_Space", "ID_Start", "IDC", "Upper", "Emoji", "Han", "sc=Zzzz"]
)
def test_stored_properties_are_those_of_regex(name):
    if f"Unicode {re.search(r'version ([0-9.]+[0-9])', DATA)[1]}" not in str(metadata("regex")):
        pytest.skip("regex has another version of Unicode")
    query = name if "=" in name or name == "Han" else f"{name}=Yes"
    assert edges(compile_pattern(rf"\p{{{name}}}+")) == edges(regex.compile(rf"\p{{{query}}}+"))


def test_no_stored_name_is_hidden_by_another():
    for kind, names, *_ in (line.split() for line in DATA.splitlines() if line[0] != "#"):
        first = names.split(",")[0]
        key = {"script": "sc", "block": "blk", "break": "gcb"}.get(kind)
        wanted = property_edges(f"{key}={first}" if key else f"{first}=Yes")
        prefix = {"block": "In", "break": "gcb="}.get(kind, "")
        assert all(property_edges(prefix + name) == wanted for name in names.split(",")), names


@pytest.mark.parametrize(
    "pattern",
    r"""
    \pL \PL \pLu \p{Lu}+ \P{Lu} \p{^Lu} \P{^Lu} \p{gc=Nd} \p{General_Category:Decimal-Number}
    \p{uppercaseletter} \p{LC} \p{Sc} \p{Deva} \p{Script=Devanagari} \p{sc=grek} \p{IsGreek}
    \p{Any} \P{Any} \p{ASCII} \p{Alphabetic=No} [\pL\pN_] [^\pL\d] [\P{L}a] [^\P{Greek}α] [\pN-]
    [-\pN] []\pN] [^]\pN] [\P{Any}^] [\P{Any}] [^\P{Any}] [a-z\p{Han}\-] [\1\pN] \\p [\\p] \\\pL
    (?#\p)a (?x)\pN#\p{no} (?i)\p{Greek}
    """.split(),  # noqa: SIM905
)
def test_each_way_to_write_a_property_means_what_it_does_in_regex(pattern):
    assert compile_pattern(pattern).findall(SAMPLE) == regex.findall(pattern, SAMPLE)
    assert as_re_pattern(as_re_pattern(pattern)) == as_re_pattern(pattern)


def test_a_hindi_word_is_an_identifier(backend):
    written = r"\p{XID_Start}\p{XID_Continue}*"
    grammar = lrgen.Grammar.from_string(f"s : NAME ; NAME = /{written}/ ;")
    assert grammar.symbols[grammar.ids["NAME"]].patterns == (written,)
    assert lrgen.Parser(grammar, backend=backend).parse("हिन्दी").sexpr() == "(s (NAME हिन्दी))"


@pytest.mark.parametrize(
    ("pattern", "column", "words"),
    [
        (r"a\p{Devangari}", 7, "did you mean 'Devanagari'"),
        (r"\pL[x\p{sc=Letter}]", 11, "no Unicode property is called 'sc=Letter'"),
        (r"\p{Age=3.0}", 6, "write gc, Script"),
        (r"\p{L", 6, "names no property"),
        (r"\p{}", 6, "names no property"),
        (r"[a-\pL]", 9, "end of a range"),
        (r"[\pL-z]", 7, "end of a range"),
        (r"\p{Lu}\p{Ll}**", 19, "multiple repeat"),
        (r"[\pL", 6, "unterminated"),
    ],
)
def test_a_bad_property_is_reported_at_its_place(pattern, column, words):
    with pytest.raises(lrgen.GrammarError, match=words) as caught:
        lrgen.Grammar.from_string(f"s : /{pattern}/ ;")
    assert [(d.code, d.span.column) for d in caught.value.diagnostics] == [("bad-pattern", column)]


def test_only_true_properties_count_towards_their_limit():
    assert lrgen.Grammar.from_string("s : /" + r"\\pi" * 300 + "/ ;")
    with pytest.raises(lrgen.LimitError, match="properties more than 200 times"):
        lrgen.Grammar.from_string("s : /" + r"\pL" * 300 + "/ ;")


def test_properties_are_loaded_only_for_a_grammar_that_has_them():
    script = r"""
import sys, lrgen
for pattern, loaded in (r"\w", False), (r"\p{Latin}", True):
    lrgen.Parser(lrgen.Grammar.from_string(f"s : /{pattern}/ ;"), backend="python").parse("a")
    assert ("lrgen.grammar.regex.properties" in sys.modules) == loaded
assert "regex" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("flags", [re.I, re.I | re.A])
@pytest.mark.parametrize("negated", [False, True])
@pytest.mark.parametrize(
    ("members", "categories"), [("a-z", ""), ("ß-ßǅ-ǅΐ-ς\U00010400-\U00010410", r"\d")]
)
def test_a_set_that_ignores_case_has_the_members_that_re_finds(members, categories, negated, flags):
    ranges = tuple(zip(map(ord, members[::3]), map(ord, members[2::3]), strict=True))
    alphabet = 0x20000
    runs = re.finditer(f"[{'^' * negated}{members}{categories}]+", EVERY[:alphabet], flags)
    edges = edges_of(Atom(ranges, negated, categories, flags), alphabet)
    assert edges == [edge for run in runs for edge in run.span() if edge < alphabet]
