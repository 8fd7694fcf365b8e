"""Figures as text, and the stored results that the manual's table and chart are made from."""

from __future__ import annotations

import json
import os
import platform
import re
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import metadata
from pathlib import Path

import lrgen
from benchmarks.measure import Spread, ratios
from benchmarks.model import Figure, Row
from lrgen.base.io.files import write_atomically

BEGIN, END = "<!-- begin: make bench -->", "<!-- end: make bench -->"
PACKAGES = ("lark", "lark-rust", "parglare", "nltk", "tree-sitter", "tree-sitter-json")
PACKAGES += ("zgram-py", "antlr4-python3-runtime")
HEADS = ("Work", "Against", "Ratio", "Target", "Time: ours, theirs", "Peak MB: ours, theirs")
WORDING = {
    "speed": "{}× as fast",
    "throughput": "{}× the throughput",
    "time": "{}× the time",
    "memory": "{}× the memory",
    "size": "{}× the size",
    "latency": "{} ms",
    "time exponent": "time to the power {}",
    "memory exponent": "memory to the power {}",
}


def number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def duration(seconds: float) -> str:
    return f"{number(seconds)} s" if seconds >= 1 else f"{number(seconds * 1000)} ms"


def speed_up(rounds: Sequence[Sequence[float]]) -> str:
    """Each round has the seconds of the slow one, and then of the fast one."""
    slow, fast = zip(*rounds, strict=True)
    median, least, most = Spread.of(ratios(slow, fast))
    return (
        f"{median:,.0f} times as fast ({least:,.0f} to {most:,.0f}); "
        f"{duration(Spread.of(fast).median)} against {duration(Spread.of(slow).median)}"
    )


def cells(figure: Figure) -> list[str]:
    median, least, most = map(number, figure.ratio)
    verdict = "met" if figure.met else "MISSED"
    return [
        figure.work,
        figure.against,
        WORDING[figure.kind].format(median) + f" ({least} to {most})" * (least != most),
        "" if figure.target is None else f"{figure.target:g}: {verdict}",
        ", ".join(map(duration, figure.seconds)),
        ", ".join(f"{peak / 1e6:.1f}" for peak in figure.peaks),
    ]


def line(figure: Figure) -> str:
    work, against, ratio, *rest = cells(figure)
    notes = zip(("target", "times", "peak MB"), rest, strict=True)
    return f"{work}, against {against}: {ratio}" + "".join(f"; {a} {b}" for a, b in notes if b)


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


def write(root: Path, rows: Sequence[Row], measured: Mapping[str, Sequence[Figure]]) -> None:
    """Merge these figures into the stored ones, and renew the table and the chart."""
    from benchmarks.chart import chart

    store, page = root / "viz" / "performance.json", root / "docs" / "performance.md"
    before, rest = page.read_text("utf-8").split(BEGIN)
    after = rest.split(END)[1]
    stored = json.loads(store.read_bytes()) if store.exists() else {}
    here = machine()
    stored |= {name: {"machine": here, "figures": found} for name, found in measured.items()}
    rows = [row for row in rows if row.name in stored]
    stored = {row.name: stored[row.name] for row in rows}
    figures = [Figure(*fields) for entry in stored.values() for fields in entry["figures"]]
    machines: dict[str, list[str]] = {}
    for name, entry in stored.items():
        machines.setdefault(entry["machine"], []).append(f"`{name}`")
    table = [HEADS, ["---"] * len(HEADS), *map(cells, figures)]
    parts = [
        before + BEGIN,
        "![lrgen's speed over each peer's](../viz/performance.svg)",
        "\n".join("| " + " | ".join(c.replace("|", r"\|") for c in row) + " |" for row in table),
        *(
            f"Measured{' for ' + ', '.join(names) if len(machines) > 1 else ''} on {described}."
            for described, names in machines.items()
        ),
        "What each row times, by its name for `--only`:",
        "\n".join(
            f"- `{row.name}`: {row.timed}" + "".join(f" {peer} runs once." for peer in row.once)
            for row in rows
        ),
        END + after,
    ]
    entries = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in stored.items())
    write_atomically(store, "{\n" + ",\n".join(entries) + "\n}\n")
    write_atomically(store.with_suffix(".svg"), chart(figures))
    write_atomically(page, "\n\n".join(parts))
