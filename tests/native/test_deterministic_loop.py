"""The engine's fast loop against the Python runtimes, on inputs that span many of its batches."""

import random

import pytest

import lrgen

# Sums are ambiguous, `if` is a keyword or a name, and `^` nests to the right.
GRAMMAR = r"""
start: start item | item
item: "if" value ";" | "let" NAME "=" value ";" | "{" start blank "}"
value: value "+" value | "(" value ")" | power
power: NUMBER "^" power | NUMBER
blank:
NAME: /[a-z]+/
NUMBER: /[0-9]+/
%ignore " "
"""


def program(rng, items):
    def value():
        power = " ^ ".join("1" * rng.choice([1] * 20 + [2, 31, 32, 33, 70]))
        return f"({power})" if rng.random() < 0.95 else rng.choice(["1 + 2", "1 + (2) + 3"])

    def item():
        if rng.random() < 0.1:
            return "{ " + program(rng, rng.randint(1, 8)) + " }"
        return f"{rng.choice(['if', 'let a =', 'let b =', 'let if ='])} {value()} ;"

    return " ".join(item() for _ in range(items))


def observed(result):
    nodes = result.forest.best().walk() if result.forest else ()
    places = [(node.symbol, node.start, node.end) for node in nodes]
    return places, str(result.error), result.warnings, result.stats


@pytest.mark.parametrize("seed", range(3))
def test_long_inputs_give_the_same_trees_errors_and_statistics(engine, strategy, seed, tmp_path):
    (tmp_path / "items.lark").write_text(GRAMMAR)
    grammar = lrgen.load_grammar(tmp_path / "items.lark")
    ours, reference = (lrgen.Parser(grammar, strategy, b) for b in ("native", "python"))
    rng = random.Random(seed)
    text = program(rng, 120)
    cut = rng.randrange(len(text))
    assert ours.run(text).forest
    for given in text, text[:cut] + ";" + text[cut:]:
        assert observed(ours.run(given)) == observed(reference.run(given))
