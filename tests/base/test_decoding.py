import codecs
import gzip
import os
import random
import sys
import tracemalloc
import unicodedata
from types import SimpleNamespace

import pytest

import lrgen
from lrgen.base.io.decoding import Decoder
from lrgen.base.io.files import BLOCK
from lrgen.base.io.text import decode, read_blocks, read_input, read_lines, read_source
from lrgen.base.limits import use_limits

WESTERN = [
    "as informações não são uma ação",
    "Größe: 5 m² für 3 €",
    "öß",
    "« Où est-il ? » dit-elle… créée, cœur, Noël, à côté",
    "¿Qué año? ¡Él! ¿cómo estás?",
    "N -> 'café' | 'naïve' | 'señor' | 'über'",
    "WORD = /[a-zäöüß]+/",
    "perché è così più",
    "smørrebrød på øen",
    "hyvää ”päivää”",
    "você vê o nº 5, irmã",
    "»Ärger« „Größe“ 20\xa0°C",
]
FOREIGN = [
    ("cp949", "물\n불\n산\n강"),
    ("cp949", "N -> '집'"),
    ("cp949", "CD를 샀다"),
    ("cp932", "犬 が 走る"),
    ("gbk", "我爱你"),
    ("big5", "人 大 天"),
    ("cp1251", "мама мыла раму"),
    ("cp1251", "WORD = /[а-я]+/"),
    ("koi8-r", "мама мыла раму"),
    ("cp1253", "καλημέρα κόσμε"),
    ("cp1250", "boję się"),
    ("cp1250", "pies był mały"),
    ("cp1250", "dzień dobry"),
    ("cp1250", "děkuji"),
    ("cp1250", "brak pamięci"),
    ("cp1250", "o casă mică"),
    ("cp1250", "tři dámy"),
    ("iso-8859-2", "książka jest duża"),
    ("cp1254", "ağaç çok güzel"),
    ("cp850", "größe café"),
]


def refusal(data, encoding=None):
    with pytest.raises(lrgen.FileError) as caught:
        decode(data, "f", encoding)
    return caught.value.diagnostics[0]


@pytest.mark.parametrize("text", WESTERN)
def test_western_text_needs_no_option(text):
    assert decode(text.encode("cp1252"), "f").text == text


@pytest.mark.parametrize("times", [1, 5000])
@pytest.mark.parametrize(("codec", "text"), FOREIGN)
def test_another_code_page_is_refused_by_name_until_it_is_named(codec, text, times):
    text = "# words\r\n\r" + f"{text}\n" * times
    problem = refusal(text.encode(codec))
    assert (problem.span.line, codec in problem.message) == (3, True)
    assert "--encoding" in problem.hint
    for saved in codec, "utf-8", "utf-8-sig", "utf-16", "utf-16-be":
        assert decode(text.encode(saved), "f", codec).text == text


def test_no_korean_syllable_passes_for_western_text():
    for lead in range(0xB0, 0xC9):
        for trail in range(0xA1, 0xFF):
            data = bytes([lead, trail])
            assert decode(data, "f", "cp949").text == data.decode("cp949")
            if "\ufffd" in data.decode("utf-8", "replace"):
                assert refusal(data).code == "bad-encoding"


@pytest.mark.parametrize("text", ["a b\n", "나는 사과를 먹었다\n", "мама мыла раму\n"])
@pytest.mark.parametrize("codec", ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_wide_text_needs_no_mark(text, codec):
    assert decode(text.encode(codec), "f").text == text
    assert decode(text.encode(codec), "f", codec[:6]).text == text
    assert decode(text.encode(), "f", codec).text == text


@pytest.mark.parametrize(
    ("data", "cause", "line"),
    [
        ("é ü ö\nà b".encode() + b"\xe9\n", "mostly UTF-8", 2),
        ("é\n".encode() * BLOCK + b"caf\xe9\n", "is not", BLOCK + 1),
        (b"caf\xe9\n" * BLOCK + "물\n".encode("cp949"), "is not", BLOCK + 1),
        (gzip.compress(b"abc" * 99, mtime=0), "binary", 1),
        ("a\nb".encode("utf-16")[:-1], "cut short", 2),
    ],
    ids=range(5),
)
def test_a_damaged_file_is_refused_at_its_line(data, cause, line):
    problem = refusal(data)
    assert (cause in problem.message, problem.span.line) == (True, line)


@pytest.mark.parametrize("name", ["nonesuch", "hex", "idna", "unicode_escape", "a\0", 8])
def test_an_encoding_must_be_one_of_text(name):
    with pytest.raises(lrgen.UsageError, match="no text encoding"):
        decode(b"", "f", name)


@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-32-be", "cp1252"])
def test_whole_files_lines_and_blocks_agree(codec, tmp_path):
    rng, path = random.Random(1), str(tmp_path / "f")
    text = "".join(rng.choices(["été ", "größe ", "a ", "\n", "\r", "\r\n"], k=BLOCK))
    (tmp_path / "f").write_bytes(data := (text + "\x1a").encode(codec))
    assert read_source(path).text == "".join(read_blocks(path)) == text
    expected = [(n, line) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    assert [(line.first_line, line.text) for line in read_lines(path)] == expected
    pieces = (data[at : at + 61] for at in range(1, len(data), 61))
    dribbled = "".join(Decoder("f", None).texts([data[:1], *pieces]))
    assert dribbled == text


def feed(monkeypatch, read):
    buffer = SimpleNamespace(read=read)
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=buffer))


