"""Where the bundled grammars are."""

from __future__ import annotations

import os

from lrgen.readers import SUFFIXES


def bundled_grammars() -> dict[str, str]:
    """The path of each bundled grammar, by name. A `.txt` beside it holds sample inputs."""
    package = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    folder = os.path.join(package, "_bundled")
    if not os.path.isdir(folder):  # a checkout
        folder = os.path.join(os.path.dirname(package), "grammars")
    files = map(os.path.splitext, sorted(os.listdir(folder)))
    return {
        name: os.path.join(folder, name + suffix) for name, suffix in files if suffix in SUFFIXES
    }
