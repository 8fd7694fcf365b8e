"""Every case gives its results by every route and strategy that applies to it."""

import shutil
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import pytest

from conformance.cases import TABLE_STRATEGIES, Case, applies_to_syntax
from conformance.comparison import check
from conformance.fixed import CASES
from conformance.generated import CppParsers, by_generated_python, recovered_in_python
from conformance.random_cases import IS_LONG_RUN, SEEDS, random_case
from conformance.random_grammars import MAKERS
from conformance.recovery import RECOVERY_ROUTES, is_for_generated, reference, rejected_texts
from conformance.routes import ROUTES, Run

pytestmark = pytest.mark.filterwarnings(
    "ignore::lrgen.ConflictWarning",
    "ignore:warning.unused-action",  # the route by actions has a method for each word of a grammar
)

RICHEST_SEED = [1]
"""For the slow routes of a quick run. It has ambiguity, precedence, priorities and token 0."""


def cases_of(
    route: str, seeds: Iterable[int], fixed: Sequence[Case] = CASES
) -> dict[str, Callable[[], Case]]:
    """By name, a function that gives the case. A random one is made when its first test runs."""
    return {case.name: lambda case=case: case for case in fixed if case.allows(route)} | {
        f"{syntax}-{seed}": partial(random_case, syntax, seed)
        for seed in seeds
        for syntax in MAKERS
        if applies_to_syntax(route, syntax)
    }


def library_runs() -> Iterable[object]:
    for backend in ("native", "python"):
        for route in ROUTES:
            takes_all = IS_LONG_RUN or backend == "native" or route == "parse"
            for name, get in cases_of(route, range(SEEDS) if takes_all else RICHEST_SEED).items():
                yield pytest.param(backend, route, get, id=f"{backend}-{route}-{name}")


def generated_strategies(case: Case) -> list[str]:
    if IS_LONG_RUN:
        return [name for name in case.strategies if name in TABLE_STRATEGIES]
    return list(case.compiled) or case.strategies[:1]


IN_PYTHON = cases_of("generated-python", range(SEEDS if IS_LONG_RUN else 3))
IN_CPP = cases_of("generated-cpp", RICHEST_SEED, [c for c in CASES if c.compiled or IS_LONG_RUN])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("conformance")


@pytest.fixture(scope="module")
def cpp_parsers(request, need, folder):
    """Only the parsers of the selected tests are compiled."""
    compiler = need(shutil.which("g++"), "g++ is not installed")
    tests = [item for item in request.session.items if "cpp_parsers" in item.fixturenames]
    cases = [test.callspec.params["get_case"]() for test in tests]
    wanted = [(case, strategy) for case in cases for strategy in generated_strategies(case)]
    return CppParsers(wanted, compiler, folder)


@pytest.mark.parametrize(
    ("backend", "route", "get_case"), list(library_runs()), indirect=["backend"]
)
def test_the_library_conforms(backend, route, get_case, folder):
    case = get_case()
    check(case, case.strategies, lambda name: ROUTES[route](Run(case, name, backend, folder)))


@pytest.mark.parametrize("get_case", IN_PYTHON.values(), ids=IN_PYTHON)
def test_generated_python_conforms(get_case, folder):
    case = get_case()
    check(case, generated_strategies(case), lambda name: by_generated_python(case, name, folder))
    for name in generated_strategies(case) if is_for_generated(case) else ():
        assert recovered_in_python(case, name, folder) == reference(case, name)


@pytest.mark.parametrize("get_case", IN_CPP.values(), ids=IN_CPP)
def test_generated_cpp_conforms(get_case, cpp_parsers):
    case = get_case()
    check(case, generated_strategies(case), partial(cpp_parsers.run, case))
    for name in generated_strategies(case) if is_for_generated(case) else ():
        assert cpp_parsers.recover(case, name) == reference(case, name)


@pytest.mark.parametrize(
    ("route", "get_case"),
    [
        pytest.param(route, get, id=f"{route}-{name}")
        for route in RECOVERY_ROUTES
        for name, get in cases_of(route, range(SEEDS) if IS_LONG_RUN else RICHEST_SEED).items()
    ],
)
def test_recovery_conforms(route, get_case, folder):
    case = get_case()
    for name in case.strategies if IS_LONG_RUN or route == "parse" else case.strategies[:1]:
        if rejected_texts(case):
            RECOVERY_ROUTES[route](Run(case, name, "native", folder))
