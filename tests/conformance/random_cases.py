"""Random grammars become cases: sentences and near misses, with the oracle's results."""

import os
from contextlib import suppress
from functools import cache
from random import Random

from support.grammars import sentences
from support.oracles import useful_rules

from conformance.cases import FEATURE_FORMATS, NO_CHARTS, Case, Derived, Input, Refused
from conformance.derivations import ByTable, Undecided
from conformance.formats import text_of
from conformance.model import Bnf
from conformance.oracle import Oracle
from conformance.random_grammars import MAKERS

QUICK_SEEDS = 6
SEEDS = max(QUICK_SEEDS, int(os.environ.get("LRGEN_SEEDS", 0)))
IS_LONG_RUN = "LRGEN_SEEDS" in os.environ
INPUTS_PER_VERDICT = 6


@cache
def random_case(syntax: str, seed: int) -> Case:
    """Of every four seeds, the first has no conflicts and the next two have ambiguous inputs.

    In a feature grammar, the last has inputs that only the features refuse.
    """
    rng = Random(f"{syntax} {seed}")
    while True:
        with suppress(Undecided):
            return _attempt(rng, syntax, seed)


def _attempt(rng: Random, syntax: str, seed: int) -> Case:
    spec = MAKERS[syntax](rng, seed)
    bnf, source = Bnf(spec), text_of(spec, syntax)
    has_duplicates = len({(rule.lhs, rule.rhs) for rule in bnf.rules}) < len(bnf.rules)
    used = {symbol for rule in bnf.rules for symbol in rule.rhs}
    is_productive = bnf.rules[0] in useful_rules(bnf)
    if has_duplicates or not is_productive or not used.issuperset(bnf.terminals[1:]):
        raise Undecided
    if seed % 4 == 0 and ByTable(bnf).has_conflicts():
        raise Undecided
    inputs = _inputs(rng, bnf, Oracle(bnf, syntax, source), syntax)
    if seed % 4 in (1, 2) and not any(isinstance(i, Derived) and i.ambiguous for i in inputs):
        raise Undecided
    clashes = sum(isinstance(i, Refused) and i.offset is None for i in inputs)
    if seed % 4 == 3 and syntax in FEATURE_FORMATS and clashes < 3:
        raise Undecided
    without = NO_CHARTS if spec.levels else {}
    compiled = [["lr", "auto", "shift-first", "glr"][seed % 4]]
    return Case(
        f"{syntax}-{seed}", source, inputs, syntax=syntax, without=without, compiled=compiled
    )


def _inputs(rng: Random, bnf: Bnf, oracle: Oracle, syntax: str) -> list[Input]:
    def judged(candidates: list[list[str]], kind: type[Input]) -> list[Input]:
        found: list[Input] = []
        for words in candidates:
            with suppress(Undecided):
                given = oracle.judge(_spaced(rng, words))
                found += [given] * isinstance(given, kind)
            if len(found) == INPUTS_PER_VERDICT:
                break
        return found

    candidates = sentences(rng, bnf, 20)
    candidates.sort(key=lambda words: -len(words) * rng.random())  # the longer ones tend to lead
    accepted = judged(candidates, Derived)
    if len(accepted) < INPUTS_PER_VERDICT // 2:
        raise Undecided
    vocabulary = [word for symbol in bnf.symbols for word in symbol.literals if word != "END"]
    if syntax not in FEATURE_FORMATS:  # these report an unknown word before any other error
        vocabulary.append("?")
    misses = [_near_miss(rng, rng.choice(accepted).text.split(), vocabulary) for _ in range(15)]
    if syntax in FEATURE_FORMATS:  # sentences of the rules, which only the features can refuse
        misses = candidates[:INPUTS_PER_VERDICT] + misses
    return accepted + judged(list(map(list, dict.fromkeys(map(tuple, misses)))), Refused)


def _near_miss(rng: Random, words: list[str], vocabulary: list[str]) -> list[str]:
    """The words, without a final END, after one insertion, replacement, deletion or cut."""
    words = [word for word in words if word != "END"]
    at, new = rng.randint(0, len(words)), rng.choice(vocabulary)
    rest = rng.choice([[new, *words[at:]], [new, *words[at + 1 :]], words[at + 1 :], []])
    return words[:at] + rest


def _spaced(rng: Random, words: list[str]) -> str:
    if rng.random() < 0.5:
        return " ".join(words)
    return "".join(rng.choice([" ", " ", "  ", "\n"]) + word for word in words) + " "
