"""`Parser`, the facade: it has a strategy chosen, and words what that strategy finds."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from os import PathLike
from typing import IO, TYPE_CHECKING, Any, Generic, Literal, TypeAlias, TypeVar, Unpack, overload

from lrgen import native
from lrgen.base import parts
from lrgen.base.diagnostics import Diagnostic, Source
from lrgen.base.errors import ConflictWarning, Error, ParseError, UsageError, left_out
from lrgen.base.io.files import StrPath
from lrgen.base.io.text import source_of, use_encoding
from lrgen.base.limits import Limits, checked, use_limits
from lrgen.grammar.model import Grammar
from lrgen.lexing.hooks import Hooks
from lrgen.lexing.lexer import is_lattice
from lrgen.lr.table import Table
from lrgen.native import choose_backend
from lrgen.parsing.options import ParserOptions
from lrgen.parsing.scanning import longest_prefix, token_objects
from lrgen.parsing.strategies.base import Once, Run, Strategy
from lrgen.parsing.strategies.choice import choose_strategy, table_of
from lrgen.runtime.backend import Prepared
from lrgen.runtime.outcome import Stats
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
    from lrgen.parsing.recovery.outcome import Recovery

    _V_co = typing_extensions.TypeVar("_V_co", covariant=True, default=Any)
    _E_co = typing_extensions.TypeVar("_E_co", bound=Error, covariant=True, default=ParseError)
else:  # Python has defaults for type variables from 3.13
    _V_co = TypeVar("_V_co", covariant=True)
    _E_co = TypeVar("_E_co", bound=Error, covariant=True)

_E = TypeVar("_E", bound=Error)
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


@dataclass(frozen=True, slots=True)
class Result(Generic[_E_co]):
    """All that one parse found: a forest or an error, with warnings and statistics."""

    strategy: str
    forest: Forest | None
    errors: tuple[_E_co, ...]
    """Only with `recover` can there be several, or a forest beside them."""
    warnings: tuple[Diagnostic, ...]
    stats: Stats
    tokens: int

    @property
    def error(self) -> _E_co | None:
        return self.errors[0] if self.errors else None


class Parser(Generic[_V_co]):
    """Parses inputs by one grammar or table. No call affects another, so threads can share it."""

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
        """The tree of an input; of several, the preferred one. With actions, its value.

        Messages call the text by its `name`, which is otherwise that of its file. With `recover`,
        `on_error` is called with each syntax error, in order and before any action.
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
            """The items of a top-level list, each as soon as it is read, in constant memory."""
            from lrgen.parsing.streaming import stream_items

            evaluator = self._evaluator if actions is None else self._evaluator_of(actions)
            return stream_items(
                self._strategy, self._options, evaluator, text, item, name, on_error
            )

    def parse_prefix(
        self, text: Input, start: int = 0, *, actions: object = None
    ) -> tuple[Tree | Any, int]:
        """What `parse` gives for the longest sentence from an offset on, and where that ends."""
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
        """The tokens of a text, even if it is no sentence. Only unknown text is a `ParseError`."""
        return list(self._each_token(text))

    def push(self, actions: object = None, *, eager: bool = False) -> PushParser:
        """A parse that is fed one token at a time. If it is `eager`, actions run as it is fed."""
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
        """Every tree that the strategy finds: under LR and shift-first, that is one."""
        return _forest_of(self.run(self._named(text, name)), stacklevel=4)

    def run(self, text: Input, *, name: str | None = None) -> Result:
        """Parse without raising or warning: the result holds the error and the warnings."""
        return self._run(self._named(text, name), for_tree=False)

    if parts.TRACING:

        def trace(
            self, text: Input, *, first: int | None = None, last: int | None = None
        ) -> ParseTrace:
            """The steps of a parse, or those from `first` to `last`. It ends at the first error."""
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
        """`run` on each input, lazily and in order. Whatever goes wrong with one is in its result.

        The work is done here, or by `jobs` processes (0 for one on each core), or by an executor.
        As in `run`, no actions are called.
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
        failed = partial(_failure, self.strategy)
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
            return _forest_of(result, stacklevel=5).best()
        with use_limits(self._options.limits):
            strategy, given = self._prepare(text)
            if self._options.recover:
                if not parts.VALUES:
                    raise left_out("recover with actions")
                from lrgen.parsing.recovery.values import evaluate_recovering

                return evaluate_recovering(evaluator, strategy, given, on_error, _warn)
            value, run = evaluator.evaluate(strategy, given)
            _warn(strategy.warnings(run), stacklevel=4)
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
                return _failure(self.strategy, text, error)
            try:
                if self._options.recover:
                    from lrgen.parsing.recovery import recover

                    return self._result(strategy, given, *recover(strategy, given, for_tree))
                run = strategy.run_for_tree(given) if for_tree else strategy.run(given)
                return self._result(strategy, given, run)
            except ParseError as error:  # raising is a resolver's way to reject the input
                return replace(
                    _failure(self.strategy, text, error), tokens=len(strategy.tokens(given))
                )

    def _result(
        self, strategy: Strategy, given: Prepared, run: Run, recovery: Recovery | None = None
    ) -> Result:
        name, tokens, outcome = run
        forest = None
        errors: tuple[ParseError, ...] = ()
        if outcome.accepted:
            forest = strategy.forest(run, given, bool(self._options.keep_skipped))
        elif recovery:
            forest = recovery.forest(bool(self._options.keep_skipped))
            errors = tuple(recovery.errors)
        else:
            errors = (strategy.error(run),)
        return Result(
            name,
            forest,
            errors,
            strategy.warnings(run),
            outcome.stats,
            tokens.length or len(tokens),
        )

    def _evaluator_of(self, actions: object) -> Evaluator | None:
        if actions is None:
            return None
        from lrgen.parsing.actions.evaluation import Evaluator

        return Evaluator(self.grammar, actions, bool(self._options.keep_skipped))


def _failure(strategy: str, _: object, error: _E) -> Result[_E]:
    return Result(strategy, None, (error,), (), Stats(), 0)


def _warn(diagnostics: tuple[Diagnostic, ...], stacklevel: int) -> None:
    for diagnostic in diagnostics:
        if diagnostic.severity != "note":
            warnings.warn(ConflictWarning(diagnostic), stacklevel=stacklevel)


def _forest_of(result: Result, stacklevel: int) -> Forest:
    _warn(result.warnings, stacklevel)
    if result.forest is None:
        raise result.errors[0]
    return result.forest
