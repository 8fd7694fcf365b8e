"""The grammars in a checkout of antlr/grammars-v4, with their start rules and examples."""

from __future__ import annotations

import random
import re
from pathlib import Path
from typing import NamedTuple

_COMMENT = re.compile(r"'(?:\\.|[^'\\\n])*'|(/\*.*?\*/|//[^\n]*)", re.S)
_NOT_EXAMPLES = (".tree", ".errors", ".md")


def _without_comments(path: Path) -> str:
    return _COMMENT.sub(lambda m: " " if m[1] else m[0], path.read_text("utf-8", "replace"))


class Entry(NamedTuple):
    """A folder that has a `desc.xml`."""

    name: str
    folder: Path

    def settings(self, *tags: str) -> list[str]:
        """The values of these tags in `desc.xml` and `pom.xml`, the first tag's first."""
        paths = (self.folder / "desc.xml", self.folder / "pom.xml")
        text = "".join(path.read_text("utf-8", "replace") for path in paths if path.exists())
        text = re.sub(r"(?s)<!--.*?-->", "", text)
        return [value.strip() for tag in tags for value in re.findall(f"<{tag}>([^<]+)<", text)]

    def files(self) -> tuple[Path, Path | None] | None:
        """The parser or combined grammar, and the lexer grammar if it has one."""
        texts = {path: _without_comments(path) for path in sorted(self.folder.glob("*.g4"))}
        imports = re.findall(r"(?m)^\s*import\s+([\w\s,]+);", "\n".join(texts.values()))
        imported = re.findall(r"\w+", " ".join(imports))
        parsers = [p for p, text in texts.items() if not re.search(r"\blexer\s+grammar\b", text)]
        names = self.settings("grammar-name", "grammarName")
        named = [p for name in names for p in parsers if p.stem in (name, f"{name}Parser")]
        if not (found := named or [p for p in parsers if p.stem not in imported]):
            return None
        vocabulary = re.search(r"\btokenVocab\s*=\s*'?(\w+)", texts[found[0]])
        split = re.search(r"\bparser\s+grammar\b", texts[found[0]])
        return found[0], self.folder / f"{vocabulary[1]}.g4" if split and vocabulary else None

    def start(self, grammar: Path, rules: list[str]) -> str:
        """The rule that the settings name, or else the first with EOF, or else the first."""
        ending = re.findall(r"\b([a-z]\w*)\s*:[^;:]*\bEOF\b", _without_comments(grammar))
        named = self.settings("entry-point", "entryPoint")
        return next(rule for rule in (*named, *ending, *rules) if rule in rules)

    def examples(self, count: int | None = None, size: int | None = None) -> dict[str, str]:
        """Texts by their paths, in a seeded order, so that a smaller count gives a prefix."""
        paths: set[Path] = set()
        for pattern in (
            self.settings("inputs") or self.settings("exampleFiles") or ["example*/**/*"]
        ):
            below = self.folder / pattern
            paths.update(below.rglob("*") if below.is_dir() else self.folder.glob(pattern))
        files = sorted(p for p in paths if p.is_file() and p.suffix not in _NOT_EXAMPLES)
        random.Random(self.name).shuffle(files)
        files = [path for path in files if size is None or path.stat().st_size <= size]
        return {str(path.relative_to(self.folder)): _decoded(path) for path in files[:count]}


def _decoded(path: Path) -> str:
    try:
        return path.read_bytes().decode("utf-8-sig")
    except UnicodeDecodeError:
        return path.read_bytes().decode("latin-1")


def entries(root: Path) -> list[Entry]:
    folders = sorted(path.parent for path in root.rglob("desc.xml"))
    return [Entry(folder.relative_to(root).as_posix(), folder) for folder in folders]
