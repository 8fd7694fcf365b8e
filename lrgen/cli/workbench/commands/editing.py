"""The commands that list and change rules: rules, ed, add, enable and disable."""

from __future__ import annotations

import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from lrgen.base.diagnostics import LINE_BREAK, Diagnostic, plural
from lrgen.base.errors import Error, UsageError
from lrgen.cli.workbench import edits
from lrgen.cli.workbench.rules import find_rules, id_of, label_of, written_rules
from lrgen.cli.workbench.session import RejectedEdit, Session
from lrgen.cli.workbench.workspace import Workspace
from lrgen.grammar.features.gramme import Gramme
from lrgen.grammar.lint import lint
from lrgen.grammar.model import Rule
from lrgen.readers.textfile import TextFile
from lrgen.render.text import columns

MOST_WARNINGS = 3
MOST_RULES = 200
_ADDED = "+"
"""The prefix of the names of rejected `add` texts: `ed +1` opens the first again."""


def rules(session: Session, arguments: str) -> None:
    workspace = session.workspace
    grammar = workspace.grammar
    every = written_rules(grammar)
    chosen = every if arguments in ("", "all", "disabled") else []
    for name in () if chosen else arguments.split():
        chosen += [r for r in every if grammar.names[r.lhs] == name] or find_rules(grammar, name)
    chosen = sorted({rule.number: rule for rule in chosen}.values(), key=lambda rule: rule.number)
    if arguments == "disabled":
        chosen = [rule for rule in every if rule.number in workspace.disabled]
    most = len(chosen) if arguments else MOST_RULES
    spans = Counter(map(_span_key, every))
    rows = [(str(r.number), _listed(workspace, r, spans[_span_key(r)] > 1)) for r in chosen[:most]]
    session.screen.print_all(columns(rows) if rows else ["no rule is disabled"])
    if len(chosen) > most:
        session.screen.print(f"and {len(chosen) - most:,} more: rules CATEGORY, or rules all")


def enable(session: Session, arguments: str) -> None:
    workspace = session.workspace
    numbers = workspace.disabled if arguments == "all" else _numbers(workspace, arguments)
    session.loaded = replace(workspace, disabled=workspace.disabled - numbers)
    session.screen.print(f"enabled {_labels(workspace, numbers) or 'nothing'}")


def disable(session: Session, arguments: str) -> None:
    workspace = session.workspace
    numbers = _numbers(workspace, arguments)
    session.loaded = replace(workspace, disabled=workspace.disabled | numbers)
    session.screen.print(f"disabled {_labels(workspace, numbers)}")


def ed(session: Session, arguments: str) -> None:
    name, text = [*arguments.split(None, 1), "", ""][:2]
    name = name or next(reversed(session.drafts), "")
    if not name:
        raise UsageError.of("bad-argument", "name a rule or a file", hint="'rules' lists the rules")
    if name.startswith(_ADDED) and name in session.drafts:
        _add(session, name, text or session.user.text(session.drafts[name].text, _suffix(session)))
        del session.drafts[name]
    elif not text and (file := session.workspace.file_named(name)):
        _edit_file(session, file)
    else:
        _edit_rule(session, name, text)


def add(session: Session, arguments: str) -> None:
    is_id = re.fullmatch(r"<?[^\s<>:=*%]+>?", arguments)
    if not arguments or is_id:
        name = f"<{arguments.strip('<>')}> " if is_id else ""
        text = session.user.text(name, _suffix(session)).strip()
        is_new = text and text != name.strip()
        arguments = (text if text.startswith("<") else name + text) if is_new else ""
        if name and not isinstance(session.workspace.grammar.features, Gramme):
            raise UsageError.of("bad-argument", "only the rules of a .gramme grammar have ids")
    names = (f"{_ADDED}{number}" for number in count(1))
    _add(session, next(name for name in names if name not in session.drafts), arguments)


def warn(session: Session, warnings: Sequence[Diagnostic]) -> None:
    session.screen.report(*warnings[:MOST_WARNINGS])
    if len(warnings) > MOST_WARNINGS:
        more = plural(len(warnings) - MOST_WARNINGS, "more warning")
        session.screen.remark("note", "warnings", f"{more}; lrgen check lists them")


def _span_key(rule: Rule) -> object:
    return rule.span and (rule.span.source.name, rule.span.start, rule.span.end)


