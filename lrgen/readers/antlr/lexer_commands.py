"""What the commands after a lexer rule's arrow add up to."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace

from lrgen.base.diagnostics import did_you_mean
from lrgen.base.errors import GrammarError
from lrgen.grammar.lexer_spec import LexRule
from lrgen.readers.antlr.model import GrammarFile, LexerCommand
from lrgen.readers.builder import Mention

_PLAIN, _WITH_ARGUMENT = ("skip", "more", "popMode"), ("type", "channel", "mode", "pushMode")
_DEFAULT_CHANNEL = "DEFAULT_TOKEN_CHANNEL"


class CommandReader:
    def __init__(self, file: GrammarFile, tokens: Collection[str]) -> None:
        self.modes = list(dict.fromkeys(["DEFAULT_MODE", *(name for name, _ in file.modes)]))
        self._channels = [_DEFAULT_CHANNEL, "HIDDEN", *(name for name, _ in file.channels)]
        self._tokens = tokens

    def effect_of(self, token: str, commands: Sequence[LexerCommand]) -> tuple[str, LexRule]:
        """The token that the parser gets, or "", and a rule that lacks its terminal and pattern.

        Of `skip`, `more` and `type`, the last counts. A token on another channel is skipped text
        that has the token's name.
        """
        more, is_hidden, pops, pushes = False, False, 0, list[int]()
        for command in commands:
            name, argument = _checked(command)
            if name in ("skip", "more"):
                token, more = "", name == "more"
            elif name == "type":
                token, more = _among(argument, self._tokens, "token"), False
            elif name == "channel" and argument.name.isdecimal():
                is_hidden = bool(argument.name.strip("0"))
            elif name == "channel":
                is_hidden = _among(argument, self._channels, "channel") != _DEFAULT_CHANNEL
            if name in ("popMode", "mode"):
                pops, pushes = pops + (not pushes), pushes[:-1]
            if name in ("pushMode", "mode"):
                pushes.append(self._mode(argument))
        rule = LexRule(None, name=token * is_hidden, more=more, pops=pops)
        if pushes:
            rule = replace(rule, push=pushes[0], then=tuple(pushes[1:]))
        return "" if is_hidden else token, rule

    def _mode(self, argument: Mention) -> int:
        if argument.name in map(str, range(len(self.modes))):
            return int(argument.name)
        return self.modes.index(_among(argument, self.modes, "mode"))


def _checked(command: LexerCommand) -> tuple[str, Mention]:
    """Its name, which may be written with a capital, and its argument or else its name again."""
    name, span = command.name
    name = _among(
        Mention(name[0].lower() + name[1:], span), (*_PLAIN, *_WITH_ARGUMENT), "lexer command"
    )
    if (name in _PLAIN) != (command.argument is None):
        message = f"{name} takes {'no' if name in _PLAIN else 'an'} argument"
        raise GrammarError.of("bad-command", message, span)
    return name, command.argument or command.name


def _among(mention: Mention, known: Collection[str], what: str) -> str:
    name, span = mention
    if name not in known:
        hint = did_you_mean(name, sorted(known))
        raise GrammarError.of("undefined-symbol", f"no {what} is called '{name}'", span, hint)
    return name
