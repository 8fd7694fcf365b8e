"""`Parser.stream`: which items come, when, and in how much memory."""

import io
import json
import os
import pickle
import tracemalloc
from itertools import repeat

import pytest

import lrgen
from lrgen.parsing.streaming import open_stream, window
from tests.support.trickle import Trickle, assert_streams_as_it_parses, in_blocks, with_places

RECORDS = r"""
%skip /\s+/ COMMENT
file : record* ;
record : key=NAME "=" value=NUMBER ";" ;
NAME = /[a-zé]+/ ;  NUMBER = /\d+/ ;  COMMENT = /#.*/ ;
"""


@pytest.fixture(autouse=True)
def short_context(monkeypatch):
    """So that short texts are dropped too."""
    monkeypatch.setattr(window, "CONTEXT", 12)


def make(text, backend=None, **options):
    return lrgen.Parser(lrgen.Grammar.from_string(text), backend=backend, **options)


def test_the_elements_and_members_of_json(backend):
    parser = lrgen.Parser(lrgen.load_grammar("json"), backend=backend)
    data = [{"é": [1, {"a": []}]}, "],😀", -1.5e10, [[2], 3], None]
    text = json.dumps(data, ensure_ascii=False)
    assert [json.loads(item.text) for item in parser.stream(in_blocks(text.encode(), 1))] == data
    assert_streams_as_it_parses(parser, '{"a": [1, 2],\n "b": {"c": 3}}', "member")
    assert list(parser.stream("[]")) == []
    with pytest.raises(lrgen.ParseError, match="no-list"):
        list(parser.stream("42"))


def test_every_kind_of_input(tmp_path):
    parser, text = make(RECORDS), "é = 1;\nb = 2;"
    (path := tmp_path / "in.txt").write_text(text, "utf-16")
    expected = list(parser.parse(text).children)
    with path.open("rb") as binary, path.open(encoding="utf-16") as decoded:
        for given in text, text.encode(), path, binary, decoded, io.StringIO(text):
            assert list(parser.stream(given)) == expected
    with pytest.raises(lrgen.FileError, match="absent"):
        next(parser.stream(tmp_path / "absent"))
    with pytest.raises(lrgen.UsageError, match="not list"):
        parser.stream(["a"])


@pytest.mark.parametrize("mode", ["r", "rb"])
def test_an_item_comes_from_a_pipe_as_soon_as_it_is_certain(backend, mode):
    """A read too many would find the pipe empty, and fail instead of waiting."""
    reader, writer = os.pipe()
    os.set_blocking(reader, False)
    parser = lrgen.Parser(lrgen.load_grammar("json"), backend=backend)
    with open(reader, mode) as pipe, open(writer, "wb", buffering=0) as out:
        items = parser.stream(pipe)
        for sent, item in (b'[{"a": 1}', '{"a": 1}'), (b", 12 ", "12"), (b',\r\n"x"', '"x"'):
            out.write(sent)
            assert next(items).text.strip() == item


def test_an_item_that_can_go_on_waits():
    parser = make('%skip " "\nfile : sum* ; sum : N | sum "+" N ; N = /[0-9]+/ ;')
    pieces = Trickle(["1 ", "+ 2", "3 ", "4 "])
    items = parser.stream(pieces)
    assert (next(items).text, pieces.reads) == ("1 + 23", 4)


def test_an_error_comes_after_the_items_before_it(backend):
    parser, text, found = make(RECORDS, backend), "a = 1;\r\n" * 30 + "b = 2; " * 9 + "c = ;", []
    with pytest.raises(lrgen.ParseError) as streamed:
        found.extend(parser.stream(in_blocks(text, 7), name="log"))
    assert len(found) == 39
    assert (streamed.value.line, streamed.value.column, streamed.value.offset) == (31, 68, 307)
    assert "log:31:68" in str(streamed.value)
    assert "b = 2; c = ;" in str(pickle.loads(pickle.dumps(streamed.value)))


def test_offsets_go_past_32_bits(backend):
    parser, start = make(RECORDS, backend), 2**33
    actions = {"record": lrgen.located(lambda span, name, *_: (span.start, name.end, name.text))}
    found = []
    for evaluator in None, parser._evaluator_of(actions):
        stream = open_stream(parser._strategy, parser._options, evaluator, " ab=1;", None, None)
        stream.window.base = start
        found += stream.items()
    assert with_places(found[:1])[1] == ("NAME", "ab", start + 1, start + 3, 1, 2)
    assert found[1] == (start + 1, start + 3, "ab")


def test_actions_run_once_and_in_order(backend):
    text, seen = "#0\n" + "".join(f"a = #{n}\n {n}; #.\n" for n in range(9)), []

    def record(span, *, key, value):
        seen.append(found := (span.line, span.start, key.start, value))
        return found

    actions = {"record": lrgen.located(lrgen.named(record)), "NUMBER": int, "COMMENT": seen.append}
    parser = make(RECORDS, backend, actions=actions)
    values, whole = list(parser.parse(text).children), seen.copy()
    seen.clear()
    assert list(parser.stream(in_blocks(text, 5))) == values
    assert seen == whole


@pytest.mark.parametrize("rules", ["file : record* ;", "file : | record file ;"])
def test_memory_does_not_grow(engine, rules):
    parser, peaks = make(RECORDS.replace("file : record* ;", rules)), []
    for blocks in 2, 4, 40:
        tracemalloc.start()
        assert sum(1 for _ in parser.stream(Trickle(repeat("ab = 12;\n" * 200, blocks))))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.5 * peaks[1]


