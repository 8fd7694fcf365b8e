"""Where the tests find the project's files."""

from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
CLI = ROOT / "cli.py"
GRAMMARS = ROOT / "grammars"
SAMPLES = ROOT / "tests" / "samples"
