"""Files and bytes as inputs, `tokenize`, and `parse_prefix`."""

import io
from pathlib import Path

import pytest
from support.grammars import lrg

import lrgen
from lrgen import Parser, located
from lrgen.base import diagnostics
from lrgen.lexing import words

JSON = lrgen.load_grammar("json")
STRINGS = lrg("""s : NAME "=" (NAME | '"' CHARS? '"') ";" ; NAME = /[a-z]+/ ; CHARS = /[^"]+/ ;""")
SENTENCE = lrgen.Grammar.from_string("S -> 'a' B\nB -> 'b' | 'b' B", "nltk")


@pytest.fixture(params=["auto", "lr", "glr", "shift-first", "chart", "earley"])
def make(request, backend):
    return lambda grammar, **options: Parser(grammar, request.param, backend, **options)


@pytest.fixture(params=["path", "binary file", "text file", "bytes", "BytesIO", "StringIO"])
def given(request, tmp_path):
    """Makes an input of one kind from a text."""
    path, kind = tmp_path / "in.json", request.param

    def make(text, encoding="utf-8"):
        path.write_bytes(data := text.encode(encoding))
        if kind.endswith("file"):
            file = path.open("rb") if kind == "binary file" else path.open(encoding=encoding)
            request.addfinalizer(file.close)
            return file
        kinds = {"path": path, "bytes": data, "BytesIO": io.BytesIO(data)}
        return kinds.get(kind, io.StringIO(text))

    make.name = str(path) if kind == "path" or kind.endswith("file") else "<input>"
    return make


def texts(tokens):
    return [token.text for token in tokens]


def test_every_method_takes_every_kind_of_input(given, backend):
    parser, text = Parser(JSON, backend=backend), '["é"]'
    tree = parser.parse(text)
    assert parser.parse(given(text)) == parser.forest(given(text)).best() == tree
    assert parser.run(given(text)).tokens == 3
    assert parser.parse_prefix(given(text + "]")) == (tree, 5)
    assert texts(parser.tokenize(given(text))) == ["[", '"é"', "]"]


@pytest.mark.parametrize("jobs", [None, 2])
def test_many_inputs_can_be_files(given, jobs):
    inputs = [given("[1]"), Path("absent.json"), b"[]"]
    first, absent, last = Parser(JSON).parse_many(inputs, jobs=jobs)
    assert (first.tokens, type(absent.error), last.tokens) == (3, lrgen.FileError, 2)


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("\ufeff", "utf-8"), ("\ufeff", "utf-16-be"), ("", "cp949")],
)
def test_encodings_are_read_as_a_grammars_are(given, mark, encoding):
    (token,) = Parser(JSON, encoding="cp949").parse(given(mark + '"나무"', encoding)).tokens()
    assert (token.text, token.start) == ('"나무"', 0)


def test_an_error_names_the_file(given):
    error = Parser(JSON).run(given("[1,\n]")).error
    assert str(error.diagnostics[0].span) == f"{given.name}:2:1"


def test_an_empty_input_is_an_empty_text(given):
    assert "unexpected end of input" in str(Parser(JSON).run(given("")).error)
    assert Parser(lrg('s : "a"* ;')).parse(given("")).children == ()


def test_the_size_limit_counts_bytes(given):
    parser = Parser(JSON, limits=lrgen.Limits(file_size=6))
    assert parser.parse(given('"éé"'))
    with pytest.raises(lrgen.LimitError, match="limit of 6 bytes"):
        parser.parse(given('"ééé"'))


def test_an_endless_stream_stops_at_the_limit():
    class Blanks:
        def read(self, size):
            return b" " * size

    with pytest.raises(lrgen.LimitError):
        Parser(JSON, limits=lrgen.Limits(file_size=200_000)).parse(Blanks())


def test_a_file_that_cannot_be_read_is_a_file_error(tmp_path):
    path, parser = tmp_path / "in.json", Parser(JSON)
    path.write_bytes('"나무"'.encode("cp949"))
    with path.open(encoding="utf-8") as wrong, path.open("a") as written:
        for bad in wrong, written, path, tmp_path:
            with pytest.raises(lrgen.FileError, match=tmp_path.name):
                parser.parse(bad)
    with pytest.raises(lrgen.FileError, match="closed"):
        parser.parse(wrong)


def test_a_grammar_of_words_takes_files_too(given):
    assert texts(Parser(SENTENCE).parse(given("a b\nb\n")).tokens()) == ["a", "b", "b"]


def test_tokenize_follows_the_parser_and_goes_on_after_an_error(make):
    tokens = make(STRINGS).tokenize('a = "b = c"; ; d')
    assert texts(tokens) == ["a", "=", '"', "b = c", '"', ";", ";", "d"]
    assert (tokens[3].symbol, tokens[3].column) == ("CHARS", 6)


