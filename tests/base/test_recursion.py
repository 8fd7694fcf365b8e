"""Recursive generators behave as recursive functions do, at any depth."""

import pytest

from lrgen.base.recursion import each, run


def test_depth_is_not_limited_and_results_keep_their_order():
    def total(n):
        return n + (yield total(n - 1)) if n else 0

    assert run(each(map(total, [50_000, 3]))) == (50_000 * 50_001 // 2, 6)


def test_an_exception_goes_to_the_nearest_handler():
    def descend(n, catcher):
        try:
            return (yield descend(n - 1, catcher)) if n else 1 / 0
        except ZeroDivisionError:
            if n != catcher:
                raise
            return f"caught at {n}"

    assert run(descend(5, 2)) == "caught at 2"
    with pytest.raises(ZeroDivisionError):
        run(descend(5, None))
