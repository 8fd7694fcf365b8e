"""What Tab offers: commands, files, rules, features, categories and words."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator

from prompt_toolkit.completion import CompleteEvent, Completer, Completion
from prompt_toolkit.document import Document

from lrgen.cli.workbench.commands.table import COMMANDS, KEYWORDS
from lrgen.cli.workbench.rules import id_of, written_rules
from lrgen.cli.workbench.session import Session
from lrgen.cli.workbench.vocabulary import categories_of, features_of, words_of
from lrgen.readers.bundled import bundled_grammars

MOST_COMPLETIONS = 500


class ShellCompleter(Completer):
    def __init__(self, session: Session) -> None:
        self._session = session

    def get_completions(
        self, document: Document, complete_event: CompleteEvent
    ) -> Iterator[Completion]:
        *before, typed = f"{document.text_before_cursor}.".lstrip().removeprefix(":").split()
        typed, command = typed[:-1], before[0] if before else ""
        if command in ("bfeature", "vfeature"):
            typed = typed.lstrip("+-")
        offers = self._offers(command, len(before), typed)
        found = dict.fromkeys(offer for offer in offers if offer.lstrip('"').startswith(typed))
        return (Completion(offer, -len(typed)) for offer in list(found)[:MOST_COMPLETIONS])

    def _offers(self, command: str, position: int, typed: str) -> Iterator[str]:
        yield from KEYWORDS.get(command, ()) if command else COMMANDS
        if command in ("load", "save", "run", "dribble"):
            yield from _paths(typed)
            yield from bundled_grammars() if command == "load" else ()
            return
        if (workspace := self._session.loaded) is None:
            return
        grammar = workspace.grammar
        if command in ("enable", "disable", "rules") or (command, position) == ("ed", 1):
            rules = written_rules(grammar)
            if command in ("enable", "disable"):
                rules = [
                    r for r in rules if (r.number in workspace.disabled) == (command == "enable")
                ]
            yield from (id_of(rule) or str(rule.number) for rule in rules)
        if (command, position) == ("ed", 1):
            yield from (os.path.basename(file.path) for file in workspace.files.values())
        elif command in ("why", "rules", "add", "ed"):
            yield from categories_of(grammar)
        elif command in ("bfeature", "vfeature"):
            yield from features_of(grammar, binary=command == "bfeature")
        elif command == "parse" or command not in COMMANDS or position > 1:
            yield from sorted(words_of(grammar))


def _paths(typed: str) -> Iterable[str]:
    folder, begun = os.path.split(typed)
    try:
        entries = sorted(os.listdir(os.path.expanduser(folder or ".")))
    except (OSError, ValueError):
        return ()
    paths = (os.path.join(folder, e) for e in entries if begun or not e.startswith("."))
    marked = (path + os.sep * os.path.isdir(os.path.expanduser(path)) for path in paths)
    return (f'"{path}"' if " " in path else path for path in marked)
