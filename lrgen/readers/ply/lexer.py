"""Finding the lexer of a module, and giving it to a grammar."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from lrgen.base.diagnostics import Source
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import run
from lrgen.grammar.model import Grammar
from lrgen.readers.ply.actions import TokenFunctionReader
from lrgen.readers.ply.module import PlyModule
from lrgen.readers.ply.states import ply_states, sly_state
from lrgen.readers.ply.static.values import (
    PyScope,
)
from lrgen.readers.ply.tokens import PlyTokens


def with_ply_lexer(grammar: Grammar, source: Source) -> Grammar:
    """The grammar with the first lexer that a module defines."""
    ply = PlyModule(source)
    lexer = next(filter(_has_tokens, ply.scopes_of(ply.module, "t_")), None)
    if lexer is None:
        hint = "give the module that has the t_ rules, or the sly.Lexer class"
        raise GrammarError.of("no-tokens", f"{source.name} is not a PLY or SLY lexer", hint=hint)
    return with_lexer(replace(grammar, files=(*grammar.files, source.name)), ply, lexer)


def is_lexer_module(ply: PlyModule) -> bool:
    return any(map(_has_tokens, ply.scopes_of(ply.module, "t_")))


def find_lexer(ply: PlyModule, parser: PyScope, tokens: Any) -> PyScope | None:
    """The parser itself, or the lexer that has its `tokens`, or else the most of them."""
    if _has_tokens(parser):
        return parser

    def fitness(lexer: PyScope) -> tuple[bool, int]:
        own = run(ply.evaluator.resolved(lexer.get("tokens")))
        names = own if isinstance(own, list | tuple) else ()
        return own is tokens, sum(isinstance(n, str) and n in ply.builder.terminals for n in names)

    def fittest() -> PyScope | None:
        modules = list(ply.evaluator.modules.values())
        scopes = [scope for module in modules for scope in ply.scopes_of(module, "t_")]
        return max(filter(_has_tokens, scopes), key=fitness, default=None)

    if (best := fittest()) and fitness(best)[0]:
        return best
    for value in list(ply.module.names.values()):
        try:
            run(ply.evaluator.resolved(value))
        except GrammarError as error:  # the module may have nothing to do with the grammar
            ply.builder.diagnostics += (replace(d, severity="warning") for d in error.diagnostics)
    return best if (best := fittest()) and any(fitness(best)) else None


def with_lexer(grammar: Grammar, ply: PlyModule, definer: PyScope) -> Grammar:
    builder, lexer = ply.builder, ply.instance(definer)
    members = ply.members(lexer)
    if lexer.sly:
        states: dict[Any, Any] = {definer: sly_state(builder, definer)}
    else:
        options = ply.arguments("lex", lexer, *lexer.bases, ply.module)
        if lexer.kind == "instance" or "module" in options:  # PLY then goes by dir()
            members = dict(sorted(members.items(), key=lambda pair: pair[0]))
        states = ply_states(builder, members, options.get("reflags", int(re.VERBOSE)))
    grammar = PlyTokens(builder, TokenFunctionReader(ply.evaluator, lexer), states, grammar).read()
    ply.report_gaps(lexer)
    notes = tuple(dict.fromkeys((*grammar.notes, *builder.diagnostics)))
    if any(note.severity == "error" for note in notes):
        raise GrammarError(*notes)
    return replace(
        grammar, notes=notes, files=tuple(dict.fromkeys((*grammar.files, *ply.imported)))
    )


def _has_tokens(scope: PyScope) -> bool:
    if scope.sly:
        return scope.sly == "Lexer"
    return any(isinstance(name, str) and name.startswith("t_") for name in scope.members())
