"""A C++ parser: a runtime's headers and the grammar's data, inside a namespace of its own."""

from __future__ import annotations

import re
from pathlib import Path
from typing import NamedTuple

from lrgen.base.errors import UsageError
from lrgen.codegen.cpp.data import data_function
from lrgen.codegen.recipe import PACKAGE, Recipe, banner
from lrgen.grammar.model import Grammar

_STANDALONE = PACKAGE / "native" / "standalone"
_INCLUDE = re.compile(r'^#(?:include (?:"(.+)"|(<.+>))|pragma once).*\n+', re.MULTILINE)
_OWN_NAMESPACE = re.compile(r"^(namespace generated \{|\}  // namespace generated)\n", re.MULTILINE)
_RESERVED = re.compile(
    r"""_.*|.*__.*|alignas|alignof|and|and_eq|asm|auto|bitand|bitor|bool|break|case|catch|char
    |char(8|16|32)_t|class|compl|concept|const|const(eval|expr|init|_cast)|continue
    |co_(await|return|yield)|decltype|default|delete|do|double|dynamic_cast|else|enum|explicit
    |export|extern|false|float|for|friend|goto|if|inline|int|long|mutable|namespace|new|noexcept
    |not|not_eq|nullptr|operator|or|or_eq|private|protected|public|register|reinterpret_cast
    |requires|return|short|signed|sizeof|static|static_assert|static_cast|struct|switch|template
    |this|thread_local|throw|true|try|typedef|typeid|typename|union|unsigned|using|virtual|void
    |volatile|wchar_t|while|xor|xor_eq|main|std""",
    re.VERBOSE,
)


class CppFiles(NamedTuple):
    header: str
    source: str
    """It repeats the header, so that neither file needs the other's name."""


def cpp_parser(recipe: Recipe, namespace: str | None = None, main: bool = False) -> CppFiles:
    runtime = _STANDALONE / "parse.hpp"
    return _files(recipe.table.grammar, runtime, data_function(recipe), namespace, main)


def compiled_gramme(
    grammar: Grammar, tagged: bool = False, namespace: str | None = None, main: bool = False
) -> CppFiles:
    from lrgen.codegen.cpp.gramme_data import gramme_function

    runtime = _STANDALONE / "features" / "parsing.hpp"
    return _files(grammar, runtime, gramme_function(grammar, tagged), namespace, main)


def _files(
    grammar: Grammar, runtime: Path, data: str, namespace: str | None, main: bool
) -> CppFiles:
    """A runtime has its `interface.hpp` and its `command.hpp` beside it."""
    namespace = _default_namespace(grammar) if namespace is None else _checked(namespace)
    guard = "LRGEN_" + "".join(f"{len(part)}{part}" for part in namespace.split("::"))
    amalgam = _Amalgam(namespace)
    interface = amalgam.section(runtime.with_name("interface.hpp"))
    header = f"// {banner(grammar)}\n#ifndef {guard}\n#define {guard}\n\n{interface}\n#endif\n"
    roots = [runtime, runtime.with_name("command.hpp")] if main else [runtime]
    body = amalgam.section(*roots, tail=data)
    if main:
        call = f"return {namespace}::lrgen::command(count, arguments);"
        body += f"\nint main(int count, char** arguments) {{ {call} }}\n"
    return CppFiles(header, f"{header}\n{body}")


class _Amalgam:
    """Concatenates headers: each once, after those that it includes."""

    def __init__(self, namespace: str) -> None:
        self._namespace = namespace
        self._seen: set[Path] = set()

    def section(self, *roots: Path, tail: str = "") -> str:
        standard: set[str] = set()
        parts = [part for root in roots for part in self._parts(root, standard)]
        includes = "".join(f"#include {name}\n" for name in sorted(standard))
        name = self._namespace
        code = _OWN_NAMESPACE.sub("", "\n".join(parts)).replace("generated::", f"::{name}::")
        return f"{includes}\nnamespace {name} {{\n\n{code}\n{tail}}}  // namespace {name}\n"

    def _parts(self, path: Path, standard: set[str]) -> list[str]:
        if path in self._seen:
            return []
        self._seen.add(path)
        text, parts = path.read_text("utf-8"), []
        for own, other in _INCLUDE.findall(text):
            if own:
                parts += self._parts((path.parent / own).resolve(), standard)
            elif other:
                standard.add(other)
        return [*parts, _INCLUDE.sub("", text)]


def _default_namespace(grammar: Grammar) -> str:
    words = re.findall(r"[A-Za-z0-9]+", Path(grammar.name).stem)
    return "_".join([*words, "parser"] if words and words[0][0].isalpha() else ["parser", *words])


def _checked(namespace: str) -> str:
    for part in namespace.split("::"):
        if not (part.isascii() and part.isidentifier()) or _RESERVED.fullmatch(part):
            hint = "give names that C++ does not reserve, such as calc or my::calc"
            message = f"'{namespace}' cannot be a C++ namespace"
            raise UsageError.of("bad-argument", message, hint=hint)
    return namespace
