"""The worker process. It reads its settings, and then answers each query in a line of JSON."""

from __future__ import annotations

import gc
import json
import os
import signal
import sys
import traceback
import warnings
from contextlib import suppress
from typing import Any

from lrgen.base.errors import Error
from lrgen.base.io.text import use_encoding
from lrgen.base.limits import Limits, use_limits
from lrgen.parsing.parallel.memory import within_memory
from lrgen.play.answers import answer
from lrgen.play.confinement import Confinement
from lrgen.play.problems import failure, out_of_memory
from lrgen.play.requests import PlayQuery
from lrgen.play.settings import PlaySettings
from lrgen.play.stages import Stages
from lrgen.render.text import Json

_OBJECTS_PER_COLLECTION = 200_000
_ORPHAN_SECONDS = 5
"""How long after the time limit a worker ends itself, in case the server has been killed."""


class _Interruptible:
    """SIGINT cancels the work in this block, and is ignored outside it."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._is_working = seconds, False
        signal.signal(signal.SIGINT, self._interrupt)

    def __enter__(self) -> None:
        if sys.platform != "win32":
            signal.setitimer(signal.ITIMER_REAL, self._seconds + _ORPHAN_SECONDS)
        self._is_working = True

    def __exit__(self, *_: object) -> None:
        self._is_working = False

    def _interrupt(self, *_: Any) -> None:
        if self._is_working:
            self._is_working = False
            raise KeyboardInterrupt


def main() -> None:
    if not (first := sys.stdin.buffer.readline()):
        return
    given = json.loads(first)
    given |= {"limits": Limits(**given["limits"]), "resolvers": tuple(given["resolvers"])}
    settings = PlaySettings(**given)
    replies, sys.stdout = sys.stdout.buffer, sys.stderr
    gc.set_threshold(_OBJECTS_PER_COLLECTION)
    warnings.simplefilter("ignore")
    _limit_memory(settings.megabytes)
    paths = settings.grammar_path, *settings.lexer_files.paths, *settings.resolvers
    confinement = Confinement(filter(None, paths))
    stages, interruptible = Stages(settings, confinement), _Interruptible(settings.seconds)
    confinement.install()
    with use_limits(settings.limits), use_encoding(settings.encoding), suppress(BrokenPipeError):
        for line in sys.stdin.buffer:
            try:
                with interruptible:
                    reply = _reply(stages, PlayQuery(**json.loads(line)))
            except KeyboardInterrupt:
                reply = {"cancelled": True}
            if sys.platform != "win32":
                signal.setitimer(signal.ITIMER_REAL, 0)
            replies.write(json.dumps(reply).encode() + b"\n")
            replies.flush()
    os._exit(0)  # freeing a large table object by object takes seconds


def _reply(stages: Stages, query: PlayQuery) -> Json:
    try:
        return within_memory(answer, stages, query)
    except Error:  # `answer` words every other error itself
        return out_of_memory(stages.settings) | {"spent": True}
    except Exception as error:
        cause = traceback.format_exception_only(error)[-1].strip()
        return failure("internal-error", f"lrgen failed: {cause}", "this is a bug in lrgen")


def _limit_memory(megabytes: int) -> None:
    if sys.platform != "win32":
        import resource

        with suppress(ValueError, OSError):  # a lower limit is in force, or the system has none
            resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
            resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))