def test_the_file_size_limit_bounds_one_item():
    parser = make(RECORDS, limits=lrgen.Limits(file_size=50))
    assert len(list(parser.stream(b"a = 1;" * 100))) == 100
    for given in "a = 1;" + "b" * 60 + "=1;", Trickle(["a = 1;", *["b"] * 99]):
        items = parser.stream(given)
        assert next(items).text == "a = 1;"
        with pytest.raises(lrgen.LimitError, match="an item of"):
            next(items)


MODES = r"""
%skip " "
file : item* ;  item : WORD | "<" TEXT ">" | "!" | DIGIT ;
WORD = /[a-z]+/ ;  TEXT = /[^>]+/ ;  DIGIT = /[0-9a-z]/ ;
%mode main { WORD ; " " ; "<" -> push(text) ; "!" -> switch(digits) ; }
%mode text { TEXT ; ">" -> pop ; }
%mode digits { DIGIT ; }
"""
INDENTED = r"""
%skip /[ \t]+/ /#.*/
%indent NEWLINE INDENT DEDENT "(" ")"
file : "top" NEWLINE INDENT item+ DEDENT ;
item : NAME NEWLINE | NAME "(" NAME ")" NEWLINE | NAME ":" NEWLINE INDENT item+ DEDENT ;
NAME = /[a-z]+/ ;  NEWLINE = /\n/ ;
"""
BLOCKS = "  a\n  b:\n     c(\nd)\n\n # x\n     e:\n       f\n"
AMBIGUOUS = '%skip " "\nfile : item* ; item : sum ";" ; sum : sum "+" sum | N ; N = /[0-9]+/ ;'


@pytest.mark.parametrize(
    ("grammar", "text", "strategy"),
    [
        (MODES, "ab <c d> " * 4 + "!" + "ab1" * 9, "auto"),
        (INDENTED, "top\n" + BLOCKS * 3, "auto"),
        (
            r'file : item* ; item : L | "[" | "=" ; L = /\[(=*)\[(?s:.*?)\]\1\]/ ;',
            "[=[]]]=]=[[]]" * 3,
            "auto",
        ),
        (
            r"file : item* ; item : A | B ; A = /a(?=b*c)/ ; B = /(?<!c)[abc]|(?<=c)./ ;",
            "abbbcxabba" * 3,
            "auto",
        ),
        ('%skip " "\nfile : item* ; item : "a" | "b" EOF ; EOF = /;$/ ;', "a a b;", "auto"),
        ('file : item* ; item : one | one "1" "<" ; one : "1" ;', "111<11<1" * 3, "glr"),
        *((AMBIGUOUS, "1+2+3+4; 5;" * 4, way) for way in ("glr", "shift-first", "earley")),
    ],
)
def test_lexers_and_strategies(backend, grammar, text, strategy):
    assert_streams_as_it_parses(make(grammar, backend, strategy=strategy), text, "item")


@pytest.mark.parametrize("strategy", ["glr", "shift-first"])
def test_an_ambiguous_item_does_not_wait(backend, strategy):
    pieces = Trickle(["1+2+3+4;"] * 3)
    items = make(AMBIGUOUS, backend, strategy=strategy).stream(pieces)
    assert [pieces.reads for _ in items] == [1, 2, 3]


def test_a_grammar_of_words(backend):
    grammar = lrgen.Grammar.from_string("T -> S | T S\nS -> 'ab' 'c' | 'a'", "nltk")
    assert_streams_as_it_parses(lrgen.Parser(grammar, backend=backend), "ab c a\n" * 9, "S")


def test_hooks_keep_their_state():
    def match(text, at, expected, count):
        return ("NUMBER", text.index(";", at), count + 1) if "NUMBER" in expected else None

    def rename(token, expected, count):
        is_due = token.symbol == "NAME" and count % 3 == 2
        return ([lrgen.Token("MARK", ""), token], count) if is_due else None

    grammar = RECORDS.replace("key=NAME", "MARK? NAME") + "%token MARK"
    parser = make(grammar, hooks=lrgen.Hooks(match=match, filter=rename, state=0))
    assert_streams_as_it_parses(parser, "a =?!;\n" * 9, "record", sizes=(7, 21))


def test_item_names_the_list_where_there_are_several():
    parser = make('file : a+ b+ ; a : "a" ; b : "b" ;')
    assert_streams_as_it_parses(parser, "aabbb", "a", item="a")
    assert_streams_as_it_parses(parser, "aabbb", "b", item="b")
    for item, message in (None, "several lists"), ("c", "no rule"), ("file", "no list of file"):
        with pytest.raises(lrgen.UsageError, match=message):
            parser.stream("", item)
    with pytest.raises(lrgen.UsageError, match="no top-level list"):
        make('pair : "a" "b" ;').stream("")


@pytest.mark.parametrize("actions", [None, {"record": lambda *parts: parts, "NUMBER": int}])
@pytest.mark.parametrize("size", [50, 10**6])
def test_recovery_gives_the_items_and_the_errors_of_parse(backend, actions, size):
    good = "a = 1;\n" * 20
    text = good.join(["b 2;", "c = ;", "@ @ ", "d = 3 e = = 4;", "f ="])
    parser, errors = make(RECORDS, backend, recover=True, actions=actions), ([], [])
    expected = list(parser.parse(text, on_error=errors[0].append).children)
    assert list(parser.stream(in_blocks(text, size), on_error=errors[1].append)) == expected
    assert [(e.offset, e.line) for e in errors[1]] == [(e.offset, e.line) for e in errors[0]]


def test_recovery_keeps_the_indentation(backend):
    parser = make(INDENTED, backend, recover=True)
    text = "top\n" + BLOCKS + "  b:\n     c(d\n     )e\n" + BLOCKS * 5
    assert_streams_as_it_parses(parser, text, "item", sizes=(30,))
