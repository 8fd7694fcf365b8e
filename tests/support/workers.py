"""What the tests send to workers, which must be able to import it, and a cluster to send it to."""

import os
import signal
import warnings
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from support.grammars import catalan


def sentence(phrases):
    return "I saw a man" + " in the park" * phrases


def trees_of(phrases):
    """By `pp-attachment`."""
    return catalan(phrases + 1)


def _text(decision):
    return decision._arena.tokens.source.text


def fussy(decision):
    if "rifle" in _text(decision):
        raise ZeroDivisionError("no rifles")


@dataclass
class Deadly:
    """Kills its worker at a rifle: each time, or else only if it can make the file `once`."""

    once: Path | None = None

    def __call__(self, decision):
        if "rifle" in _text(decision):
            try:
                if self.once:
                    self.once.touch(exist_ok=False)
            except FileExistsError:
                return
            os.kill(os.getpid(), getattr(signal, "SIGKILL", signal.SIGTERM))


def morphology(word):
    return {"Kim": "NOUN(AGR=P3SG, CASE=NOM, +PROPER)", "Bad": "NOUN(AGER=P3SG)"}.get(word)


@contextmanager
def local_cluster():
    """Two worker processes on this machine. Dask's warnings are not ours to fail on."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        import gc

        import dask
        import distributed

        settings = {
            "distributed.comm.timeouts.connect": "120s",
            "distributed.admin.tick.limit": "1h",
        }
        with (
            dask.config.set(settings),
            distributed.LocalCluster(
                n_workers=2,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
                worker_dashboard_address="127.0.0.1:0",
                memory_limit=0,
            ) as cluster,
            distributed.Client(cluster, set_as_default=False) as client,
        ):
            yield client
        gc.collect()
