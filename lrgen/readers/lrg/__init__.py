"""The reader of `.lrg`, lrgen's own format. `docs/reference/grammars.md` describes it.

`syntax` parses the statements and `imports` merges the files. This module fills the builder,
with `tokens`, `casing`, `modes` and `keywords` for the lexer's part.
"""

from __future__ import annotations

import os
import unicodedata
from collections import defaultdict
from dataclasses import replace
from typing import cast

from lrgen.base.diagnostics import Source, in_file_order, text_at
from lrgen.base.errors import GrammarError
from lrgen.base.recursion import run
from lrgen.grammar.model import Associativity, Grammar, Symbol
from lrgen.readers.builder import EXPECT_DIRECTIVES, LEVEL_DIRECTIVES, Builder, ExpectDraft, Mention
from lrgen.readers.ebnf import Expander, SymbolRef, atoms_of
from lrgen.readers.lrg.casing import case_blind, with_one_spelling
from lrgen.readers.lrg.imports import Importer
from lrgen.readers.lrg.keywords import add_keywords
from lrgen.readers.lrg.modes import ModeAssembler
from lrgen.readers.lrg.statements import (
    Definition,
    Directive,
    Statement,
    arguments_in,
    directives_in,
    entries_in,
)
from lrgen.readers.lrg.tokens import compose_tokens, warn_of_empty_matches


def read(source: Source) -> Grammar:
    builder = Builder(source)
    importer = Importer(builder)
    statements = run(importer.statements(source, os.path.realpath(source.name)))
    if importer.incomplete:
        raise GrammarError(*in_file_order(builder.diagnostics))

    def is_imported_definition(statement: Statement) -> bool:
        return isinstance(statement, Definition) and statement.name.span.source is not source

    statements = sorted(statements, key=is_imported_definition)
    if directives_in(statements, "%ignorecase"):
        statements = with_one_spelling(statements, importer.unnamed)
    else:
        for target in importer.case_blind:
            message = f"{target.value} ignores letter case, but this grammar does not"
            builder.error("bad-import", message, target.span, "add %ignorecase")
    return _Assembler(builder, importer.unnamed).assemble(statements)


