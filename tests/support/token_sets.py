"""Seeded random languages whose tokens overlap, with their `.lrg` source and texts for them."""

import json
import random
from functools import cache
from itertools import product

import lrgen
from support.slow_lexer import EOF, MORE, SKIP, Entry, Language, match_ends

LITERALS = ("a", "b", "ab", "aa", "ba", "a b", "-", "--", "-a", "(", ")", "1", " ", "é")
PATTERNS = (
    *("[ab]+", "[ab]+", "a+", "[ab]", "a*b", "(ab)+", "a|ab", "[ab][ab1]*", "1+", "1+(-1+)?"),
    *("[^-]+", "[^()]+", "-+", r"\([^)]*\)", " +a", r"\w+", "[aé]+", ".", "b?"),
    *(r"a+\b", "a(?!b)", "[ab]+(?=-)", "(?<=-)a+", r"\Bb", "-$", "^a", "a++b"),
)
SKIPS = (" +", " +", " +", " ", "[ -]", "--[ab]*", r"\(a*\)", "b")
LETTERS = "aaabbb   --()1é"
FEATURES = ("priority", "reserved", "soft", "modes", "noskip", "eof", "forks")


def random_language(rng, features):
    tokens = [Entry(_quoted(text), text, True) for text in rng.sample(LITERALS, rng.randint(1, 4))]
    tokens += (Entry(f"T{n}", rng.choice(PATTERNS)) for n in range(rng.randint(1, 3)))
    if "priority" in features:
        tokens = [token._replace(priority=rng.choice([0, 0, 0, 1, -1])) for token in tokens]
    make_rules = _forking_rules if "forks" in features else _random_rules
    rules = make_rules(rng, [token.name for token in tokens])
    if "eof" in features:
        rules.append(
            (rng.choice(rules)[0], (*rng.choice(rules[1:] or rules)[1][:1], tokens[0].name, EOF))
        )
    used = {symbol for _, rhs in rules for symbol in rhs}
    tokens = [token for token in tokens if token.name in used]
    skips = [Entry(SKIP, text) for text in dict.fromkeys(rng.sample(SKIPS, rng.choice([0, 1, 2])))]
    language = Language({"main": tokens + skips}, rules)
    for token in tokens:
        kind = rng.choice(["reserved", "soft", ""])
        if token.is_literal and kind in features:
            getattr(language, kind).add(token.text)
    if "noskip" in features:
        language.noskip = {lhs for lhs, _ in rules if rng.random() < 0.4}
    if "modes" in features and tokens:
        _add_mode(rng, language, tokens, skips)
    return language


def _random_rules(rng, terminals):
    """A nonterminal's first rule uses only later ones, so all are productive. All are reachable."""
    names, rules = ["s", "x", "y"][: rng.randint(1, 3)], []
    for index, name in enumerate(names):
        sides = [rng.choices(terminals, k=rng.randint(0, 2))]
        for later in names[index + 1 : index + 2]:
            sides[0].insert(rng.randint(0, len(sides[0])), later)
        for _ in range(rng.randint(1, 3)):
            side = rng.choices(terminals * 2 + names, k=rng.randint(1, 3))
            sides.append([name, *side[:2]] if rng.random() < 0.3 else side)
        rules += ((name, side) for side in dict.fromkeys(map(tuple, sides)))
    return rules


def _forking_rules(rng, terminals):
    """Lists of different terminals. Only empty rules tell them apart, so the stacks must fork."""
    rules = [("s", ("x",)), ("s", ("y",))]
    if rng.random() < 0.5:
        rules += [("s", ("s", rng.choice(terminals), name)) for name in "xy"]
    for name in "xy":
        rules.append((name, ()))
        rules += [(name, (name, t)) for t in rng.sample(terminals, rng.randint(1, len(terminals)))]
    return rules


