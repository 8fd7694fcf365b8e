"""The states of a PLY or SLY lexer, each with its rules in the order in which they are tried."""

from __future__ import annotations

from typing import Any, NamedTuple

from lrgen.readers.builder import Builder
from lrgen.readers.ply.rules import strings_in, unreadable
from lrgen.readers.ply.static.evaluator import regex_of
from lrgen.readers.ply.static.values import BeforeToken, PyFunction, PyScope, place_of, placed


class TokenRule(NamedTuple):
    name: str
    token: str | None
    """None if the text is skipped."""
    pattern: Any
    function: PyFunction | None = None
    remaps: tuple[tuple[str, str], ...] = ()
    """SLY's `NAME['if'] = IF`."""


class TokenState(NamedTuple):
    name: str
    rules: list[TokenRule]
    ignore: Any
    literals: Any
    flags: Any


def ply_states(builder: Builder, members: dict[str, Any], flags: Any) -> dict[Any, TokenState]:
    """Functions come first, by line. Strings follow, the longest first."""
    kinds = {"INITIAL": "inclusive"}
    declared = members.get("states") or ()
    for state in declared if isinstance(declared, list | tuple) else [declared]:
        match state:
            case [str(name), "inclusive" | "exclusive" as kind]:
                kinds[str(name)] = kind
            case _:
                unreadable(builder, "all of states", state)
    rules: dict[str, list[TokenRule]] = {state: [] for state in kinds}
    ignores: dict[str, Any] = {}
    for name, value in members.items():
        if not name.startswith("t_"):
            continue
        parts, count = name.split("_")[1:], 0
        while count < len(parts) - 1 and (parts[count] in kinds or parts[count] == "ANY"):
            count += 1
        token = "_".join(parts[count:])
        for state in kinds if "ANY" in parts[:count] else parts[:count] or ["INITIAL"]:
            if token == "ignore":
                ignores[state] = value
            elif token in ("error", "eof"):
                continue
            elif isinstance(value, PyFunction):
                rules[state].append(TokenRule(name, token, regex_of(value), value))
            else:
                rules[state].append(TokenRule(name, None if "ignore_" in name else token, value))
    for own in rules.values():
        own.sort(key=_ply_order)
    states = {}
    for state, kind in kinds.items():
        inherits = kind == "inclusive" and state != "INITIAL"
        ignore = ignores.get(state, ignores.get("INITIAL", "") if inherits else "")
        tried = rules[state] + rules["INITIAL"] * inherits
        states[state] = TokenState(state, tried, ignore, members.get("literals") or "", flags)
    return states


def _ply_order(rule: TokenRule) -> tuple[int, int]:
    if rule.function:
        return 0, rule.function.line
    return 1, -len(rule.pattern) if isinstance(rule.pattern, str) else 0


def sly_state(builder: Builder, lexer: PyScope) -> TokenState:
    """Rules are in the order of the class. One that is defined again keeps its place."""
    rules: dict[str, TokenRule] = {}
    remaps: dict[str, dict[str, str]] = {}
    tokens: set[str] = set()
    for cls in (*lexer.bases[::-1], lexer):
        tokens.update(strings_in(builder, "tokens", cls.names.get("tokens", ())))
        for name, value in cls.history:
            if isinstance(name, tuple):
                if isinstance(name[1], str) and isinstance(value, str | None):
                    remaps.setdefault(name[0], {})[name[1]] = value or name[0]
                else:
                    unreadable(builder, f"a keyword of {name[0]}", value, place_of(name[1]))
            elif value is None:
                rules.pop(name, None)
            elif isinstance(name, str):
                rules = _with_rule(rules, name, value, name in tokens)
    found = [r._replace(remaps=tuple(remaps.get(r.name, {}).items())) for r in rules.values()]
    options = lexer.get("ignore", ""), lexer.get("literals", ""), lexer.get("reflags", 0)
    return TokenState(lexer.name, found, *options)


def _with_rule(
    rules: dict[str, TokenRule], name: str, value: Any, is_token: bool
) -> dict[str, TokenRule]:
    token = None if name.startswith("ignore_") else name
    if isinstance(value, PyFunction):
        if parts := value.names.get("decorators"):
            pattern = next((part for part in parts if not isinstance(part, str)), None)
            pattern = pattern or placed("|".join(f"({part})" for part in parts), place_of(parts[0]))
            rules[name] = TokenRule(name, token, pattern, value)
        elif name in rules:
            rules[name] = rules[name]._replace(function=value)
    elif isinstance(value, BeforeToken):
        pairs = list(rules.items())
        at = next((n for n, pair in enumerate(pairs) if pair[0] == value.token), len(pairs))
        return dict([*pairs[:at], (name, TokenRule(name, token, value.pattern)), *pairs[at:]])
    elif is_token or token is None:
        rules[name] = TokenRule(name, token, value)
    return rules
