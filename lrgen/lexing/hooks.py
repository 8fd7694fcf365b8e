"""A user's own code in the lexer. It runs in Python, and with it the parser."""

from __future__ import annotations

import re
from bisect import insort
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeAlias

from lrgen.base import parts
from lrgen.base.diagnostics import Source, Span, did_you_mean
from lrgen.base.errors import UsageError
from lrgen.grammar.model import END, Grammar, SymbolId
from lrgen.lexing.lexicon import Matcher
from lrgen.lexing.scanner import Cursor, ModeStack, Scanned, Scanner
from lrgen.trees.tokens import Token

MOST_EMPTY_TOKENS = 10_000
"""In a row, from hooks. More are taken for a loop."""

_Matched: TypeAlias = tuple[str | None, int, Any] | tuple[str | None, int, Any, str]
_Filtered: TypeAlias = tuple[Iterable[Token], Any] | tuple[Iterable[Token], Any, str]
_Match: TypeAlias = Callable[[str, int, frozenset[str], Any], _Matched | None]
_Filter: TypeAlias = Callable[[Token, frozenset[str], Any], _Filtered | None]


@dataclass(frozen=True, kw_only=True)
class Hooks:
    """Your own functions in the lexer, for `Parser(hooks=...)`.

    A hook returns None to change nothing. `expected` is the set of terminals that the parser can
    take, and is empty after a syntax error. After the new state, an answer may have commands for
    the lexer's modes, such as `"pop, push(string)"`.

    A hook's exceptions reach the caller, and an answer of the wrong form is a `UsageError`. At most
    10,000 tokens in a row may have no text. Tagged input, grammars of words and feature grammars
    refuse hooks.

    Args:
        match: `match(text, offset, expected, state)` returns a terminal, the token's end and the
            new state. With None or a name from `%skip` as the terminal, the text is skipped. It is
            called before the grammar's tokens are tried, and also at the end of the text.
        filter: `filter(token, expected, state)` returns the list of tokens that the parser gets
            instead, and the new state. It also sees indentation's tokens, unused tokens and the end
            of input, which it cannot drop.
        state: The state at the start of a text. Never change one in place. GLR's stacks merge only
            if their states are hashable and equal.
    """

    match: _Match | None = None
    filter: _Filter | None = None
    state: Any = None

    if parts.HOOKS:

        def __post_init__(self) -> None:
            for hook in self.match, self.filter:
                if hook is not None and not callable(hook):
                    message = f"a hook is a function, not {type(hook).__name__}"
                    raise UsageError.of("bad-argument", message)