@pytest.mark.parametrize("codec", ["utf-8", "cp1252", "utf-16-le"])
def test_a_line_is_given_before_the_next_is_asked_for(codec, monkeypatch):
    waiting = []
    feed(monkeypatch, lambda _: waiting.pop())
    lines = read_lines("-")
    for number, sent in enumerate(["a\n", "café\r", "\nthé\n"], 1):
        waiting.append(sent.encode(codec))
        line = next(lines)
        assert (line.name, line.first_line, line.text) == ("<stdin>", number, sent.strip())


def test_lines_take_flat_memory(tmp_path):
    (tmp_path / "f").write_bytes(("été " * 200 + "\n").encode() * 10_000)
    tracemalloc.start()
    try:
        assert sum(1 for _ in read_lines(str(tmp_path / "f"))) == 10_000
        assert tracemalloc.get_traced_memory()[1] < 2_000_000
    finally:
        tracemalloc.stop()


def test_the_size_limit_bounds_a_file_a_pipe_and_a_streamed_line(tmp_path, monkeypatch):
    (tmp_path / "f").write_text("abcd\n" * 10 + "x" * 11)
    feed(monkeypatch, lambda size: b"a" * size)
    with use_limits(lrgen.Limits(file_size=10)):
        for name in str(tmp_path / "f"), "-":
            with pytest.raises(lrgen.LimitError, match="--max-file-size"):
                read_input(name)
        with pytest.raises(lrgen.LimitError, match="line 11 of"):
            list(read_lines(str(tmp_path / "f")))
        with pytest.raises(lrgen.LimitError, match="line 1 of <stdin>"):
            next(read_lines("-"))


@pytest.mark.parametrize("name", [os.curdir, "", "a\0b", "x" * 5000, "\ud800"], ids=range(5))
def test_what_is_no_file_is_named(name):
    with pytest.raises(lrgen.FileError, match="cannot read"):
        read_source(name)


def test_imports_inherit_the_encoding(tmp_path):
    (tmp_path / "main.lrg").write_bytes(codecs.BOM_UTF8 + b'%import "WORDS.LRG"\ns : noun ;')
    (tmp_path / "WORDS.LRG").write_bytes('noun = "사과" ;'.encode("cp949"))
    grammar = lrgen.load_grammar(tmp_path / "main.lrg", encoding="cp949")
    assert lrgen.Parser(grammar).parse("사과").sexpr() == "(s (noun 사과))"


@pytest.mark.parametrize("typed", ["NFC", "NFD"])
@pytest.mark.parametrize("written", ["NFC", "NFD"])
@pytest.mark.parametrize(
    ("syntax", "rules"),
    [
        ("lrg", '%skip " "\ns : n 명사 ; n = "CAFÉ"i ; 명사 = "사과" ;'),
        ("lark", 'start: N K\nN: "café"\nK: "사과"\n%ignore " "'),
        ("nltk", "S -> 'café' '사과'"),
        ("fcfg", "S -> 'café' '사과'"),
        ("yacc", '%%\ns : "café" "사과" ;'),
    ],
)
def test_words_match_in_either_form_and_keep_their_own(syntax, rules, written, typed, backend):
    grammar = lrgen.Grammar.from_string(unicodedata.normalize(written, rules), syntax=syntax)
    text = unicodedata.normalize(typed, "café 사과")
    for given in text, text.split():
        tokens = list(lrgen.Parser(grammar, backend=backend).parse(given).tokens())
        assert [t.text for t in tokens] == [text[t.start : t.end] for t in tokens] == text.split()


def test_a_grammar_can_still_tell_the_forms_apart(backend):
    grammar = lrgen.Grammar.from_string('s : one | two ; one = "é" ; two = "e\u0301" ;')
    parser = lrgen.Parser(grammar, backend=backend)
    assert [parser.parse(text).children[0].symbol for text in ("é", "e\u0301")] == ["one", "two"]


@pytest.mark.parametrize("encoding", ["cp949", "gbk", "big5", "euc-jp"])
@pytest.mark.parametrize("sign", "→←…±×÷≠∞○★")
def test_a_lone_east_asian_sign_does_not_pass_for_western_text(tmp_path, encoding, sign):
    (path := tmp_path / "g.cfg").write_bytes(f"S -> 'a' '{sign}' 'b'\n".encode(encoding))
    with pytest.raises(lrgen.Error, match="--encoding"):
        lrgen.load_grammar(path)
    assert lrgen.Parser(lrgen.load_grammar(path, encoding=encoding)).parse(f"a {sign} b")


@pytest.mark.parametrize("read", [read_source, read_input, lambda name: [*read_lines(name)]])
def test_a_refused_file_is_closed_while_its_error_is_held(tmp_path, monkeypatch, read):
    (path := tmp_path / "words.txt").write_bytes("사과 물\n".encode("cp949"))
    opened = []

    def watched(*arguments):
        opened.append(open(*arguments))  # noqa: SIM115
        return opened[-1]

    monkeypatch.setattr("lrgen.base.io.files.open", watched, raising=False)
    with pytest.raises(lrgen.FileError) as caught:
        read(str(path))
    assert caught.value.diagnostics[0].code == "bad-encoding"
    assert [file.closed for file in opened] == [True]