def _add_mode(rng, language, tokens, skips):
    commands = ["", "", "", "push(inner)", "push(inner)", "push(main)", "pop", "switch(inner)"]
    main, inner = ([t._replace(command=rng.choice(commands)) for t in tokens[:1]] for _ in "12")
    for token in tokens[1:]:
        for mode in rng.choice([[main], [main], [inner], [main, inner], [main, inner]]):
            mode.append(token._replace(command=rng.choice(commands)))
    if rng.random() < 0.5:
        kind = rng.choice([SKIP, MORE])
        main.append(Entry(kind, "<", True, command="push(inner)"))
        inner += [Entry(SKIP, ">", True, command="pop"), Entry(kind, "[b<]")]
    inner += rng.choice([skips, []])
    language.modes = {"main": main + skips, "inner": inner}


def _quoted(text):
    return json.dumps(text, ensure_ascii=False)


def source_of(language):
    entries = dict.fromkeys(e._replace(command="") for m in language.modes.values() for e in m)
    lines = [f"{lhs} : {' '.join(rhs) or '%empty'} ;" for lhs, rhs in language.rules]
    lines += (f"{e.name} = /{e.text}/ ;" for e in entries if e.name[0] == "T")
    lines += (f"%priority {e.priority} {e.name}" for e in entries if e.priority)
    skips = [e for e in language.modes["main"] if e.name == SKIP and not e.command]
    lines += (f"%skip /{entry.text}/" for entry in skips)
    lines += (f"%reserved {_quoted(word)}" for word in sorted(language.reserved))
    lines += (f"%soft {_quoted(word)}" for word in sorted(language.soft))
    lines += (f"%noskip {name}" for name in sorted(language.noskip))
    for mode, its in language.modes.items() if len(language.modes) > 1 else ():
        listed = [entry for entry in its if mode != "main" or entry not in skips]
        lines.append(f"%mode {mode} {{ {' '.join(map(_entry_text, listed))} }}")
    return "\n".join(lines) + "\n"


def _entry_text(entry):
    written, commands = entry.name, [entry.command] * bool(entry.command)
    if entry.name in (SKIP, MORE):
        written = _quoted(entry.text) if entry.is_literal else f"/{entry.text}/"
        commands.insert(0, entry.name)
    return f"{written}{' -> ' * bool(commands)}{', '.join(commands)} ;"


def random_languages(seed, number, features=None):
    """Each with its source, grammar and generator. By default each has a few of the `FEATURES`."""
    for index in range(number):
        rng = random.Random(f"{seed}-{index}")
        chosen = rng.sample(FEATURES, rng.randint(0, 3)) if features is None else features
        source = source_of(language := random_language(rng, chosen))
        yield language, source, lrgen.Grammar.from_string(source), rng


@cache
def _samples(pattern):
    words = ("".join(word) for size in (1, 2, 3) for word in product("ab-()1 é", repeat=size))
    found = [w for w in words if len(w) + 1 in match_ends(pattern, f"-{w}-", 1)]
    return sorted(found, key=lambda word: len(word.strip("ab")))[:20] or ["a", "-", "b"]


def random_text(rng, language, most=6):
    """The words of a derivation with random gaps, now and then with a character changed."""
    entries = {entry.name: entry for mode in language.modes.values() for entry in mode}
    gaps = ["", "", " "] if SKIP in entries else [""]
    if any(entry.text == "<" for entry in language.modes["main"]):
        gaps = [*gaps * 3, "<b>", "<"]
    todo, text, steps = [language.rules[0][0]], rng.choice(gaps), 0
    while todo:
        symbol, steps = todo.pop(), steps + 1
        if sides := [rhs for lhs, rhs in language.rules if lhs == symbol]:
            todo += reversed(rng.choice(sides) if steps < most else sides[0])
        elif entry := entries.get(symbol):
            text += entry.text if entry.is_literal else rng.choice(_samples(entry.text))
            text += rng.choice(gaps)
    if rng.random() < 0.3:
        at = rng.randint(0, len(text))
        text = text[:at] + rng.choice(["", *LETTERS, "z"]) + text[at + rng.randint(0, 1) :]
    return text[:14]
