"""What every report can do. The renderers are loaded when it is first shown."""

from __future__ import annotations

import json
import os
from abc import ABC, abstractmethod
from typing import Any

from lrgen.base.io.files import StrPath, check_path


class Report(ABC):
    """Data that prints as the text of its command, and can be saved in that command's formats."""

    def render(self, format: str = "text") -> str:
        """The report as its command prints it with this `--format`, given as `format`."""
        from lrgen.render.formats import chunks_of

        return "".join(chunks_of(self, format))

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON output, as lists and dictionaries."""
        data: dict[str, Any] = json.loads(self.render("json"))
        return data

    def save(self, path: StrPath) -> None:
        """Write the report atomically, in the format that the path's suffix names."""
        from lrgen.render.formats import save_report

        check_path(path)
        save_report(self, os.fsdecode(path))

    def __str__(self) -> str:
        return self.render().removesuffix("\n")

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self._gist()}>"

    def _repr_html_(self) -> str:
        from lrgen.render.notebook import framed

        return framed(self.render("html"), repr(self))

    @abstractmethod
    def _gist(self) -> str:
        """A few words for `repr`."""
