"""The verdicts of `tomllib`, `luac` and a bundled grammar on a text, and mutants to try them on."""

import re
import shutil
import subprocess
import tomllib
from collections.abc import Iterator, Sequence
from random import Random
from typing import NamedTuple

import lrgen

LUAC = shutil.which("luac5.4")

TOML_PIECES = (
    *"\"'\\#=.,_-+:[]{}0169eEtTzZxu \t\n\r\0\x1f\x7f\x80é",
    *('"""', "'''", "[[", "]]", "\r\n", "\\\n", "\\u", "\\U", "d800", "24", "31", "60", "inf"),
)
LUA_PIECES = (
    *"\"'\\#=.,;:_-+~<>()[]{}09epx \n\r\0é",
    *("[[", "]]", "[=[", "]=]", "--", "--[[", "..", "...", "::", "\r\n", "\n\r", "0x", "end"),
    *("\\z", "\\x", "\\u{", "\\256", "\\\n", "<const>", "goto", "return", "function", "not"),
)

_PIECE = re.compile(r"\w+|\s+|.", re.DOTALL)
_TOML_SEMANTIC = re.compile("Cannot (overwrite|declare|mutate|redefine)|Duplicate inline table key")
_LUA_SEMANTIC = re.compile(
    "break outside a loop|no visible label|jumps into the scope|label '.*' already defined"
    "|unknown attribute|attempt to assign to const|multiple to-be-closed|outside a vararg function"
    "|too many|overflow"
)


class Verdict(NamedTuple):
    kind: str
    """`valid`, `syntax` or `semantic`. An oracle stops at a semantic error, so the syntax of the
    rest is unknown."""
    line: int | None = None
    message: str = ""


def by_lrgen(parser: lrgen.Parser, text: str) -> Verdict:
    try:
        parser.parse(text)
    except lrgen.ParseError as error:
        return Verdict("syntax", error.line, error.diagnostics[0].message)
    return Verdict("valid")


def by_tomllib(text: str) -> Verdict:
    try:
        tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        kind = "semantic" if _TOML_SEMANTIC.match(str(error)) else "syntax"
        return Verdict(kind, None, str(error))
    return Verdict("valid")


def by_luac(text: str) -> Verdict:
    """Lua reads bytes, so each character of the text stands for one."""
    run = subprocess.run([LUAC, "-p", "-"], input=text.encode("latin-1"), capture_output=True)
    if not run.returncode:
        return Verdict("valid")
    line, message = re.search(r"stdin:(\d+): (.*)", run.stderr.decode("latin-1")).groups()
    is_semantic = _LUA_SEMANTIC.search(message.partition(" near ")[0])
    return Verdict("semantic" if is_semantic else "syntax", int(line), message)


def mutants(texts: Sequence[str], extra: Sequence[str], count: int, seed: int = 1) -> Iterator[str]:
    """In each, a word or a character is deleted, replaced or inserted.

    What is put in comes from the same text or from `extra`.
    """
    rng, words = Random(seed), {text: _PIECE.findall(text) for text in texts}
    while count:
        text = rng.choice(texts)
        pieces = rng.choice((words[text], text))
        at = rng.randint(0, len(pieces))
        new = rng.choice(rng.choice((words[text] or extra, extra)))
        inserted, deleted = rng.choice((("", 1), (new, 1), (new, 0)))
        mutant = "".join(pieces[:at]) + inserted + "".join(pieces[at + deleted :])
        if mutant != text:
            count -= 1
            yield mutant
