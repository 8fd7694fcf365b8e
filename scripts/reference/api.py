"""The reference for the Python API: the names and members that `tests/surface.txt` promises."""

import inspect
from collections.abc import Iterable
from functools import cache, cached_property, reduce
from pathlib import Path
from typing import Any

import lrgen
import lrgen.lark
from reference.docstrings import as_markdown, names_in

_SURFACE = Path(__file__).resolve().parents[2] / "tests" / "surface.txt"
_LARK = ("lark.Lark", "lark.Lark.save", "lark.Lark.load")
"""The rest of `lrgen.lark` is Lark's own, and has Lark's manual."""
_ALSO_CONSTRUCTED = ("resolvers.Operators", "resolvers.Veto", "resolvers.WordPairs", "lark.Lark")


@cache
def _promised() -> list[str]:
    lines = _SURFACE.read_text("utf-8").splitlines()
    return [line.removeprefix("lrgen.") for line in lines if line.startswith("lrgen.")]


def public_names() -> list[str]:
    """Classes, functions and members, without `lrgen.` before them."""
    return [name for name in _promised() if "(" not in name and name != "resolvers"] + [*_LARK]


def value_of(name: str) -> Any:
    """None for an attribute that only instances have."""
    return reduce(lambda owner, part: getattr(owner, part, None), name.split("."), lrgen)


def docstring_of(name: str) -> str:
    """A constant or a field has no docstring of its own: it is an entry in that of its class."""
    value = value_of(name)
    kinds = (type, property, cached_property)
    if not (isinstance(value, kinds) or inspect.isroutine(value)):
        return ""
    return inspect.cleandoc(value.__doc__ or "")


def owner_of(name: str) -> str | None:
    """The class of a member."""
    owner = name.rpartition(".")[0]
    return owner if owner and inspect.isclass(value_of(owner)) else None


def parameters_of(name: str) -> list[inspect.Parameter] | None:
    """None unless users call it."""
    value = value_of(name)
    if inspect.isclass(value):
        if not (name in _ALSO_CONSTRUCTED or any(p.startswith(f"{name}(") for p in _promised())):
            return None
    elif not (inspect.isfunction(value) or inspect.ismethod(value)):
        return None
    parameters = inspect.signature(value).parameters.values()
    return [p.replace(annotation=p.empty) for p in parameters if p.name != "self"]


def entries(names: Iterable[str]) -> str:
    return "\n\n".join(_entry(entry) for name in names for entry in (name, *_members(name)))


def _members(name: str) -> list[str]:
    """Those with an entry of their own, in the order of the source."""
    if not inspect.isclass(kind := value_of(name)):
        return []
    order = dict.fromkeys(f"{name}.{member}" for base in kind.__mro__ for member in vars(base))
    listed = {f"{name}.{member}" for member in names_in(docstring_of(name), "Args", "Attributes")}
    return [member for member in order if member in public_names() and member not in listed]


def _entry(name: str) -> str:
    owner = owner_of(name)
    title = name.removeprefix("resolvers.")
    blocks = [f"{'####' if owner else '###'} {title} {{#lrgen.{name}}}"]
    if (parameters := parameters_of(name)) is not None:
        is_method = "self" in inspect.signature(value_of(name)).parameters
        called = name.rpartition(".")[2] if is_method else f"lrgen.{name}"
        blocks.append(f"```python\n{_signature(called, parameters)}\n```")
    links = {key: target for key, target in links_to().items() if target != f"#lrgen.{name}"}
    return "\n\n".join([*blocks, as_markdown(docstring_of(name), links)])


def _signature(called: str, parameters: list[inspect.Parameter]) -> str:
    text = f"{called}{inspect.Signature(parameters)}"
    lines = [""]
    for piece in text.split(", "):
        if len(lines[-1] + piece) > 78:
            lines[-1:] = lines[-1].rstrip(), "    "
        lines[-1] += f"{piece}, "
    return "\n".join(lines).removesuffix(", ")


@cache
def links_to(page: str = "") -> dict[str, str]:
    """Where each name is described. A short word such as `low` is too common to be a link."""
    return {
        short: f"{page}#lrgen.{name if docstring_of(name) else owner_of(name)}"
        for name in public_names()
        if not (short := name.removeprefix("resolvers.")).islower() or "_" in short
    }
