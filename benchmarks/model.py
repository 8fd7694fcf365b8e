"""What a row of the benchmark is: who races on what, and which table of the page shows it."""

from __future__ import annotations

import os
import shutil
from collections.abc import Callable, Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from benchmarks.measure import Contender

ROOT = Path(__file__).resolve().parent.parent
CORPUS = Path(os.environ.get("LRGEN_CORPUS", ROOT.parent / "shared" / "corpus")).resolve()


class Claim(NamedTuple):
    """One line of a table. `ours` and `against` are names of contenders."""

    work: str
    against: str = ""
    ours: str = "lrgen"
    headline: str = ""
    """What the README calls the work, if the line belongs there."""


class Study(NamedTuple):
    """A whole table of counts or scores. `columns` maps each heading to its cells' format."""

    measure: Callable[[], Sequence[Sequence[object]]]
    columns: Mapping[str, str]


class Row(NamedTuple):
    """Either a race of contenders, or a study."""

    name: str
    table: str
    contenders: Mapping[str, Contender] = {}
    claims: Sequence[Claim] = ()
    needs: Sequence[str | Path] = ()
    """Modules and files."""
    programs: Sequence[str] = ()
    once: Sequence[str] = ()
    """The contenders that are too slow to run in every round."""
    rounds: int = 5
    variable: str = "LRGEN_CORPUS"
    """The environment variable that says where its files are."""
    note: str = ""
    """A sentence under the table. `{NAME}` stands for that contender's remark."""
    study: Study | None = None

    def missing(self) -> list[str]:
        return [
            *(f"no module {n}" for n in self.needs if isinstance(n, str) and not find_spec(n)),
            *(f"no program {name}" for name in self.programs if not shutil.which(name)),
            *(
                f"no {path.name} (set {self.variable})"
                for path in self.needs
                if isinstance(path, Path) and not path.exists()
            ),
        ]
