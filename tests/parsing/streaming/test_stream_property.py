"""A stream gives what `parse` finds, for random grammars, texts and sizes of block."""

import random
import warnings

import pytest

import lrgen
from lrgen.parsing.streaming import window
from tests.support.trickle import in_blocks, topmost, with_places

LISTS = [
    ("file : item* ;", "", "", ""),
    ("file : item+ ;", "", "", ""),
    ('file : (item % ",")* ;', "", ",", ""),
    ('file : item ("," item)* ;', "", ",", ""),
    ('file : (item ",")* item ;', "", ",", ""),
    ("file : | file item ;", "", "", ""),
    ('file : item | item "," file ;', "", ",", ""),
    ('file : item rest ; rest : | "," file ;', "", ",", ""),
    ('file : "[" (item % ",")* "]" | "{" item+ "}" ;', "[", ",", "]"),
    ('file : head body "end" NUM ; head : "v" NUM ; body : item body | ;', "v 1", "", "end 2"),
]
TOKENS = r"""
%skip /\s+/ /#[^\n]*/ /\/\*(?s:.*?)\*\//
NUM = /\d+(\.\d+)?(?!x)/ ;  TEXT = /"[^"]*"/ ;  NAME = /[a-zé]+/ ;
"""
SPELLINGS = {
    "NUM": ["1", "23.5"],
    "TEXT": ['""', '"é\n,😀"'],
    "NAME": ["x", "iffy", "é"],
    **{f'"{word}"': [word] for word in ("if", "<", "<=>", ";", "(", ")")},
}
GAPS = [" ", " ", "\n", "\r\n", " # é\n", " /* ; \n */ "]


def random_rules(chance):
    symbols = [*SPELLINGS, "part", "part"]
    return {
        name: [chance.choices(list(SPELLINGS), k=chance.randint(1, 2))]
        + [chance.choices(symbols, k=chance.randint(1, 3)) + ending for _ in range(2)]
        for name, ending in (("item", ['";"'] * chance.randint(0, 1)), ("part", []))
    }


def random_words(chance, rules, symbol, depth=0):
    if symbol in SPELLINGS:
        return [chance.choice(SPELLINGS[symbol])]
    rhs = chance.choice(rules[symbol][: 1 if depth > 2 else None])
    return [word for child in rhs for word in random_words(chance, rules, child, depth + 1)]


def outcome(items):
    found = []
    try:
        found.extend(items())
    except lrgen.ParseError as error:
        return found, (error.offset, error.line, error.column, error.expected)
    return found, None


@pytest.mark.parametrize("seed", range(20))
def test_a_stream_agrees_with_parse(seed, backend, monkeypatch):
    monkeypatch.setattr(window, "CONTEXT", 4)
    warnings.simplefilter("ignore", lrgen.ConflictWarning)
    chance = random.Random(seed)
    top, header, separator, trailer = LISTS[seed % len(LISTS)]
    rules = random_rules(chance)
    written = (f"{n} : {' | '.join(map(' '.join, rs))} ;" for n, rs in rules.items())
    grammar = lrgen.Grammar.from_string("\n".join([top, *dict.fromkeys(written), TOKENS]))
    parser = lrgen.Parser(grammar, "lr", backend, keep_skipped=seed % 3 == 0)
    words = header.split()
    for number in range(8):
        words += [separator] * bool(number and separator) + random_words(chance, rules, "item")
    words += trailer.split()
    for is_damaged in False, True:
        if is_damaged:
            words[chance.randrange(len(words))] = chance.choice(["", "@", ")", '"'])
        text = "".join(word + chance.choice(GAPS) for word in words)
        expected, error = outcome(lambda text=text: topmost(parser.parse(text), "item"))
        before = None
        for size in chance.randint(1, 4), chance.randint(5, 40), 10**6:
            blocks = in_blocks(text.encode(), size)
            found, its_error = outcome(lambda blocks=blocks: parser.stream(blocks))
            assert its_error == error
            assert with_places(found) == with_places((before or found) if error else expected)
            before = found
