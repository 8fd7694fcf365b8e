"""`Parser`, the facade: it has a strategy chosen, and words what that strategy finds."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from dataclasses import replace
from functools import partial
from os import PathLike
from typing import IO, TYPE_CHECKING, Any, Generic, Literal, TypeAlias, TypeVar, Unpack, overload

from lrgen import native
from lrgen.base import parts
from lrgen.base.diagnostics import Source
from lrgen.base.errors import Error, ParseError, UsageError, left_out
from lrgen.base.io.files import StrPath
from lrgen.base.io.text import source_of, use_encoding
from lrgen.base.limits import Limits, checked, use_limits
from lrgen.grammar.model import Grammar
from lrgen.lexing.hooks import Hooks
from lrgen.lexing.lexer import is_lattice
from lrgen.lr.table import Table
from lrgen.native import choose_backend
from lrgen.parsing.options import ParserOptions
from lrgen.parsing.result import Result, failure, forest_of, result_of, warn_of
from lrgen.parsing.scanning import longest_prefix, token_objects
from lrgen.parsing.strategies.base import Once, Strategy
from lrgen.parsing.strategies.choice import choose_strategy, table_of
from lrgen.runtime.backend import Prepared
from lrgen.trees.forest.forest import Forest
from lrgen.trees.tokens import Token, TokenList
from lrgen.trees.tree import Tree

if TYPE_CHECKING:
    from lrgen.lexing.word_lattice import WordLattice
    from lrgen.resolvers.chain import ResolverSpec
else:  # most parsers meet neither, so those are loaded on first use
    ResolverSpec = WordLattice = object

if TYPE_CHECKING:
    from concurrent.futures import Executor

    import typing_extensions

    from lrgen.compare.reports.trace import ParseTrace
    from lrgen.parsing.actions.evaluation import Evaluator
    from lrgen.parsing.actions.visitors import Transformer
    from lrgen.parsing.keywords import ParserKeywords
    from lrgen.parsing.push import PushParser

    _V_co = typing_extensions.TypeVar("_V_co", covariant=True, default=Any)
else:  # Python has defaults for type variables from 3.13
    _V_co = TypeVar("_V_co", covariant=True)

_V = TypeVar("_V")

_ASSEMBLED = {
    "_options",
    "_strategy",
    "_table",
    "_evaluator",
    "_prefixed",
    "backend",
    "strategy",
    "grammar",
}

Input: TypeAlias = (
    str
    | Source
    | bytes
    | PathLike[str]
    | IO[str]
    | IO[bytes]
    | WordLattice
    | Mapping[str, Any]
    | Iterable[str]
    | Iterable[Token | tuple[str, str] | tuple[str, str, int, int]]
)


class Parser(Generic[_V_co]):
    """Parses inputs by one grammar.

    No call affects another, so threads can share a parser, and the engine releases the GIL while it
    parses. Parsers and their results can be pickled.

    Examples:
        >>> parser = lrgen.Parser(lrgen.load_grammar("calc"))
        >>> parser.parse("1 + 2").sexpr()
        '(expr (expr (NUMBER 1)) + (expr (NUMBER 2)))'

    Args:
        grammar: A `Grammar` or a `Table`.
        strategy: `lr`, `glr`, `shift-first`, `chart`, `earley`, `two-phase` or `three-phase`.
            `auto` is LR if the table has no conflicts, and otherwise GLR.
        actions: A mapping, an object or a `Transformer` with a function for each rule or token.
            `parse` then returns a value, not a tree. A key that names nothing is an error, and a
            method that nearly names a rule gets a warning. Inlined rules, collapsed rules and
            dropped tokens call no action.
        start: The rule to start from.
        recover: Repair syntax errors, and still give a tree or a value. The action `on_missing`
            then gets each inserted `Token`, which has no text.
        keep_skipped: Keep all text in trees, so that their tokens join to the source. Skipped text
            has the symbol `$skip`, in the smallest node that surrounds it. With `"named"`, what
            `%skip` names keeps its name. Actions get the same arguments as without.
        hooks: `Hooks`, your own functions in the lexer.
        predicates: For each of an ANTLR grammar's predicates, True, False or a function of a
            `PredicateContext`. An unknown key is an error. If they leave no derivation, the error
            is `failed-predicate`.
        method: How to build the table: `lr0`, `slr`, `lalr`, `ielr` or `lr1`. The default is the
            grammar's own, or `lalr`.
        ignore_precedence: Keep the derivations that precedence would remove.
        resolver: A function that decides conflicts, its name or file, or a list of those to ask in
            turn. It makes `auto` mean `shift-first`.
        filter: A chart's filter: `none`, `lc` (left corner), `la` (look-ahead) or `lc-la`. It makes
            `auto` mean `chart`.
        best_first: Search only for the most probable tree. It makes `auto` mean `earley`.
        every_tokenisation: Under GLR or a chart, try every way to cut the text into tokens.
        tagged: Read each word as `word/TERMINAL`.
        morphology: For a `.gramme` grammar, a function from a word to its analyses, or to None.
        analysed: For a `.gramme` grammar, read the input as an outside analyser's output.
        backend: `native`, the default where the engine is built, or `python`.
        cache: True or a folder, to keep the table on disk for the next run.
        encoding: That of a resolver's file, and of inputs that are paths, binary files or bytes.
        limits: The `Limits` of the table and of each parse.

    Attributes:
        grammar: The `Grammar` in use.
        strategy: The strategy in use, which is never `auto`.
        backend: `native` or `python`.
    """

    if TYPE_CHECKING:

        @overload
        def __init__(
            self: Parser[Tree],
            grammar: Grammar | Table,
            strategy: str = ...,
            backend: str | None = ...,
            *,
            actions: None = None,
            **options: Unpack[ParserKeywords],
        ) -> None: ...
        @overload
        def __init__(
            self: Parser[_V],
            grammar: Grammar | Table,
            strategy: str = ...,
            backend: str | None = ...,
            *,
            actions: Transformer[_V],
            **options: Unpack[ParserKeywords],
        ) -> None: ...
        @overload
        def __init__(
            self: Parser[Any],
            grammar: Grammar | Table,
            strategy: str = ...,
            backend: str | None = ...,
            *,
            actions: object,
            **options: Unpack[ParserKeywords],
        ) -> None: ...

    def __init__(
        self,
        grammar: Grammar | Table,
        strategy: str = "auto",
        backend: str | None = None,
        *,
        method: str | None = None,
        resolver: ResolverSpec | None = None,
        tagged: bool = False,
        ignore_precedence: bool = False,
        every_tokenisation: bool = False,
        filter: str | None = None,
        best_first: bool = False,
        start: str | None = None,
        actions: object = None,
        recover: bool = False,
        keep_skipped: bool | Literal["named"] = False,
        cache: StrPath | bool = False,
        morphology: Callable[[str], str | None] | None = None,
        analysed: bool = False,
        encoding: str | None = None,
        limits: Limits | None = None,
        hooks: Hooks | None = None,
        predicates: Mapping[str, Callable[..., object] | bool] | None = None,
    ) -> None:
        resolvers = None
        with use_limits(limits), use_encoding(encoding):
            if resolver is not None:
                from lrgen.resolvers.chain import resolvers_of

                resolvers = resolvers_of(resolver)
        options = ParserOptions(
            source=grammar,
            strategy=strategy,
            backend=choose_backend(backend),
            method=method,
            resolvers=resolvers,
            tagged=tagged,
            ignore_precedence=ignore_precedence,
            every_tokenisation=every_tokenisation,
            filter=filter,
            best_first=best_first,
            start=start,
            actions=actions,
            recover=recover,
            keep_skipped=keep_skipped,
            hooks=hooks,
            predicates=predicates,
            encoding=encoding,
            cache=cache,
            morphology=morphology,
            analysed=analysed,
            limits=checked(limits),
        )
        self._assemble(options)

    def _assemble(self, options: ParserOptions, table: Table | None = None) -> None:
        self._options, self._table = options, Once(partial(table_of, options), table)
        with use_limits(options.limits):
            self._strategy = strategy = choose_strategy(options, self._table)
        self.backend, self.strategy, self.grammar = options.backend, strategy.name, strategy.grammar
        if parts.FEATURES and self.grammar.features is not None:
            self.backend = "python"  # the engine has no feature chart
        self._evaluator = self._evaluator_of(options.actions)
        self._prefixed = Source("<input>", "")
        """The last text of `parse_prefix`, so that its lines are counted only once."""

    def __getstate__(self) -> tuple[ParserOptions, Table | None, dict[str, Any]]:
        """The options, the table if it is built, and whatever a subclass has added."""
        added = {name: value for name, value in vars(self).items() if name not in _ASSEMBLED}
        return self._options, self._table.built, added

    def __setstate__(self, state: tuple[ParserOptions, Table | None, dict[str, Any]]) -> None:
        options, table, added = state
        if parts.ENGINE and options.backend == "native" and native.MISSING:
            options = replace(options, backend=choose_backend(None))
        vars(self).update(added)
        self._assemble(options, table)

    @property
    def table(self) -> Table:
        """The LR table."""
        return self._table()

    if TYPE_CHECKING:

        @overload
        def parse(
            self,
            text: Input,
            *,
            actions: None = None,
            name: str | None = ...,
            on_error: Callable[[ParseError], object] | None = ...,
        ) -> _V_co: ...
        @overload
        def parse(
            self,
            text: Input,
            *,
            actions: Transformer[_V],
            name: str | None = ...,
            on_error: Callable[[ParseError], object] | None = ...,
        ) -> _V: ...
        @overload
        def parse(
            self,
            text: Input,
            *,
            actions: object,
            name: str | None = ...,
            on_error: Callable[[ParseError], object] | None = ...,
        ) -> Any: ...

    def parse(
        self,
        text: Input,
        *,
        actions: object = None,
        name: str | None = None,
        on_error: Callable[[ParseError], object] | None = None,
    ) -> Tree | Any:
        """The tree of an input, or with actions its value.

        Of several trees, it is the preferred one. A rejected input raises `ParseError`.

        Args:
            text: A `str`, which is never a file's name; a `Path`, an open file or bytes; a list of
                words or tokens; or a lattice.
            actions: Actions for this call, in place of the parser's. They are looked up each time.
            name: What messages call the text. The default is its file's name.
            on_error: With `recover`, it is called with each `ParseError`, in order and before any
                action. It may raise to stop the parse.
        """
        evaluator = self._evaluator if actions is None else self._evaluator_of(actions)
        if on_error is not None and not (self._options.recover and callable(on_error)):
            raise UsageError.of("bad-argument", "on_error is a function, and needs recover=True")
        return self._parse(self._named(text, name), evaluator, on_error)

    if parts.STREAMING:

        def stream(
            self,
            text: Input,
            item: str | None = None,
            *,
            actions: object = None,
            name: str | None = None,
            on_error: Callable[[ParseError], object] | None = None,
        ) -> Iterator[Any]:
            """The items of a top-level list, one at a time and in constant memory.

            `item` names their rule or token, if the grammar has several such lists. `actions`,
            `name` and `on_error` are as in `parse`.
            """
            from lrgen.parsing.streaming import stream_items

            evaluator = self._evaluator if actions is None else self._evaluator_of(actions)
            return stream_items(
                self._strategy, self._options, evaluator, text, item, name, on_error
            )

    def parse_prefix(
        self, text: Input, start: int = 0, *, actions: object = None
    ) -> tuple[Tree | Any, int]:
        """Parse the longest sentence from an offset on; give it and its end.

        Use it for a language that is embedded in other text. `start` is the offset, and `actions`
        is as in `parse`. Offsets, lines and columns are those of the whole text.

        The prefix ends with its last token, or at `start` if it is empty. If no prefix is a
        sentence, it raises `ParseError`. Tokens are cut as in the whole text, so `12` is never
        shortened to `1`. Modes, indentation and hooks start afresh.

        Taking a long `str` piece by piece takes linear time; any other input is read whole on each
        call. It always uses the LR table, and refuses `recover`, `every_tokenisation` and feature
        grammars.

        Examples:
            >>> parser = lrgen.Parser(lrgen.load_grammar("json"))
            >>> tree, end = parser.parse_prefix("data: [1, 2] and so on", 5)
            >>> tree.text, end
            ('[1, 2]', 12)
        """
        self._options.check("parse_prefix")
        evaluator = self._evaluator if actions is None else self._evaluator_of(actions)
        strategy = evaluator.suited(self._strategy) if evaluator else self._strategy
        with use_limits(self._options.limits):
            if isinstance(text, str):
                last = self._prefixed
                text = self._prefixed = last if last.text is text else Source("<input>", text)
            source = source_of(text, self._options.encoding)
            tokens = longest_prefix(strategy, source or self._listed(text)[1], start)
        return self._parse(tokens, evaluator), (tokens.extent or (0, 0))[1]

    def tokenize(self, text: Input) -> list[Token]:
        """The tokens of a text, whether or not it parses.

        Only text that is no token raises `ParseError`. The parser directs the lexer as far as the
        first syntax error. A token of several terminals is listed under the first.
        """
        return list(self._each_token(text))

    def push(self, actions: object = None, *, eager: bool = False) -> PushParser:
        """A parse that you feed one token at a time.

        `actions` is as in `parse`. They run in `finish`, as predicates do, and the parser's limits
        hold. With `eager` they run as tokens are fed; that needs the strategy `lr`, there is no
        `copy`, and `finish` is final.

        The result has:
            feed(terminal, text=None): Takes a terminal's name and its text, or a `Token`. If it
                raises `ParseError`, the parse is as it was.
            expected: The terminals that `feed` would take, with `$` if the input may end here.
            finish(): The tree or the value of what was fed. More can be fed afterwards.
            copy(): An independent parse from this point, in constant time.
        """
        from lrgen.parsing.push import PushParser

        self._options.check("push")
        evaluator = self._evaluator if actions is None else self._evaluator_of(actions)
        if not parts.STREAMING and eager:
            raise left_out("run actions as it is fed")
        with use_limits(self._options.limits):
            if parts.STREAMING and eager and evaluator:
                from lrgen.parsing.streaming.eager_push import EagerPushParser

                return EagerPushParser(self._strategy, evaluator)
            return PushParser(self._strategy, self._parse, evaluator)

    def forest(self, text: Input, *, name: str | None = None) -> Forest:
        """All the trees of an input, as a `Forest`.

        Under LR and shift-first there is one. `name` and errors are as in `parse`.
        """
        return forest_of(self.run(self._named(text, name)), stacklevel=4)

    def run(self, text: Input, *, name: str | None = None) -> Result:
        """Parse, and put any syntax error or warning in the `Result`.

        No action is called. `name` is as in `parse`. A file that cannot be read still raises
        `FileError`.
        """
        return self._run(self._named(text, name), for_tree=False)

    if parts.TRACING:

        def trace(
            self, text: Input, *, first: int | None = None, last: int | None = None
        ) -> ParseTrace:
            """The steps of a parse, up to the first error, as a `ParseTrace`.

            `first` and `last` choose a range of steps, counted from 1. Phases, best-first search,
            lattices, `every_tokenisation` and feature grammars cannot be traced.
            """
            from lrgen.compare.reports.trace import trace_parse

            self._options.check("trace")
            return trace_parse(self, text, first, last)

    def parse_many(
        self,
        inputs: Iterable[Input],
        *,
        jobs: int | None = None,
        executor: Executor | None = None,
        progress: bool = False,
    ) -> Generator[Result[Error], None, None]:
        """`run` on each input, lazily and in order.

        Whatever goes wrong with an input is in its result, whose `error` can be any `Error`: it
        is `worker-died` if the input killed its process three times. Closing the generator ends the
        processes.

        Args:
            inputs: Any iterable of inputs, even an endless one. An open file gives one for each
                line. A lone `str` is refused.
            jobs: The number of processes, or 0 for one on each core. By default the work is done in
                this process. With an executor, the number of its workers to keep busy.
            executor: A `concurrent.futures.Executor` of threads, of processes or from Dask. It is
                never shut down.
            progress: Draw a bar, if standard error is a terminal and the run is long.
        """
        from lrgen.parsing.parallel.results import stream
        from lrgen.resolvers.asking import ask

        if (
            parts.PROCESSES
            and ask in (self._options.resolvers or ())
            and (executor is not None or jobs not in (None, 1))
        ):
            raise UsageError.of("bad-argument", "the resolver ask does not go with several jobs")
        plain = Parser.__new__(Parser)  # the actions stay here, so they need not pickle
        vars(plain).update({name: vars(self)[name] for name in _ASSEMBLED})
        plain._options = replace(self._options, actions=None)
        failed = partial(failure, self.strategy)
        return stream(plain.run, failed, self, inputs, jobs, executor, progress)

    def __repr__(self) -> str:
        return f"<Parser {self.strategy} on {self.backend} for {self.grammar.name}>"

    def _named(self, text: Input, name: str | None) -> Input:
        if name is None:
            return text
        with use_limits(self._options.limits):
            source = source_of(text, self._options.encoding)
        if source is None and not isinstance(text, str):
            raise UsageError.of("bad-argument", "a name is for a text, not for words or tokens")
        return replace(source or Source("", str(text)), name=str(name))

    def _parse(
        self, text: Input | TokenList, evaluator: Evaluator | None, on_error: Any = None
    ) -> Any:
        if evaluator is None:
            result = self._run(text, for_tree=True)
            for error in result.errors if on_error else ():
                on_error(error)
            return forest_of(result, stacklevel=5).best()
        with use_limits(self._options.limits):
            strategy, given = self._prepare(text)
            if self._options.recover:
                if not parts.VALUES:
                    raise left_out("recover with actions")
                from lrgen.parsing.recovery.values import evaluate_recovering

                return evaluate_recovering(evaluator, strategy, given, on_error, warn_of)
            value, run = evaluator.evaluate(strategy, given)
            warn_of(strategy.warnings(run), stacklevel=4)
            if not run.outcome.accepted:
                raise strategy.error(run)
        return value

    def _prepare(self, text: Input | TokenList) -> tuple[Strategy, Prepared]:
        source = None if isinstance(text, TokenList) else source_of(text, self._options.encoding)
        given = self._strategy.prepare(source or text)
        if isinstance(given, TokenList) and given.is_word_lattice:
            self._options.check("a lattice")
        return self._strategy.for_input(given), given

    def _listed(self, text: Input) -> tuple[Strategy, Prepared]:
        if parts.AMBIGUITY and is_lattice(text):
            raise UsageError.of("bad-argument", "a lattice has no one list of tokens")
        return self._prepare(text)

    def _each_token(self, text: Input) -> Iterator[Token]:
        """The lexer is directed as far as the text is a prefix of a sentence."""
        self._options.check("tokenize")
        with use_limits(self._options.limits):
            strategy, given = self._listed(text)
            tokens = strategy.runtimes.tokens_in_context(given)
        return token_objects(strategy, tokens, bool(self._options.keep_skipped))

    def _run(self, text: Input | TokenList, for_tree: bool) -> Result:
        with use_limits(self._options.limits):
            try:
                strategy, given = self._prepare(text)
            except ParseError as error:  # in an outside analyser's string
                return failure(self.strategy, text, error)
            keep = bool(self._options.keep_skipped)
            try:
                if self._options.recover:
                    from lrgen.parsing.recovery import recover

                    return result_of(strategy, given, keep, *recover(strategy, given, for_tree))
                run = strategy.run_for_tree(given) if for_tree else strategy.run(given)
                return result_of(strategy, given, keep, run)
            except ParseError as error:  # raising is a resolver's way to reject the input
                return replace(
                    failure(self.strategy, text, error), tokens=len(strategy.tokens(given))
                )

    def _evaluator_of(self, actions: object) -> Evaluator | None:
        if actions is None:
            return None
        from lrgen.parsing.actions.evaluation import Evaluator

        return Evaluator(self.grammar, actions, bool(self._options.keep_skipped))
