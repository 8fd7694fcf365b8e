"""Seeded random grammars for ANTLR. They are ambiguous on purpose, and ANTLR refuses some."""

from __future__ import annotations

from random import Random

from conformance.antlr.features import G4Sample, lexing

_LOOPS = {"?": (0, 1), "*": (0, 3), "+": (1, 3)}
_SETS = {".": "abc", "~A": "bc", "~(B | C)": "a"}
_TOKENS = "A : 'a' ; B : 'b' ; C : 'c' ; P : '+' ; M : '-' ; X : '!' ;"
Element = tuple[str | list[list["Element"]], str]
"""A name or the alternatives of a block, and a suffix."""


def _suffix(rng: Random) -> str:
    return rng.choice(list(_LOOPS)) + "?" * (rng.random() < 0.3) if rng.random() < 0.35 else ""


def _sequence(rng: Random, atoms: list[str], depth: int = 1) -> list[Element]:
    def body() -> str | list[list[Element]]:
        if depth and rng.random() < 0.25:
            return [_sequence(rng, atoms, depth - 1) for _ in range(rng.randint(1, 2))]
        return rng.choice(atoms)

    return [(body(), _suffix(rng)) for _ in range(rng.choice([1, 1, 2, 2, 3]))]


def _written(alternatives: list[list[Element]]) -> str:
    return " | ".join(
        " ".join((b if isinstance(b, str) else f"({_written(b)})") + suffix for b, suffix in side)
        for side in alternatives
    )


def _sentence(rng: Random, rules: dict[str, list[list[Element]]]) -> str:
    """A long derivation is cut short, and so is seldom a sentence."""
    text, todo = "", ["s"]
    for _ in range(80):
        if not todo:
            break
        body = todo.pop()
        if isinstance(body, list) or body in rules:
            sides = body if isinstance(body, list) else rules[body]
            side = min(rng.choices(sides, k=1 + len(todo)), key=len)
            for inner, suffix in reversed(side):
                todo += [inner] * rng.randint(*_LOOPS.get(suffix[:1], (1, 1)))
        elif body != "EOF" and not body.startswith("<"):
            text += rng.choice(_SETS.get(body, body.strip("'").lower()))
    return text[:12]


def _sample(rng: Random, rules: dict[str, list[list[Element]]]) -> G4Sample:
    written = "".join(f"{name} : {_written(sides)} ;\n" for name, sides in rules.items())
    texts = [_sentence(rng, rules) for _ in range(12)]
    for text in texts[:6]:
        at = rng.randint(0, len(text))
        texts.append(text[:at] + rng.choice(["", *"abc+"]) + text[at + 1 :])
    return G4Sample([f"grammar G;\n{written}{_TOKENS}\n"], list(dict.fromkeys(texts)))


def blocks(rng: Random) -> G4Sample:
    """Loops and alternatives that compete for the same tokens."""
    words = ["A", "A", "B", "C", rng.choice(list(_SETS))]
    rules = {"s": [[("p", _suffix(rng)), (rng.choice("pqr"), _suffix(rng)), ("EOF", "")]]}
    for name, below in (("p", "qrqr"), ("q", "rr"), ("r", "")):
        rules[name] = [_sequence(rng, [*words, *below]) for _ in range(rng.randint(1, 3))]
    if rng.random() < 0.5:
        rules["r"].insert(rng.randint(0, 1), [("B", ""), (rng.choice("pqr"), _suffix(rng))])
    return _sample(rng, rules)


def operators(rng: Random) -> G4Sample:
    """A left-recursive rule whose operators share tokens."""
    forms = ["e o e", "e o e", "<assoc=right> e o e", "o e", "e o", "e o e o e", "e B e C", "B e C"]
    sides = [
        [(rng.choice(["'+'", "'-'", "'!'"]) if word == "o" else word, "") for word in form.split()]
        for form in ["e o e", *rng.choices(forms, k=rng.randint(1, 4)), "A"]
    ]
    rng.shuffle(sides)
    return _sample(rng, {"s": [[("e", rng.choice(["", "", "+"])), ("EOF", "")]], "e": sides})


def tokens(rng: Random) -> G4Sample:
    """Lexer rules that compete for the same text, in two modes."""
    atoms = ["'a'", "'b'", "'c'", "'ab'", "[ab]", "~'a'", ".", "F"]
    commands = ["skip", "channel(HIDDEN)", "type(T0)", "mode(M)", "mode(DEFAULT_MODE)"]

    def rule(number: int) -> str:
        sides = [
            [(rng.choice(atoms), ""), *_sequence(rng, atoms)] for _ in range(rng.randint(1, 2))
        ]
        command = f" -> {rng.choice(commands)}" * (rng.random() < 0.3)
        return f"T{number} : ({_written(sides)}){command} ;\n"

    fragment = rng.choice(["'a' 'b'?", "'b' .*? 'c'", "'a' F? 'b'", "'c' (F | .)*? 'a'"])
    rules = f"{rule(0)}{rule(1)}{rule(2)}X : [ab] ;\nmode M;\n{rule(3)}Y : . ;\n"
    texts = ("".join(rng.choices("aabbc", k=rng.randint(1, 10))) for _ in range(15))
    return lexing(f"fragment F : {fragment} ;\n{rules}", *texts)


KINDS = {kind.__name__: kind for kind in (blocks, operators, tokens)}
