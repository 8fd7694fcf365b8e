"""One target under libFuzzer: `python -m fuzz.worker TARGET [libFuzzer's arguments]`."""

import os
import random
import sys

import atheris

from fuzz.mutation import mutated
from fuzz.sanitized import load_engine


def _instrument():
    """Atheris cannot see through an editable install's loader, so the checkout is read plainly."""
    sys.meta_path[:] = [finder for finder in sys.meta_path if "editable" not in finder.__module__]
    atheris.instrument_imports(include=["lrgen"]).__enter__()  # for good: some imports are late
    from lrgen.base.diagnostics import plural

    if "_trace_branch" not in plural.__code__.co_names:
        sys.exit("Python's coverage is not followed, so the run would prove little")


def main(name, *arguments):
    load_engine()
    _instrument()
    from fuzz.targets import TARGETS

    run, seeds = TARGETS[name].run, TARGETS[name].seeds()
    for number, seed in enumerate(seeds if os.path.isdir(corpus := arguments[-1]) else ()):
        with open(os.path.join(corpus, f"seed-{number}"), "wb") as file:
            file.write(seed)
        run(seed)  # so that no input's time includes the late imports

    def mutate(data, most, seed):
        rng = random.Random(seed)
        if rng.random() < (0.1 if b"{" in data[:2] else 0.5) or name == "engine":
            return atheris.Mutate(data, most)
        return mutated(data, rng, seeds)[:most]

    atheris.Setup([sys.argv[0], *arguments], run, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
