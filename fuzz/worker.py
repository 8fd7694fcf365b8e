"""One target under libFuzzer: `python -m fuzz.worker TARGET [libFuzzer's arguments]`."""

import os
import random
import sys

import atheris

from fuzz.mutation import mutated
from fuzz.sanitized import load_engine


def main(name, *arguments):
    load_engine()
    atheris.instrument_imports(include=["lrgen"]).__enter__()  # for good: some imports are late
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
