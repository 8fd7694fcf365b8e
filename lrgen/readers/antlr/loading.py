"""The files that a `.g4` grammar needs: those that it imports, and its lexer grammar."""

from __future__ import annotations

import os

from lrgen.base.diagnostics import Source
from lrgen.base.errors import GrammarError
from lrgen.base.io.text import read_source
from lrgen.readers.antlr.model import GrammarFile, GrammarPair, RuleSpec
from lrgen.readers.antlr.syntax import parse_file
from lrgen.readers.builder import Builder, Mention

_MAY_IMPORT = {"lexer": ("lexer",), "parser": ("parser",)}


def load_pair(builder: Builder) -> GrammarPair:
    """The grammar in the builder's source. The paths of the other files go to the builder."""
    root = _with_imports(builder, builder.source)
    vocabulary = root.options.get("tokenVocab")
    if root.kind != "parser":
        return GrammarPair(root, root)
    if vocabulary is None:
        message = f"the parser grammar {root.name.name} names no lexer grammar"
        hint = "add options { tokenVocab = NameOfLexer; }, or use --lexer"
        raise GrammarError.of("no-lexer", message, root.name.span, hint)
    return GrammarPair(root, _with_imports(builder, _beside(builder, vocabulary)))


def _beside(builder: Builder, name: Mention) -> Source:
    path = os.path.join(os.path.dirname(name.span.source.name), f"{name.name}.g4")
    if not os.path.isfile(path):
        raise GrammarError.of("not-found", f"there is no file {path}", name.span)
    builder.files.append(path)
    return read_source(path)


def _with_imports(builder: Builder, source: Source) -> GrammarFile:
    """Imports are read depth first. The first definition of a rule overrides the later ones."""
    root = parse_file(source)
    seen, stack = {root.name.name}, [(root, name) for name in reversed(root.imports)]
    while stack:
        importer, name = stack.pop()
        if name.name in seen:
            continue
        seen.add(name.name)
        file = parse_file(_beside(builder, name))
        if file.kind not in _MAY_IMPORT.get(importer.kind, (file.kind,)):
            message = f"a {importer.kind} grammar cannot import the {file.kind} grammar {name.name}"
            raise GrammarError.of("bad-import", message, name.span)
        stack += ((file, name) for name in reversed(file.imports))
        root.parser_rules += _new_rules(root.parser_rules, file.parser_rules)
        root.lexer_rules += _new_rules(root.lexer_rules, file.lexer_rules)
        root.tokens += _new_names(root.tokens, file.tokens)
        root.channels += _new_names(root.channels, file.channels)
        root.modes += _new_names(root.modes, file.modes)
        root.code += file.code
    return root


def _new_rules(own: list[RuleSpec], imported: list[RuleSpec]) -> list[RuleSpec]:
    names = {rule.name.name for rule in own}
    return [rule for rule in imported if rule.name.name not in names]


def _new_names(own: list[Mention], imported: list[Mention]) -> list[Mention]:
    names = {name for name, _ in own}
    return [mention for mention in imported if mention.name not in names]
