"""A grammar's `LexerSpec` in a table file. Reading checks all that a lexer relies on."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from lrgen.base.io.json_file import Damaged, Value
from lrgen.grammar.lexer_spec import Indentation, LexerSpec, LexMode, LexRule
from lrgen.grammar.model import Symbol
from lrgen.grammar.regex.patterns import compile_pattern
from lrgen.readers.bounds import check_pattern

_POPS = range(2**31)
_KEPT = range(-(2**30), 2**30)


def lexer_keys(lexer: LexerSpec) -> dict[str, Any]:
    """A key that has its default is left out, unless every file has it."""
    keys = _changed(lexer, LexerSpec())
    for field in "skips", "splits_words":
        keys.pop(field, None)
    if lexer.indentation:
        keys["indentation"] = {k: v for k, v in keys["indentation"].items() if v is not False}
    if lexer.modes:
        keys["modes"] = list(map(_mode_keys, lexer.modes))
    return {"input": "words" if lexer.splits_words else "text", "skip": lexer.skips, **keys}


def _mode_keys(mode: LexMode) -> dict[str, Any]:
    keys = {"name": mode.name, "rules": [_changed(rule, LexRule(None)) for rule in mode.rules]}
    return {**keys, "at_end": _changed(mode.at_end, LexRule(None))} if mode.at_end else keys


def _changed(given: LexerSpec | LexRule, default: LexerSpec | LexRule) -> dict[str, Any]:
    return {key: value for key, value in asdict(given).items() if value != getattr(default, key)}


def read_lexer(document: Value, terminals: Sequence[Symbol]) -> LexerSpec:
    numbers = range(1, len(terminals))
    skips, names = read_patterns(document.get("skip")), document.get("skip_names", [])
    names.require(len(names.strings()) in (0, len(skips)), "does not have a name for each skip")
    indentation = _indentation(document.get("indentation", None), numbers)
    modes = _modes(document.get("modes", []), terminals, indentation)
    document.get("skip").require(not (skips and modes), "is not empty, though there are modes")
    literals = {text for terminal in terminals for text in terminal.literals}
    reserved, soft = document.get("reserved", []), document.get("soft", [])
    for word in (*reserved, *soft):
        word.require(word.of(str) in literals, "is no literal of a terminal")
    soft.require(set(soft.strings()).isdisjoint(reserved.strings()), "has a reserved word")
    return LexerSpec(
        skips,
        document.get("input").among(("words", "text")) == "words",
        document.get("names_first", False).of(bool),
        _index(document.get("end_token", None), numbers),
        indentation,
        names.strings() if any(names.strings()) else (),
        modes,
        reserved.strings(),
        soft.strings(),
        document.get("first_match", False).of(bool),
        document.get("ignores_parser", False).of(bool),
        document.get("ordered_patterns", False).of(bool),
    )


def read_patterns(entries: Value) -> tuple[str, ...]:
    return tuple(map(_pattern, entries))


def _pattern(entry: Value) -> str:
    check_pattern(entry.of(str), None, f"the table's pattern {entry.path}")
    try:
        compile_pattern(entry.of(str))
    except (re.error, ValueError, OverflowError):
        raise Damaged(f"{entry.path} is not a valid pattern") from None
    return entry.of(str)


def _index(entry: Value, allowed: range) -> int | None:
    if entry.raw is None:
        return None
    entry.require(entry.of(int) in allowed, "has a value out of range")
    return entry.of(int)


def _indentation(entry: Value, terminals: range) -> Indentation | None:
    if entry.raw is None:
        return None
    marks = [entry.get(key).among(terminals) for key in ("newline", "indent", "dedent")]
    entry.require(len(set(marks)) == 3, "does not name three terminals")
    openers, closers = (tuple(entry.get(key).integers(terminals)) for key in ("openers", "closers"))
    options = (
        entry.get(key, False).of(bool) for key in ("blocks_in_brackets", "ignores_first_line")
    )
    return Indentation(marks[0], marks[1], marks[2], openers, closers, *options)


def _modes(
    entries: Value, terminals: Sequence[Symbol], indentation: Indentation | None
) -> tuple[LexMode, ...]:
    names = [entry.get("name").of(str) for entry in entries]
    entries.require(len(set(names) - {""}) == len(names), "do not all have distinct names")
    marks = (indentation.indent, indentation.dedent) if indentation else ()

    def rule_of(entry: Value, at_end: bool = False) -> LexRule:
        rule = LexRule(
            _index(entry.get("terminal", None), range(1, len(terminals))),
            _pattern(entry.get("pattern", "")),
            entry.get("name", "").of(str),
            entry.get("more", False).of(bool),
            _index(entry.get("pops", 0), _POPS) or 0,
            _index(entry.get("push", None), range(len(names))),
            _index(entry.get("keep", None), _KEPT),
            entry.get("error", False).of(bool),
            tuple(entry.get("then", []).integers(range(len(names)))),
        )
        token = terminals[rule.terminal or 0]
        if at_end:
            has_text = rule.pattern or rule.name or rule.then or rule.keep is not None
            entry.require(not has_text, "has a key that only a match of text can have")
        else:
            entry.require(rule.pattern or token.literals or token.patterns, "matches nothing")
        entry.require(not (rule.error and rule.terminal), "is both a token and an error")
        entry.require(rule.push is not None or not rule.then, "has then without push")
        outcomes = sum(map(bool, (rule.terminal, rule.name, rule.more and not at_end)))
        entry.require(outcomes <= 1, "has more than one of terminal, name and more")
        entry.require(rule.terminal not in marks, "gives text to a change of indentation")
        return rule

    def mode_of(name: str, entry: Value) -> LexMode:
        last = entry.get("at_end", None)
        at_end = None if last.raw is None else rule_of(last, at_end=True)
        return LexMode(name, tuple(map(rule_of, entry.get("rules"))), at_end)

    return tuple(map(mode_of, names, entries))