class _Assembler:
    def __init__(self, builder: Builder, unnamed: dict[str, Symbol]) -> None:
        self.builder, self.unnamed = builder, unnamed
        self.defined: dict[str, Definition] = {}
        self.directives: defaultdict[str, list[Directive]] = defaultdict(list)

    def assemble(self, statements: list[Statement]) -> Grammar:
        builder = self.builder
        definitions = []
        for statement in statements:
            if isinstance(statement, Directive):
                self.declare(statement)
            elif not statement.is_overridden and self.define(statement):
                definitions.append(statement)
        self.add_rules(definitions)
        self.choose_start(statements)
        compose_tokens(builder, definitions, self.unnamed)
        self.add_end_token()
        if self.directives["%ignorecase"]:
            self.unnamed = {name: case_blind(token) for name, token in self.unnamed.items()}
            builder.terminals = {name: case_blind(t) for name, t in builder.terminals.items()}
        self.indent()
        self.prioritise()
        self.add_display_names()
        self.add_lexer(statements, definitions)
        return builder.build(splits_words=False)

    def arguments(self, kind: str) -> list[Mention]:
        return [mention for directive in self.directives[kind] for mention in directive.arguments]

    def declare(self, directive: Directive) -> None:
        builder, (kind, span, arguments, number, mode, number_span, _) = self.builder, directive
        self.directives[kind].append(directive)
        if kind in LEVEL_DIRECTIVES and arguments:
            builder.precedence_level(cast(Associativity, kind[1:]), arguments)
        elif kind == "%start":
            builder.starts += arguments
        elif kind == "%strong":
            builder.strong += arguments
        elif kind in EXPECT_DIRECTIVES:
            builder.expects.append(ExpectDraft(kind, number, span, number_span or span))
        elif kind in ("%token", "%indent"):
            for name, span in arguments if kind == "%token" else arguments[1:3]:
                builder.terminals.setdefault(name, Symbol(name, span=span))
        elif mode:
            for name, span in filter(None, (entry.token for entry in mode.entries)):
                builder.terminals.setdefault(name, Symbol(name, span=span))

    def define(self, definition: Definition) -> bool:
        """Declare the name and the literals. False if the name is taken."""
        builder, (name, span) = self.builder, definition.name
        extends = definition.verb == "%extend"
        first = definition if extends else self.defined.setdefault(name, definition)
        there = first.name.span
        if there.source is not span.source or _written(first.name) != _written(definition.name):
            message = f"'{name}' is also defined at {there}"
            hint = f"rename one of them, or import it as '{name} -> other'"
            if there.source is builder.source and not first.verb:
                hint += ", or use %extend or %override"
            builder.error("duplicate-symbol", message, span, hint)
            return False
        if definition.forms is None:
            builder.nonterminal(definition.name)
        elif not extends:
            if first is not definition and first.forms is not None:
                message = f"the token '{name}' is already defined on line {there.line}"
                builder.error("duplicate-symbol", message, span, "join the two with '|'")
            builder.terminals[name] = Symbol(name, span=span)
        for _, parts in definition.alternatives:
            for atom in atoms_of(*parts):
                if atom.name in self.unnamed and atom.name not in builder.terminals:
                    builder.terminals[atom.name] = replace(self.unnamed[atom.name], span=atom.span)
        return True

    def add_rules(self, definitions: list[Definition]) -> None:
        builder, expander = self.builder, Expander(self.builder)
        rules = builder.nonterminals
        inline, collapse, unspaced = (
            {m.name for m in self.arguments(kind) if builder.is_among(m, rules, "rule")}
            for kind in ("%inline", "%collapse", "%noskip")
        )
        for name, span in self.arguments("%collapse"):
            if name in inline:
                message = f"'{name}' is in both %inline and %collapse"
                builder.error("duplicate-shape", message, span, "keep one of the two")
        seen: dict[object, int] = {}
        for definition in definitions:
            name = definition.name.name
            for draft, parts in definition.alternatives:
                is_plain = all(isinstance(part, SymbolRef) for part in parts)
                if not is_plain:  # lint finds repeated plain rules
                    if (name, parts) in seen:
                        message = f"this alternative repeats that on line {seen[name, parts]}"
                        builder.warn("duplicate-rule", message, draft.span, "remove one of them")
                    seen.setdefault((name, parts), draft.span.line)
                if not draft.shape.label:
                    shape = replace(draft.shape, inline=name in inline, collapse=name in collapse)
                    draft = draft._replace(shape=shape)
                expander.add(draft._replace(unspaced=True) if name in unspaced else draft, parts)
        expander.finish()

    def choose_start(self, statements: list[Statement]) -> None:
        """Without `%start` it is the first rule, but `%extend` and `%override` do not count."""
        rules = [s for s in statements if isinstance(s, Definition) and s.forms is None]
        if not self.builder.starts and rules and (rules[0].verb or rules[0].is_overridden):
            self.builder.start = next((rule.name for rule in rules if not rule.verb), None)

    def add_end_token(self) -> None:
        builder = self.builder
        uses = (m.span for draft in builder.drafts for m in draft.rhs if m.name == "EOF")
        is_defined = "EOF" in builder.terminals or "EOF" in builder.nonterminals
        if not is_defined and (span := next(uses, None)):
            builder.terminals["EOF"], builder.end_token = Symbol("EOF", span=span), "EOF"

    def indent(self) -> None:
        builder = self.builder
        for directive in self.directives["%blocks_in_brackets"]:
            builder.blocks_in_brackets = True
            if not self.directives["%indent"]:
                hint = 'as in %indent NEWLINE INDENT DEDENT "(" ")"'
                builder.error(
                    "bad-indent", "%blocks_in_brackets needs %indent", directive.span, hint
                )
        for _, span, arguments, *_ in self.directives["%indent"]:
            names = [mention.name for mention in arguments]
            if builder.indentation is not None:
                builder.error("bad-indent", "a grammar has only one %indent", span)
            elif len(names) < 3 or len(names) % 2 == 0 or len(set(names[:3])) < 3:
                hint = 'as in %indent NEWLINE INDENT DEDENT "(" ")"'
                message = "%indent needs three different tokens, and then brackets in pairs"
                builder.error("bad-indent", message, span, hint)
            elif all(
                builder.is_among(mention, builder.terminals, "token") for mention in arguments
            ):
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
                if self.builder.is_among(mention, terminals, "token"):
                    token = terminals[mention.name]
                    terminals[mention.name] = replace(token, priority=directive.number)

    def add_display_names(self) -> None:
        """The last one counts, but those of the importing file come after all others."""
        source = self.builder.source
        for directive in sorted(self.directives["%display"], key=lambda d: d.span.source is source):
            for mention in directive.arguments:
                self.builder.display(mention, directive.text)

    def add_lexer(self, statements: list[Statement], definitions: list[Definition]) -> None:
        builder = self.builder
        modes = ModeAssembler(builder, statements, self.unnamed)
        parts = _parts_only(builder, statements)
        warn_of_empty_matches(builder, definitions, parts)
        modes.add_skips_and_modes()
        for mention in self.arguments("%drop"):
            known = builder.terminals.keys() | builder.nonterminals.keys() | self.unnamed.keys()
            builder.is_among(mention, known, "rule or token")
        for name in parts:
            builder.terminals.pop(name, None)
        add_keywords(builder, statements, self.unnamed)
        modes.complete_main()


def _parts_only(builder: Builder, statements: list[Statement]) -> set[str]:
    """The named tokens that are used in other tokens, and nowhere else."""
    parts = {part.name for s in statements if isinstance(s, Definition) for part in s.parts()}
    parts = {
        name for name in parts & builder.terminals.keys() if not builder.terminals[name].anonymous
    }
    alone = arguments_in(statements, "%token", "%skip", "%indent", "%reserved", "%soft")
    alone += (mention for draft in builder.drafts for mention in draft.rhs)
    alone += (m for entry in entries_in(statements) for m in (entry.item, entry.token) if m)
    return parts - {mention.name for mention in alone}


def _written(mention: Mention) -> str:
    """The name before any import renamed it."""
    return unicodedata.normalize("NFC", text_at(mention.span))
