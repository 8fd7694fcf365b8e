"""`lrgen.values`, against Python's own conversions, in the engine and as plain callables."""

import json
import pickle
import random
import sys

import pytest
from support.grammars import lrg

import lrgen
from lrgen import values

WORD = lrg("s : WORD ; WORD = /\\S+/ ;")
ROW = lrg("s : N* ; N = /\\d+/ ;")


@pytest.fixture(params=["native", "python", "transformer"])
def run(request):
    """Makes the function that evaluates a text by a grammar and actions."""
    if request.param == "native":
        request.getfixturevalue("engine")

    def evaluator(grammar, actions):
        if request.param != "transformer":
            return lrgen.Parser(grammar, backend=request.param, actions=actions).parse
        parse, walker = lrgen.Parser(grammar).parse, lrgen.Transformer(actions)
        return lambda text: walker.transform(parse(text))

    return evaluator


def outcome(convert, text, refusal):
    try:
        return repr(convert(text))
    except refusal:
        return "refused"


def whole(text):
    return int(text, 0 if text.lstrip("+-")[:2].lower() in ("0x", "0o", "0b") else 10)


def either(text):
    try:
        return whole(text)
    except ValueError:
        return float(text)


@pytest.mark.parametrize(
    ("action", "oracle"), [(values.int, whole), (values.float, float), (values.number, either)]
)
def test_numbers_are_those_of_python(run, action, oracle):
    rng, parse = random.Random(1), run(WORD, {"s": values.child(0), "WORD": action})
    pieces = [*"0001199..--+eE_", "0x", "0b", "inf", "nan", "٣", "22", "308", "9007199254740993"]
    texts = ["".join(rng.choices(pieces, k=rng.randint(1, 5))) for _ in range(700)]
    texts += [repr(rng.uniform(-9, 9) * 10 ** rng.randint(-30, 30)) for _ in range(200)]
    texts += ["-0", "-0.0", "1e999", "1e-999", "5e-324", "0_7", str(2**63), "1" * 50 + ".5"]
    for text in texts:
        assert outcome(parse, text, lrgen.ParseError) == outcome(oracle, text, ValueError), text


def test_an_integer_beyond_pythons_limit_is_a_syntax_error(run):
    with pytest.raises(lrgen.ParseError, match="too many digits"):
        run(WORD, {"WORD": values.number})("1" * (sys.get_int_max_str_digits() + 1))


def test_strings_are_those_of_json(run):
    rng, parse = random.Random(2), run(WORD, {"s": values.unquoted()})
    pieces = [*"aé€😀\\\\nuq0", '\\"', "\\ud83d", "\\uDE00", "\\u00e9", "\\u+123", "\ud83d"]
    for _ in range(800):
        text = '"' + "".join(rng.choices(pieces, k=rng.randrange(5))) + '"'
        if '\\\\"' not in text[:-1]:
            expected = outcome(json.loads, text, ValueError)
            assert outcome(parse, text, lrgen.ParseError) == expected, ascii(text)


def test_a_long_text_with_many_similar_words(run):
    rng = random.Random(3)
    for letters in "ab", "abé", "abš", "ab😀":
        words = ["".join(rng.choices(letters, k=rng.randint(1, 9))) for _ in range(1000)]
        parse = run(lrg("s : W* ; W = /\\S+/ ;"), {"s": values.list, "W": values.text})
        assert parse(" ".join(words)) == words


@pytest.mark.parametrize(
    ("options", "text", "expected"),
    [
        ({}, r"'\'\x41\U0001F600'", "'A😀"),
        ({"quotes": 3}, '"""a"b"""', 'a"b'),
        ({"quotes": 3}, "abcd", ""),
        ({"escapes": {}}, r"'C:\q'", r"C:\q"),
        ({"quotes": 0, "escapes": {"e": "\x1b", "-": "", "h": 1}}, r"\ea\-\h9", "\x1ba\t"),
    ],
)
def test_quotes_and_escapes_can_be_chosen(run, options, text, expected):
    assert run(WORD, {"s": values.unquoted(**options)})(text) == expected