def _listed(workspace: Workspace, rule: Rule, shares_text: bool) -> str:
    """A rule as `rules` lists it. If EBNF or `PSEUDO` expanded its text, add the expansion."""
    grammar = workspace.grammar
    expanded = grammar.rule_text(rule.number)
    if grammar.symbols[rule.lhs].helper:
        text = expanded
    else:
        text = " ".join(line.strip() for line in edits.rule_text(grammar, rule).splitlines())
        text += f"  (as {expanded})" * shares_text
    return text + "  (disabled)" * (rule.number in workspace.disabled)


def _add(session: Session, name: str, text: str) -> None:
    workspace, text = session.workspace, text.strip()
    if not text:
        session.screen.print("nothing added")
        return
    file, edit = workspace.main, None
    if isinstance(workspace.grammar.features, Gramme):
        file = workspace.source_of(written_rules(workspace.grammar)[-1])[0]
        edit = edits.added_word(workspace.files.values(), text)
    edit = edit or edits.added(file, workspace.grammar, text)
    file = edit.file
    _apply(session, name, text, edit)
    numbers = frozenset(
        rule.number
        for rule in written_rules(session.workspace.grammar)
        if rule.span and rule.span.source.name == file.path
        if edit.start <= rule.span.start < edit.end
    )
    session.screen.print(f"added {_labels(session.workspace, numbers) or f'to {file.path}'}")


def _edit_rule(session: Session, name: str, text: str) -> None:
    workspace = session.workspace
    try:
        rule = find_rules(workspace.grammar, name)[0]
        file, span = workspace.source_of(rule)
    except Error:
        if not text:
            session.user.skip_text()
        raise
    name, old = id_of(rule) or str(rule.number), edits.rule_text(workspace.grammar, rule)
    draft = session.drafts.get(name)
    text = (text or session.user.text(draft.text if draft else old, _suffix(session))).strip()
    if text and _differ(text, old):
        edit = edits.replaced(file, workspace.grammar, rule, span, text)
        _apply(session, name, text, edit, [rule])
        session.screen.print(f"changed {label_of(rule)}")
    else:
        session.screen.print("nothing changed")
    if text:
        session.drafts.pop(name, None)


def _edit_file(session: Session, file: TextFile) -> None:
    draft = session.drafts.get(file.path)
    text = session.user.file_text(draft.text if draft else file.text, _suffix(session))
    if is_changed := _differ(text, file.text):
        kept = LINE_BREAK.search(text)
        is_alike = kept and kept[0] == file.newline
        new = replace(file, text=text) if is_alike else file.spliced(0, len(file.text), text)
        _apply(session, file.path, text, edits.FileEdit(new, 0, len(new.text)))
    session.drafts.pop(file.path, None)
    session.screen.print(f"changed {file.path}" if is_changed else "nothing changed")


def _apply(
    session: Session, name: str, text: str, edit: edits.FileEdit, replacing: Sequence[Rule] = ()
) -> None:
    old = session.workspace
    try:
        session.loaded = old.with_edit(edit, replacing)
    except (Error, KeyboardInterrupt) as error:
        session.drafts.pop(name, None)
        session.drafts[name] = RejectedEdit(text, edit.file)
        if isinstance(error, KeyboardInterrupt):
            raise
        hint = f"'ed {name}' opens your text again"
        kept = Diagnostic("note", "edit-kept", "the grammar is as it was", hint=hint)
        raise Error(*error.diagnostics, kept) from None
    known = {warning.message for warning in lint(old.grammar)}
    warn(session, [w for w in lint(session.loaded.grammar) if w.message not in known])


def _differ(one: str, other: str) -> bool:
    return LINE_BREAK.split(one) != LINE_BREAK.split(other)


def _suffix(session: Session) -> str:
    return os.path.splitext(session.workspace.roots[0])[1]


def _numbers(workspace: Workspace, arguments: str) -> frozenset[int]:
    """The numbers of the named rules, and of all the rules that share their ids."""
    grammar = workspace.grammar
    found = (rule for name in arguments.split() for rule in find_rules(grammar, name))
    return frozenset(r.number for rule in found for r in find_rules(grammar, label_of(rule)))


def _labels(workspace: Workspace, numbers: frozenset[int]) -> str:
    return ", ".join(dict.fromkeys(label_of(workspace.grammar.rules[n]) for n in sorted(numbers)))
