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


def commands() -> dict[str, tuple[str, ...]]:
    """Each file, with the arguments of the `lrgen` command that writes it."""
    tables = {f"tables/{n}.{end}": ("table", n) for n in TABLES for end in ("json", "md")}
    pictures = {f"viz/{n}.{end}": call for n, call in PICTURES.items() for end in ("dot", "svg")}
    return tables | pictures


def main() -> None:
    for path, arguments in commands().items():
        run = subprocess.run([sys.executable, "cli.py", *arguments, "-o", path], cwd=ROOT)
        if run.returncode:
            sys.exit(run.returncode)
        print(path)


if __name__ == "__main__":
    main()
