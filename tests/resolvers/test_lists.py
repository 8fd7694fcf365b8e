"""Lists of operators, word pairs and attachment cases, as people and spreadsheets write them."""

from pathlib import Path

import pytest

import lrgen
from lrgen.base.diagnostics import Source
from lrgen.resolvers import WordPairs
from lrgen.resolvers.attachment import read_cases
from lrgen.resolvers.operators import declares_operators, read_operators
from lrgen.resolvers.pairs import read_pairs


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("infixl 6 + -", "+ -"),
        ("infixl 6 +, -;", "+ -"),
        ("infixl 6 +,-", "+ -"),
        ("infixl\t6\t+\t-\t\t", "+ -"),
        ("infixl,6,+,-,,", "+ -"),
        ("infixl; 6; +; -", "+ -"),
        ("infixl , 6 , + , -", "+ -"),
        ('"infixl","6","+, -",""', "+ -"),
        ('"infixl 6 +, -",,', "+ -"),
        ("infixl 6 '+', \"-\" “*”", "+ - *"),
        ("infixl 6 +; infixl 6 -", "+ -"),
        ("infixl 6 +  # looser than * and /", "+"),
        ("infixl 6 + #additive", "+"),
        ("infixl 6 +   # * /", "+"),
        ("infixl,6,+,# looser than *, really", "+"),
        ("sep=;\nFixity;Level;Operators\n;;\ninfixl;6;+", "+"),
        ("operators,note,level,fixity\n+ -,as in C,6,infixl", "+ -"),
        ("infixl 6 #", "#"),
        ("infixl 6 # mod", "# mod"),
        ("infixl 6 + # -", "+ # -"),
        ("infixl 6 + ## -", "+ ## -"),
        ("infixl 6 +, #, mod", "+ # mod"),
        ("infixl 6 + '#' mod", "+ # mod"),
        ("infixl 6 #  # the hash", "#"),
        ("infixl 6 , ; ;;", ", ; ;;"),
        ("infixl 6 ,, ;, +", ", ; +"),
        ("infixl 6 <,> `div`", "<,> `div`"),
        ("infixl 6 ' '' ''' \" \"\"", "' '' ''' \" \"\""),
        ("infixl 6 * // div mod", "* // div mod"),
        ('infixl,6,",",""""', ', "'),
    ],
)
def test_a_line_declares_just_its_operators(text, names):
    source = Source("o", text)
    assert declares_operators(source)
    expected = {("infix", name): ("infixl", 6) for name in names.split()}
    assert read_operators(source)._table == expected


@pytest.mark.parametrize("text", ["infixl 6 +, -;", "infixl 6 + -\ninfixr 7 ^  # above + and -"])
def test_subtraction_groups_to_the_left(tmp_path, text):
    (path := Path(tmp_path, "ops.txt")).write_text(text)
    tree = lrgen.Parser(lrgen.load_grammar("operators"), resolver=path).parse("a - b - c")
    assert "(expr (expr (expr (NAME a))" in tree.sexpr()


@pytest.mark.parametrize(
    ("text", "pair"),
    [
        *(
            (text, "saw with")
            for text in (
                "saw, with",
                "saw,with,,",
                "saw ; with",
                "saw with;",
                "saw\t\twith",
                "saw ... with",
                '"saw" "with"',
                '"saw with"',
                "saw with # by means of",
                "saw,with #1",
                "verb,preposition\nsaw,with",
                "Prep\tCount\tVerb\nwith\t12\tsaw",
            )
        ),
        *((text, text) for text in ("saw ,", ", with", "; ;", "saw #", "saw #tag", "1,000 of")),
        *((text, text) for text in ("'s '", '" "', "prefix to", "'em 'til")),
    ],
)
def test_a_line_gives_its_pair(text, pair):
    source = Source("p", text)
    assert not declares_operators(source)
    assert read_pairs(source)._hosts == WordPairs([pair.split()])._hosts


@pytest.mark.parametrize(
    ("text", "noun"),
    [
        ("2\tate\tpizza\twith\tfork\tV", "pizza"),
        ("ate\t\tpizza\twith\tfork\tV", "pizza"),
        ("2,ate,pizza,with,fork,V", "pizza"),
        ("id;verb;noun 1;prep;noun 2;label\n2;ate;1,000;with;fork;v", "1,000"),
        ('V,N1,P,N2,Attachment\nate,"1,000",with,fork,V', "1,000"),
        ("verb,prep,noun1,noun2,label,by\nate,with,pizza,fork,V,me", "pizza"),
        ("2 ate pizza with fork V # not N", "pizza"),
        *((f"2 ate {noun} with fork V", noun) for noun in ("#", ",", ";", "1,000", "'s", "''")),
    ],
)
def test_a_line_gives_its_case(text, noun):
    assert read_cases(Source("c", text)) == [("ate", noun, "with", "fork", False)]


@pytest.mark.parametrize(
    ("read", "text", "complaint"),
    [
        (read_cases, "2\tate\t\twith\tfork\tV", "lacks a word"),
        (read_cases, "s2,ate,,with,fork,V", "lacks a word"),
        (read_cases, "2 ate with fork V", "lacks a word"),
        (read_cases, "ate\tice cream\twith\tfork\tV", "two words"),
        (read_cases, "verb prep noun1 noun2 label", "cannot be told apart"),
        (read_pairs, "saw,", "no word pair"),
        (read_pairs, "saw # with what?", "no word pair"),
        (read_pairs, "saw\u200b with", "ZERO WIDTH SPACE"),
        (read_operators, "infixl 6", "no operator declaration"),
        (read_operators, "My own operators", "put # before a title"),
        (read_operators, "infixr 7 ^ -- tighter than + and -", "begin a comment"),
    ],
)
def test_a_bad_line_is_named(read, text, complaint):
    with pytest.raises(lrgen.FileError, match=complaint) as raised:
        read(Source("list", f"# first\n{text}\n"))
    assert raised.value.diagnostics[0].span.line == 2


@pytest.mark.parametrize("read", [read_cases, read_pairs, read_operators])
@pytest.mark.parametrize("text", ["", "\n \n", "# nothing yet\n", ",,\n"])
def test_a_list_without_entries_is_refused(read, text):
    with pytest.raises(lrgen.FileError, match="list has no "):
        read(Source("list", text))
