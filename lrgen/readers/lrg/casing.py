"""`%ignorecase`. Literals that differ only in letter case become one terminal."""

from __future__ import annotations

import re
from dataclasses import replace

from lrgen.grammar.model import Symbol
from lrgen.readers.ebnf import atoms_of
from lrgen.readers.lrg.statements import Definition, Directive, Statement, renamed


def case_folded(text: str) -> str:
    """A character at a time, as `re` folds: `ß` is not `ss`."""
    return "".join((upper if len(upper := char.upper()) == 1 else char).lower()[0] for char in text)


def case_blind(token: Symbol) -> Symbol:
    spellings: dict[str, str] = {}
    for text in token.literals:
        spellings.setdefault(case_folded(text), text)
    patterns = (p if re.match(r"\(\?[a-z]*i[a-z]*\)", p) else f"(?i){p}" for p in token.patterns)
    literals = tuple(spellings.values())
    return replace(
        token, literals=literals, caseless=literals, patterns=tuple(dict.fromkeys(patterns))
    )


def caseless_key(token: Symbol) -> object:
    """What is equal for literals or patterns that match the same once case is ignored."""
    return tuple(map(case_folded, token.literals)), case_blind(token).patterns


def with_one_spelling(statements: list[Statement], unnamed: dict[str, Symbol]) -> list[Statement]:
    """Each literal and pattern is named as the rules first write it."""
    in_rules = [
        atom.name
        for statement in statements
        if isinstance(statement, Definition)
        for _, parts in statement.alternatives
        for atom in atoms_of(*parts)
        if atom.name in unnamed
    ]
    first: dict[object, str] = {}
    names = {
        name: first.setdefault(caseless_key(unnamed[name]), name)
        for name in dict.fromkeys([*in_rules, *unnamed])
    }
    written: dict[object, object] = {}
    merged: list[Statement] = []
    for old in statements:
        new = renamed(old, names)
        if isinstance(old, Directive) and isinstance(new, Directive):
            kept = {mention.name: mention for mention in reversed(new.arguments)}
            is_list = new.kind != "%indent"  # whose brackets are in pairs
            arguments = [m for m in new.arguments if kept[m.name] is m or not is_list]
            merged.append(new._replace(arguments=arguments))
        elif isinstance(old, Definition) and isinstance(new, Definition):
            alternatives = []
            for (_, as_written), after in zip(old.alternatives, new.alternatives, strict=True):
                draft = after.draft
                marks = draft.shape, draft.prec and draft.prec.name, draft.dprec, draft.weight
                if (
                    written.setdefault((draft.lhs.name, after.parts, marks), as_written)
                    == as_written
                ):
                    alternatives.append(after)
            merged.append(old._replace(alternatives=alternatives))
    return merged