@pytest.mark.parametrize("escape", [r"\q", r"\u12", r"\U00110000", "\\"])
@pytest.mark.parametrize("name", ["s", "WORD"])
def test_a_bad_escape_is_a_syntax_error_at_its_place(run, escape, name):
    with pytest.raises(lrgen.ParseError, match="bad escape") as caught:
        run(WORD, {name: values.unquoted()})(f'\n "a\\n{escape}"')
    span = caught.value.diagnostics[0].span
    assert (span.line, span.column, span.source.text[span.start : span.end]) == (2, 6, escape)


def test_children_are_picked_as_from_a_list(run):
    rng, bounds = random.Random(4), [None, 0, 1, 2, -1, -2, 9, -9, 2**70]
    for _ in range(40):
        pick = slice(rng.choice(bounds), rng.choice(bounds), rng.choice([None, 2, 3, -1, 2**70]))
        parse = run(ROW, {"s": values.list[pick], "N": values.int})
        for row in [], [1], [1, 2, 3, 4, 5]:
            assert parse(" ".join(map(str, row))) == row[pick]
    for action, expected in (
        (values.list[2, 0, 0], [3, 1, 1]),
        (values.pair[-1, 0], (3, 1)),
        (values.child(-2), 2),
        (values.constant(...), ...),
        (values.text, "1  2 3"),
    ):
        assert run(ROW, {"s": action, "N": int})(" 1  2 3 ") == expected


@pytest.mark.parametrize("pair", [values.pair, lambda *p: p, lambda *p: list(p)])
def test_pairs_reach_a_dict_or_a_python_action(run, pair):
    grammar = lrg("s : p* ; p : N N ; N = /\\d+/ ;")
    for action, expected in (values.dict, {1: 5, 3: 4}), (lambda *p: len(p[0]) + p[2][1], 7):
        assert run(grammar, {"s": action, "p": pair, "N": int})("1 2 3 4 1 5") == expected


@pytest.mark.parametrize(
    ("action", "words"),
    [
        (values.pair, "needs 2 children, but got 3"),
        (values.dict, "needs pairs, but a child is a Token"),
        (values.child(3), "no child 3 among 3"),
        (values.list[0, -4], "no child -4 among 3"),
        (values.unquoted, "call it"),
    ],
)
def test_an_action_that_does_not_fit_says_why(run, action, words):
    with pytest.raises(lrgen.UsageError, match=words):
        run(ROW, {"s": action})("1 2 3")


@pytest.mark.parametrize(
    "make",
    [
        lambda: values.list["a"],
        lambda: values.list[::0],
        lambda: values.list[1:][1:],
        lambda: values.child("a"),
        lambda: values.unquoted('"'),
        lambda: values.unquoted(escapes={"ab": "c"}),
        lambda: values.unquoted(escapes={"u": 9}),
    ],
)
def test_bad_arguments_are_refused(make):
    with pytest.raises(lrgen.UsageError):
        make()


def test_they_pickle_and_can_be_called():
    actions = values.dict[1:], values.unquoted(), values.number, values.constant(1)
    assert pickle.loads(pickle.dumps(actions)) == actions
    assert (actions[0](0, (1, 2)), actions[1]("'\\n'"), actions[2]("2")) == ({1: 2}, "\n", 2)


def test_the_engine_makes_no_python_call_for_them(engine):
    actions = {
        "value": values.child(0),
        "member": values.pair[0, 2],
        "NUMBER": values.number,
        "object": values.dict[1:-1:2],
        "array": values.list[1:-1:2],
        "STRING": values.unquoted(),
        '"null"': values.constant(None),
    }
    parse = lrgen.Parser(lrgen.load_grammar("json"), backend="native", actions=actions).parse

    def calls(count):
        text, events = json.dumps([{"é\n": [1, 0.1 + 0.2, 10**30, None]}] * count), []
        sys.setprofile(lambda frame, *_: events.append(frame.f_code.co_filename))
        try:
            parse(text)
        finally:
            sys.setprofile(None)
        return sum("lrgen" in name for name in events)

    calls(1)
    assert calls(1) == calls(20)
