"""The reader of `.lrg`, lrgen's own format. `docs/grammars.md` describes it.

`syntax` parses the statements and `imports` merges the files. This module fills the builder.
"""

from __future__ import annotations

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection
from dataclasses import replace
from typing import cast

from lrgen.base.diagnostics import Source, did_you_mean, in_file_order
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import run
from lrgen.grammar.model import Associativity, Grammar, Symbol
from lrgen.readers.builder import Builder, Mention
from lrgen.readers.ebnf import Expander, SymbolRef, atoms_of
from lrgen.readers.lrg.imports import Importer
from lrgen.readers.lrg.syntax import LEVELS, Definition, Directive, Statement


def read(source: Source) -> Grammar:
    builder = Builder(source)
    importer = Importer(builder)
    statements = run(importer.statements(source, os.path.realpath(source.name)))
    if importer.incomplete:
        raise GrammarError(*in_file_order(builder.diagnostics))
    return _Assembler(builder, importer.unnamed).assemble(statements)


class _Assembler:
    def __init__(self, builder: Builder, unnamed: dict[str, Symbol]) -> None:
        self.builder, self.unnamed = builder, unnamed
        self.defined: dict[str, Definition] = {}
        self.directives: defaultdict[str, list[Directive]] = defaultdict(list)

    def assemble(self, statements: list[Statement]) -> Grammar:
        builder = self.builder

        def is_imported_definition(statement: Statement) -> bool:
            own = isinstance(statement, Directive) or statement.name.span.source is builder.source
            return not own

        rules = []
        for statement in sorted(statements, key=is_imported_definition):
            if isinstance(statement, Directive):
                self.declare(statement)
            elif self.define(statement):
                rules.append(statement)
        self.add_rules(rules)
        self.indent()
        self.prioritise()
        self.skip()
        for mention in self.arguments("%drop"):
            known = builder.terminals.keys() | builder.nonterminals.keys() | self.unnamed.keys()
            self.is_among(mention, known, "rule or token")
        return builder.build(splits_words=False)

    def arguments(self, kind: str) -> list[Mention]:
        return [mention for directive in self.directives[kind] for mention in directive.arguments]

    def is_among(self, mention: Mention, known: Collection[str], what: str) -> bool:
        name, span = mention
        if name not in known:
            hint = did_you_mean(name, sorted(known))
            self.builder.error("undefined-symbol", f"no {what} is called '{name}'", span, hint)
        return name in known

    def declare(self, directive: Directive) -> None:
        builder, (kind, _, arguments, number) = self.builder, directive
        self.directives[kind].append(directive)
        if kind in LEVELS and arguments:
            builder.precedence_level(cast(Associativity, kind[1:]), arguments)
        elif kind == "%start":
            builder.starts += arguments
        elif kind == "%strong":
            builder.strong += arguments
        elif kind in ("%expect", "%expect-rr"):
            builder.expect[kind] = number
        elif kind in ("%token", "%indent"):
            for name, span in arguments if kind == "%token" else arguments[1:3]:
                builder.terminals.setdefault(name, Symbol(name, span=span))

    def define(self, definition: Definition) -> bool:
        """Declare the name and the literals. False if the name is taken."""
        builder, (name, span) = self.builder, definition.name
        first = self.defined.setdefault(name, definition)
        there = first.name.span
        if there.source is not span.source or _written(first.name) != _written(definition.name):
            message = f"'{name}' is also defined at {there}"
            hint = f"rename one of them, or import it as '{name} -> other'"
            builder.error("duplicate-symbol", message, span, hint)
            return False
        if definition.token is None:
            builder.nonterminal(definition.name)
        else:
            if first is not definition and first.token:
                message = f"the token '{name}' is already defined on line {there.line}"
                builder.error("duplicate-symbol", message, span, "join the two with '|'")
            builder.terminals[name] = definition.token
        for _, parts in definition.alternatives:
            for atom in atoms_of(*parts):
                if atom.name in self.unnamed and atom.name not in builder.terminals:
                    builder.terminals[atom.name] = replace(self.unnamed[atom.name], span=atom.span)
        return True

    def add_rules(self, definitions: list[Definition]) -> None:
        builder, expander = self.builder, Expander(self.builder)
        inline, collapse = (
            {m.name for m in self.arguments(kind) if self.is_among(m, builder.nonterminals, "rule")}
            for kind in ("%inline", "%collapse")
        )
        for name, span in self.arguments("%collapse"):
            if name in inline:
                message = f"'{name}' is in both %inline and %collapse"
                builder.error("duplicate-shape", message, span, "keep one of the two")
        seen: dict[object, int] = {}
        for definition in definitions:
            name = definition.name.name
            for draft, parts in definition.alternatives:
                if not all(
                    isinstance(part, SymbolRef) for part in parts
                ):  # lint checks plain rules
                    if (name, parts) in seen:
                        message = f"this alternative repeats that on line {seen[name, parts]}"
                        builder.warn("duplicate-rule", message, draft.span, "remove one of them")
                    seen.setdefault((name, parts), draft.span.line)
                if not draft.shape.label:
                    shape = replace(draft.shape, inline=name in inline, collapse=name in collapse)
                    draft = draft._replace(shape=shape)
                expander.add(draft, parts)
        expander.finish()

    def indent(self) -> None:
        builder = self.builder
        for _, span, arguments, _ in self.directives["%indent"]:
            names = [mention.name for mention in arguments]
            if builder.indentation is not None:
                builder.error("bad-indent", "a grammar has only one %indent", span)
            elif len(names) < 3 or len(names) % 2 == 0 or len(set(names[:3])) < 3:
                hint = 'as in %indent NEWLINE INDENT DEDENT "(" ")"'
                message = "%indent needs three different tokens, and then brackets in pairs"
                builder.error("bad-indent", message, span, hint)
            elif all(self.is_among(mention, builder.terminals, "token") for mention in arguments):
                builder.indentation = names[:3], names[3::2], names[4::2]
                for index, (name, place) in enumerate(arguments[:3]):
                    token = builder.terminals[name]
                    if index and (token.literals or token.patterns or name in self.unnamed):
                        message = f"{name} marks a change of indentation, so it cannot have text"
                        builder.error("bad-indent", message, place, "use a name with no definition")

    def prioritise(self) -> None:
        terminals = self.builder.terminals
        for directive in self.directives["%priority"]:
            for mention in directive.arguments:
                if self.is_among(mention, terminals, "token"):
                    token = terminals[mention.name]
                    terminals[mention.name] = replace(token, priority=directive.number)

    def skip(self) -> None:
        builder = self.builder
        used = {mention.name for draft in builder.drafts for mention in draft.rhs}
        used.update(mention.name for mention in self.arguments("%indent"))
        skipped = sorted(
            dict(self.arguments("%skip")).items(), key=lambda m: m[0] not in self.unnamed
        )
        for name, span in skipped:
            if name in self.unnamed:
                builder.skips += _patterns(self.unnamed[name])
            elif not self.is_among(Mention(name, span), builder.terminals, "token"):
                continue
            elif name in used:
                message = f"'{name}' is skipped, so the rules that use it can never match"
                builder.error("skipped-token", message, span, "skip it or use it, not both")
            elif builder.terminals[name].priority:
                message = f"'{name}' is skipped, so it cannot have a priority"
                builder.error("skipped-token", message, span, "give its rivals a negative one")
            else:
                builder.skips += _patterns(builder.terminals.pop(name))


def _written(mention: Mention) -> str:
    """The name before any import renamed it."""
    return unicodedata.normalize(
        "NFC", mention.span.source.text[mention.span.start : mention.span.end]
    )


def _patterns(token: Symbol) -> list[str]:
    literals = ("(?i)" * (text in token.caseless) + re.escape(text) for text in token.literals)
    return [*literals, *token.patterns]
