"""Compiled rules and terminals as JSON, for `cache`, `save` and `load`. Nothing is unpickled.

Reading a grammar is what takes time, so the table and the lexer are not stored. A file is a line
with a checksum, and then the JSON. A cache that does not fit is written anew.
"""

from __future__ import annotations

import hashlib
import json
import os
from collections.abc import Collection
from contextlib import suppress
from functools import cached_property
from typing import Any

import lark
from lark.exceptions import ConfigurationError
from lark.grammar import Rule
from lark.lark import LarkOptions
from lark.lexer import TerminalDef
from lark.load_grammar import (
    FromPackageLoader,
    Grammar,
    PackageResource,
    load_grammar,
    verify_used_files,
)

from lrgen.base.errors import FileError, LimitError
from lrgen.base.io.files import read_bytes, write_atomically
from lrgen.lr.store.cache import default_folder

_FORMAT = "lrgen.lark 1"
_APPLIED = ("edit_terminals", "priority", "import_paths", "cache", "cache_grammar")
"""The options that a saved parser does not need, since its rules and terminals show their work."""


class StoredGrammar(Grammar):
    """Stands for a grammar that is already compiled."""

    def __init__(self, data: dict[str, Any]) -> None:
        self._data, self.ignore = data, data["ignore"]

    def compile(self, start: object, terminals_to_keep: object) -> Any:
        terminals = [TerminalDef.deserialize(data, {}) for data in self._data["terminals"]]
        for terminal in terminals:
            terminal.pattern.flags = frozenset(terminal.pattern.flags)
        return terminals, [Rule.deserialize(data, {}) for data in self._data["rules"]], self.ignore


class CachedGrammar(Grammar):
    """A grammar that is read only if its cache does not fit, or its definitions are asked for."""

    def __init__(self, text: str, source_path: str, options: LarkOptions) -> None:
        self._arguments = text, source_path, options.import_paths, options.keep_all_tokens
        self._cache = options.cache

    @cached_property
    def _loaded(self) -> tuple[Grammar, dict[Any, str]]:
        loaded: tuple[Grammar, dict[Any, str]] = load_grammar(*self._arguments)
        return loaded

    def __getattr__(self, name: str) -> Any:
        if name not in ("rule_defs", "term_defs", "ignore"):
            raise AttributeError(name)
        return getattr(self._loaded[0], name)

    def compile(self, start: Collection[str], terminals_to_keep: Collection[str]) -> Any:
        text, source_path, import_paths, keep_all_tokens = self._arguments
        paths = [vars(p) if isinstance(p, FromPackageLoader) else p for p in import_paths]
        place = os.path.abspath(str(source_path))
        facts = text, place, paths, keep_all_tokens, list(start), sorted(terminals_to_keep)
        key = hashlib.sha256(ascii((lark.__version__, facts)).encode()).hexdigest()
        is_default = self._cache is True
        path = os.path.join(default_folder(), f"{key}.lark.json") if is_default else self._cache
        with suppress(FileError, LimitError):
            data = _unpacked(read_bytes(str(path)))
            if data and data.get("key") == key and _are_unchanged(data["files"]):
                return StoredGrammar(data).compile(start, terminals_to_keep)
        grammar, files = self._loaded
        compiled = grammar.compile(start, terminals_to_keep)
        with suppress(OSError, FileError):
            if is_default:
                os.makedirs(default_folder(), mode=0o700, exist_ok=True)
            write_atomically(str(path), _packed(*compiled, key=key, files=list(files.items())))
        return compiled


def cached_grammar(text: str, source_path: str, options: LarkOptions) -> Grammar:
    if options.parser != "lalr":
        raise ConfigurationError("cache only works with parser='lalr' for now")
    if not isinstance(options.cache, bool | str):
        raise ConfigurationError("cache argument must be bool or str")
    return CachedGrammar(text, source_path, options)


def dump_parser(parser: lark.Lark, excluded: Collection[str]) -> bytes:
    options = {k: v for k, v in parser.options.options.items() if k not in (*excluded, *_APPLIED)}
    for name, value in options.items():
        try:
            json.dumps(value)
        except TypeError:
            advice = f"save with exclude_options=[{name!r}], and give it to load"
            raise ConfigurationError(f"lrgen.lark cannot save {name}: {advice}") from None
    return _packed(parser.terminals, parser.rules, parser.ignore_tokens, options=options)


def read_parser(content: bytes) -> tuple[Grammar, dict[str, Any]]:
    if not (data := _unpacked(content)) or "options" not in data:
        raise ConfigurationError("load takes only what lrgen.lark's save wrote, never a pickle")
    return StoredGrammar(data), data["options"]


def _are_unchanged(files: list[list[Any]]) -> bool:
    paths = {p if isinstance(p, str) else PackageResource(*p): digest for p, digest in files}
    return bool(verify_used_files(paths))


def _packed(
    terminals: Collection[TerminalDef], rules: list[Rule], ignore: list[str], **others: object
) -> bytes:
    data = {
        "terminals": [terminal.serialize() for terminal in terminals],
        "rules": [rule.serialize() for rule in rules],
        "ignore": ignore,
    }
    body = json.dumps(data | others, default=str).encode()
    return _header(body) + b"\n" + body


def _unpacked(content: bytes) -> dict[str, Any] | None:
    header, _, body = content.partition(b"\n")
    return json.loads(body) if header == _header(body) else None


def _header(body: bytes) -> bytes:
    return f"{_FORMAT} {hashlib.sha256(body).hexdigest()}".encode()
