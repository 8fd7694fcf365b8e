"""Grammars for Lark's Earley parser, run on GLR.

With a dynamic lexer, each stack tries the match of every terminal that it can take. The forest then
holds the derivations that Lark finds, and `earley_choice.py` picks the one that Lark would.
"""

from __future__ import annotations

import re
from array import array
from bisect import bisect_right
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from lark import Token, Tree
from lark.common import LexerConf, ParserConf
from lark.exceptions import UnexpectedCharacters, UnexpectedEOF, UnexpectedInput, UnexpectedToken
from lark.grammar import Terminal
from lark.lark import LarkOptions
from lark.parsers.earley_forest import ForestSumVisitor, ForestToParseTree, TokenNode

from lrgen import native
from lrgen.base.diagnostics import Source
from lrgen.base.errors import LimitError
from lrgen.grammar.analysis import Analysis
from lrgen.grammar.model import END
from lrgen.lark.bnf import grammar_of
from lrgen.lark.earley_choice import CyclicForest, EarleyChoice
from lrgen.lark.earley_sppf import sppf_of
from lrgen.lark.earley_steps import EarleyForest, PredictionOrder
from lrgen.lark.earley_terminals import dynamic_patterns, with_patterns
from lrgen.lexing.engine import NativeLexer
from lrgen.lr.build import build_table
from lrgen.runtime.engine import NativeRuntimes
from lrgen.runtime.outcome import Outcome
from lrgen.trees.tokens import TokenList


class _EarleyRun(NamedTuple):
    tokens: TokenList
    outcome: Outcome
    token_at: Callable[[int], Any]
    """Lark's token for a position."""
    text: str = ""
    """If there is one, the engine cuts the tokens from it instead."""


