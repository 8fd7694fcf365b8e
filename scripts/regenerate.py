"""Regenerates `tables/` and `viz/` through the command line: `python scripts/regenerate.py`."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

TABLES = ("pp-attachment", "calc", "json")
SENTENCE = ("pp-attachment", "--text", "I saw a man in the park")
PICTURES = {
    "automaton": ("table", "pp-attachment"),
    "forest": ("parse", *SENTENCE, "--forest"),
    "tree-low": ("parse", *SENTENCE, "--resolver", "low"),
    "tree-high": ("parse", *SENTENCE, "--resolver", "high"),
    "steps-glr": ("trace", *SENTENCE, "--strategy", "glr"),
    "steps-shift-first": ("trace", *SENTENCE, "--resolver", "high"),
}
GLR, LOW, HIGH = ("--strategy", "glr"), ("--resolver", "low"), ("--resolver", "high")
WALK = {
    "figure-3": (GLR, 6, 6),
    "figure-4": (GLR, 10, 10),
    "figure-5": (HIGH, 7, 7),
    "figure-6": (HIGH, 9, 9),
    "figure-7": (HIGH, 10, 10),
    "figure-8": (HIGH, 11, 11),
    "low": (LOW, 12, 13),
    "figure-9": (HIGH, 12, 14),
    "figure-10": (HIGH, 15, 15),
    "figure-11": (HIGH, 16, 17),
}
STILLS = {  # kept without their DOT source
    "trees": ("parse", *SENTENCE, "--limit", "2"),
    **{
        f"walk/{name}": ("trace", *SENTENCE, *run, "--from", str(first), "--to", str(last))
        for name, (run, first, last) in WALK.items()
    },
}


def commands() -> dict[str, tuple[str, ...]]:
    """Each file, with the arguments of the `lrgen` command that writes it."""
    tables = {f"tables/{n}.{end}": ("table", n) for n in TABLES for end in ("json", "md")}
    pictures = {f"viz/{n}.{end}": call for n, call in PICTURES.items() for end in ("dot", "svg")}
    return tables | pictures | {f"viz/{name}.svg": call for name, call in STILLS.items()}


def main() -> None:
    for path, arguments in commands().items():
        run = subprocess.run([sys.executable, "cli.py", *arguments, "-o", path], cwd=ROOT)
        if run.returncode:
            sys.exit(run.returncode)
        print(path)


if __name__ == "__main__":
    main()
