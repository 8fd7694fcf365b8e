"""The right side of a token's definition, and the body of a `%mode`."""

from __future__ import annotations

from lrgen.base.diagnostics import did_you_mean, listing
from lrgen.readers.bounds import check_nesting
from lrgen.readers.builder import Mention
from lrgen.readers.lexemes import SkipStatement
from lrgen.readers.lrg.lexemes import LrgCursor
from lrgen.readers.lrg.statements import ModeBlock, ModeEntry, TokenForm

_ITEM = "a literal, a pattern or a token"
_OUTCOMES = ("skip", "more", "token")
_COMMANDS = (*_OUTCOMES, "push", "pop", "switch")


def read_token_form(cursor: LrgCursor) -> TokenForm:
    """One alternative of a token."""
    items: list[Mention | str] = []
    openers = []
    while True:
        while opener := cursor.accept("("):
            openers.append(opener.span)
            check_nesting(len(openers), "this group", opener.span)
            items.append("(")
        if not cursor.at_symbol():
            raise cursor.unexpected(_ITEM, "to define a rule, use ':'")
        items += cursor.mention(), *_repeat(cursor)
        while openers and cursor.accept(")"):
            openers.pop()
            items += ")", *_repeat(cursor)
        if openers and cursor.accept("|"):
            items.append("|")
        elif not (cursor.at_symbol() or cursor.peek().kind == "("):
            break
    if openers:
        hint = f"the '(' at line {openers[-1].line}, column {openers[-1].column} is open"
        raise cursor.unexpected("')'", hint)
    return tuple(items)


def _repeat(cursor: LrgCursor) -> list[str]:
    if not (sign := cursor.accept("?", "*", "+")):
        return []
    return [sign.kind + "?" * bool(cursor.touches() and cursor.accept("?"))]


def read_mode(cursor: LrgCursor) -> ModeBlock:
    """What follows `%mode`. After an error in an entry, reading resumes at the next."""
    block = ModeBlock(cursor.name("the name of a mode"), [])
    if not (opener := cursor.accept("{")):
        raise cursor.unexpected("'{'", "a mode is written %mode name { entry ; ... }")
    is_empty = cursor.peek().kind == "}"
    while not cursor.accept("}"):
        if cursor.at_statement():
            hint = f"the '{{' on line {opener.span.line} is open, and holds only entries"
            cursor.unexpected("'}'", hint)
            break
        try:
            block.entries.extend(_entries(cursor))
        except SkipStatement:
            while not (cursor.at_statement() or cursor.peek().kind == "}" or cursor.accept(";")):
                cursor.take()
    if is_empty and block.name.name != "main":
        message = f"the mode '{block.name.name}' has no entries"
        cursor.builder.error("bad-mode", message, block.name.span, "list what it matches")
    return block


def _entries(cursor: LrgCursor) -> list[ModeEntry]:
    items = []
    while cursor.at_symbol():
        items.append(cursor.mention())
    if not items:
        raise cursor.unexpected(_ITEM)
    entry = ModeEntry(items[0])
    if cursor.accept("->"):
        entry = _with_command(cursor, entry)
        while cursor.accept(","):
            entry = _with_command(cursor, entry)
    if not (cursor.accept(";") or cursor.peek().kind == "}"):
        raise cursor.unexpected("';'", "an entry is written ITEM ... -> command, command ;")
    return [entry._replace(item=item) for item in items]


def _with_command(cursor: LrgCursor, entry: ModeEntry) -> ModeEntry:
    written, known = cursor.peek().text, f"the commands are {listing(_COMMANDS)}"
    if written not in _COMMANDS:
        raise cursor.unexpected("a command", did_you_mean(written, _COMMANDS) or known)
    command, span = cursor.mention()
    argument = None
    if command in ("token", "push", "switch"):
        wanted = f"the name of a {'token' if command == 'token' else 'mode'}"
        if not cursor.accept("("):
            raise cursor.unexpected(f"'(' and {wanted}")
        argument = cursor.name(wanted)
        if not cursor.accept(")"):
            raise cursor.unexpected("')'")
    if command in _OUTCOMES:
        if entry.outcome:
            message = f"'{command}' cannot go with the earlier '{entry.outcome}'"
            cursor.builder.error("bad-mode", message, span, "keep one of skip, more and token")
        return entry._replace(outcome=command, token=argument)
    if entry.push:
        message = f"'{command}' cannot follow the entering of '{entry.push.name}'"
        cursor.builder.error("bad-mode", message, span, "pop first, then push or switch once")
        return entry
    return entry._replace(pops=entry.pops + (command != "push"), push=argument)
