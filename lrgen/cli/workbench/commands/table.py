"""The shell's commands, and which lines are commands and which are sentences.

If the grammar has a command's name as a word, a line that begins with it is a sentence when the
rest does not suit the command (`show me flights`). So is a line that parses (`help me`), unless its
second word is a file, a rule, a tree's number or one of the command's keywords.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import NamedTuple

from lrgen.base.diagnostics import Source, did_you_mean
from lrgen.base.errors import UsageError
from lrgen.cli.workbench.commands import automaton, editing, filing, sentences, viewing
from lrgen.cli.workbench.commands.arguments import NUMBER, PATH, paths_in
from lrgen.cli.workbench.rules import id_of
from lrgen.cli.workbench.session import Session
from lrgen.parsing.options import TABLE_STRATEGIES
from lrgen.render.text import columns


class Command(NamedTuple):
    run: Callable[[Session, str], None]
    usage: str
    form: str
    """A regular expression that its arguments must match."""
    summary: str


def _help(session: Session, name: str) -> None:
    if name and name not in COMMANDS:
        hint = did_you_mean(name, COMMANDS)
        raise UsageError.of("bad-argument", f"there is no command '{name}'", hint=hint)
    chosen = {name: COMMANDS[name]} if name else COMMANDS
    session.screen.print_all(columns([(f"{n} {c.usage}", c.summary) for n, c in chosen.items()]))
    if not name:
        session.screen.print("Any other line is a sentence. ':' before a command forces it.")


_TREES = "[N | n1 n2 | morph]", rf"|morph|{NUMBER}(\s+{NUMBER})?"
_FEATURES = "[all | no | +F | -F]...", ".*"
_QUIT = Command(filing.quit_, "", "", "Leave the shell")

COMMANDS = {
    "load": Command(filing.load, "FILE...", ".+", "Load a grammar, with its lexicons"),
    "save": Command(filing.save, "[FILE | FOLDER]", f"|{PATH}", "Write the edits, or a copy"),
    "rules": Command(
        editing.rules, "[RULE | CATEGORY]...", ".*", "List rules; also 'all' and 'disabled'"
    ),
    "ed": Command(editing.ed, "[RULE [TEXT] | FILE]", ".*", "Edit; alone, the last rejected text"),
    "add": Command(editing.add, "[<ID>] [TEXT]", r"|\S+|.*[<>:=*%→].*", "Add a rule or a word"),
    "enable": Command(editing.enable, "RULE... | all", ".+", "Use rules again"),
    "disable": Command(editing.disable, "RULE...", ".+", "Parse without rules, and keep them"),
    "parse": Command(sentences.parse, "TEXT", ".*", "Parse a text that looks like a command"),
    "run": Command(
        sentences.run, "FILE [N]", rf"{PATH}(\s+{NUMBER})?", "Parse a file's sentences, or the N-th"
    ),
    "rerun": Command(sentences.rerun, "", "", "Parse the last sentence again"),
    "next": Command(sentences.next_, "", "", "Parse the file's next sentence"),
    "prev": Command(sentences.prev, "", "", "Parse the file's previous sentence"),
    "*": Command(sentences.positions, "", "", "Show the sentence with its places numbered"),
    "**": Command(sentences.echo, "", "", "Show the sentence"),
    "print": Command(viewing.print_, *_TREES, "Show the trees, one, a span's, or the words"),
    "lprint": Command(viewing.lprint, *_TREES, "With each phrase's span, rule and features"),
    "why": Command(
        viewing.why,
        "[CATEGORY [n1 n2]]",
        rf"|\S+(\s+{NUMBER}\s+{NUMBER})?",
        "Say what blocks the sentence, or a phrase",
    ),
    "conflicts": Command(
        automaton.conflicts, "[all | settled]", "|all|settled", "Explain the table's conflicts"
    ),
    "state": Command(automaton.state, "N", NUMBER, "Show a state's items and actions"),
    "trace": Command(automaton.trace, "[STRATEGY] [TEXT]", ".*", "Show a parse step by step"),
    "bfeature": Command(viewing.bfeature, *_FEATURES, "Choose the binary features to show"),
    "vfeature": Command(viewing.vfeature, *_FEATURES, "Choose the other features to show"),
    "show": Command(viewing.show, "[phrase | dlink]", "|phrase|dlink", "Phrases or dependencies"),
    "dribble": Command(viewing.dribble, "[FILE]", f"|{PATH}", "Copy the output to a file, or stop"),
    "help": Command(_help, "[COMMAND]", r"\S*", "List the commands"),
    "quit": _QUIT,
    "exit": _QUIT,
}
KEYWORDS = {
    "print": ("morph",),
    "lprint": ("morph",),
    "bfeature": ("all", "no"),
    "vfeature": ("all", "no"),
    "show": ("phrase", "dlink"),
    "rules": ("all", "disabled"),
    "enable": ("all",),
    "conflicts": ("all", "settled"),
    "trace": TABLE_STRATEGIES,
    "help": tuple(COMMANDS),
}


def execute(session: Session, line: str) -> None:
    line = line.strip()
    if not line or line.startswith("#"):
        return
    word, arguments = [*line.split(None, 1), ""][:2]
    name = word.removeprefix(":")
    command = COMMANDS.get(name)
    fits = bool(command and re.fullmatch(command.form, arguments, re.DOTALL))
    if command is None or (name == word and _is_sentence(session, line, name, arguments, fits)):
        _parse(session, line, word)
    elif fits:
        command.run(session, arguments)
    else:
        hint = f"to parse the line, type: parse {line}"
        raise UsageError.of("bad-argument", f"usage: {name} {command.usage}".rstrip(), hint=hint)


def _parse(session: Session, line: str, word: str) -> None:
    """Parse a line as a sentence, and point out if it looks like a misspelt command."""
    close = word.isalpha() and word.islower() and did_you_mean(word, COMMANDS)
    if close and session.loaded is None:
        raise UsageError.of("bad-argument", f"there is no command '{word}'", hint=close)
    sentences.parse(session, line)
    if close and not session.analysis.result.forest and not _is_word(session, word):
        session.screen.remark("note", "not-a-command", f"'{word}' is no command: {close}")


def _is_sentence(session: Session, line: str, name: str, arguments: str, fits: bool) -> bool:
    """Whether a line such as "show me flights" or "help me" only begins like a command."""
    if name == "parse" or not arguments or not _is_word(session, name):
        return False
    if not fits:
        return True
    grammar, first = session.workspace.grammar, paths_in(arguments)[0]
    names = {*KEYWORDS.get(name, ()), *map(id_of, grammar.rules)}
    is_number = first.isdecimal() and name not in ("add", "load", "run", "save", "help")
    if first in names or is_number or os.path.isfile(first):
        return False
    return session.engine.parser.run(line).forest is not None


def _is_word(session: Session, word: str) -> bool:
    if session.loaded is None:
        return False
    entries = session.engine.analyse(Source("<sentence>", word)).entries()
    return len(entries) == 1 and bool(entries[0])
