import gc
import os
import signal
from pathlib import Path

import pytest
from support.paths import ROOT

from lrgen import native


def pytest_configure():
    """`nohup` and `&` ignore these signals, and so would the processes that tests send them to.

    A handler, unlike that, is not inherited by a new program.
    """
    for name in ("COLUMNS", "FORCE_COLOR", "NO_COLOR"):  # they would change what commands print
        os.environ.pop(name, None)
    for number in (getattr(signal, name, None) for name in ("SIGINT", "SIGHUP")):
        if number and signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


def missing(reason):
    """Skip for want of something outside the project. In CI nothing may be missing."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def need():
    """`need(thing, reason)` gives the thing, or skips the test if it is not there."""
    return lambda thing, reason: thing or missing(reason)


@pytest.fixture(scope="session")
def corpus():
    folder = Path(os.environ.get("LRGEN_CORPUS", ROOT.parent / "shared" / "corpus"))
    if not folder.is_dir():
        missing(f"no corpus at {folder}: set LRGEN_CORPUS")
    return folder


@pytest.fixture(scope="session")
def engine():
    """For tests that need the native backend."""
    if native.MISSING:
        missing(native.MISSING)


@pytest.fixture(params=["native", "python"])
def backend(request):
    if request.param == "native":
        request.getfixturevalue("engine")
    return request.param


@pytest.fixture(params=["lr", "glr", "shift-first"])
def strategy(request):
    return request.param


@pytest.fixture(scope="module", autouse=True)
def quick_collections():
    """Spare the collector all that earlier modules have loaded. Many tests call it."""
    gc.collect()
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LRGEN_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
