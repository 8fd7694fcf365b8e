"""What an action means to the lexer. It is read, and never run.

Each path through its statements has an `ActionEffect`. If the paths differ, the likeliest is taken,
and the action has a doubt.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from typing import NamedTuple

from lrgen.base.diagnostics import listing
from lrgen.base.recursion import Call, run
from lrgen.readers.flex.code import LexerCode, Words, arguments_of, closers_of, outermost
from lrgen.readers.flex.returns import Returned, TokenNames
from lrgen.readers.flex.sections import INITIAL

_NOT_FOLLOWED = ("REJECT", "unput", "yyunput", "input", "yyinput", "goto")
_NEW_INPUT = ("yy_switch_to_buffer", "yypush_buffer_state", "yy_scan_string", "yyrestart")
_MOVES = ("BEGIN", "yy_push_state", "yy_pop_state")
COMMANDS = (*_MOVES, "yymore", "yyless", *_NOT_FOLLOWED)
_COMPLAINT = re.compile(r"(?i)\w*(?:error|fatal)\w*|stderr|cerr|abort|exit")
_MOST_PATHS = 32


class ActionEffect(NamedTuple):
    returned: Returned = Returned("nothing")
    pops: int = 0
    push: str | None = None
    more: bool = False
    keep: int | None = None
    complains: bool = False
    """Whether it seems to report an error."""
    saves_condition: bool = False
    doubt: str = ""

    def moved(self, pops: int, push: str | None) -> ActionEffect:
        if self.push is not None and not pops:
            return self._replace(push=push, doubt="it enters two conditions at once")
        return self._replace(pops=self.pops + pops - (self.push is not None), push=push)


_Paths = dict[ActionEffect, int]
"""Each effect, with the fewest branches that lead to it."""


class ActionReader:
    def __init__(self, code: LexerCode, names: TokenNames, conditions: Collection[str]) -> None:
        self.code, self.names, self.conditions = code, names, conditions
        self.words: Words = ()
        self.closers: dict[int, int] = {}

    def effect_of(self, words: Words) -> ActionEffect:
        self.words, self.closers = words, closers_of(words)
        paths: _Paths = {}
        for path, branches in run(self.block(0, len(words), {ActionEffect(): 0})).items():
            paths = _joined(paths, {self.finished(path): branches})
        best = min(paths, key=lambda path: (self.rank(path), paths[path]))
        meanings = {(path.returned[:2], *path[1:5]) for path in paths}
        others = {path.returned.terminal for path in paths} - {best.returned.terminal}
        names = [self.names.grammar.names[terminal] for terminal in sorted(filter(None, others))]
        branches_to = "it branches" + f", and can return {listing(names, 'or')}" * bool(names)
        doubt = best.returned.doubt or best.doubt or branches_to * (len(meanings) > 1)
        return best._replace(doubt=doubt or next(filter(None, (p.doubt for p in paths)), ""))

    def finished(self, path: ActionEffect) -> ActionEffect:
        if path.complains and path.returned.kind in ("nothing", "end"):
            doubt = "it reports an error and goes on" * (path.returned.kind == "nothing")
            return path._replace(returned=Returned("error"), doubt=path.doubt or doubt)
        return path

    def rank(self, path: ActionEffect) -> int:
        kind, terminal, _ = path.returned
        if kind == "error" or (terminal and self.names.is_error(terminal)):
            return 5
        return {"unknown": 2, "nothing": 3, "end": 4}.get(kind, int(path.complains))

    def block(self, at: int, end: int, paths: _Paths) -> Call[_Paths]:
        while at < end:
            at, paths = yield self.statement(at, end, paths)
        return paths

    def statement(self, at: int, end: int, paths: _Paths) -> Call[tuple[int, _Paths]]:
        words, closers = self.words, self.closers
        word = words[at] if at < end else ";"
        if word == "{":
            return closers[at] + 1, (yield from self.block(at + 1, min(closers[at], end), paths))
        if word in ("do", "try", "else"):
            return at + 1, paths
        if word in ("case", "default"):
            return next((n for n in range(at, end) if words[n] == ":"), at) + 1, paths
        if word in ("if", "while", "for", "switch", "catch") and at + 1 in closers:
            paths = self.after(words[at + 2 : closers[at + 1]], paths)
            taken = {path: n + (path.returned.kind == "nothing") for path, n in paths.items()}
            at = closers[at + 1] + 1
            if word == "switch" and at in closers:
                for label in range(at, min(closers[at], end)):
                    if words[label] in ("case", "default"):
                        paths = _joined(paths, (yield from self.case(label, closers[at], taken)))
                return closers[at] + 1, paths
            at, inside = yield self.statement(at, end, taken)
            if word == "if" and at < end and words[at] == "else":
                at, paths = yield self.statement(at + 1, end, taken)
            return at, _joined(inside, paths)
        stop = at
        while stop < end and words[stop] != ";":
            stop = closers.get(stop, stop) + 1
        return stop + 1, self.after(words[at : min(stop, end)], paths)

    def case(self, at: int, end: int, paths: _Paths) -> Call[_Paths]:
        while at < end and self.words[at] != "break" and _goes_on(paths):
            at, paths = yield self.statement(at, end, paths)
        return paths

    def after(self, words: Words, paths: _Paths) -> _Paths:
        """The paths after a statement that holds no other."""
        found: _Paths = {}
        for path, branches in paths.items():
            if path.returned.kind != "nothing":
                ends = [path]
            else:
                path = self.with_calls(words, path)
                ends = [path._replace(returned=returned) for returned in self.results(words)]
            found = _joined(found, dict.fromkeys(ends, branches))
        return found

    def results(self, words: Words) -> Iterable[Returned]:
        first = words[0] if words else ""
        if first in ("throw", "YY_FATAL_ERROR", "yyterminate"):
            return [Returned("end" if first == "yyterminate" else "error")]
        if first == "return":
            signs = [n for n in outermost(words) if words[n] in ("?", ":")]
            bounds = zip([0, *signs], [*signs, len(words)], strict=True)
            values = (words[a + 1 : b] for a, b in bounds if b == len(words) or words[b] != "?")
            return [self.value_of(value) for value in values]
        if first.isupper() and first not in COMMANDS and "(" in words[1:2]:
            doubt = f"the macro {first[:40]} is not defined in the lexer"
            for mentioned in self.names.mentioned(words)[:1]:
                return [mentioned._replace(doubt=doubt)]
            if "RET" in first:
                return [Returned("unknown", doubt=doubt)]
        return [Returned("nothing")]

    def value_of(self, words: Words) -> Returned:
        """For a variable or a call, the guess is the last token in the action or the function."""
        found = self.names.of_expression(words)
        if found.kind == "unknown":
            called = (w for word in words for w in self.code.functions.get(word, ()))
            mentioned = self.names.mentioned([*called, *self.words])
            likely = [m for m in mentioned if m.terminal and not self.names.is_error(m.terminal)]
            likely.sort(key=lambda each: each.terminal == self.names.identifier)
            return likely[-1]._replace(doubt=found.doubt) if likely else found
        return found

    def with_calls(self, words: Words, path: ActionEffect) -> ActionEffect:
        closers = closers_of(words)
        for at, word in enumerate(words):
            is_call = at + 1 in closers and words[at + 1] == "("
            is_member = at > 0 and words[at - 1] in (".", "->")
            if word in (*_MOVES, "yyless", "unput") and (is_call or word == "BEGIN"):
                inside = words[at + 2 : closers[at + 1]] if is_call else words[at + 1 : at + 2]
                path = self.with_command(word, "".join(arguments_of(inside)[0]), path)
            elif word == "yymore":
                path = path._replace(more=True)
            elif word in ("YY_START", "YYSTATE") and "=" in words[:at]:
                path = path._replace(saves_condition=True)
            elif word in _NEW_INPUT:
                path = path._replace(doubt="it switches to another input, which is not read")
            elif word in _NOT_FOLLOWED and (word in ("REJECT", "goto") or is_call > is_member):
                path = path._replace(doubt=f"{word} is not followed")
            elif is_call and any(w in COMMANDS for w in self.code.functions.get(word, ())):
                path = path._replace(doubt=f"what {word[:40]}() does is not followed")
            elif _COMPLAINT.fullmatch(word[:60]) and (is_call or word in ("stderr", "cerr")):
                path = path._replace(complains=True)
        return path

    def with_command(self, command: str, argument: str, path: ActionEffect) -> ActionEffect:
        if command == "yy_pop_state":
            return path.moved(1, None)
        if command in _MOVES:
            name = INITIAL if argument == "0" else argument
            if name not in self.conditions:
                doubt = f"{name[:40]} is not a start condition"
                return (path.moved(1, None) if command == "BEGIN" else path)._replace(doubt=doubt)
            return path.moved(int(command == "BEGIN" and not path.saves_condition), name)
        if command == "unput":
            if path.keep is not None and path.keep >= 0:
                return path._replace(doubt="unput is not followed")
            doubt = "unput is taken to give back what was matched"
            return path._replace(keep=(path.keep or 0) - 1, doubt=doubt)
        if found := re.fullmatch(r"(yyleng-|strlen\(yytext\)-)?([0-9]{1,6})", argument):
            return path._replace(keep=-int(found[2]) or None if found[1] else int(found[2]))
        return path._replace(doubt=f"yyless({argument[:40]}) is not followed")


def _goes_on(paths: _Paths) -> bool:
    return any(path.returned.kind == "nothing" for path in paths)


def _joined(first: _Paths, second: _Paths) -> _Paths:
    paths = dict(first)
    for path, branches in second.items():
        if path in paths or len(paths) < _MOST_PATHS:
            paths[path] = min(branches, paths.get(path, branches))
    return paths
