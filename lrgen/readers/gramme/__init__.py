"""GrammE's notation (`.gramme`): rules with constraints and actions, declarations and lexicons.

From Shim and Yang, "A Grammar Development Environment for Feature-based APSG", section 3.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from lrgen.base.diagnostics import Source, listing
from lrgen.base.errors import GrammarError
from lrgen.base.io.text import read_source
from lrgen.grammar.features.gramme import Gramme, LexicalEntry
from lrgen.grammar.model import Grammar
from lrgen.readers.builder import Builder
from lrgen.readers.gramme.backbone import add_backbone
from lrgen.readers.gramme.declarations import Declarations
from lrgen.readers.gramme.entries import analyses, distinct, read_analysed, read_entries
from lrgen.readers.gramme.files import Files
from lrgen.readers.gramme.outline import Declaration, LexiconLine, RuleBlock, Statement
from lrgen.readers.gramme.rules import GrammeRuleReader, each_rule

__all__ = ["read", "read_all", "read_analysed", "read_entries"]


def read(source: Source) -> Grammar:
    return read_all([source])


def read_all(
    sources: Sequence[Source], open_source: Callable[[str], Source] = read_source
) -> Grammar:
    """Several files as one grammar. `open_source` gives the text of an included file."""
    builder = Builder(sources[0])
    files = Files(builder, open_source)
    statements = list(files.statements(sources))
    if not files.is_complete:  # every name that the missing file declares would be an error
        builder.stop_at_errors()
    runs = [statement.lexemes for statement in statements if isinstance(statement, RuleBlock)]
    if not runs:
        builder.stop_at_errors()
        raise _no_rules(sources, statements)
    found = (statement for statement in statements if isinstance(statement, Declaration))
    declared = Declarations(found, builder.diagnostics)
    rules = GrammeRuleReader(declared)
    for run in filter(None, map(declared.macros.expand, runs)):
        for lexemes in each_rule(run):
            rules.read(lexemes)
    words = [statement for statement in statements if isinstance(statement, LexiconLine)]
    morph = _lexicon((word for word in words if word.lexicon != "SYNTAX"), declared)
    syntax = _lexicon((word for word in words if word.lexicon == "SYNTAX"), declared)
    builder.stop_at_errors()
    if not rules.drafts:
        raise _no_rules(sources, statements)
    terminals = add_backbone(builder, declared, rules.drafts)
    names, features = declared.names, declared.names.features.values()
    gramme = Gramme(
        tuple(names.binary),
        sum(1 << feature.number for feature in features if feature.type == "NONHEAD_BFEATURE"),
        tuple(names.valued),
        frozenset(feature.number for feature in features if feature.type == "DLINK"),
        tuple(names.constants.values()),
        terminals,
        morph,
        syntax,
        declared.search_key,
    )
    return replace(builder.build(splits_words=True), features=gramme, syntax="gramme")


def _lexicon(
    words: Iterable[LexiconLine], declared: Declarations
) -> dict[str, tuple[LexicalEntry, ...]]:
    entries: dict[str, list[LexicalEntry]] = {}
    for _, word, lexemes in words:
        found = analyses(word, declared.macros.expand(lexemes), declared.names)
        entries.setdefault(word.text, []).extend(found)
    return {word: distinct(found) for word, found in entries.items()}


def _no_rules(sources: Sequence[Source], statements: Sequence[Statement]) -> GrammarError:
    names = listing(source.name for source in sources)
    message = f"{names} {'has' if len(sources) == 1 else 'have'} no rules"
    if not statements:
        return GrammarError.of("no-rules", message, hint="a grammar needs at least one")
    has_words = any(isinstance(statement, LexiconLine) for statement in statements)
    message += ", only a lexicon" if has_words else ", only declarations"
    hint = (
        'name it in the file of the rules, with * INCLUDE "file", '
        "or load the two together in 'lrgen shell'"
    )
    return GrammarError.of("no-rules", message, hint=hint)
