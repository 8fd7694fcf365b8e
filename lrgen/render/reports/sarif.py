"""A conflict report as SARIF 2.1.0, for code scanning: a result for each group.

`ruleId` is the group's cause, or `shared-word`. A group that `%expect` allows is a suppressed note.
The fingerprint is a digest of the competing items, so moving rules does not change it. Each fix has
`properties.safe`, and what inputs met is in the `properties` of each result and of the run.
"""

from __future__ import annotations

import os
import re
from hashlib import sha256
from pathlib import Path
from urllib.parse import quote

from lrgen import __version__
from lrgen.base.diagnostics import Span, listing, plural, printable
from lrgen.conflicts.fixes.proposal import WrittenGrammar
from lrgen.conflicts.model import ConflictGroup, ConflictReport, Example, ExampleParse, Fix
from lrgen.conflicts.names import display_sentence
from lrgen.conflicts.sites import conflict_keys
from lrgen.grammar.model import Grammar
from lrgen.lr.expectations import AllowedConflicts
from lrgen.lr.table import SharedWord, Table
from lrgen.render.reports.conflicts import group_rules
from lrgen.render.reports.derivations import action_words, marked
from lrgen.render.reports.fixes import change_words, fix_words
from lrgen.render.text import Json

MOST_RELATED = 100

_RULES = {
    "ambiguity": (
        "The grammar is ambiguous",
        "One sentence has two trees, and an LR parser finds only one of them.",
        "Declare precedence, rewrite the rules, or parse by GLR.",
    ),
    "merging": (
        "The table method merges contexts",
        "No one prefix allows both actions: the method merged contexts that LR(1) keeps apart.",
        "Build the table by a stronger method, such as ielr.",
    ),
    "lookahead": (
        "One token of lookahead is not enough",
        "The next token does not tell the actions apart, but a later one does.",
        "Rewrite the rules so that the choice comes later, or parse by GLR.",
    ),
    "precedence": (
        "Precedence blocks one action",
        "One of the actions always leads to a cell that precedence has emptied.",
        "Review the precedence declarations of the rules involved.",
    ),
    "undecided": (
        "A conflict of unknown cause",
        "The search for a counterexample ended without finding the cause.",
        "Rewrite the rules so that the choice comes later, or parse by GLR.",
    ),
    "shared-word": (
        "A word belongs to several terminals",
        "The lexer cannot tell which terminal the word is: a shift/shift conflict.",
        "Give the word to one terminal, or parse by GLR.",
    ),
}


def report_as_sarif(report: ConflictReport, path: str) -> Json:
    grammar, uri = report.table.grammar, _uri(path)
    allowed = AllowedConflicts(report.table)
    results = [_group(group, report.table, allowed, uri) for group in report.groups]
    results += (_shared_word(shared, grammar, uri) for shared in report.table.shared_words())
    rules = [
        {
            "id": name,
            "name": name.title().replace("-", "") + "Conflict",
            "shortDescription": {"text": short},
            "fullDescription": {"text": full},
            "help": {"text": f"{full} {advice}"},
            "defaultConfiguration": {"level": "warning"},
            "properties": {"tags": ["grammar"]},
        }
        for name, (short, full, advice) in _RULES.items()
    ]
    omitted = f"{plural(report.omitted, 'conflicting cell')} not explained; raise --limit."
    notes = [{"level": "warning", "message": {"text": omitted}}] * bool(report.omitted)
    run = {
        "tool": {"driver": {"name": "lrgen", "version": __version__, "rules": rules}},
        "invocations": [{"executionSuccessful": True, "toolExecutionNotifications": notes}],
        "columnKind": "unicodeCodePoints",
        "results": results,
    }
    schema = "https://json.schemastore.org/sarif-2.1.0.json"
    return {"$schema": schema, "version": "2.1.0", "runs": [run]}


