"""The files that a `.g4` grammar needs: those that it imports, and its lexer grammar."""

from __future__ import annotations

import os

from lrgen.base.diagnostics import Diagnostic, Source
from lrgen.base.errors import GrammarError
from lrgen.base.io.text import read_source
from lrgen.readers.antlr.checks import check_file
from lrgen.readers.antlr.model import Alternative, Element, GrammarFile, GrammarPair, RuleSpec
from lrgen.readers.antlr.syntax import parse_file
from lrgen.readers.builder import Builder, Mention

_MAY_IMPORT = {"lexer": ("lexer",), "parser": ("parser",)}


def load_pair(builder: Builder, lexer: Source | None = None) -> GrammarPair:
    """The grammar in the builder's source. The paths of the other files go to the builder.

    `lexer` takes the place of the grammar that `tokenVocab` names.
    """
    root = _with_imports(builder, builder.source)
    if root.kind != "parser":
        if lexer is not None:
            message = f"{root.name.name} is a {root.kind} grammar, which has its own lexer"
            raise GrammarError.of("bad-lexer", message, root.name.span, "leave out --lexer")
        _add_vocabulary(builder, root)
        return GrammarPair(root if root.kind == "combined" else _token_list(builder, root), root)
    if lexer is not None:
        builder.files.append(lexer.name)
    elif vocabulary := root.options.get("tokenVocab"):
        lexer = _source_of(builder, vocabulary, "put it there, or name it with --lexer")
    else:
        message = f"the parser grammar {root.name.name} names no lexer grammar"
        hint = "add options { tokenVocab = NameOfLexer; }, or use --lexer"
        raise GrammarError.of("no-lexer", message, root.name.span, hint)
    other = _with_imports(builder, lexer)
    if other.kind == "parser":
        message = f"{other.name.name} is a parser grammar, so it is no lexer for {root.name.name}"
        raise GrammarError.of("bad-lexer", message, other.name.span, "name a lexer grammar")
    _add_vocabulary(builder, other)
    return GrammarPair(root, other)


def _path_of(builder: Builder, name: Mention) -> str | None:
    """Beside the file that names it, beside the main file, or where Maven keeps imports."""
    folders = [os.path.dirname(source.name) for source in (name.span.source, builder.source)]
    above, maven, _ = os.path.join(os.path.abspath(folders[1]), "").rpartition(
        f"{os.sep}antlr4{os.sep}"
    )
    folders += [os.path.join(above + maven, "imports")] if maven else []
    paths = (os.path.join(folder, f"{name.name}.g4") for folder in folders)
    return next(filter(os.path.isfile, paths), None)


def _source_of(builder: Builder, name: Mention, hint: str) -> Source:
    if (path := _path_of(builder, name)) is None:
        message = f"there is no {name.name}.g4 beside {name.span.source.name}"
        raise GrammarError.of("not-found", message, name.span, hint)
    builder.files.append(path)
    return read_source(path)


def _add_vocabulary(builder: Builder, file: GrammarFile) -> None:
    """A grammar with its own lexer takes only names from its `tokenVocab`, so that is optional."""
    if (vocabulary := file.options.get("tokenVocab")) and _path_of(builder, vocabulary):
        other = parse_file(_source_of(builder, vocabulary, ""))
        names = [*other.tokens, *(rule.name for rule in other.lexer_rules if not rule.is_fragment)]
        file.tokens += _new_names([*file.tokens, *(rule.name for rule in file.lexer_rules)], names)


def _token_list(builder: Builder, lexer: GrammarFile) -> GrammarFile:
    """For a lexer grammar alone, the parser `tokens : .* EOF ;`."""
    name, span = lexer.name
    if not lexer.lexer_rules:
        builder.error("no-rules", f"{name} has no lexer rules", span)
    parser = _path_of(builder, Mention(name.removesuffix("Lexer") + "Parser", span))
    message = f"{name} is a lexer grammar, so a tree is only a list of tokens"
    message += f"; its parser is {parser}" if parser else ""
    builder.diagnostics.append(Diagnostic("note", "lexer-grammar", message, span))
    body = Alternative((Element("any", span, suffix="*"), Element("token", span, "EOF")), span)
    rule = RuleSpec(Mention("tokens", span), (body,), span)
    return GrammarFile(lexer.source, "parser", lexer.name, parser_rules=[rule])


def _with_imports(builder: Builder, source: Source) -> GrammarFile:
    """Imports are read depth first. The first definition of a rule overrides the later ones."""
    check_file(builder, root := parse_file(source))
    seen, stack = {root.name.name}, [(root, name) for name in reversed(root.imports)]
    while stack:
        importer, name = stack.pop()
        if name.name in seen:
            continue
        seen.add(name.name)
        check_file(builder, file := parse_file(_source_of(builder, name, "put it there")))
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
