"""How recovery fares on texts with one token deleted, inserted or replaced.

python benchmarks/recovery.py CORPUS [TEXTS]
"""

from __future__ import annotations

import json
import random
import sys
from collections import Counter
from pathlib import Path

import lrgen
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.model import Grammar
from lrgen.grammar.yields import cheapest_yields
from lrgen.parsing.recovery import recover

Sentences = list[list[str]]


def derived(grammar: Grammar, rng: random.Random, count: int) -> Sentences:
    """Random derivations, which take the shortest way out after 150 expansions."""
    analysis = Analysis(grammar)
    shortest = cheapest_yields(analysis, lambda _: 20, 10**6)[1]
    sentences = []
    for _ in range(count):
        words, todo, fuel = [], [grammar.start], 150
        while todo:
            if grammar.is_terminal(number := todo.pop()):
                symbol = grammar.symbols[number]
                plain = str(rng.randrange(100)) if symbol.patterns else symbol.name
                words.append(symbol.literals[0] if symbol.literals else plain)
                continue
            rules = [rule for rule in analysis.useful_rules if rule.lhs == number]
            todo += reversed(
                (rng.choice(rules) if (fuel := fuel - 1) > 0 else shortest[number]).rhs
            )
        sentences.append(words)
    return sentences


def record(rng: random.Random, depth: int = 3) -> object:
    if depth == 0 or rng.random() < 0.3:
        return rng.choice([rng.randrange(100), "text", True, None])
    values = [record(rng, depth - 1) for _ in range(rng.randrange(5))]
    return rng.choice([values, {f"k{index}": value for index, value in enumerate(values)}])


def suites(corpus: Path, rng: random.Random) -> dict[str, tuple[lrgen.Parser, Sentences]]:
    data, calc, c11 = (
        lrgen.Parser(lrgen.load_grammar(name), recover=True)
        for name in ("json", "calc", str(corpus / "yacc" / "c11.y"))
    )
    files = [path.read_text("utf-8") for path in sorted((corpus / "json").glob("*.json"))]
    records = [json.dumps([record(rng) for _ in range(4)]) for _ in range(100)]

    def cut(texts: list[str]) -> Sentences:
        return [[token.text for token in data.parse(text).tokens()] for text in texts]

    return {
        "JSON, corpus": (data, cut(files)),
        "JSON, records": (data, cut(records)),
        "calc": (calc, derived(calc.grammar, rng, 100)),
        "C11": (c11, derived(c11.grammar, rng, 100)),
    }


def measure(
    parser: lrgen.Parser, sentences: Sentences, rng: random.Random, texts: int
) -> Counter[str]:
    """Mutants that are still sentences do not count. Nor does a tree that is one error node."""
    sentences = [words for words in sentences if not parser.run(" ".join(words)).errors]
    vocabulary = [word for words in sentences for word in words]
    tally: Counter[str] = Counter()
    while tally["texts"] < texts:
        words = list(rng.choice(sentences))
        removed, added = rng.choice([(1, 0), (0, 1), (1, 1)])
        at = rng.randrange(len(words) + 1 - removed)
        words[at : at + removed] = rng.choices(vocabulary, k=added)
        result = parser.run(text := " ".join(words))
        if not result.errors:
            continue
        recovery = recover(*parser._prepare(text), for_tree=False)[1]
        assert recovery
        tree = result.forest.best() if result.forest else None
        kept = tree is not None and [t.text for t in tree.tokens() if t.text] == words
        tally["texts"] += 1
        tally["tree"] += kept and tree is not None and tree.rule is not None
        tally["search alone"] += all(incident.searched for incident in recovery.incidents)
        tally["one error"] += len(result.errors) == 1
    return tally


def main(corpus: str, texts: str = "300") -> None:
    rng = random.Random(1)
    print("| Input | Tree | Search alone | One error |\n| --- | --- | --- | --- |")
    for name, (parser, sentences) in suites(Path(corpus), rng).items():
        tally = measure(parser, sentences, rng, int(texts))
        shares = (tally[key] / tally["texts"] for key in ("tree", "search alone", "one error"))
        print(f"| {name} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