def _group(group: ConflictGroup, table: Table, allowed: AllowedConflicts, uri: str) -> Json:
    best, grammar = group.conflicts[0], table.grammar
    example = best.example
    lines = [f"{group.title} ({plural(len(group.conflicts), 'cell')}). {group.explanation}"]
    if example.ambiguous or not example.parses:
        lines.append(f"Example: {_sentence(grammar, example)}")
    else:
        for parse in example.parses:
            action = action_words(parse.action, best.cell.terminal, grammar)
            lines.append(f"To {action}: {_sentence(grammar, parse)}")
    for fix in group.fixes:
        lines += [f"Fix ({'safe' if fix.safe else 'not safe'}): {fix_words(fix)}", *fix.lines]
    lines += [f"No fix: {group.why_no_fix}"] * (not group.fixes)
    locations = [(grammar.rules[rule].span, grammar.rule_text(rule)) for rule in group_rules(group)]
    cells = [(c.cell.state, grammar.ids[c.cell.terminal]) for c in group.conflicts]
    keys = sorted({key for cell in cells for key in conflict_keys(table, *cell)})
    result = _result(group.cause, lines, locations, uri, keys)
    result["properties"] = {"cells": [{"state": s, "token": grammar.names[t]} for s, t in cells]}
    if fixes := [_fix(fix, grammar, uri) for fix in group.fixes if fix.edits]:
        result["fixes"] = fixes
    if all(conflict.cell in allowed for conflict in group.conflicts):
        reason = {"kind": "inSource", "justification": "%expect allows these conflicts."}
        result |= {"level": "note", "suppressions": [reason]}
    return result


def _sentence(grammar: Grammar, of: Example | ExampleParse) -> str:
    return marked(display_sentence(grammar, of.sentence), of.position).text


def _fix(fix: Fix, grammar: Grammar, uri: str) -> Json:
    source = WrittenGrammar(grammar).source
    assert source is not None
    replacements = [
        {"deletedRegion": _region(Span(source, start, end)), "insertedContent": {"text": text}}
        for start, end, text in fix.edits
    ]
    words = [fix_words(fix)]
    if fix.change:
        words.append(f"{change_words(fix.change)}: {' '.join(fix.change.sentence)}")
    return {
        "description": _message(words),
        "artifactChanges": [{"artifactLocation": {"uri": uri}, "replacements": replacements}],
        "properties": {"safe": fix.safe},
    }


def _shared_word(shared: SharedWord, grammar: Grammar, uri: str) -> Json:
    locations = [(grammar.symbols[grammar.ids[name]].span, name) for name in shared.terminals]
    text = f"'{shared.word}' is {listing(shared.terminals, 'or')}."
    return _result("shared-word", [text], locations, uri, [shared.word, *shared.terminals])


def _result(
    rule: str, lines: list[str], locations: list[tuple[Span | None, str]], uri: str, key: object
) -> Json:
    """The `key` identifies the result without line, rule or state numbers."""
    related: list[Json] = [
        {"id": number, **_location(span, uri), "message": _message([text])}
        for number, (span, text) in enumerate(locations[1 : MOST_RELATED + 1], 1)
    ]
    spans = enumerate((span for span, _ in locations[1 : MOST_RELATED + 1]), 1)
    links = ", ".join(f"[line {span.line if span else 1}]({number})" for number, span in spans)
    message = _message(lines, f"\nAlso involved: {links}." * bool(links))
    return {
        "ruleId": rule,
        "ruleIndex": list(_RULES).index(rule),
        "level": "warning",
        "message": message,
        "partialFingerprints": {"conflict/v1": sha256(ascii(key).encode()).hexdigest()},
        "locations": [_location(locations[0][0], uri)],
        "relatedLocations": related,
    }


def _message(lines: list[str], links: str = "") -> Json:
    """In a message, `[text](target)` would be a link, and braces a placeholder."""
    text = re.sub(r"\](?=\()", r"\\]", "\n".join(map(printable, lines)))
    return {"text": re.sub(r"[{}]", r"\g<0>\g<0>", text) + links}


def _location(span: Span | None, uri: str) -> Json:
    if span and os.path.isfile(span.source.name):  # the rule may come from an import
        uri = _uri(span.source.name)
    region = _region(span) if span else {"startLine": 1}
    return {"physicalLocation": {"artifactLocation": {"uri": uri}, "region": region}}


def _region(span: Span) -> Json:
    line, column = span.source.locate(span.end)
    return {
        "startLine": span.line,
        "startColumn": span.column,
        "endLine": line,
        "endColumn": column,
    }


def _uri(path: str) -> str:
    """Relative to the working directory, which code scanning takes for the repository's root."""
    file, here = Path(os.path.abspath(path)), Path.cwd()
    if file.is_relative_to(here):
        return quote(os.fsencode(file.relative_to(here).as_posix()))
    return file.as_uri()
