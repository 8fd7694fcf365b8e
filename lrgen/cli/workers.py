"""`--jobs` and `--scheduler`: running a command's work here, in processes, or on Dask."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from lrgen.base.errors import Error, UsageError
from lrgen.cli.console import note

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from lrgen.parsing.parallel.transport import Answer, Given, WorkSpec

PATIENCE = 5
"""The seconds in which a scheduler must answer."""


@dataclass(frozen=True)
class Workers:
    jobs: int | None
    """0 means one for each core, or for each thread of the cluster."""
    scheduler: str | None

    @property
    def are_others(self) -> bool:
        return self.scheduler is not None or self.jobs not in (None, 1)

    @contextmanager
    def doing(
        self, work: WorkSpec[Given, Answer], inputs: Iterator[Given]
    ) -> Iterator[Iterator[Answer]]:
        if not self.are_others:
            yield map(work.do, inputs)
            return
        from lrgen.parsing.parallel.mapping import answers_to

        with ExitStack() as stack:
            address = self.scheduler
            executor = None if address is None else stack.enter_context(_cluster(address))
            answers = answers_to(work, inputs, self.jobs, executor, may_stay=True)
            yield stack.enter_context(closing(answers))


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    import logging
    import warnings

    if not address.strip():  # Dask would start a cluster of its own
        raise UsageError.of("bad-argument", "--scheduler needs an address, such as tcp://HOST:8786")
    try:
        import distributed
    except ImportError:
        hint = "install the extra dask: pip install 'dask[distributed]'"
        raise UsageError.of("no-dask", "--scheduler needs Dask", hint=hint) from None
    dask: Any = distributed
    logging.disable()  # Dask logs tracebacks for errors that we report, or that a retry fixes
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="distributed")
            client = _connected(dask, address)
            try:
                if not client.nthreads():
                    note("no-workers", f"the scheduler at {address} has no workers yet; waiting")
                yield client.get_executor(pure=False)
            finally:
                with suppress(Exception):
                    client.close(timeout=PATIENCE)
    finally:
        logging.disable(logging.NOTSET)


def _connected(dask: Any, address: str) -> Any:
    """Connect in a thread: Dask's timeout misses a server that accepts and then stays silent."""
    from queue import Empty, SimpleQueue
    from threading import Thread

    outcomes: SimpleQueue[Any] = SimpleQueue()

    def connect() -> None:
        try:
            outcomes.put(dask.Client(address, timeout=PATIENCE, set_as_default=False))
        except Exception as error:
            outcomes.put(error)

    try:
        dask.comm.get_address_host_port(address)
        Thread(target=connect, daemon=True).start()
        if isinstance(outcome := outcomes.get(timeout=PATIENCE + 1), Exception):
            raise outcome
        return outcome
    except (OSError, Empty):
        message = f"no Dask scheduler answers at {address} within {PATIENCE} seconds"
    except Exception as error:
        message = f"cannot use the Dask scheduler at {address}: {error}"
    sys.unraisablehook = lambda _: None  # a client that never connected fails to close, too
    hint = "start one with 'dask scheduler', and give the address that it prints"
    raise Error.of("no-scheduler", message, hint=hint)
