"""ANTLR's answers for a grammar's examples and their mutants, kept on disk between runs."""

from __future__ import annotations

import hashlib
import json
import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.antlr.checkout import Entry
from benchmarks.antlr.interpreter import PROGRAM, Answer, Interpreter


class Caps(NamedTuple):
    examples: int | None
    size: int | None
    mutants: int
    seconds: int


class Trial(NamedTuple):
    name: str
    text: str
    answer: Answer
    mutant: bool = False


class Expected(NamedTuple):
    grammar: Path
    loaded: Answer
    start: str
    trials: list[Trial]


def mutants(name: str, text: str, answer: Answer, count: int) -> Iterator[tuple[str, str]]:
    """By turns, the text with one token deleted, and with two neighbours swapped."""
    spans = [(start, end) for _, start, end, channel in answer["tokens"] if channel == 0]
    generator = random.Random(name)
    for number in range(count if spans else 0):
        if number % 2 and len(spans) > 1:
            at = generator.randrange(len(spans) - 1)
            (a, b), (c, d) = spans[at : at + 2]
            swapped = text[:a] + text[c:d] + text[b:c] + text[a:b] + text[d:]
            yield f"{name} with {a}:{b} and {c}:{d} swapped", swapped
        else:
            a, b = generator.choice(spans)
            yield f"{name} with {a}:{b} deleted", text[:a] + text[b:]


def _digest(*parts: bytes) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()[:24]


def expected(
    entry: Entry, caps: Caps, antlr: Interpreter, cache: Path, with_code: bool
) -> Expected | None:
    """None if the folder has no parser grammar."""
    if not (files := entry.files()):
        return None
    grammar, lexer = files
    sources = (path.read_bytes() for path in (PROGRAM, *sorted(entry.folder.glob("*.g4"))))
    path = cache / f"{grammar.stem}-{_digest(entry.name.encode(), *sources)}.json"
    known: dict[str, Answer] = json.loads(path.read_text()) if path.exists() else {}
    loaded: Answer | None = None

    def ask(*request: str, verdict: bool = False) -> Answer:
        nonlocal loaded
        key = _digest(*(field.encode() for field in request), *[b"verdict"] * verdict)
        if key not in known or known[key].get("seconds", caps.seconds) < caps.seconds:
            loaded = loaded or antlr.load(grammar, lexer, caps.seconds)
            known[key] = antlr.parse(*request) if request else loaded
            for bulky in ("tokens", "tree") if verdict else ():
                known[key].pop(bulky, None)
            if "failure" in known[key]:  # ask again when there is more time
                known[key]["seconds"] = caps.seconds
        return known[key]

    facts, start, trials = ask(), "", []
    if "failure" not in facts and (with_code or not facts["code"]):
        start = entry.start(grammar, facts["rules"])
        for name, text in entry.examples(caps.examples, caps.size).items():
            trials.append(Trial(name, text, answer := ask(start, text)))
            if "tree" in answer:
                for what, changed in mutants(name, text, answer, caps.mutants):
                    trials.append(Trial(what, changed, ask(start, changed, verdict=True), True))
    if loaded:
        cache.mkdir(parents=True, exist_ok=True)
        (draft := path.with_suffix(".part")).write_text(json.dumps(known, separators=(",", ":")))
        draft.replace(path)
    return Expected(grammar, facts, start, trials)
