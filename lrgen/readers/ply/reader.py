"""PLY and SLY modules, read from their syntax trees. A module is never imported or run."""

from __future__ import annotations

import ast
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from lrgen.base.diagnostics import Source, listing
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import run
from lrgen.grammar.model import ConflictPolicy, Grammar, Symbol
from lrgen.readers.builder import Builder, Mention
from lrgen.readers.ply.actions import ActionReader
from lrgen.readers.ply.rules import PlyRules, strings_in, unreadable
from lrgen.readers.ply.states import ply_states, sly_state
from lrgen.readers.ply.static.evaluator import ModuleEvaluator
from lrgen.readers.ply.static.values import (
    Opaque,
    PyFunction,
    PyImport,
    PyScope,
    place_of,
)
from lrgen.readers.ply.tokens import PlyTokens


def read(source: Source) -> Grammar:
    return _PlyReader(Builder(source), source).read()


class _PlyReader:
    def __init__(self, builder: Builder, source: Source) -> None:
        self._builder, self._evaluator = builder, ModuleEvaluator()
        self._module = run(self._evaluator.module(source))
        self._top = builder.span(0, 0)

    def read(self) -> Grammar:
        builder, rules = self._builder, PlyRules(self._builder)
        parser = self._instance(definer := self._parser())
        members = self._members(parser)
        lexer = self._lexer(definer, members.get("tokens"))
        if "tokens" not in members:
            builder.error("no-tokens", "this parser has no `tokens`", None, "define or import it")
        for token in strings_in(builder, "tokens", members.get("tokens", ())):
            if token != "error":
                symbol = Symbol(str(token), span=place_of(token))
                builder.terminals.setdefault(str(token), symbol)
        if parser.sly:
            rules.read_decorators(definer)
        else:
            rules.read_docstrings(members)
        rules.read_precedence(members.get("precedence") or (), self._top)
        self._read_options(parser, members)
        if lexer:
            self.read_lexer(lexer)
        else:
            for name, symbol in builder.terminals.items():
                if name not in ("$", "error") and not symbol.anonymous:
                    builder.terminals[name] = replace(symbol, literals=(name,))
        for span, gap in self._evaluator.gaps.items():
            if span.source in (self._module.file.source, *(s.file.source for s in [lexer] if s)):
                builder.warn("not-static", f"lrgen {gap}", span)
        builder.files += [m.file.source.name for m in self._evaluator.modules.values()][1:]
        builder.diagnostics = list(dict.fromkeys(builder.diagnostics))
        builder.policy = ConflictPolicy(lr_defaults=True, parser="lr", ranks_all_tokens=True)
        return builder.build(splits_words=lexer is None)

    def _parser(self) -> PyScope:
        """The module, or else its last class or function that has rules."""
        found = [scope for scope in self._scopes_of(self._module, "p_") if _has_rules(scope)]
        if not found:
            name = self._builder.source.name
            is_lexer = any(map(_has_tokens, self._scopes_of(self._module, "t_")))
            message = f"{name} is {'a lexer, and ' * is_lexer}not a PLY or SLY parser"
            hint = "give the module that has the p_ functions, or the sly.Parser class"
            raise GrammarError.of("no-rules", message, hint=hint)
        chosen = found[0] if found[0] is self._module else found[-1]
        if others := [s.name for s in found if s is not chosen and s not in chosen.bases]:
            message = f"lrgen reads {chosen.name or 'the module'}, and not {listing(others)}"
            self._builder.warn("several-parsers", message, None, "give each a module of its own")
        return chosen

    def _scopes_of(self, module: PyScope, prefix: str) -> Iterator[PyScope]:
        """The module, its classes, and the variables of its functions that define rules."""
        yield from [scope for scope in self._evaluator.scopes if scope.file is module.file]
        for function in list(module.names.values()):
            if isinstance(function, PyFunction) and function.scope is module:
                inner = (n.name for n in function.node.body if isinstance(n, ast.FunctionDef))
                if any(name.startswith(prefix) for name in inner):
                    if "<locals>" not in function.names:
                        run(self._evaluator.enter(function, [], {}, function.span))
                    frame = function.names["<locals>"]
                    yield replace(frame, name=function.node.name, names=module.names | frame.names)

    def _instance(self, scope: PyScope) -> PyScope:
        if scope.kind != "class":
            return scope
        instance: PyScope = run(self._evaluator.call(scope, [], {}, self._top))
        instance.sly = scope.sly
        return instance

    def _members(self, scope: PyScope) -> dict[str, Any]:
        """Those that PLY looks at, with imports followed."""
        members = {}
        for name, value in scope.members().items():
            if isinstance(name, Opaque):
                unreadable(self._builder, "what this defines", name)
            elif re.fullmatch(r"[pt]_.*|tokens|literals|precedence|states|start", str(name)):
                members[name] = found = run(self._evaluator.resolved(value))
                if isinstance(found, Opaque) and isinstance(value, PyImport):
                    message = f"cannot find {found.name}, which {value.file.source.name} imports"
                    hint = "lrgen looks beside that file, and in the packages around it"
                    raise GrammarError.of("not-found", message, hint=hint)
        return members

    def _arguments(self, function: str, *scopes: PyScope) -> dict[str, Any]:
        """The keyword arguments of the calls of `lex` or `yacc`, wherever they stand."""
        found: dict[str, Any] = {}
        evaluator, files = self._evaluator, [scope.file for scope in scopes]
        todo: list[tuple[ast.AST, PyScope]]
        todo = [(m.file.tree, m) for m in evaluator.modules.values() if m.file in files]
        for node, scope in todo:  # which grows meanwhile
            match node:
                case ast.FunctionDef():
                    scope = PyScope("call", scope.file, outer=scope)
                    run(evaluator.parameters(node.args, scope, [], {}, scope.file.span(node)))
                case ast.Call(ast.Name(name) | ast.Attribute(attr=name)) if name == function:
                    found.update({"module": True} if node.args else {})
                    for keyword in node.keywords:
                        value = run(evaluator.value(keyword.value, scope))
                        found.setdefault(keyword.arg or "", value)
            todo += ((child, scope) for child in ast.iter_child_nodes(node))
        return found

    def _read_options(self, parser: PyScope, members: dict[str, Any]) -> None:
        builder = self._builder
        options = self._arguments("yacc", parser, *parser.bases)
        for call in self._evaluator.yacc_calls:
            is_ours = call.get("module", self._module) is parser
            options.update(call if is_ours else {})
        start = options.get("start") or members.get("start")
        if isinstance(start, str):
            builder.start = Mention(str(start), place_of(start) or self._top)
        elif start is not None:
            unreadable(builder, "the start symbol", start)
        if options.get("method") == "SLR":
            builder.method = "slr"

    def _lexer(self, parser: PyScope, tokens: Any) -> PyScope | None:
        """The parser itself, or the lexer that has its `tokens`, or else the most of them."""
        if _has_tokens(parser):
            return parser
        wanted = (
            {t for t in tokens if isinstance(t, str)} if isinstance(tokens, list | tuple) else set()
        )

        def fitness(lexer: PyScope) -> tuple[bool, int]:
            own = run(self._evaluator.resolved(lexer.get("tokens")))
            names = own if isinstance(own, list | tuple) else ()
            return own is tokens, sum(isinstance(name, str) and name in wanted for name in names)

        best = max(self.lexers(), key=fitness, default=None)
        if best is None or not fitness(best)[0]:
            for value in list(self._module.names.values()):
                try:
                    run(self._evaluator.resolved(value))
                except GrammarError as error:
                    self._builder.diagnostics += (
                        replace(found, severity="warning") for found in error.diagnostics
                    )
            best = max(self.lexers(), key=fitness, default=None)
        return best if best and any(fitness(best)) else None

    def lexers(self) -> list[PyScope]:
        modules = list(self._evaluator.modules.values())
        return [s for module in modules for s in self._scopes_of(module, "t_") if _has_tokens(s)]

    def read_lexer(self, definer: PyScope) -> None:
        builder, lexer = self._builder, self._instance(definer)
        members = self._members(lexer)
        if lexer.sly:
            states: dict[Any, Any] = {definer: sly_state(builder, definer)}
        else:
            options = self._arguments("lex", lexer, *lexer.bases, self._module)
            if lexer.kind == "instance" or "module" in options:  # PLY then goes by dir()
                members = dict(sorted(members.items(), key=lambda pair: pair[0]))
            states = ply_states(builder, members, options.get("reflags", int(re.VERBOSE)))
        PlyTokens(builder, ActionReader(self._evaluator, lexer), states).read()


def _has_rules(scope: PyScope) -> bool:
    if scope.sly:
        return scope.sly == "Parser"
    found = scope.members().items()
    return any(str(n).startswith("p_") and isinstance(v, PyFunction | PyImport) for n, v in found)


def _has_tokens(scope: PyScope) -> bool:
    if scope.sly:
        return scope.sly == "Lexer"
    return any(isinstance(name, str) and name.startswith("t_") for name in scope.members())
