"""Small grammars from text, and seeded random ones."""

import itertools
import math

import lrgen
from lrgen.grammar.lint import lint

# In NLTK's format. Under X the `a`s can be read in 2^n ways, and only the last word tells X from Y.
TRAP = """
S -> X E 'p' | Y E 'q' | X E 'r' | Y E 'r'
X -> X A | 'x'
Y -> Y B | 'x'
A -> 'a' | C
C -> 'a'
B -> 'a'
E -> E '-' E | 'n'
"""


def lrg(text):
    return lrgen.Grammar.from_string("%skip /\\s+/\n" + text)


def problems_of(text):
    """The code of each error, or else of each warning, with the text that it marks."""
    try:
        found = lint(lrgen.Grammar.from_string(text))
    except lrgen.GrammarError as error:
        found = error.diagnostics
    return [(d.code, d.span.source.text[d.span.start : d.span.end]) for d in found]


def catalan(n):
    return math.comb(2 * n, n) // (n + 1)


def count(parser, text):
    forest = parser.run(text).forest
    return forest.count() if forest else 0


def random_text(rng, terminals="abc", precedence=False):
    """A grammar over one-letter literals. Empty rules, cycles and useless rules all occur."""
    names = "SABC"[: rng.randint(1, 4)]
    symbols = [*names, *(f'"{t}"' for t in terminals[: rng.randint(2, len(terminals))])]
    lines = []
    if precedence:
        for terminal in rng.sample(terminals, rng.randint(1, len(terminals))):
            kind = rng.choice(["left", "left", "right", "nonassoc", "precedence"])
            lines.append(f'%{kind} "{terminal}"')
    for name in names:
        sides = (
            " ".join(rng.choices(symbols, k=rng.choice([0, 1, 1, 2, 2, 2, 3, 3, 4])))
            for _ in range(rng.randint(1, 4))
        )
        lines.append(f"{name} : {' | '.join(side or '%empty' for side in dict.fromkeys(sides))} ;")
    return "\n".join(lines) + "\n"


def random_grammars(rng, number, lexicon=False, **options):
    """With `lexicon`, the terminals are named, and the word x is both a and b."""
    while number:
        text = random_text(rng, **options)
        if lexicon:
            text = text.replace('"', "") + 'a = "a" | "x" ; b = "b" | "x" ; c = "c" ;'
        try:
            grammar = lrg(text)
        except lrgen.GrammarError:  # its start symbol derives nothing
            continue
        number -= 1
        yield text, grammar


def sentences(rng, grammar, number):
    """The shortest strings of the grammar's words, then some that random derivations give."""
    words = sorted({word for t in grammar.terminals for word in grammar.symbols[t].literals})
    found = dict.fromkeys(s for n in range(3) for s in itertools.product(words, repeat=n))
    for _ in range(number):
        todo, sentence = [grammar.start], []
        for _ in range(30):
            symbol = todo.pop()
            if grammar.is_terminal(symbol):
                sentence.append(rng.choice(grammar.symbols[symbol].literals))
            else:
                todo += rng.choice([r.rhs for r in grammar.rules if r.lhs == symbol])[::-1]
            if not todo:
                break
        found[tuple(sentence[:6])] = None
    return [list(sentence) for sentence in found]
