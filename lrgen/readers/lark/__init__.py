"""Lark's grammars, read so as to give the trees of its LALR parser and contextual lexer."""

from __future__ import annotations

from lrgen.base.diagnostics import Source
from lrgen.base.recursion import run
from lrgen.grammar.lexer_spec import LexerSpec
from lrgen.grammar.model import ConflictPolicy, Grammar
from lrgen.readers.builder import Builder, Mention
from lrgen.readers.lark.definitions import definitions_of
from lrgen.readers.lark.rules import add_rules
from lrgen.readers.lark.syntax import statements_of, walk
from lrgen.readers.lark.templates import Instance, instances_of
from lrgen.readers.lark.terminals import Terminals, indentation_of


def read(source: Source) -> Grammar:
    builder, statements = Builder(source), statements_of(source)
    files: list[Source] = []
    definitions = run(definitions_of(source, statements, files))
    builder.files += [file.name for file in files]
    terminals = Terminals(definitions, statements.ignores)
    instances = instances_of(definitions, terminals)
    _choose_starts(builder, instances)
    names = _terminal_names(instances, terminals)
    terminals.declare(builder, names)
    add_rules(builder, instances, names)
    if indentation := indentation_of(terminals, names):
        marks, openers, closers = ([names[name] for name in group] for group in indentation)
        builder.indentation = marks, openers, closers
    builder.policy = ConflictPolicy(lr_defaults=True)
    builder.lexer, builder.ignores_first_line = LexerSpec(first_match=True), True
    return builder.build(splits_words=False)


def _choose_starts(builder: Builder, instances: dict[str, Instance]) -> None:
    """Lark is told its start when it is called, so any rule that no other uses may be one."""
    mentions = {name: Mention(name, i.definition.span) for name, i in instances.items()}
    own = [name for name, (_, span) in mentions.items() if span.source is builder.source]
    usual = [name for name in ("start", "file_input") if name in instances]
    if not instances:
        return
    builder.start = start = mentions[(*usual, *own, *instances)[0]]
    if not usual:
        message = f"no rule is called 'start', so parsing starts at '{start.name}'"
        builder.warn("no-start", message, start.span)
    used = {
        node.text
        for name, instance in instances.items()
        for node, _ in walk(instance.body)
        if node.kind == "rule" and node.text != name
    }
    roots = [name for name in own if name not in used and name[0] != "_" and name != start.name]
    builder.starts += [mentions[name] for name in (start.name, *roots)]
    builder.guesses_starts = True


def _terminal_names(instances: dict[str, Instance], terminals: Terminals) -> dict[str, str]:
    """A terminal that can show in a tree has Lark's name. Other strings are named as written."""
    shown: dict[str, bool] = {}
    for definition, body in instances.values():
        for node, _ in walk(body):
            if node.kind == "terminal":
                kept = not node.dropped or "!" in definition.modifiers
                shown[node.text] = shown.get(node.text, False) or kept
    return {name: name if kept else terminals.spelling(name) for name, kept in shown.items()}
