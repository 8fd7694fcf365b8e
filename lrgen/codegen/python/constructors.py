"""A grammar as Python code."""

from __future__ import annotations

from dataclasses import fields, is_dataclass

from lrgen.base.diagnostics import Span


def constructor_of(value: object, classes: dict[str, str], depth: int = 0) -> str:
    """Code that makes a part of a grammar. The classes that it calls are noted with their homes.

    Places in the grammar's files are dropped, because they hold paths.
    """
    if isinstance(value, Span):
        return "None"
    if is_dataclass(value):
        name = type(value).__name__
        classes[name] = type(value).__module__
        given = ((f, getattr(value, f.name)) for f in fields(value) if f.init)
        opening, parts = (
            f"{name}(",
            [
                f"{field.name}={constructor_of(part, classes, depth + 1)}"
                for field, part in given
                if part != field.default and not isinstance(part, Span)
            ],
        )
        spread = depth == 0
    elif isinstance(value, tuple):
        opening, parts = "(", [constructor_of(part, classes, depth + 1) for part in value]
        spread = depth == 1 and any(map(is_dataclass, value))
    else:
        return ascii(value)
    if spread:
        margin = "\n" + "    " * depth
        return opening + "".join(f"{margin}    {part}," for part in parts) + f"{margin})"
    return opening + ", ".join(parts) + ("," if opening == "(" and len(parts) == 1 else "") + ")"
