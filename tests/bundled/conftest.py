from functools import cache

import pytest

import lrgen


@pytest.fixture(scope="session")
def parsers():
    return cache(
        lambda name, backend: lrgen.Parser(lrgen.load_grammar(name), strategy="lr", backend=backend)
    )


@pytest.fixture
def toml(parsers, backend):
    return parsers("toml", backend)


@pytest.fixture
def lua(parsers, backend):
    return parsers("lua", backend)