def test_tokenize_refuses_only_unknown_text(make):
    assert make(JSON).tokenize(" ") == []
    with pytest.raises(lrgen.ParseError, match="no token matches '@'") as caught:
        make(JSON).tokenize("]] @")
    assert caught.value.column == 4


def test_a_prefix_is_the_longest_sentence(make):
    parser = make(lrgen.load_grammar("calc"), ignore_precedence=True)
    for text, end in ("1 + 2 * (3", 5), ("1 + 2 @", 5), ("1 2", 1), (" 1 ", 2):
        assert parser.parse_prefix(text) == (parser.parse(text[:end]), end)


def test_positions_are_those_in_the_whole_text(make):
    tree, end = make(JSON).parse_prefix("[1]\n [2] [3]", 3)
    assert (tree.start, tree.end, end) == (5, 8, 8)
    assert [(token.line, token.column) for token in tree.tokens()] == [(2, 2), (2, 3), (2, 4)]


def test_an_empty_phrase_is_placed_in_the_prefix(make):
    parser = make(lrg('s : e "a" ; e : %empty ;'))
    actions = {"e": located(lambda span: span.start), "s": lambda start, _: start}
    assert parser.parse_prefix("aaa", 2, actions=actions) == (2, 3)
    assert parser.parse_prefix("aaa", 2)[0].children[0].start == 2
    tree, end = make(lrg('s : "a"* ;')).parse_prefix("a?", 1)
    assert (tree.start, tree.end, end) == (1, 1, 1)


@pytest.mark.parametrize(
    ("grammar", "text", "start", "offset"),
    [
        (JSON, "1 [2 3]", 1, 5),
        (JSON, "1 [2", 1, 4),
        (JSON, "1 @", 1, 2),
        (JSON, "1 ", 2, 2),
        (SENTENCE, "a b a a", 3, 6),
        (SENTENCE, "a b ", 4, 4),
    ],
)
def test_without_a_sentence_the_error_is_raised(make, grammar, text, start, offset):
    with pytest.raises(lrgen.ParseError) as caught:
        make(grammar).parse_prefix(text, start)
    assert caught.value.offset == offset


@pytest.mark.parametrize("start", [-1, 4, 1.0, None])
def test_the_start_is_an_offset_in_the_text(start):
    with pytest.raises(lrgen.UsageError, match="from 0 to 3"):
        Parser(JSON).parse_prefix("[1]", start)


def ends_of_pieces(parser, text):
    ends = [0]
    while ends[-1] < len(text):
        tree, end = parser.parse_prefix(text, ends[-1])
        assert next(tree.tokens()).line > 0
        ends.append(end)
    return ends[1:]


def test_words_are_taken_piece_by_piece(make):
    assert ends_of_pieces(make(SENTENCE), "a" + " b" * 500 + " a b") == [1001, 1005]
    assert ends_of_pieces(make(SENTENCE, tagged=True), "x/a y/b z/a w/b") == [7, 15]
    assert make(SENTENCE).parse_prefix(["a", "b", "a", "b", "b"], 3)[1] == 9


def test_each_piece_reads_a_bounded_number_of_words(make, monkeypatch):
    counts, listed = [], words.WordLexer._listed

    def counting(self, source, found, starts):
        counts.append(len(found))
        return listed(self, source, found, starts)

    monkeypatch.setattr(words.WordLexer, "_listed", counting)
    assert len(ends_of_pieces(make(SENTENCE), " a b" * 200)) == 200
    assert sum(counts) < 200 * 50


def test_lines_are_counted_once_for_all_the_pieces(monkeypatch):
    counted, count = [], diagnostics.Source._line_starts.func
    monkeypatch.setattr(
        diagnostics.Source._line_starts, "func", lambda text: counted.append(text) or count(text)
    )
    assert (len(ends_of_pieces(Parser(JSON), "\n[1]" * 20)), len(counted)) == (20, 1)


def test_a_token_that_could_run_to_the_end_is_not_read_for_each_piece(monkeypatch):
    monkeypatch.setattr("lrgen.lexing.lexer.expression_of", None)  # reading ahead would call it
    assert len(ends_of_pieces(Parser(STRINGS, backend="python"), "a = b;" * 500)) == 500


def test_a_lattice_has_no_tokens_and_no_prefix():
    for call in Parser(SENTENCE).tokenize, Parser(SENTENCE).parse_prefix:
        with pytest.raises(lrgen.UsageError, match="no one list of tokens"):
            call({"edges": []})