class WithHooks(Scanner):
    """Stands before a kind of scanner among the bases of a class."""

    has_hooks = True
    matched_from: tuple[int, Any]
    """The offset and the hooks' state at the start of the latest match."""

    def hook(
        self, hooks: Hooks, grammar: Grammar, source: Source, terminals: Mapping[str, SymbolId]
    ) -> None:
        self._hooks, self._grammar, self._source = hooks, grammar, source
        self._terminals, self._names = terminals, dict[int, frozenset[str]]()
        used = {symbol for rule in grammar.rules for symbol in rule.rhs}
        self._unused = sum(1 << t for t in grammar.terminals[1:] if t not in used)
        self._wanted = self._empty = 0
        self.stacks[0] = self.stacks[0]._replace(value=hooks.state)
        self._numbers.clear()

    def read(self, cursor: Cursor, wanted: int, unspaced: int = 0) -> Scanned:
        """With ordered alternatives, most strategies read ahead. So that hooks see the same under
        every strategy, they are then told of nothing that is expected, and of the end only once."""
        if parts.ORDER and self._grammar.policy.ordered:
            token = self._read(cursor, self.undirected, unspaced)
            if token.categories == (END,):
                token = token._replace(after=token.after._replace(waiting=(token,)))
            return self.ended(cursor, token, wanted)
        return self._read(cursor, wanted, unspaced)

    def _read(self, cursor: Cursor, wanted: int, unspaced: int) -> Scanned:
        """A filter is also shown the tokens that no rule uses, since they can only be for it."""
        self._wanted, last = 0 if wanted == self.undirected else wanted, cursor.end
        while self._hooks.filter and not cursor.waiting:
            token = super().read(cursor, wanted | self._unused, unspaced)
            offset, cursor = cursor.offset, self._filtered(token, last)
            if not cursor.waiting:
                self._count(cursor.offset == offset, offset)
        if cursor.waiting:
            token, after = cursor.waiting[0], cursor._replace(waiting=cursor.waiting[1:])
            token = token._replace(after=after._replace(end=token.end))
        else:
            token = super().read(cursor, wanted, unspaced)
        self._count(token.end == last and token.categories != (END,), last)
        return token

    def match(self, at: int, modes: int, mask: int) -> tuple[int, list[Matcher], int]:
        stack, match, skips = self.stacks[modes], self._hooks.match, self.lexicon.skip_names
        self.matched_from = at, stack.value
        answer = None if match is None else match(self.text, at, self._expected(), stack.value)
        match answer:
            case None:
                return super().match(at, modes, mask)
            case (str() | None as name, int(end), value, *commands) if at <= end <= len(self.text):
                skip = skips.index(name) if name in skips and name not in self._terminals else -1
                terminal = self._terminal(name, at) if name is not None and skip < 0 else END
                if terminal or end > at:
                    after = self._commanded(stack._replace(value=value), commands, at)
                    return end, [Matcher(terminal, 0, 0, False, name=skip)], after
        hint = f"return None, or (terminal, end, state) with an end from {at} to {len(self.text)}"
        hint += "; skipped text must not be empty"
        raise self._misuse(f"the match hook returned {answer!r}", at, hint)

    def _filtered(self, token: Scanned, last: int) -> Cursor:
        """The cursor after a token, with what the filter gives for it waiting there."""
        assert self._hooks.filter
        stack, text = self.stacks[token.after.modes], self.text[token.start : token.end]
        answer: Any = None
        if token.categories:
            symbol = self._grammar.symbols[token.categories[0]]
            shown = Token(symbol.name, text, token.start, token.end, self._source, symbol.anonymous)
            answer = self._hooks.filter(shown, self._expected(), stack.value)
        if answer is None:
            return token.after._replace(waiting=(token,))
        if not (isinstance(answer, tuple) and len(answer) >= 2 and isinstance(answer[0], Iterable)):
            hint = "return None, or (tokens, state)"
            raise self._misuse(f"the filter returned {answer!r}", token.start, hint)
        waiting, at, used = [], min(last, token.start), 0
        hint = "the tokens' texts must add up to the text that was shown, or all be empty"
        for given in islice(answer[0], MOST_EMPTY_TOKENS + 2):  # `_count` refuses so many
            if not isinstance(given, Token) or not text.startswith(given.text, used):
                raise self._misuse(f"the filter gave {given!r}", token.start, hint)
            start, used = token.start + used, used + len(given.text)
            end = token.start + used
            if given is shown:
                waiting.append(token)
            elif given.symbol in self.lexicon.skip_names and given.symbol not in self._terminals:
                if given.text and self.skipped is not None:
                    insort(self.skipped, (start, end, given.symbol))
                continue
            else:
                start, end = (start, end) if given.text else (at, at)
                terminal = self._terminal(given.symbol, token.start)
                waiting.append(token._replace(start=start, end=end, categories=(terminal,)))
            at = waiting[-1].end
        if 0 < used < len(text):
            raise self._misuse(f"the filter left out {text[used:]!r}", token.start, hint)
        if token.categories == (END,) and token not in waiting:
            waiting.append(token)
        modes = self._commanded(stack._replace(value=answer[1]), answer[2:], token.start)
        return token.after._replace(end=last, modes=modes, waiting=tuple(waiting))

    def _commanded(self, stack: ModeStack, rest: Sequence[object], at: int) -> int:
        """The modes after the commands, if the `rest` of a hook's answer has any."""
        modes, names = self.number_of(stack), [mode.name for mode in self.spec.modes]
        hint = "after the state there may be one str, of pop, push(MODE) and switch(MODE)"
        if len(rest) > 1 or not all(isinstance(commands, str) for commands in rest):
            raise self._misuse(f"a hook's answer ends with {rest[-1]!r}", at, hint)
        for command in str(rest[0]).split(",") if rest and rest[0] else ():
            if not (found := re.fullmatch(r"pop|(push|switch)\((.*)\)", command.strip())):
                raise self._misuse(f"a hook gave the command '{command.strip()}'", at, hint)
            if found[1] and found[2] not in names:
                message = f"a hook gave '{found[2]}', which is no mode of the lexer"
                raise self._misuse(message, at, did_you_mean(found[2], names))
            pops, push = int(found[1] != "push"), names.index(found[2]) if found[1] else -1
            modes = self.moved(modes, Matcher(END, 0, 0, False, pops=pops, push=push))
        return modes

    def _count(self, is_empty: bool, at: int) -> None:
        self._empty = self._empty + 1 if is_empty else 0
        if self._empty > MOST_EMPTY_TOKENS:
            raise self._misuse("the hooks give tokens without end here, and read no text", at)

    def _expected(self) -> frozenset[str]:
        if (wanted := self._wanted) not in self._names:
            names = (self._grammar.names[t] for t in self._grammar.terminals if wanted >> t & 1)
            self._names[wanted] = frozenset(names)
        return self._names[wanted]

    def _terminal(self, name: str, at: int) -> SymbolId:
        if name not in self._terminals:
            message = f"a hook gave '{name}', which is no terminal of the grammar"
            raise self._misuse(message, at, did_you_mean(str(name), self._terminals))
        return self._terminals[name]

    def _misuse(self, message: str, at: int, hint: str = "") -> UsageError:
        return UsageError.of("bad-hook", message, Span(self._source, at, at), hint)
