"""From DOT source to an image, by the system's `dot` or else by pygraphviz's own Graphviz."""

from __future__ import annotations

import shutil
import subprocess
import sys
from importlib.util import find_spec

from lrgen.base.errors import Error, UsageError

LARGEST = {"png": "120,120", "pdf": "199,199"}  # inches; a larger picture is scaled down to this

# In a process of its own, pygraphviz can be interrupted, and its C libraries' chatter is caught.
_PYGRAPHVIZ = """
import sys, pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
graph.graph_attr["size"] = sys.argv[2]
sys.stdout.buffer.write(graph.draw(format=sys.argv[1], prog="dot"))
"""


def require_graphviz() -> None:
    if not shutil.which("dot") and not find_spec("pygraphviz"):
        message = "pictures need Graphviz, but there is no 'dot' program and no pygraphviz"
        hint = (
            "install Graphviz, or the extra render: pip install pygraphviz; -o x.dot needs neither"
        )
        raise UsageError.of("no-graphviz", message, hint=hint)


def lay_out(source: str, image_format: str) -> bytes:
    """The picture as `svg`, `png` or `pdf`."""
    require_graphviz()
    size = LARGEST.get(image_format, "")
    if program := shutil.which("dot"):
        command = [program, f"-T{image_format}", *[f"-Gsize={size}"] * bool(size)]
    else:
        command = [sys.executable, "-P", "-c", _PYGRAPHVIZ, image_format, size]
    try:
        run = subprocess.run(command, input=source.encode(), capture_output=True, check=False)
    except OSError as error:
        raise _failure(f"{command[0]}: {error.strerror}") from None
    if run.returncode or not run.stdout:
        complaint = run.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise _failure(complaint or f"it ended with status {run.returncode}")
    return run.stdout


def _failure(reason: str) -> Error:
    message = f"Graphviz could not draw the picture: {reason}"
    return Error.of("graphviz-failed", message, hint="-o x.dot writes the picture's source")
