"""What the targets do with all that loads. Only `lrgen.Error` may come of it."""

import os
import random
import tempfile
import warnings
from contextlib import ExitStack, contextmanager
from functools import cache
from itertools import islice
from pathlib import Path
from unittest import mock

import lrgen
from lrgen import native
from lrgen.base.limits import use_limits

LIMITS = lrgen.Limits(
    file_size=2**16, nesting=20, states=300, dfa_states=300, forest_nodes=5000, trees=50
)
BACKENDS = ("python",) if native.MISSING else native.BACKENDS
_BUDGETS = {  # that `Limits` does not set
    "lrgen.parsing.recovery.repairer.STEPS_PER_ERROR": 500,
    "lrgen.nlp.features.chart.MOST_STRUCTURES": 300,
    "lrgen.nlp.features.unification.MOST_SIZE": 100,
    "lrgen.nlp.features.unification.SIZE_PER_WORD": 10,
}


@contextmanager
def small_budgets():
    with ExitStack() as stack:
        for name, value in _BUDGETS.items():
            stack.enter_context(mock.patch(name, value))
        yield


@contextmanager
def refusable():
    """A refusal ends the block, and its message must print."""
    try:
        with use_limits(LIMITS), warnings.catch_warnings():
            warnings.simplefilter("ignore", lrgen.ConflictWarning)
            yield
    except lrgen.Error as error:
        assert str(error)


@cache
def _folder():
    return tempfile.TemporaryDirectory(prefix="lrgen-fuzz-")


def scratch(name, data=b""):
    """A file in this process's own folder."""
    path = Path(os.path.realpath(_folder().name), name)
    path.unlink(missing_ok=True)
    path.write_bytes(data)
    return path


def sentences(grammar, number=3):
    """Short texts from random derivations. Those that are cut short are mostly errors."""
    rng, sides = random.Random(len(grammar.rules)), {}
    for rule in grammar.rules:
        sides.setdefault(rule.lhs, []).append(rule.rhs)
    lexicon = list(getattr(grammar.features, "morph", ()))
    for _ in range(number):
        todo, words = [grammar.start], []
        for step in range(40):
            if not todo or len(words) == 6:
                break
            symbol = grammar.symbols[top := todo.pop()]
            if top in sides:
                todo += min(rng.choices(sides[top], k=1 + step // 3), key=len)[::-1]
            else:
                guesses = ["1", "x", "\n "] if symbol.patterns else lexicon or [symbol.name]
                words.append(rng.choice(symbol.literals or guesses)[:12])
        yield " ".join(words)


def observed(result):
    """All that a user sees of a parse."""
    errors = [str(error) for error in result.errors]
    if (forest := result.forest) is None:
        return errors
    trees = [forest.best(), *islice(forest, 2)]
    shown = [(tree.sexpr(), tree.start, tree.end) for tree in trees]
    return errors, forest.count(), shown, [str(warning) for warning in result.warnings]


def parse_some(parser, texts):
    for text in texts:
        with refusable():
            observed(parser.run(text))
