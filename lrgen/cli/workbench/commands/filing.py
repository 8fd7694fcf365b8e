"""The commands load, save and quit, which ask before they lose an edit."""

from __future__ import annotations

import os
from collections.abc import Sequence

from lrgen.base.diagnostics import listing, plural
from lrgen.base.errors import FileError, GrammarError
from lrgen.base.io.files import read_bytes, reason_of
from lrgen.cli.workbench.commands.arguments import paths_in
from lrgen.cli.workbench.commands.editing import warn
from lrgen.cli.workbench.copies import copy_of
from lrgen.cli.workbench.rules import written_rules
from lrgen.cli.workbench.session import FeatureFilter, Session, keep_copy
from lrgen.cli.workbench.workspace import Workspace
from lrgen.grammar.features.gramme import Gramme
from lrgen.grammar.lint import lint
from lrgen.readers.textfile import TextFile


def load(session: Session, arguments: str) -> None:
    open_grammar(session, paths_in(arguments))


def open_grammar(session: Session, names: Sequence[str]) -> None:
    """Load a grammar. Files with only lexicons are added to the current GrammE grammar."""
    old = session.loaded
    try:
        new = Workspace.load(names, session.load_options)
    except GrammarError as error:
        is_lexicon = error.diagnostics[0].code == "no-rules"
        if not (old and is_lexicon and isinstance(old.grammar.features, Gramme)):
            raise
        new = old.moved(tuple(dict.fromkeys([*old.roots, *names])), list(old.files.values()))
    else:
        if not _may_drop_edits(session, "Load"):
            return
        session.drafts, session.binary, session.valued = {}, FeatureFilter(), FeatureFilter()
    session.loaded, grammar = new, new.grammar
    size = plural(len(written_rules(grammar)), "rule")
    if isinstance(grammar.features, Gramme):
        size += f", {plural(len(grammar.features.morph), 'word')}"
    session.screen.print(f"loaded {listing(names)}: {size}{', read-only' * bool(new.table)}")
    warn(session, () if new.table else lint(grammar))


def save(session: Session, arguments: str) -> None:
    workspace = session.workspace
    workspace.check_editable()
    target = paths_in(arguments)[0] if arguments else None
    if target is None or os.path.realpath(target) in workspace.files:
        _save_in_place(session)
    else:
        _save_copy(session, target)
    if session.workspace.disabled:
        session.screen.remark("note", "disabled", "disabled rules are saved like the others")
    for name in session.drafts:
        session.screen.remark("note", "unsaved", f"the rejected text of 'ed {name}' is not saved")


def quit_(session: Session, _: str) -> None:
    session.is_over = _may_drop_edits(session, "Leave")


def _may_drop_edits(session: Session, verb: str) -> bool:
    if not session.unsaved:
        return True
    answer = session.user.confirm(f"Unsaved: {session.unsaved}. {verb} without saving?")
    if answer is None:
        session.rescue()
    return answer is not False


def _save_in_place(session: Session) -> None:
    files = session.workspace.edited
    for file in files:
        file.check_writable()
    for file in (file for file in files if file.changed_on_disk):
        message = f"{file.path} has changed on disk"
        if not session.user.confirm(f"{message}. Overwrite it?"):
            hint = "'save FILE' writes your version somewhere else"
            raise FileError.of("changed-on-disk", f"{message}, so nothing is saved", hint=hint)
    for file in files:
        session.loaded = session.workspace.with_saved(file.written())
        session.screen.print(f"saved {file.path}")
    if not files:
        session.screen.print("nothing to save")


def _save_copy(session: Session, target: str) -> None:
    """Write a copy of the grammar, and switch to it once every file is written."""
    old = session.workspace
    copy, files = copy_of(old, target)
    if all(os.path.realpath(file.path) in old.files for file in files):
        _save_in_place(session)
        return
    for file in files:
        file.check_writable()
    for file in files:
        _confirm_overwrite(session, file)
    for file in files:
        if target.endswith(("/", os.sep)) or os.path.isdir(target):
            _make_folder(os.path.dirname(file.path))
        copy = copy.with_saved(file.written())
        session.screen.print(f"saved {file.path}")
    session.loaded = copy


def _confirm_overwrite(session: Session, file: TextFile) -> None:
    if not os.path.isfile(file.path) or (held := read_bytes(file.path)) == file.encoded():
        return
    answer = session.user.confirm(f"{file.path} exists. Overwrite it?")
    if answer is None and (kept := keep_copy(file.path, held)):
        session.screen.remark("note", "overwritten", f"the old {file.path} is kept in {kept}")
    elif not answer:
        raise FileError.of("cannot-write", f"{file.path} exists, so nothing is saved")


def _make_folder(path: str) -> None:
    try:
        os.makedirs(path, exist_ok=True)
    except OSError as error:
        raise FileError.of("cannot-write", f"cannot make {path}: {reason_of(error)}") from None
