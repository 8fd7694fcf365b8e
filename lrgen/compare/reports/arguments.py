"""Checking and reading the arguments that the reports share."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from lrgen.base.diagnostics import Source
from lrgen.base.errors import UsageError
from lrgen.base.io.files import StrPath
from lrgen.base.io.text import source_of
from lrgen.compare.measuring import Sample
from lrgen.grammar.model import Grammar
from lrgen.lexing.word_lattice import WordLattice
from lrgen.lr.table import Table
from lrgen.parsing.loading import load
from lrgen.parsing.parser import Input

GrammarSpec: TypeAlias = Grammar | Table | StrPath


def loaded(grammar: GrammarSpec, name: str = "grammar") -> Grammar | Table:
    if isinstance(grammar, Grammar | Table):
        return grammar
    if isinstance(grammar, str) and "\n" in grammar:
        message = f"{name} is a path or a bundled name, not the text of a grammar"
        raise UsageError.of("bad-argument", message, hint="use lrgen.Grammar.from_string")
    if isinstance(grammar, str | os.PathLike):
        return load(grammar)
    message = f"{name} is a Grammar, a Table, a path or a bundled name"
    hint = "give its table" if hasattr(type(grammar), "table") else ""
    raise UsageError.of("bad-argument", f"{message}, not {type(grammar).__name__}", hint=hint)


def check_counts(**counts: object) -> None:
    for name, count in counts.items():
        if type(count) is not int or count < 1:
            raise UsageError.of("bad-argument", f"{name} is a whole number from 1, not {count!r}")


def refuse_features(grammar: Grammar, work: str) -> None:
    if grammar.features is not None:
        hint = "use lrgen parse, or print and why in lrgen shell"
        message = f"{work} would ignore this grammar's features"
        raise UsageError.of("features-ignored", message, hint=hint)


def read_samples(
    inputs: Iterable[Input] | None, lines: bool, **others: object
) -> list[Sample] | None:
    """Read each input once. `others` are the further options that mean nothing without input."""
    if inputs is None:
        for name, value in {"lines": lines, **others}.items():
            if value:
                raise UsageError.of("bad-argument", f"{name} needs inputs")
        return None
    is_one = isinstance(inputs, str | bytes | bytearray | os.PathLike | Source | Mapping)
    if is_one or hasattr(inputs, "read"):
        message = f"inputs is a list of inputs, not one {type(inputs).__name__}"
        hint = "put it in a list; with lines=True, each of its lines is an input"
        raise UsageError.of("bad-argument", message, hint=hint)
    if not isinstance(inputs, Iterable):
        message = f"inputs is a list of inputs, not {type(inputs).__name__}"
        raise UsageError.of("bad-argument", message)
    samples: list[Sample] = []
    for number, given in enumerate(inputs, 1):
        source = Source(f"<input {number}>", given) if isinstance(given, str) else source_of(given)
        if source:
            samples += source.lines() if lines else [source]
        elif lines or isinstance(given, Mapping | WordLattice) or not isinstance(given, Iterable):
            kinds = "a text or a file" if lines else "a text, a file, or a list of words or tokens"
            message = f"input {number} must be {kinds}, not {type(given).__name__}"
            raise UsageError.of("bad-argument", message)
        else:
            samples.append(list(given))
    return samples
