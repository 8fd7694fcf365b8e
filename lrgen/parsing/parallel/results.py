"""`Parser.parse_many`: its arguments, and what becomes of an input that raises."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Generator, Iterable, Mapping, Sized
from contextlib import closing
from functools import partial
from typing import TYPE_CHECKING

from lrgen.base import parts
from lrgen.base.diagnostics import Source
from lrgen.base.errors import Error, UsageError
from lrgen.parsing.parallel.memory import within_memory
from lrgen.parsing.parallel.progress import Progress
from lrgen.parsing.parallel.transport import Answer, Given, WorkSpec, described

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from lrgen.parsing.parser import Parser


def stream(
    run: Callable[[Given], Answer],
    failed: Callable[[Given, Error], Answer],
    parser: Parser,
    inputs: Iterable[Given],
    jobs: int | None,
    executor: Executor | None,
    progress: bool,
) -> Generator[Answer, None, None]:
    """Return a generator of answers. Bad arguments raise now, not on its first use."""
    _check(inputs, jobs, executor)
    work = WorkSpec(partial(_attempt, run, failed), failed, parser.grammar)
    if parts.PROCESSES and (executor is not None or jobs not in (None, 1)):
        from lrgen.parsing.parallel.mapping import answers_to
        from lrgen.parsing.parallel.payoff import runs_users_code

        may_stay = not runs_users_code(parser._options)
        answers = answers_to(work, iter(inputs), jobs, executor, may_stay)
    else:
        answers = (work.do(given) for given in inputs)
    if parts.PROCESSES and progress:
        return _with_progress(answers, len(inputs) if isinstance(inputs, Sized) else None)
    return answers


def _check(inputs: object, jobs: object, executor: object) -> None:
    hint = ""
    if isinstance(inputs, str | bytes | bytearray | Source | Mapping):
        message = f"parse_many takes many inputs, not one {type(inputs).__name__}"
        hint = "put it in a list, split it into lines, or call run"
    elif not isinstance(inputs, Iterable) and not hasattr(inputs, "__getitem__"):
        message = f"parse_many takes an iterable of inputs, not {type(inputs).__name__}"
    elif jobs is not None and (type(jobs) is not int or jobs < 0):
        message = f"jobs is a number of processes, or 0 for one on each core, not {jobs!r}"
    elif parts.PROCESSES and executor is not None and not _is_executor(executor):
        message = f"executor is a concurrent.futures.Executor, not {type(executor).__name__}"
        hint = "give client.get_executor()" if hasattr(executor, "get_executor") else ""
    else:
        return
    raise UsageError.of("bad-argument", message, hint=hint)


def _is_executor(executor: object) -> bool:
    """A Dask client has `submit` too, but its futures are of another kind."""
    has_submit = hasattr(executor, "submit") and not isinstance(executor, type)
    return has_submit and not hasattr(executor, "get_executor")


def _attempt(
    run: Callable[[Given], Answer], failed: Callable[[Given, Error], Answer], given: Given
) -> Answer:
    """No traceback is kept, since its frames would keep a whole chart alive."""
    try:
        return within_memory(run, given)
    except Error as error:
        return failed(given, error.with_traceback(None))
    except Exception as error:  # from a resolver, a morphology, or the input itself
        failure = Error.of("parse-failed", f"the parse raised {described(error)}")
        failure.add_note("".join(traceback.format_exception(error)).rstrip())
        return failed(given, failure)


def _with_progress(
    answers: Generator[Answer, None, None], total: int | None
) -> Generator[Answer, None, None]:
    with Progress(total) as progress, closing(answers):
        for answer in answers:
            yield answer
            progress.advance()