class EarleyOnGlr:
    """It takes the place of Lark's Earley parsers. Each start symbol's table is built on demand."""

    def __init__(
        self,
        lexer_conf: LexerConf,
        parser_conf: ParserConf,
        options: LarkOptions,
        builder: native.engine.LarkTreeBuilder,
    ) -> None:
        self.lexer_conf, self.parser_conf = lexer_conf, parser_conf
        self._options, self._builder = options, builder
        self._is_dynamic = lexer_conf.lexer_type in ("dynamic", "dynamic_complete")
        self._patterns = dynamic_patterns(lexer_conf) if self._is_dynamic else {}
        self._grammar = grammar_of(parser_conf.rules, parser_conf.start)
        self._lexer = self._lexer_with(self._patterns)
        self._runtimes: dict[str, NativeRuntimes] = {}
        self._predictions = PredictionOrder(self._grammar)
        self._rule_priorities = [0, *(rule.options.priority or 0 for rule in parser_conf.rules)]
        ranked = {t.name: t.priority for t in lexer_conf.terminals if self._is_dynamic}
        self._token_priorities = [ranked.get(name, 0) for name in self._grammar.names]
        analysis = Analysis(self._grammar)
        self._looks_below = any((*self._rule_priorities, *self._token_priorities, *analysis.cycles))

    def __deepcopy__(self, memo: object) -> EarleyOnGlr:
        """It keeps nothing of an input, so copies can share it."""
        return self

    def parse(self, given: Any, start: str) -> Any:
        """`given` is the text if the lexer is dynamic, and otherwise Lark's `LexerThread`."""
        read = self._parse_text if self._is_dynamic else self._parse_tokens
        tokens, outcome, token_at, _ = parsed = read(given, start)
        offsets = [0, *tokens.ends]
        forest = EarleyForest(self._grammar, outcome.records, outcome.root, tokens.starts, offsets)
        if self._options.ambiguity == "resolve":
            try:
                return self._resolved(forest, parsed)
            except CyclicForest:
                pass

        def token_node(position: int) -> Any:
            kind = tokens.kinds[position]
            terminal = self.lexer_conf.terminals_by_name.get(self._grammar.names[kind])
            return TokenNode(token_at(position), terminal, self._token_priorities[kind])

        root = sppf_of(forest, self._predictions, self.parser_conf.rules, token_node)
        return root if self._options.ambiguity == "forest" else self._tree_of(root)

    def _resolved(self, forest: EarleyForest, parsed: _EarleyRun) -> Any:
        tokens, kinds, ranks = parsed.tokens, parsed.tokens.kinds, self._token_priorities
        choice = EarleyChoice(
            forest,
            self._predictions,
            self._rule_priorities,
            lambda at: ranks[kinds[at]],
            self._looks_below,
        )
        steps, given = array("i"), []
        todo: list[int | tuple[int]] = [forest.root]
        while todo:
            if isinstance(task := todo.pop(), tuple):
                steps.extend(task)
            elif task >= 0:
                rule, children = choice.derivation(task)
                todo += (rule - 1,), *reversed(children)
            elif parsed.text:
                steps.extend((-2 - kinds[~task], tokens.starts[~task], tokens.ends[~task]))
            else:
                steps.append(-1)
                given.append(parsed.token_at(~task))
        return self._builder.build(steps, parsed.text, list(self._grammar.names), given)

    def _tree_of(self, root: Any) -> Any:
        is_ranked = any(self._token_priorities) or any(
            rule.options.priority is not None for rule in self.parser_conf.rules
        )
        resolves = self._options.ambiguity == "resolve"
        return ForestToParseTree(
            self._options.tree_class or Tree,
            self.parser_conf.callbacks,
            ForestSumVisitor() if is_ranked else None,
            resolves,
            not resolves,
        ).transform(root)

    def _parse_text(self, given: str | bytes, start: str) -> _EarleyRun:
        if not isinstance(given, bytes if self.lexer_conf.use_bytes else str):
            wanted = "bytes" if self.lexer_conf.use_bytes else "a str"
            raise TypeError(f"the text must be {wanted}, not {type(given).__name__}")
        text = given if isinstance(given, str) else given.decode("latin-1")
        self._build_lexicon(text)
        every = self.lexer_conf.lexer_type == "dynamic_complete"
        tokens, outcome = self._runtimes_for(start).glr(Source("<input>", text), every, True)
        breaks = re.finditer("\n", text) if isinstance(given, str) else ()  # as Lark counts
        lines, names = [0, *(found.end() for found in breaks)], self._grammar.names

        def token_at(position: int) -> Token:
            begin, end = tokens.starts[position], tokens.ends[position]
            line, last = bisect_right(lines, begin), bisect_right(lines, end - 1)
            span = line, begin - lines[line - 1] + 1, last, end - lines[last - 1] + 1
            return Token(names[tokens.kinds[position]], given[begin:end], begin, *span, end)

        if outcome.accepted:
            return _EarleyRun(tokens, outcome, token_at, given if isinstance(given, str) else "")
        expected, at = self._names_of(outcome.expected), tokens.starts[outcome.position]
        if at == len(text):
            raise UnexpectedEOF(expected, state=frozenset(expected))
        line = bisect_right(lines, at)
        column = at - lines[line - 1] + 1
        raise UnexpectedCharacters(given, at, line, column, {*expected}, state=frozenset(expected))

    def _parse_tokens(self, thread: Any, start: str) -> _EarleyRun:
        """An error of the lexer waits, since the parser may refuse an earlier token."""
        runtimes, tokens = self._runtimes_for(start), TokenList(Source("<input>", ""))
        ids, read, failure = self._grammar.ids, list[Any](), None
        expects: set[Terminal] = set()
        try:
            for token in self._lex(thread, runtimes, expects):
                kind = ids.get(token.type, END)
                is_known = END < kind < self._grammar.terminal_count
                tokens.add(len(read), len(read) + 1, (kind,) if is_known else ())
                read.append(token)
        except UnexpectedInput as error:
            failure = error
            tokens.add(len(read), len(read) + 1, ())
        outcome = runtimes.glr(tokens.finish())[1]
        expected = self._names_of(outcome.expected)
        if not outcome.accepted and outcome.position < len(read):
            raise UnexpectedToken(read[outcome.position], {*expected}, state=frozenset(expected))
        if failure:
            expects.update(map(Terminal, expected))  # which is the error's `state`
            raise failure
        if not outcome.accepted:
            raise UnexpectedEOF(expected, state=frozenset(expected))
        return _EarleyRun(tokens, outcome, read.__getitem__)

    def _lex(self, thread: Any, runtimes: NativeRuntimes, expects: set[Terminal]) -> Iterable[Any]:
        """A user's own lexer gets a set that always holds the terminals that can come next."""
        if self.lexer_conf.lexer_type == "basic":
            yield from thread.lex(expects)
            return
        recogniser = runtimes.recogniser(general=True)
        state = recogniser.start
        expects.update(map(Terminal, self._names_of(recogniser.expected(state))))
        for token in thread.lex(expects):
            yield token
            if Terminal(token.type) not in expects:
                return
            state = recogniser.feed(state, self._grammar.ids[token.type])
            expects.clear()
            expects.update(map(Terminal, self._names_of(recogniser.expected(state))))

    def _names_of(self, terminals: Iterable[int]) -> list[str]:
        return [name for name in map(self._grammar.names.__getitem__, terminals) if name[0] != "$"]

    def _lexer_with(self, patterns: dict[str, str]) -> NativeLexer:
        return NativeLexer(with_patterns(self._grammar, patterns, self.lexer_conf.ignore))

    def _build_lexicon(self, text: str) -> None:
        """If the automaton is too large, atomic groups leave every pattern to `re`."""
        try:
            self._lexer.lexicon(text)
        except LimitError:
            self._lexer = self._lexer_with({n: f"(?>{p})" for n, p in self._patterns.items()})
            self._runtimes = {}

    def _runtimes_for(self, start: str) -> NativeRuntimes:
        if start not in self._runtimes:
            table = build_table(self._grammar.with_start(str(start)), backend="native")
            self._runtimes[start] = NativeRuntimes(self._lexer, lambda: table, prefix=0)
        return self._runtimes[start]
