"""The raw results. They are saved after each row, and the page is written from them alone."""

from __future__ import annotations

import json
import os
import platform
import re
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass, field
from importlib import metadata
from pathlib import Path

import lrgen
from benchmarks.measure import Sample
from lrgen.base.io.files import write_atomically

PACKAGES = ("lark", "lark-rust", "parglare", "nltk", "tree-sitter", "zgram-py")
PACKAGES += ("antlr4-python3-runtime",)


@dataclass
class Outcome:
    """What one row gave."""

    run: str
    """When the command began. Rows with the same value are of one run."""
    machine: str
    quick: bool = False
    problem: str = ""
    """Why there are no figures."""
    samples: dict[str, Sample] = field(default_factory=dict)
    cells: Sequence[Sequence[object]] = ()


def load(path: Path) -> dict[str, Outcome]:
    outcomes = {}
    for name, saved in (json.loads(path.read_bytes()) if path.exists() else {}).items():
        samples = {contender: Sample(**each) for contender, each in saved.pop("samples").items()}
        outcomes[name] = Outcome(**saved, samples=samples)
    return outcomes


def save(path: Path, outcomes: Mapping[str, Outcome]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    plain = {name: asdict(outcome) for name, outcome in outcomes.items()}
    write_atomically(path, json.dumps(plain, indent=1) + "\n")


def machine() -> str:
    models = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    versions = [f"Python {platform.python_version()}", f"lrgen {lrgen.__version__}"]
    for package in PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions.append(f"{package} {metadata.version(package)}")
    for program in filter(shutil.which, ("bison", "flex", "cc")):
        said = subprocess.check_output([program, "--version"], text=True)
        versions.append(f"{program} {said.splitlines()[0].split()[-1]}")
    return (
        f"{len(os.sched_getaffinity(0))} cores of {models[0] if models else platform.machine()}, "
        f"{memory:.0f} GB, {platform.freedesktop_os_release()['PRETTY_NAME']}; "
        + ", ".join(versions)
    )
