"""From what a user names as the resolver to the order in which shift-first tries its options."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any, TypeAlias

from lrgen.base.diagnostics import did_you_mean, listing
from lrgen.base.errors import UsageError
from lrgen.base.io.files import StrPath
from lrgen.base.io.text import read_source
from lrgen.grammar.model import Grammar, SymbolId
from lrgen.resolvers.asking import ask
from lrgen.resolvers.attachment import read_model
from lrgen.resolvers.operators import Operators, declares_operators, read_operators
from lrgen.resolvers.pairs import read_pairs
from lrgen.resolvers.protocol import Candidate, Decision, Resolver, Veto
from lrgen.resolvers.repetitions import Repetitions
from lrgen.resolvers.structural import high, low, minimal
from lrgen.runtime.shift_first.decisions import Kind, Option, Ranker, StackCell, rank_high, rank_low
from lrgen.trees.arena import Records
from lrgen.trees.tokens import TokenList
from lrgen.trees.tree import Arena

ResolverSpec: TypeAlias = Resolver | StrPath | Sequence[Resolver | StrPath]

NAMED: dict[str, Resolver] = {
    "low": low,
    "high": high,
    "minimal": minimal,
    "operators": Operators(),
    "ask": ask,
}


def resolvers_of(spec: ResolverSpec | None) -> tuple[Resolver, ...]:
    entries = [] if spec is None else spec if isinstance(spec, list | tuple) else [spec]
    return tuple(entry if callable(entry) else _named(entry) for entry in entries)


def _named(name: object) -> Resolver:
    if isinstance(name, str) and name in NAMED:
        return NAMED[name]
    if not isinstance(name, str | os.PathLike) or not os.path.exists(name):
        message = f"{name!r} is not a resolver: give {listing(NAMED, 'or')}, or an existing file"
        raise UsageError.of("bad-argument", message, hint=did_you_mean(str(name), NAMED))
    source = read_source(name)
    if source.name.lower().endswith(".json") or source.text.lstrip().startswith("{"):
        return read_model(source)
    return read_operators(source) if declares_operators(source) else read_pairs(source)


def ranker_for(resolvers: Sequence[Resolver], grammar: Grammar, tokens: TokenList) -> Ranker:
    """`low` and `high` never abstain, and the engine has them built in."""
    if not resolvers or resolvers[0] is low:
        return rank_low
    return rank_high if resolvers[0] is high else _Chain(resolvers, grammar, tokens)


class _Chain:
    """The resolvers of one parse."""

    def __init__(self, resolvers: Sequence[Resolver], grammar: Grammar, tokens: TokenList) -> None:
        self._resolvers = resolvers
        self._repetitions = Repetitions(Arena(grammar, tokens, ()))
        self._memo: dict[Any, Any] = {}

    def __call__(
        self,
        kind: Kind,
        options: list[Option],
        top: StackCell,
        terminal: SymbolId,
        records: Records,
    ) -> list[Option]:
        if (arena := self._repetitions.arena).records is not records:
            self._repetitions = Repetitions(Arena(arena.grammar, arena.tokens, records))
        decision = Decision(self._repetitions, kind, options, top, terminal, self._memo)
        favourites: Sequence[Candidate] = ()
        for resolver in self._resolvers:
            verdict = resolver(decision)
            if isinstance(verdict, Veto):
                vetoed = _checked(verdict.candidates, decision)
                decision.candidates = tuple(c for c in decision.candidates if c not in vetoed)
            elif verdict is not None:
                favourites = _checked(verdict, decision)
            if favourites or not decision.candidates:
                break
        return [c._option for c in dict.fromkeys((*favourites, *decision.candidates))]


def _checked(verdict: object, decision: Decision) -> Sequence[Candidate]:
    named: Sequence[Any] = verdict if isinstance(verdict, list | tuple) else [verdict]
    for candidate in named:
        if candidate not in decision.candidates:
            message = f"a resolver answered {candidate!r}, which is not a candidate of its decision"
            hint = "return one of decision.candidates, a list of them, a Veto, or None"
            raise UsageError.of("bad-verdict", message, hint=hint)
    return named
