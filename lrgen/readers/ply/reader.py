"""PLY and SLY modules, read from their syntax trees. A module is never imported or run."""

from __future__ import annotations

from typing import Any

from lrgen.base.diagnostics import Source, listing
from lrgen.base.errors import GrammarError
from lrgen.grammar.model import ConflictPolicy, Grammar, Symbol
from lrgen.readers.builder import Builder, Mention
from lrgen.readers.ply.lexer import find_lexer, is_lexer_module, with_lexer
from lrgen.readers.ply.module import PlyModule
from lrgen.readers.ply.rules import PlyRules, unreadable
from lrgen.readers.ply.static.values import (
    PyFunction,
    PyImport,
    PyScope,
    place_of,
)


def read(source: Source) -> Grammar:
    ply = PlyModule(source)
    builder, rules = ply.builder, PlyRules(ply.builder)
    members = ply.members(parser := ply.instance(definer := _parser(ply)))
    tokens = members.get("tokens")
    listed = tokens if isinstance(tokens, list | tuple | dict) else [tokens]
    for token in listed:
        if isinstance(token, str) and token != "error":
            _declare(builder, Mention(str(token), place_of(token) or ply.top))
    if parser.sly:
        rules.read_decorators(definer)
    else:
        rules.read_docstrings(members)
    if unknown := [token for token in listed if not isinstance(token, str)]:
        _guess_tokens(builder, unknown[0])
    rules.read_precedence(members.get("precedence") or (), ply.top)
    _read_options(ply, parser, members)
    lexer = find_lexer(ply, definer, tokens)
    ply.report_gaps(parser)
    builder.files += ply.imported
    builder.policy = ConflictPolicy(lr_defaults=True, parser="lr", ranks_all_tokens=True)
    grammar = builder.build(splits_words=True)
    return with_lexer(grammar, ply, lexer) if lexer else grammar


def _declare(builder: Builder, token: Mention) -> None:
    """Without a lexer, the input is the names of the tokens."""
    builder.terminals.setdefault(token.name, Symbol(token.name, (token.name,), span=token.span))


def _guess_tokens(builder: Builder, unknown: Any) -> None:
    message = "cannot read all of tokens, so each symbol that has no rule counts as a token"
    hint = "lrgen follows imports to files beside this one, and in the packages around it"
    builder.warn("not-static", message, place_of(unknown), hint)
    for mention in (mention for draft in builder.drafts for mention in draft.rhs):
        if mention.name not in builder.nonterminals:
            _declare(builder, mention)


def _parser(ply: PlyModule) -> PyScope:
    """The module, or else its last class or function that has rules."""
    found = [scope for scope in ply.scopes_of(ply.module, "p_") if _has_rules(scope)]
    if not found:
        name = ply.builder.source.name
        is_lexer = is_lexer_module(ply)
        message = f"{name} is {'a lexer, and ' * is_lexer}not a PLY or SLY parser"
        hint = "give the module that has the p_ functions, or the sly.Parser class"
        raise GrammarError.of("no-rules", message, hint=hint)
    chosen = found[0] if found[0] is ply.module else found[-1]
    if others := [s.name for s in found if s is not chosen and s not in chosen.bases]:
        message = f"lrgen reads {chosen.name or 'the module'}, and not {listing(others)}"
        ply.builder.warn("several-parsers", message, None, "give each a module of its own")
    return chosen


def _read_options(ply: PlyModule, parser: PyScope, members: dict[str, Any]) -> None:
    builder = ply.builder
    options = ply.arguments("yacc", parser, *parser.bases)
    for call in ply.evaluator.yacc_calls:
        is_ours = call.get("module", ply.module) is parser
        options.update(call if is_ours else {})
    start = options.get("start") or members.get("start")
    if isinstance(start, str):
        builder.start = Mention(str(start), place_of(start) or ply.top)
    elif start is not None:
        unreadable(builder, "the start symbol", start)
    if options.get("method") == "SLR":
        builder.method = "slr"


def _has_rules(scope: PyScope) -> bool:
    if scope.sly:
        return scope.sly == "Parser"
    found = scope.members().items()
    return any(str(n).startswith("p_") and isinstance(v, PyFunction | PyImport) for n, v in found)
